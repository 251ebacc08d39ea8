"""What each order brings or takes away, as whole numbers on a scale that the vehicles share."""

import math
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from dockvrp.errors import InputError

from ..depot.document import in_order, scale_for
from ..notation import NEVER, fold, is_whole
from .cells import NO, YES, order_type
from .fields import AMOUNTS
from .mapping import ColumnMap
from .numbers import Numbers
from .sheet import Column, Sheet
from .vocabulary import (
    COLLECTED,
    DELIVERY,
    PICKUP,
    Measure,
    amount_of,
    has_word,
    heading,
    is_made_of,
    key,
    measure,
    words,
)

_SCALES = (1, 10, 100, 1000, 10_000)
_Figures = list[Decimal]


class Load(NamedTuple):
    """One amount, such as pallets, for every row. A stored figure is the planner's times `scale`."""

    name: str
    scale: int
    deliveries: list[int]
    pickups: list[int]
    read: Decimal  # in all rows of the sheet, also those left out


def read_loads(sheet: Sheet, columns: ColumnMap, decimal: str | None) -> list[Load]:
    """A load for each amount of the vehicles' capacity."""
    types = _order_types(sheet, columns.fields.get("type"))
    return [_load(sheet, columns, at, types, decimal) for at in range(len(columns.mapper.depot.amounts))]


def _load(
    sheet: Sheet, columns: ColumnMap, dimension: int, types: list[str | None], decimal: str | None
) -> Load:
    depot, fields = columns.mapper.depot, [columns.mapper.amount_field(way, dimension) for way in AMOUNTS]
    parts = [columns.fields[field].parts if field in columns.fields else () for field in fields]
    every, name = [*parts[0], *parts[1]], depot.amounts[dimension]
    label = name if isinstance(name, str) else _label(every)
    out, back, read = [Decimal()] * len(types), [Decimal()] * len(types), Decimal()
    for sums, field, found in zip((out, back), fields, parts, strict=True):
        for column in found:
            figures, left_out = _figures(sheet, columns, column, field, label, decimal)
            sums[:] = map(Decimal.__add__, sums, figures)
            read += sum(figures) + left_out
    if every:
        rows = enumerate(zip(types, *map(sheet.cells, every), strict=True))
        empty = [place for place, (kind, *cells) in rows if not any(cells) and kind != "visit"]
        sheet.warn(empty, f"{every[0]} is empty and counts as 0.")
    if parts[1] and "type" not in columns.fields:
        _doubt_tick_box(sheet, parts[1][0], fields[1], out, back)
    _apply_types(sheet, types, out, back)
    rooms = [in_order(depot, v.capacity)[dimension] for v in depot.vehicles if v.capacity and v.count]
    return _scaled(sheet, label, (out, back), rooms, read)


def _scaled(
    sheet: Sheet, label: str, ways: tuple[_Figures, _Figures], rooms: _Figures, read: Decimal
) -> Load:
    """Loads round up, while capacities round down, so that no rounding overloads a vehicle."""
    scale, largest = scale_for([*ways[0], *ways[1], *rooms], _SCALES), max(rooms)
    rows = list(enumerate(zip(*ways, strict=True)))
    rounded = [place for place, pair in rows if not all(is_whole(figure * scale) for figure in pair)]
    sheet.warn(rounded, f"Rounded up to the next {1 / scale:g} {label}.")
    too_large = [place for place, pair in rows if max(pair) > largest]
    sheet.warn(too_large, f"More than the largest vehicle holds, {largest} {label}. Split the order.")
    deliveries, pickups = ([math.ceil(figure * scale) for figure in sums] for sums in ways)
    return Load(label, scale, deliveries, pickups, read)


def _order_types(sheet: Sheet, column: Column | None) -> list[str | None]:
    def read(cell: str) -> str:
        kind = order_type(cell) if fold(cell) != "t" or not is_tick_box else None
        kind = kind or ("pickup" if fold(cell) in YES else "delivery" * (fold(cell) in NO))
        if kind in ("", "depot"):
            raise ValueError(f'"{cell}" is neither "delivery" nor "pickup".')
        return kind

    is_tick_box = column and has_word(column.header, COLLECTED)  # there, "t" is true and no task
    types = sheet.read(column, read)
    if column:
        sheet.readings[column] = f"pickups: {types.count('pickup')}"
        if (
            {"c"} <= {*column.cells.values} <= {"c", "d"}
            and not column.chosen
            and len(words(column.header)) == 1
        ):
            message = '"C" may be a collection, or something else such as chilled.'
            sheet.fault(None, column, f"{message} Answer with {column.options('type', 'ignore')}.")
    return types


def _apply_types(sheet: Sheet, types: list[str | None], out: _Figures, back: _Figures) -> None:
    loaded = [place for place, kind in enumerate(types) if kind == "visit" and (out[place] or back[place])]
    sheet.warn(loaded, "A task is a visit without a load, so its amount is not counted.")
    for place, kind in enumerate(types):
        if kind in ("pickup", "visit"):
            out[place], back[place] = Decimal(), (back[place] or out[place]) * (kind == "pickup")


