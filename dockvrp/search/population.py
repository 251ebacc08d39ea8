"""The plans of a genetic search: which become parents, and which children take their places."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from random import Random
from typing import TypeVar

import numpy as np

from ..plan import Tour
from .search import Solution

_T = TypeVar("_T")

_DEPOT, _UNSERVED = -1, 2**30
FEWEST_MEMBERS = 6
_DIVERSITY = 0.3  # of the tasks' neighbours: at first, plans that differ less compete for one place


def better_of_two(random: Random, ranked: Sequence[_T]) -> _T:
    """A binary tournament among items that are listed from best to worst."""
    return ranked[min(random.choices(range(len(ranked)), k=2))]


class Member:
    """A plan as single trips. `links` stands for each task's two neighbours, in whichever direction."""

    def __init__(self, plan: Solution, tasks: int) -> None:
        self.plan = plan
        self.trips = [
            Tour(tour.vehicle, trip, tour.start, tour.dock) if tour.reloads else tour
            for tour in plan.tours
            for trip in tour.trips
            if trip
        ]
        self.trip_of = {task: index for index, trip in enumerate(self.trips) for task in trip.tasks}
        path = np.array([_DEPOT, *chain.from_iterable((*trip.tasks, _DEPOT) for trip in self.trips)])
        links = np.full(tasks + 1, _UNSERVED, np.int32)  # the last is the depot's
        links[path[1:-1]] = path[:-2] ^ path[2:]
        self.links = links[:tasks]

    def most_within(self, tasks: Iterable[int]) -> Tour | None:
        """The trip of which these tasks make up the largest share."""
        counts = Counter(self.trip_of[task] for task in tasks if task in self.trip_of)
        index = max(counts, key=lambda index: counts[index] / len(self.trips[index].tasks), default=None)
        return None if index is None else self.trips[index]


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
        distances = np.count_nonzero(self._links != child.links, axis=1)
        alike = np.flatnonzero(distances <= _DIVERSITY * (1 - done) * len(child.trip_of)).tolist()
        if child.plan.objective < self._members[alike[0] if alike else -1].plan.objective:
            self._members[min(alike, key=distances.__getitem__, default=-1)] = child
            self._sort()

    def _sort(self) -> None:
        self._members.sort(key=lambda member: member.plan.objective)
        self._links = np.array([member.links for member in self._members])
