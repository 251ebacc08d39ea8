"""How hard and by which method the engine works, and what it reports while it does."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

# "search" and "columns" are the two halves of the default engine, each on its own.
Method: TypeAlias = Literal["default", "paper", "search", "columns"]


@dataclass(frozen=True, slots=True, kw_only=True)
class PaperSettings:
    """The parameters of the published method."""

    states: int = 2000  # H: states kept in each stage of the dynamic programme
    expansions: int = 20  # E: extensions of each state
    routes: int = 300  # b: routes taken from each run of it
    starts: int = 24  # s: loading starts for each route, from the compact one onwards
    stall: int = 10  # rounds without a better LP value that end column generation
    keep_columns: int = 5000  # columns left for the final MIP


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Options of a run.

    A run ends at `time_limit` or when the work that `effort` (0 to 5) allows is done, whichever is first.
    With a limit and no effort it uses the time, unless the problem is too small to gain from it. With
    neither, the effort is 5. Without a limit, the same seed and threads give the same plan.
    """

    time_limit: float | None = None  # seconds from the call
    effort: int | None = None
    threads: int | None = None  # None: every core available
    seed: int = 0
    method: Method = "default"
    interval: int | None = None  # seconds in a sample interval of the master
    max_intervals: int = 20_000
    bound: bool = False
    paper: PaperSettings = PaperSettings()


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """The best valid plan so far."""

    seconds: float
    cost: int
    routes: int
    unassigned: int
    iterations: int = 0  # of the search, over all threads
