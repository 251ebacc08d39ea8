"""Plans under traffic: gaps on public instances, days with rush hours, and what traffic costs in time.

FOLDER holds an outside judge (`judge.py`), a writer of public instances (`public.py`), and `cases/` with
the days that are named below and `public/best.json`. Exits with 1 if a plan is invalid or an aim is missed.
"""

import argparse
import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from parts.markdown import machine

from dockvrp.adapters.options import Options
from dockvrp.adapters.vroom.reader import read_problem

Json = dict[str, Any]
Aims = Iterator[tuple[str, bool]]  # each in words, and whether it is met

RUSH_DAYS = ("rush-nl", "rush-returns", "rush-roster")
CALM_DAYS = ("retail-uk", "grocery-329", "roster-329", "returns-320")
KAYROS = "import kayros, sys; print(kayros.solve(sys.argv[1], time_limit={}, seed={}).duration)"


@dataclass(frozen=True, slots=True)
class Run:
    cost: int
    unassigned: int
    seconds: float
    megabytes: float


class Bench:
    """Runs the `dockvrp` command, and has the judge verify each plan."""

    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch, self.cases = options, scratch, options.folder / "cases"
        self.judge = runpy.run_path(options.folder / "judge.py")
        self.public = runpy.run_path(options.folder / "public.py")
        self.invalid = 0

    def day(self, name: str) -> Json:
        return self.judge["read"](self.cases / f"{name}.json.gz")

    def solve(self, name: str, problem: Json, seconds: float) -> Run:
        if self.options.effort is not None:
            return self.run(name, problem, ["-t", "1", "-x", str(self.options.effort)])
        return self.run(name, problem, ["-t", "2", "-l", f"{seconds * self.options.scale:g}"])

    def run(self, name: str, problem: Json, flags: Sequence[str], python: str = sys.executable) -> Run:
        given, plan = self.scratch / "problem.json", self.scratch / "plan.json"
        given.write_text(self.public["as_json"](problem))
        command = [python, "-P", "-m", "dockvrp.adapters.cli", "solve", given, "-o", plan, "--quiet", *flags]
        began = time.monotonic()
        process = subprocess.Popen([*command, "--router", "haversine"])
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - began
        if status:
            sys.exit(f"dockvrp failed on {name}.")
        faults, figures = self.judge["judge"](with_matrices(problem), json.loads(plan.read_text()))
        self.invalid += bool(faults)
        run = Run(figures["cost"], figures["unassigned"], seconds, usage.ru_maxrss / 1000)
        print(
            f"  {name}, {' '.join(flags)}: cost {run.cost:,}, {run.unassigned} unassigned, {seconds:.1f} s,",
            faults[0] if faults else "valid",
            flush=True,
        )
        return run

    def listed(self, kind: str) -> dict[str, Json]:
        return {name: entry for name, entry in self.public["listed"]().items() if entry["set"] == kind}

    def gap(self, name: str, entry: Json, seconds: float) -> float:
        run = self.solve(name, self.public["problem_of"](name), seconds)
        return np.inf if run.unassigned else gap_of(run.cost, entry)

    def kayros_gap(self, name: str, entry: Json, seconds: float) -> float:
        """It has one thread, so it uses a second core for a second seed."""

        def cost(seed: int) -> float:
            program = KAYROS.format(seconds * self.options.scale, seed)
            file = self.cases / "public" / f"{name}.vrp.json"
            return 1000 * float(subprocess.check_output([sys.executable, "-c", program, file]))

        with ThreadPoolExecutor() as pool:
            gap = gap_of(min(pool.map(cost, (0, 1))), entry)
        print(f"  {name}, KAYROS: a gap of {gap:.2%}", flush=True)
        return gap


def gap_of(cost: float, entry: Json) -> float:
    return (cost - entry["best"]) / (entry["best"] - entry["service"])


def with_matrices(problem: Json) -> Json:
    """The judge cannot estimate travel from coordinates."""
    if "matrices" in problem:
        return problem
    model = read_problem(problem, Options.of(router="haversine")).problem
    jobs, fleet = (
        zip(problem["jobs"], model.tasks, strict=True),
        zip(problem["vehicles"], model.vehicles, strict=True),
    )
    cells = {key: np.asarray(getattr(model.travel["car"], key), int) for key in ("durations", "distances")}
    return problem | {
        "jobs": [job | {"location_index": task.place} for job, task in jobs],
        "vehicles": [given | {"start_index": own.start, "end_index": own.end} for given, own in fleet],
        "matrices": {"car": cells},
    }


def slower(problem: Json) -> Json:
    """Without traffic, but 1.25 times slower all day."""
    car = problem["matrices"]["car"]
    durations = np.rint(1.25 * np.array(car["durations"])).astype(int)
    return problem | {"traffic": [], "matrices": {"car": car | {"durations": durations}}}


