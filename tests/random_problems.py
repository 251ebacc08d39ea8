"""Seeded problems in VROOM's JSON form that mix every feature. All hold their own matrices.

Each feature in `features` is switched on for about half of the seeds, and each one in `always` for all.
"""

import copy
import math
import random
from collections.abc import Iterable
from typing import Any

from tests.random_doors import DOOR_FEATURES, add_doors

Json = dict[str, Any]

VROOM_FEATURES = frozenset(
    {"amounts", "pickups", "shipments", "windows", "several_windows", "shifts", "setups", "per_type"}
    | {"skills", "priorities", "open_routes", "depots", "profiles", "costs", "cost_matrix", "detours"}
    | {"speed_factors", "limits", "breaks", "timestamps", "steps", "deprecated"}
)
DOCK_FEATURES = frozenset(
    {"loading", "loading_by_amount", "docks", "dock_hours", "dedicated_docks", "crews"}
    | {"driving_rules", "route_time_cost", "max_route_time", "max_avoidable_wait"}
)
NEW_FEATURES = frozenset({"trips", "release_times", "unloading", "daily_rules"})
TIMING_FEATURES = frozenset({"lateness", "overtime", "traffic"})
FEATURES = VROOM_FEATURES | DOCK_FEATURES
PLANNER_FEATURES = frozenset({"pins", "stages", "outsourcing"})  # and see `with_locks`

QUARTER = 900  # seconds
_DAY = 56  # quarters of an hour, like all times drawn below
_EPOCH = 1_800_000_000

KINDS_OF_RULES = {
    "working": lambda draw: {"max_working": draw(6, 18)},
    "driving only": lambda draw: {},
    "split": lambda draw: {"max_working": draw(6, 18), "split": [draw(1, 2), draw(1, 3)]},
    "stops count": lambda draw: {"stops_count": True},
    "stops count, working": lambda draw: {"max_working": draw(6, 18), "stops_count": True},
    "stops count, split": lambda draw: {"stops_count": True, "split": [draw(1, 2), draw(1, 3)]},
}


