"""A proven lower bound on the cost of serving a plan's tasks. docs/columns.md has the proof."""

import math
from collections.abc import Iterable, Sequence

from ..clock import Clock
from ..kernels._native import Beam, ColumnPool, Dominance, task_floors
from ..model import Problem, Vehicle
from ..plan import Tour
from ..settings import Settings
from ..timing import Timer
from .account import Account
from .generation import batch, converge, generate, meter_for, tighten
from .master import Master, Terms
from .periods import Periods
from .survey import Survey

_WORK, _WORK_PER_TASK = 40.0, 0.08
_FLOOR_WORK = 0.5  # for the weak bound, which is worth having even when the time is up
_PROOF_SHARE = 0.1  # of the work, for one run of unrestricted pricing
_LONGEST_ROUTES = 12  # mean tasks; beyond it that pricing never finishes, unless the problem is small
_SMALL = 40  # tasks
_INTERVALS_PER_LOADING = 12
_BEAMS = (Beam(Dominance.any, per_task=2), Beam(Dominance.any, per_task=10))
_ARITHMETIC = 1e-9  # relative room for floating-point error


def lower_bound(timer: Timer, tours: Sequence[Tour], pool: Iterable[Tour], clock: Clock) -> int | None:
    """No plan that serves the same tasks costs less. None if there is no proof. `pool` gives a warm start."""
    served = sorted(task for tour in tours for task in tour.tasks)
    if not served:
        return 0
    rounding = max(_rounding(kind.model, len(served)) for kind in timer.layout.types)
    if rounding == math.inf:
        return None
    survey = Survey(timer)
    floors = task_floors(
        timer.instance, survey.duals(served), meter_for(Account(Clock(stopped=clock.stopped), _FLOOR_WORK))
    )
    if floors is None:
        return None
    bound = sum(floors[task] for task in served)
    work = min(_WORK, _WORK_PER_TASK * len(served))
    if len(served) <= max(_SMALL, _LONGEST_ROUTES * len(tours)):
        bound = max(bound, _priced_bound(_master(survey, tours, pool), Account(clock, work)))
    routes = min(len(served), len(timer.problem.vehicles))
    share = min(_rate_share(timer.problem, kind.model) for kind in timer.layout.types)
    return max(0, math.ceil(bound * (share - _ARITHMETIC) - routes * rounding))


def _master(survey: Survey, tours: Sequence[Tour], others: Iterable[Tour]) -> Master:
    timer = survey.timer
    periods = Periods(survey.interval(Settings(), _INTERVALS_PER_LOADING), whole=False)
    pool = ColumnPool(timer.instance, relaxed=True)
    served = sorted(task for tour in tours for task in tour.tasks)
    master = Master(Terms(timer.layout, periods, survey.penalties()), pool, served)
    master.add(survey.columns(pool, tours))
    for tour in others:
        pool.add(timer.layout.type_of[tour.vehicle], tour.tasks)
    return master


def _priced_bound(master: Master, account: Account) -> float:
    """The best Lagrangian bound met while the master converges and cuts tighten it."""
    best = 0.0
    while not account.exhausted():
        # Stopping early leaves time to prove what the duals so far are worth.
        part = Account(account.clock.share(0.7), 0.7 * account.left())
        converged = converge(master, _BEAMS, part)
        proof = Account(account.clock, _PROOF_SHARE * account.limit)
        if master.program.objective == math.inf:
            break
        known, duals = len(master.pool), master.duals()
        priced = generate(master.pool, duals, Beam(Dominance.subset), batch(master), proof)
        account.spent += part.spent + proof.spent + 1e-3
        if not priced.finished:
            break
        best = max(best, master.dual_value() + _shortfall(master, priced.least))
        if converged and len(master.pool) == known and not tighten(master, account):
            break
        if not converged and account.left() < proof.limit:
            break
    return best


def _shortfall(master: Master, least: Sequence[float]) -> float:
    """The most that a plan's routes can lie below their duals: the fleet on its cheapest routes."""
    total, routes = 0.0, len(master.open)
    for reduced_cost, count in sorted(
        zip(least, (len(k.vehicles) for k in master.terms.layout.types), strict=True)
    ):
        total += min(count, routes) * reduced_cost
        routes -= min(count, routes)
    return total


def _rounding(vehicle: Vehicle, tasks: int) -> float:
    """The most by which a route's reported cost can lie below the kernel's unrounded one."""
    costs = vehicle.costs
    slack = 1 + (costs.per_task_hour > 0) + (costs.per_route_hour > 0) / 2
    if vehicle.pace % 100 == 0:
        return slack
    if vehicle.driving_rules and costs.per_hour:
        return math.inf  # any number of breaks may each cut off a fraction of a second's driving
    pieces = min(tasks, vehicle.limits.tasks or tasks) + len(vehicle.breaks) + 1
    return slack + (pieces * costs.per_hour + 2 * costs.per_route_hour) / 3600


def _rate_share(problem: Problem, vehicle: Vehicle) -> float:
    """Without time windows, VROOM rounds the driving rate under a speed factor, not the pace."""
    rate = vehicle.costs.per_hour
    if not rate or vehicle.speed_factor == 1 or problem.timed:
        return 1
    return min(1, math.floor(100 * rate / vehicle.speed_factor + 0.5) / (vehicle.pace * rate))
