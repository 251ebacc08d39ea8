"""What each order brings or takes away, as whole numbers on a scale that the vehicles share."""

import math
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from dockvrp.errors import InputError

from ..depot.document import in_order, scale_for
from ..notation import NEVER, fold, is_whole
from .cells import NO, YES, order_type
from .column import Column
from .fields import AMOUNTS
from .numbers import Numbers
from .sheet import Sheet
from .vocabulary import (
    COLLECTED,
    DELIVERY,
    PICKUP,
    Measure,
    amount_of,
    has_word,
    heading,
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


def read_loads(sheet: Sheet) -> list[Load]:
    """A load for each amount of the vehicles' capacity."""

    def read_type(cell: str) -> str:
        kind = order_type(cell)
        if fold(cell) in YES and column and (not kind or has_word(column.header, COLLECTED)):
            return "pickup"  # under "Is pickup", a "t" is true and no task
        if kind == "depot" or not (kind or fold(cell) in NO):
            raise ValueError(f'"{cell}" is neither "delivery" nor "pickup".')
        return kind or "delivery"

    column = sheet.fields.get("type")
    types = sheet.read(column, read_type)
    return [_load(sheet, dimension, types) for dimension in range(len(sheet.depot.amounts))]


def _load(sheet: Sheet, dimension: int, types: list[str | None]) -> Load:
    """Loads round up, while capacities round down, so that no rounding overloads a vehicle."""
    depot, fields = sheet.depot, [sheet.columns.mapper.amount_field(way, dimension) for way in AMOUNTS]
    parts = [sheet.fields[field].parts if field in sheet.fields else () for field in fields]
    every, name = [*parts[0], *parts[1]], depot.amounts[dimension]
    label = name if isinstance(name, str) else _label(every)
    out, back, read = [Decimal()] * len(types), [Decimal()] * len(types), Decimal()
    for sums, found in zip((out, back), parts, strict=True):
        for column in found:
            figures, left_out = _figures(sheet, column, label)
            sums[:] = map(Decimal.__add__, sums, figures)
            read += sum(figures) + left_out
    if every:
        rows = enumerate(zip(types, *map(sheet.cells, every), strict=True))
        empty = [place for place, (kind, *cells) in rows if not any(cells) and kind != "visit"]
        sheet.warn(empty, f"{every[0]} is empty and counts as 0.")
    _apply_types(sheet, types, out, back)
    rooms = [in_order(depot, v.capacity)[dimension] for v in depot.vehicles if v.capacity and v.count]
    scale, largest = scale_for([*out, *back, *rooms], _SCALES), max(rooms)
    pairs = list(enumerate(zip(out, back, strict=True)))
    rounded = [place for place, pair in pairs if not all(is_whole(figure * scale) for figure in pair)]
    sheet.warn(rounded, f"Rounded up to the next {1 / scale:g} {label}.")
    too_large = [place for place, pair in pairs if max(pair) > largest]
    sheet.warn(too_large, f"More than the largest vehicle holds, {largest} {label}. Split the order.")
    deliveries, pickups = ([math.ceil(figure * scale) for figure in sums] for sums in (out, back))
    return Load(label, scale, deliveries, pickups, read)


def _apply_types(sheet: Sheet, types: list[str | None], out: _Figures, back: _Figures) -> None:
    loaded = [place for place, kind in enumerate(types) if kind == "visit" and (out[place] or back[place])]
    sheet.warn(loaded, "A task is a visit without a load, so its amount is not counted.")
    for place, kind in enumerate(types):
        if kind == "pickup":
            out[place], back[place] = Decimal(), back[place] or out[place]
        elif kind == "visit":
            out[place] = back[place] = Decimal()


def _label(columns: list[Column]) -> str:
    """What the header calls an amount that the depot file does not name."""
    if columns and (unit := measure(columns[0].unit)) and (unit.size or columns[0].unit_chosen):
        return columns[0].unit
    return (columns and (found := amount_of(columns[0].header)[0]) and found.kind) or "units"


def _figures(sheet: Sheet, column: Column, label: str) -> tuple[_Figures, Decimal]:
    """The figure of each row in the capacity's unit, and the sum of the rows that were left out."""
    numbers, stem = Numbers(sheet, column), heading(column.header).stem
    units = {column.unit or key(label), stem, stem.removesuffix("s"), *words(column.header)}
    carried, found = measure(key(label)), sheet.columns.mapper.measured(column)
    found = found if found and found.size and not column.unit_chosen else measure(column.unit) or found
    factor, sized = _factor(found, carried) or 1, found and found.size
    unknown = column.unit and not (measure(column.unit) or has_word(column.unit, f"{PICKUP} {DELIVERY}"))
    if unknown and carried and carried.size and not (column.chosen or sized):
        raise InputError(
            f'Column {column} is in "{column.unit}", but the capacity is in {label}. '
            f"Name its unit with --column delivery:UNIT=HEADER or pickup:UNIT=HEADER, such as {label}."
        )

    def read(cell: str) -> Decimal:
        figure = numbers.read(cell, units) * factor
        if figure < 0:
            raise ValueError(f"{cell} is negative. Put goods to collect in a Pickup column.")
        if figure > NEVER:
            raise ValueError(f"{cell} is too large. An amount is at most {NEVER:,}.")
        return figure

    figures, left_out = [figure or Decimal() for figure in sheet.read(column, read)], Decimal()
    for row in sheet.left_out:
        with suppress(ValueError):
            left_out += read(row.cell(column.index))
    _count_merged_once(sheet, column, figures)
    for beside in sheet.columns.parts("unit"):
        if abs(beside.index - column.index) == 1 and not sized:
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


def _count_merged_once(sheet: Sheet, column: Column, figures: _Figures) -> None:
    """An amount in a merged cell is that of one order, whose lines the cell spans."""
    at = {row.number: place for place, row in enumerate(sheet.rows)}
    orders = sheet.cells(sheet.columns.by_lines)
    for span in (span for index, span in sheet.merged if index == column.index):
        owners = {orders[at[number]] if number in at else "" for number in span}
        for number in filter(at.__contains__, span):
            if len(owners) > 1 or "" in owners:
                sheet.fault(at[number], column, "One amount is merged over several orders. Split it.")
            elif number != span[0]:
                figures[at[number]] = Decimal()
