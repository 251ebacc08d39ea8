"""Simulates generated days, each replanned every hour after random events, and has a judge verify each plan.

The events are delays, breakdowns, closed doors, withdrawn trucks, and new, changed and cancelled orders and
collections. The judge is a program that takes a problem and a solution, and exits with 0 if the plan is
valid. It does not get the routes of broken-down trucks. The script itself verifies that nothing that began
changes, that nothing starts in the past, that each order is listed once, that each delay shows, and that no
break that is due is dropped. Every other day has spare vehicles and doors, and must serve each order that a
direct trip can reach.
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
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.vroom.solution import read_solution
from dockvrp.adapters.vroom.writer import with_matrices
from dockvrp.check import excused_faults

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
    """Each trip's vehicle, the start of its loading, and its jobs."""
    for route in plan["routes"]:
        start, steps = route["loading"]["start"], []
        for step in route["steps"]:
            if step["type"] in ("reload", "end"):
                yield route["vehicle"], start, [each for each in steps if each["type"] == "job"]
                start, steps = begins(step), []
            steps.append(step)


def past(plan: Json, now: int) -> dict[int, list[object]]:
    """By vehicle, the loading and the stops that began before now."""
    return {
        route["vehicle"]: [
            route["loading"],
            *(s for s in route["steps"][1:-1] if is_stop(s) and begins(s) < now),
        ]
        for route in plan["routes"]
        if route["loading"]["start"] < now
    }


def count_on_board(plan: Json, now: int) -> int:
    return sum(len(steps) for _, start, steps in trips(plan) if start < now)


def is_stop(step: Json) -> bool:
    return step["type"] != "break"


def change_orders(rng: Random, day: Json, plan: Json, now: int, unknown: list[Json]) -> None:
    """Half of the new orders are collections. One that a running trip has not reached may be cancelled."""
    loaded = {step["id"]: step for _, start, steps in trips(plan) if start < now for step in steps}
    unloaded = [job for job in day["jobs"] if job["id"] not in loaded]
    for job in rng.sample(unloaded, min(len(unloaded), rng.choice((0, 0, 1, 2)))):
        if rng.random() < 0.5:
            day["jobs"].remove(job)
        else:
            job["delivery"] = [rng.randint(1, 24)]
    for job in [job for job in day["jobs"] if job["id"] in loaded and not any(job["delivery"])]:
        if begins(loaded[job["id"]]) >= now and rng.random() < 0.3:
            day["jobs"].remove(job)
    for _ in range(min(len(unknown), rng.choice((0, 1, 3)))):
        collection = {"delivery": [0], "pickup": [rng.randint(1, 9)], "release_time": 0}
        collection["time_windows"] = [[now, now + rng.randint(1, 5) * HOUR]]
        day["jobs"].append(unknown.pop() | (collection if rng.random() < 0.5 else {}))


def draw_events(rng: Random, plan: Json, now: int) -> Json:
    """As keywords of `replan`."""
    events: Json = {}
    running = [r["vehicle"] for r in plan["routes"] if r["loading"]["start"] < now <= begins(r["steps"][-1])]
    if running and rng.random() < 0.5:
        events["late"] = [{"vehicle": rng.choice(running), "delay": rng.choice((600, 2400, 3 * HOUR))}]
    if running and rng.random() < 0.15:
        events["broken_down"] = [rng.choice(running)]
    if rng.random() < 0.1:
        events["closed"] = [{"dock": 1, "door": rng.randint(1, 2)}]
    if rng.random() < 0.1:
        events["withdrawn"] = [rng.choice(plan["routes"] or [{"vehicle": 1}])["vehicle"]]
    return events


def without_breakdowns(day: Json, plan: Json) -> tuple[Json, Json]:
    """The day and its plan without the routes of broken-down trucks, and without what those served."""
    broken = [route for route in plan["routes"] if route["vehicle"] in plan["replan"]["broken_down"]]
    served = {step["id"] for route in broken for step in route["steps"] if step["type"] == "job"}
    routes = [route for route in plan["routes"] if route not in broken]
    summary = {
        "cost": sum(r["cost"] for r in routes),
        "routes": len(routes),
        "unassigned": len(plan["unassigned"]),
    }
    jobs = [job for job in day["jobs"] if job["id"] not in served]
    return day | {"jobs": jobs}, plan | {"routes": routes, "summary": summary}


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
    known, kept = {job["id"] for job in day["jobs"]}, past(plan, now)
    begun = [
        (vehicle, {s["id"] for s in steps} & known) for vehicle, start, steps in trips(before) if start < now
    ]
    for vehicle, steps in past(before, now).items():
        if kept.pop(vehicle, None) != steps and (vehicle, set()) not in begun:
            yield f"vehicle {vehicle} has changed what began, or starts something in the past"
    yield from (f"vehicle {vehicle} starts in the past" for vehicle in kept)
    drivers = {step["id"]: vehicle for vehicle, _, steps in trips(plan) for step in steps}
    for vehicle, jobs in begun:
        if vehicle not in plan["replan"]["broken_down"] and any(drivers.get(job) != vehicle for job in jobs):
            yield f"vehicle {vehicle} loses an order that is on board"
    given = read_problem(day)
    for fault in excused_faults(given.problem, read_solution(given, plan)):
        if fault.cause == "driving_rules":
            yield f"a break that is due is dropped: {fault}"
    served = [step["id"] for route in plan["routes"] for step in route["steps"] if step["type"] == "job"]
    left_out = [task["id"] for task in plan["unassigned"]]
    if Counter(served + left_out) != Counter(job["id"] for job in day["jobs"]):
        yield "an order is lost or listed twice"
    for job in day["jobs"] if spares else ():
        if job["id"] in left_out and is_in_reach(day, job, now):
            yield f"job {job['id']} is unassigned, but a direct trip can reach it"


def lost_delays(before: Json, plan: Json, now: int, events: Json) -> Iterator[str]:
    """A late truck's next order starts no sooner than it can get there."""
    old, new = (
        {s["id"]: (v, s) for v, start, steps in trips(p) if start < now for s in steps}
        for p in (before, plan)
    )
    for late in events.get("late", ()):
        ahead = [step for vehicle, step in old.values() if vehicle == late["vehicle"] and begins(step) >= now]
        if ahead and all(step["id"] in new for step in ahead):
            first = ahead[0]
            steps = next(route["steps"] for route in before["routes"] if route["vehicle"] == late["vehicle"])
            upcoming = [step for step in steps[1 : steps.index(first)] if begins(step) >= now]
            resting = sum(step["waiting_time"] + step["service"] for step in upcoming)
            if begins(new[first["id"]][1]) < first["arrival"] - resting + late["delay"]:
                yield f"the delay of vehicle {late['vehicle']} does not show"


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
        change_orders(rng, day, before, now, unknown)
        events = draw_events(rng, before, now)
        plan = replan(day, before, now=now, **events, **options)
        counts.update(["replans", *events, *["moved"] * len(plan["summary"]["moved"])])
        counts["collected on the way"] += count_on_board(plan, now) - count_on_board(before, now) > 0
        faults = [*judge(*without_breakdowns(day, plan)), *lost_delays(before, plan, now, events)]
        if faults := [*faults, *objections(day, before, plan, now, spares=has_spares(seed))]:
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
