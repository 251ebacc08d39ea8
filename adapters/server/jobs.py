"""What a worker process does with a request. Bodies are parsed here, where they cannot stall the server."""

import signal
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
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
from ..vroom.reader import Input, read_problem
from .settings import ServerSettings

Json: TypeAlias = dict[str, Any]
Action: TypeAlias = Callable[[bytes, ServerSettings, threading.Event], Json]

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


@dataclass(frozen=True, slots=True)
class Job:
    """One request."""

    action: Action
    body: bytes
    encoding: str  # the header Content-Encoding


def run(settings: ServerSettings, job: Job | None) -> bytes:
    """The body of the reply to a request. Without one, it tests that this worker can solve."""
    stop = _stop_on_sigterm()
    if job is None:
        solve_input(read_problem(EXAMPLE, Options.of(effort=0, threads=1, router="haversine")))
        return b""
    encoding = job.encoding.strip().lower()
    if encoding in ("br", "zstd", "compress"):
        raise InputError(f"{_BODY} has the Content-Encoding {encoding}. Use gzip, deflate or none.")
    body = unpacked(job.body, _BODY, settings.options.limits, "megabytes", deflated=encoding == "deflate")
    return encode_json(job.action(body, settings, stop))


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


def schedule(body: bytes, settings: ServerSettings, stop: threading.Event) -> Json:
    """`POST /schedule`"""
    given, document = _read_pair(body, settings)
    repair = document.get("repair", False)
    return schedule_input(given, document["solution"], repair=repair, stop=stop).solution


def replan(body: bytes, settings: ServerSettings, stop: threading.Event) -> Json:
    """`POST /replan`"""
    given, document = _read_pair(body, settings)
    events = read_events({key: document[key] for key in document.keys() - {"problem", "solution", "options"}})
    return replan_input(given, document["solution"], events, stop=stop).solution


def simulate(body: bytes, settings: ServerSettings, _stop: threading.Event) -> Json:
    """`POST /simulate`"""
    given, document = _read_pair(body, settings)
    seeded = replace(given.options.settings, seed=document.get("seed", 0))
    given = replace(given, options=replace(given.options, settings=seeded))
    return simulate_input(given, document["solution"], document.get("days", DAYS)).solution


def check(body: bytes, settings: ServerSettings, _stop: threading.Event) -> Json:
    """`POST /check`"""
    given, document = _read_pair(body, settings)
    return verdict(check_input(given, document["solution"]))


def _read_pair(body: bytes, settings: ServerSettings) -> tuple[Input, Json]:
    document = decode_json(body, _BODY, settings.options.limits)
    for key in ("problem", "solution"):
        if not isinstance(document, dict) or not isinstance(document.get(key), dict):
            raise InputError(f'{_BODY} has no `{key}` object. Send {{"problem": ..., "solution": ...}}.')
    if not isinstance(document.get("repair", False), bool):
        raise InputError(f"{_BODY} has a `repair` that is neither true nor false.")
    document["problem"].pop("options", None)  # those of the request that solved it
    return read_problem(document["problem"], _options_for(document.get("options"), settings)), document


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
