"""What a worker process does with a request. Bodies are parsed here, where they cannot stall the server."""

import signal
import threading
from dataclasses import replace
from typing import Any, TypeAlias

from dockvrp.errors import InputError
from dockvrp.settings import DAYS

from ..api.replanning import read_events, replan_input
from ..api.scheduling import schedule_input
from ..api.simulating import simulate_input
from ..api.solving import check_input, solve_input, verdict
from ..io.files import unpacked
from ..io.jsontext import decode_json, encode_json
from ..options import Options
from ..vroom.decoding import decode_problem
from ..vroom.reader import read_problem
from .settings import ServerSettings

Json: TypeAlias = dict[str, Any]
Job: TypeAlias = tuple[str, bytes, str]  # the route, the body and its Content-Encoding

EXAMPLE = {
    "loading": {"fixed": 1800},
    "docks": [{"id": 1, "count": 1}],
    "vehicles": [{"id": n, "start_index": 0, "end_index": 0, "capacity": [1]} for n in (1, 2)],
    "jobs": [{"id": n, "location_index": n, "delivery": [1]} for n in (1, 2)],
    "matrices": {"car": {"durations": [[0, 600, 900], [600, 0, 700], [900, 700, 0]]}},
}

_BODY = "The request's body"
_FLAGS = {"g": "geometry", "c": "plan_mode"}
_NUMBERS = {"l": "time_limit", "t": "threads", "x": "effort"}


def run(settings: ServerSettings, job: Job | None) -> bytes:
    """The body of the reply to a request. Without one, it tests that this worker can solve."""
    stop = _stop_on_sigterm()
    if job is None:
        solve_input(read_problem(EXAMPLE, Options.of(effort=0, threads=1, router="haversine")))
        return b""
    route, body, encoding = job
    if encoding in ("br", "zstd", "compress"):
        raise InputError(f"{_BODY} has the Content-Encoding {encoding}. Use gzip, deflate or none.")
    body = unpacked(body, _BODY, settings.options.limits, "megabytes", deflated=encoding == "deflate")
    return encode_json(solve(body, settings, stop) if route == "/" else _on_plan(route, body, settings, stop))


def _stop_on_sigterm() -> threading.Event:
    """SIGTERM asks for the best plan so far. The handler stays, so one that comes too late does no harm."""
    stop = threading.Event()

    def request_stop(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # another would wait for the lock that `set` holds
        stop.set()

    signal.signal(signal.SIGTERM, request_stop)
    return stop


def solve(body: bytes, settings: ServerSettings, stop: threading.Event) -> Json:
    """`POST /`"""
    document = decode_problem(body, _BODY, settings.options.limits)
    options = _options_for(document.pop("options", None), settings)
    return solve_input(read_problem(document, options), stop=stop).solution


def _on_plan(route: str, body: bytes, settings: ServerSettings, stop: threading.Event) -> Json:
    """The routes that take a problem and a solution."""
    request = decode_json(body, _BODY, settings.options.limits)
    for key in ("problem", "solution"):
        if not isinstance(request, dict) or not isinstance(request.get(key), dict):
            raise InputError(f'{_BODY} has no `{key}` object. Send {{"problem": ..., "solution": ...}}.')
    if not isinstance(repair := request.get("repair", False), bool):
        raise InputError(f"{_BODY} has a `repair` that is neither true nor false.")
    problem, solution = request.pop("problem"), request.pop("solution")
    problem.pop("options", None)  # those of the request that solved it
    options = _options_for(request.pop("options", None), settings)
    if route == "/simulate":
        options = replace(options, settings=replace(options.settings, seed=request.get("seed", 0)))
    given = read_problem(problem, options)
    match route:
        case "/schedule":
            return schedule_input(given, solution, repair=repair, stop=stop).solution
        case "/replan":
            return replan_input(given, solution, read_events(request), stop=stop).solution
        case "/simulate":
            return simulate_input(given, solution, request.get("days", DAYS)).solution
    return verdict(check_input(given, solution))


def _options_for(requested: object, settings: ServerSettings) -> Options:
    """The server's options, with those that a request may change. As in vroom-express, others are ignored."""
    given = requested if isinstance(requested, dict) else {}
    asked = {key: given[key] for key in settings.override if key in given}
    flags: Json = {name: bool(asked[key]) for key, name in _FLAGS.items() if asked.get(key) is not None}
    numbers = {name: asked[key] for key, name in _NUMBERS.items() if type(asked.get(key)) in (int, float)}
    own = settings.options.settings
    for name, most in (("time_limit", settings.longest_limit), ("threads", own.threads)):
        if name in numbers and most:
            numbers[name] = min(numbers[name], most)
    checked = Options.of(**numbers).settings
    chosen = replace(own, **{name: getattr(checked, name) for name in numbers})
    return replace(settings.options, settings=chosen, **flags)
