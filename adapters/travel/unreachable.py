"""Names the places behind the legs that a server could not give."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .blocks import UNKNOWN, PartialTravel

_NAMED = 10  # places in one message


def explain(partial: PartialTravel, names: Sequence[str]) -> str:
    """A sentence or two on the rejected places, and on places with no route to or from the rest."""
    server, sentences = partial.backend.client.name, []

    def listed(reasons: dict[int, str]) -> str:
        named = [
            f"{names[place]} at {list(partial.points[place])} ({reasons[place]})"
            for place in sorted(reasons)[:_NAMED]
        ]
        return "; ".join(named) + (f"; and {len(reasons) - _NAMED:,} more" if len(reasons) > _NAMED else "")

    if partial.rejected:
        sentences.append(
            f"{server} finds no usable road within {partial.backend.snap_radius:g} m of "
            f"{listed(partial.rejected)}. Check that coordinates are [longitude, latitude] and on the "
            "server's map, or raise --snap-radius."
        )
    no_route = partial.asked & (partial.cells[0] == UNKNOWN)
    if cut_off := _cut_off(no_route):
        reasons = {place: _example(no_route, place, names) for place in cut_off}
        sentences.append(f"{server} cannot reach {listed(reasons)}. {partial.backend.advice}".rstrip())
    return " ".join(sentences)


def _cut_off(no_route: NDArray[np.bool_]) -> list[int]:
    """Few places that between them touch every missing leg, taking the one with the most each time."""
    missing = no_route.sum(axis=0) + no_route.sum(axis=1)
    places = []
    while missing.max() > 0:
        place = len(missing) - 1 - int(missing[::-1].argmax())  # on a tie, the order and not the depot
        places.append(place)
        missing -= no_route[place].astype(int) + no_route[:, place]
        missing[place] = 0
    return places


def _example(no_route: NDArray[np.bool_], place: int, names: Sequence[str]) -> str:
    if no_route[:, place].any():
        return f"no route from {names[int(no_route[:, place].argmax())]}"
    return f"no route back to {names[int(no_route[place].argmax())]}"
