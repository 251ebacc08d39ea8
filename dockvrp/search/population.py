"""The plans of a genetic search: which become parents, and which children take their places."""

from collections.abc import Sequence
from itertools import chain
from random import Random
from typing import TypeVar

import numpy as np

from ..plan import Tour
from .search import Solution

_T = TypeVar("_T")

_DEPOT, _UNSERVED = -1, -2
FEWEST_MEMBERS = 6
_DIVERSITY = 0.2  # of the arcs: at first, plans that differ less compete for one place


def better_of_two(random: Random, ranked: Sequence[_T]) -> _T:
    """A binary tournament among items that are listed from best to worst."""
    return ranked[min(random.choices(range(len(ranked)), k=2))]


class Member:
    """A plan as single trips, and as arrays over all their stops, which are quick to compare."""

    def __init__(self, plan: Solution, tasks: int) -> None:
        self.plan = plan
        self.trips = [
            Tour(tour.vehicle, trip, tour.start, tour.dock) if tour.reloads else tour
            for tour in plan.tours
            for trip in tour.trips
            if trip
        ]
        self.stops = np.fromiter(chain.from_iterable(trip.tasks for trip in self.trips), np.intp)
        self._sizes = np.array([len(trip.tasks) for trip in self.trips], np.intp)
        self._firsts = np.cumsum(self._sizes) - self._sizes
        self.successors = np.full(tasks, _UNSERVED, np.int32)
        self.successors[self.stops[:-1]] = self.stops[1:]
        self.successors[self.stops[self._firsts - 1]] = _DEPOT

    def mean_by_trip(self, by_task: np.ndarray) -> np.ndarray:
        """Of a figure for each task."""
        return np.add.reduceat(by_task[self.stops], self._firsts, dtype=float) / self._sizes


class Population:
    """Members from best to worst. `done` is the share of the run that has passed."""

    def __init__(self, members: Sequence[Member]) -> None:
        self._members = list(members)
        self._sort()

    @property
    def best(self) -> Solution:
        """The best member's plan."""
        return self._members[0].plan

    @property
    def worst(self) -> Solution:
        """What a child must beat at least."""
        return self._members[-1].plan

    def parents(self, random: Random, done: float) -> tuple[Member, Member]:
        """A host and a donor. As the work runs out, fewer of the worse plans take part."""
        size = len(self._members)
        hosts = max(min(3, size), round(size * (1 - done)))
        host = better_of_two(random, range(hosts))
        donors = range(min(size, max(hosts, FEWEST_MEMBERS)))
        return self._members[host], self._members[random.choice([d for d in donors if d != host])]

    def admit(self, child: Member, done: float) -> None:
        """The child must beat all similar members, and replaces the closest. With none, the worst."""
        distances = np.count_nonzero(self._successors != child.successors, axis=1)
        alike = np.flatnonzero(distances <= _DIVERSITY * (1 - done) * len(child.stops)).tolist()
        if child.plan.objective < self._members[alike[0] if alike else -1].plan.objective:
            self._members[min(alike, key=distances.__getitem__, default=-1)] = child
            self._sort()

    def _sort(self) -> None:
        self._members.sort(key=lambda member: member.plan.objective)
        self._successors = np.array([member.successors for member in self._members])
