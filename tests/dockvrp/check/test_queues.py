"""Plans from a solver that knows no docks: the check shows the queue that they would cause."""

from dockvrp.adapters import check
from tests.documents import dock_day
from tests.random_problems import VROOM_FEATURES, random_problem
from tests.real_vroom import vroom_answers


def found(departures, docks, **keys):
    """Each vehicle, named by its type, loads for the half hour before it leaves."""
    fleet = list(enumerate(departures, start=1))
    problem = dock_day(
        vehicles=[{"id": n, "type": kind, "start_index": 0} for n, (kind, _) in fleet],
        jobs=[{"id": n, "location_index": 1} for n, _ in fleet],
        docks=[{"id": n, "count": 1, **group} for n, group in enumerate(docks)],
        **keys,
    )
    routes = [
        {"vehicle": n, "steps": [{"type": "start", "arrival": time}, {"type": "job", "id": n}]}
        for n, (_, time) in fleet
    ]
    return [(fault["cause"], fault["message"]) for fault in check(problem, {"routes": routes})["faults"]]


def test_departures_a_loading_apart_cause_no_queue():
    assert found([("van", 1800), ("van", 3600)], docks=[{}]) == []


def test_a_queue_names_its_period_and_its_vehicles():
    ((cause, message),) = found([("van", 3600), ("van", 4200), ("van", 9000)], docks=[{}])
    assert cause == "queue"
    assert (
        "from 00:40 (2400) to 01:00 (3600): up to 2 loadings at once for 1 door (Vehicle 1, Vehicle 2)"
        in message
    )


def test_a_van_leaves_the_shared_door_to_the_truck():
    assert found([("van", 3600), ("truck", 3600)], docks=[{}, {"vehicle_types": ["van"]}]) == []


def test_a_free_door_for_another_type_does_not_help():
    departures = [("truck", 3600), ("truck", 3600), ("van", 9000)]
    ((_, message),) = found(departures, docks=[{}, {"vehicle_types": ["van"]}])
    assert "2 loadings at once for 1 door" in message


def test_a_vehicle_cannot_change_doors_while_it_loads():
    """Two doors suffice at each instant, but the van would need first the one and then the other."""
    docks = [{"vehicle_types": ["van", "early"]}, {"vehicle_types": ["van", "late"]}]
    ((_, message),) = found([("early", 3000), ("van", 4000), ("late", 5000)], docks)
    assert "Vehicle 3 would find no free door" in message


def test_loading_before_the_shift_is_told_apart_from_a_queue():
    assert [cause for cause, _ in found([("van", 600)], docks=[{}])] == ["early_loading"]


def test_closed_doors_and_missing_crews_are_named():
    causes = found([("van", 3600)], docks=[{"time_windows": [[0, 3000]]}], crews=[{"count": 0}])
    assert [cause for cause, _ in causes] == ["dock", "crew"]


def test_real_vrooms_plans_are_valid_where_there_are_no_docks(tmp_path):
    problems = [random_problem(seed, features=VROOM_FEATURES) for seed in range(25)]
    for problem, solution in zip(problems, vroom_answers(problems, tmp_path), strict=True):
        assert check(problem, solution)["faults"] == []
