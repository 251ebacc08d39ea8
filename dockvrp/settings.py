"""How hard and by which method the engine works, and what it reports while it does."""

import math
import os
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, get_args

from .errors import InputError

# "search" and "columns" are the two halves of the default engine, each on its own.
Method: TypeAlias = Literal["default", "paper", "search", "columns"]

MAX_EFFORT = 5
DAYS, MAX_DAYS = 1000, 100_000  # that a simulation carries out
MAX_COUNT = 2**31 - 1  # the kernels count in 32 bits


def available_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def require_option(name: str, value: Any, low: float, high: float, *, whole: bool = True) -> None:
    """Refuses a value of an option that is not a number between these bounds."""
    kind: type = Integral if whole else Real
    if isinstance(value, bool) or not (isinstance(value, kind) and low <= value <= high):  # type: ignore[operator]
        bounds = f" from {low} to {high}" if high < math.inf else f", {low} or more" * (low > -math.inf)
        noun = "a whole number" if whole else "a number"
        raise InputError(f"The option `{name}` is {value!r}. It must be {noun}{bounds}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class PaperSettings:
    """The parameters of the published method."""

    states: int = 2000  # H: states kept in each stage of the dynamic programme
    expansions: int = 20  # E: extensions of each state
    routes: int = 300  # b: routes taken from each run of it
    starts: int = 24  # s: loading starts for each route, from the compact one onwards
    stall: int = 10  # rounds without a better LP value that end column generation
    keep_columns: int = 5000  # columns left for the final MIP

    def __post_init__(self) -> None:
        for item in fields(self):
            require_option(item.name, getattr(self, item.name), 1, MAX_COUNT)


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

    def __post_init__(self) -> None:
        for name, low, high in ("effort", 0, MAX_EFFORT), ("threads", 1, 1024), ("interval", 1, MAX_COUNT):
            if (value := getattr(self, name)) is not None:
                require_option(name, value, low, high)
        if self.time_limit is not None:
            require_option("time_limit", self.time_limit, 0, math.inf, whole=False)
        require_option("seed", self.seed, -math.inf, math.inf)
        require_option("max_intervals", self.max_intervals, 1, MAX_COUNT)
        if self.method not in (methods := get_args(Method)):
            raise InputError(f"The option `method` is {self.method!r}. Use one of {', '.join(methods)}.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """The best valid plan so far."""

    seconds: float
    cost: int
    routes: int
    unassigned: int
    iterations: int = 0  # of the search, over all threads


DEFAULT_SETTINGS = Settings()
