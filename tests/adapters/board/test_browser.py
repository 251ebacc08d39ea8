"""The board in a real browser."""

import io
import tomllib
from importlib.resources import files

import openpyxl
import pytest
import websocket
from selenium.webdriver import ActionChains, Keys

from dockvrp.adapters import check
from tests.board import Planner, started
from tests.documents import saved
from tests.server import eventually

ORDERS = files("dockvrp.adapters.sheets.depot").joinpath("orders.csv").read_text()
MARKUP = "<img src=x onerror=alert(1)> `${alert(2)}` {{7*7}}"


def four_shops():
    """Two vans take two neighbouring shops each, as a second trip would be late. A third is spare."""
    vans = [
        {"id": n, "description": f"Van {n}", "start": [5, 52], "end": [5, 52], "capacity": [2]}
        | {"max_trips": 2, "costs": {"per_route_hour": 3600}}
        for n in (1, 2, 3)
    ]
    shops = [
        {"id": n, "reference": name, "location": [5 + (n + 2) / 20, 52 + n % 2 / 5], "delivery": [1]}
        | {"service": 900, "time_windows": [[6 * 3600, 8 * 3600]]}
        for n, name in enumerate("ABCD")
    ]
    shops[0]["description"] = MARKUP
    shops[0]["skills"] = vans[0]["skills"] = [1]
    return {"vehicles": vans, "jobs": shops, "loading": {"fixed": 1200}, "docks": [{"id": 1, "count": 2}]}


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    with started(folder, saved(folder, four_shops()), "-x", 0) as board:
        yield board


@pytest.fixture(scope="module")
def desk(chromium, board):
    planner = Planner(chromium, board)
    planner.press("Plan the day")
    planner.sees("Valid")
    return planner, board.routes()


@pytest.fixture
def planner(desk, board):
    """At the first plan, to which all is undone afterwards."""
    planner, routes = desk
    assert {van: sorted(trip) for van, (trip,) in routes.items()} == {1: ["A", "C"], 2: ["B", "D"]}
    yield planner
    while (change := planner.find(".status .grow").text) != "Planned the day":
        planner.press("Undo")
        eventually(lambda change=change: planner.find(".status .grow").text != change)
    assert board.routes() == routes
    assert planner.complaints() == []


def stop(planner, name):
    return planner.find(f":is(.stop, .left)[data-label^='{name}']")


def lane(planner, van, part=".track"):
    return planner.find(f".truck[data-vehicle='{van - 1}'] {part}")


def test_an_order_is_dragged_to_another_place(planner, board):
    first, second = board.routes()[2][0]
    planner.drag(stop(planner, second), stop(planner, first), -4)
    planner.sees(f"Moved order {second} to Van 2. Cost")
    assert board.routes()[2] == [[second, first]]


def test_an_order_on_a_full_truck_shows_the_fault_at_its_loading_and_undo_and_redo_work(planner, board):
    planner.drag(stop(planner, "B"), stop(planner, "C"))
    planner.sees("Van 1 carries 3 from the start, but holds 2.", "#notices")
    assert planner.texts("#verdict.alarm") == ["1 fault"] and planner.texts("#doors .faulty") == ["Van 1"]
    assert not check(four_shops(), board.get("/out/plan.json").json())["valid"]
    ActionChains(planner.driver).key_down(Keys.CONTROL).send_keys("z").key_up(Keys.CONTROL).perform()
    planner.sees("Valid", "#verdict")
    planner.press("Redo")
    planner.sees("1 fault", "#verdict")


