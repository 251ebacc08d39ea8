"""Looks among the open columns for a place, a window or a load that the sheet would be planned without."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from statistics import median
from typing import NamedTuple

from . import cells as cell
from .fields import (
    ADDRESS,
    AMOUNTS,
    DESTINATION,
    ELSEWHERE,
    ORIGIN,
    OTHER_TIME,
    PLACE,
    WINDOWS,
    Match,
    fitting,
)
from .mapping import Answer, ColumnMap
from .sheet import Column
from .vocabulary import QUANTITY, SERIAL, has_word, is_made_of, key, words

_NEAR = 5  # degrees from a depot
_MOST_OFFERS = 6  # for a lacking load, so that the message stays readable
_LIMITS = "after before earliest latest deadline cut_off windows? tw *fenster* *venster* ventana janela"
# A second figure for the same goods, which must not be added to the first.
_RESTATED = "net* tare gross brut* total* gesamt* volumetric cubic chargeable actual ordered planned spaces"


class Question(NamedTuple):
    """Any one of the offers settles it. The cells leave no doubt about the first offer of a `plain` one."""

    text: str
    offers: list[list[Answer]]
    plain: bool = False


def ask(found: list[Column], what: str, offers: list[list[Answer]], *, plain: bool = False) -> Question:
    """A question about columns that the user may also ignore."""
    named = " and ".join(f"{column} ({column.sample})" for column in dict.fromkeys(found))
    ignored = [("ignore", column) for column in dict.fromkeys(found)]
    return Question(f"{named} may be {what}.", [*offers, ignored], plain and len(offers) == 1)


def nearest_field(column: Column, *matches: Match) -> str:
    """The first field of the table that the column's header and cells suit."""
    return field.name if (field := fitting(column.header, column.cells, *matches or Match)) else ""


def find_gaps(columns: ColumnMap) -> Iterator[Question]:
    """Each search sees the columns that the caller has taken for the questions before it."""
    for tie in columns.rivals:
        several = " Or give each a capacity, like {pallets = 26, kg = 12000}." * (tie[0][0] in AMOUNTS)
        named = " and ".join(str(column) for _, column in tie)
        yield Question(f"{named} could each be the {tie[0][0]}.{several}", [[rival] for rival in tie])
    if origins := [each for each in columns.open if names_origin(each) and each.cells.values[1:]]:
        yield ask(origins, "where shipments are picked up. Shipments need a JSON problem", [])
    for search in (_coordinates, _street, _town, _house_number, _lines, _window, _day, _loads):
        yield from search(columns)


def names_origin(column: Column) -> bool:
    """Whether the column says where goods come from. One origin for all orders is the depot."""
    rest = " ".join(word for word in words(column.header) if not has_word(word, f"{ORIGIN} pick up"))
    field = has_word(column.header, ORIGIN) and fitting(rest, column.cells, Match.HOLDS, Match.MAYBE)
    return bool(field and field.name in PLACE)


def _coordinates(columns: ColumnMap) -> Iterator[Question]:
    if columns.has("coordinates") or (columns.has("latitude") and columns.has("longitude")):
        return
    free = [column for column in columns.open if not has_word(column.header, ELSEWHERE)]
    offers = [[("coordinates", c)] for c in free if nearest_field(c) == "coordinates"]
    norths, easts = (_axis(columns, free, axis) for axis in ("latitude", "longitude"))
    in_turn = len(norths) == len(easts) and not {*norths} & {*easts}
    pairs = zip(norths, easts, strict=True) if in_turn else product(norths[:3], easts[:3])
    offers += [[("latitude", north), ("longitude", east)] for north, east in pairs if north != east]
    if offers:
        question = ask([column for offer in offers for _, column in offer], "the place", offers, plain=True)
        yield question if columns.has(*ADDRESS) else question._replace(offers=offers)
    elif columns.has("latitude", "longitude"):
        axis = "longitude" if columns.has("latitude") else "latitude"
        degrees = [[(axis, column)] for column in free if column.cells.most(cell.is_degrees)]
        yield Question(f"No column holds the {axis}. Name it as {axis}=HEADER.", degrees)


