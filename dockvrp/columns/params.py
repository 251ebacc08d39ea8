"""The tuning constants of column generation. Work is in the units of a `Budget`."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class ColumnParams:
    """A *task's cost* is the plan's cost per task. A *beam* is the paths kept a task and stage."""

    long_route: float = 8  # mean stops, above which pricing that never repeats a task is too slow

    small_problem: int = 40  # tasks, up to which that pricing and the simplex method always cope

    # The master
    intervals_per_trip: int = 8  # of one order, in which vehicles in use are counted
    penalty_routes: float = 4  # an unserved task costs so many of the dearest single-order route
    routes_per_task: int = 8  # that enter in a round; more would be near copies of each other
    tasks_per_new_column: int = 6  # a round with fewer new columns tries the next wider beam
    columns_per_task: int = 3  # that a master keeps when it has grown to twice as many
    least_violation: float = 0.1  # of a cut
    cuts_per_task: int = 2  # in a round; cuts that share tasks mostly cut off the same point
    sets_per_round: int = 10  # capacity cuts
    set_seeds: int = 100  # tasks from which their sets grow
    set_load_weight: float = 0.5  # the entries into a set that a full load is worth, as it grows
    set_difference: float = 0.1  # the share of a set's tasks by which it differs from the round's others

    # The proximal master, in tasks' costs
    dual_step: float = 0.1  # how far a dual moves in a step if its row is violated by 1
    least_dual_step: float = 0.05  # of that
    set_pace: float = 9  # times that step for a capacity cut, whose dual has far to go
    count_pace: float = 20  # the same for the number of routes
    damping: float = 0.5  # of the step, when the bound fails to rise
    weight_stiffness: float = 0.3  # the reduced cost that moves a column's weight by 1 in a step
    proximal_iterations: int = 80  # evaluations in a step
    long_dive_iterations: int = 40  # the same in dives with long routes
    momentum: float = 0.8  # in dives with short trips: the part of the duals' mean move that starts a step
    settled_gain: float = 0.05  # a step that gains less has settled

    # Dives
    cut_rounds: int = 4
    fix_weight: float = 0.75  # all routes above this weight are fixed in one step
    weight_noise: float = 0.05  # so that two dives differ
    reprice: float = 0.15  # in tasks' costs: the rise in the master's value after which pricing runs again
    fleet_tolerance: float = 0.3  # a smaller fraction of a vehicle is not rounded up
    least_gain: float = 0.003  # in tasks' costs: a column that gains less is not worth another round
    root_share: float = 0.5  # of a dive's budget, before the first route is fixed
    day_beams: tuple[int, ...] = (4, 12)
    dive_beams: tuple[int, ...] = (8,)
    intervals_per_loading: int = 3

    # Dives on a proximal master. An ng-search has arcs for a task, classes of load, and a tolerance.
    gradual_root_share: float = 0.35  # of the budget, before the first route is fixed
    gradual_root_steps: float = 0.35  # at most, for each task
    gradual_steps: int = 14  # at most, after routes were fixed
    gradual_pace: float = 2  # the budget goes so much faster than the routes, as pricing gets quicker
    gradual_fix_share: float = 0.07  # of the routes that are left, in one step
    gradual_routes_per_task: int = 20  # that enter in a round
    cluster_weight_noise: float = 0.3  # in place of `weight_noise`, as the same cluster may come again
    day_fleet_tolerance: float = 0.1  # in place of `fleet_tolerance`, as a dive over the whole day loses more
    least_cluster_share: float = 0.7  # of the last cluster's work, that must be left to begin another
    most_left_over: float = 0.2  # of a cluster's tasks, for them to be inserted after its dive
    few_routes: int = 20  # that are left, below which their number is rounded and kept
    gradual_beams: tuple[int, ...] = (3, 3, 10)  # that take turns; on long routes, the next do
    gradual_searches: tuple[tuple[int, int, float], ...] = ((12, 3, 0.1), (12, 4, 0.05), (40, 10, 0.03))
    leftover_share: float = 0.3  # of the mean stops: a shorter route is given up after a dive
    gradual_margin: float = 0.5  # in tasks' costs: the error in the master's value
    gradual_cluster_work: float = 5  # at most
    gradual_memory: int = 4  # nearest tasks, among which a route cannot return to a task

    # Clusters of routes that are planned again
    cluster_beams: tuple[int, ...] = (6,)
    smallest_cluster: int = 55  # tasks
    smallest_after_dive: int = 80  # once a dive has taken the easy gains
    long_cluster_routes: tuple[float, float] = (2.5, 5)  # the range of their number, if routes are long
    largest_cluster: int = 130
    cluster_growth: float = 1.02  # after a failure
    cluster_shrinkage: float = 0.85  # after a gain: small clusters pay best while they still gain
    cluster_noise: float = 0.5  # spread of the random factor on a route's affinity to the cluster
    least_excess: float = 0.5  # in tasks' costs, so that any long route may begin a cluster
    neighbours: int = 20  # of a task, that draw their routes into its cluster
    first_columns: int = 4  # of a new master, for each task
    first_routes_per_task: int = 25  # of those, the most that serve one task

    # Enumeration
    enumeration_tasks: int = 12
    listing_work: float = 0.1
    enumeration_work: float = 0.2  # for its master
    enumeration_intervals: int = 200  # the longest queue at a door
    enumeration_starts: int = 200_000  # those intervals times the routes
    mip_columns: tuple[int, ...] = (100, 600)  # in the first MIP, and in the next if that leaves a gap
    mip_nodes: int = 100

    # The published method, beyond `PaperSettings`
    paper_intervals_per_loading: int = 6
    paper_pricing_share: float = 0.5  # of the time that is left
    paper_dive_share: float = 0.8
    paper_work: float = 120  # ends pricing, and then the dive, if there is no time limit
    paper_nodes: int = 50

    # The lower bound
    bound_intervals_per_loading: int = 12
    bound_work: float = 40  # the most, if there is no time limit
    bound_work_per_task: float = 0.15
    bound_grace: float = 0.3  # seconds beyond the limit for the weakest bound, which is better than none
    bound_tasks: int = 5000  # above which the arcs take too much memory for pricing
    ng_tasks: int = 1500  # the same for ng-routes
    binding_cap: float = 1.3  # times the plan's longest trip: a higher cap on route time only slows pricing
    routes_per_day: float = 3  # longest trips that fit the day, up to which loads may be left out
    bound_beams: tuple[int, ...] = (2, 10)
    # Arcs for each task, classes of load, and tolerance in tasks' costs
    bound_searches: tuple[tuple[int, int, float], ...] = ((8, 2, 0.15), (16, 4, 0.1), (16, 16, 0.03))
    bound_routes_per_task: int = 20  # that enter in a round
    heuristic_share: float = 0.4  # of the budget, after which exact pricing runs in any case
    tightening_share: float = 0.75  # of the budget; the rest is for the master to converge
    exact_share: float = 0.15  # of the budget, for one run of it
    patience: float = 10  # times the widest beam's work, for the first exact run of elementary pricing
    least_patience: float = 0.2
    # These four are shares of the plan's cost.
    tier_error: float = 0.02  # pricing that could lower the master by less moves up a tier
    cut_tolerance: float = 0.002  # a master this near its bound gets cuts
    memory_tolerance: float = 0.01  # or a larger memory
    bound_progress: float = 2e-5  # a smaller rise of the bound is none
    gap_progress: float = 0.005  # so is a smaller share of the gap
    bound_stall: int = 14  # exact rounds without one
    first_memory: int = 5  # nearest tasks, among which a route cannot return to a task
    least_cycle_weight: float = 0.01  # in the master, for each of its legs, for the memory to grow
    least_overload_price: float = 0.025  # of the plan's cost for each unit of load; also its least rise
    overload_steps: int = 20  # like the last, that must be left for the price to rise

    def has_long_routes(self, tasks: int, trips: int) -> bool:
        """Whether a plan is beyond exact elementary pricing and the simplex method."""
        return tasks > max(self.small_problem, self.long_route * trips)


PARAMS = ColumnParams()