def random_problem(
    seed: int,
    *,
    tasks: int = 12,
    vehicles: int | None = None,
    features: Iterable[str] = FEATURES,
    always: Iterable[str] = (),
    grid: int | None = None,
) -> Json:
    """A day of 14 hours. With a `grid`, it is 56 steps of that many seconds, and all times lie on them."""
    features, always = frozenset(features), frozenset(always)
    if unknown := (features | always) - FEATURES - NEW_FEATURES - TIMING_FEATURES - DOOR_FEATURES:
        raise ValueError(f"Unknown features: {sorted(unknown)}")
    draw = random.Random(seed)
    chosen = {name for name in sorted(VROOM_FEATURES | DOCK_FEATURES) if draw.random() < 0.5}
    apart = random.Random(f"new features {seed}")  # so that a seed gives the same day without them
    chosen |= {name for name in sorted(NEW_FEATURES) if apart.random() < 0.5}
    chosen |= {name for name in TIMING_FEATURES if random.Random(f"{name} {seed}").random() < 0.5}
    day = _Day(draw, chosen & features | always, grid)
    problem = day.problem(tasks, vehicles or 2 + tasks // 5)
    day.add_new_features(problem)
    day.add_timing_features(problem)
    apart = random.Random(f"doors {seed}")
    doors = {name for name in sorted(DOOR_FEATURES) if apart.random() < 0.5} & features | always
    add_doors(problem, doors, apart, grid or QUARTER, day.origin)
    return problem


def with_every_key(seed: int, tasks: int = 12) -> Json:
    """A day that may have any feature and any of a planner's rules."""
    features = FEATURES | NEW_FEATURES | TIMING_FEATURES | DOOR_FEATURES
    rules = [rule for rule in PLANNER_FEATURES if random.Random(f"{rule} {seed}").random() < 0.6]
    return with_planners_rules(random_problem(seed, tasks=tasks, features=features), seed, rules)


def any_day(seed: int, tasks: int = 12) -> Json:
    """As `with_every_key`, and at times with night work, strict priorities or an aim."""
    problem, draw = with_every_key(seed, tasks), random.Random(f"any day {seed}")
    if draw.random() < 0.4:
        first = min(vehicle.get("time_window", [0])[0] for vehicle in problem["vehicles"])
        dusks = (first, first + 40 * QUARTER)
        problem["night"] = [[dusk, dusk + draw.randint(1, 16) * QUARTER] for dusk in dusks]
        if isinstance(rules := problem.get("driving_rules"), dict):
            rules["max_night_duty"] = draw.randint(12, 40) * QUARTER
    if draw.random() < 0.3:
        problem["strict_priority"] = True
    return with_aim(problem, seed) if draw.random() < 0.15 else problem


def with_planners_rules(problem: Json, seed: int, rules: Iterable[str] = PLANNER_FEATURES) -> Json:
    """Each rule on some of the orders, but not on one that a vehicle lists. Prices are near own costs."""
    draw, problem, rules = random.Random(f"planner {seed}"), copy.deepcopy(problem), set(rules)
    listed = any("steps" in vehicle for vehicle in problem["vehicles"])
    for order in [*problem["jobs"][listed:], *problem.get("shipments", ())]:
        if "pins" in rules and draw.random() < 0.25:
            order["vehicle"] = draw.choice(problem["vehicles"])["id"]
        if "outsourcing" in rules and draw.random() < 0.5:
            order["outsourcing_cost"] = draw.choice([0, 1500, 4000, 9000, 30_000])
        for task in [order] if "id" in order else [order["pickup"], order["delivery"]]:
            if "stages" in rules and draw.random() < 0.4:
                task["stage"] = draw.choice([-1, 1, 1, 2])
    return problem


def with_aim(problem: Json, seed: int) -> Json:
    """With `on_time`, and some of the keys of `variability`."""
    draw = random.Random(f"aim {seed}")
    spreads = {
        kind: draw.choice((0, 0.1, 0.5)) for kind in ("loading", "travel", "service") if draw.random() < 0.5
    }
    return problem | {"on_time": draw.choice((0.5, 0.9, 0.97, 0.995)), "variability": spreads}


def with_locks(problem: Json, solution: Json, seed: int) -> Json:
    """The first of the solution's routes and some others are locked, with some of their times."""
    draw, problem = random.Random(f"locks {seed}"), copy.deepcopy(problem)
    vehicles = {vehicle["id"]: vehicle for vehicle in problem["vehicles"]}
    for vehicle in vehicles.values():
        vehicle.pop("steps", None)
    for route in (route for at, route in enumerate(solution["routes"]) if not at or draw.random() < 0.5):
        steps = []
        for step in (step for step in route["steps"] if step["type"] not in ("break", "unload", "end")):
            steps.append({key: step[key] for key in ("type", "id") if key in step})
            if draw.random() < 0.3:
                key = draw.choice(["service_at", "service_after", "service_before"])
                steps[-1][key] = step["arrival"] + step["waiting_time"]
        vehicles[route["vehicle"]] |= {"locked": True, "steps": steps}
    return problem


def random_rules(kind: str, draw: random.Random, grid: int | None) -> Json:
    """Driving rules of one of `KINDS_OF_RULES`, on the `grid` if there is one."""

    def length(least: int, most: int) -> int:
        return draw.randint(least, most) * grid if grid else draw.randint(least * QUARTER, most * QUARTER)

    return {"max_driving": length(3, 10), "break": length(3, 4)} | KINDS_OF_RULES[kind](length)


def tiny_problem(
    seed: int, *, tasks: int = 4, features: Iterable[str] = FEATURES, always: Iterable[str] = ()
) -> Json:
    """A problem that `tests.enumeration.optimum` solves in a fraction of a second."""
    return random_problem(seed, tasks=tasks, vehicles=3, features=features, always=always, grid=QUARTER)


class _Day:
    """Draws one problem. The first places are the depots."""

    def __init__(self, draw: random.Random, on: set[str], grid: int | None) -> None:
        if on & {"dock_hours", "dedicated_docks"}:
            on.add("docks")
        if on & {"docks", "crews", "loading_by_amount"}:
            on.add("loading")
        if "unloading" in on:
            on.add("pickups")
        if on & {"trips", "pickups", "loading_by_amount"}:
            on.add("amounts")
        self.draw, self.on, self.grid = draw, on, grid
        self.origin = _EPOCH if "timestamps" in on else 0
        self.dimensions = draw.choice([1, 1, 2]) if "amounts" in on else 0
        self.depots = 2 if "depots" in on else 1
        self.points = [self.point() for _ in range(self.depots)]

    def problem(self, tasks: int, vehicles: int) -> Json:
        shipments = self.draw.randint(min(1, tasks // 2), tasks // 2) if "shipments" in self.on else 0
        problem: Json = {
            "vehicles": self.fleet(vehicles),
            "jobs": [self.job(number + 1) for number in range(tasks - 2 * shipments)],
        }
        if shipments:
            problem["shipments"] = [self.shipment(number + 1) for number in range(shipments)]
        if "steps" in self.on:
            self.give_steps(problem)
        if "driving_rules" in self.on:
            problem["driving_rules"] = self.driving_rules()
        if "max_avoidable_wait" in self.on:
            problem["max_avoidable_wait"] = self.draw.choice([0, self.length(0, 8)])
        return problem | self.travel(problem["vehicles"]) | self.depot_rules(problem["vehicles"])

    def add_new_features(self, problem: Json) -> None:
        """Twins stay twins."""
        for kind in sorted({vehicle["type"] for vehicle in problem["vehicles"]}):
            twins = [vehicle for vehicle in problem["vehicles"] if vehicle["type"] == kind]
            keys = self.trip_keys(twins[0]) if "start_index" in twins[0] else {}
            for vehicle in twins:
                vehicle.update(copy.deepcopy(keys))
        for job in problem["jobs"]["steps" in self.on :]:
            if self.maybe("release_times"):
                job["release_time"] = self.origin + self.length(0, 24)
        if "unloading" in self.on:
            problem["unloading"] = self.loading()
        if self.on & {"trips", "unloading"} and "docks" in problem:
            problem["docks"] = [part for group in problem["docks"] for part in self.for_trips(group)]
        if "daily_rules" in self.on:
            problem["driving_rules"] = self.daily_rules()

    def add_timing_features(self, problem: Json) -> None:
        """Lateness is cheaper than route time on some tasks, and dearer on others."""
        if "lateness" in self.on:
            for item in (problem, *problem["jobs"][::2]):
                item["lateness"] = {
                    "max": self.length(0, 6),
                    "per_hour": self.draw.choice([200, 3600, 14400]),
                }
        if "overtime" in self.on:
            tiers = [{"after": self.length(4, 24), "per_hour": rate} for rate in (1200, 7200)]
            for vehicle in problem["vehicles"]:
                vehicle.setdefault("costs", {})["overtime"] = copy.deepcopy(tiers)

        if "traffic" in self.on:
            self.add_traffic(problem)

    def add_traffic(self, problem: Json) -> None:
        """A profile for the rush hour is slower on most legs, and quicker on some."""
        starts = sorted({self.origin + self.length(0, _DAY - 10) for _ in range(self.draw.randint(1, 6))})
        factors = [1, 2, 0.5] if self.grid else [1, 0.8, 1.15, 1.4, 2, 3]
        problem["traffic"] = [{"from": start, "factor": self.draw.choice(factors)} for start in starts]
        if "car" in problem.get("matrices", {}) and not self.grid and self.draw.random() < 0.5:
            usual = problem["matrices"]["car"]["durations"]
            rush = [[round(cell * self.draw.uniform(0.8, 2)) for cell in row] for row in usual]
            problem["matrices"]["rush"] = {"durations": rush}
            problem["traffic"][0] = {"from": starts[0], "profiles": {"car": "rush"}}

    def for_trips(self, group: Json) -> list[Json]:
        """Most groups stay open for longer, and some leave unloading to doors of its own."""
        inbound = {key: value for key, value in group.items() if key != "time_windows"}
        if "time_windows" in group and self.draw.random() < 0.7:
            group["time_windows"][-1][1] += self.length(20, 36)
        if self.maybe("unloading", 0.4):
            return [group | {"use": "loading"}, inbound | {"id": 100 + group["id"], "use": "unloading"}]
        return [group]

    def trip_keys(self, vehicle: Json) -> Json:
        """A smaller capacity makes a second trip worth its while."""
        keys: Json = {}
        if self.maybe("trips", 0.85):
            keys["max_trips"] = self.draw.choice([2, 2, 3, 5])
            keys["capacity"] = [max(3, held // 2) for held in vehicle["capacity"]]
        if self.maybe("unloading", 0.2):
            keys["unloading"] = self.draw.choice([{"fixed": 0}, self.loading()])
        return keys

    def daily_rules(self) -> Json | str:
        if self.grid in (None, QUARTER) and self.draw.random() < 0.25:
            return self.draw.choice(["eu-day", "us-day"])
        first, second = self.length(1, 1), self.length(1, 2)
        extras = {
            "max_working": self.length(6, 18),
            "split": [first, second],
            "stops_count": True,
            "max_daily_driving": self.length(10, 30),
            "max_duty": self.length(20, 48),
        }
        chosen = {key: value for key, value in extras.items() if self.draw.random() < 0.5}
        return {"max_driving": self.length(3, 12), "break": first + second} | chosen

    def maybe(self, feature: str, chance: float = 0.6) -> bool:
        return feature in self.on and self.draw.random() < chance

    def length(self, least: int, most: int) -> int:
        if self.grid is None:
            return self.draw.randint(least * QUARTER, most * QUARTER)
        return self.draw.randint(least, most) * self.grid

    def windows(self, count: int, first: int, last: int, widest: int) -> list[list[int]]:
        """Up to `count` windows. Each opens in its own share of the time from `first` to `last`."""
        share = (last - first) // count
        windows: list[list[int]] = []
        for begins in range(first, first + count * share, share):
            opens = self.length(begins, begins + share - 1)
            if not windows or opens > windows[-1][1]:
                windows.append([opens, opens + self.length(0, widest)])
        return [[self.origin + opens, self.origin + closes] for opens, closes in windows]

    def amount(self, least: int, most: int) -> list[int]:
        return [self.draw.randint(least, most) for _ in range(self.dimensions)]

    def point(self) -> tuple[float, float]:
        return round(self.draw.uniform(5, 6), 5), round(self.draw.uniform(52, 53), 5)

    def stop(self, number: int, first: int = 6, last: int = 42) -> Json:
        if self.draw.random() < 0.15:
            place = self.draw.randrange(len(self.points))
        else:
            place = len(self.points)
            self.points.append(self.point())
        stop: Json = {"id": number, "location_index": place, "location": list(self.points[place])}
        stop["service"] = self.length(0, 2)
        if self.maybe("several_windows"):
            stop["time_windows"] = self.windows(self.draw.randint(2, 3), first, last, 5)
        elif self.maybe("windows", 0.8):
            stop["time_windows"] = self.windows(1, first, last, self.draw.choice([1, 8, 20]))
        if self.maybe("setups"):
            stop["setup"] = self.length(0, 2)
        for key in ("setup_per_type", "service_per_type"):
            if self.maybe("per_type", 0.4):
                stop[key] = {self.draw.choice(["type0", "type1"]): self.length(0, 3)}
        return stop

    def demands(self) -> Json:
        demands: Json = {}
        if self.maybe("skills", 0.4):
            demands["skills"] = self.draw.sample([1, 2, 3], self.draw.choice([1, 1, 2]))
        if self.maybe("priorities", 0.4):
            demands["priority"] = self.draw.choice([1, 2, 10, 100])
        return demands

    def job(self, number: int) -> Json:
        job = self.stop(number) | self.demands()
        if self.maybe("pickups"):
            job |= {"pickup": self.amount(0, 3), "delivery": self.amount(0, 2)}
        elif self.dimensions:
            job["amount" if self.maybe("deprecated") else "delivery"] = self.amount(1, 3)
        return job

    def shipment(self, number: int) -> Json:
        halves = {"pickup": self.stop(number, last=26), "delivery": self.stop(number, first=22)}
        return halves | self.demands() | ({"amount": self.amount(1, 3)} if self.dimensions else {})

    def fleet(self, size: int) -> list[Json]:
        """Some vehicles are twins, and the first always has a start."""
        kinds = [self.vehicle(kind) for kind in range(self.draw.randint(1, min(size, 3)))]
        return [{"id": number + 1} | copy.deepcopy(kinds[number % len(kinds)]) for number in range(size)]

    def vehicle(self, kind: int) -> Json:
        vehicle: Json = {"type": f"type{kind}"} | self.ends(kind) | self.costs() | self.limits()
        if self.dimensions:
            vehicle["capacity"] = self.amount(3, 6 if self.grid else 14)
        if self.maybe("skills", 0.9):
            vehicle["skills"] = self.draw.sample([1, 2, 3], self.draw.randint(1, 3))
        if self.origin or self.grid or self.maybe("shifts", 0.8):
            hours = (self.length(0, 8), self.length(36, _DAY)) if "shifts" in self.on else None
            vehicle["time_window"] = [self.origin + time for time in hours or (0, self.length(_DAY, _DAY))]
        if kind and self.maybe("profiles"):
            vehicle["profile"] = "truck"
        if self.maybe("speed_factors"):
            factors = {None: [0.7, 0.9, 1.1, 1.5, 3], 1: [2, 0.667]}  # only the finest grid has fractions
            vehicle["speed_factor"] = self.draw.choice(factors.get(self.grid, [0.5]))
        if self.maybe("breaks", 0.8):
            vehicle["breaks"] = self.breaks()
        if kind and self.maybe("driving_rules", 0.4):
            vehicle["driving_rules"] = self.draw.choice(["none", self.driving_rules()])
        if kind and "start_index" in vehicle and self.maybe("loading", 0.3):
            vehicle["loading"] = self.draw.choice([{"fixed": 0}, self.loading()])
        return vehicle

    def ends(self, kind: int) -> Json:
        ends = {"start": kind % self.depots, "end": self.draw.randrange(self.depots)}
        if self.maybe("open_routes"):
            del ends[self.draw.choice(["start", "end"]) if kind else "end"]
        places = {key: list(self.points[place]) for key, place in ends.items()}
        return places | {f"{key}_index": place for key, place in ends.items()}

    def costs(self) -> Json:
        costs = {}
        if self.maybe("costs", 0.9):
            costs["fixed"] = self.draw.choice([0, 500, 6000])
            costs["per_task_hour"] = self.draw.choice([0, 0, 1400])
            if "cost_matrix" not in self.on:
                costs["per_hour"] = self.draw.choice([0, 1000, 3600, 5000])
                costs["per_km"] = self.draw.choice([0, 30, 47] if costs["per_hour"] else [30, 47])
        if self.maybe("route_time_cost", 0.9):
            costs["per_route_hour"] = self.draw.choice([400, 3000, 4400])
        return {"costs": costs} if costs else {}

    def limits(self) -> Json:
        limits = {
            "max_tasks": self.draw.randint(1, 8),
            "max_travel_time": self.length(8, 30),
            "max_distance": self.draw.randint(100, 400) * 1000,
        }
        chosen = {key: limit for key, limit in limits.items() if self.maybe("limits", 0.4)}
        return chosen | ({"max_route_time": self.length(16, 44)} if self.maybe("max_route_time", 0.8) else {})

    def breaks(self) -> list[Json]:
        """They fit, in order, inside every shift."""
        breaks = []
        for number, (first, last) in enumerate(self.draw.choice([[(10, 30)], [(8, 16), (26, 32)]])):
            windows = self.windows(2 if self.maybe("several_windows") else 1, first, last, 6)
            breaks.append({"id": number + 1, "service": self.length(0, 4), "time_windows": windows})
            if self.maybe("amounts", 0.3):
                breaks[-1]["max_load"] = self.amount(0, 5)
        return breaks

    def driving_rules(self) -> Json | str:
        if self.grid in (None, QUARTER) and self.draw.random() < 0.3:
            return "eu"
        limits = {"max_driving": self.length(3, 12), "max_working": self.length(6, 18)}
        return limits | {"break": self.length(1, 3)}

    def give_steps(self, problem: Json) -> None:
        """A starting route must be valid, so its only job becomes an errand at the depot."""
        vehicle = problem["vehicles"][0]
        if problem["jobs"] and "breaks" not in vehicle and vehicle.get("end_index", 0) == 0:
            problem["jobs"][0] = {"id": 1, "location_index": 0, "location": list(self.points[0])}
            vehicle["steps"] = [{"type": "start"}, {"type": "job", "id": 1}, {"type": "end"}]

    def travel(self, vehicles: list[Json]) -> Json:
        pace = self.draw.choice([2, 4, 6])
        profiles = sorted({vehicle.get("profile", "car") for vehicle in vehicles})
        matrices: Json = {}
        for slower, profile in enumerate(profiles):
            matrices[profile] = {
                "durations": self.matrix((pace + slower) * (self.grid or QUARTER), self.grid or 1),
                "distances": self.matrix(pace * 15_000, 1000 if self.grid else 1),
            }
            if "cost_matrix" in self.on:
                matrices[profile]["costs"] = self.matrix(5000, 1)
        if profiles == ["car"] and "deprecated" in self.on and not self.on & {"costs", "cost_matrix"}:
            return {"matrix": matrices["car"]["durations"]}
        return {"matrices": matrices}

    def matrix(self, per_degree: int, step: int) -> list[list[int]]:
        """Detours make it asymmetric and break the triangle inequality."""

        def cell(origin: tuple[float, float], target: tuple[float, float]) -> int:
            detour = self.draw.uniform(0.6, 2) if "detours" in self.on else 1
            return math.ceil(math.dist(origin, target) * per_degree * detour / step) * step

        return [[cell(origin, target) for target in self.points] for origin in self.points]

    def loading(self) -> Json:
        loading: Json = {"fixed": self.length(1, 3)}
        if self.maybe("loading_by_amount", 0.9):
            rates = [self.grid] if self.grid else [33.3, 120, 240.5]
            loading["per_unit"] = [self.draw.choice(rates), *[0] * (self.dimensions - 1)]
        return loading

    def depot_rules(self, vehicles: list[Json]) -> Json:
        if "loading" not in self.on:
            return {}
        rules: Json = {"loading": self.loading(), "docks": [], "crews": []}
        for depot in sorted({vehicle["start_index"] for vehicle in vehicles if "start_index" in vehicle}):
            types = sorted({vehicle["type"] for vehicle in vehicles if vehicle.get("start_index") == depot})
            place = {"location_index": depot} if "depots" in self.on else {}
            most = 1 + len(vehicles) // 8
            if "docks" in self.on:
                rules["docks"] += [group | place for group in self.dock_groups(depot, types, most)]
            if "crews" in self.on and (depot == 0 or self.draw.random() < 0.5):
                rules["crews"] += [shift | place for shift in self.crew_shifts(most)]
        return {key: value for key, value in rules.items() if value}

    def dock_groups(self, depot: int, types: list[str], most: int) -> list[Json]:
        groups: list[Json] = [{}]
        if "dedicated_docks" in self.on:
            groups = [{"vehicle_types": [name]} for name in types] + [{}] * self.draw.randint(0, 1)
        groups = [
            group | {"id": 10 * depot + number + 1, "count": self.draw.randint(1, most)}
            for number, group in enumerate(groups)
        ]
        for group in groups:
            if self.maybe("dock_hours", 0.8):
                windows = self.windows(self.draw.randint(1, 2), 0, 16, 8)
                windows[-1][1] += self.length(6, 12)
                group["time_windows"] = windows
        return groups

    def crew_shifts(self, most: int) -> list[Json]:
        change = self.origin + self.length(4, 20)
        hours = [[self.origin, change], [change, self.origin + self.length(_DAY, _DAY)]]
        counts = [self.draw.randint(0, most + 1), self.draw.randint(1, most)]
        return [
            {"count": count, "time_windows": [window]} for count, window in zip(counts, hours, strict=True)
        ]