def _doubt_tick_box(sheet: Sheet, column: Column, field: str, out: _Figures, back: _Figures) -> None:
    """A column "Pickup" of 0 and 1 may say that the row's own amount is collected. Returns seldom do."""
    ticked = [place for place, figure in enumerate(back) if figure]
    bare = is_made_of(key(column.header), PICKUP) and not key(column.header).startswith("ret")
    if bare and not column.chosen and ticked and all(back[place] == 1 and out[place] for place in ticked):
        message = "1 may mean that the order is a pickup, or be the amount to collect."
        sheet.fault(None, column, f"{message} Answer with {column.options('type', field)}.")


def _label(columns: list[Column]) -> str:
    """What the header calls an amount that the depot file does not name."""
    if columns and (unit := measure(columns[0].unit)) and (unit.size or columns[0].unit_chosen):
        return columns[0].unit
    return (columns and (found := amount_of(columns[0].header)[0]) and found.kind) or "units"


def _figures(
    sheet: Sheet, columns: ColumnMap, column: Column, field: str, label: str, decimal: str | None
) -> tuple[_Figures, Decimal]:
    """The figure of each row in the capacity's unit, and the sum of the rows that were left out."""
    numbers, stem = Numbers(sheet.cells(column), decimal), heading(column.header).stem
    units = {column.unit or key(label), stem, stem.removesuffix("s"), *words(column.header)}
    carried, found = measure(key(label)), columns.mapper.measured(column)
    found = found if found and found.size and not column.unit_chosen else measure(column.unit) or found
    factor = _factor(found, carried) or Decimal(1)
    unknown = column.unit and not (measure(column.unit) or is_made_of(column.unit, f"{PICKUP} {DELIVERY}"))
    if unknown and carried and carried.size and not (column.chosen or (found and found.size)):
        raise InputError(
            f'Column {column} is in "{column.unit}", but the capacity is in {label}. '
            f"Name its unit with --column {field.partition(':')[0]}:UNIT=HEADER, such as {label}."
        )

    def read(cell: str) -> Decimal:
        figure = numbers.read(cell, units) * factor
        if figure < 0:
            raise ValueError(f"{cell} is negative. Put goods to collect in a Pickup column.")
        if figure > NEVER:
            raise ValueError(f"{cell} is too large. An amount is at most {NEVER:,}.")
        return figure

    times = f"times {factor.normalize():.9f}".rstrip("0").rstrip(".") + " " if factor != 1 else ""
    unit = f"{times}as {label}" if key(label) != heading(column.header).key else ""
    sheet.readings[column] = ", ".join(filter(None, [unit, numbers.reading]))
    figures, left_out = [figure or Decimal() for figure in sheet.read(column, read)], Decimal()
    for row in sheet.left_out:
        with suppress(ValueError):
            left_out += read(row.cell(column.index))
    _count_merged_once(sheet, column, columns.fields.get("id"), figures)
    for beside in (each for each in columns.parts("unit") if abs(each.index - column.index) == 1):
        if not (found and found.size):
            _convert(sheet, beside, found.kind if found else "", carried, figures)
    return figures, left_out


def _factor(found: Measure | None, carried: Measure | None) -> Decimal | None:
    """Tonnes count as kilograms if the capacity is in those."""
    if found and carried and found.size and carried.size and found.kind == carried.kind:
        return found.size / carried.size
    return None


def _convert(sheet: Sheet, units: Column, kind: str, carried: Measure | None, figures: _Figures) -> None:
    """Applies a column of units. If the capacity names none, they must all be the same."""
    named = [(place, cell, measure(key(cell))) for place, cell in enumerate(sheet.cells(units)) if cell]
    if kind and not any(unit and unit.kind == kind for *_, unit in named):
        return  # they belong to the column on their other side
    common = carried if carried and (carried.size or not kind) else next((unit for *_, unit in named), None)
    for place, cell, unit in named:
        figures[place] *= _factor(unit, common) or 1
        if unit != common and not _factor(unit, common):
            sheet.fault(place, units, f'"{cell}" cannot be converted to the unit of the capacity.')


def _count_merged_once(sheet: Sheet, column: Column, reference: Column | None, figures: _Figures) -> None:
    """An amount in a merged cell is that of one order, whose lines the cell spans."""
    spans = [span for index, span in sheet.merged if index == column.index]
    at = {row.number: place for place, row in enumerate(sheet.rows)} if spans else {}
    orders = sheet.cells(reference) if spans and reference and reference.unit == "lines" else []
    for span in spans:
        places = [at[number] for number in span if number in at]
        one_order = (
            len(places) == len(span) and orders and {orders[p] for p in places} == {orders[places[0]]} != {""}
        )
        for place in places[1:] if one_order else ():
            figures[place] = Decimal()
        for place in () if one_order else places:
            sheet.fault(place, column, "One amount is merged over several orders. Give each its own.")
