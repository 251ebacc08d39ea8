"""Guesses what one column holds, from its header and its cells together."""

import re
from statistics import median
from typing import NamedTuple

from ..depot.schema import DepotFile
from .cell_words import ANY_TIME, CANCELLED, DELIVERY_TYPE, PART_OF_DAY, PRIORITIES, order_type, skill_names
from .cells import (
    Cells,
    Test,
    is_address,
    is_date,
    is_day,
    is_degrees,
    is_duration,
    is_figure,
    is_flag,
    is_money,
    is_number,
    is_pair,
    is_precise,
    is_range,
    is_time,
    is_window,
    is_words,
)
from .keywords import COLLECTED, GOES_TO, NEGATION, ORIGIN, OTHER_TIME, TIMED, hinted_fields
from .sheet import Column
from .vocabulary import DELIVERY, PICKUP, TWO_MEANINGS, field_of, heading, key

# Ranks of a guess: the lower, the surer. The vocabulary's usual names have 0 to 2.
CHOSEN = -1
HINTED = 3  # by some words of the header
UNNAMED = 4  # by the cells alone
_NEAR = 5  # degrees from a depot


class Guess(NamedTuple):
    """A field that a column may hold."""

    field: str
    rank: int
    column: Column


def by_name(column: Column) -> Guess | None:
    """The field whose usual name the header is, unless the cells speak against it."""
    known = field_of(column.header)
    uncomputed = column.cells.some(lambda cell: cell[0] in "=#") if known else False  # reported row by row
    if known and (not column.cells.values or uncomputed or _bears_out_name(*known, column)):
        return Guess(*known, column)
    return None


def by_hint(column: Column, depot: DepotFile) -> Guess | None:
    """The field that the header's words and the cells both point to."""
    if column.cells.every(is_flag) and (skill := named_skill(column, depot)):
        return Guess(f"skill:{skill}", HINTED, column)
    for field in hinted_fields(column.header):
        if _bears_out_hint(field, column, depot):
            return Guess(field, HINTED, column)
    if GOES_TO(column.header) and not ORIGIN(column.header) and column.cells.most(is_address):
        return Guess("address", UNNAMED, column)
    if column.cells.most(is_window) and not OTHER_TIME(column.header):
        return Guess("window", UNNAMED, column)
    return None


def named_skill(column: Column, depot: DepotFile) -> str | None:
    """The vehicles' skill that a header such as "Tail lift required" names."""
    named = [name for name in depot.skills if len(key(name)) > 2 and key(name) in key(column.header)]
    return None if NEGATION(column.header) else max(named, key=len, default=None)


def _bears_out_name(field: str, rank: int, column: Column) -> bool:
    """One cell of the right kind is enough, so that the other cells are reported as bad rows."""
    cells, has_digit = column.cells, re.compile(r"\d").search
    match field.replace("window2", "window"):
        case "coordinates":
            return rank == 0 or cells.some(is_pair)
        case "window" if rank:
            return cells.some(lambda cell: is_range(cell) or is_time(cell) or cell in PART_OF_DAY)
        case "window" | "window_start" | "window_end" | "release_time":
            timed = cells.some(lambda cell: has_digit(cell) and not re.search(r"[a-z]{4} [a-z]{4}", cell))
            return timed or cells.some(is_window) or cells.some(_is_time_word)
        case "service" | "setup":
            return cells.some(lambda cell: is_number(cell) or is_duration(cell) or ":" in cell)
        case "date":
            return cells.some(has_digit if rank == 0 else _may_be_date)
        case "priority":
            return cells.some(lambda cell: is_number(cell) or cell in PRIORITIES)
        case "type":
            return holds_order_types(cells)
        case "name":
            return key(column.header) != "nombre" or not cells.every(is_number)  # French for "number"
    return True