def large_day(bench: Bench) -> Aims:
    problem = bench.day("retail-3000") | {"traffic": bench.day("rush-nl")["traffic"]}
    run = bench.solve("retail-3000 with rush hours", problem, 120)
    yield f"{run.unassigned} unassigned after {run.seconds:.1f} s", not run.unassigned and run.seconds <= 120
    yield f"{run.megabytes:.0f} MB, of at most 300", run.megabytes <= 300


def small_instances(bench: Bench) -> Aims:
    gap = mean(bench.gap(name, entry, 10) for name, entry in bench.listed("TD").items())
    yield f"a mean gap of {gap:.2%}, of at most 0.5%", gap <= 0.005


def large_instances(bench: Bench) -> Aims:
    entries = bench.listed("TD-large").items()
    gap = mean(bench.gap(name, entry, 30) for name, entry in entries)
    yield f"a mean gap of {gap:.2%}, of at most 1.5%", gap <= 0.015
    if not find_spec("kayros"):
        yield "KAYROS is not installed. Run pip install kayros.", False
        return
    rival = mean(bench.kayros_gap(name, entry, 30) for name, entry in entries)
    yield f"at most half of KAYROS's {rival:.2%}", gap <= rival / 2


def rush_days(bench: Bench) -> Aims:
    for name in bench.options.days or RUSH_DAYS:
        day = bench.day(name)
        short, long = bench.solve(name, day, 30), bench.solve(name, day, 150)
        slow, excess = bench.solve(f"{name}, slower all day", slower(day), 30), short.cost / long.cost - 1
        yield f"{name} is served in full", not short.unassigned and not long.unassigned
        yield f"{excess:+.2%} on five times the time, of at most 1.5%", excess <= 0.015
        yield f"{short.cost / slow.cost - 1:+.2%} on the slower day, of at most 0", short.cost <= slow.cost


def even_traffic(bench: Bench) -> Aims:
    traffic = [{"from": 0, "factor": 1.25}, {"from": 36_000, "factor": 1.2501}]
    for name in bench.options.days or RUSH_DAYS:
        day = bench.day(name)
        even = bench.solve(f"{name}, 1.25 and then 1.2501", day | {"traffic": traffic}, 30)
        slow = bench.solve(f"{name}, slower all day", slower(day), 30)
        excess = even.cost / slow.cost - 1
        yield f"{excess:+.2%}, of at most 1%", excess <= 0.01 and even.unassigned <= slow.unassigned


def many_periods(bench: Bench) -> Aims:
    """The same rush hours in quarters of an hour, every other one a thousandth slower."""
    for name in bench.options.days or RUSH_DAYS:
        day, traffic = bench.day(name), []
        for quarter in range(96):
            factor = [1, *(each["factor"] for each in day["traffic"] if each["from"] <= quarter * 900)][-1]
            traffic.append({"from": quarter * 900, "factor": factor + quarter % 2 / 1000})
        few, many = (
            bench.solve(name, day, 30),
            bench.solve(f"{name}, 96 periods", day | {"traffic": traffic}, 30),
        )
        yield f"served in full, for {many.cost / few.cost - 1:+.2%}", not many.unassigned


def calm_days(bench: Bench) -> Aims:
    """The same counted work by both versions in turn, and the best of three times."""
    if not bench.options.before:
        yield "There is no --before to compare with.", False
        return
    flags, ratios = ["-t", "1", "-x", str(3 if bench.options.effort is None else bench.options.effort)], []
    for name in bench.options.days or CALM_DAYS:
        day, versions = bench.day(name), ((name, sys.executable), (f"{name}, before", bench.options.before))
        rounds = [
            [bench.run(label, day, flags, python).seconds for label, python in versions] for _ in range(3)
        ]
        now, before = np.min(rounds, axis=0)
        ratios.append(now / before)
    yield f"{mean(ratios) - 1:+.1%} in time, of at most 3%", mean(ratios) <= 1.03


PARTS = {
    "memory": large_day,  # first, as a child's peak memory is at least that of this process
    "td": small_instances,
    "td-large": large_instances,
    "rush": rush_days,
    "even": even_traffic,
    "periods": many_periods,
    "calm": calm_days,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--part", dest="parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--day", dest="days", nargs="+", help="in place of a part's own days")
    parser.add_argument("--scale", type=float, default=1, help="of all time limits")
    parser.add_argument(
        "-x", "--effort", type=int, help="counted work on one thread, in place of time limits"
    )
    parser.add_argument("--before", metavar="PYTHON", help="that has a dockvrp from before traffic")
    options, missed = parser.parse_args(), 0
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for part in (part for part in PARTS if part in options.parts):
            for aim, is_met in PARTS[part](bench):
                print(f"{part}: {'met' if is_met else 'MISSED'}: {aim}", flush=True)
                missed += not is_met
    print(f"{bench.invalid} invalid plans, {missed} missed aims")
    return int(bench.invalid + missed > 0)


if __name__ == "__main__":
    sys.exit(main())
