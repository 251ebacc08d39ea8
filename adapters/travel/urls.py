"""Server addresses. A user name, password, path or query may be a secret, so only the host is ever shown."""

import re
from base64 import b64encode
from contextlib import suppress
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from dockvrp.errors import InputError

_SHORTEST_KEY = 8  # shorter path segments and query values are words such as "ors" and "v2"


class Address:
    """The base URL of a server, whose scheme defaults to http. As text it has no secrets."""

    def __init__(self, url: str) -> None:
        with suppress(ValueError):
            self.parts = parts = urlsplit(url.strip() if "://" in url else f"http://{url.strip()}")
            # An "@" after the host is the end of a password that holds a "/" or "#".
            whole = parts.hostname and parts.port != 0 and "@" not in parts.path + parts.fragment
            if whole and parts.scheme in ("http", "https"):
                return
        raise InputError(
            "The server's URL is malformed (it is not shown, as it may hold a password). Write it as "
            "http://HOST:PORT/PATH or https://USER:PASSWORD@HOST/PATH, and percent-encode the password."
        )

    def __str__(self) -> str:
        return f"{self.parts.scheme}://{self.parts.netloc.rpartition('@')[2]}"

    @property
    def login(self) -> tuple[str, ...]:
        """User name and password, if the URL has them."""
        user, password = self.parts.username, self.parts.password
        return () if user is None else (unquote(user), unquote(password or ""))

    def url(self, path: str, query: str = "") -> str:
        """The URL of a service. The base URL's own query, such as an API key, goes with it."""
        queries = "&".join(part for part in (query, self.parts.query) if part)
        return f"{self}{self.parts.path.rstrip('/')}/{path}?{queries}".removesuffix("?")

    def scrub(self, text: str) -> str:
        """Text from the server, without any secret of this URL that it may echo."""
        keys = [*unquote(self.parts.path).split("/"), *(value for _, value in parse_qsl(self.parts.query))]
        secrets = {key for key in keys if len(key) >= _SHORTEST_KEY}
        secrets |= {self.parts.query, *self.login, b64encode(":".join(self.login).encode()).decode()}
        for secret in sorted(filter(None, secrets), key=len, reverse=True):
            # A short user name is blanked only as a whole word, or the text would be unreadable.
            edge = r"\b" if secret.isalnum() and len(secret) < _SHORTEST_KEY else ""
            for form in (secret, quote(secret, safe="")):
                text = re.sub(edge + re.escape(form) + edge, "***", text)
        return text
