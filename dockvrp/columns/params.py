"""The tuning of column generation. Work is in the units of a `Budget`."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class ColumnParams:
    """A *task's cost* is the plan's cost divided by its tasks."""

    # Pricing and the master
    long_route: float = 8  # Above this mean of stops, pricing that never repeats a task is too slow.
    small_problem: int = 40  # Up to so many tasks, such pricing and the simplex method always cope.
    beams: tuple[int, ...] = (2, 10)  # The paths that heuristic pricing keeps for a task in each stage.
    # The heuristics on ng-routes: arcs for each task, classes of load, and a tolerance in tasks' costs.
    ng_searches: tuple[tuple[int, int, float], ...] = ((8, 2, 0.15), (16, 4, 0.1), (16, 16, 0.03))
    routes_per_task: int = 20  # At most so many of a round's new routes serve one task.
    columns_per_task: int = 3  # A master that has grown to twice as many columns is cut back to these.
    least_violation: float = 0.1  # A cut is added only if it is violated by this much.

    # The proximal master
    dual_step: float = 0.1  # A row that is violated by 1 moves its dual by so many tasks' costs in a step.
    stiffness: float = 0.3  # A reduced cost of so many tasks' costs moves a column's weight by 1 in a step.
    count_pace: float = 20  # The dual of the number of routes has far to go, and moves this much faster.
    set_pace: float = 9  # The dual of a capacity cut moves this much faster than a task's.
    evaluations: int = 80  # A step evaluates its objective at most so often.
    momentum: float = 0.8  # In a dive over trips, a step begins with this part of the duals' last moves.

    # Dives
    root_share: float = 0.35  # This share of a dive's budget may pass before it fixes a route.
    cut_rounds: int = 4  # A dive on the simplex master begins with so many rounds of cuts.
    fix_share: float = 0.07  # This share of the routes that are left is fixed at once.
    dive_steps: int = 14  # At most so many rounds of pricing follow each fixing.

    # The lower bound. Its tolerances are shares of the plan's cost.
    exact_share: float = 0.15  # A relaxation is given up if one pricing run needs this share of the budget.
    heuristic_share: float = 0.4  # After this share of the budget, pricing is exact in any case.
    tightening_share: float = 0.75  # After this share of the budget, the relaxation stays as it is.
    tier_tolerance: float = 0.02  # A heuristic that could lower the master by less gives way to the next.
    tolerance: float = 0.01  # Exact pricing that could lower the master by less has converged.
    stall: int = 14  # So many exact rounds without progress end the proof.
    least_overload_price: float = 0.025  # The price of overloads rises by this part of a unit's mean cost.
    min_pricing_runs_left: int = 20  # Overloads get dearer only while so many pricing runs still fit.

    def has_long_routes(self, tasks: int, trips: int) -> bool:
        """Whether a plan is beyond exact elementary pricing and the simplex method."""
        return tasks > max(self.small_problem, self.long_route * trips)


PARAMS = ColumnParams()
