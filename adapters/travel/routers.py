"""Fetches from a profile's routing server what the cache lacks, and names the places that it cannot reach."""

from collections.abc import Sequence

from dockvrp.errors import RoutingError

from . import TravelSettings
from .backend import Backend
from .blocks import UNKNOWN, PartialTravel
from .cache import MatrixCache
from .ors import Ors
from .osrm import Osrm
from .valhalla import Valhalla

_BACKENDS: dict[str, type[Backend]] = {"osrm": Osrm, "ors": Ors, "valhalla": Valhalla}
_NAMED = 10  # places in one message


def connect(settings: TravelSettings, profile: str) -> Backend:
    """The back end for a profile. A `with` block closes its connections."""
    return _BACKENDS[settings.router](settings, profile)


def fetch(settings: TravelSettings, partial: PartialTravel, names: Sequence[str]) -> str:
    """Fills the matrices. If any leg is still `UNKNOWN`, says why."""
    cache, failure = MatrixCache(settings, partial), ""
    try:
        if settings.cache:
            cache.restore()
        partial.fill(diagonal_only=True)
        if settings.fallback or not partial.rejected:  # else the run fails anyway, so spare it the long part
            partial.fill(diagonal_only=False)
    except RoutingError as error:
        failure = str(error)
    if settings.cache and cache.save() and failure:
        failure += " The legs fetched so far are cached for the next run."
    partial.finish()
    return failure or _explain(partial, names)


def _explain(partial: PartialTravel, names: Sequence[str]) -> str:
    """A sentence or two on the rejected places, and on places with no route to or from the rest."""
    server, sentences = partial.backend, []

    def listed(reasons: dict[int, str]) -> str:
        named = [f"{names[at]} at {list(partial.points[at])} ({reasons[at]})" for at in sorted(reasons)]
        return "; ".join(named[:_NAMED]) + (f"; and {len(named) - _NAMED:,} more" if named[_NAMED:] else "")

    if partial.rejected:
        sentences.append(
            f"{server.name} finds no usable road within {server.snap_radius:g} m of "
            f"{listed(partial.rejected)}. Check that coordinates are [longitude, latitude] and on the "
            "server's map, or raise --snap-radius."
        )
    if cut_off := _cut_off(partial, names):
        sentences.append(f"{server.name} cannot reach {listed(cut_off)}. {server.advice}".rstrip())
    return " ".join(sentences)


def _cut_off(partial: PartialTravel, names: Sequence[str]) -> dict[int, str]:
    """Few places that between them touch every missing leg, each with one of its legs."""
    no_route, examples = partial.asked & (partial.cells[0] == UNKNOWN), {}
    missing = no_route.sum(axis=0) + no_route.sum(axis=1)
    while missing.max() > 0:
        place = len(missing) - 1 - int(missing[::-1].argmax())  # on a tie, the order and not the depot
        way, legs = ("from", no_route[:, place]) if no_route[:, place].any() else ("back to", no_route[place])
        examples[place] = f"no route {way} {names[legs.argmax()]}"
        missing -= no_route[place].astype(int) + no_route[:, place]
        missing[place] = 0
    return examples
