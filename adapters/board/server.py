"""Runs the board on this computer, for this computer's browser alone."""

import socket
import webbrowser
from contextlib import suppress
from functools import partial
from typing import Literal

import uvicorn
from fastapi import FastAPI, Response
from fastapi.responses import PlainTextResponse
from nicegui import app, ui
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from dockvrp.errors import DockvrpError
from dockvrp.wording import log

from ..report.page import TEMPLATES
from .page import Page
from .session import Session
from .views import FILES, part

Handout = Literal["plan.html", "drivers.html", "plan.xlsx", "plan.json", "problem.json"]

# No other page may frame the board, and it fetches nothing from elsewhere but the map's tiles.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval'; frame-ancestors 'self'; img-src 'self' data: "


def serve(session: Session, listener: socket.socket, *, browser: bool) -> None:
    """Returns after Ctrl-C or SIGTERM."""
    host, port = listener.getsockname()
    application = _guarded(_application(session), {f"{host}:{port}", f"localhost:{port}"})
    headers = [("Content-Security-Policy", _POLICY + session.tiles.origin)]
    config = uvicorn.Config(application, headers=headers, log_config=None, ws_per_message_deflate=False)
    url, folder = f"http://{host}:{port}/", session.workday.journal.files.parent
    log.info("The board is at %s until Ctrl-C. It keeps the day in %s.", url, folder)
    if browser:
        webbrowser.open(url)
    with suppress(KeyboardInterrupt):  # uvicorn raises the signal again when it has shut down
        uvicorn.Server(config).run([listener])


def _application(session: Session) -> FastAPI:
    root = FastAPI(openapi_url=None)

    @root.get("/out/{name}")
    def handout(name: Handout) -> Response:
        kind = "text/html" if name.endswith(".html") else "application/octet-stream"
        try:
            return Response(session.workday.handout(name), media_type=kind)
        except DockvrpError as error:
            return PlainTextResponse(str(error), 409)

    @ui.page("/", reconnect_timeout=30)
    def board() -> None:
        ui.add_head_html(part("head"))
        ui.context.client.on_connect(partial(Page(session).show, False))

    app.add_static_files("/board", FILES, max_cache_age=0)
    app.add_static_files("/report", TEMPLATES, max_cache_age=0)
    app.on_shutdown(lambda: session.stop.set())
    ui.button.default_props("flat dense no-caps unelevated")
    ui.input.default_props("dense outlined")
    ui.select.default_props("dense outlined options-dense")
    ui.run_with(
        root,
        title="dockvrp board",
        favicon="\N{DELIVERY TRUCK}",
        gzip_middleware_factory=None,
        tailwind=False,
        show_welcome_message=False,
    )
    return root


def _guarded(inner: ASGIApp, hosts: set[str]) -> ASGIApp:
    """Refuses another site's pages, and any host name that such a site could point at this computer."""

    def is_own(headers: Headers) -> bool:
        host, site = headers.get("host"), headers.get("sec-fetch-site", "none")
        is_own_page = headers.get("origin") in (None, f"http://{host}") and site in ("none", "same-origin")
        return host in hosts and is_own_page

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or is_own(Headers(scope=scope)):
            await inner(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await PlainTextResponse("The board answers only its own page.", 403)(scope, receive, send)

    return guard
