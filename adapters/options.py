"""The options of a run. The command line and the Python calls spell them alike."""

import difflib
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from pathlib import Path
from typing import Any, Self

from dockvrp.errors import InputError
from dockvrp.settings import MAX_COUNT, MAX_EFFORT, PaperSettings, Settings, require_option

from .io.limits import SizeLimits
from .sheets.notation import read_share
from .travel import ANY_PROFILE, TravelSettings

LOCAL_HOST, LOCAL_PORT = "127.0.0.1", 5000

# The keywords that are fields of `Options`.
_OWN = ("geometry", "plan_mode", "ignore_docks", "max_avoidable_wait", "on_time")
# The bounds of the numbers that the settings do not check. A time limit must also suit the timers.
_BOUNDS = {
    "time_limit": (0, MAX_COUNT),
    "on_time": (0.5, 0.995),
    "max_avoidable_wait": (0, 2**32 - 1),
    **{f"max_{item.name}": (1, 2**53) for item in fields(SizeLimits)},
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """Everything about a run that is not in the problem. The time limit covers reading and writing too."""

    settings: Settings = field(default_factory=Settings)
    travel: TravelSettings = field(default_factory=TravelSettings)
    limits: SizeLimits = field(default_factory=SizeLimits)
    geometry: bool = False
    plan_mode: bool = False
    ignore_docks: bool = False
    max_avoidable_wait: int | None = None
    on_time: float | None = None

    @classmethod
    def of(cls, **keywords: Any) -> Self:
        """Options from flat keywords such as `time_limit`, `osrm` and `max_tasks`. None is the default."""
        given = {name: _checked(name, value) for name, value in keywords.items() if value is not None}
        paper = PaperSettings(**_take(given, PaperSettings))
        settings = replace(Settings(**_take(given, Settings)), paper=paper)
        travel = _travel(given.pop("osrm", None), _take(given, TravelSettings))
        limits = SizeLimits(**_take(given, SizeLimits, "max_"))
        own = {name: given.pop(name) for name in _OWN if name in given}
        for name in given:
            known = [item.name for kind in (Settings, PaperSettings, TravelSettings) for item in fields(kind)]
            close = difflib.get_close_matches(name, [*known, *_BOUNDS, *_OWN], 1)
            raise InputError(f"Unknown option `{name}`." + "".join(f" Did you mean `{c}`?" for c in close))
        return cls(settings=settings, travel=travel, limits=limits, **own)


def _take(given: dict[str, Any], kind: type, prefix: str = "") -> dict[str, Any]:
    """Removes and returns the keywords that name a field of `kind`."""
    return {item.name: given.pop(prefix + item.name) for item in fields(kind) if prefix + item.name in given}


def _checked(name: str, value: Any) -> Any:
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    if isinstance(value, Integral) and not isinstance(value, bool):
        value = min(int(value), MAX_EFFORT) if name == "effort" else int(value)  # VROOM takes any -x too
    if name == "on_time" and isinstance(value, str):
        with suppress(ValueError):
            value = read_share(value)
    if name in _BOUNDS:
        require_option(name, value, *_BOUNDS[name], whole=name not in ("time_limit", "on_time"))
    if name == "fallback" and value not in ("haversine", True, False):
        raise InputError(f"The option `fallback` is {value!r}. The only fallback is 'haversine'.")
    return Path(value) if name == "cache_dir" else value


def _travel(url: str | None, given: dict[str, Any]) -> TravelSettings:
    """A named server means OSRM, and a named router means the local server. With neither, estimates."""
    servers: Mapping[str, str] = given.get("servers", {})
    if not url and not servers and given.get("router") != "haversine":
        url = os.environ.get("DOCKVRP_OSRM_URL")
    if url:
        servers = {ANY_PROFILE: url, **servers}
    router = given.get("router", "osrm" if servers else "haversine")
    if not servers and router != "haversine":
        servers = {"car": f"http://{LOCAL_HOST}:{LOCAL_PORT}"}
    resolved = {"router": router, "servers": servers, "fallback": bool(given.get("fallback"))}
    return TravelSettings(**given | resolved)
