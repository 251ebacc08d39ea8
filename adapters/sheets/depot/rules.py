"""Applies the model's rules for docks, crews and vehicles, and says where in the depot file one is broken."""

from collections.abc import Iterator

from dockvrp.model import CrewShift, DockGroup, LoadingRule, Vehicle
from dockvrp.model.depots import Mismatch, mismatches
from dockvrp.model.validation import FieldError

from .consistency import name_hint
from .schema import ANYWHERE, DepotFile, Loading, Vehicles


def broken_rules(depot: DepotFile) -> Iterator[str]:
    """A message for each, which begins with the table at fault. The depots' names must be right."""
    vehicles = []
    for number, kind in enumerate(depot.vehicles, 1):
        try:
            vehicles.append(_vehicle(depot, kind, number))
        except FieldError as error:
            yield f"[[vehicles]] {number}, {error.key}: It {error.finding}"
            return
    docks = [
        DockGroup(
            id=number if group.id is None else group.id,
            count=group.count,
            vehicle_types=frozenset(group.vehicle_types.names) if group.vehicle_types else None,
            place=_place(depot, group.depot),
            use=group.use or "both",
        )
        for number, group in enumerate(depot.docks, 1)
    ]
    crews = [CrewShift(count=shift.count, place=_place(depot, shift.depot)) for shift in depot.crews]
    for mismatch in mismatches(vehicles, docks, crews):
        yield _in_the_files_terms(mismatch, depot)


def _vehicle(depot: DepotFile, kind: Vehicles, number: int) -> Vehicle:
    """One vehicle stands for its kind. A kind whose count is 0 keeps its type known, but needs no door."""

    def at_door(rule: Loading | None) -> LoadingRule:
        rates = rule.per_unit.figures.values() if rule and rule.per_unit else ()
        timed = LoadingRule(fixed=int((rule and rule.fixed) or 0), per_unit=tuple(map(float, rates)))
        return timed if kind.count else LoadingRule()

    return Vehicle(
        id=number,
        type=kind.type,
        start=_place(depot, kind.start or kind.depot),
        end=_place(depot, kind.end or kind.depot),
        max_trips=kind.max_trips or 1,
        loading=at_door(kind.loading or depot.loading),
        unloading=at_door(kind.unloading or depot.unloading),
    )


def _place(depot: DepotFile, name: str | None) -> int | None:
    """A number that depots at one place share."""
    if name == ANYWHERE:
        return None
    places = {site.name: (site.latitude, site.longitude, site.address) for site in depot.depot}
    return list(places.values()).index(places[name]) if name else 0


def _in_the_files_terms(mismatch: Mismatch, depot: DepotFile) -> str:
    table, value = f"[[{mismatch.part}]] {mismatch.position + 1}", mismatch.value
    match mismatch.rule:
        case "no_loading":
            remedy = 'Add a [loading] table, with fixed = "10min".'
            return f"[[{mismatch.part}]]: No vehicle takes time to load or unload. {remedy}"
        case "duplicate_id":
            return f"{table}, id: Another group has the same. Give each its own."
        case "unknown_type":
            types = [kind.type for kind in depot.vehicles if kind.type]
            return f'{table}, vehicle_types: No vehicle has type "{value}". {name_hint(value, types)}'
        case "no_door":
            remedy = "Change a group's vehicle_types or use."
            return f"{table}: No [[docks]] group at its depot takes it for {value}. {remedy}"
        case _:
            return f"{table}, depot: No vehicle starts there."
