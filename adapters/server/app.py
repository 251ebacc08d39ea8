"""The routes."""

from functools import partial

from fastapi import FastAPI, Request, Response
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from .dispatcher import Dispatcher
from .intake import Intake, refusal
from .openapi import POSTS, description
from .settings import ServerSettings


def create_app(settings: ServerSettings, dispatcher: Dispatcher) -> FastAPI:
    """The API, under the base path. Its OpenAPI page loads nothing from other hosts."""
    prefix, intake = settings.prefix, Intake(settings, dispatcher)
    app = FastAPIOffline(
        title="dockvrp",
        docs_url=f"{prefix}/docs",
        redoc_url=None,
        openapi_url=f"{prefix}/openapi.json",
        static_url=f"{prefix}/docs/static",
        redirect_slashes=False,
        exception_handlers={HTTPException: _no_such_route},
    )
    app.openapi = partial(description, settings)  # type: ignore[method-assign]
    for path, (action, *_) in POSTS.items():
        app.add_route(prefix + path, partial(intake.answer, action), ["POST", "OPTIONS"])
    if prefix:
        app.add_route(prefix, partial(intake.answer, POSTS["/"][0]), ["POST", "OPTIONS"])

    async def health(_: Request) -> Response:
        healthy = any(isinstance(result, bytes) for result in dispatcher.tests.values())
        return Response(status_code=200 if healthy else 500, media_type="application/json")

    app.add_route(f"{prefix}/health", health)
    return app


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    message = f"{error.detail}: {request.method} {request.scope['path']}. See {request.app.openapi_url}."
    return refusal(error.status_code, message, headers=error.headers)
