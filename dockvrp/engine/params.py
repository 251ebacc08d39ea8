"""How the engine shares out its work between the methods."""

import math
from dataclasses import dataclass, field

from ..model import ALWAYS, Problem
from ..search.params import SearchParams
from ..settings import Settings


@dataclass(frozen=True, slots=True, kw_only=True)
class EngineParams:
    """Work is in the units of a `Budget`, for each thread. Temperatures are in mean task costs."""

    search: SearchParams = field(default_factory=SearchParams)

    # Effort
    effort_shares: tuple[float, ...] = (0.01, 0.03, 0.1, 0.25, 0.5, 1.0)
    work_per_task: float = 0.045  # at full effort
    small_problem: int = 10  # tasks; smaller problems need less for each
    large_problem: int = 300  # tasks; larger problems get less for each

    # Unless only a time limit is given, a small problem is improved in passes, until one gains nothing.
    pass_work: float = 5  # of the first, at `large_problem`
    pass_exponent: float = 2.5  # by which that grows with the tasks
    least_pass_work_per_task: float = 2.5e-4
    plain_tour_share: float = 0.1  # of that, for one trip without windows, which 2-opt and Or-opt solve
    pass_sizes: tuple[float, ...] = (1, 1, 2)  # as multiples of the first
    unnoticed_work: float = 0.3  # up to which further passes follow, each twice as long

    # The order of the methods
    enumeration_tasks: int = 12  # up to which all routes may be listed
    short_trip: float = 4  # stops; with more, rounds take longer and the search goes first for longer
    columns_work: float = (
        1  # with less, or with less for each task than the next, the master cannot get going
    )
    columns_work_per_task: float = 0.008
    search_work_per_pair: float = 2.2e-5  # of tasks: the search goes first, for this much
    search_shares: tuple[float, float] = (0.3, 0.8)  # and for at least and at most these shares
    genetic_share_with_trips: float = 0.9  # at least: where the genetic search can run, it gains more
    intensify_share: float = 0.02
    intensify: tuple[float, float] = (0.01, 0.001)
    bound_share: float = 0.5  # of the time limit
    least_resumed_share: float = 0.05  # of it, that the proof must leave for the plan to be improved again
    stand_in_share: float = 0.1  # of it, for a plan that stands in if `--method paper` is cut short
    stand_in_work: float = 0.5  # at most
    move_penalty: float = 5  # in mean task costs, for a task that a repair gives to another vehicle
    change_share: float = 0.2  # of that penalty: what it is worth that a vehicle keeps its order and times

    # Rounds of column generation and search
    round_work: float = 1.5  # between two exchanges of plans
    round_search_share: float = 0.2  # of a round of column generation, to time its plan to the second
    after_columns: tuple[float, float] = (0.02, 0.005)
    after_dive: tuple[float, float] = (0.04, 0.005)
    reheating: tuple[float, float] = (0.06, 0.005)
    routes_per_task: int = 20  # that the search passes to the master in a round
    gain_memory: float = 0.6  # the weight of earlier rounds
    probe_every: int = 3  # rounds, in which the method that gains less gets a thread too
    dive_margin: float = 1.6  # a dive may take so many times the work that is expected
    dive_share: float = 0.65  # of what is left, at most
    alone_dive_share: float = 0.45  # the same with `--method columns`
    alone_dives: int = 3  # at most, within that share
    dive_search_share: float = 0.08
    first_dive: float = 0.7  # the work that must be left for it, in dives
    later_dive: float = 1.5
    stall: int = 3  # rounds in a row that gain less than the next share of the cost
    least_progress: float = 1e-4
    catch_up: int = 3  # rounds at its last pace, in which a thread's own plan must be able to reach the best

    def round_for(self, stops_per_trip: float) -> float:
        """The work of a round, which should hold a few clusters."""
        return self.round_work * max(1, stops_per_trip / self.short_trip)

    def search_share(self, tasks: int, stops_per_trip: float, work: float) -> float:
        """The share of the work that the search gets before the rounds. 1 if they would get too little."""
        least, most = self.search_shares
        share = min(max(self.search_work_per_pair * tasks**2 / max(work, 1), least), most)
        share = max(share, 1 - (self.short_trip / stops_per_trip) ** 2)
        needed = max(self.columns_work, self.columns_work_per_task * tasks)
        longer = self.round_for(stops_per_trip) - self.round_work
        return share if work >= needed and (1 - share) * work >= longer else 1

    def full_work(self, tasks: int) -> float:
        """The work of a run with default settings."""
        return self.work_per_task * min(
            tasks**2 / self.small_problem, tasks, math.sqrt(tasks * self.large_problem)
        )

    def passes(self, problem: Problem, work: float) -> list[float]:
        """The work of each pass. There are none if `work` is too little, and better spent in one go."""
        tasks = len(problem.tasks)
        first = self.pass_work * math.pow(tasks / self.large_problem, self.pass_exponent)
        if _is_plain_tour(problem):
            first *= self.plain_tour_share
        passes = [size * max(first, self.least_pass_work_per_task * tasks) for size in self.pass_sizes]
        while 0 < 2 * sum(passes) <= min(work, self.unnoticed_work):
            passes.append(sum(passes))
        return passes if sum(passes) <= work else []

    def work_for(self, tasks: int, settings: Settings) -> float:
        """With only a time limit, it is enough to use any sensible one, unless the problem is small."""
        if settings.effort is not None:
            return self.full_work(tasks) * self.effort_shares[settings.effort]
        return self.full_work(tasks) * (
            1 if settings.time_limit is None else max(1, tasks / self.small_problem)
        )


def _is_plain_tour(problem: Problem) -> bool:
    in_any_order = all(task.windows == (ALWAYS,) and task.partner is None for task in problem.tasks)
    return in_any_order and len(problem.vehicles) == 1 and problem.vehicles[0].max_trips == 1
