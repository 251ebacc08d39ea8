"""Does `schedule` find a valid timing whenever a plan of `solve` proves that there is one?

Each generated day gets the fewest doors at which `solve` serves as much as with its usual doors. The plan
then loses its times, and comes back as a solution to `schedule` and as `steps` to `solve`. Days and plans are
saved in FOLDER, and a later run reads them from there.
"""

import argparse
import json
import logging
import sys
import time
from pathlib import Path
from random import Random

from dockvrp.adapters import check, schedule, solve

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.generated_days import generate

QUICK = {"effort": 0, "threads": 1}
KINDS = [
    ("demo", {}),
    ("windows", {}),
    ("appointments", {}),
    ("waves", {}),
    ("demo", {"releases": True}),
    ("grocery", {}),
    ("windows", {"roster": True}),
    ("demo", {"trips": 2, "unloading": True}),
    ("windows", {"releases": True}),
    ("demo", {"roster": True}),
]


def tight_day(seed, overfull, orders=(50, 300)):
    """A day and its plan. With one door fewer in the first group, `solve` leaves more tasks unserved.

    An overfull day lacks that door, so its plan uses the doors to the last minute. Every third has crews too.
    """
    kind, keys = KINDS[seed % len(KINDS)]
    day = generate(kind, Random(seed).randint(*orders), seed, **keys)
    group = day["docks"][0]
    plan, too_few, enough = solve(day, **QUICK), 0, group["count"]
    while enough - too_few > 1:
        group["count"] = (too_few + enough) // 2
        other = solve(day, **QUICK)
        if len(other["unassigned"]) > len(plan["unassigned"]):
            too_few = group["count"]
        else:
            plan, enough = other, group["count"]
    group["count"] = max(enough - overfull, 1)
    if overfull and seed % 3 == 0:
        day["crews"] = [{"count": max(group["count"] - 1, 1)}, {"count": 2, "time_windows": [[14400, 28800]]}]
    return day, solve(day, effort=2, threads=1) if overfull else plan


def untimed_steps(route):
    """The stops and reloads, in their order."""
    listed = (step for step in route["steps"] if step["type"] in ("job", "reload"))
    return [{key: step[key] for key in ("type", "id") if key in step} for step in listed]


def by_schedule(day, plan, **options):
    """The result of `schedule`, if it is valid and has moved no stop."""
    routes = [{"vehicle": route["vehicle"], "steps": untimed_steps(route)} for route in plan["routes"]]
    result = schedule(day, {"routes": routes}, **options)
    kept = list(map(untimed_steps, result["routes"])) == [route["steps"] for route in routes]
    return result if kept and check(day, result)["valid"] else None


def by_repair(day, plan):
    """As `by_schedule`, with leave to move stops."""
    return by_schedule(day, plan, repair=True, **QUICK)


def by_steps(day, plan):
    """The plan of a short run of `solve` from these routes, if it serves as much."""
    steps = {route["vehicle"]: untimed_steps(route) for route in plan["routes"]}
    vehicles = [vehicle | {"steps": steps.get(vehicle["id"], [])} for vehicle in day["vehicles"]]
    result = solve(day | {"vehicles": vehicles}, **QUICK)
    return result if len(result["unassigned"]) <= len(plan["unassigned"]) else None


WAYS = {"schedule": by_schedule, "repair": by_repair, "steps": by_steps}


def main():
    """Prints a line for each day, and exits with 1 if any plan was lost."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--days", type=int, default=100)
    parser.add_argument("--overfull", action="store_true", help="give each day one door too few")
    parser.add_argument("--ways", nargs="*", choices=WAYS, default=list(WAYS))
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    found = dict.fromkeys(arguments.ways, 0)
    for seed in range(arguments.days):
        file = arguments.folder / f"{seed:03}.json"
        if not file.exists():
            file.write_text(json.dumps(tight_day(seed, arguments.overfull)))
        day, plan = json.loads(file.read_text())
        line = f"{seed:3} {len(day['jobs']):3} orders, {day['docks'][0]['count']:2} doors"
        for way in arguments.ways:
            began = time.process_time()
            result = WAYS[way](day, plan)
            found[way] += result is not None
            cost = f"{result['summary']['cost'] / plan['summary']['cost'] - 1:+.2%}" if result else "LOST"
            line += f"; {way} {cost} in {time.process_time() - began:.2f} s"
        print(line, flush=True)
    for way, count in found.items():
        print(f"{way}: {count} of {arguments.days}")
    return int(any(count < arguments.days for count in found.values()))


if __name__ == "__main__":
    sys.exit(main())
