"""What a dispatcher reports at a replanning, added to what the plan in force already carries."""

from collections.abc import Iterable, Sequence
from typing import Annotated

from msgspec import Meta, Struct, field

from dockvrp.errors import InputError
from dockvrp.plan import Plan, Replan
from dockvrp.wording import counted, listed

from ..local_time import LocalTime
from ..sheets.notation import DAY, NEVER, fold, read_clock, read_duration, whole_seconds, write_clock
from .reader import Input
from .spec import U32, Id, Identified
from .validation import shown


class Late(Struct, kw_only=True, forbid_unknown_fields=True):
    """A vehicle, by id or description, and its delay in seconds or as a text such as "40min"."""

    vehicle: Id | str
    delay: U32 | str


class Closed(Struct, kw_only=True, forbid_unknown_fields=True):
    """A dock group, by id or description, and the number of its door."""

    dock: Id | str
    door: U32


class Events(Struct, kw_only=True, forbid_unknown_fields=True):
    """`now` is in seconds, or a time of day such as "09:15". `move_cost` is in the units of the costs."""

    now: U32 | str
    late: list[Late] = field(default_factory=list)
    closed: list[Closed] = field(default_factory=list)
    withdrawn: list[Id | str] = field(default_factory=list)
    move_cost: Annotated[float, Meta(ge=0, le=1e12)] | None = None


def read_record(given: Input, plan: Plan, events: Events) -> tuple[Replan, set[int]]:
    """The record that now applies, and the vehicles whose delay is new."""
    local = given.spec.units.local
    now, before = _now(events.now, plan, local), plan.replan or Replan(now=0)
    if now < before.now:
        raise InputError(
            f"The option `now` is {moment(now, local)}, but the plan in force was made at "
            f"{moment(before.now, local)}. A day can only be replanned forwards."
        )
    fleet, starts = given.spec.vehicles, trip_starts(plan)
    # A delay belongs to one trip, so it lapses when the next one begins.
    late = {
        v: delay for v, delay in before.late if not any(before.now <= at < now for at in starts.get(v, ()))
    }
    reported = {_find(each.vehicle, "vehicle", "late", fleet, starts): _delay(each) for each in events.late}
    for vehicle in reported:
        if starts.get(vehicle, [now])[0] >= now:
            raise InputError(
                f"Vehicle {fleet[vehicle].id} is reported late, but has begun no trip by "
                f"{moment(now, local)}. If it can only start later, change its hours in the problem."
            )
    closed = [(dock, door) for dock, door in before.closed if 1 <= door <= given.problem.docks[dock].count]
    closed += [_door(given, each) for each in events.closed]
    withdrawn = [
        *before.withdrawn,
        *(_find(each, "vehicle", "withdrawn", fleet, starts) for each in events.withdrawn),
    ]
    record = Replan(
        now=now,
        late=tuple((late | reported).items()),
        closed=tuple(dict.fromkeys(closed)),
        withdrawn=tuple(dict.fromkeys(withdrawn)),
    )
    return record, {vehicle for vehicle, delay in reported.items() if delay}


def trip_starts(plan: Plan) -> dict[int, list[int]]:
    """By vehicle, when each trip's loading begins."""
    return {route.vehicle: [trip.loading.start for trip in route.trips] for route in plan.routes}


def moment(time: int, local: LocalTime) -> str:
    """`09:15 (33300)`"""
    return f"{write_clock(local.on_clock(time) % DAY)} ({time})"


def _find(
    name: int | str, noun: str, state: str, items: Sequence[Identified], in_use: Iterable[int] = ()
) -> int:
    """An item by its id or description. Of those that share an id, it means one that is `in_use`."""
    text, by_id = fold(str(name)), {str(items[at].id): at for at in (*range(len(items)), *in_use)}
    found = [at for at, item in enumerate(items) if text and fold(item.description) == text]
    if text in by_id or len(found) == 1:
        return by_id[text] if text in by_id else found[0]
    label = text if text.isdecimal() else shown(name)
    finding = "that describes several" if found else f"there is no such {noun}"
    ids = listed(items[at].id for at in found or range(len(items)))
    known = f" Use one of the ids {ids}." if ids else ""
    raise InputError(f"{noun.capitalize()} {label} is reported {state}, but {finding}.{known}")


def _door(given: Input, closed: Closed) -> tuple[int, int]:
    dock = _find(
        closed.dock, "dock group", "with a closed door", given.spec.docks if given.problem.docks else ()
    )
    group = given.problem.docks[dock]
    if not 1 <= closed.door <= group.count:
        raise InputError(
            f"Door {closed.door} of dock group {group.id} is reported closed, but there is no such door. "
            f"The group has {counted(group.count, 'door')}, counted from 1."
        )
    return dock, closed.door


def _delay(late: Late) -> int:
    text = str(late.delay).strip()
    try:
        return whole_seconds(read_duration(f"{text}s" if text.isdecimal() else text))
    except ValueError as error:
        raise InputError(f"The delay of vehicle {late.vehicle}: {error}") from None


def _now(given: int | str, plan: Plan, local: LocalTime) -> int:
    """A time of day lies on the plan's first day, or on the next if it meets the plan only there."""
    text = str(given).strip()
    try:
        now = whole_seconds(read_duration(f"{text}s")) if text.isdecimal() else read_clock(text)
    except ValueError as error:
        raise InputError(f"The option `now`: {error}") from None
    if text.isdecimal():
        return now
    first = local.on_clock(min((route.start for route in plan.routes), default=0))
    last = local.on_clock(max((route.end for route in plan.routes), default=0))
    now += max(0, first) // DAY * DAY
    return local.elapsed(min(NEVER, now + DAY if now < first and now + DAY <= last else now))
