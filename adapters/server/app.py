"""The routes, and a request's way to its answer: token, room in the queue, body, worker."""

import asyncio
import secrets
import time
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from dockvrp.errors import DockvrpError, InputError
from dockvrp.wording import log

from ..io.jsontext import encode_json
from ..io.limits import TooLarge
from .dispatcher import Dispatcher, Unavailable
from .jobs import Job
from .openapi import POSTS, description
from .settings import ServerSettings

UPLOAD_SECONDS = 30  # a client that stalls must not keep its place in the queue
_DISCARD_SECONDS = 2
_CLIENT_LEFT = Response(status_code=499)  # only the log sees it
_STATUSES = {Unavailable: 503, TooLarge: 413, InputError: 400, DockvrpError: 500}
_TOO_LARGE = 4  # the one code that vroom-express adds to VROOM's


def create_app(settings: ServerSettings, dispatcher: Dispatcher) -> FastAPI:
    """The API, under the base path. Its OpenAPI page loads nothing from other hosts."""
    prefix, intake = settings.prefix, _Intake(settings, dispatcher)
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
    for path, route in ({prefix or "/": "/"} | {prefix + route: route for route in POSTS}).items():
        app.add_route(path, partial(intake.answer, route), ["POST", "OPTIONS"])

    async def health(_: Request) -> Response:
        healthy = any(isinstance(result, bytes) for result in dispatcher.tests.values())
        return Response(status_code=200 if healthy else 500, media_type="application/json")

    app.add_route(f"{prefix}/health", health)
    return app


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    message = f"{error.detail}: {request.method} {request.scope['path']}. See {request.app.openapi_url}."
    return _answer(InputError(message), error.status_code, error.headers)


class _Intake:
    """Runs on the event loop. A body is kept only once it has a place, which bounds the memory."""

    def __init__(self, settings: ServerSettings, dispatcher: Dispatcher) -> None:
        self._settings = settings
        self._dispatcher = dispatcher
        self._admitted = 0

    async def answer(self, route: str, request: Request) -> Response:
        """The reply to a POST request, or to the OPTIONS request that a browser sends before it."""
        if request.method == "OPTIONS":
            return Response()
        began, answer = time.monotonic(), await self._admit(request, route)
        log.info("POST %s %d in %.1f s", request.scope["path"], answer.status_code, time.monotonic() - began)
        # Many clients see no reply if the connection closes while they still send.
        with suppress(TimeoutError, ClientDisconnect, RuntimeError):  # the last if the body was all read
            async with asyncio.timeout(_DISCARD_SECONDS):
                async for _ in request.stream():
                    pass
        return answer

    async def _admit(self, request: Request, route: str) -> Response:
        if not self._has_token(request):
            wanted = "The token is missing or wrong. Send the header `Authorization: Bearer TOKEN`."
            return _answer(InputError(wanted), HTTPStatus.UNAUTHORIZED, {"WWW-Authenticate": "Bearer"})
        if self._admitted >= self._settings.workers + self._settings.queue:
            return _answer(Unavailable("The queue is full."))
        self._admitted += 1
        try:
            encoding = request.headers.get("Content-Encoding", "").strip().lower()
            return await self._work(request, (route, await self._read_body(request), encoding))
        except InputError as error:
            return _answer(error)
        except TimeoutError:
            return _answer(InputError(f"The body took over {UPLOAD_SECONDS} s."), HTTPStatus.REQUEST_TIMEOUT)
        except ClientDisconnect:
            return _CLIENT_LEFT
        except asyncio.CancelledError:  # a second Ctrl-C; uvicorn would log a traceback and answer in text
            return _answer(Unavailable("The server is shutting down."))
        finally:
            self._admitted -= 1

    def _has_token(self, request: Request) -> bool:
        if self._settings.token is None:
            return True
        # The openrouteservice client sends its key without a scheme.
        scheme, _, token = request.headers.get("Authorization", "").rpartition(" ")
        matches = secrets.compare_digest(token.encode(), self._settings.token.encode())
        return matches and scheme.strip().lower() in ("bearer", "")

    async def _read_body(self, request: Request) -> bytes:
        limits, body = self._settings.options.limits, bytearray()
        limits.require_bytes(int(request.headers.get("Content-Length", 0)), "The request's body holds {} MB")
        async with asyncio.timeout(UPLOAD_SECONDS):
            async for chunk in request.stream():
                body += chunk
                limits.require_bytes(len(body), "The request's body reached {} MB")
        return bytes(body)

    async def _work(self, request: Request, job: Job) -> Response:
        outcome = asyncio.ensure_future(self._dispatcher.run(job))
        hang_up = asyncio.ensure_future(request.receive())  # after the body, the only message there is
        try:
            await asyncio.wait((outcome, hang_up), return_when=asyncio.FIRST_COMPLETED)
            return _answer(outcome.result()) if outcome.done() else _CLIENT_LEFT
        finally:
            outcome.cancel()
            hang_up.cancel()


def _answer(result: bytes | DockvrpError, status: int = 0, headers: Any = None) -> Response:
    """The JSON, or VROOM's error object. The status is by default that of vroom-express."""
    if not isinstance(result, bytes):
        status = status or next(number for kind, number in _STATUSES.items() if isinstance(result, kind))
        if isinstance(result, Unavailable):
            result, headers = Unavailable(f"{result} Try again shortly."), {"Retry-After": "5"}
        code = _TOO_LARGE if isinstance(result, TooLarge) else result.code
        result = encode_json({"code": code, "error": str(result)})
    return Response(result, status or 200, headers, "application/json")
