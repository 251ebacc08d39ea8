"""A plan that ignores the doors, carried out at one door."""

from dockvrp.adapters.report.reading import read_day
from dockvrp.adapters.studies.queueing import carried_out
from tests.planned_days import as_vroom_plans_it, at, day_with_trips, small_day


def moved(route, minutes):
    steps = [step | {"arrival": step["arrival"] + 60 * minutes} for step in route["steps"]]
    return {"vehicle": route["vehicle"], "cost": route["cost"], "steps": steps}


def bookings(day):
    return [(at.trip_name, day.units.clock(at.operation.start), at.queued // 60) for at in day.bookings]


def test_a_plan_that_respects_the_doors_runs_as_planned():
    day = read_day(*day_with_trips())
    real = carried_out(day)
    assert real.queued == {}
    assert [route.planned for route in real.routes] == list(day.plan.routes)


def test_a_queue_makes_an_order_late_and_the_driver_is_paid_for_it():
    problem, solution = small_day()
    problem["jobs"][2]["time_windows"] = [[at("07:00"), at("07:25")]]
    problem["vehicles"][1]["costs"] = {"per_route_hour": 600}
    planned = read_day(problem, as_vroom_plans_it(solution))
    real = carried_out(planned)
    assert bookings(real) == [("rigid 1", "06:00", 0), ("rigid 2", "06:30", 20)]
    assert (planned.outside_window, real.outside_window, real.routes[1].stops[1].lateness) == (0, 1, 300)
    assert real.plan.cost - planned.plan.cost == 200


def test_waiting_absorbs_a_delay_and_the_rest_reaches_the_next_trip():
    """Rigid 1 queues 25 minutes. It would have waited 15 at A-1, 5 before unloading and 20 before loading."""
    problem, solution = day_with_trips()
    solution["routes"][1] = moved(solution["routes"][1], -35)
    real = carried_out(read_day(problem, solution))
    assert bookings(real)[1:] == [
        ("rigid 1, trip 1", "06:25", 25),
        ("rigid 1, trip 1", "08:05", 0),
        ("rigid 1, trip 2", "08:30", 0),
    ]


def test_a_vehicle_that_has_unloaded_keeps_its_door_to_load():
    problem, solution = day_with_trips()
    solution["routes"][0]["steps"][3]["waiting_time"] = 0
    solution["routes"][1] = moved(solution["routes"][1], 95)
    assert bookings(carried_out(read_day(problem, solution)))[2:] == [
        ("rigid 1, trip 2", "08:10", 0),
        ("rigid 2", "08:40", 35),
    ]


def test_a_long_break_is_cut_to_what_the_rules_ask():
    """Of 25 minutes in the queue, waiting takes up 15 and the break 5."""
    problem, solution = small_day()
    problem["driving_rules"] = {"max_driving": 16200, "break": 2400}
    solution["routes"][1] = moved(solution["routes"][1], -35)
    assert carried_out(read_day(problem, solution)).routes[1].end == at("09:35")
