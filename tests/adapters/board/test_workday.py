"""The planner's day, without a page."""

import json
from importlib.resources import files

import pytest

from dockvrp.adapters.board.depot_file import DepotForm
from dockvrp.adapters.board.editor import Place
from dockvrp.adapters.board.workday import Workday
from dockvrp.adapters.options import Options
from dockvrp.errors import InputError
from scripts.reliability.board_changes import exercise, planned
from tests.documents import dock_day, edited, shipment, trip_day
from tests.generated_days import generate

OPTIONS = Options.of(effort=0, threads=1, router="haversine")
ORDERS, DEPOT = (
    files("dockvrp.adapters.sheets.depot").joinpath(name).read_bytes()
    for name in ("orders.csv", "depot.toml")
)
ROOMY = {"vehicles[0].capacity": [20], "vehicles[1].capacity": [20]}


def three_trucks(changes=None):
    """Each has one order and half an hour at the only door. Their windows put them in order, from 0 on."""
    day = dock_day(
        vehicles=[{"id": n, "start_index": 0, "end_index": 0, "capacity": [10]} for n in (1, 2, 3)],
        jobs=[
            {
                "id": n,
                "location_index": 1,
                "delivery": [10],
                "vehicle": n,
                "time_windows": [[1800 * n + 600, 9000]],
            }
            for n in (1, 2, 3)
        ],
    )
    return edited(day, changes or {})


def loadings(workday):
    return {route["vehicle"]: route["loading"]["start"] for route in workday.state.solution["routes"]}


def stops(workday):
    return {route.vehicle: route.tasks for route in workday.state.day.plan.routes}


def messages(workday):
    return [fault.message for fault in workday.state.faults]


@pytest.fixture
def sheet_day(tmp_path):
    workday = Workday(tmp_path, OPTIONS)
    workday.set_depot(DEPOT, "")
    workday.open("orders.csv", ORDERS)
    workday.plan()
    return workday


@pytest.mark.parametrize("now", [None, "07:30"])
def test_random_changes_agree_with_check_and_can_all_be_undone(tmp_path, now):
    problem = generate("waves", 24, roster=True)
    workday = planned(tmp_path, problem)
    if now:
        workday.replan({"now": now})
    tally, _ = exercise(workday, problem, 40, seed=1)
    assert tally["valid"] >= 5 and tally["faulty"] >= 3


def test_an_overload_is_the_one_fault_and_is_named_at_its_loading(tmp_path):
    workday = planned(tmp_path, dock_day())
    workday.move(1, Place(workday.state.vehicle_of[0], 0))
    (fault,) = workday.state.faults
    assert "carries 20 from the start, but holds 10. The trip serves order 11, order 12." in fault.message
    assert fault.where[0][1].kind == "start"
    assert workday.state.entry.change.label.endswith("Cost \N{MINUS SIGN}1,200")


def test_other_trucks_give_way_at_the_door_only_as_far_as_they_must(tmp_path):
    workday = planned(tmp_path, three_trucks())
    assert loadings(workday) == {1: 0, 2: 1800, 3: 3600}
    workday.shift(0, 0, 1800)
    assert (loadings(workday)[1], loadings(workday)[3], messages(workday)) == (1800, 3600, [])
    assert workday.state.entry.change.vehicles == {0, 1}


def test_a_locked_truck_neither_gives_way_nor_changes(tmp_path):
    workday = planned(tmp_path, three_trucks())
    workday.lock(1)
    workday.shift(0, 0, 1800)
    assert loadings(workday)[2] == 1800
    assert "door" in messages(workday)[0]
    with pytest.raises(InputError, match="Vehicle 2 is locked"):
        workday.move(1, None)


def test_a_loading_stays_where_it_was_put_even_if_that_is_too_late(tmp_path):
    workday = planned(tmp_path, three_trucks())
    workday.shift(0, 0, 7200)
    workday.move(2, None)
    assert loadings(workday) == {1: 7200, 2: 1800}
    assert messages(workday) == ["Vehicle 1 starts order 1 at 02:40, 10 min after its window closes."]


def test_the_best_fits_come_cheapest_first_and_are_valid(tmp_path):
    workday = planned(tmp_path, edited(dock_day(), ROOMY))
    workday.move(0, None)
    without, plans = workday.state.day.plan.cost, workday.state.editor.best_fits(0)
    assert [plan.cost - without for plan in plans] == [0, 1200]  # on the way, or on a truck of its own
    workday.take(0, plans[1])
    assert len(stops(workday)) == 2 and not messages(workday)


def test_an_order_that_fits_nowhere_has_no_best_fit(tmp_path):
    workday = planned(tmp_path, edited(dock_day(), {"jobs[0].delivery": [11]}))
    assert workday.state.editor.best_fits(0) == []


def test_a_shipment_moves_whole_but_its_halves_can_be_reordered(tmp_path):
    workday = planned(tmp_path, edited(dock_day(jobs=[], shipments=[shipment(amount=[1])]), ROOMY))
    workday.move(1, Place(1, 0))
    assert stops(workday) == {1: (0, 1)}
    workday.move(1, Place(1, 0, before=0))
    assert "before its pickup" in messages(workday)[0]


