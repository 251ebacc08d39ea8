"""What each order brings or takes away, as whole numbers on a scale that the vehicles share."""

import math
from decimal import Decimal

from dockvrp.errors import InputError

from ..depot.document import scale_for
from ..notation import NEVER, fold, is_whole
from . import vocabulary as word
from .cells import NO, YES, order_type
from .column import Column
from .fields import AMOUNTS
from .numbers import number_reader
from .sheet import Sheet
from .table import Row
from .vocabulary import Measure, amount_of, has_word, heading, key, measure, words

_SCALES = (1, 10, 100, 1000, 10_000)


def read_loads(sheet: Sheet) -> None:
    """Gives each job its delivery and its pickup, with a figure for each amount of the capacity."""

    def read_type(cell: str) -> str:
        kind = order_type(cell)
        if fold(cell) in YES and column and (not kind or has_word(column.header, word.COLLECTED)):
            return "pickup"  # under "Is pickup", a "t" is true and no task
        if kind == "depot" or not (kind or fold(cell) in NO):
            raise ValueError(f'"{cell}" is neither "delivery" nor "pickup".')
        return kind or "delivery"

    column = sheet.columns.get("type")
    types = sheet.read(column, read_type)
    for dimension in range(len(sheet.depot.amounts)):
        _read_amount(sheet, dimension, types)


def _read_amount(sheet: Sheet, dimension: int, types: dict[Row, str]) -> None:
    """Loads round up, while capacities round down, so that no rounding overloads a vehicle."""
    fields = [sheet.columns.amount_field(way, dimension) for way in AMOUNTS]
    every, name = sheet.columns.of(*fields), sheet.depot.amounts[dimension]
    # An amount that the depot file does not name is called as in its header.
    units = [each.unit for each in every if (unit := measure(each.unit)) and (unit.size or each.detail)]
    kinds = [found.kind for each in every if (found := amount_of(each.header)[0]) and found.kind]
    label = name if isinstance(name, str) else next(iter(units + kinds), "units")
    loads = {row: [Decimal(), Decimal()] for row in sheet.all_rows}  # out, and back
    for column in every:
        for row, figure in _figures(sheet, column, label).items():
            loads[row][fields.index(column.use)] += figure
    sheet.totals.append(float(sum(map(sum, loads.values()))))
    visits = {row for row in types if types[row] == "visit"}
    empty = [row for row in sheet.good_rows if row not in visits and not any(row[c.index] for c in every)]
    sheet.warn(empty if every else [], f"{' and '.join(map(str, every))} is empty and counts as 0.")
    sheet.warn([row for row in visits if any(loads[row])], "A task has no load, so this is not counted.")
    loads |= {row: [Decimal(), loads[row][1] or loads[row][0]] for row in types if types[row] == "pickup"}
    loads = {row: [Decimal(), Decimal()] if row in visits else loads[row] for row in sheet.rows}
    rooms = sheet.depot.rooms(dimension)
    scale = scale_for([*rooms, *(figure for pair in loads.values() for figure in pair)], _SCALES)
    rounded = [row for row, pair in loads.items() if not all(is_whole(figure * scale) for figure in pair)]
    sheet.warn(rounded, f"Rounded up to the next {1 / scale:g} {label}.")
    too_large = [row for row, pair in loads.items() if max(pair) > max(rooms)]
    sheet.warn(too_large, f"More than the largest vehicle holds, {max(rooms)} {label}. Split the order.")
    for row, pair in loads.items():
        for way, figure in zip(AMOUNTS, pair, strict=True):
            row.job.setdefault(way, []).append(math.ceil(figure * scale))
    sheet.scales.append({"name": label, "scale": scale})


def _figures(sheet: Sheet, column: Column, label: str) -> dict[Row, Decimal]:
    """The figure of each row in the capacity's unit."""
    stem = heading(column.header).stem
    units = {column.unit or key(label), stem, stem.removesuffix("s"), *words(column.header)}
    number = number_reader(sheet, column, units)
    carried, found = measure(key(label)), sheet.columns.measured(column)
    found = found if found and found.size and not column.detail else measure(column.unit) or found
    factor, sized = _factor(found, carried) or 1, found and found.size
    known = measure(column.unit) or has_word(column.unit, f"{word.PICKUP} {word.DELIVERY}")
    if column.unit and not known and carried and carried.size and not (column.chosen or sized):
        raise InputError(
            f'Column {column} is in "{column.unit}", but the capacity is in {label}. '
            f"Name its unit with --column delivery:UNIT=HEADER or pickup:UNIT=HEADER, such as {label}."
        )

    def read(cell: str) -> Decimal:
        figure = number(cell) * factor
        if not 0 <= figure <= NEVER:
            raise ValueError(f"{cell} is not from 0 to {NEVER:,}. Goods to collect go in a Pickup column.")
        return figure

    figures = sheet.read(column, read, skipped=True)
    for beside in sheet.columns.of("unit"):
        if abs(beside.index - column.index) == 1 and not sized:
            _convert(beside, found.kind if found else "", carried, figures)
    return figures


def _factor(found: Measure | None, carried: Measure | None) -> Decimal | None:
    """Tonnes count as kilograms if the capacity is in those."""
    if found and carried and found.size and carried.size and found.kind == carried.kind:
        return found.size / carried.size
    return None


def _convert(units: Column, kind: str, carried: Measure | None, figures: dict[Row, Decimal]) -> None:
    """Applies a column of units. If the capacity names none, they must all be the same."""
    named = {row: measure(key(row[units.index])) for row in figures if row[units.index]}
    if kind and not any(unit and unit.kind == kind for unit in named.values()):
        return  # they belong to the column on their other side
    common = carried if carried and (carried.size or not kind) else next(iter(named.values()), None)
    for row, unit in named.items():
        figures[row] *= _factor(unit, common) or 1
        if unit != common and not _factor(unit, common):
            row.fault(f'"{row[units.index]}" cannot be converted to the unit of the capacity.', units)
