"""Finds what a sheet must not be planned without: a place, a window, a load, or the meaning of a column."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product
from statistics import median
from typing import NamedTuple

from . import cells as cell
from .column import Column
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
from .vocabulary import NOT_DUE, PICKUP, QUANTITY, SERIAL, has_word, is_made_of, key, words

_NEAR = 5  # degrees from a depot
_MOST_OFFERS = 6  # in one question, so that the message stays readable
_LIMITS = "after before earliest latest deadline cut_off windows? tw *fenster* *venster* ventana janela"
# A second figure for the same goods, which must not be added to the first.
_RESTATED = "net* tare gross brut* total* gesamt* volumetric cubic chargeable actual ordered planned spaces"


class Question(NamedTuple):
    """Any one of the offers settles it. The cells leave no doubt about the first offer of a `plain` one."""

    text: str
    offers: list[list[Answer]]
    plain: bool = False


def ask(
    found: list[Column], what: str, *offers: list[Answer], plain: bool = False, needed: bool = False
) -> Question:
    """A question about columns. Unless one of them is `needed`, the user may also ignore them."""
    named = " and ".join(f"{column} ({column.sample})" for column in dict.fromkeys(found))
    ignored = [] if needed else [[("ignore", column) for column in dict.fromkeys(found)]]
    return Question(f"{named} may be {what}.", [*offers[:_MOST_OFFERS], *ignored], plain and len(offers) == 1)


def nearest_field(column: Column) -> str:
    """The first field of the table that the column's header and cells suit."""
    return field.name if (field := fitting(column.header, column.cells, *Match)) else ""


def find_gaps(columns: ColumnMap) -> Iterator[Question]:
    """Each search sees the columns that the caller has taken for the questions before it."""
    for tie in columns.rivals:
        field, named = tie[0][0], " and ".join(str(column) for _, column in tie)
        several = " Or give each a capacity, like {pallets = 26, kg = 12000}." if field in AMOUNTS else ""
        yield Question(f"{named} could each be the {field}.{several}", [[rival] for rival in tie])
    if origins := [each for each in columns.open if names_origin(each) and each.cells.values[1:]]:
        yield ask(origins, "where shipments are picked up. Shipments need a JSON problem")
    for search in (_coordinates, _address, _house_number, _lines, _window, _meanings, _loads):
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
    pairs = zip(norths, easts, strict=True) if in_turn else product(norths, easts)
    offers += [[("latitude", north), ("longitude", east)] for north, east in pairs if north != east]
    if found := [column for offer in offers for _, column in offer]:
        yield ask(found, "the place", *offers, plain=True, needed=not columns.has(*ADDRESS))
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
    if free and (given := columns.parts("latitude", "coordinates")):
        unplaced = [at for at, text in enumerate(given[0].cells.texts) if not _is_set(text)]
        return [column for column in free if any(column.cells.texts[at] for at in unplaced)]
    return free


def _address(columns: ColumnMap) -> Iterator[Question]:
    """A street is plain by its header or beside the rest of an address, a town only by its header."""
    if not columns.has("address", "street"):
        beside = {part.index + side for part in columns.parts(*ADDRESS) for side in (-1, 1)}
        streets = [c for c in looked_up(columns) if c.cells.most(cell.is_street) and not _holds_times(c)]
        plain = [c for c in streets if c.index in beside or has_word(c.header, DESTINATION)]
        plain = [c for c in looked_up(columns) if c in plain or nearest_field(c) in ("address", "street")]
        placed = columns.has("latitude", "longitude", "coordinates", "postcode", "city")
        if found := plain or ([] if columns.has("latitude", "coordinates") else streets):
            offers = ([("address", column)] for column in found)
            yield ask(found, "the address", *offers, plain=bool(plain), needed=not placed)
        elif not placed:
            yield Question("No column says where the orders go. Name it as address=HEADER.", [])
    for field in (field for field in ("postcode", "city") if not columns.has(field)):
        if found := [column for column in looked_up(columns) if nearest_field(column) == field]:
            yield ask(found, f"the {field}", *([(field, column)] for column in found), plain=True)


def _house_number(columns: ColumnMap) -> Iterator[Question]:
    """A "No" after the street is one. So may be any figures beside a street that has none."""
    street = columns.fields.get("street") or columns.fields.get("address")
    if not street or columns.has("house_number"):
        return
    bare = not street.cells.most(lambda text: "," in text or cell.is_street(text))
    for column in columns.open + columns.guessed("id"):
        step = column.index - street.index
        if named := is_made_of(key(column.header), "no nr n num(?:[bm]er|ero)?"):
            beside = step in (-1, 1, 2) if bare else step == 1 and columns.has("street")
        else:
            beside = bare and step == 1 and column in looked_up(columns)
        if beside and column.cells.most(cell.is_house_number):
            yield ask([column], "the house number", [("house_number", column)], plain=named)
            return


