"""The Python calls."""

import json
import threading
from dataclasses import replace

import pytest

from dockvrp import InputError, engine
from dockvrp.adapters import check, solve
from dockvrp.adapters.options import Options
from dockvrp.errors import DockvrpError
from tests.documents import dock_day, edited, line_day, shipment
from tests.full_loads import at_a_store, full_loads
from tests.random_problems import random_problem

ONE, TWO = {"type": "job", "id": 11}, {"type": "job", "id": 12}
MOST = 2**32 - 1


@pytest.mark.parametrize("seed", range(8))
def test_a_solution_is_plain_json_and_passes_the_check_after_a_round_trip(seed):
    problem = random_problem(seed)
    solution = solve(problem, effort=0, threads=1)
    assert json.loads(json.dumps(solution)) == solution
    assert check(problem, solution)["faults"] == []


@pytest.mark.parametrize(
    ("changes", "unassigned"),
    [
        ({"docks[0].time_windows": []}, 2),
        ({"docks[0].count": 0}, 2),
        ({"crews": [{"count": 0}]}, 2),
        ({"loading": {"fixed": MOST, "per_unit": [MOST]}}, 2),
        ({"jobs[0].delivery": [MOST], "jobs[1].service": MOST}, 2),
        ({"jobs[0].time_windows": [[5000, 5000]], "docks[0].count": MOST}, 0),
        ({"jobs[0].location_index": 0, "jobs[1].location_index": 0}, 0),
        ({"jobs[0].time_windows": [[7 * 86400, 7 * 86400 + 60]]}, 0),
        (
            {
                "vehicles[0].costs": dict.fromkeys(
                    ["fixed", "per_hour", "per_task_hour", "per_route_hour"], MOST
                )
            },
            0,
        ),
        ({"vehicles[0].speed_factor": 0.00001, "vehicles[1].max_tasks": 0}, 1),
    ],
)
def test_an_odd_but_legal_problem_gets_a_plan(changes, unassigned):
    assert solve(edited(dock_day(), changes), effort=0)["summary"]["unassigned"] == unassigned


def test_an_invalid_plan_from_the_engine_is_withheld(monkeypatch):
    sound = engine.solve

    def forgets_the_docks(problem, settings, **hooks):
        return sound(replace(problem, docks=()), settings, **hooks)

    monkeypatch.setattr(engine, "solve", forgets_the_docks)
    with pytest.raises(DockvrpError, match="failed dockvrp's own check") as withheld:
        solve(dock_day(), effort=0)
    assert withheld.value.code == 1


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vehicles[0].steps": [ONE, TWO]}, "`load` at the start"),
        ({"vehicles[0].steps": [ONE], "jobs[0].skills": [1]}, "`skills` at job 11"),
        ({"vehicles[0].steps": [TWO], "jobs[1].time_windows": [[0, 60]]}, "`delay` at job 12"),
        ({"vehicles[0].steps": [{"type": "pickup", "id": 21}]}, "`precedence` at pickup 21"),
        ({"vehicles[0].steps": [TWO], "vehicles[0].max_travel_time": 60}, "`max_travel_time` at job 12"),
    ],
)
def test_steps_that_break_one_of_vrooms_rules_are_refused_except_in_plan_mode(changes, words):
    problem = edited(line_day(shipments=[shipment()]), changes)
    with pytest.raises(InputError, match=f"vehicle 1: its steps break a rule .{words}"):
        solve(problem, effort=0)
    assert solve(problem, plan_mode=True)["summary"]["violations"]


def test_steps_that_only_the_loading_time_spoils_are_planned_anew(caplog):
    changes = {"vehicles[0].steps": [TWO], "vehicles[0].time_window": [0, 3000]}
    routes = solve(edited(dock_day(), changes), effort=0)["routes"]
    assert [(route["vehicle"], route["steps"][1]["id"]) for route in routes] == [(1, 11), (2, 12)]
    assert "The `steps` of vehicle 1 leave no time for loading" in caplog.text


@pytest.mark.parametrize("time_limit", [None, 0])
def test_the_paper_s_method_leaves_only_the_rest_to_further_trips_and_says_so(caplog, time_limit):
    document = full_loads(2, jobs=[{"id": number, "location_index": 1, "delivery": [1]} for number in (1, 2)])
    document["vehicles"] = [document["vehicles"][0] | {"max_trips": 2}]
    assert solve(document, effort=0)["summary"]["unassigned"] == 0
    assert "max_trips" not in caplog.text
    assert solve(document, method="paper", time_limit=time_limit)["summary"]["unassigned"] == 0
    assert "cannot hold `max_trips`" in caplog.text


def test_a_caller_hears_of_progress_and_can_stop_the_run():
    stop, heard = threading.Event(), []

    def progress(best):
        heard.append(best)
        stop.set()

    solution = solve(random_problem(1, tasks=40), time_limit=20, progress=progress, stop=stop)
    assert len(heard) < 10
    assert solution["summary"]["cost"] > 0


def test_a_time_limit_that_reading_has_used_up_still_gives_a_plan():
    assert solve(dock_day(), time_limit=0)["summary"]["unassigned"] == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"timelimit": 5}, "Did you mean `time_limit`?"),
        ({"time_limit": float("nan")}, "`time_limit` is nan"),
        ({"time_limit": "30"}, "`time_limit` is '30'"),
        ({"threads": 0}, "`threads` is 0"),
        ({"states": 1.5}, "`states` is 1.5. It must be a whole number"),
        ({"method": "best"}, "`method` is 'best'"),
        ({"fallback": "guess"}, "`fallback` is 'guess'"),
        ({"geometry": True}, "coordinates"),
    ],
)
def test_a_bad_option_is_an_input_error(options, words):
    with pytest.raises(InputError) as refused:
        solve(line_day(), **options)
    assert words in str(refused.value)


def test_flat_keywords_reach_the_settings_that_they_belong_to():
    options = Options.of(effort=9, states=5, max_intervals=6, max_tasks=7, speed=8, seed=None)
    assert (options.settings.effort, options.settings.paper.states, options.settings.max_intervals) == (
        5,
        5,
        6,
    )
    assert (options.limits.tasks, options.travel.speed, options.settings.seed) == (7, 8, 0)


def test_the_summary_counts_the_unloadings_at_a_store():
    depot, store = solve(at_a_store(2), effort=0)["summary"]["docks"]
    assert ("unloadings" in depot, store["unloadings"]) == (False, 2)
