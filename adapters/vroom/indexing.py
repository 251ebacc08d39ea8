"""A problem with its travel data written into it."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np

from .decoding import KINDS, Given
from .profiles import require_cells
from .reader import Input
from .writer import present


def with_matrices(given: Input, document: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of the `document` behind `given`, with an index at every location. The matrices are arrays."""
    problem = given.problem
    result = deepcopy({key: value for key, value in document.items() if key not in ("matrix", "matrices")})
    halves = (order[half] for order in result.get("shipments", ()) for half in ("pickup", "delivery"))
    located = [*result.get("jobs", ()), *halves, *result.get("docks", ()), *result.get("crews", ())]
    places = [model.place for models in (problem.tasks, problem.docks, problem.crews) for model in models]
    for entry, place in zip(located, places, strict=False):
        entry |= present(location_index=place)
    for entry, vehicle in zip(result["vehicles"], problem.vehicles, strict=True):
        entry |= present(start_index=vehicle.start, end_index=vehicle.end)
    require_cells(given.places, len(given.problem.travel.keys() - given.matrices.keys()), given.options)
    matrices: Given = {
        profile: {kind: np.asarray(cells) for kind in KINDS if (cells := getattr(travel, kind)) is not None}
        for profile, travel in given.problem.travel.items()
    }
    # Either every vehicle's profile has distances or none. A profile without them counts each as 0.
    if any("distances" in kinds for kinds in matrices.values()):
        for kinds in map(matrices.__getitem__, {vehicle.profile for vehicle in given.problem.vehicles}):
            kinds.setdefault("distances", np.zeros(kinds["durations"].shape, np.uint32))
    return result | {"matrices": given.matrices | matrices}
