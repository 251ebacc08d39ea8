"""The options that commands share. A command takes them as `**flags` and calls `options_from`."""

import logging
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Any, TypeAlias, get_args

import click

from dockvrp.errors import InputError
from dockvrp.settings import Method, PaperSettings, Settings

from ..io.limits import SizeLimits
from ..options import LOCAL_HOST, LOCAL_PORT, Options
from ..travel import Router, TravelSettings
from .console import log
from .outputs import writable

Decorator: TypeAlias = Callable[[Callable[..., Any]], Callable[..., Any]]

_SETTINGS, _PAPER, _TRAVEL = Settings(), PaperSettings(), TravelSettings()
_number = partial(click.option, metavar="N")
_seconds = partial(click.option, metavar="SECONDS")


def options_from(flags: dict[str, Any], *, stand_in: bool = False) -> Options:
    """The shared flags as options. Standing in for VROOM, the default is its server and not an estimate."""
    flags = dict(flags)
    servers = _servers(flags.pop("host", ()), flags.pop("port", ()))
    router = flags.pop("router", None) or ("osrm" if stand_in else None)
    return Options.of(servers=servers, router="osrm" if router == "libosrm" else router, **flags)


def _servers(hosts: Sequence[str], ports: Sequence[str]) -> dict[str, str]:
    """VROOM's -a and -p as a URL for each profile."""
    host_of, port_of, servers = _by_profile(hosts), _by_profile(ports), {}
    for profile in host_of | port_of:
        host, _, path = host_of.get(profile, LOCAL_HOST).partition("/")
        port = port_of.get(profile, str(LOCAL_PORT))
        if not host or ":" in host or host.isdecimal():
            raise InputError("-a takes [PROFILE:]HOST[/PATH], without scheme or port. For a URL, use --osrm.")
        if not (port.isascii() and port.isdecimal() and len(port) <= 5 and 0 < int(port) < 2**16):
            raise InputError(f"-p has the port {port!r}. It must be a number from 1 to 65535.")
        servers[profile] = f"{'https' if port == '443' else 'http'}://{host}:{port}/{path}".rstrip("/")
    return servers


def _by_profile(values: Sequence[str]) -> dict[str, str]:
    entries = [entry if ":" in entry else f"car:{entry}" for value in values for entry in value.split(",")]
    return dict(entry.split(":", 1) for entry in entries)


def stacked(*decorators: Decorator) -> Decorator:
    return lambda function: reduce(lambda inner, outer: outer(inner), reversed(decorators), function)


def _be_quiet(_context: click.Context, _option: click.Parameter, quiet: bool) -> None:
    if quiet:
        log.setLevel(logging.WARNING)


def outputs_option(text: str) -> Decorator:
    """An -o that may be repeated. The names arrive as `outputs`."""
    return file_option(
        "-o", "--output", "outputs", multiple=True, help=f"{text} Repeat it for several forms."
    )


file_option = partial(click.option, metavar="FILE", callback=writable)
output_option = file_option("-o", "--output", help="Write here, not to standard output.")
quiet_option = click.option(
    "--quiet", is_flag=True, expose_value=False, callback=_be_quiet, help="Only warnings and errors."
)
version_option = click.version_option(
    None, "-v", "--version", package_name="dockvrp", message="dockvrp %(version)s"
)
plan_mode_option = click.option(
    "-c", "--choose-eta", "plan_mode", is_flag=True, help="Keep each vehicle's steps, and choose only times."
)
geometry_option = click.option("-g", "--geometry", is_flag=True, help="Add road geometry and distances.")
on_time_option = click.option("--on-time", metavar="SHARE", help="Overrides `on_time`: 0.97 or 97%.")

effort_options = stacked(
    _seconds("-l", "--limit", "time_limit", type=float, help="A cap on the whole run."),
    _number("-x", "--explore", "effort", type=int, help="Effort, 0 to 5.  [default: all of -l, or else 5]"),
    _number("-t", "--threads", type=int, help="Threads.  [default: the cores available]"),
    _number("--seed", default=_SETTINGS.seed, help="Without -l, the same seed gives the same plan."),
)

rule_options = stacked(
    click.option("--ignore-docks", is_flag=True, help="Drop docks and crews. Loading still takes time."),
    _seconds("--max-avoidable-wait", type=int, help="Overrides the problem's key."),
)

method_options = stacked(
    click.option("--method", type=click.Choice(get_args(Method)), help="`paper` is the published method."),
    click.option("--bound", is_flag=True, help="Also prove a lower bound on the cost."),
    _number("--max-intervals", default=_SETTINGS.max_intervals, help="Most sample intervals."),
    _number("--states", metavar="H", default=_PAPER.states, help="Paper: states kept in each stage."),
    _number("--expansions", metavar="E", default=_PAPER.expansions, help="Paper: extensions of each state."),
    _number("--routes", metavar="B", default=_PAPER.routes, help="Paper: routes from each pricing run."),
    _number("--starts", metavar="S", default=_PAPER.starts, help="Paper: loading starts for each route."),
    _number("--stall", default=_PAPER.stall, help="Paper: rounds without progress that end it."),
    _number("--keep-columns", default=_PAPER.keep_columns, help="Paper: columns left for the final MIP."),
)

_cache_option = click.option("--cache-dir", metavar="FOLDER", help="For the caches; also DOCKVRP_CACHE_DIR.")
travel_options = stacked(
    click.option("--osrm", metavar="URL", help="The routing server; also DOCKVRP_OSRM_URL."),
    click.option("-a", "--host", multiple=True, metavar="[PROFILE:]HOST", help="A routing server's host."),
    click.option("-p", "--port", multiple=True, metavar="[PROFILE:]PORT", help="A routing server's port."),
    click.option("-r", "--router", type=click.Choice([*get_args(Router), "libosrm"]), help="The source."),
    click.option("--fallback", type=click.Choice(["haversine"]), help="Estimate what the server cannot."),
    click.option("--speed", metavar="KMH", default=_TRAVEL.speed, help="Speed in estimates."),
    click.option("--detour", metavar="FACTOR", default=_TRAVEL.detour, help="Detour in estimates."),
    click.option("--snap-radius", metavar="METRES", default=_TRAVEL.snap_radius, help="Farthest road."),
    _seconds("--routing-timeout", "timeout", default=_TRAVEL.timeout, help="For one request."),
    _number("--routing-retries", "retries", default=_TRAVEL.retries, help="For one request."),
    click.option("--cache/--no-cache", default=True, help="Keep fetched matrices on disk."),
    _cache_option,
)


def size_options(defaults: SizeLimits) -> Decorator:
    """An option for each limit."""
    options = (
        _number("--max-" + name.replace("_", "-"), default=getattr(defaults, name), help=get_args(kind)[1])
        for name, kind in SizeLimits.__annotations__.items()
    )
    return stacked(*options)


offline_options = stacked(_cache_option, size_options(SizeLimits()), quiet_option)
reading_options = stacked(travel_options, size_options(SizeLimits()), quiet_option)
solve_options = stacked(
    effort_options,
    geometry_option,
    on_time_option,
    rule_options,
    method_options,
    _seconds("--interval", type=int, help="Length of the master's sample intervals."),
    reading_options,
)
