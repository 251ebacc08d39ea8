"""Replans each case at 09:00, with 12 new orders, 5 cancelled, a truck 40 minutes late and a door closed.

The new orders are held back from the morning's plan. The run at default settings is timed as a whole process.
If it leaves an order unserved, it is compared with a long one that may move every order. Exits with 1 if it
moves too much or serves fewer orders. Without cases, it takes ten generated days with waves and five doors.
"""

import argparse
import gzip
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.generated_days import generate

Json = dict[str, Any]

PROGRAM = [sys.executable, "-m", "dockvrp.adapters.cli"]
NOW, DELAY, NEW, CANCELLED = 9 * 3600, 40 * 60, 12, 5
NOTICE = 3 * 3600  # a new order's window closes at least this long after now
MEAN_MOVED, MOST_MOVED = 0.12, 0.2  # of the open orders


def trips(plan: Json) -> Iterator[tuple[int, int, list[Json]]]:
    """Each trip's vehicle, the start of its loading, and its jobs."""
    for route in plan["routes"]:
        start, jobs = route.get("loading", {}).get("start", route["steps"][0]["arrival"]), []
        for step in route["steps"]:
            if step["type"] == "job":
                jobs.append(step)
            elif step["type"] in ("reload", "end"):
                yield route["vehicle"], start, jobs
                start, jobs = step["arrival"] + step["waiting_time"], []


def morning(case: Json, *, on_top: bool) -> tuple[Json, list[Json]]:
    """The problem that is planned first, and the new orders: held back from the case, or copies `on_top`."""
    jobs = case["jobs"]
    new = random.Random(0).sample([job for job in jobs if job["time_windows"][-1][1] >= NOW + NOTICE], NEW)
    if on_top:
        return case, [
            job | {"id": label} for label, job in enumerate(new, 1 + max(job["id"] for job in jobs))
        ]
    return case | {"jobs": [job for job in jobs if job not in new]}, new


def scenario(problem: Json, new: list[Json], plan: Json, seed: int) -> tuple[Json, list[str], int]:
    """The changed problem, the command's options, and the number of orders that are still open."""
    rng = random.Random(seed)
    unloaded = [job["id"] for _, start, trip in trips(plan) if start >= NOW for job in trip]
    cancelled = set(rng.sample(unloaded, CANCELLED))
    jobs = [job for job in problem["jobs"] if job["id"] not in cancelled] + new
    running = {vehicle for vehicle, start, trip in trips(plan) if start < NOW < trip[-1]["arrival"]}
    again = running & {vehicle for vehicle, start, _ in trips(plan) if start >= NOW}
    dock = problem["docks"][0]
    options = ["--now", str(NOW), "--late", f"{rng.choice(sorted(again or running))}={DELAY}"]
    options += ["--close", f"{dock['id']}:{rng.randint(1, dock['count'])}"]
    return problem | {"jobs": jobs}, options, len(unloaded) - CANCELLED


def run(*arguments: object) -> tuple[Json, float]:
    """The command's result, and the seconds that its process took."""
    began = time.perf_counter()
    output = subprocess.check_output([*PROGRAM, *map(str, arguments), "--quiet"])
    return json.loads(output), time.perf_counter() - began


def measure(
    name: str, case: Json, folder: Path, seed: int, arguments: argparse.Namespace
) -> tuple[float, bool]:
    """Prints one line. Returns the share that moved, and whether it serves as many as the long run."""
    problem, new = morning(case, on_top=arguments.on_top)
    name += "-on-top" * arguments.on_top
    in_force, changed = folder / f"{name}.plan.json", folder / f"{name}.changed.json"
    if not in_force.exists():
        changed.write_text(json.dumps(problem))
        in_force.write_text(json.dumps(run("solve", changed, "-l", arguments.first_limit)[0]))
    today, options, still_open = scenario(problem, new, json.loads(in_force.read_text()), seed)
    changed.write_text(json.dumps(today))
    plan, seconds = run("replan", changed, in_force, *options)
    summary, serves_as_many = plan["summary"], True
    moved = sum(move["from"] is not None for move in summary["moved"])
    line = f"{name}, seed {seed}: {seconds:.1f} s, {moved} of {still_open} open orders moved or dropped "
    line += f"({moved / still_open:.1%}), {summary['unassigned']} unserved, cost {summary['cost']:,}"
    if summary["unassigned"] and arguments.limit:
        free, _ = run("replan", changed, in_force, *options, "--move-cost", 0, "-l", arguments.limit)
        line += f" (the long run: {free['summary']['unassigned']} unserved, cost {free['summary']['cost']:,})"
        serves_as_many = summary["unassigned"] <= free["summary"]["unassigned"]
    print(line, flush=True)
    return moved / still_open, serves_as_many


def cases(arguments: argparse.Namespace) -> Iterator[tuple[str, Json, int]]:
    """Each with its name, and the seed of its events."""
    for path in arguments.cases:
        text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        yield from ((path.name.split(".")[0], json.loads(text), seed) for seed in range(arguments.seeds))
    for seed in () if arguments.cases else range(10):
        day = generate("waves", arguments.orders, seed)
        day["docks"][0]["count"] = 5
        yield f"waves-{arguments.orders}-{seed}", day, seed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, nargs="*", help="problems with docks and time windows")
    parser.add_argument("--orders", type=int, default=300, help="of each generated day")
    parser.add_argument("--seeds", type=int, default=1, help="scenarios for each case")
    parser.add_argument("--on-top", action="store_true", help="new orders come on top of all the case's own")
    parser.add_argument("--first-limit", type=float, default=30, help="seconds for the morning's plan")
    parser.add_argument("--limit", type=float, default=60, help="seconds for the long run, or 0 for none")
    parser.add_argument("--plans", type=Path, help="a folder that keeps the morning's plans between runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.plans or Path(temporary)
        folder.mkdir(exist_ok=True)
        results = [measure(name, case, folder, seed, arguments) for name, case, seed in cases(arguments)]
    shares, serves_as_many = zip(*results, strict=True)
    print(f"Moved: {mean(shares):.1%} in the mean, and {max(shares):.1%} at most.")
    return 0 if mean(shares) <= MEAN_MOVED and max(shares) <= MOST_MOVED and all(serves_as_many) else 1


if __name__ == "__main__":
    sys.exit(main())
