"""The API's description. Its schemas come from the types that validate requests."""

from importlib.metadata import version
from typing import Annotated, Any

import msgspec
from msgspec import UNSET, Meta, Struct, UnsetType, defstruct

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


_OPTIONS = "options", RequestOptions | UnsetType, UNSET
_REPAIR = "repair", Annotated[bool, Meta(description="Stops may move so that the plan is valid.")], False
_SAMPLING = ("days", int, DAYS), ("seed", Annotated[int, Meta(description="It fixes the days.")], 0)
_PAIR = [("problem", ProblemSpec), ("solution", SolutionSpec)]
# Each route's name and summary, and what its request has beyond the keys of a base type.
POSTS: dict[str, tuple[str, str, type[Struct], list[Any]]] = {
    "/": ("solve", "Plan routes and loading times", ProblemSpec, [_OPTIONS]),
    "/schedule": ("schedule", "Give a solution its loading times", Struct, [*_PAIR, _REPAIR, _OPTIONS]),
    "/replan": ("replan", "Plan the rest of a day that has begun", Events, [*_PAIR, _OPTIONS]),
    "/simulate": ("simulate", "Carry out a solution with ordinary delays", Struct, [*_PAIR, *_SAMPLING]),
    "/check": ("check", "List the rules that any solver's solution breaks", Struct, _PAIR),
}


def description(settings: ServerSettings) -> dict[str, Any]:
    """The OpenAPI document."""
    errors = {status: {"description": text, **_content(Error)} for status, text in _ERRORS.items()}
    health = {"summary": "Whether the workers can solve", "responses": {"200": {"description": "They can."}}}
    paths, kinds = dict[str, Any](), [Error, Verdict, SolutionSpec]
    for path, (name, summary, base, keys) in POSTS.items():
        kinds.append(defstruct(f"{name.title()}Request", keys, bases=(base,), kw_only=True))
        reply = _content(Verdict if name == "check" else SolutionSpec)
        operation = {
            "summary": summary,
            "operationId": name,
            "requestBody": {"required": True, **_content(kinds[-1])},
            "responses": {"200": {"description": "Success.", **reply}, **errors},
            "security": [{"HTTPBearer": []}] if settings.token else [],
        }
        paths[settings.prefix + path] = {"post": operation}
    _, schemas = msgspec.json.schema_components(kinds, ref_template="#/components/schemas/{name}")
    bearer = {"HTTPBearer": {"type": "http", "scheme": "bearer"}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "dockvrp", "version": version("dockvrp")},
        "paths": paths | {f"{settings.prefix}/health": {"get": health}},
        "components": {"schemas": schemas, "securitySchemes": bearer if settings.token else {}},
    }


def _content(kind: type) -> dict[str, Any]:
    example = {"example": jobs.EXAMPLE} if issubclass(kind, ProblemSpec) else {}
    schema = {"$ref": f"#/components/schemas/{kind.__name__}"}
    return {"content": {"application/json": {"schema": schema, **example}}}
