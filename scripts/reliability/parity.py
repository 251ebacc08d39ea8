"""Solves random problems that mix all of VROOM's keys, beside the real VROOM. Needs `pyvroom`.

Every plan must pass `dockvrp check` and VROOM's plan mode. At least 98% must rank as high as VROOM's `-x 5`:
by priority, then tasks served, then cost within 0.5%. Exits with 1 otherwise.
"""

import argparse
import copy
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from dockvrp.adapters import check, solve

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.random_problems import VROOM_FEATURES, Json, random_problem
from tests.real_vroom import vroom_answers

COST_TOLERANCE, TARGET = 0.005, 0.98


def as_plan_mode(problem: Json, solution: Json) -> Json:
    """The problem with the solution's routes as `steps`, at forced times."""
    problem = copy.deepcopy(problem)
    routes = {route["vehicle"]: route["steps"] for route in solution["routes"]}
    for vehicle in problem["vehicles"]:
        vehicle.pop("steps", None)
        if steps := routes.get(vehicle["id"]):
            slack = int("speed_factor" in vehicle)  # true times are then fractions
            vehicle["steps"] = [_forced(step, slack) for step in steps]
            vehicle.setdefault("time_window", [0, steps[-1]["arrival"] + 1])  # VROOM needs a horizon
    return problem


def _forced(step: Json, slack: int) -> Json:
    """VROOM mishandles a forced time on a break or on the end."""
    named = {key: step[key] for key in ("type", "id") if key in step}
    if step["type"] in ("break", "end"):
        return named
    begins = step["arrival"] + step["waiting_time"]
    return named | {"service_after": begins, "service_before": begins + slack}


def objections(problem: Json, ours: Json, replayed: Json) -> Iterator[str]:
    """What the check and VROOM's plan mode have against a plan."""
    yield from (fault["message"] for fault in check(problem, ours)["faults"])
    if replayed["code"]:
        yield f"VROOM's plan mode fails: {replayed['error']}"
    elif replayed["summary"]["violations"]:
        yield f"VROOM's plan mode finds {replayed['summary']['violations']}"
    elif _unassigned(replayed) != _unassigned(ours):
        yield "VROOM's plan mode leaves other tasks unassigned"


def _unassigned(solution: Json) -> set[tuple[str, int]]:
    return {(task["type"], task["id"]) for task in solution["unassigned"]}


def standing(solution: Json, tolerance: float = 0) -> tuple[int, int, float]:
    """Less is better."""
    summary = solution["summary"]
    return -summary["priority"], summary["unassigned"], summary["cost"] * (1 + tolerance)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--tasks", type=int, default=50, help="the most in a problem")
    parser.add_argument("-l", "--limit", type=float, default=2, help="seconds for each problem")
    parser.add_argument("-x", "--effort", type=int, help="dockvrp's effort; by default the limit decides")
    parser.add_argument("-t", "--threads", type=int)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.problems)
    sizes = range(min(5, args.tasks), args.tasks + 1)
    problems = [random_problem(s, tasks=sizes[7 * s % len(sizes)], features=VROOM_FEATURES) for s in seeds]
    ours = [solve(p, time_limit=args.limit, effort=args.effort, threads=args.threads) for p in problems]
    with tempfile.TemporaryDirectory() as folder:
        theirs = vroom_answers(problems, Path(folder), "-x", "5")
        replays = vroom_answers(list(map(as_plan_mode, problems, ours)), Path(folder), "-c")
    valid = as_high = higher = 0
    for seed, problem, plan, peer, replay in zip(seeds, problems, ours, theirs, replays, strict=True):
        notes = list(objections(problem, plan, replay))
        valid += not notes
        higher += standing(plan, COST_TOLERANCE) < standing(peer)
        if standing(plan) <= standing(peer, COST_TOLERANCE):
            as_high += 1
        else:
            notes.append(f"(-priority, unassigned, cost) is {standing(plan)}, and VROOM's {standing(peer)}")
        for note in notes:
            print(f"Seed {seed}: {note}")
    print(f"{len(seeds)} problems: {valid} valid, {as_high} rank as high as VROOM's, {higher} of them higher")
    return int(valid < len(seeds) or as_high < TARGET * len(seeds))


if __name__ == "__main__":
    sys.exit(main())
