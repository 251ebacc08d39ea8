"""Takes a request from its first byte to its answer: token, room in the queue, body, worker."""

import asyncio
import logging
import secrets
import time
from collections.abc import Mapping
from contextlib import suppress
from http import HTTPStatus

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from dockvrp.errors import DockvrpError, InputError

from ..io.jsontext import encode_json
from ..io.limits import TooLarge
from .dispatcher import Dispatcher, Unavailable
from .jobs import Action, Job
from .settings import ServerSettings

log = logging.getLogger("dockvrp")

UPLOAD_SECONDS = 30  # a client that stalls must not keep its place in the queue
_DISCARD_SECONDS = 2
_CLIENT_LEFT = Response(status_code=499)  # only the log sees it
_TOO_LARGE = 4  # the one code that vroom-express adds to VROOM's


class Intake:
    """Runs on the event loop. A body is kept only once it has a place, which bounds the memory."""

    def __init__(self, settings: ServerSettings, dispatcher: Dispatcher) -> None:
        self._settings = settings
        self._dispatcher = dispatcher
        self._admitted = 0

    async def answer(self, action: Action, request: Request) -> Response:
        """The reply to a POST request, or to the OPTIONS request that a browser sends before it."""
        if request.method == "OPTIONS":
            return Response()
        began, answer = time.monotonic(), await self._admit(request, action)
        log.info("POST %s %d in %.1f s", request.scope["path"], answer.status_code, time.monotonic() - began)
        return answer

    async def _admit(self, request: Request, action: Action) -> Response:
        if not self._has_token(request):
            wanted = "The token is missing or wrong. Send the header `Authorization: Bearer TOKEN`."
            challenge = {"WWW-Authenticate": "Bearer"}
            return await _refuse(request, refusal(HTTPStatus.UNAUTHORIZED, wanted, headers=challenge))
        if self._admitted >= self._settings.workers + self._settings.queue:
            return await _refuse(request, _answer_to(Unavailable("The queue is full.")))
        self._admitted += 1
        try:
            job = Job(action, await self._read_body(request), request.headers.get("Content-Encoding", ""))
            return await self._work(request, job)
        except InputError as error:
            return await _refuse(request, _answer_to(error))
        except TimeoutError:
            return refusal(HTTPStatus.REQUEST_TIMEOUT, f"The body did not arrive within {UPLOAD_SECONDS} s.")
        except ClientDisconnect:
            return _CLIENT_LEFT
        except asyncio.CancelledError:  # a second Ctrl-C; uvicorn would log a traceback and answer in text
            return _answer_to(Unavailable("The server is shutting down."))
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
            return _answer_to(outcome.result()) if outcome.done() else _CLIENT_LEFT
        finally:
            outcome.cancel()
            hang_up.cancel()


async def _refuse(request: Request, answer: Response) -> Response:
    """Discards the body first. Many clients see no reply if the connection closes while they still send."""
    with suppress(TimeoutError, ClientDisconnect, RuntimeError):  # the last if it was all read
        async with asyncio.timeout(_DISCARD_SECONDS):
            async for _ in request.stream():
                pass
    return answer


def refusal(
    status: int, message: str, code: int = InputError.code, headers: Mapping[str, str] | None = None
) -> Response:
    """VROOM's error object."""
    return Response(encode_json({"code": code, "error": message}), status, headers, "application/json")


def _answer_to(result: bytes | DockvrpError) -> Response:
    """The reply to a request that gave this JSON or failed, with vroom-express's status."""
    if isinstance(result, bytes):
        return Response(result, media_type="application/json")
    if isinstance(result, Unavailable):
        message = f"{result} Try again shortly."
        return refusal(HTTPStatus.SERVICE_UNAVAILABLE, message, result.code, {"Retry-After": "5"})
    if isinstance(result, TooLarge):
        return refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, str(result), _TOO_LARGE)
    status = HTTPStatus.BAD_REQUEST if isinstance(result, InputError) else HTTPStatus.INTERNAL_SERVER_ERROR
    return refusal(status, str(result), result.code)
