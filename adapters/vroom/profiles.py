"""The travel data of each profile in use: the problem's own matrices, completed from a server."""

from collections.abc import Mapping

import numpy as np

from dockvrp.errors import InputError
from dockvrp.model import Costs, Matrix, Problem, Travel
from dockvrp.wording import counted

from ..options import Options
from ..travel import OnProgress
from ..travel.haversine import MOST_STORED
from ..travel.matrices import fetch_matrices
from .decoding import Given
from .places import Places
from .validation import shown


def require_usable(problem: Problem, places: Places, matrices: Given) -> None:
    """Refuses matrices that do not fit the locations or the fleet."""
    of_periods = set(problem.profiles) - {vehicle.profile for vehicle in problem.vehicles}
    measured = (profile for profile, kinds in matrices.items() if "distances" in kinds)
    with_distances = next((profile for profile in measured if profile not in of_periods), None)
    for profile in problem.profiles:
        kinds, name = matrices.get(profile, {}), f"Profile {shown(profile)}"
        if "distances" in kinds and "durations" not in kinds:
            raise InputError(f"{name} has `distances` but no `durations`. Give both.")
        if with_distances is not None and "distances" not in kinds and profile not in of_periods:
            raise InputError(
                f"{name} has no `distances`, but profile {shown(with_distances)} has. Give them for "
                "every profile in use, or for none."
            )
        for kind, matrix in kinds.items():
            if len(matrix) < places.size:
                raise InputError(
                    f"{places.names[places.size - 1]} has the index {places.size - 1}, but `{kind}` of "
                    f"profile {shown(profile)} has only {len(matrix)} rows. Indices count from 0."
                )
    for vehicle in problem.vehicles:
        if "costs" in matrices.get(vehicle.profile, {}) and vehicle.costs.per_hour != Costs().per_hour:
            raise InputError(
                f"Vehicle {vehicle.id}: `costs.per_hour` is {vehicle.costs.per_hour}, but its profile has "
                "a `costs` matrix, which replaces that rate. Leave `per_hour` out."
            )


def complete_travel(
    problem: Problem, places: Places, matrices: Given, options: Options, progress: OnProgress | None
) -> tuple[dict[str, Travel], str]:
    """Travel data by profile, and the word for where it came from. Traffic takes only `durations`."""
    lacking, own = _lacking(problem, matrices, options.geometry), {v.profile for v in problem.vehicles}
    for profile in sorted(lacking.keys() - own):  # the vehicles' server, or an estimate, knows no rush hour
        if not options.travel.has_own_server(profile):
            mode = options.travel.mode(profile)
            raise InputError(
                f"`traffic` names the profile {shown(profile)}, which has no `durations` in `matrices` and "
                f"no server of its own. Name one with -a {mode}:HOST -p {mode}:PORT, or use a `factor`."
            )
    _require_fetchable(places, lacking, matrices, options)
    travel, sources = {}, set()
    for profile in problem.profiles:
        kinds = matrices.get(profile, {})
        if "durations" in kinds:
            sources.add("matrices")
        if profile in lacking:
            fetched, source = _fetch(places, profile, options, progress)
            kinds = fetched | kinds
            sources.add(source)
        travel[profile] = Travel(**kinds) if profile in own else Travel(kinds["durations"])
    return travel, sources.pop() if len(sources) == 1 else "mixed"


def _lacking(problem: Problem, matrices: Given, geometry: bool) -> dict[str, str]:
    """What each incomplete profile needs first. As in VROOM, distances are fetched only if they are used."""
    lacking = {name: "`durations`" for name in problem.profiles if "durations" not in matrices.get(name, {})}
    for vehicle in problem.vehicles:
        if "distances" not in matrices.get(vehicle.profile, {}) and (geometry or vehicle.costs.per_km):
            lacking.setdefault(vehicle.profile, f"`distances` (for {'-g' if geometry else '`per_km`'})")
    return lacking


def _require_fetchable(places: Places, lacking: Mapping[str, str], matrices: Given, options: Options) -> None:
    """Everything that can be refused is refused before the first request."""
    if options.geometry:
        places.require_points("for the geometry")
        if options.travel.router == "haversine":
            raise InputError("Road geometry (-g) needs a routing server. Name one with --osrm URL.")
    for profile, matrix in lacking.items():
        places.require_points(f"because `matrices` has no {matrix} for profile {shown(profile)}")
        if options.travel.router != "haversine" and not options.travel.fallback:
            options.travel.server(profile)
    all_stored = bool(matrices) or places.size <= MOST_STORED
    require_cells(places, sum(all_stored or not options.travel.is_estimated(p) for p in lacking), options)


def require_cells(places: Places, profiles: int, options: Options) -> None:
    """Refuses to store matrices for so many profiles if they would be too large."""
    finding = (
        f"Travel data for {places.size:,} places and {counted(profiles, 'profile')} would have {{}} cells"
    )
    options.limits.require("cells", places.size**2 * profiles, finding)


def _fetch(
    places: Places, profile: str, options: Options, progress: OnProgress | None
) -> tuple[dict[str, Matrix], str]:
    used = sorted(places.names)
    points, names = [places.points[place] for place in used], [places.names[place] for place in used]
    travel, source = fetch_matrices(options.travel, profile, points, names, progress)
    kinds = {"durations": travel.durations, "distances": travel.distances}
    fetched = {kind: cells for kind, cells in kinds.items() if cells is not None}
    for kind, cells in fetched.items() if len(used) < places.size else ():  # the user's indices have gaps
        fetched[kind] = spread = np.zeros((places.size,) * 2, np.uint32)
        spread[np.ix_(used, used)] = cells
    return fetched, source
