"""The few lines that end a run."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from dockvrp.wording import counted

from .console import log

if TYPE_CHECKING:
    from ..api.solving import Solved
    from ..report.day import Day
    from ..report.routes import OrderStop

_MAX_LINES = 20  # of any list


def say_summary(result: "Solved") -> None:
    """Any faults, then cost, vehicles, trips, unserved tasks, the use of each dock group, and changes."""
    day, summary = result.day, result.solution["summary"]
    if summary["violations"]:
        say_faults(day)
    lines = [*_totals(day), *_on_time(day, summary), *_docks(day, summary), *_changes(day, summary)]
    if result.plan.still_gaining:
        lines.append("The search was still gaining when it ended. More time (-l) may help.")
    log.info("%s", "\n".join(lines))


def say_risk(day: "Day", summary: dict[str, Any]) -> None:
    """The results of a simulation, and what is at risk."""
    lines = [*_on_time(day, summary)]
    for heading, entries in day.risk.findings():
        lines.append(f"{heading:<10}{len(entries) or 'none'} at risk")
        lines += _indented([": ".join(entry) for entry in entries], "under `summary.at_risk`")
    log.info("%s", "\n".join(lines))


def _on_time(day: "Day", summary: dict[str, Any]) -> Iterator[str]:
    from ..report.risk import assumed

    if means := summary.get("simulation"):
        days, cost = counted(means["days"], "simulated day"), day.units.money(means["cost"])
        yield f"On time   {means['on_time']:.1%} of tasks on {days}, at a mean cost of {cost}"
        yield f"          assuming {assumed(day.problem.variability)}"


def say_faults(day: "Day") -> None:
    """As a warning, so that `--quiet` does not hide them."""
    if faults := [fault.message for fault in day.faults]:
        lines = _indented(faults, "on the report")
        log.warning("%s", "\n".join([f"The plan has {counted(len(faults), 'fault')}:", *lines]))


def _totals(day: "Day") -> Iterator[str]:
    plan, problem, money = day.plan, day.problem, day.units.money
    gap = 1 - (plan.lower_bound or 0) / plan.cost if plan.cost else 0
    bound = "" if plan.lower_bound is None else f" (lower bound {money(plan.lower_bound)}, gap {gap:.2%})"
    yield f"Cost      {money(plan.cost)}{bound}"
    yield f"Vehicles  {len(plan.routes)} of {len(problem.vehicles)}"
    if any(vehicle.max_trips > 1 for vehicle in problem.vehicles):
        trips = [len(route.trips) for route in plan.routes]
        yield f"Trips     {sum(trips)}" + (f", up to {max(trips)} a vehicle" if trips else "")
    yield f"Unserved  {len(plan.unserved)} of {len(problem.tasks)} tasks"
    known_by = ((day.names.task(order.task), order.address, reason) for order, reason in day.unserved)
    yield from _indented([": ".join(filter(None, parts)) for parts in known_by], "under `unassigned`")
    yield from (f"{heading:<10}{words}, for {money(cost)}" for heading, words, cost in day.extra_costs)
    if skipped := day.given.spec.skipped_rows:
        yield f"Skipped   {counted(len(skipped), 'row')} of the order sheet"


def _docks(day: "Day", summary: dict[str, Any]) -> Iterator[str]:
    operations = [
        operation for route in day.plan.routes for operation in route.operations if operation.length
    ]
    groups = day.problem.docks
    if bays := {
        group.id for group in groups if not day.places.is_at_depot(group) and len(groups) > _MAX_LINES
    }:
        yield f"Bays      {counted(len(bays), 'dock group')} at customers, listed under `summary.docks`"
    for dock, (group, use) in enumerate(zip(groups, summary.get("docks", ()), strict=True)):
        if group.id in bays:
            continue
        heading, doors = f"Dock {group.id:<4}", counted(group.count, "door")
        times = [time for each in operations if each.dock == dock for time in (each.start, each.end)]
        if not times or not group.count:
            yield f"{heading} {doors}, unused"
            continue
        counts = [counted(use[f"{noun}s"], noun) for noun in ("loading", "unloading") if use.get(f"{noun}s")]
        share = use["busy_time"] / (group.count * (max(times) - min(times)))
        yield (
            f"{heading} peak {use['peak']} of {doors}, {', '.join(counts)}, "
            f"{share:.0%} in use from the first to the last"
        )


def _changes(day: "Day", summary: dict[str, Any]) -> Iterator[str]:
    """What `schedule` or `replan` did to the plan that it was given."""
    if shifts := [abs(route.shift) for route in day.plan.routes if route.shift is not None]:
        extent = f", by {max(shifts)} s at most" if any(shifts) else ""
        yield f"Shifted   {len(shifts) - shifts.count(0)} of {len(shifts)} routes{extent}"
    if changes := day.changes:
        yield from [f"Now       {day.units.clock(changes.now)}", *_indented(changes.events, "under `replan`")]
        if changes.missed:
            yield f"To ring   {counted(len(changes.missed), 'customer')} whose window is missed"
            yield from _indented(list(map(_missed, changes.missed)), "on the report")
        yield f"Moved     {counted(len(summary['moved']), 'task')}"
        for heading, entries in ("Drivers", changes.drivers), ("Doors", changes.doors):
            yield f"{heading:<10}{len(entries) or 'no'} {'with changes' if entries else 'changes'}"
            lines = [f"{name}: {'; '.join(parts)}" for name, parts in entries]
            yield from _indented(lines, "under `summary.changes`")
    elif "moved" in summary:
        yield f"Moved     {counted(len(summary['moved']), 'task')}"
        yield from _indented(list(map(_move, summary["moved"])), "under `summary.moved`")


def _missed(stop: "OrderStop") -> str:
    order, units = stop.order, stop.route.day.units
    times = f"{units.clock(stop.step.begin)}, for {units.period(*order.windows[-1])}"
    return ", ".join(filter(None, [f"Order {order.label}: now at {times}", order.details.get("phone")]))


def _move(move: dict[str, Any]) -> str:
    source, target = ("unassigned" if move[end] is None else f"vehicle {move[end]}" for end in ("from", "to"))
    return f"{move['type']} {move.get('reference', move['id'])}: from {source} to {target}"


def _indented(lines: Sequence[str], listed: str) -> Iterator[str]:
    rest = [f"and {len(lines) - _MAX_LINES} more, listed {listed}"] if len(lines) > _MAX_LINES else []
    return (f"          {line}" for line in (*lines[:_MAX_LINES], *rest))