def _axis(columns: ColumnMap, free: list[Column], axis: str) -> list[Column]:
    """The columns of degrees near a depot. Prices have two decimals, so only finer ones oust an address."""
    sites = [degrees for site in columns.mapper.depot.depot if (degrees := getattr(site, axis)) is not None]
    near = [column for column in free if column.cells.numbers and column.cells.most(cell.is_degrees)]
    near = [c for c in near if not sites or min(abs(median(c.cells.numbers) - at) for at in sites) < _NEAR]
    sure = [each for each in near if nearest_field(each) == axis or each.cells.most(cell.is_precise)]
    return columns.parts(axis) or (sure if sure or not sites or columns.has(*ADDRESS) else near)


def looked_up(columns: ColumnMap) -> list[Column]:
    """The open columns that may belong to the address of a row without coordinates."""
    free = [column for column in columns.open if not has_word(column.header, ELSEWHERE)]
    for given in columns.parts("latitude", "coordinates") if free else ():
        unplaced = [at for at, text in enumerate(given.cells.texts) if not re.search("[1-9]", text)]
        return [column for column in free if any(column.cells.texts[at] for at in unplaced)]
    return free


def _street(columns: ColumnMap) -> Iterator[Question]:
    if columns.has("address", "street"):
        return
    beside = {part.index + side for part in columns.parts(*ADDRESS) for side in (-1, 1)}
    streets = [c for c in looked_up(columns) if c.cells.most(cell.is_street) and not _holds_times(c)]
    plain = [c for c in streets if c.index in beside or has_word(c.header, DESTINATION)]
    plain = [c for c in looked_up(columns) if c in plain or nearest_field(c) in ("address", "street")]
    placed = columns.has("latitude", "longitude", "coordinates", "postcode", "city")
    if found := plain or streets * (not columns.has("latitude", "coordinates")):
        question = ask(found, "the address", [[("address", column)] for column in found], plain=bool(plain))
        yield question if placed else question._replace(offers=question.offers[:-1])
    elif not placed:
        yield Question("No column says where the orders go. Name it as address=HEADER.", [])


def _town(columns: ColumnMap) -> Iterator[Question]:
    for field in (field for field in ("postcode", "city") if not columns.has(field)):
        if found := [column for column in looked_up(columns) if nearest_field(column) == field]:
            yield ask(found, f"the {field}", [[(field, column)] for column in found], plain=True)


def _house_number(columns: ColumnMap) -> Iterator[Question]:
    """A "No" after the street is one. So may be any figures beside a street that has none."""
    street = columns.fields.get("street") or columns.fields.get("address")
    if not street or columns.has("house_number"):
        return
    bare = not street.cells.most(lambda text: "," in text or cell.is_street(text))
    steps = (-1, 1, 2) if bare else (1,) * columns.has("street")
    for column in columns.open + columns.parts("id"):
        step = column.index - street.index
        named = is_made_of(key(column.header), "no nr n num(?:[bm]er|ero)?")
        beside = step in steps if named else bare and step == 1 and column in looked_up(columns)
        if beside and not column.chosen and column.cells.most(cell.is_house_number):
            yield ask([column], "the house number", [[("house_number", column)]], plain=named)
            return


def _lines(columns: ColumnMap) -> Iterator[Question]:
    """A row without a place may be a further line of the order above it."""
    if any(column.unit == "lines" for column in columns.parts("id")):
        return
    placed = list(map(any, zip(*(column.cells.texts for column in columns.parts(*PLACE)), strict=True)))
    further = [at for at in range(1, len(placed)) if placed[at - 1] and not placed[at]]
    for column in columns.parts("id", "name") + columns.open[:1]:
        texts = column.cells.texts
        if any(texts[at] == texts[at - 1] != "" for at in further):
            yield Question("Rows without a place seem to continue the order above.", [[("id:lines", column)]])
            return


def _holds_times(column: Column) -> bool:
    cells, header = column.cells, column.header
    limit = has_word(header, _LIMITS) and cells.most(cell.is_number)
    timed = cells.are_times or cells.most(cell.is_window) or cells.every(cell.range_ends)
    other = has_word(header, OTHER_TIME) or cells.some(cell.is_logged) or cells.every(cell.is_flag)
    found = (limit or timed or cells.every(cell.mentions_time)) and not other
    return found and nearest_field(column) not in ("service", "release_time")


