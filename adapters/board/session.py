"""The one day that all tabs show. Work on it runs in a thread, so that the pages keep answering."""

import asyncio
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import Event, run, ui

from dockvrp.settings import Progress

from ..report.maps import Tiles
from ..vroom.failures import as_error
from .workday import Workday


class Session:
    """`depot_path` is the planner's own depot file, which is only written on request."""

    def __init__(self, workday: Workday, depot_path: Path, tiles: Tiles) -> None:
        self.workday, self.depot_path, self.tiles = workday, depot_path, tiles
        self.progress: list[Progress] | None = None  # of a planning that is under way
        self.stop, self.changed, self._turn = threading.Event(), Event[[bool]](), asyncio.Lock()

    async def attempt(self, action: Callable[..., Any], *arguments: Any) -> Any:
        """The action's result. A failure is shown to the planner, and gives False."""
        client = ui.context.client  # the control that called may be gone by the end
        try:
            return await run.io_bound(action, *arguments)
        except Exception as failure:
            with client:
                _refuse(str(as_error(failure)))
            return False

    async def change(self, action: Callable[..., None], *arguments: Any, searches: bool = False) -> bool:
        """Whether it worked. Changes take turns. One that `searches` shows progress, and can be stopped."""
        if self.progress is not None:
            _refuse("The day is being planned. Wait for the plan, or stop it.")
            return False
        async with self._turn:
            if searches:
                self.progress, self.stop = [], threading.Event()
                action = partial(action, progress=self.progress.append, stop=self.stop)
            outcome, self.progress = await self.attempt(action, *arguments), None
            self.changed.emit(outcome is False)
        return outcome is not False


def _refuse(message: str) -> None:
    ui.notify(message, type="negative", close_button="Close", timeout=10_000)
