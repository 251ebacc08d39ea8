"""Finds a table's header, and the columns and orders below it."""

import logging
import math
import re
from collections import Counter
from itertools import zip_longest

from dockvrp.errors import InputError

from ..notation import SECONDS_IN, fold
from .cells import Cells, as_number, is_address, is_date, is_number, is_pair
from .column import Column
from .fields import AMOUNTS, PLACE, Match, headed
from .mapping import ColumnMap, Mapper
from .table import TITLE_ROWS, Formula, Row, Table, is_uncomputed, name_rows
from .vocabulary import heading, key, measure

log = logging.getLogger("dockvrp")

_OTHER_UNITS = {"deg", "degrees", "grad", "hhmm", "hhmmss", "mmss", "text", "eur", "cm", "mm", "uhr", "wgs84"}
_OTHER_UNITS |= {"decimal", "number", "integer", "string", "date", "time", "required", "optional"}
_TOTAL = re.compile(r"(?:grand |gesamt)?(?:totals?|totaux|totaal|totale|sum|suma|summe|gesamt)\b ?:?")
_SUBTOTAL = re.compile(r"(?:sub-? ?|sous-|zwischen)(?:total|totaal|sum)")
_FOOTER = re.compile(
    r"(?:report )?(?:printed|generated|exported|created|page|end of|gedruckt|erstellt|seite|imprime|edite"
    r"|afgedrukt|pagina|impreso|impresso|generado|gerado|stampato)\b|\d+ (?:row|record|order|stop)s?\b|"
    r"[-=*_`]{3}"
)


def split_header(table: Table, mapper: Mapper) -> tuple[Row, list[Row]]:
    """The header as one row, and the rows below it. A sheet that starts with an order has an empty one."""
    name, rows = table.name, table.rows
    if not rows:
        raise InputError(f"{name} is empty.")
    scores = [(mapper.score(row.cells), min(3, sum(map(bool, row.cells)))) for row in rows[:TITLE_ROWS]]
    top = scores.index(max(scores))
    figures = [at for at, row in enumerate(rows[: top + 1]) if any(map(_is_value, row.cells))]
    below = zip(rows[top].cells, rows[min(top + 1, len(rows) - 1)].cells, strict=False)
    heads_figures = any(above and not _is_value(above) and is_number(cell) for above, cell in below)
    if scores[top][0] < 2 and top in figures and not heads_figures:
        top = next(at for at in figures if scores[at][1] >= scores[top][1])
        header, body = Row(rows[top].number, []), rows[top:]
    else:
        if top and _is_subheader(rows[top - 1], rows[top]) and _heads_own(rows[top - 1], rows[top]):
            top -= 1
        header, body = rows[top], rows[top + 1 :]
        if body and _is_subheader(header, body[0]):
            header = _joined(header, body.pop(0))
        if body and all(map(_is_unit, filter(None, body[0].cells))):
            log.warning(f"{name}, row {body[0].number}: Skipped, as the columns' units.")
            header = _with_units(header, body.pop(0))
    if top:
        wide = any(2 * sum(map(bool, row.cells)) > len(rows[top].cells) for row in rows[:top])
        message = f"{name}, {name_rows(row.number for row in rows[:top])}: Skipped, as above the header."
        log.log(logging.WARNING if wide else logging.INFO, message)
    return header, body


def _is_value(cell: str) -> bool:
    return any(test(fold(cell[:200])) for test in (is_number, is_date, is_pair, is_address))


def _heads_own(upper: Row, lower: Row) -> bool:
    return any(headed(cell, Match.ONLY) and not lower.cell(index) for index, cell in enumerate(upper.cells))


def _is_subheader(upper: Row, lower: Row) -> bool:
    """Whether a row such as "From, To" divides a header of the row above it."""
    cells = [(index, cell) for index, cell in enumerate(lower.cells) if cell]
    divides = any(index and lower.cell(index - 1) and not upper.cell(index) for index, _ in cells)
    known = sum(bool(headed(cell, Match.ONLY) or measure(key(cell))) for _, cell in cells)
    return divides and 2 * known >= len(cells) and not any(re.match(r"-?\d", cell) for _, cell in cells)


