"""Every scheme of the engine runs, repeats under its seed, and improves on the first plan."""

from dataclasses import replace
from unittest import mock

import pytest

from dockvrp import Settings
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.engine import alternation
from dockvrp.plan import rank
from dockvrp.search import decomposition, genetic
from dockvrp.search.run import Run
from tests.generated_days import generate
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem
from tests.schemes import SCHEMES, solve_by

SETTINGS = Settings(effort=0, threads=2)
OWN_STEPS = {  # a function that the scheme calls, on the whole day or else on its parts
    "apart": (genetic, "combine"),
    "genetic": (genetic, "exchange_routes"),
    "annealed parts": (decomposition, "_anneal_part"),
    "solved parts": (genetic, "_first_members"),
    "alternation": (alternation, "_reheat"),
}


@pytest.fixture(scope="module")
def day():
    return read_problem(generate("windows", 60, seed=2)).problem


@pytest.mark.parametrize("scheme", OWN_STEPS)
def test_a_scheme_is_the_one_that_runs(scheme, day):
    module, name = OWN_STEPS[scheme]
    with mock.patch.object(module, name, wraps=getattr(module, name)) as own_step:
        solve_by(scheme, day, SETTINGS)
    runs = [given for call in own_step.call_args_list for given in call.args if isinstance(given, Run)]
    assert own_step.called
    assert all((run.problem is day) == ("parts" not in scheme) for run in runs)


@pytest.mark.parametrize(
    ("scheme", "without"),
    [
        ("estimated breaks", {"driving_rules": None}),
        ("only changed routes booked", {"docks": (), "crews": ()}),
    ],
)
def test_a_scheme_of_the_kernel_changes_the_search_just_where_it_applies(scheme, without, day):
    """Work is counted, so another way of timing or booking shows in the number of iterations."""

    def iterations(scheme, problem):
        heard = []
        solve_by(scheme, problem, SETTINGS, heard.append)
        return heard[-1].iterations

    if "docks" in without:
        lacking = replace(day, **without)
    else:
        lacking = replace(day, vehicles=tuple(replace(vehicle, **without) for vehicle in day.vehicles))
    assert iterations(scheme, day) != iterations("apart", day)
    assert iterations(scheme, lacking) == iterations("apart", lacking)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_scheme_repeats_a_valid_plan_that_beats_the_first(scheme, day):
    plan = solve_by(scheme, day, SETTINGS)
    assert faults(day, plan) == []
    assert plan == solve_by(scheme, day, SETTINGS)
    assert rank(day, plan) < rank(day, solve_by(scheme, day, Settings(time_limit=0, threads=2)))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(1, 7))
def test_a_scheme_gives_a_valid_plan_whatever_the_features(scheme, seed):
    problem = read_problem(random_problem(seed, tasks=30, features=FEATURES | NEW_FEATURES)).problem
    plan = solve_by(scheme, problem, SETTINGS)
    assert plan.routes and faults(problem, plan) == []
