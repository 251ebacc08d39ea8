"""Joins the gains that two threads made in different parts of one plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..clock import Clock
from ..layout import Layout
from ..plan import Tour
from ..search import Draft, Walker

_MOST_TRIALS = 40


def blend(walker: Walker, layout: Layout, draft: Draft, other: Draft, clock: Clock) -> Draft:
    """`draft`, with each group of routes that `other` does better, judged with the docks."""
    for _, (ours, theirs) in zip(range(_MOST_TRIALS), _differences(draft.tours, other.tours), strict=False):
        if clock.expired():
            break
        kept = [tour for tour in draft.tours if tour.vehicle not in ours]
        walker.restart([*kept, *_on_idle_vehicles(layout, theirs, kept)], complete=False)
        if walker.score < draft.score:
            draft = walker.current()
    return draft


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


def _on_idle_vehicles(layout: Layout, tours: Sequence[Tour], kept: Sequence[Tour]) -> Iterator[Tour]:
    """The tours on vehicles of their own types, as far as those last."""
    busy = {tour.vehicle for tour in kept}
    for tour in tours:
        equals = layout.types[layout.type_of[tour.vehicle]].vehicles
        if (vehicle := next((one for one in equals if one not in busy), None)) is not None:
            busy.add(vehicle)
            yield replace(tour, vehicle=vehicle)
