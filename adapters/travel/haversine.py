"""Estimates from great-circle distances."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dockvrp.errors import InputError
from dockvrp.model import Travel
from dockvrp.model.estimates import EstimatedMatrix

from . import Point, TravelSettings

Floats: TypeAlias = NDArray[np.float64]

LARGEST_CELL = 2**32 - 2
MOST_STORED = 2000  # places; more get no matrices, since the engine then stores those of subproblems


def metres(origins: Sequence[Point], destinations: Sequence[Point]) -> Any:
    """The matrix of great-circle distances."""
    return EstimatedMatrix(_unit_vectors([*origins, *destinations]), 1, 1)[: len(origins), len(origins) :]


def estimate(settings: TravelSettings, points: Sequence[Point]) -> Travel:
    """Durations and distances between all points."""
    vectors = _unit_vectors(points)
    matrices = [EstimatedMatrix(vectors, settings.detour, unit) for unit in (3.6 / settings.speed, 1.0)]
    if len(points) and max(matrix.max() for matrix in matrices) > LARGEST_CELL:
        raise InputError(
            f"A speed of {settings.speed:g} km/h and a detour of {settings.detour:g} can give legs longer "
            f"than {LARGEST_CELL} seconds or metres. Raise --speed or lower --detour."
        )
    return Travel(*(matrices if len(points) > MOST_STORED else map(np.asarray, matrices)))


def _unit_vectors(points: Sequence[Point]) -> Floats:
    lon, lat = np.radians(np.array(points, np.float64).reshape(-1, 2)).T
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
