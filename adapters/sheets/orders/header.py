"""Finds a table's header, and the columns and orders below it."""

import math
import re
from collections import Counter

from dockvrp.errors import InputError
from dockvrp.wording import log

from ..notation import SECONDS_IN, fold
from .cells import as_number, is_address, is_date, is_number, is_pair
from .column import Column, Match
from .fields import PLACE, headed
from .mapping import Columns
from .table import TITLE_ROWS, Formula, Row, Table, column_letters, is_uncomputed, name_rows
from .vocabulary import heading, key, measure

_WIDEST = 1_000  # columns. Each takes memory for every row, however few cells it has.
_TIME_UNITS = {*SECONDS_IN, "hhmm", "hhmmss", "mmss"}
_UNITS = {"", "deg", "degrees", "grad", "text", "eur", "cm", "mm", "uhr", "wgs84", "decimal", "number"}
_UNITS |= {"integer", "string", "date", "time", "required", "optional", *_TIME_UNITS}
_TOTAL = re.compile(r"(?:grand |gesamt)?(?:totals?|totaux|totaal|totale|sum|suma|summe|gesamt)\b ?:?")
_SUBTOTAL = re.compile(rf"{_TOTAL.pattern}$|(?:sub-? ?|sous-|zwischen)(?:total|totaal|sum)")
_REMARK = re.compile(
    rf"{_TOTAL.pattern}|{_SUBTOTAL.pattern}|[-=*_`]{{3}}|"
    r"(?:report )?(?:printed|generated|exported|created|page|end of|gedruckt|erstellt|seite|imprime|edite"
    r"|afgedrukt|pagina|impreso|impresso|generado|gerado|stampato)\b|\d+ (?:row|record|order|stop)s?\b"
)


def split_header(table: Table, columns: Columns) -> tuple[Row, list[Row]]:
    """The header as one row, and the rows below it. A sheet that starts with an order has an empty one."""
    name, rows = table.name, table.rows
    if not rows[1:] and not any(map(_is_value, rows[0].cells.values() if rows else ())):
        raise InputError(f"{name} is empty, or has no orders below its header.")
    scores = [(columns.score(row), min(3, len(row.cells))) for row in rows[:TITLE_ROWS]]
    top = scores.index(max(scores))
    figures = [at for at, row in enumerate(rows[: top + 1]) if any(map(_is_value, row.cells.values()))]
    below = rows[min(top + 1, len(rows) - 1)]
    heads_figures = any(not _is_value(cell) and is_number(below[at]) for at, cell in rows[top].cells.items())
    if scores[top][0] < 2 and top in figures and not heads_figures:
        top = next(at for at in figures if scores[at][1] >= scores[top][1])
        header, body = Row(rows[top].number, [""] * rows[top].width), rows[top:]
    else:
        alone = (cell for index, cell in rows[top - 1].cells.items() if not rows[top][index])
        if top and _is_subheader(rows[top - 1], rows[top]) and any(headed(c, Match.ONLY) for c in alone):
            top -= 1
        header, body = rows[top], rows[top + 1 :]
        if body and _is_subheader(header, body[0]):
            header = _joined(header, body.pop(0))
        if body and all(key(cell) in _UNITS or measure(key(cell)) for cell in body[0].cells.values()):
            log.warning(f"{name}, row {body[0].number}: Skipped, as the columns' units.")
            _add_units(header, body.pop(0))
    if top:
        wide = any(2 * len(row.cells) > header.width for row in rows[:top])
        (log.warning if wide else log.info)(f"{name}, {name_rows(rows[:top])}: Skipped, as above the header.")
    return header, body


def _is_value(cell: str) -> bool:
    return any(test(fold(cell[:200])) for test in (is_number, is_date, is_pair, is_address))


def _is_subheader(upper: Row, lower: Row) -> bool:
    """Whether a row such as "From, To" divides a header of the row above it."""
    cells = lower.cells.values()
    divides = any(lower[index - 1] and not upper[index] for index in lower.cells)
    known = sum(bool(headed(cell, Match.ONLY) or measure(key(cell))) for cell in cells)
    return divides and 2 * known >= len(cells) and not any(re.match(r"-?\d", cell) for cell in cells)


