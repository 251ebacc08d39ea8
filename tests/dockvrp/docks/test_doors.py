"""Door numbers for bookings whose times are settled."""

from dockvrp import DockGroup, LoadingRule, Problem, Vehicle
from dockvrp.docks.doors import assign_doors
from dockvrp.plan import Loading, Replan, Route, Step


def loadings(*periods):
    """Each is a start, an end and maybe a door, for a vehicle of its own."""
    return [
        Route(
            vehicle=vehicle,
            steps=(Step(kind="start", arrival=end), Step(kind="end", arrival=end)),
            cost=0,
            loading=Loading(start=start, end=end, dock=0 if door else None, door=door[0] if door else None),
        )
        for vehicle, (start, end, *door) in enumerate(periods)
    ]


def doors(count, routes, changeover=0, **options):
    vehicles = tuple(
        Vehicle(id=route.vehicle, start=0, end=0, loading=LoadingRule(fixed=10)) for route in routes
    )
    problem = Problem(
        tasks=(), vehicles=vehicles, docks=(DockGroup(id=1, count=count, changeover=changeover),), travel={}
    )
    return [route.loading.door for route in assign_doors(problem, routes, **options)]


def test_a_booking_takes_a_free_door_and_none_if_all_are_taken():
    assert doors(2, loadings((0, 10), (5, 15), (10, 20), (12, 14))) == [1, 2, 1, None]


def test_a_booking_takes_the_door_that_has_been_idle_for_longest():
    assert doors(3, loadings((0, 10), (10, 30), (12, 14), (30, 40), (31, 41))) == [1, 2, 3, 1, 3]


def test_a_door_is_not_free_during_its_changeover():
    assert doors(1, loadings((0, 10), (14, 20), (15, 25)), changeover=5) == [1, None, 1]


def test_a_newcomer_leaves_the_longest_handover_to_a_given_booking():
    assert doors(2, loadings((0, 10), (11, 20, 1), (30, 40, 2))) == [2, 1, 2]


def test_given_doors_stay_and_a_newcomer_keeps_out_of_their_way():
    assert doors(3, loadings((0, 10), (5, 15, 1), (5, 15, 3))) == [2, 1, 3]


def test_a_given_door_changes_where_a_newcomer_has_no_other_choice():
    assert doors(2, loadings((0, 10, 1), (5, 15), (12, 20, 2))) == [1, 2, 1]


def test_a_booking_that_moved_in_time_keeps_its_door_only_if_nobody_is_due_there():
    before = loadings((0, 10, 2), (20, 30, 2))
    assert doors(2, loadings((5, 15), (20, 30)), before=before) == [2, 2]
    assert doors(2, loadings((15, 25), (20, 30)), before=before) == [1, 2]


def test_a_closed_door_finishes_what_it_began_and_starts_nothing():
    replan = Replan(now=5, closed=((0, 1),))
    assert doors(2, loadings((0, 10, 1), (10, 20, 1)), replan=replan) == [1, 2]