def _lines(columns: ColumnMap) -> Iterator[Question]:
    """A row without a place may be a further line of the order above it."""
    placed = list(map(any, zip(*(column.cells.texts for column in columns.parts(*PLACE)), strict=True)))
    further = [at for at in range(1, len(placed)) if placed[at - 1] and not placed[at]]
    for column in [] if columns.by_lines else columns.parts("id", "name") + columns.open[:1]:
        if any(column.cells.texts[at] == column.cells.texts[at - 1] != "" for at in further):
            yield Question("Rows without a place seem to continue the order above.", [[("id:lines", column)]])
            return


def _holds_times(column: Column) -> bool:
    cells, header = column.cells, column.header
    limit = has_word(header, _LIMITS) and cells.most(cell.is_number)
    timed = cells.are_times or cells.are_windows or cells.every(cell.mentions_time)
    other = has_word(header, OTHER_TIME) or cells.some(cell.is_logged) or cells.every(cell.is_flag)
    return (limit or timed) and not other and nearest_field(column) not in ("service", "release_time")


def _window(columns: ColumnMap) -> Iterator[Question]:
    """A window that is missing, or that lacks an end. One column of windows is plain, and so is one pair."""
    for whole, start, end in [] if columns.rivals else WINDOWS:
        filled = [(field, column) for field, column in columns.fields.items() if any(column.cells.texts)]
        known = [(field, column) for field, column in filled if field in (whole, start, end)]
        timed = list(filter(_holds_times, columns.open))
        if not timed or known[1:] or whole in dict(known) or not (known or whole == "window"):
            continue
        offers = [[(whole, column)] for column in timed if column.cells.are_windows]
        plain = not known and timed[0].cells.most(cell.is_window)
        free = [c for c in columns.open if c.cells.may_be_times and not has_word(c.header, OTHER_TIME)]
        for left, right in pairwise(sorted(free + [column for _, column in known])):
            first, second = (left, right) if left.cells.precedes(right.cells) else (right, left)
            pair = [(start, first), (end, second)]
            if {left, right} & {*timed} and {*known} <= {*pair} and first.cells.precedes(second.cells):
                offers.append(pair)
                plain = second.index == first.index + 1 and not first.cells.every(cell.is_money)
        offered = [column for offer in offers for _, column in offer if column in columns.open]
        rest = [column for column in timed if column not in offered]
        for column in (column for column in rest if column.cells.are_times and not known):
            offers += [[("window:deadline", column)], [("window:appointment", column)]]
        yield ask(offered + rest, "the time window", *offers, plain=plain and not rest)


def _meanings(columns: ColumnMap) -> Iterator[Question]:
    """Cells that have two meanings, either of which changes the plan."""
    for column in columns.guessed("date"):
        cells, lacking = column.cells, not columns.has("window")
        if cells.some(cell.is_logged) or (lacking and cells.some(cell.is_time)):
            kinds = ["window"] if cells.some(cell.is_window) else ["window:deadline", "window:appointment"]
            offers = ([(use, column)] for use in ([*kinds, "date"] if lacking else ["date"]))
            yield ask([column], "a time window, only the day, or a time that does not matter", *offers)
    for column in columns.guessed("type"):
        if {"c"} <= {*column.cells.values} <= {"c", "d"} and len(words(column.header)) == 1:
            yield ask([column], "collections, or something else such as chilled goods", [("type", column)])
    for field, column in columns.fields.items():
        if field.startswith("pickup") and not columns.has("type") and _may_be_tick_box(column, columns):
            yield ask([column], "a mark of pickups, or the amount", [("type", column)], [(field, column)])
    for column in columns.open:
        ticked = is_made_of(key(column.header), NOT_DUE, beside="is") and column.cells.most(cell.is_flag)
        if column.cells.some(cell.YES.__contains__ if ticked else cell.is_not_due):
            yield ask([column], "a status, by which some orders do not go out", [("status", column)])


def _may_be_tick_box(column: Column, columns: ColumnMap) -> bool:
    """A "Pickup" of 0 and 1 may say that the row's own amount is collected. "Returns" seldom do."""
    if column.chosen or not is_made_of(key(column.header), PICKUP) or key(column.header).startswith("ret"):
        return False
    rows = zip(column.cells.texts, *(each.cells.texts for each in columns.parts("delivery")), strict=True)
    filled = {(cell.as_number(back), _is_set("".join(out))) for back, *out in rows if _is_set(back)}
    return filled == {(1, True)}


def _is_set(figure: str) -> bool:
    return bool(re.search("[1-9]", figure))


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
        used = columns.parts(field)
        rows = zip(*(map(cell.as_number, column.cells.texts) for column in used[:1] + unused), strict=True)
        if used and all(math.isclose(total or 0, sum(filter(None, rest))) for total, *rest in rows):
            continue
        every = used + unused
        offers = [[(field, column) for column in every]]
        if len(every) == 2 and not columns.has("pickup"):
            offers.append([(field, every[0]), (field.replace("delivery", "pickup", 1), every[1])])
        if not used:
            offers += [[(field if each == kept else "ignore", each) for each in every] for kept in every]
        yield ask(unused, "load. Several columns for one amount add up", *offers, needed=not used)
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
