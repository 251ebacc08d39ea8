"""Estimates from great-circle distances."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from dockvrp.errors import InputError
from dockvrp.model import Travel
from dockvrp.model.estimates import EstimatedMatrix

from . import TravelSettings

Floats: TypeAlias = NDArray[np.float64]

EARTH_RADIUS = 6_371_008.8  # metres, the mean
LARGEST_CELL = 2**32 - 2
MOST_STORED = 2000  # places; more get no matrices, since the engine then stores those of subproblems


def metres(origins: Floats, destinations: Floats) -> Floats:
    """Great-circle distances between [lon, lat] points on the last axis. The other axes broadcast."""
    chord = np.linalg.norm(_unit_vectors(origins) - _unit_vectors(destinations), axis=-1)
    arcs: Floats = 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1))
    return arcs


def estimate(settings: TravelSettings, points: Floats) -> Travel:
    """Durations and distances between all points."""
    vectors = _unit_vectors(points)
    matrices = [EstimatedMatrix(vectors, settings.detour, unit) for unit in (3.6 / settings.speed, 1.0)]
    if len(points) and max(matrix.max() for matrix in matrices) > LARGEST_CELL:
        raise InputError(
            f"A speed of {settings.speed:g} km/h and a detour of {settings.detour:g} can give legs longer "
            f"than {LARGEST_CELL} seconds or metres. Raise --speed or lower --detour."
        )
    return Travel(*(matrices if len(points) > MOST_STORED else map(np.asarray, matrices)))


def _unit_vectors(points: Floats) -> Floats:
    lon, lat = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
