"""Joins parts of different plans."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from random import Random

import numpy as np

from ..budget import Budget
from ..plan import Tour
from .population import Member
from .run import Run
from .search import Solution, best_of


def combine(run: Run, plans: Sequence[Solution], budget: Budget) -> Solution:
    """The best plan, with each group of routes that another does better, judged with the docks."""
    search, best = run.searches[0], best_of(plans)
    for other in plans:
        for ours, theirs in _differences(best.tours, other.tours):
            if budget.expired():
                break
            kept = [tour for tour in best.tours if tour.vehicle not in ours]
            search.restart([*without(kept, {task for tour in theirs for task in tour.tasks}), *theirs])
            if search.objective < best.objective:
                best = search.current()
    run.note(best.objective)
    return best


def exchange_routes(host: Member, donor: Member, random: Random) -> tuple[list[Tour], list[int]]:
    """The host with a few of the donor's trips in place of its own that serve nearly the same tasks.

    Also returns the tasks to repair it around. Those that change hands count thrice.
    """
    differing = np.flatnonzero(host.links != donor.links).tolist() or [0]
    most = random.uniform(0, min(len(differing), len(host.trip_of) / 2))
    exchanges = _growing_exchanges(host, donor, random.choice(differing), most)
    # The edge of an area grows with the root of its size, so this ranks small and large ones alike.
    donated, gained, lost = min(exchanges, key=lambda e: len(e[1] ^ e[2]) / math.sqrt(len(e[1]) or 1))
    changed = gained | lost
    return [*without(host.plan.tours, changed), *donated], sorted(changed) + 2 * sorted(gained ^ lost)


def _growing_exchanges(
    host: Member, donor: Member, seed: int, most: float
) -> Iterator[tuple[list[Tour], set[int], set[int]]]:
    """The donor's trips, their tasks and those of the host's trips. Each side in turn covers the other."""
    donated, gained, lost = list[Tour](), set[int](), set[int]()
    has_reloads = len(host.trips) > len(host.plan.tours)
    while True:
        new = donor.most_within((lost or {seed}) - gained)
        gained = gained.union(new.tasks if new else ())
        old = host.most_within(gained - lost)
        lost = lost.union(old.tasks if old else ())
        if new:  # with reloads it goes to a vehicle in use, between its other trips
            donated = [*donated, replace(new, vehicle=old.vehicle) if old and has_reloads else new]
        yield donated, gained, lost
        if gained == lost or len(gained) >= most or not (new or old):
            return


def without(tours: Sequence[Tour], tasks: set[int]) -> list[Tour]:
    """What is left of the tours when these tasks are taken out."""
    return [kept for tour in tours if (kept := _without(tour, tasks)).tasks or kept is tour]


def _without(tour: Tour, tasks: set[int]) -> Tour:
    if tasks.isdisjoint(tour.tasks):
        return tour
    trips = [kept for trip in tour.trips if (kept := [task for task in trip if task not in tasks])]
    left = tuple(task for trip in trips for task in trip)
    return Tour(
        tour.vehicle, left, tour.start, tour.dock, tuple(accumulate(map(len, trips[:-1]))), tour.slots
    )


def _differences(ours: Sequence[Tour], theirs: Sequence[Tour]) -> Iterator[tuple[set[int], list[Tour]]]:
    """The smallest groups that can be traded: our vehicles, and their tours for the same tasks."""
    our_tour = {task: tour for tour in ours for task in tour.tasks}
    their_tour = {task: tour for tour in theirs for task in tour.tasks}
    unseen = dict.fromkeys([*our_tour, *their_tour])
    while unseen:
        group, tasks = (dict[int, Tour](), dict[int, Tour]()), [next(iter(unseen))]
        for task in tasks:
            unseen.pop(task, None)
            for side, tour in zip(group, (our_tour.get(task), their_tour.get(task)), strict=True):
                if tour is not None and tour.vehicle not in side:
                    side[tour.vehicle] = tour
                    tasks.extend(tour.tasks)
        if {tour.tasks for tour in group[0].values()} != {tour.tasks for tour in group[1].values()}:
            yield set(group[0]), list(group[1].values())
