"""Fills square matrices from a server, in blocks as large as it takes."""

import math
from collections.abc import Iterator, Sequence
from multiprocessing.pool import ThreadPool
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from dockvrp.errors import RoutingError
from dockvrp.model import Matrix, Travel

from .backend import Backend, Refused, Table
from .client import TooBig
from .settings import OnProgress, Point

Places: TypeAlias = NDArray[np.intp]
Block: TypeAlias = tuple[Places, Places]  # origins, destinations

UNKNOWN = np.uint32(2**32 - 1)  # a duration that is not fetched yet, or has no route
_CONNECTIONS = 4


class PartialTravel:
    """What is known of the travel between some points.

    A *rejected* place is one that the server cannot use, such as one far from any road. Its row and column
    are not fetched.
    """

    def __init__(self, backend: Backend, points: Sequence[Point], progress: OnProgress | None) -> None:
        self.backend = backend
        self.points = points
        self.durations = np.full((len(points), len(points)), UNKNOWN)
        self.distances = np.zeros_like(self.durations)
        self.rejected: dict[int, str] = {}  # place: what is wrong with it
        self._asked = np.zeros(self.durations.shape, dtype=bool)
        self.has_news = False  # whether the server has sent any block
        self._cached: Places = np.zeros(0, np.intp)
        self._sides = list(backend.table_sides)
        self._progress = progress

    def take_cached(self, places: Places, durations: Matrix, distances: Matrix) -> None:
        """Takes over the legs that are known. The others are asked for again."""
        cells = np.ix_(places, places)
        self.durations[cells], self.distances[cells] = durations, distances
        self._asked[cells], self._cached = durations != UNKNOWN, places

    def confirms(self, places: Places, durations: Matrix) -> bool:
        """Whether the server gives these durations, on as many of the places as one request holds."""
        while True:
            sample = np.linspace(0, len(places) - 1, min(len(places), self._sides[0])).astype(int)
            block = places[sample], places[sample]
            try:
                fresh = _rounded(self._table(block)[1])[0]
            except TooBig as error:
                self._shrink([block], error)
            except _RefusedBlock:
                return False
            else:
                cached = durations[np.ix_(sample, sample)]
                differs = ~np.isclose(fresh, cached, rtol=0, atol=1)[cached != UNKNOWN]
                return bool(differs.sum() <= math.ceil(self.backend.unsteady_share * differs.size))

    def find_rejected(self) -> None:
        """Fetches the blocks on the diagonal, which show the server every point once."""
        self._fill(diagonal_only=True)

    def complete(self) -> None:
        """Fetches every cell that is still open."""
        self._fill(diagonal_only=False)

    def is_complete(self) -> bool:
        """Whether there is nothing left to ask. A single place needs no server."""
        return len(self.points) < 2 or bool(self._asked.all())

    def accepted(self) -> Places:
        """The places that the server has seen and can use, in the order in which blocks are cut."""
        places = np.concatenate(self._cached_and_new())
        return places[self._asked.diagonal()[places]]

    def without_route(self) -> NDArray[np.bool_]:
        """The legs between usable places for which the server knows no way."""
        legs: NDArray[np.bool_] = self._asked & (self.durations == UNKNOWN)
        legs[list(self.rejected), :] = legs[:, list(self.rejected)] = False
        np.fill_diagonal(legs, False)
        return legs

    def travel(self) -> Travel:
        """The matrices, not copied. Legs that are not known, or touch a rejected place, last UNKNOWN."""
        self.durations[list(self.rejected), :] = self.durations[:, list(self.rejected)] = UNKNOWN
        np.fill_diagonal(self.durations, 0)
        np.fill_diagonal(self.distances, 0)
        return Travel(self.durations, self.distances)

    def _cached_and_new(self) -> tuple[Places, Places]:
        """The usable places. Cached ones keep their order, so that a resumed fetch cuts the same blocks."""
        usable = np.setdiff1d(np.arange(len(self.points)), list(self.rejected))
        return self._cached[np.isin(self._cached, usable)], np.setdiff1d(usable, self._cached)

    def _fill(self, *, diagonal_only: bool) -> None:
        while blocks := self._open_blocks(diagonal_only):
            try:
                self._fetch(blocks)
            except TooBig as error:
                self._shrink(blocks, error)
            except _RefusedBlock as refused:
                self._reject_culprits(refused.places, refused.error)

    def _shrink(self, blocks: list[Block], error: TooBig) -> None:
        largest = max(len(places) for block in blocks for places in block)
        self._sides = [side for side in self._sides if side < largest]
        if not self._sides:
            raise error

    def _open_blocks(self, diagonal_only: bool) -> list[Block]:
        side = self._sides[0]
        groups = [
            places[first : first + side]
            for places in self._cached_and_new()
            for first in range(0, len(places), side)
        ]
        blocks = [(rows, columns) for rows in groups for columns in ([rows] if diagonal_only else groups)]
        return [block for block in blocks if not self._asked[np.ix_(*block)].all()]

    def _fetch(self, blocks: list[Block]) -> None:
        done = int(np.count_nonzero(self._asked))
        for block, table in self._tables(blocks):
            done += int(np.count_nonzero(~self._asked[np.ix_(*block)]))
            self._store(block, table)
            if self._progress:
                self._progress(done, self._asked.size)

    def _tables(self, blocks: list[Block]) -> Iterator[tuple[Block, Table]]:
        yield self._table(blocks[0])  # alone first, to learn whether the server takes this size
        if blocks[1:]:
            # Unlike an executor's, these threads do not hold up Ctrl-C while a server is slow.
            with ThreadPool(1 if self.backend.client.delay else _CONNECTIONS) as pool:
                yield from pool.imap_unordered(self._table, blocks[1:])

    def _table(self, block: Block) -> tuple[Block, Table]:
        origins, destinations = ([self.points[place] for place in places] for places in block)
        try:
            return block, self.backend.table(origins, destinations)
        except Refused as error:
            raise _RefusedBlock(np.union1d(*block).tolist(), error) from None

    def _store(self, block: Block, table: Table) -> None:
        cells = np.ix_(*block)
        self.durations[cells], self.distances[cells] = _rounded(table)
        self._asked[cells] = self.has_news = True
        for place in np.union1d(*block).tolist():
            if (metres := table.snapped.get(self.points[place], 0)) > self.backend.snap_radius:
                self.rejected[place] = f"the nearest road is {metres:,.0f} m away"

    def _reject_culprits(self, places: list[int], error: Refused) -> None:
        """Finds the places that made the server refuse a block, since it does not reliably name them."""
        for origin in places:
            if self._refused_from(origin, [origin]):
                self.rejected[origin] = str(error).rstrip(".")
                continue
            refused = self._refused_from(origin, places)
            if len(refused) == len(places) - 1 > 1 and not self._refused_from(refused[0], refused[:1]):
                refused = [origin]  # it is the origin that lies on an island
            self.rejected.update(dict.fromkeys(refused, str(error).rstrip(".")))
            break
        if self.rejected.keys().isdisjoint(places):
            raise RoutingError(str(error))

    def _refused_from(self, origin: int, places: list[int]) -> list[int]:
        """The places that the server refuses as destinations from the origin, found by halving."""
        try:
            self.backend.table([self.points[origin]], [self.points[place] for place in places])
        except (Refused, TooBig):
            if len(places) == 1:
                return places
            half = len(places) // 2
            return self._refused_from(origin, places[:half]) + self._refused_from(origin, places[half:])
        return []


def _rounded(table: Table) -> tuple[Matrix, Matrix]:
    """Durations and distances with halves rounded up, as VROOM does."""
    no_route = np.isnan(table.durations) | np.isnan(table.distances)
    durations = np.where(no_route, UNKNOWN, table.durations + 0.5)
    return durations.astype(np.uint32), np.where(no_route, 0, table.distances + 0.5).astype(np.uint32)


class _RefusedBlock(Exception):
    def __init__(self, places: list[int], error: Refused) -> None:
        self.places = places
        self.error = error
