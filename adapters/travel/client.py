"""HTTP to one router or geocoder: a deadline, retries, and errors that show no secrets."""

import math
import re
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from importlib.metadata import version
from time import monotonic
from typing import Any, TypeAlias

import msgspec
import requests
import urllib3
from pebble import concurrent
from requests import Response
from tenacity import RetryCallState, Retrying, retry_if_exception_type, retry_if_result

from dockvrp.errors import RoutingError
from dockvrp.wording import log

from .urls import Address

Answer: TypeAlias = AbstractContextManager[Any]

_LONGEST_URL = 8000  # bytes; proxies commonly stop at 8 KB
_HARMLESS_URL = 1000  # a server that drops a shorter request has another fault than its length limit
_LARGEST_REPLY = 64 * 2**20
_FIRST_PAUSE = 0.25  # seconds before the first retry; it doubles
_RATE_PAUSES = (1, 4, 15, 45)  # seconds after each HTTP 429; together they outlast a limit per minute
_LONGEST_PAUSE = sum(_RATE_PAUSES)  # a server that asks for more is given up
_TRANSIENT = {408, 429, 500, 502, 503, 504}
_TOO_LARGE = {413, 414, 431}
_NO_REPLY = (OSError, ValueError, urllib3.exceptions.HTTPError)
_TIMED_OUT = (TimeoutError, requests.Timeout, urllib3.exceptions.ReadTimeoutError)
MISREADINGS = (AttributeError, LookupError, TypeError, ValueError)  # of JSON that has another shape
_QUOTA = " Its quota is spent: try again when it renews, usually within a day, or run your own server."
_LOGIN = " Check the password or key."
_WRONG_URL = " Check its URL and its kind."
_ADVICE = {401: _LOGIN, 402: _QUOTA, 403: _LOGIN, 429: " Its rate limit is used up: try again later."}


class TooBig(RoutingError):
    """The server may answer a smaller request."""


