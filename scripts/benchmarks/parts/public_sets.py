"""Public instances in VRPLIB files as problems, under the conventions of the literature."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from dockvrp.adapters.io.files import read_json
from dockvrp.adapters.vroom.decoding import load_problem
from dockvrp.adapters.vroom.validation import convert
from dockvrp.errors import InputError

Document = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Convention:
    """How a set turns lengths and times into whole numbers, and PyVRP's name for that."""

    scale: int
    rounding: Callable[[Any], Any]
    name: str

    def whole(self, values: Any) -> NDArray[np.uint32]:
        return self.rounding(self.scale * np.asarray(values, float)).astype(np.uint32)


ROUNDED = Convention(1, np.rint, "round")
ONE_DECIMAL = Convention(10, np.floor, "dimacs")
EXACT = Convention(1000, np.rint, "exact")
SETS = {"CVRP": ROUNDED, "VRPTW": ONE_DECIMAL, "MTVRPTWR": ONE_DECIMAL, "MDVRPTW": EXACT, "HFVRP": EXACT}


class Listed(msgspec.Struct):
    """An entry of `best.json`, which a folder may hold in place of `.sol` files."""

    best: float
    set: str = ""


def name_of(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def listed(path: Path) -> Listed | None:
    """What the `best.json` beside the file says of it."""
    if not (index := path.with_name("best.json")).exists():
        return None
    return convert(read_json(index), dict[str, Listed], str(index)).get(name_of(path))


def instances_in(path: Path) -> list[Path]:
    """The VRPLIB files, and the problems in JSON that have a best known cost."""
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    return [f for f in files if f.suffix == ".vrp" or (f.name.endswith((".json", ".json.gz")) and listed(f))]


class JsonInstance:
    """A problem of a set that VRPLIB's format cannot hold, such as one with doors."""

    def __init__(self, path: Path, entry: Listed) -> None:
        self.path, self.set, self.best = path, entry.set, entry.best

    def document(self) -> Document:
        return load_problem(self.path)


class Instance:
    """A file in the dialect of PyVRP's collection. A `.sol` file or `best.json` gives the best known cost."""

    def __init__(self, path: Path) -> None:
        import vrplib

        self.path = path
        try:
            self._data = vrplib.read_instance(path, compute_edge_weights=False)
        except (ValueError, RuntimeError, IndexError) as error:
            raise InputError(f"{path} is not in VRPLIB's format: {error}") from None
        self.set = self._data.get("type")
        if self.set not in SETS or self._data.get("edge_weight_type") != "EUC_2D":
            raise InputError(f"{path} is of none of the sets {', '.join(SETS)}, with EUC_2D distances.")
        self.convention = SETS[self.set]
        # With a cost for each vehicle's distance, a thousandth of a unit is a metre and the rate is `per_km`.
        self.pyvrp_unit = EXACT.scale if self.set == "HFVRP" else 1
        solution, entry = path.with_suffix(".sol"), listed(path)
        self.best = vrplib.read_solution(solution).get("cost") if solution.exists() else entry and entry.best

    def document(self) -> Document:
        """Its costs are in the units of the convention."""
        points = self._data["node_coord"]
        lengths = np.empty((len(points), len(points)), np.uint32)
        for row, point in zip(lengths, points, strict=True):
            row[:] = self.convention.whole(np.sqrt(np.square(points - point).sum(axis=1)))
        kinds = ["durations", *(["distances"] if self.set == "HFVRP" else [])]
        return {
            "vehicles": list(self._vehicles()),
            "jobs": [self._job(place) for place in range(len(points)) if place not in self._data["depot"]],
            "matrices": {"car": dict.fromkeys(kinds, lengths)},
        }

    def _job(self, place: int) -> Document:
        return {
            "id": place,
            "location_index": place,
            "delivery": [int(self._data["demand"][place])],
            "service": self._time("service_time", place),
            **({"time_windows": [self._time("time_window", place)]} if "time_window" in self._data else {}),
            "release_time": self._time("release_time", place),
        }

    def _vehicles(self) -> Iterator[Document]:
        """Where the fleet is unlimited, each kind gets half as many again as could carry all the goods."""
        data, counts = self._data, Counter[str]()
        for number in range(data.get("vehicles", len(data["demand"]))):
            vehicle = self._vehicle(number)
            counts[kind := str(vehicle)] += 1
            ample = math.ceil(1.5 * data["demand"].sum() / vehicle["capacity"][0]) + 2
            if "time_window" in data or counts[kind] <= ample:
                yield vehicle | {"id": number + 1}

    def _vehicle(self, number: int) -> Document:
        depot = int(self._figure("vehicles_depot", number, 1)) - 1
        vehicle = {
            "start_index": depot,
            "end_index": depot,
            "capacity": [int(self._figure("capacity", number))],
        }
        if "time_window" in self._data:
            vehicle["time_window"] = self._time("time_window", depot)
        if "vehicles_max_duration" in self._data:
            vehicle["max_route_time"] = self._time("vehicles_max_duration", number)
        if "vehicles_reload_depot" in self._data:
            vehicle["max_trips"] = len(self._data["demand"])
        if self.set == "HFVRP":
            fixed, rate = (
                int(self._figure(f"vehicles_{key}_cost", number)) for key in ("fixed", "unit_distance")
            )
            vehicle["costs"] = {"fixed": fixed, "per_hour": 0, "per_km": rate}
        return vehicle

    def _figure(self, key: str, row: int, default: int = 0) -> Any:
        """A file gives either one figure for all, or a section with a row for each."""
        value = self._data.get(key, default)
        return value[row] if np.ndim(value) else value

    def _time(self, key: str, row: int) -> Any:
        return self.convention.whole(self._figure(key, row)).tolist()
