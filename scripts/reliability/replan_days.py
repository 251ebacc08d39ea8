"""Simulates generated days, each replanned every hour after random events, and has a judge verify each plan.

The judge is a program that takes a problem and a solution, and exits with 0 if the plan is valid. The script
itself verifies that no begun trip changes, that nothing starts in the past, and that each order is listed
once. Every other day has spare vehicles and doors, and must serve each order that a direct trip can reach.
"""

import argparse
import json
import logging
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from dockvrp.adapters import replan, solve
from dockvrp.adapters.io.jsontext import encode_json
from dockvrp.adapters.vroom.indexing import with_matrices
from dockvrp.adapters.vroom.reader import read_problem

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.generated_days import generate

Json = dict[str, Any]
Judge = Callable[[Json, Json], list[str]]

HOUR = 3600
HOURS = range(5, 19)
SPARE_DOORS = 12
UNBROKEN = 4 * HOUR  # a trip up to this long needs no break under the days' driving rules


def make_day(seed: int, orders: int) -> Json:
    """The rules, lunch breaks and crews vary with the seed."""
    day = generate("waves", orders, seed)
    day["driving_rules"] = ("eu-day", "eu", "us-day", "none", "eu-day")[seed % 5]
    truck = day["vehicles"][0]
    if seed % 3 == 0:
        truck |= {"breaks": [{"id": 1, "service": 1800, "time_windows": [[11 * HOUR, 13 * HOUR]]}]}
    fleet = 2 * orders if has_spares(seed) else len(day["vehicles"]) + 1
    day["vehicles"] = [truck | {"id": number + 1} for number in range(fleet)]
    day["docks"][0]["count"] = SPARE_DOORS if has_spares(seed) else 3
    if seed % 4 == 1:
        day["crews"] = [{"count": 2}]
    return json.loads(encode_json(with_matrices(read_problem(day), day)))


def has_spares(seed: int) -> bool:
    return seed % 2 == 0


def begins(step: Json) -> int:
    return step["arrival"] + step["waiting_time"]


def trips(plan: Json) -> Iterator[tuple[int, int, list[Json]]]:
    """Each trip's vehicle, the start of its loading, and its steps from there to its last job."""
    for route in plan["routes"]:
        start, steps = route["loading"]["start"], [route["loading"]]
        for step in route["steps"]:
            if step["type"] in ("reload", "end"):
                last = max(at for at, each in enumerate(steps) if each.get("type") == "job")
                yield route["vehicle"], start, steps[: last + 1]
                start, steps = begins(step), []
            steps.append(step)


def past(plan: Json, now: int) -> list[object]:
    """The trips and the unloadings that began before now."""
    steps = [(route["vehicle"], step) for route in plan["routes"] for step in route["steps"]]
    unloadings = [
        (vehicle, step) for vehicle, step in steps if step["type"] == "unload" and begins(step) < now
    ]
    return [*(trip for trip in trips(plan) if trip[1] < now), *unloadings]


def draw_events(rng: Random, day: Json, plan: Json, now: int, unknown: list[Json]) -> Json:
    """Changes the day's orders, and returns the other events as keywords of `replan`."""
    begun = [(vehicle, steps) for vehicle, start, steps in trips(plan) if start < now]
    loaded = {step["id"] for _, steps in begun for step in steps if step.get("type") == "job"}
    unloaded = [job for job in day["jobs"] if job["id"] not in loaded]
    for job in rng.sample(unloaded, min(len(unloaded), rng.choice((0, 0, 1, 2)))):
        if rng.random() < 0.5:
            day["jobs"].remove(job)
        else:
            job["delivery"] = [rng.randint(1, 24)]
    day["jobs"] += [unknown.pop() for _ in range(min(len(unknown), rng.choice((0, 1, 3))))]
    events: Json = {}
    if (running := [vehicle for vehicle, steps in begun if begins(steps[-1]) > now]) and rng.random() < 0.5:
        events["late"] = [{"vehicle": rng.choice(running), "delay": rng.choice((600, 2400, 3 * HOUR))}]
    if rng.random() < 0.1:
        events["closed"] = [{"dock": 1, "door": rng.randint(1, 2)}]
    if rng.random() < 0.1:
        events["withdrawn"] = [rng.choice(plan["routes"] or [{"vehicle": 1}])["vehicle"]]
    return events