def _window(columns: ColumnMap) -> Iterator[Question]:
    """A window that is missing, or that lacks an end."""
    for whole, *ends in WINDOWS if not columns.rivals else ():
        filled = {field: column for field, column in columns.fields.items() if any(column.cells.texts)}
        known = [(end, filled[end]) for end in ends if end in filled]
        timed = list(filter(_holds_times, columns.open))
        if whole in filled or known[1:] or not timed or not (known or whole == "window"):
            continue
        ranges = [c for c in timed if c.cells.most(cell.is_window) or c.cells.every(cell.range_ends)]
        offers, plain = [[(whole, c)] for c in ranges], not known and timed[0].cells.most(cell.is_window)
        free = [c for c in columns.open if c.cells.may_be_times and not has_word(c.header, OTHER_TIME)]
        for left, right in pairwise(sorted(free + [c for _, c in known], key=lambda column: column.index)):
            first, second = (left, right) if left.cells.precedes(right.cells) else (right, left)
            pair = [(ends[0], first), (ends[1], second)]
            new = {left, right} & {*timed} and not (offers and left in dict(offers[-1]).values())
            if new and {*known} <= {*pair} and first.cells.precedes(second.cells):
                offers.append(pair)
                plain = second.index == first.index + 1 and not first.cells.every(cell.is_money)
        rest = [c for c in timed if not any(c == column for offer in offers for _, column in offer)]
        for column in (column for column in rest if column.cells.are_times and not known):
            offers += [[("window:deadline", column)], [("window:appointment", column)]]
        found = [column for offer in offers for _, column in offer if column in columns.open] + rest
        yield ask(found, "the time window", offers, plain=plain and not rest)


def _day(columns: ColumnMap) -> Iterator[Question]:
    """A time beside the date is the window, or shows that the date is that of the purchase."""
    for column in (each for each in columns.parts("date") if not each.chosen):
        cells = column.cells
        if cells.some(cell.is_logged) or (cells.some(cell.is_time) and not columns.has("window")):
            kinds = ["window"] if cells.some(cell.is_window) else ["window:deadline", "window:appointment"]
            offers = [[(use, column)] for use in (*kinds * (not columns.has("window")), "date")]
            yield ask([column], "a time window, only the day, or a time that does not matter", offers)


def _loads(columns: ColumnMap) -> Iterator[Question]:
    """Columns that count the same thing may add up, unless they restate or divide the one in use."""
    mapper, alike = columns.mapper, defaultdict(list)
    for column in columns.open:
        if (field := mapper.field_for(column)) and (found := mapper.measured(column)) and found.kind:
            first = columns.fields.get(field)
            same = first and (counted := mapper.measured(first)) and counted.kind == found.kind
            if not columns.has(field) or (same and not has_word(f"{column} {first}", _RESTATED)):
                alike[field].append(column)
    for field, unused in alike.items():
        used, pickup = columns.parts(field), field.replace("delivery", "pickup", 1)
        rows = zip(*(map(cell.as_number, column.cells.texts) for column in used[:1] + unused), strict=True)
        if used and all(math.isclose(total or 0, sum(filter(None, rest))) for total, *rest in rows):
            continue
        every = used + unused
        offers = [[(field, column) for column in every]]
        offers += [[(field, every[0]), (pickup, every[-1])]] * (len(every) == 2 and not columns.has("pickup"))
        question = ask(unused, "load. Several columns for one amount add up", offers)
        alone = [[(field if c == kept else "ignore", c) for c in every] for kept in every]
        yield question if used else question._replace(offers=offers + alone)
    if mapper.depot.amounts and not alike and not columns.has(*AMOUNTS):
        yield lacking_load(columns, 0, "Or name the capacity after it, like {pallets = 26, kg = 12000}.")


def lacking_load(columns: ColumnMap, dimension: int, remark: str) -> Question:
    """Offers the columns of figures that are no prices, degrees, serial numbers or minutes."""
    field = columns.mapper.amount_field("delivery", dimension)
    figures = [c for c in columns.open if c.cells.most(cell.is_figure) and not c.cells.most(cell.is_precise)]
    figures = [c for c in figures if not has_word(c.header, SERIAL) and nearest_field(c) != "service"]
    figures = [c for c in figures if has_word(c.header, QUANTITY) or not c.cells.every(cell.is_money)]
    figures.sort(key=lambda column: not has_word(column.header, f"{QUANTITY} count"))
    text = f"No column matches an amount of the capacity. Name it as {field}=HEADER. {remark}"
    return Question(text, [[(field, column)] for column in figures[:_MOST_OFFERS]])
