"""The search keeps a door for every vehicle that has goods to unload."""

from itertools import permutations

import numpy as np

from dockvrp.model import DockGroup, LoadingRule, Problem, Task, Travel
from dockvrp.plan import Tour
from dockvrp.problem_data import DayBegun, VehicleInUse
from dockvrp.search.search import Search
from dockvrp.timing.evaluator import RouteEvaluator


def test_further_trips_give_way_to_unloadings_that_fill_the_door():
    """The three unloadings need all of the door's hours, so no order of them may leave a gap."""
    for backs in permutations((0, 50, 170)):
        vehicles = tuple(
            VehicleInUse(
                id=number,
                start=0,
                end=0,
                capacity=(1,),
                window=(back, 9000),
                unloading=LoadingRule(fixed=100),
                begun=DayBegun(load=(1,), unloading=100, ready=back),
            )
            for number, back in enumerate(backs)
        )
        task = Task(id=1, kind="job", place=1, delivery=(1,), pickup=(1,))
        travel = {"car": Travel(np.array([[0, 10], [10, 0]], np.uint32))}
        docks = (DockGroup(id=1, count=1, windows=((0, 300),)),)
        search = Search(
            RouteEvaluator(Problem(tasks=(task,), vehicles=vehicles, travel=travel, docks=docks)), 0
        )
        for vehicle in range(3):
            search.restart([Tour(vehicle, (0,))])
            assert sorted(tour.slots[0][0] for tour in search.current().tours) == [0, 100, 200]