def _joined(upper: Row, lower: Row) -> Row:
    """A header that spans several columns stands only in the first of them."""
    cells, group = [], ""
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        group = above or group
        cells.append(f"{group} {below}".strip() if below and below != above else above)
    return Row(upper.number, cells)


def _is_unit(cell: str) -> bool:
    return cell in "-°#%€$£" or key(cell) in (*SECONDS_IN, *_OTHER_UNITS) or bool(measure(key(cell)))


def _with_units(header: Row, units: Row) -> Row:
    def with_unit(text: str, unit: str) -> str:
        matters = ((found := measure(key(unit))) and found.size) or key(unit) in (*SECONDS_IN, "hhmm", "mmss")
        return f"{text} ({unit.strip('()[]')})" if matters and not heading(text).unit else text

    return Row(header.number, [with_unit(text, units.cell(index)) for index, text in enumerate(header.cells)])


def columns_of(header: Row, body: list[Row]) -> list[Column]:
    """Each column that has a header or a cell. Its cells are those of the rows that look like orders."""

    def is_closing(row: Row) -> bool:
        sparse = 2 * sum(map(bool, row.cells)) <= len(row.cells) + 1
        return sparse and any(pattern.match(fold(_label(row))) for pattern in (_TOTAL, _SUBTOTAL, _FOOTER))

    filled = {index for row in (header, *body) for index, cell in enumerate(row.cells) if cell}
    uses = Counter(map(fold, header.cells))
    typical = [row for row in body if row.cells != header.cells and not is_closing(row)] or body
    columns = []
    for index in sorted(filled):
        text, cells = header.cell(index), Cells([row.cell(index) for row in typical])
        columns.append(Column(index, text, heading(text).unit, cells, repeated=uses[fold(text)] > 1))
    return columns


def _label(row: Row) -> str:
    return next(cell for cell in row.cells if cell)[:100]


def order_rows(name: str, header: Row, body: list[Row], columns: ColumnMap) -> list[Row]:
    """The rows without totals, footers, repeated headers, and those that only formulas fill."""
    places, loads = ([part.index for part in columns.parts(*fields)] for fields in (PLACE, AMOUNTS))
    used = columns.parts("")
    last_placed = max((row.number for row in body if any(map(row.cell, places))), default=0)

    def is_order(row: Row) -> bool:
        if all(row.cell(column.index) == column.header for column in used):
            return False
        label, given = _label(row), [index for index in places if not _is_filler(row.cell(index))]
        if any(row.cell(index) != label for index in given):
            return not (_TOTAL.fullmatch(fold(label)) and all(_adds_up(body, row, at) for at in given))
        at_end = row.number > last_placed
        only_fillers = all(_is_filler(row.cell(column.index)) for column in used)
        if only_fillers and (at_end or any(map(is_uncomputed, row.cells))):
            return False
        if row is body[-1] and all(map(is_number, filter(None, row.cells))):  # a total without a label
            return not any(_adds_up(body, row, index) for index in loads)
        return not _is_remark(fold(label), alone=sum(map(bool, row.cells)) == 1, at_end=at_end)

    orders = [row for row in body if is_order(row)]
    if skipped := {row.number for row in body} - {row.number for row in orders}:
        log.warning(f"{name}, {name_rows(skipped)}: Skipped, as a total, footer, filler or repeated header.")
    if not orders:
        raise InputError(f"{name} has no orders below its header in row {header.number}.")
    return orders


def _is_remark(label: str, *, alone: bool, at_end: bool) -> bool:
    """Whether a row without a place is a total or a footer. Below the last order, less evidence will do."""
    if _TOTAL.fullmatch(label) or _SUBTOTAL.match(label) or ((alone or at_end) and _FOOTER.match(label)):
        return True
    return at_end and (bool(_TOTAL.match(label)) or (alone and label.count(" ") > 2))


def _is_filler(cell: str) -> bool:
    """What a formula leaves in a row below the orders."""
    return cell in ("", "0") or (is_uncomputed(cell) and not isinstance(cell, Formula))


def _adds_up(body: list[Row], total: Row, index: int) -> bool:
    above = [as_number(row.cell(index)) or 0 for row in body if row.number < total.number]
    return any(above) and math.isclose(as_number(total.cell(index)) or 0, sum(above), rel_tol=1e-4)
