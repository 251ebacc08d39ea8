"""Whether the totals that a solution reports follow from its steps."""

from collections.abc import Iterator, Mapping
from typing import Any

from dockvrp.check import Fault
from dockvrp.plan import Plan

from .reader import Input
from .validation import shown
from .writer import dock_totals, plan_totals, route_totals


def wrong_totals(given: Input, plan: Plan, document: Mapping[str, Any]) -> Iterator[Fault]:
    """`plan` was read from `document`. The steps' own figures and the costs are for `dockvrp.check`."""
    for reported, route in zip(document["routes"], plan.routes, strict=True):
        label = given.problem.vehicles[route.vehicle].id
        for finding in _differences(reported, route_totals(given, [route])):
            yield Fault("figures", f"The route of vehicle {label} {finding}.", label)
    summary = plan_totals(given, plan) | dock_totals(given, plan)
    for finding in _differences(document.get("summary", {}), summary):
        yield Fault("figures", f"The summary {finding}.")


def _differences(reported: Any, right: Any, path: str = "") -> Iterator[str]:
    """Objects, and the list of `docks`, are compared member by member. A member may be left out."""
    if isinstance(right, Mapping) and isinstance(reported, Mapping):
        for key in filter(reported.__contains__, right):
            yield from _differences(reported[key], right[key], f"{path}.{key}".lstrip("."))
    elif path == "docks" and isinstance(reported, list) and len(reported) == len(right):
        for position, group in enumerate(right):
            yield from _differences(reported[position], group, f"docks[{position}]")
    elif reported != right:
        yield f"reports `{path}` {shown(reported)}, but it adds up to {shown(right)}"
