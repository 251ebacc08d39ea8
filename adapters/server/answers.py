"""Replies, with the status codes of vroom-express."""

from collections.abc import Mapping
from http import HTTPStatus

from starlette.responses import Response

from dockvrp.errors import DockvrpError, InputError

from ..io.jsontext import encode_json
from ..io.limits import TooLarge

_TOO_LARGE = 4  # the one code that vroom-express adds to VROOM's


class Unavailable(DockvrpError):
    """A request was not begun, and may succeed later."""


def refusal(
    status: int, message: str, code: int = InputError.code, headers: Mapping[str, str] | None = None
) -> Response:
    """VROOM's error object."""
    return Response(encode_json({"code": code, "error": message}), status, headers, "application/json")


def answer_to(result: bytes | DockvrpError) -> Response:
    """The reply to a request that gave this JSON, or failed."""
    if isinstance(result, bytes):
        return Response(result, media_type="application/json")
    if isinstance(result, Unavailable):
        message = f"{result} Try again shortly."
        return refusal(HTTPStatus.SERVICE_UNAVAILABLE, message, result.code, {"Retry-After": "5"})
    if isinstance(result, TooLarge):
        return refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, str(result), _TOO_LARGE)
    status = HTTPStatus.BAD_REQUEST if isinstance(result, InputError) else HTTPStatus.INTERNAL_SERVER_ERROR
    return refusal(status, str(result), result.code)
