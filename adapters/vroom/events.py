"""What a dispatcher reports at a replanning, added to what the plan in force already carries."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from dockvrp.errors import InputError
from dockvrp.plan import Plan, Replan
from dockvrp.wording import counted, listed

from ..local_time import LocalTime
from ..sheets.notation import DAY, NEVER, fold, read_clock, read_duration, whole_seconds, write_clock
from .reader import Input
from .solution_spec import ReplanSpec
from .spec import Identified
from .validation import shown


class Events(ReplanSpec, kw_only=True, forbid_unknown_fields=True):
    """`move_cost` is in the units of the costs."""

    move_cost: Annotated[float, Meta(ge=0, le=1e12)] | None = None


def record_of(given: Input, plan: Plan, spec: ReplanSpec) -> Replan:
    """With positions for its names, and seconds for its times."""
    fleet, in_use = given.spec.vehicles, [route.vehicle for route in plan.routes]
    docks = given.spec.docks if given.problem.docks else ()
    late = {}
    for each in spec.late:
        vehicle = _find(each.vehicle, "vehicle", "late", fleet, in_use)
        late[vehicle] = _seconds(each.delay, read_duration, f"The delay of vehicle {each.vehicle}")
    return Replan(
        now=_now(spec.now, plan, given.spec.units.local),
        late=tuple(late.items()),
        closed=tuple(
            (_find(at.dock, "dock group", "with a closed door", docks), at.door) for at in spec.closed
        ),
        withdrawn=tuple(_find(each, "vehicle", "withdrawn", fleet, in_use) for each in spec.withdrawn),
        broken_down=tuple(_find(each, "vehicle", "broken down", fleet, in_use) for each in spec.broken_down),
    )


def read_record(given: Input, plan: Plan, events: Events) -> tuple[Replan, dict[int, int]]:
    """The record that now applies, with only the earlier delays. Then the new ones, by vehicle."""
    news, before = record_of(given, plan, events), plan.replan or Replan(now=0)
    _require_possible(given, news, before, {route.vehicle: route.start for route in plan.routes})
    closed = [(dock, door) for dock, door in before.closed if 1 <= door <= given.problem.docks[dock].count]
    record = Replan(
        now=news.now,
        late=before.late,
        closed=tuple(dict.fromkeys([*closed, *news.closed])),
        withdrawn=tuple(dict.fromkeys([*before.withdrawn, *news.withdrawn])),
        broken_down=tuple(dict.fromkeys([*before.broken_down, *news.broken_down])),
    )
    return record, dict(news.late)


def _require_possible(given: Input, news: Replan, before: Replan, starts: dict[int, int]) -> None:
    now, local = news.now, given.spec.units.local
    if now < before.now:
        raise InputError(
            f"The option `now` is {moment(now, local)}, but the plan in force was made at "
            f"{moment(before.now, local)}. A day can only be replanned forwards."
        )
    for vehicle, delay in news.late:
        if delay > DAY:
            raise InputError(
                f"{given.problem.vehicles[vehicle].name} is over a day late. Report a breakdown."
            )
        if starts.get(vehicle, now) >= now:
            raise InputError(
                f"{given.problem.vehicles[vehicle].name} is reported late, but has begun no trip by "
                f"{moment(now, local)}. If it can only start later, change its hours in the problem."
            )
    for dock, door in news.closed:
        if not 1 <= door <= (group := given.problem.docks[dock]).count:
            raise InputError(
                f"Door {door} of dock group {group.id} is reported closed, but there is no such door. "
                f"The group has {counted(group.count, 'door')}, counted from 1."
            )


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


def _seconds(given: int | str, read: Callable[[str], Decimal | int], subject: str) -> int:
    """A bare number is in seconds, and `read` reads any other text."""
    text = str(given).strip()
    try:
        return whole_seconds(read_duration(f"{text}s") if text.isdecimal() else Decimal(read(text)))
    except ValueError as error:
        raise InputError(f"{subject}: {error}") from None


def _now(given: int | str, plan: Plan, local: LocalTime) -> int:
    """A time of day lies on the plan's first day, or on the next if it meets the plan only there."""
    now = _seconds(given, read_clock, "The option `now`")
    if str(given).strip().isdecimal():
        return now
    first = local.on_clock(min((route.start for route in plan.routes), default=0))
    last = local.on_clock(max((route.end for route in plan.routes), default=0))
    now += max(0, first) // DAY * DAY
    return local.elapsed(min(NEVER, now + DAY if now < first and now + DAY <= last else now))