def is_in_reach(day: Json, job: Json, now: int) -> bool:
    """Whether an unused truck could serve the job alone, before its lunch break or without it."""
    truck, durations = day["vehicles"][0], day["matrices"]["car"]["durations"]
    depot, place, (opens, closes) = truck["start_index"], job["location_index"], job["time_windows"][0]

    def handling(kind: str, amount: int) -> int:
        return day[kind]["fixed"] + day[kind]["per_unit"][0] * amount

    there = handling("loading", job["delivery"][0]) + durations[depot][place]
    back = job["service"] + durations[place][depot] + handling("unloading", job["pickup"][0])
    start = max(now, truck["time_window"][0], job["release_time"], opens - there)
    for lunch in truck.get("breaks", ()):
        first, last = lunch["time_windows"][0]
        if not first <= start + there + back <= last:
            start = max(start, last + 1)
    return start + there <= closes and start + there + back <= min(truck["time_window"][1], start + UNBROKEN)


def objections(day: Json, before: Json, plan: Json, now: int, *, spares: bool) -> Iterator[str]:
    """What a judge of a single plan cannot see."""
    if past(plan, now) != past(before, now):
        yield "a begun trip or unloading has changed, or another starts in the past"
    served = [step["id"] for route in plan["routes"] for step in route["steps"] if step["type"] == "job"]
    left_out = [task["id"] for task in plan["unassigned"]]
    if Counter(served + left_out) != Counter(job["id"] for job in day["jobs"]):
        yield "an order is lost or listed twice"
    for job in day["jobs"] if spares else ():
        if job["id"] in left_out and is_in_reach(day, job, now):
            yield f"job {job['id']} is unassigned, but a direct trip can reach it"


def simulate(
    seed: int, judge: Judge, orders: int = 40, hours: range = HOURS
) -> tuple[list[str], Counter[str]]:
    """The faults of one day, which ends at its first faulty plan, and counts of what happened."""
    rng, day, counts = Random(seed), make_day(seed, orders), Counter[str]()
    unknown = sorted(day["jobs"][: orders // 4], key=lambda job: -job["time_windows"][0][1])
    day["jobs"] = day["jobs"][orders // 4 :]
    options = {"effort": 1, "threads": 1, "seed": seed}
    plan = solve(day, **options)
    for hour in hours:
        now, before = hour * HOUR, plan
        events = draw_events(rng, day, before, now, unknown)
        plan = replan(day, before, now=now, **events, **options)
        counts.update(["replans", *events, *["moved"] * len(plan["summary"]["moved"])])
        if faults := [*judge(day, plan), *objections(day, before, plan, now, spares=has_spares(seed))]:
            return [f"day {seed} at {hour}:00: {fault}" for fault in faults], counts
    return [], counts


def ask_program(program: Path, folder: Path, problem: Json, solution: Json) -> list[str]:
    paths = [folder / "problem.json", folder / "solution.json"]
    for path, document in zip(paths, (problem, solution), strict=True):
        path.write_bytes(encode_json(document))
    verdict = subprocess.run([sys.executable, program, *paths], capture_output=True, text=True)
    return [f"the judge says: {verdict.stdout}{verdict.stderr}"] if verdict.returncode else []


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge", type=Path)
    parser.add_argument("--days", type=int, default=50)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--orders", type=int, default=40)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    totals, faulty = Counter[str](), 0
    with tempfile.TemporaryDirectory() as folder:
        judge = partial(ask_program, arguments.judge, Path(folder))
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.days):
            faults, counts = simulate(seed, judge, arguments.orders)
            totals, faulty = totals + counts, faulty + bool(faults)
            sys.stdout.writelines(f"{fault}\n" for fault in faults)
    print(f"{arguments.days - faulty} of {arguments.days} days without a fault:", dict(totals))
    return 1 if faulty else 0


if __name__ == "__main__":
    sys.exit(main())
