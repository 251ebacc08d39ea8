import pytest

from dockvrp.adapters.studies.variants import Axis, Variant, combine
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.errors import InputError
from tests.full_loads import at_a_store, full_loads

TWO_GROUPS = [{"id": 7, "count": 1}, {"id": 9, "count": 2}]


def problem(**changes):
    return read_problem(full_loads(**changes)).problem


def test_lists_combine_and_runs_without_docks_vary_only_what_still_matters():
    lists = {Axis("docks"): [8, 6, 8], Axis("loading_time"): [600, 90]}
    assert list(map(str, combine(problem(), lists, ignore_docks=True))) == [
        "6 doors, loading time 90 s",
        "6 doors, loading time 10 min",
        "8 doors, loading time 90 s",
        "8 doors, loading time 10 min",
        "docks ignored, loading time 90 s",
        "docks ignored, loading time 10 min",
    ]


@pytest.mark.parametrize(("group", "counts"), [(9, [1, 5]), (None, [5, 5])])
def test_doors_are_set_for_one_group_or_for_all(group, counts):
    varied = Variant({Axis("docks", group): 5}).apply(problem(docks=TWO_GROUPS))
    assert [each.count for each in varied.docks] == counts


def test_doors_and_crews_for_all_leave_those_of_stores_alone():
    day = read_problem(at_a_store(1, crews=[{"count": 1, "location_index": 1}])).problem
    varied = Variant({Axis("docks"): 5, Axis("crews"): 4}).apply(day)
    assert [(group.id, group.count) for group in varied.docks] == [(7, 5), (8, 1)]
    assert [(shift.place, shift.count) for shift in varied.crews] == [(1, 1), (0, 4)]


def test_the_bays_of_a_store_can_vary_though_no_vehicle_loads():
    day = read_problem(at_a_store(1, loading={}, docks=[{"id": 8, "count": 1, "location_index": 1}])).problem
    assert [each.apply(day).docks[0].count for each in combine(day, {Axis("docks", 8): [1, 2]}, False)] == [
        1,
        2,
    ]


def test_crews_are_set_by_the_number_of_their_shift():
    varied = Variant({Axis("crews", 2): 5}).apply(problem(crews=[{"count": 1}, {"count": 2}]))
    assert [shift.count for shift in varied.crews] == [1, 5]


def test_a_problem_without_loading_gets_doors_and_crews_at_each_depot():
    document = full_loads(docks=[], loading={})
    document["vehicles"][0]["start_index"] = 1
    variant = Variant({Axis("docks"): 3, Axis("crews"): 2, Axis("loading_time"): 600})
    varied = variant.apply(read_problem(document).problem)
    starts = {vehicle.start for vehicle in varied.vehicles}
    assert {(group.place, group.count) for group in varied.docks} == {(start, 3) for start in starts}
    assert {(shift.place, shift.count) for shift in varied.crews} == {(start, 2) for start in starts}
    assert len(starts) == 2


def test_trips_are_set_for_every_vehicle_that_has_a_start():
    document = full_loads(orders=2)
    del document["vehicles"][0]["start_index"]
    variant = Variant({Axis("trips"): 3})
    assert [vehicle.max_trips for vehicle in variant.apply(read_problem(document).problem).vehicles] == [1, 3]
    assert str(variant) == "3 trips"


def test_a_loading_time_replaces_the_rule_but_spares_a_loaded_vehicle():
    document = full_loads(orders=2, loading={"fixed": 60, "per_unit": [5]})
    document["vehicles"][0]["loading"] = {"fixed": 0}
    varied = Variant({Axis("loading_time"): 600}).apply(read_problem(document).problem)
    assert [vehicle.loading.duration((1,)) for vehicle in varied.vehicles] == [0, 600]


@pytest.mark.parametrize(
    ("changes", "lists", "message"),
    [
        ({"docks": TWO_GROUPS}, {Axis("docks", 1): [1]}, "names dock group 1. The problem has 7, 9"),
        ({}, {Axis("crews", 1): [1]}, "names crew shift 1. The problem has none"),
        ({}, {Axis("docks", 7): [1], Axis("docks"): [1]}, "a list for all and one for 7"),
        ({"docks": [], "loading": {}}, {Axis("docks"): [1]}, "no vehicle has a loading time"),
        ({}, {Axis("docks"): range(40), Axis("crews"): range(40)}, "1,600 runs"),
    ],
)
def test_lists_that_do_not_fit_the_problem_are_refused(changes, lists, message):
    with pytest.raises(InputError, match=message):
        combine(problem(**changes), lists, ignore_docks=False)
