"""Warnings about input that is legal, but probably not what the user meant."""

from collections import Counter

from dockvrp.model import ALWAYS, EU_RULES, Problem
from dockvrp.model.depots import beyond_loadings
from dockvrp.plan import Plan
from dockvrp.wording import listed, log

_DAILY_DRIVING, _DAILY_DUTY = 9 * 3600, 13 * 3600


def warn_about_problem(problem: Problem) -> None:
    """Says where the ids do not do what one might expect."""
    label, uses = Counter(vehicle.id for vehicle in problem.vehicles).most_common(1)[0]
    if uses > 1:
        log.warning("%d vehicles have the `id` %d, so their routes cannot be told apart.", uses, label)


def warn_about_method(problem: Problem, method: str) -> None:
    """The published method knows no reloading, and only the depot's doors."""
    if method != "paper":
        return
    used = {"`max_trips`": any(each.max_trips > 1 for each in problem.vehicles), "`on_time`": problem.on_time}
    if rules := " or ".join([*filter(used.get, used), *beyond_loadings(problem)]):
        log.warning("The paper's method cannot hold %s while it chooses routes. The default one can.", rules)


def warn_about_forced_times(problem: Problem) -> None:
    """For a run that is not in plan mode."""
    unlocked = (vehicle for vehicle in problem.vehicles if not vehicle.locked)
    if names := [f"vehicle {v.id}" for v in unlocked if any(step.forced != ALWAYS for step in v.steps)]:
        log.warning(
            "The `service_at`, `service_after` or `service_before` in the `steps` of %s is ignored. Only "
            "plan mode (-c) and a `locked` vehicle keep those times.",
            listed(names),
        )


def warn_about_plan(problem: Problem, plan: Plan) -> None:
    """The "eu" rules place one day's breaks. They do not keep a route within the daily limits."""
    routes = [(problem.vehicles[route.vehicle], route) for route in plan.routes]
    days = {f"vehicle {vehicle.id}": route for vehicle, route in routes if vehicle.driving_rules == EU_RULES}
    driving = [name for name, route in days.items() if route.steps[-1].duration > _DAILY_DRIVING]
    duty = [name for name, route in days.items() if route.end - route.start > _DAILY_DUTY]
    for names, finding in (driving, "drives over 9 hours"), (duty, "lasts over 13 hours"):
        if names:
            log.warning(
                'The route of %s %s. The "eu" rules add breaks, not daily limits: for those, use "eu-day", '
                "or set `max_travel_time` (%d) and `max_route_time` (%d).",
                *(listed(names), finding, _DAILY_DRIVING, _DAILY_DUTY),
            )