def _joined(upper: Row, lower: Row) -> Row:
    """A header that spans several columns stands only in the first of them."""
    cells, group = [], ""
    for index in range(max(upper.width, lower.width)):
        group = upper[index] or group
        cells.append(upper[index] if lower[index] in ("", group) else f"{group} {lower[index]}".strip())
    return Row(upper.number, cells)


def _add_units(header: Row, units: Row) -> None:
    for index, unit in units.cells.items():
        matters = ((found := measure(key(unit))) and found.size) or key(unit) in _TIME_UNITS
        if matters and not heading(header[index]).unit:
            header.cells[index] = f"{header[index]} ({unit.strip('()[]')})"


def columns_of(table: Table, header: Row, body: list[Row]) -> list[Column]:
    """Each column that has a header or a cell. Its cells are those of the rows that look like orders."""
    uses = Counter(map(fold, header.cells.values()))
    closing = {row for row in body if 2 * len(row.cells) <= row.width + 1 and _REMARK.match(_label(row))}
    typical = [row for row in body if row.cells != header.cells and row not in closing] or body
    columns, filled = [], sorted(set(header.cells).union(*(row.cells for row in body)))
    if filled[-1] >= _WIDEST:
        far, last = map(column_letters, (filled[-1], _WIDEST - 1))
        log.warning(f"{table.name}: Cells are filled up to column {far}, but those past {last} are not read.")
    for index in (index for index in filled if index < _WIDEST):
        label = header[index] if uses[fold(header[index])] == 1 else column_letters(index)
        columns.append(Column(index, header[index], label, [row[index] for row in typical]))
    return columns


def _label(row: Row) -> str:
    return fold(row[min(row.cells)][:100])


def order_rows(table: Table, header: Row, body: list[Row], columns: Columns) -> list[Row]:
    """The rows without totals, footers, repeated headers, and those that only formulas fill."""
    places = [column.index for column in columns.of(*PLACE)]
    last_placed = max((row.number for row in body if any(row[index] for index in places)), default=0)

    def is_order(row: Row) -> bool:
        if all(row[column.index] == column.header for column in columns.used):
            return False
        label, given = _label(row), [index for index in places if not _is_filler(row[index])]
        if any(row[index] != row[min(row.cells)] for index in given):
            return not (_TOTAL.fullmatch(label) and all(_adds_up(body, row, index) for index in given))
        at_end, alone = row.number > last_placed, len(row.cells) == 1
        if all(_is_filler(row[column.index]) for column in columns.used):
            return not (at_end or _REMARK.match(label) or any(map(is_uncomputed, row.cells.values())))
        if row is body[-1] and all(_adds_up(body, row, index) for index in row.cells):
            return False  # a total without a label
        is_sentence = alone and at_end and label.count(" ") > 2
        return not (is_sentence or (_REMARK if alone or at_end else _SUBTOTAL).match(label))

    orders = list(filter(is_order, body))
    if skipped := {*body} - {*orders}:
        log.warning(f"{table.name}, {name_rows(skipped)}: Skipped, as a total, footer, filler or header.")
    if not orders:
        raise InputError(f"{table.name} has no orders below its header in row {header.number}.")
    for row in (row for row in orders if table.delimiter and max(row.cells) >= header.width):
        cure = f"Put quotes around a cell that holds {table.delimiter!r}."
        row.fault(f"More cells than the {header.width} headers. {cure}")
    return orders


def _is_filler(cell: str) -> bool:
    """What a formula leaves in a row below the orders."""
    return cell in ("", "0") or (is_uncomputed(cell) and not isinstance(cell, Formula))


def _adds_up(body: list[Row], total: Row, index: int) -> bool:
    above = [as_number(row[index]) or 0 for row in body if row.number < total.number]
    return any(above) and math.isclose(as_number(total[index]) or 0, sum(above), rel_tol=1e-4)
