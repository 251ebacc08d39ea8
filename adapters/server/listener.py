"""Runs the API until Ctrl-C or SIGTERM."""

import asyncio
import socket
from contextlib import ExitStack, suppress
from ipaddress import ip_address

import uvicorn

from dockvrp.errors import DockvrpError, InputError
from dockvrp.wording import counted, log

from ..workers.runs import end
from .app import create_app
from .dispatcher import Dispatcher
from .settings import ServerSettings

_TICKS_A_SECOND = 10  # uvicorn's
_CORS = [  # vroom-express's, and the header for the token
    ("Access-Control-Allow-Origin", "*"),
    ("Access-Control-Allow-Headers", "Origin, X-Requested-With, Content-Type, Accept, Authorization"),
]


def serve(settings: ServerSettings) -> None:
    """Returns once every request has its answer and the workers are gone."""
    dispatcher = Dispatcher(settings)
    config = uvicorn.Config(
        create_app(settings, dispatcher),
        headers=_CORS,
        lifespan="off",
        log_config=None,
        access_log=False,
        timeout_graceful_shutdown=round(settings.timeout),
    )
    # Uvicorn raises the signal again when it has shut down.
    with suppress(KeyboardInterrupt), listen(settings.host, settings.port) as listener, ExitStack() as stack:
        stack.callback(end, dispatcher.workers)
        asyncio.run(dispatcher.start_workers())
        for result in dispatcher.tests.values():
            if isinstance(result, DockvrpError):
                raise result
        host, port = listener.getsockname()[:2]
        if settings.token is None and not ip_address(host).is_loopback:
            log.warning("Anyone who can reach %s can use this server. Set DOCKVRP_TOKEN.", host)
        url = f"http://{f'[{host}]' if ':' in host else host}:{port}{settings.prefix}"
        workers = counted(settings.workers, "worker")
        log.info("Listening on %s/ with %s. The API is described at %s/docs", url, workers, url)
        _Server(config, dispatcher).run([listener])


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:  # the latter for a name that cannot be encoded
        raise InputError(f"Cannot listen on {host}, port {port}: {error}.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, dispatcher: Dispatcher) -> None:
        super().__init__(config)
        self._dispatcher = dispatcher

    async def on_tick(self, counter: int) -> bool:
        if counter % _TICKS_A_SECOND == 0:
            await self._dispatcher.start_workers()
        return await super().on_tick(counter)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._dispatcher.drain()  # first, since uvicorn goes on to wait for every answer
        await super().shutdown(sockets)
