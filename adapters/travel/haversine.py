"""Estimates from great-circle distances."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from dockvrp.errors import InputError
from dockvrp.model import Travel

from .settings import TravelSettings

Floats: TypeAlias = NDArray[np.float64]

EARTH_RADIUS = 6_371_008.8  # metres, the mean
LARGEST_CELL = 2**32 - 2
BAND_CELLS = 2**16  # a band of rows this large stays in the processor's cache


def metres(origins: Floats, destinations: Floats) -> Floats:
    """Great-circle distances between [lon, lat] points on the last axis. The other axes broadcast."""
    return _arcs(_unit_vectors(origins), _unit_vectors(destinations))


def estimate(settings: TravelSettings, points: Floats) -> Travel:
    """Matrices between all points. Works in bands of rows, so only the result takes memory."""
    count = len(points)
    durations, distances = np.empty((count, count), np.uint32), np.empty((count, count), np.uint32)
    vectors = _unit_vectors(points)
    rows = max(1, BAND_CELLS // max(1, count))
    for first in range(0, count, rows):
        band = slice(first, first + rows)
        road = _arcs(vectors[:, band, None], vectors[:, None, :]) * settings.detour
        seconds = road * (3.6 / settings.speed)
        if max(road.max(), seconds.max()) > LARGEST_CELL:
            raise InputError(
                f"A speed of {settings.speed:g} km/h and a detour of {settings.detour:g} give legs longer "
                f"than {LARGEST_CELL} seconds or metres. Raise --speed or lower --detour."
            )
        distances[band], durations[band] = road + 0.5, seconds + 0.5
    return Travel(durations, distances)


def _unit_vectors(points: Floats) -> Floats:
    lon, lat = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _arcs(origins: Floats, destinations: Floats) -> Floats:
    # The haversine of an arc is the square of half its chord, so a pair needs no sines of its own.
    chord = np.sqrt(sum(np.square(a - b) for a, b in zip(origins, destinations, strict=True)))
    arcs: Floats = 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1))
    return arcs
