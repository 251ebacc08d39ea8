"""The few lines that end a run."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from dockvrp.wording import counted

from .console import log

if TYPE_CHECKING:
    from ..report.day import Day
    from ..report.routes import OrderStop

_MAX_LINES = 20  # of any list


def say_summary(day: "Day") -> None:
    """Any faults, then cost, vehicles, trips, unserved tasks, the use of each dock group, and changes."""
    if day.solution["summary"]["violations"]:
        say_faults(day)
    lines = [*_totals(day), *_on_time(day), *_docks(day), *_changes(day)]
    if day.plan.still_gaining:
        lines.append("The search was still gaining when it ended. More time (-l) may help.")
    log.info("%s", "\n".join(lines))


def say_risk(day: "Day") -> None:
    """The results of a simulation, and what is at risk."""
    lines = [*_on_time(day)]
    for heading, entries in day.risk.findings():
        lines.append(f"{heading:<10}{len(entries) or 'none'} at risk")
        lines += _indented([": ".join(entry) for entry in entries], "under `summary.at_risk`")
    log.info("%s", "\n".join(lines))


def _on_time(day: "Day") -> Iterator[str]:
    from ..report.risk import assumed

    if means := day.solution["summary"].get("simulation"):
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
    yield f"Cost      {money(plan.cost)}" + (day.bound and f" ({day.bound})")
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


def _docks(day: "Day") -> Iterator[str]:
    groups, uses = day.problem.docks, day.solution["summary"].get("docks", ())
    shown = [at for at, own in enumerate(groups) if day.places.is_at_depot(own) or len(groups) <= _MAX_LINES]
    if bays := len(groups) - len(shown):
        yield f"Bays      {counted(bays, 'dock group')} at customers, listed under `summary.docks`"
    operations = [operation for route in day.plan.routes for _, operation in route.bookings]
    for dock in shown:
        group, use = groups[dock], uses[dock]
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


def _changes(day: "Day") -> Iterator[str]:
    """What `schedule` or `replan` did to the plan that it was given."""
    if shifts := [abs(route.shift) for route in day.plan.routes if route.shift is not None]:
        extent = f", by {max(shifts)} s at most" if any(shifts) else ""
        yield f"Shifted   {len(shifts) - shifts.count(0)} of {len(shifts)} routes{extent}"
    if changes := day.changes:
        yield from [f"Now       {day.units.clock(changes.now)}", *_indented(changes.events, "under `replan`")]
        if changes.missed:
            yield f"To ring   {counted(len(changes.missed), 'customer')} whose window is missed"
            yield from _indented(list(map(_missed, changes.missed)), "on the report")
        for heading, entries in ("Drivers", changes.drivers), ("Doors", changes.doors):
            yield f"{heading:<10}{len(entries) or 'no'} {'with changes' if entries else 'changes'}"
            lines = [f"{name}: {'; '.join(parts)}" for name, parts in entries]
            yield from _indented(lines, "under `summary.changes`")
    if (moved := day.solution["summary"].get("moved")) is not None:
        yield f"Moved     {counted(len(moved), 'task')}"
        yield from _indented([] if changes else list(map(_move, moved)), "under `summary.moved`")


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
