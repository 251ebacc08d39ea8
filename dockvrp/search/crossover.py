"""Joins parts of different plans."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice
from random import Random

import numpy as np

from ..budget import Budget
from ..plan import Tour
from .population import Member
from .run import Run
from .search import Solution, best_of

_MOST_TRADES = 40  # groups of routes that are tried from one plan in another
_MOST_DONATED = 12  # trips, in one crossover


def combine(run: Run, plans: Sequence[Solution], budget: Budget) -> Solution:
    """The best plan, with each group of routes that another does better, judged with the docks."""
    search, best = run.searches[0], best_of(plans)
    for other in plans:
        for ours, theirs in islice(_differences(best.tours, other.tours), _MOST_TRADES):
            if budget.expired():
                break
            kept = [tour for tour in best.tours if tour.vehicle not in ours]
            search.restart([*without(kept, {task for tour in theirs for task in tour.tasks}), *theirs])
            if search.objective < best.objective:
                best = search.current()
    run.note(best.objective)
    return best


def exchange_routes(
    host: Member, donor: Member, drives: np.ndarray, random: Random
) -> tuple[list[Tour], list[int]]:
    """The host with a few of the donor's trips, those nearest by `drives`, in place of its most similar ones.

    Also returns the tasks to repair it around. Those that change hands count thrice.
    """
    if not host.trips or not donor.trips:
        return host.plan.tours, []
    is_shared = donor.mean_by_trip(donor.successors != host.successors) == 0
    nearest = np.lexsort((donor.mean_by_trip(drives), is_shared))
    most = min(int(np.count_nonzero(~is_shared)) // 2 + 1, _MOST_DONATED)
    donated = [donor.trips[index] for index in nearest[: random.randint(1, most)]]
    gained = {task for trip in donated for task in trip.tasks}
    is_gained = np.zeros(len(drives), bool)
    is_gained[list(gained)] = True
    similar = np.argsort(-host.mean_by_trip(is_gained), kind="stable")
    replaced = [host.trips[index] for index in similar[: len(donated)]]
    lost = {task for trip in replaced for task in trip.tasks}
    if len(host.trips) > len(host.plan.tours):  # the trips then go to vehicles in use, between their others
        donated = [replace(trip, vehicle=old.vehicle) for trip, old in zip(donated, replaced, strict=False)]
    changed = gained | lost
    return [*without(host.plan.tours, changed), *donated], sorted(changed) + 2 * sorted(gained ^ lost)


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
