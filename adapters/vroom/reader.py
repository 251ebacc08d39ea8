"""A VROOM problem as the model has it."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from msgspec import to_builtins

from dockvrp.errors import InputError
from dockvrp.model import Problem
from dockvrp.model.depots import require_fit

from ..options import Options
from ..travel import OnProgress
from .advice import warn_about_problem
from .decoding import Given, given_matrices, require_size
from .keys import tolerate, warn_about_keys
from .modelling import model_of
from .places import Places
from .profiles import complete_travel, require_usable
from .spec import ProblemSpec, StopSpec
from .validation import convert, located, shown


@dataclass(frozen=True, kw_only=True, eq=False)
class Input:
    """A problem, with what only the user cares about: descriptions, coordinates and units.

    `spec.vehicles`, `spec.docks` and `stops` are in the order of the problem's vehicles, docks and tasks.
    """

    problem: Problem
    spec: ProblemSpec
    stops: tuple[StopSpec, ...]
    places: Places
    matrices: Given  # the problem's own
    options: Options
    travel_source: str = "matrices"
    began: float = 0.0  # when the time limit starts, on the monotonic clock
    loading_seconds: float = 0.0

    @cached_property
    def reports_distance(self) -> bool:
        """Whether a solution has `distance` keys. VROOM writes them only where they were asked for."""
        given = any("distances" in kinds for kinds in self.matrices.values())
        return given or self.options.geometry or any(v.costs.per_km for v in self.problem.vehicles)


def read_problem(document: Any, options: Options | None = None, progress: OnProgress | None = None) -> Input:
    """Validates a problem and warns about it, and then fetches or estimates the travel data that it lacks."""
    began, given = time.monotonic(), parse_problem(document, options, warns=True)
    warn_about_problem(given.problem)
    travel, source = complete_travel(given.problem, given.places, given.matrices, given.options, progress)
    problem, seconds = replace(given.problem, travel=travel), time.monotonic() - began
    return replace(given, problem=problem, travel_source=source, began=began, loading_seconds=seconds)


def parse_problem(document: Any, options: Options | None = None, *, warns: bool = False) -> Input:
    """Only validates. The problem's `travel` is empty, which is enough to read or show a solution."""
    options = options or Options()
    if not isinstance(document, Mapping):
        raise InputError(f"The problem is {shown(document)}, not an object with `vehicles` and `jobs`.")
    require_size(document.get, options.limits)
    if warns:  # first, since a misspelt key often explains the error that follows
        warn_about_keys(document)
    spec = convert(document, ProblemSpec, "The problem", tolerate)
    finding = f"Vehicle {spec.vehicles[0].id}: `capacity` has {{}} dimensions"
    options.limits.require("dimensions", spec.dimensions, finding)
    matrices = given_matrices(spec, options.limits)
    places = Places(indexed=bool(matrices))
    with located():
        problem = model_of(spec, places)
    require_fit(problem)
    require_usable(problem, places, matrices)
    return Input(
        problem=_overridden(problem, options),
        spec=spec,
        stops=(*spec.jobs, *(half for order in spec.shipments for half in (order.pickup, order.delivery))),
        places=places,
        matrices=matrices,
        options=replace(options, travel=replace(options.travel, routing=to_builtins(spec.routing))),
    )


def _overridden(problem: Problem, options: Options) -> Problem:
    wait = problem.max_avoidable_wait if options.max_avoidable_wait is None else options.max_avoidable_wait
    wait = 0 if wait is None and options.settings.method == "paper" else wait
    problem = replace(problem, docks=(), crews=()) if options.ignore_docks else problem
    return replace(problem, max_avoidable_wait=wait, on_time=options.on_time or problem.on_time)
