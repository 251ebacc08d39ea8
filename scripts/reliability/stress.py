"""Solves random problems by every method and scheme under sanitizers, and checks each plan.

A fifth of the problems have more than 50 tasks.
Needs Linux, GCC and the extra `stress`. The build stays in build/, apart from the installed one.
Prints each seed that fails, and then exits with 1.
"""

import argparse
import importlib.util
import logging
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT))

from tests.random_problems import any_day, with_locks  # noqa: E402

RUNTIMES = {"address,undefined": "libasan.so", "thread": "libtsan.so"}
OPTIONS = {  # Python keeps memory at exit on purpose, and HiGHS is built without the sanitizers
    "ASAN_OPTIONS": "detect_leaks=0:malloc_context_size=0:quarantine_size_mb=16",
    "UBSAN_OPTIONS": "print_stacktrace=1",
    "TSAN_OPTIONS": "halt_on_error=1:ignore_noninstrumented_modules=1",
    "OPENBLAS_NUM_THREADS": "1",
}
TURNS = [{"method": "search"}, {}, {"method": "columns"}, {"method": "paper"}, {"bound": True}]


def build(sanitizers: str) -> Path:
    """The path of the sanitized kernels."""
    import nanobind

    folder = ROOT / "build" / f"sanitize-{sanitizers.replace(',', '-')}"
    settings = {
        "DOCKVRP_SANITIZE": sanitizers,
        "CMAKE_BUILD_TYPE": "Debug",
        "CMAKE_CXX_FLAGS": "-O1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS",
        "Python_EXECUTABLE": sys.executable,
        "nanobind_DIR": nanobind.cmake_dir(),
    }
    defines = [f"-D{name}={value}" for name, value in settings.items()]
    run = partial(subprocess.run, check=True, stdout=subprocess.DEVNULL)
    cmake = [sys.executable, "-m", "cmake"]  # the extra's own, which need not be on the PATH
    run([*cmake, "-S", ROOT / "dockvrp" / "kernels", "-B", folder, *defines])
    run([*cmake, "--build", folder, "--parallel", str(os.cpu_count())])
    return next(folder.glob("_native*.so"))


def solve_seeds(kernels: Path, seeds: range, threads: int, seconds: float) -> None:
    """Runs in a process of its own. Each seed is printed first, since a sanitizer ends the process."""
    spec = importlib.util.spec_from_file_location("dockvrp.kernels._native", kernels)
    assert spec and spec.loader
    sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    from dockvrp import Settings, adapters
    from dockvrp.adapters.vroom.reader import read_problem
    from dockvrp.check import require_valid
    from tests.schemes import SCHEMES, solve_by

    logging.disable(logging.WARNING)
    for seed in seeds:
        print(seed, flush=True)
        large = seed // len(TURNS) % 5 == 0
        tasks, limit = (51 + seed % 30, 5 * seconds) if large else (1 + seed % 13, seconds)
        document = any_day(seed, tasks)
        problem = read_problem(document).problem
        turn = TURNS[seed % len(TURNS)]
        settings = Settings(time_limit=limit, effort=0, threads=max(threads, 1 + large), seed=seed, **turn)
        require_valid(problem, solve_by(random.Random(seed).choice(list(SCHEMES)), problem, settings))
        if seed % 3 == 0:  # these calls check their own plans
            solve = partial(adapters.solve, time_limit=limit, effort=0, threads=threads, **turn)
            solve(with_locks(document, solve(document), seed))


def failing_seeds(kernels: Path, sanitizers: str, seconds: float, seeds: range) -> list[int]:
    """Starts a new process after each failure."""
    libraries = [  # Python does not link the C++ library, whose exceptions the sanitizers hook into
        subprocess.check_output(["c++", f"-print-file-name={name}"], text=True).strip()
        for name in (RUNTIMES[sanitizers], "libstdc++.so")
    ]
    environment = os.environ | OPTIONS | {"LD_PRELOAD": " ".join(libraries)}
    failed = []
    while seeds:
        share = ["--first-seed", str(seeds.start), "--problems", str(len(seeds)), "-l", str(seconds)]
        command = [sys.executable, __file__, "--sanitize", sanitizers, "--kernels", str(kernels), *share]
        process = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=False)
        if process.returncode == 0:
            break
        if not process.stdout:
            sys.exit("The sanitized kernels do not start.")
        failed.append(int(process.stdout.split()[-1]))
        print(f"Seed {failed[-1]} failed.", flush=True)
        seeds = range(failed[-1] + 1, seeds.stop)
    return failed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=20_000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--sanitize", choices=RUNTIMES, default="address,undefined")
    parser.add_argument("-l", "--limit", type=float, default=0.03, help="seconds for a small problem")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    parser.add_argument("--kernels", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.problems)
    if args.kernels:
        solve_seeds(args.kernels, seeds, 3 if args.sanitize == "thread" else 1, args.limit)
        return 0
    size = -(-len(seeds) // args.processes)
    shares = [seeds[first : first + size] for first in range(0, len(seeds), size)]
    work = partial(failing_seeds, build(args.sanitize), args.sanitize, args.limit)
    with ThreadPoolExecutor(args.processes) as pool:
        failed = sum(map(len, pool.map(work, shares)))
    print(f"{len(seeds)} problems under the {args.sanitize} sanitizers: {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
