"""The routes."""

import logging
import time
from importlib.metadata import version

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.security import HTTPBearer
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from ..vroom.solution_spec import SolutionSpec
from . import jobs
from .answers import refusal
from .dispatcher import Dispatcher
from .intake import Intake
from .openapi import CheckRequest, ReplanRequest, ScheduleRequest, SolveRequest, Verdict, operation, schemas
from .settings import ServerSettings

log = logging.getLogger("dockvrp")

_POSTS = [
    ("/", jobs.solve, "Plan routes and loading times", SolveRequest, SolutionSpec),
    ("/schedule", jobs.schedule, "Give a solution its loading times", ScheduleRequest, SolutionSpec),
    ("/replan", jobs.replan, "Plan the rest of a day that has begun", ReplanRequest, SolutionSpec),
    ("/check", jobs.check, "List the rules that a solution breaks", CheckRequest, Verdict),
]


def create_app(settings: ServerSettings, dispatcher: Dispatcher) -> FastAPI:
    """The API, under the base path. Its OpenAPI page loads nothing from other hosts."""
    prefix = settings.prefix
    app = FastAPIOffline(
        title="dockvrp",
        version=version("dockvrp"),
        docs_url=f"{prefix}/docs",
        redoc_url=None,
        openapi_url=f"{prefix}/openapi.json",
        static_url=f"{prefix}/docs/static",
        redirect_slashes=False,
        exception_handlers={HTTPException: _no_such_route},
    )
    app.include_router(_posts(settings, Intake(settings, dispatcher)))

    @app.head(f"{prefix}/health", include_in_schema=False)
    @app.get(f"{prefix}/health", summary="Whether the workers can solve", response_class=Response)
    async def health() -> Response:
        healthy = any(isinstance(result, bytes) for result in dispatcher.tests.values())
        return Response(status_code=200 if healthy else 500, media_type="application/json")

    app.openapi().setdefault("components", {})["schemas"] = schemas()
    return app


def _posts(settings: ServerSettings, intake: Intake) -> APIRouter:
    router = APIRouter()
    security = [Depends(HTTPBearer(auto_error=False))] if settings.token else []  # only for the OpenAPI page

    def add(path: str, action: jobs.Action, **description: object) -> None:
        async def post(request: Request) -> Response:
            began = time.monotonic()
            answer = await intake.answer(request, action)
            log.info("POST %s %d in %.1f s", path, answer.status_code, time.monotonic() - began)
            return answer

        router.add_api_route(path, post, methods=["POST"], dependencies=security, **description)  # type: ignore[arg-type]
        router.add_api_route(path, _preflight, methods=["OPTIONS"], include_in_schema=False)

    for path, action, summary, request, reply in _POSTS:
        name = action.__name__
        add(settings.prefix + path, action, summary=summary, operation_id=name, **operation(request, reply))
    if settings.prefix:
        add(settings.prefix, jobs.solve, include_in_schema=False)
    return router


async def _preflight() -> Response:
    return Response()


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    message = f"{error.detail}: {request.method} {request.scope['path']}. See {request.app.openapi_url}."
    return refusal(error.status_code, message, headers=error.headers)
