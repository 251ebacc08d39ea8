"""`dockvrp serve`"""

from typing import Any

import click

from dockvrp.settings import available_cores

from ..server.settings import DEFAULT_LIMITS, REQUEST_OPTIONS, ServerSettings
from . import options

_USUAL_THREADS = 4  # as in vroom-express


@click.command()
@click.option("--host", "address", default="127.0.0.1", help="The address to listen on.")
@click.option("--port", "own_port", type=click.IntRange(0, 65535), default=3000, help="0 takes a free one.")
@click.option("--base-path", default="/", metavar="PATH", help="The path above all routes.")
@click.option("--token", envvar="DOCKVRP_TOKEN", help="Require this bearer token; better DOCKVRP_TOKEN.")
@click.option("--workers", type=click.IntRange(1), help="Solves at a time.  [default: cores / -t, 2 or more]")
@click.option("--queue", type=click.IntRange(0), default=32, help="Requests that may wait for a worker.")
@click.option(
    "--timeout",
    "longest",
    type=click.FloatRange(1, 1e6),
    default=300,
    help="Seconds until a solve is killed.",
)
@click.option("--override", default=",".join(REQUEST_OPTIONS), help="The options that a request may set.")
@click.option("-l", "--limit", "time_limit", default=30.0, help="Seconds for a request without `l`.")
@click.option("-x", "--explore", "effort", default=5, help="Effort, 0 to 5, for a request without `x`.")
@click.option("-t", "--threads", type=click.IntRange(1), help="Most threads of a solve.  [default: up to 4]")
@options.geometry_option
@options.plan_mode_option
@options.travel_options
@options.size_options(DEFAULT_LIMITS)
@options.quiet_option
def command(address: str, own_port: int, longest: float, workers: int | None, **flags: Any) -> None:
    """Run the HTTP API of vroom-express, with /schedule, /replan and /check besides.

    Like VROOM it asks OSRM on local port 5000, unless a problem has matrices or another source is named.
    """
    from ..server.listener import serve

    cores = available_cores()
    flags["threads"] = flags["threads"] or min(cores, _USUAL_THREADS)
    own = {name: flags.pop(name) for name in ("base_path", "token", "queue", "override")}
    own |= {"host": address, "port": own_port, "timeout": longest}
    workers = workers or max(2, cores // flags["threads"])
    serve(ServerSettings(options=options.options_from(flags, stand_in=True), workers=workers, **own))


# Here --host and --port are the server's own, so the routing server keeps only -a and -p.
# The server reads no order sheets, so it has no limit for them.
command.params = [option for option in command.params if option.name != "max_sheet_megabytes"]
for _option in command.params:
    if _option.name in ("host", "port"):
        _option.opts.remove(f"--{_option.name}")
