"""Fills square matrices from a server, in blocks as large as it takes."""

import math
from collections.abc import Iterator, Sequence
from multiprocessing.pool import ThreadPool
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import OnProgress, Point
from .backend import Backend, Refused
from .client import TooBig

Places: TypeAlias = NDArray[np.intp]
Block: TypeAlias = tuple[Places, Places]  # origins, destinations
Cells: TypeAlias = NDArray[np.uint32]  # a matrix of seconds stacked on one of metres

UNKNOWN = np.uint32(2**32 - 1)  # a leg that is not fetched yet, or has no route
_CONNECTIONS = 4


class PartialTravel:
    """What is known of the travel between some points.

    A *rejected* place is one that the server cannot use, such as one far from any road. Its row and column
    are not fetched.
    """

    def __init__(self, backend: Backend, points: Sequence[Point], progress: OnProgress | None) -> None:
        self.backend = backend
        self.points = points
        self.cells: Cells = np.full((2, len(points), len(points)), UNKNOWN)
        self.asked = np.full(self.cells.shape[1:], len(points) < 2)  # a single place needs no server
        self.rejected: dict[int, str] = {}  # place: what is wrong with it
        self.has_news = False  # whether the server has sent any block
        self._cached: Places = np.zeros(0, np.intp)
        self._sides = list(backend.table_sides)
        self._progress = progress

    def take_cached(self, places: Places, cells: Cells) -> None:
        """Takes over the legs that are known. The others are asked for again."""
        self.cells[:, places[:, None], places] = cells
        self.asked[places[:, None], places], self._cached = cells[0] != UNKNOWN, places

    def confirms(self, places: Places, cells: Cells) -> bool:
        """Whether the server gives these durations, on as many of the places as one request holds."""
        while True:
            sample = np.linspace(0, len(places) - 1, min(len(places), self._sides[0])).astype(int)
            block = places[sample], places[sample]
            try:
                _, fresh = self._table(block)
            except TooBig as error:
                self._shrink([block], error)
            except Refused:
                return False
            else:
                cached = cells[0][np.ix_(sample, sample)]
                differs = ~np.isclose(fresh[0], cached, rtol=0, atol=1)[cached != UNKNOWN]
                return bool(differs.sum() <= math.ceil(self.backend.unsteady_share * differs.size))

    def fill(self, *, diagonal_only: bool) -> None:
        """Fetches the open blocks. Those on the diagonal show the server every point once."""
        while blocks := self._open_blocks(diagonal_only):
            try:
                self._fetch(blocks)
            except TooBig as error:
                self._shrink(blocks, error)
            except Refused as error:
                self._reject_culprits(error)

    def accepted(self) -> Places:
        """The places that the server has seen and can use, in the order in which blocks are cut."""
        places = np.concatenate(self._cached_and_new())
        return places[self.asked.diagonal()[places]]

    def finish(self) -> None:
        """Forgets the legs that touch a rejected place. From a place to itself there is no travel."""
        rejected, places = list(self.rejected), range(len(self.points))
        self.cells[:, rejected, :] = self.cells[:, :, rejected] = UNKNOWN
        self.asked[rejected, :] = self.asked[:, rejected] = False
        self.cells[:, places, places] = 0

    def _cached_and_new(self) -> tuple[Places, Places]:
        """The usable places. Cached ones keep their order, so that a resumed fetch cuts the same blocks."""
        usable = np.setdiff1d(np.arange(len(self.points)), list(self.rejected))
        return self._cached[np.isin(self._cached, usable)], np.setdiff1d(usable, self._cached)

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
        return [block for block in blocks if not self.asked[np.ix_(*block)].all()]

    def _fetch(self, blocks: list[Block]) -> None:
        done = int(np.count_nonzero(self.asked))
        for block, cells in self._tables(blocks):
            rows, columns = np.ix_(*block)
            done += int(np.count_nonzero(~self.asked[rows, columns]))
            self.cells[:, rows, columns] = cells
            self.asked[rows, columns] = self.has_news = True
            for place in np.union1d(*block).tolist():
                if (metres := self.backend.snapped.get(self.points[place], 0)) > self.backend.snap_radius:
                    self.rejected[place] = f"the nearest road is {metres:,.0f} m away"
            if self._progress:
                self._progress(done, self.asked.size)

    def _tables(self, blocks: list[Block]) -> Iterator[tuple[Block, Cells]]:
        yield self._table(blocks[0])  # alone first, to learn whether the server takes this size
        if blocks[1:]:
            # Unlike an executor's, these threads do not hold up Ctrl-C while a server is slow.
            with ThreadPool(1 if self.backend.delay else _CONNECTIONS) as pool:
                yield from pool.imap_unordered(self._table, blocks[1:])

    def _table(self, block: Block) -> tuple[Block, Cells]:
        """Halves are rounded up, as VROOM does."""
        origins, destinations = ([self.points[place] for place in places] for places in block)
        try:
            table = self.backend.table(origins, destinations)
        except Refused as error:
            error.places = np.union1d(*block).tolist()
            raise
        return block, np.where(np.isnan(table).any(axis=0), UNKNOWN, table + 0.5).astype(np.uint32)

    def _reject_culprits(self, error: Refused) -> None:
        """Finds the places that made the server refuse a block, since it does not reliably name them."""
        for origin in (places := error.places):
            if self._refused_from(origin, [origin]):
                self.rejected[origin] = str(error).rstrip(".")
                continue
            refused = self._refused_from(origin, places)
            if len(refused) == len(places) - 1 > 1 and not self._refused_from(refused[0], refused[:1]):
                refused = [origin]  # it is the origin that lies on an island
            self.rejected.update(dict.fromkeys(refused, str(error).rstrip(".")))
            break
        if self.rejected.keys().isdisjoint(places):
            raise error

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