def _bears_out_hint(field: str, column: Column, depot: DepotFile) -> bool:
    cells, field = column.cells, field.replace("window2", "window")
    match field:
        case "status":
            return cells.some(CANCELLED.fullmatch) or (says_cancelled(column) and cells.every(is_flag))
        case "type" if cells.every(is_flag):
            return COLLECTED(column.header) and not re.search("ret[ou]", key(column.header))
        case "type":
            return holds_order_types(cells) and cells.most(order_type)
        case "window_start" | "window_end" | "release_time":
            counted = TIMED(column.header) and cells.most(is_number) and max(cells.numbers, default=0) > 4
            return cells.most(is_time) or (cells.are_times and not cells.some(is_money)) or counted
        case "skills":
            listed = "skill" in key(column.header) and cells.most(is_words)
            return listed or cells.every(lambda cell: skill_names(cell, depot.skills) <= {*depot.skills})
        case "priority":
            return cells.every(PRIORITIES.__contains__)
    return cells.most(_TYPICAL_CELLS.get(field, _is_text))


def _is_text(cell: str) -> bool:
    return is_words(cell) and "@" not in cell and not CANCELLED.fullmatch(cell)


_TYPICAL_CELLS: dict[str, Test] = {
    "latitude": is_degrees,
    "longitude": is_degrees,
    "coordinates": is_pair,
    "phone": re.compile(r"(?:\d\D*){4}").search,
    "postcode": re.compile(r"(?=.*\d).{4,10}").fullmatch,
    "service": lambda cell: is_number(cell) or (is_duration(cell) and not re.match(r"0?[3-9]:", cell)),
    "window": is_range,
    "date": is_day,
    "notes": bool,
    "id": bool,
}


def _is_time_word(cell: str) -> bool:
    return cell in ANY_TIME or cell in PART_OF_DAY or is_time(cell) or is_date(cell)


def _may_be_date(cell: str) -> bool:
    return is_date(cell) or bool(re.search(r"^\d{5,8}$|\d[-/.]\d|\d[- ][a-z]{3}|[a-z]{3} \d", cell))


def says_cancelled(column: Column) -> bool:
    """Whether the header is that of a tick box for cancelled orders."""
    return bool(CANCELLED.fullmatch(key(column.header).removeprefix("is")))


def holds_order_types(cells: Cells) -> bool:
    """Whether the cells say pickup or delivery. Single letters count only if all are such letters."""
    spelt_out = cells.some(
        lambda cell: len(cell) > 1 and re.fullmatch(f"{PICKUP}|{DELIVERY_TYPE}", key(cell))
    )
    lettered = cells.every(order_type) and cells.some(lambda cell: key(cell) in ("p", "d", "pu", "col"))
    return spelt_out or lettered


def is_vague_time(column: Column) -> bool:
    """Whether a header such as "Van" or "Due" stands over mere numbers, which may be anything."""
    numeric = not column.cells.some(
        lambda cell: is_time(cell) or is_date(cell) or re.fullmatch(r"0\d{3}", cell)
    )
    return numeric and bool(column.cells.values and TWO_MEANINGS.fullmatch(key(column.header)))


def is_no_load(column: Column, depot: DepotFile) -> bool:
    """Whether a vague header, such as "Amount" or "Drop", stands over money or serial numbers."""
    cells, stem = column.cells, heading(column.header).stem
    if not cells.values:
        return False
    priced = cells.some(is_money) or not all((2 * number).is_integer() for number in cells.numbers)
    if not cells.some(is_figure) or (stem == "amount" and priced):
        return True
    if not re.fullmatch(f"{PICKUP}|{DELIVERY}|load|amount", stem) or not cells.numbers:
        return False
    largest = max(
        (max(kind.capacity.figures.values()) for kind in depot.vehicles if kind.capacity), default=0
    )
    return (cells.count_up and stem == "drop") or min(cells.numbers) > 10 * largest > 0


def are_coordinates(latitudes: Cells, longitudes: Cells, depot: DepotFile) -> bool:
    """Whether two columns give places near a depot, or are too precise to be anything else."""
    if not (latitudes.most(is_degrees) and longitudes.most(is_degrees)):
        return False
    sites = [
        (s.latitude, s.longitude) for s in depot.depot if s.latitude is not None and s.longitude is not None
    ]
    if not (sites and latitudes.numbers and longitudes.numbers):
        return latitudes.most(is_precise) and longitudes.most(is_precise)
    lat, lon = median(latitudes.numbers), median(longitudes.numbers)
    return any(abs(lat - north) < _NEAR and abs(lon - east) < _NEAR for north, east in sites)