def test_planning_again_keeps_pins_and_locks_and_improves_the_rest(tmp_path):
    workday = planned(tmp_path, edited(dock_day(), ROOMY))
    workday.move(0, Place(1))
    apart, starts = stops(workday), loadings(workday)
    workday.lock(1)
    workday.plan()
    assert (stops(workday), loadings(workday)[2]) == (apart, starts[2])
    workday.lock(1)
    workday.pin(0)
    workday.plan()
    assert {vehicle: set(tasks) for vehicle, tasks in stops(workday).items()} == {1: {0, 1}}


def test_what_has_begun_cannot_change_and_nothing_goes_into_the_past(tmp_path):
    workday = planned(tmp_path, trip_day())
    begun = workday.state.day.plan.routes[0].trips[0]
    workday.replan({"now": begun.loading.end})
    with pytest.raises(InputError, match="has begun that trip"):
        workday.move(begun.tasks[0], None)
    reload = workday.state.day.plan.routes[0].trips[1].loading
    with pytest.raises(InputError, match="00:10 has passed"):
        workday.shift(0, reload.step, 600)
    workday.shift(0, reload.step, reload.start + 600)
    assert workday.state.day.plan.routes[0].trips[1].loading.start == reload.start + 600
    assert "10 min later" in workday.state.day.routes[0].news and not messages(workday)


def test_a_change_uses_no_closed_door_and_leaves_the_others_alone(tmp_path):
    workday = planned(tmp_path, three_trucks({"docks[0].count": 2}))
    workday.replan({"now": 60, "closed": [{"dock": 7, "door": 1}]})
    workday.shift(2, 0, loadings(workday)[2])
    later = workday.state.solution["routes"][1:]
    assert [route["loading"]["door"] for route in later] == [2, 2]
    assert loadings(workday)[1] == 0 and not messages(workday)


def test_a_breakdown_outweighs_a_lock_and_a_pin(tmp_path):
    workday = planned(tmp_path, edited(dock_day(), ROOMY))
    workday.pin(0)
    workday.lock(0)
    workday.replan({"now": 0, "broken_down": [1]})
    assert set(stops(workday)[1]) == {0, 1}


def test_a_pin_follows_its_order_into_a_newer_sheet(sheet_day):
    sheet_day.pin(3)
    header, *rows = ORDERS.splitlines(keepends=True)
    newer = b"".join([header, b"SO-200,Zeist school,52.09,5.24,1,100,5,,,\n", *rows])
    sheet_day.replan({"now": "03:00"}, ("newer.csv", newer))
    names = sheet_day.state.day.names.orders
    assert [names[task].reference for task in sheet_day.state.entry.pinned] == ["SO-104"]
    assert 0 in sheet_day.state.entry.change.orders and len(sheet_day.state.vehicle_of) == 13


def test_a_plan_keeps_its_routes_under_a_changed_depot_and_a_bad_depot_changes_nothing(sheet_day):
    routes = stops(sheet_day)
    sheet_day.set_depot(DEPOT.replace(b"pallets = 18", b"pallets = 10"), "")
    assert stops(sheet_day) == routes and "but holds 10 pallets" in messages(sheet_day)[0]
    state = sheet_day.state
    with pytest.raises(InputError, match=r"^depot\.toml, \[\[docks\]\] 1, count"):
        sheet_day.set_depot(DEPOT.replace(b"count = 2\nhours", b"count = -2\nhours"), "")
    assert sheet_day.state is state


def test_a_chosen_column_is_kept_in_the_depot_file(sheet_day):
    form = DepotForm(sheet_day.depot_file())
    form.choose("Service (min)", "ignore")
    sheet_day.set_depot(bytes(form), "")
    assert {task.service for task in sheet_day.state.day.problem.tasks} == {900}


def test_a_sheet_is_never_planned_from_the_examples_depot(tmp_path):
    workday = Workday(tmp_path, OPTIONS)
    workday.open("orders.csv", ORDERS)
    with pytest.raises(InputError, match="latitude and longitude"):
        workday.plan()


def test_a_restart_brings_back_the_day_unless_its_file_has_changed(tmp_path):
    def start():
        workday = Workday(tmp_path / "kept", OPTIONS)
        workday.start_with(path, None)
        workday.journal.lock.release()
        return workday

    (path := tmp_path / "day.json").write_text(json.dumps(dock_day()))
    first = start()
    first.plan()
    first.move(0, None)
    first.step(-1)
    again = start()
    assert again.state.solution == first.state.solution
    again.step(1)
    assert list(again.state.vehicle_of) == [1]
    path.write_text(json.dumps(trip_day()))
    tomorrow = start()
    assert not tomorrow.state.solution
    tomorrow.step(-1)
    assert list(tomorrow.state.vehicle_of) == [1]


def test_two_running_boards_never_share_a_folder(tmp_path):
    first, second = planned(tmp_path, dock_day()), Workday(tmp_path, OPTIONS)
    assert first.journal.files != second.journal.files
