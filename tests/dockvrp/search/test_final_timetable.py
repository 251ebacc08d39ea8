from dockvrp import Settings
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.budget import Budget
from dockvrp.engine.schemes import first_plan
from dockvrp.search.run import Run
from tests.random_problems import any_day


def test_settling_the_loading_times_takes_little_work_even_where_each_timing_is_slow():
    """Five tasks with traffic, split breaks and overtime. Work is counted in about nanoseconds."""
    run = Run(read_problem(any_day(30, 5)).problem, Settings(threads=1))
    plan, search = first_plan(run, (), Budget(work=0)), run.searches[0]
    before = search._search.work
    assert search.timetabled(plan.tours).served == plan.served > 0
    assert search._search.work - before < 2e8
