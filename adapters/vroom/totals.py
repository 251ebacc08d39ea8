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


def _differences(reported: Mapping[str, Any], right: Mapping[str, Any]) -> Iterator[str]:
    for key in right:
        if key in reported and reported[key] != right[key]:
            path, found, due = _first_difference(key, reported[key], right[key])
            yield f"reports `{path}` {shown(found)}, but it adds up to {shown(due)}"


def _first_difference(key: str, reported: Any, right: Any) -> tuple[str, Any, Any]:
    """The list of `docks` is too long to show whole, so the figure that differs is named."""
    if key == "docks" and isinstance(reported, list):
        for position, (found, due) in enumerate(zip(reported, right, strict=False)):
            for name in due if isinstance(found, Mapping) else ():
                if found.get(name) != due[name]:
                    return f"docks[{position}].{name}", found.get(name), due[name]
    return key, reported, right
