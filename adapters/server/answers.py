"""Replies, with the status codes of vroom-express."""

from dataclasses import dataclass
from http import HTTPStatus

from dockvrp.errors import DockvrpError, InputError

from ..io.jsontext import encode_json
from ..io.limits import LimitError

_TOO_LARGE = 4  # the one code that vroom-express adds to VROOM's


class Unavailable(DockvrpError):
    """A request was not begun, and may succeed later."""


@dataclass(frozen=True, slots=True)
class Answer:
    """An HTTP status and a JSON body."""

    status: int
    body: bytes


def refusal(status: int, message: str, code: int = InputError.code) -> Answer:
    """VROOM's error object."""
    return Answer(status, encode_json({"code": code, "error": message}))


def answer_to(error: DockvrpError) -> Answer:
    """The reply to a request that failed."""
    if isinstance(error, Unavailable):
        return refusal(HTTPStatus.SERVICE_UNAVAILABLE, f"{error} Try again shortly.", error.code)
    if isinstance(error, LimitError) and error.limit != "nesting":
        return refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, str(error), _TOO_LARGE)
    status = HTTPStatus.BAD_REQUEST if isinstance(error, InputError) else HTTPStatus.INTERNAL_SERVER_ERROR
    return refusal(status, str(error), error.code)
