"""What each order brings or takes away, as whole numbers on a scale that the vehicles share."""

import logging
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from ..depot.document import in_order, scale_for
from ..depot.schema import DepotFile
from ..notation import NEVER, fold, is_whole
from .cell_words import NO, YES, order_type
from .mapping import Mapper
from .numbers import Numbers
from .sheet import Column, Sheet
from .vocabulary import AMOUNTS, PICKUP, amount_of, heading, key, measure, words

log = logging.getLogger("dockvrp")

_SCALES = (1, 10, 100, 1000, 10_000)


@dataclass(frozen=True, slots=True)
class Load:
    """One amount, such as pallets, for every row. A stored figure is the planner's times `scale`."""

    name: str
    scale: int
    deliveries: list[int]
    pickups: list[int]


def read_loads(sheet: Sheet, fields: Mapping[str, Column], mapper: Mapper, decimal: str | None) -> list[Load]:
    """A load for each amount of the vehicles' capacity."""
    depot, types = mapper.depot, _order_types(sheet, fields.get("type"))
    loads = []
    for dimension, name in enumerate(depot.amounts):
        columns = [fields.get(mapper.amount_field(way, dimension)) for way in AMOUNTS]
        named = next(filter(None, columns), None)
        label = name if isinstance(name, str) else _label(named)
        if named:
            cells = zip(types, *(sheet.cells(part) for c in columns if c for part in c.parts), strict=True)
            empty = [place for place, (kind, *row) in enumerate(cells) if not any(row) and kind != "visit"]
            sheet.warn(empty, f"{named} is empty and counts as 0.")
        out, back = (_sums(sheet, column, label, decimal) for column in columns)
        if columns[1] and "type" not in fields:
            _doubt_tick_box(sheet, columns[1], mapper.amount_field("pickup", dimension), out, back)
        _apply_types(sheet, types, out, back)
        loads.append(_scaled(sheet, label, out, back, _capacities(depot, dimension)))
    return loads


def _order_types(sheet: Sheet, column: Column | None) -> list[str | None]:
    def read(cell: str) -> str:
        kind = order_type(cell) or ("pickup" if fold(cell) in YES else "delivery" * (fold(cell) in NO))
        if kind in ("", "depot"):
            raise ValueError(f'"{cell}" is neither "delivery" nor "pickup".')
        return kind

    types = sheet.read(column, read)
    if column is None:
        return types
    sheet.readings[column] = f"pickups: {types.count('pickup')}"
    letters, vague = set(column.cells.values), not column.chosen and len(words(column.header)) == 1
    if vague and "c" in letters and letters <= {"c", "d"}:
        message = (
            f'"C" may be a collection, or something else such as chilled. For a collection, add '
            f"{column.option('type')}. Otherwise add {column.option('ignore')}."
        )
        sheet.fault(None, column, message)
    elif vague and letters == {"p"}:
        log.warning(
            f'{sheet.name}: "P" in {column} is read as a pickup. If it is not, add {column.option("ignore")}.'
        )
    return types


def _apply_types(sheet: Sheet, types: list[str | None], out: list[Decimal], back: list[Decimal]) -> None:
    loaded = [place for place, kind in enumerate(types) if kind == "visit" and (out[place] or back[place])]
    sheet.warn(loaded, "A task is a visit without a load, so its amount is not counted.")
    for place, kind in enumerate(types):
        if kind in ("pickup", "visit"):
            out[place], back[place] = Decimal(), (back[place] or out[place]) * (kind == "pickup")


def _doubt_tick_box(
    sheet: Sheet, column: Column, field: str, out: list[Decimal], back: list[Decimal]
) -> None:
    """A column "Pickup" of 0 and 1 may say that the row's own amount is collected."""
    ticked = [place for place, figure in enumerate(back) if figure]
    bare = re.fullmatch(PICKUP, key(column.header)) and not column.chosen
    if bare and ticked and all(back[place] == 1 and out[place] for place in ticked):
        message = (
            f"If 1 means that the order is a pickup, add {column.option('type')}. "
            f"If it is the amount to collect, add {column.option(field)}."
        )
        if key(column.header).startswith("ret"):  # returns are seldom a whole order
            sheet.warn(ticked, f"{column} is read as an amount. {message}")
        else:
            sheet.fault(None, column, message)


def _label(column: Column | None) -> str:
    """What the header calls an amount that the depot file does not name."""
    found = column and amount_of(column.header, frozenset())
    if column and found and found.kind:
        return column.unit if measure(column.unit).size else found.kind
    return "units"


def _sums(sheet: Sheet, column: Column | None, label: str, decimal: str | None) -> list[Decimal]:
    if column is None:
        return [Decimal()] * len(sheet.rows)
    parts = [_figures(sheet, part, label, decimal) for part in column.parts]
    return [sum(row, Decimal()) for row in zip(*parts, strict=True)]


def _figures(sheet: Sheet, column: Column, label: str, decimal: str | None) -> list[Decimal]:
    numbers = Numbers(sheet.cells(column), decimal)
    stem = heading(column.header).stem
    units = {column.unit or key(label), stem, stem.removesuffix("s"), *words(column.header)}

    def read(cell: str) -> Decimal:
        figure = numbers.read(cell, units) * column.factor
        if figure < 0:
            raise ValueError(f"{cell} is negative. Put goods to collect in a Pickup column.")
        if figure > NEVER:
            raise ValueError(f"{cell} is too large. An amount is at most {NEVER:,}.")
        return figure

    times = (
        f"times {column.factor.normalize():.9f}".rstrip("0").rstrip(".") + " " if column.factor != 1 else ""
    )
    unit = f"{times}as {label}" if key(label) != heading(column.header).key else ""
    sheet.readings[column] = ", ".join(filter(None, [unit, numbers.reading]))
    return [figure or Decimal() for figure in sheet.read(column, read)]


def _capacities(depot: DepotFile, dimension: int) -> list[Decimal]:
    return [
        in_order(depot, kind.capacity)[dimension] for kind in depot.vehicles if kind.capacity and kind.count
    ]


def _scaled(
    sheet: Sheet, label: str, out: list[Decimal], back: list[Decimal], capacities: list[Decimal]
) -> Load:
    """Loads round up, while capacities round down, so that no rounding overloads a vehicle."""
    scale = scale_for([*out, *back, *capacities], _SCALES)
    rows = list(enumerate(zip(out, back, strict=True)))
    rounded = [place for place, figures in rows if not all(is_whole(figure * scale) for figure in figures)]
    sheet.warn(rounded, f"Rounded up to the next {1 / scale:g} {label}.")
    largest = max(capacities)
    too_large = [place for place, figures in rows if max(figures) > largest]
    sheet.warn(too_large, f"More than the largest vehicle holds, {largest} {label}. Split the order.")
    return Load(label, scale, *([math.ceil(figure * scale) for figure in figures] for figures in (out, back)))