def test_an_order_is_dragged_onto_a_new_trip(planner, board):
    planner.drag(stop(planner, "B"), track := lane(planner, 1), track.size["width"] // 2 - 3)
    planner.sees("Moved order B to Van 1")
    assert board.routes()[1][1] == ["B"]


def test_an_order_is_dragged_out_of_the_plan_and_onto_a_spare_truck(planner, board):
    planner.drag(stop(planner, "B"), planner.find("#tray"))
    planner.sees("The planner took it out.", "#tray")
    planner.sees("1 not served", "#verdict")
    planner.drag(stop(planner, "B"), lane(planner, 3, ".name"))
    planner.sees("Moved order B to Van 3")
    assert board.routes()[3] == [["B"]]


def test_a_loading_is_dragged_or_typed_to_another_time(planner, board):
    def start():
        return board.get("/out/plan.json").json()["routes"][0]["loading"]["start"]

    before, bar = start(), planner.find("#doors .booking", "Van 1")
    planner.drag(bar, bar, bar.size["width"])
    planner.sees("Put Van 1 at the door")
    assert abs(start() - (before + 1200)) <= 150
    planner.settle()
    planner.fill(".stops input", "07:05" + Keys.ENTER)
    planner.sees("Put Van 1 at the door at 07:05")
    assert start() == 7 * 3600 + 300


def test_orders_are_found_moved_and_fitted_without_dragging(planner, board):
    planner.fill("#search", "b")
    planner.sees("Van 2", ".inspector")
    planner.fill("#search", Keys.BACKSPACE)
    planner.choose("To truck", "Van 1")
    planner.choose("Place", "New last trip")
    planner.press("Move", ".inspector .q-btn")
    planner.sees("Moved order B to Van 1")
    assert board.routes()[1][1] == ["B"]
    planner.press("Take out")
    planner.sees("The planner took it out.", ".inspector")
    planner.press("Where does it fit best?")
    planner.press("Van 2", ".choice")
    planner.sees("Moved order B to Van 2")
    assert sorted(board.routes()[2][0]) == ["B", "D"]


def test_pins_and_locks_hold_when_the_rest_is_planned_again(planner, board):
    locked = board.routes()[1]
    planner.drag(stop(planner, "B"), lane(planner, 3))
    planner.sees("Moved order B")
    planner.press("Pin")
    planner.sees("Pinned order B")
    planner.press("Van 1", ".truck .name")
    planner.sees("Van 1", ".inspector")
    planner.press("Lock")
    planner.sees("Locked Van 1")
    planner.press("Plan the rest again")
    planner.sees("Planned the day. Cost")
    assert board.routes().keys() == {1, 3} and board.routes()[1] == locked


def test_a_second_tab_shows_each_change(planner, board):
    first = planner.driver.current_window_handle
    planner.driver.switch_to.new_window()
    other = Planner(planner.driver, board)
    other.drag(stop(other, "D"), other.find("#tray"))
    other.sees("Took out order D")
    planner.driver.close()
    planner.driver.switch_to.window(first)
    planner.sees("D", "#tray .left")


def test_the_planners_text_stays_text(planner):
    stop(planner, "A").click()
    planner.sees(MARKUP, ".inspector")
    assert planner.all("img") == []


def test_the_map_selects_an_order_and_fetches_tiles_only_when_asked(planner, board):
    ActionChains(planner.driver).send_keys(Keys.ESCAPE).perform()
    planner.sees("Select an order", ".inspector")
    eventually(lambda: len(planner.all("#map :is(.dot, .depot)")) == 5)  # the shops and the depot
    planner.click("#map .dot", 1)
    planner.find(".stop.selected")
    assert board.tiles == []
    planner.press("Street map", ".q-toggle")
    eventually(lambda: board.tiles)
    planner.press("Street map", ".q-toggle")
    planner.complaints()  # about tiles that are no images


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.com"},
        {"Origin": "http://example.com"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
@pytest.mark.parametrize(
    "path", ["/", "/out/problem.json", "/_nicegui_ws/socket.io/?EIO=4&transport=polling"]
)
def test_another_site_or_host_name_gets_no_answer(board, path, headers):
    assert board.get(path, Origin=board.url).status_code == 200
    assert board.get(path, **headers).status_code == 403


@pytest.mark.parametrize(
    "foreign", [{"origin": "http://example.com"}, {"host": "example.com", "suppress_origin": True}]
)
def test_nor_does_its_websocket(board, foreign):
    url = board.url.replace("http", "ws") + "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
    websocket.create_connection(url, origin=board.url).close()
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        websocket.create_connection(url, **foreign)


def test_a_whole_day_from_the_sheet_to_the_printed_list(chromium, tmp_path):
    sheet = ORDERS.replace("Customer", "Who").replace("52.0907", "north")
    (tmp_path / "monday.csv").write_text(sheet)
    (tmp_path / "newer.csv").write_text(sheet + "SO-200,Zeist school,52.09,5.24,1,100,5,12:00,15:00,\n")
    (own := tmp_path / "depot.toml").write_text("# mine")
    with started(tmp_path, "-x", 0) as board:
        planner = Planner(chromium, board)
        planner.drop_files(tmp_path / "monday.csv")
        planner.press("Set up the depot")
        planner.fill("[aria-label=Latitude]:is(input)", "52.116")
        planner.fill("[aria-label=Longitude]:is(input)", "5.048")
        planner.fill("[data-section=docks] [aria-label=Count]", "3")
        planner.press("Orders", ".q-tab")
        planner.press("Set up the depot")  # the server answers this after it has heard of the fields
        planner.sees("Durations are like")
        planner = Planner(chromium, board)  # a reload keeps what has been typed
        planner.press("Set up the depot")
        assert planner.find("[aria-label=Latitude]:is(input)").get_attribute("value") == "52.116"
        planner.press("Apply")
        planner.sees("Changed the depot")
        planner.press("Orders", ".q-tab")
        planner.sees('monday.csv, row 6, column "Latitude": "north" is not a latitude.')
        planner.press("Go on without these rows")
        planner.sees("11 orders")
        planner.sees("Amersfoort market; Hilversum market", ".columns")
        planner.choose("Who", "Name")
        planner.sees('Read "Who" as name')

        planner.press("Depot", ".q-tab")
        planner.press("Save depot.toml")
        planner.sees("Replace", ".q-dialog")
        assert own.read_text() == "# mine"
        planner.press("Replace", ".q-dialog button")
        planner.sees("Saved")
        depot = tomllib.loads(own.read_text())
        assert (depot["columns"], depot["docks"][0]["count"]) == ({"Who": "name"}, 3)

        planner.press("Plan the day")
        planner.sees("Valid", "#verdict")
        planner.sees("%", "#figures")

        planner.press("Run the day")
        planner.fill("[aria-label='The time now']", "07:00")
        for label, option in (
            ("Late trucks", "rigid 1"),
            ("Broken down: serves nothing more", "rigid 2"),
            ("Closed doors", "Door 1"),
        ):
            planner.choose(label, option)
        planner.drop_files(tmp_path / "newer.csv", within=".q-dialog")
        planner.sees("will be those of newer.csv")
        planner.press("Replan")
        planner.sees("rigid 1 is 30 min late. Door 1 is closed. rigid 2 has broken down", "#notices")
        planner.find(".stop.marked", "SO-200")
        plan, port = board.get("/out/plan.json").json(), board.url.rpartition(":")[2]

    with started(tmp_path, port=port) as board:  # the first was killed
        planner = Planner(chromium, board)
        planner.sees("Replanned at 07:00", "#notices")
        assert board.get("/out/plan.json").json() == plan
        assert check(board.get("/out/problem.json").json(), plan)["valid"]
        assert "Stops" in openpyxl.load_workbook(io.BytesIO(board.get("/out/plan.xlsx").content))
        planner.press("Hand out")
        planner.press("Print the drivers' lists")
        printed = "document.querySelector('#printed')?.contentDocument.body?.innerText ?? ''"
        eventually(lambda: "SO-200 Zeist school" in planner.evaluate(printed))


def test_planning_shows_its_cost_and_stops_with_the_best_plan(chromium, tmp_path):
    with started(tmp_path) as board:
        planner = Planner(chromium, board)
        planner.press("Open the demo")
        planner.press("arrow_drop_down", "button.q-btn-dropdown__arrow-container:enabled")
        planner.press("Plan for 5 minutes")
        planner.sees("Cost", ".running")
        planner.press("Stop with this plan")
        planner.sees("Valid", "#verdict")
        assert "aim 97%" in planner.find("#figures").text
        assert board.routes()
