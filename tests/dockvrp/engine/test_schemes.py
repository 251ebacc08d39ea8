"""Every scheme of the engine runs, repeats under its seed, and improves on the first plan."""

from unittest import mock

import pytest

from dockvrp import Settings
from dockvrp.adapters.studies.generated_cases import generate
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.check import faults
from dockvrp.engine import alternation
from dockvrp.plan import rank
from dockvrp.search import decomposition, genetic, schemes
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem
from tests.schemes import SCHEMES, solve_by

SETTINGS = Settings(effort=0, threads=2)
LAST_STEPS = {
    "apart": (schemes, "combine"),
    "genetic": (genetic, "exchange_routes"),
    "decomposition": (decomposition, "_anneal_part"),
    "solved parts": (decomposition, "_solve_part"),
    "alternation": (alternation, "combine"),
}


@pytest.fixture(scope="module")
def day():
    return read_problem(generate("windows", 60, seed=2)).problem


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_scheme_repeats_a_valid_plan_that_beats_the_first(scheme, day):
    module, name = LAST_STEPS.get(scheme, LAST_STEPS["apart"])
    with mock.patch.object(module, name, wraps=getattr(module, name)) as last_step:
        plan = solve_by(scheme, day, SETTINGS)
    assert last_step.called
    assert faults(day, plan) == []
    assert plan == solve_by(scheme, day, SETTINGS)
    assert rank(day, plan) < rank(day, solve_by(scheme, day, Settings(time_limit=0, threads=2)))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(1, 7))
def test_a_scheme_gives_a_valid_plan_whatever_the_features(scheme, seed):
    problem = read_problem(random_problem(seed, tasks=30, features=FEATURES | NEW_FEATURES)).problem
    plan = solve_by(scheme, problem, SETTINGS)
    assert plan.routes and faults(problem, plan) == []
