"""The API's description. Its schemas come from the types that validate requests."""

from importlib.metadata import version
from typing import Any

import msgspec
from msgspec import UNSET, Struct, UnsetType

from dockvrp.settings import DAYS

from ..vroom.events import Events
from ..vroom.solution_spec import SolutionSpec
from ..vroom.spec import ProblemSpec
from . import jobs
from .settings import ServerSettings

_ERRORS = {
    "400": "Bad input: code 2.",
    "401": "The token is missing or wrong: code 2.",
    "413": "A size limit is passed: code 4.",
    "500": "An internal error (code 1) or a routing error (code 3).",
    "503": "The queue is full, or the server is shutting down: code 1. See Retry-After.",
}


class RequestOptions(Struct):
    """VROOM's flags: plan mode, geometry, time limit in seconds, threads and effort."""

    c: bool | UnsetType = UNSET
    g: bool | UnsetType = UNSET
    l: float | UnsetType = UNSET  # noqa: E741
    t: int | UnsetType = UNSET
    x: int | UnsetType = UNSET


class SolveRequest(ProblemSpec, kw_only=True):
    """A VROOM problem with docks, crews and driving rules."""

    options: RequestOptions | UnsetType = UNSET


class CheckRequest(Struct):
    """A problem, and any solver's solution in VROOM's form."""

    problem: ProblemSpec
    solution: SolutionSpec


class ScheduleRequest(CheckRequest):
    """With `repair`, stops may move so that the plan is valid."""

    repair: bool = False
    options: RequestOptions | UnsetType = UNSET


class SimulateRequest(CheckRequest):
    """The same `seed` gives the same days."""

    days: int = DAYS
    seed: int = 0


class ReplanRequest(Events, kw_only=True):
    """The day as it is known now, the plan in force, and what has happened. `now` may be a time of day."""

    problem: ProblemSpec
    solution: SolutionSpec
    options: RequestOptions | UnsetType = UNSET


class Fault(Struct):
    """A broken rule. `cause` is VROOM's name for it where there is one, and `vehicle` is an id."""

    cause: str
    message: str
    vehicle: int | UnsetType = UNSET


class Verdict(Struct):
    """`code` is 0 without faults, and else 4."""

    code: int
    valid: bool
    faults: list[Fault]


class Error(Struct):
    """VROOM's error object."""

    code: int
    error: str


POSTS: dict[str, tuple[jobs.Action, str, type, type]] = {
    "/": (jobs.solve, "Plan routes and loading times", SolveRequest, SolutionSpec),
    "/schedule": (jobs.schedule, "Give a solution its loading times", ScheduleRequest, SolutionSpec),
    "/replan": (jobs.replan, "Plan the rest of a day that has begun", ReplanRequest, SolutionSpec),
    "/simulate": (jobs.simulate, "Carry out a solution with ordinary delays", SimulateRequest, SolutionSpec),
    "/check": (jobs.check, "List the rules that a solution breaks", CheckRequest, Verdict),
}


def description(settings: ServerSettings) -> dict[str, Any]:
    """The OpenAPI document."""
    errors = {status: {"description": text, **_content(Error)} for status, text in _ERRORS.items()}
    health = {"summary": "Whether the workers can solve", "responses": {"200": {"description": "They can."}}}
    paths: dict[str, Any] = {}
    for path, (action, summary, request, reply) in POSTS.items():
        operation = {
            "summary": summary,
            "operationId": action.__name__,
            "requestBody": {"required": True, **_content(request)},
            "responses": {"200": {"description": "Success.", **_content(reply)}, **errors},
            "security": [{"HTTPBearer": []}] if settings.token else [],
        }
        paths[settings.prefix + path] = {"post": operation}
    kinds = [Error, *(kind for post in POSTS.values() for kind in post[2:])]
    _, schemas = msgspec.json.schema_components(kinds, ref_template="#/components/schemas/{name}")
    bearer = {"HTTPBearer": {"type": "http", "scheme": "bearer"}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "dockvrp", "version": version("dockvrp")},
        "paths": paths | {f"{settings.prefix}/health": {"get": health}},
        "components": {"schemas": schemas, "securitySchemes": bearer if settings.token else {}},
    }


def _content(kind: type) -> dict[str, Any]:
    example = {"example": jobs.EXAMPLE} if kind is SolveRequest else {}
    schema = {"$ref": f"#/components/schemas/{kind.__name__}"}
    return {"content": {"application/json": {"schema": schema, **example}}}
