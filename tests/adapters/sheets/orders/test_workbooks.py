"""What only a workbook can hold, and the limits on a sheet's size."""

import io
import tracemalloc
import zipfile

import pytest
import xlsxwriter

from dockvrp.adapters.io.limits import SizeLimits
from tests.sheets import as_text, as_workbook, depot_file, rows_with

ROWS = rows_with({"Id": ["a", "b", "c"], "Service": [10, None, None]})


def rewritten(workbook, old, new):
    """The workbook with a change to its sheet's XML, as other programs write it."""
    data = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new))
    return data.getvalue()


def test_the_worksheet_with_orders_is_found(desk):
    sheet = as_workbook(ROWS, lambda sheet: sheet.parent.create_sheet("Notes", 0).append(["Read me"]))
    assert desk.values("reference", sheet) == ["a", "b", "c"]


def test_another_worksheet_that_may_hold_the_orders_is_named_with_the_option(desk, caplog):
    desk.problem(
        as_workbook(ROWS, lambda sheet: sheet.parent.create_sheet("Trucks", 0).append(["Id", "Plate"]))
    )
    assert 'Read "Sheet", and not "Trucks". --worksheet chooses another.' in caplog.text


def test_two_worksheets_with_orders_need_the_option(desk):
    def add_tuesday(sheet):
        tuesday = sheet.parent.create_sheet("Tuesday")
        for row in rows_with({"Id": ["t"]}):
            tuesday.append(row)

    sheet = as_workbook(ROWS, add_tuesday)
    assert '"Sheet", "Tuesday". Choose one with --worksheet' in desk.refusal(sheet)
    assert desk.values("reference", sheet, worksheet="tuesday") == ["t"]
    assert 'no worksheet "Friday"' in desk.refusal(sheet, worksheet="Friday")


def test_a_formula_counts_by_its_result_and_never_as_empty(desk):
    sheet = as_workbook(rows_with({"Service": ["=2*5"]}))
    assert 'row 2, column "Service": A formula was never computed' in desk.refusal(sheet)
    assert desk.values("service", rewritten(sheet, b"</f><v", b"</f><v>10</v><x")) == [600]


def test_merged_cells_hold_for_each_row(desk):
    assert desk.values("service", as_workbook(ROWS, lambda sheet: sheet.merge_cells("D2:D3"))) == [
        600,
        600,
        None,
    ]


def test_an_amount_merged_over_several_orders_is_refused_and_over_the_lines_of_one_counts_once(desk):
    def merged(ids):
        rows = rows_with({"Id": ids, "Pallets": [9, None, 2]})
        return as_workbook(rows, lambda sheet: sheet.merge_cells("D2:D3")), depot_file("capacity = 26")

    for options in [], ["id:lines=Id"]:
        assert 'rows 2-3, column "Pallets": One amount is merged' in desk.refusal(
            *merged("abc"), columns=options
        )
    assert desk.values("delivery", *merged("aac"), columns=["id:lines=Id"]) == [[9], [2]]


@pytest.mark.parametrize("header", ["Weight (kg)", "Order weight (kg)"])
def test_the_zeros_that_a_program_writes_for_formulas_are_no_results(desk, header):
    def written(*results):
        with xlsxwriter.Workbook(data := io.BytesIO()) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["Lat", "Lon", header])
            for row, result in enumerate(results, 1):
                sheet.write_row(row, 0, [46.1, 5.1])
                sheet.write_formula(row, 2, "=4*1200", None, result)
        return data.getvalue(), depot_file("capacity = {kg = 9000}")

    assert f'rows 2-3, column "{header}": A formula was never computed' in desk.refusal(*written(0, 0))
    assert desk.values("delivery", *written(4800, 0)) == [[4800], [0]]


@pytest.mark.parametrize("tag", [b'r="3" hidden="1"', b'hidden="true" r="3"', b'r="3" ht="0"'])
def test_hidden_rows_are_named_and_can_be_left_out(desk, caplog, tag):
    sheet = rewritten(as_workbook(ROWS), b'<row r="3"', b"<row " + tag)
    assert desk.values("reference", sheet) == ["a", "b", "c"]
    assert "row 3: Hidden or filtered out, but planned. --skip-hidden-rows" in caplog.text
    problem = desk.problem(sheet, skip_hidden_rows=True)
    assert [job["reference"] for job in problem["jobs"]] == ["a", "c"]
    assert [row["reference"] for row in problem["skipped_rows"]] == ["b"]


@pytest.mark.parametrize(
    ("column", "attribute", "value", "warned"),
    [
        (1001, "value", 0, True),
        (1001, "value", "x", True),
        (1001, "number_format", "0.0", False),
        (1000, "value", "x", False),
    ],
)
def test_content_past_the_thousandth_column_is_left_out_with_a_warning(
    desk, caplog, column, attribute, value, warned
):
    sheet = as_workbook(ROWS, lambda sheet: setattr(sheet.cell(1, column), attribute, value))
    assert desk.values("reference", sheet) == ["a", "b", "c"]
    assert ("up to column ALM, but those past ALL are not read" in caplog.text) == warned


def test_numeric_ids_read_as_they_are_shown(desk):
    rows = rows_with({"Id": [42, 1234567890123.0]})
    sheet = as_workbook(rows, lambda sheet: setattr(sheet["C2"], "number_format", "00000"))
    assert desk.values("reference", sheet) == ["00042", "1234567890123"]


def test_a_wrong_declared_size_loses_no_row(desk):
    assert desk.values("reference", rewritten(as_workbook(ROWS), b'"A1:D4"', b'"A1:B2"')) == ["a", "b", "c"]


@pytest.mark.parametrize("save", [as_text, as_workbook])
@pytest.mark.parametrize(("orders", "count"), [(4, "4 orders"), (99, "at least 100 rows")])
def test_too_many_rows_are_refused_with_the_count_and_the_limit(desk, save, orders, count):
    sheet = save(rows_with({"Id": range(orders)}))
    assert f"has {count}; the limit is 3. Raise it with --max-tasks" in desk.refusal(
        sheet, limits=SizeLimits(tasks=3)
    )
    assert len(desk.problem(sheet, limits=SizeLimits(tasks=orders))["jobs"]) == orders


@pytest.mark.parametrize(("packed", "finding"), [(True, "unpacks to 9 MB"), (False, "holds 9 MB")])
def test_a_large_sheet_is_refused_before_it_is_in_memory(desk, packed, finding):
    padding = b" " * 8_500_000
    sheet = rewritten(as_workbook(ROWS), b"<sheetData>", padding + b"<sheetData>") if packed else padding
    tracemalloc.start()
    message = desk.refusal(sheet, limits=SizeLimits(sheet_megabytes=1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert f"{finding}; the limit is 1. Raise it with --max-sheet-megabytes" in message
    assert peak < len(padding)
