"""From tours to a plan: final loading times, steps, doors, and reasons for what is left out."""

from collections.abc import Sequence

from ..docks import assign_doors, settle
from ..plan import Plan, Tour
from ..timing import Timer
from .reasons import unassigned
from .run import Run


def finish(run: Run, tours: Sequence[Tour]) -> Plan:
    """The plan for valid tours, with their loading times improved."""
    draft = settle(run.walkers[0], tours)
    run.note(draft.score)
    run.report(last=True)
    return plan_of(run.timer, draft.tours)


def plan_of(timer: Timer, tours: Sequence[Tour]) -> Plan:
    """The plan for valid tours, timed as they are."""
    routes = [timer.route(tour) for tour in sorted(tours, key=lambda tour: tour.vehicle)]
    return Plan(routes=assign_doors(routes), unassigned=unassigned(timer, tours))
