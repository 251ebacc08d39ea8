"""Times random routes with the kernel and with a search through every move that a driver can make.

For each kind of driving rules it counts the feasible routes, those with a start whose cost or end is
impossible (`wrong`), those with a start that costs more, ends late or is lost (`late`), and those that miss
their shortest route time. Exits with 1 if any is wrong or late. Under traffic it counts the routes that
are `wrong`, and those that only the search can drive (`lost`).
"""

import argparse
import random
import sys
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import fields, replace
from pathlib import Path

from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.model import Problem, Vehicle
from dockvrp.plan import Plan, Tour, Unassigned
from dockvrp.problem_data import DayBegun, VehicleInUse
from dockvrp.timing.evaluator import RouteEvaluator

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.enumeration import SlowRoute, SlowTrips
from tests.random_problems import KINDS_OF_RULES, QUARTER, random_problem, random_rules

Ends = dict[int, tuple[int, int]]  # by start: the pay for time and lateness, and the end

FEATURES = {"windows", "several_windows", "shifts", "setups", "detours", "loading", "max_route_time"}
SHAPES = {
    "one trip": {"shipments", "open_routes"},
    "trips": {"pickups", "release_times", "unloading"},
    "begun": set(),
}


def routes(
    seeds: Iterable[int], rules: str, more: Collection[str], grid: int
) -> Iterator[tuple[RouteEvaluator, Tour, SlowRoute]]:
    """Four vehicles in five have breaks of their own."""
    for seed in seeds:
        draw, shape = random.Random(seed), list(SHAPES)[seed % len(SHAPES)]
        features = FEATURES - ({"loading"} if shape == "begun" else set()) | SHAPES[shape]
        document = random_problem(
            seed, tasks=6, vehicles=1, features=features, always=["breaks", *more], grid=grid
        )
        caps = {"max_daily_driving": draw.randint(12, 40) * grid, "max_duty": draw.randint(24, 56) * grid}
        if "traffic" in more:
            del caps["max_daily_driving"]  # the search does not add up the driving
        if seed % 4 == 1 and shape != "begun":
            caps["max_night_duty"], dawn = draw.randint(6, 24) * grid, draw.randint(0, 16) * grid
            document["night"] = [[0, dawn], [dawn + draw.randint(16, 36) * grid, 56 * grid]]
        document["driving_rules"] = random_rules(rules, draw, grid) | (caps if seed % 2 else {})
        document["vehicles"][0]["max_trips"] = 2
        problem = read_problem(document).problem
        problem = with_day_begun(problem, draw, grid) if shape == "begun" else problem
        evaluator = RouteEvaluator(problem)
        for _ in range(3):
            chosen = set(draw.sample(range(len(problem.tasks)), draw.randint(1 + (shape == "trips"), 3)))
            chosen |= {partner for index in chosen if (partner := problem.tasks[index].partner) is not None}
            tasks = tuple(sorted(chosen, key=lambda index: draw.choice(problem.tasks[index].windows)[0]))
            if shape == "trips":
                yield (
                    evaluator,
                    Tour(0, tasks, reloads=(1,)),
                    SlowTrips(problem, 0, [tasks[:1], tasks[1:]], grid),
                )
            else:
                yield evaluator, Tour(0, tasks), SlowRoute(problem, 0, tasks, grid)


def comparisons(seeds: Iterable[int], rules: str, more: Collection[str] = ()) -> Iterator[tuple[Ends, Ends]]:
    """The kernel's ends and the search's."""
    for evaluator, tour, slow in routes(seeds, rules, more, 1):
        starts, (opens, closes) = evaluator.starts(0, tour.tasks, tour.reloads), slow.vehicle.window
        fast = {
            start: (round((starts.cost(start) - starts.base_cost) * 3600), end)
            for start in range(opens, closes + 1)
            if starts and (end := starts.end(start)) is not None
        }
        yield fast, {start: (pay, end) for start, (pay, end, _) in slow.timings().items()}


def tally_in_traffic(seeds: Iterable[int], rules: str, more: Collection[str] = ("traffic",)) -> Counter[str]:
    """The search moves in quarters of an hour, so where only the kernel finds a timing, the check decides."""
    counts: Counter[str] = Counter()
    for evaluator, tour, slow in routes(seeds, rules, more, QUARTER):
        starts = evaluator.starts(0, tour.tasks, tour.reloads)
        pieces = starts.pieces if starts else []
        times = {
            time for piece in pieces for time in (piece.first, (piece.first + piece.last) // 2, piece.last)
        }
        counts["routes"] += 1
        counts["feasible"] += bool(starts)
        counts["wrong"] += not all(is_valid(evaluator, replace(tour, start=time)) for time in times)
        counts["lost"] += not starts and bool(slow.ends())
    return counts


def is_valid(evaluator: RouteEvaluator, tour: Tour) -> bool:
    """The check does not know a day that has begun."""
    problem, route = evaluator.problem, evaluator.route(tour)
    left_out = tuple(Unassigned(task) for task in range(len(problem.tasks)) if task not in tour.tasks)
    return isinstance(problem.vehicles[0], VehicleInUse) or not faults(
        problem, Plan(routes=(route,), unassigned=left_out)
    )


def with_day_begun(problem: Problem, draw: random.Random, grid: int) -> Problem:
    """The driver has driven and worked since the last rest, within the limits."""
    vehicle, driven = problem.vehicles[0], draw.randint(0, 3) * grid
    split = bool(vehicle.driving_rules and vehicle.driving_rules.split)
    begun = DayBegun(
        driven=driven,
        worked=driven + draw.randint(2, 3) * grid,
        standing=draw.randint(0, 2) * grid,
        first_part_taken=split and draw.random() < 0.5,
    )
    given = {field.name: getattr(vehicle, field.name) for field in fields(Vehicle)}
    return replace(problem, vehicles=(VehicleInUse(**given, begun=begun),))


def tally(seeds: Iterable[int], rules: str, more: Collection[str] = ()) -> Counter[str]:
    counts: Counter[str] = Counter()
    for fast, slow in comparisons(seeds, rules, more):
        counts["routes"] += 1
        counts["feasible"] += bool(slow)
        counts["wrong"] += any(start not in slow or end < slow[start] for start, end in fast.items())
        counts["late"] += any(start not in fast or fast[start] > end for start, end in slow.items())
        counts["missed shortest"] += shortest(fast) != shortest(slow)
    return counts


def shortest(ends: Ends) -> int | None:
    return min((end - start for start, (_, end) in ends.items()), default=None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--problems", type=int, default=300, help="for each kind of rules, with three routes each"
    )
    parser.add_argument("--with", dest="more", nargs="+", default=[], help="features, such as lateness")
    options, failed = parser.parse_args(), False
    problems, count = options.problems, tally_in_traffic if "traffic" in options.more else tally
    for number, rules in enumerate(KINDS_OF_RULES):
        counts = count(range(number * problems, (number + 1) * problems), rules, options.more)
        print(f"{rules}:", ", ".join(f"{times} {name}" for name, times in counts.items()), flush=True)
        failed |= counts["wrong"] > 0 or counts["late"] > 0 or counts["lost"] > 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
