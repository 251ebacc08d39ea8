"""Subproblems that are planned apart join into a valid plan."""

from functools import partial
from random import Random

import pytest

from dockvrp import Settings
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.check import faults
from dockvrp.engine import repair
from dockvrp.engine.finish import plan_of
from dockvrp.engine.schemes import first_plan, improve
from dockvrp.model.calendar import Calendar
from dockvrp.search import decomposition
from dockvrp.search.parts import PlanInParts
from dockvrp.search.run import Run
from dockvrp.search.search import Search
from tests.generated_days import generate
from tests.random_problems import FEATURES, NEW_FEATURES, random_problem
from tests.schemes import moves, reaching


@pytest.fixture(autouse=True)
def _small_parts():
    with reaching("annealed parts"):
        yield


def run_of(document, threads=3):
    return Run(read_problem(document).problem, Settings(effort=0, threads=threads))


def level(calendar, time):
    return next((level for start, level in reversed(calendar) if start <= time), 0)


@pytest.mark.parametrize("most_levels", [3, 1000])
def test_shares_of_the_free_doors_never_exceed_them(most_levels):
    periods = [(start, start + 9) for start in Random(1).sample(range(10, 90), 25)]
    free = Calendar.of([(10, 100, 9)]).plus((*period, -1) for period in periods)
    shares = [free.share(index, 3, 9, most_levels) for index in range(3)]
    assert max(map(len, shares)) <= most_levels + 1
    for time in range(110):
        left = 9 * (10 <= time < 100) - sum(start <= time < end for start, end in periods)
        shared = sum(level(share, time) for share in shares)
        assert shared == left if most_levels == 1000 else shared <= left


@pytest.mark.parametrize("seed", range(8))
def test_parts_join_as_they_are_and_their_objectives_add_up(seed):
    always = {"loading", "docks", "crews"} | ({"trips", "unloading"} if seed % 2 else {"shipments"})
    run = run_of(random_problem(seed, tasks=40, features=FEATURES | NEW_FEATURES, always=always))
    whole = run.searches[0]
    whole.restart(first_plan(run, (), Budget()).tours[::2])
    objective, annealing = whole.objective, partial(decomposition._anneal_part, 1, 1)
    plan = PlanInParts(run.evaluator, whole.current().tours, {}, run.random)
    for _ in range(4):
        for part in plan.take(3, 10):
            before, after, _ = decomposition._improve_part(run, annealing, Budget(work=0.001), part, seed)
            plan.put_back(part, after.tours)
            objective = objective.changed(before, after.objective)
        assert faults(run.problem, plan_of(run.evaluator, list(plan.tours.values()))) == []
    assert objective.lost_tasks < whole.objective.lost_tasks
    whole.restart(plan.tours.values())
    assert objective == pytest.approx(whole.objective, abs=0.1)


def test_subproblems_charge_for_tasks_that_change_their_vehicle():
    run = run_of(generate("windows", 60, seed=2))
    tours = first_plan(run, (), Budget()).tours

    def moved(penalty):
        repaired = repair(run.problem, tours, run.settings, penalty=penalty).routes
        homes = {task: tour.vehicle for tour in tours for task in tour.tasks}
        return sum(homes[task] != tour.vehicle for tour in repaired for task in tour.tasks)

    assert moved(1e9) == 0 < moved(1)


def test_one_thread_improves_a_plan_in_subproblems():
    run = run_of(generate("windows", 60, seed=2), threads=1)
    first = first_plan(run, (), Budget())
    assert improve(run, first, Budget(work=0.05)).objective < first.objective and run.part_iterations > 0


def test_savings_give_a_cheaper_first_plan_than_insertion():
    run = run_of(generate("windows", 300, seed=2))

    def first(least):
        search = Search(run.evaluator, 0, moves(large_day=least))
        search.complete((), Budget())
        return search.objective

    assert first(0) < first(1000)
