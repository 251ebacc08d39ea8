"""What the model leaves to the engine to refuse: steps, tours and the cells of matrices."""

from dataclasses import replace

import numpy as np
import pytest

from dockvrp import InputError, Settings, Travel, engine, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.model import GivenStep
from dockvrp.plan import Tour
from dockvrp.timing.evaluator import RouteEvaluator
from tests.documents import dock_day

PROBLEM = read_problem(dock_day()).problem
QUICK = Settings(effort=0, threads=1)
SQUARE = PROBLEM.travel["car"].durations


def vehicle(**changes):
    return {"vehicles": (*PROBLEM.vehicles[:-1], replace(PROBLEM.vehicles[-1], **changes))}


def steps(*tasks):
    return vehicle(steps=tuple(GivenStep(kind="job", index=index) for index in tasks))


def travel(*matrices):
    return {"travel": {"car": Travel(*matrices)}}


MALFORMED = {
    "a step past the tasks": steps(2),
    "a task in two steps": steps(0, 0),
    "a negative cell": travel(SQUARE.astype(np.int64) - 1),
    "a cell of NaN": travel(np.full((3, 3), np.nan)),
}


@pytest.mark.filterwarnings("ignore:invalid value encountered in cast")
@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_model_is_an_input_error(name):
    with pytest.raises(InputError):
        solve(replace(PROBLEM, **MALFORMED[name]), QUICK)


@pytest.mark.parametrize("tour", [Tour(2, (0,)), Tour(-1, (0,)), Tour(0, (2,)), Tour(0, (-1,))])
def test_the_kernels_refuse_a_tour_that_points_outside_the_problem(tour):
    with pytest.raises((ValueError, TypeError, IndexError)):
        RouteEvaluator(PROBLEM).starts(tour.vehicle, tour.tasks)
    with pytest.raises((ValueError, TypeError, IndexError, InputError)):
        engine.solve(PROBLEM, QUICK, start=[tour])


def test_a_matrix_in_another_layout_gives_the_same_plan():
    transposed = replace(PROBLEM, **travel(np.asfortranarray(SQUARE, dtype=np.int64)))
    assert solve(transposed, QUICK) == solve(PROBLEM, QUICK)