class Client(requests.Session):
    """Kept-alive connections to one server. Threads may share it."""

    timeout_option = "--routing-timeout"
    lasting_fault = b""  # a pattern in the replies after which a retry is in vain, whatever the status

    def __init__(self, kind: str, address: Address, timeout: float, retries: int, delay: float) -> None:
        """`timeout` is for a request up to the last byte of its reply, and `delay` comes before each."""
        super().__init__()
        self.name, self.address = f"{kind} at {address}", address
        self.timeout, self.retries, self.delay = timeout, retries, delay
        self.headers["User-Agent"] = f"dockvrp/{version('dockvrp')}"
        self.auth = requests.auth.HTTPBasicAuth(*map(str.encode, address.login)) if address.login else None
        self._accepted = 0  # requests that passed the server's rate limit

    def ask(self, path: str, query: str = "", document: object = None) -> Answer:
        """Sends a GET request, or posts the document. The block gets the final reply's JSON to read."""
        if len(url := self.address.url(path, query)) > _LONGEST_URL:
            raise TooBig(f"A request to {self.name} needs a URL of over {_LONGEST_URL} bytes.")
        if_transient = retry_if_result(lambda reply: reply.status_code in _TRANSIENT)
        retrying = Retrying(
            retry=retry_if_exception_type(_NO_REPLY) | if_transient,
            wait=self._pauses(),
            stop=lambda state: state.upcoming_sleep > _LONGEST_PAUSE,
            sleep=time.sleep,
            retry_error_callback=lambda state: state.outcome and state.outcome.result(),
        )
        try:
            reply = retrying(self._send, url, document)
        except _NO_REPLY as error:
            raise self._failure(error, len(url)) from None
        if reply.status_code in _TOO_LARGE:
            raise self._refusal(reply, "the request is too large", TooBig)
        return self._reading(reply)

    @contextmanager
    def _reading(self, reply: Response) -> Iterator[Any]:
        """A reply that the block cannot read is the server's fault."""
        try:
            self._require_success(reply, answer := msgspec.json.decode(reply.content))
            yield answer
        except (*MISREADINGS, OverflowError, RecursionError) as error:
            what = "a web page" if reply.content.lstrip().startswith(b"<") else f"unexpected data ({error})"
            raise self._refusal(reply, f"{what}.{_WRONG_URL}" if reply.status_code == 200 else "") from None

    def _require_success(self, reply: Response, answer: Any) -> None:
        if reply.status_code != 200:
            raise self._refusal(reply, "")

    def _refusal(self, reply: Response, said: str, kind: type[RoutingError] = RoutingError) -> RoutingError:
        """An error that quotes the server."""
        status, words = reply.status_code, " ".join(self.address.scrub(said).split())
        quoted = "".join(filter(str.isprintable, words))[:300].rstrip(".")
        advice = _ADVICE.get(status, _WRONG_URL if status < 500 and not quoted else "")
        if status in (403, 429) and "quota" in said.lower():
            advice = _QUOTA
        return kind(f"{self.name} answered HTTP {status}{f': {quoted}' if quoted else ''}.{advice}")

    def _pauses(self) -> Callable[[RetryCallState], float]:
        """The pause after each failed try of one request. It is endless once the tries are used up."""
        after_fault = (min(_FIRST_PAUSE * 2.0**n, _LONGEST_PAUSE) for n in range(self.retries))
        after_refusal = self._rate_pauses()

        def pause(state: RetryCallState) -> float:
            assert state.outcome
            if error := state.outcome.exception():  # a time-out takes long, so it gets one more try at most
                again = state.attempt_number == 1 or not isinstance(error, _TIMED_OUT)
                return next(after_fault, math.inf) if again else math.inf
            reply = state.outcome.result()
            if self.lasting_fault and re.search(self.lasting_fault, reply.content):
                return math.inf
            usual = next(after_refusal if reply.status_code == 429 else after_fault, math.inf)
            with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
                return max(usual, urllib3.Retry().parse_retry_after(reply.headers.get("Retry-After", "")))
            return usual

        return pause

    def _rate_pauses(self) -> Iterator[float]:
        """They begin anew as long as some thread's request was accepted meanwhile."""
        accepted = None
        while self.retries and accepted != self._accepted:
            accepted = self._accepted
            yield from _RATE_PAUSES[:-1]
            log.info("Waiting %d s for the rate limit of %s.", _RATE_PAUSES[-1], self.name)
            yield _RATE_PAUSES[-1]

    def _send(self, url: str, document: object) -> Response:
        """Waits for a thread, because a socket's own time-out starts anew with each byte."""
        if self.delay:
            time.sleep(self.delay)
        hooks = {"response": partial(self._read_body, monotonic() + self.timeout)}
        send = concurrent.thread(self.post if document else self.get)
        reply = send(url, json=document, timeout=self.timeout, hooks=hooks).result(self.timeout)
        self._accepted += reply.status_code != 429
        return reply

    def _read_body(self, deadline: float, reply: Response, **_: Any) -> None:
        """`requests` would read it however long or slow it is, and that of a redirect too."""
        body = bytearray()
        with reply:
            while not reply.is_redirect and (piece := reply.raw.read1(2**16, decode_content=True)):
                if monotonic() > deadline:
                    raise TimeoutError
                body += piece
                if len(body) > _LARGEST_REPLY:
                    raise RoutingError(f"{self.name} sent a reply of over {_LARGEST_REPLY >> 20} MB.")
        reply._content = bytes(body)

    def _failure(self, error: Exception, url_length: int) -> RoutingError:
        """Our own words for an error, because its text holds the URL."""
        if isinstance(error, _TIMED_OUT):
            advice = f"Check the server, or raise {self.timeout_option}."
            return RoutingError(f"{self.name} did not answer within {self.timeout:g} s. {advice}")
        if isinstance(error, requests.exceptions.SSLError):
            advice = "Check that it speaks https, or name its certificate authority in REQUESTS_CA_BUNDLE."
            return RoutingError(f"The TLS handshake with {self.name} failed. {advice}")
        if any(isinstance(each, urllib3.exceptions.ProtocolError) for each in (error, *error.args)):
            # OSRM hangs up without a word on a request that is longer than it allows.
            kind = TooBig if url_length > _HARMLESS_URL else RoutingError
            return kind(f"{self.name} dropped the connection. Check the server's log.")
        return RoutingError(f"Cannot connect to {self.name}. Check that it runs, and its host and port.")
