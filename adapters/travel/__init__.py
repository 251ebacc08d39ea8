"""Where travel data comes from. `matrices` and `geometry` fetch or estimate it, and are slow to import."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

from dockvrp.errors import InputError
from dockvrp.settings import MAX_COUNT, require_option

Router: TypeAlias = Literal["osrm", "ors", "valhalla", "haversine"]
Point: TypeAlias = tuple[float, float]  # longitude, latitude
OnProgress: TypeAlias = Callable[[int, int], None]  # matrix cells fetched, and all of them

ANY_PROFILE = "*"  # as a key of `servers`: every profile that has no entry of its own
# What routers call a car and a truck. OSRM has one profile on each server, whatever its name.
_MODES = {"ors": {"car": "driving-car", "truck": "driving-hgv"}, "valhalla": {"car": "auto"}}


def on_earth(point: Point) -> bool:
    """Whether the numbers can be degrees. NaN cannot."""
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


@dataclass(frozen=True, slots=True, kw_only=True)
class TravelSettings:
    """Options for fetching travel data. `servers` maps a profile to a base URL, which may hold secrets."""

    router: Router = "haversine"
    servers: Mapping[str, str] = field(default_factory=dict, repr=False)
    routing: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # the problem's key of that name
    fallback: bool = False  # estimate what the server cannot answer
    speed: float = 50.0  # km/h, for estimates
    detour: float = 1.3  # road distance over straight distance, for estimates
    snap_radius: float = 5000.0  # metres that a point may lie from the nearest road
    timeout: float = 30.0  # seconds for one request
    retries: int = 3
    cache: bool = True
    cache_dir: Path | None = None  # None: DOCKVRP_CACHE_DIR, or else the user's cache folder

    def __post_init__(self) -> None:
        if self.router not in get_args(Router):
            raise InputError(f"Unknown router {self.router!r}. Use one of {', '.join(get_args(Router))}.")
        for name in ("speed", "detour", "snap_radius", "timeout"):
            require_option(name, getattr(self, name), 0.001, MAX_COUNT, whole=False)
        require_option("retries", self.retries, 0, 100)

    def mode(self, profile: str) -> str:
        """What the router calls a profile. A proxy in front of OSRM may go by the name `car`."""
        mode = profile if (self.router, profile) == ("osrm", "car") else self._mode(profile)
        return _MODES.get(self.router, {}).get(mode, mode)

    def is_estimated(self, profile: str) -> bool:
        """Whether no server is asked: by choice, or as the fallback for a profile that has none."""
        return self.router == "haversine" or (self.fallback and self._url(profile) is None)

    def has_own_server(self, profile: str) -> bool:
        """Whether one is named for this profile, and not merely for all."""
        named = self.servers.keys() & {profile, self._mode(profile), self.mode(profile)}
        return self.router != "haversine" and bool(named)

    def server(self, profile: str) -> str:
        """The base URL for a profile."""
        if (url := self._url(profile)) is not None:
            return url
        mode = self.mode(profile)
        raise InputError(
            f"No routing server is named for profile {profile!r}. "
            f"Name one with -a {mode}:HOST -p {mode}:PORT, or give the problem its matrices."
        )

    def _mode(self, profile: str) -> str:
        return self.routing.get(profile, {}).get("mode") or profile

    def _url(self, profile: str) -> str | None:
        """A server that is named without a profile is that of `car`. It also serves a depot's trucks."""
        names = [profile, self._mode(profile), self.mode(profile), ANY_PROFILE]
        names += ["car"] * (self.routing.get(profile, {}).get("mode") == "truck")
        return next((self.servers[name] for name in names if name in self.servers), None)
