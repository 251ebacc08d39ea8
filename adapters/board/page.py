"""One browser tab: the header, the three views and the charts."""

import asyncio
import json
from functools import lru_cache, partial
from typing import Any

from nicegui import run, ui

from ..report.risk import assumed
from .depot_view import DepotView
from .editor import Place
from .inspector import inspect
from .orders_view import orders_view
from .running_day import ask_what_happened
from .session import Session
from .views import Chart, part
from .workday import State

_PAUSE = 0.5  # seconds before the simulation, which would slow the drawing down
_TIME_LIMITS = {"10 seconds": 10, "1 minute": 60, "5 minutes": 300}
_PRINTS = {"the drivers' lists": "drivers.html", "the charts and all lists": "plan.html"}
_DOWNLOADS = {"workbook": "plan.xlsx", "page": "plan.html", "plan": "plan.json", "problem": "problem.json"}
_chart = lru_cache(maxsize=1)(Chart)  # drawn once for all tabs


class Page:
    def __init__(self, session: Session) -> None:
        self._session, self._workday = session, session.workday
        self._shown: State | None = None
        with ui.row().classes("top"):
            self._header()
        with ui.row().classes("running") as self._running:
            self._progress = ui.html(sanitize=False).classes("grow")
            ui.button("Stop with this plan", on_click=lambda: session.stop.set()).props(remove="flat")
        self._orders = self._view("Orders", "desk nicegui-column")
        with self._view("Depot", "desk nicegui-column"):
            self._depot = DepotView(session)
        with self._view("Plan", "plan"):
            self._plan_view()
        with ui.row().classes("status"):
            self._change, self._assumed = ui.label().classes("ellipsis grow"), ui.label().classes("label")
        ui.on("move", lambda event: self._move(**event.args))
        ui.on("shift", lambda event: session.change(self._workday.shift, *event.args))
        ui.on("step", lambda event: session.change(self._workday.step, event.args))
        ui.on("pick", lambda event: self._pick(**event.args))
        ui.timer(0.25, self._show_progress)
        session.changed.subscribe(self.show)
        self._show_progress()

    async def show(self, was_refused: bool = False) -> None:
        """Brings the tab up to date. The share on time follows a moment later."""
        state, before, journal = self._workday.state, self._shown, self._workday.journal
        if state is before and not was_refused:
            return
        self._shown, is_read = state, state.reading.given is not None
        self._show_charts()
        if before is None or before.reading is not state.reading:
            self._depot.show()
        if before is None or before.reading is not state.reading or was_refused:
            with self._orders.clear():
                orders_view(self._session, self._tabs)
        if before is None or _stage(before) != _stage(state):
            self._tabs.value = "Plan" if state.solution else "Orders"
        self._undo.enabled, self._redo.enabled = (journal.entry(steps) is not None for steps in (-1, 1))
        self._plan.enabled = self._plan_tab.enabled = is_read
        self._run.enabled = self._hand_out.enabled = self._assumed.visible = bool(state.solution)
        self._plan.text = "Plan the rest again" if state.solution else "Plan the day"
        self._change.text = state.entry.change.label
        if state.solution:
            estimates = "Travel times are estimates. " if state.day.estimated else ""
            self._assumed.text = f"{estimates}On time assumes {assumed(state.day.problem.variability)}."
            await asyncio.sleep(_PAUSE)
            risk = await run.io_bound(lambda: state.day.risk) if state is self._shown else None
            _fill({"figures": part("figures", _chart(state), risk)} if state is self._shown else {})

    def _view(self, name: str, classes: str) -> ui.element:
        return ui.element().classes(f"view {classes}").bind_visibility_from(self._tabs, "value", value=name)

    def _header(self) -> None:
        session, workday = self._session, self._workday
        ui.label("dockvrp").classes("brand")
        with ui.tabs(on_change=lambda: _fill({})).props("dense no-caps") as self._tabs:
            _, _, self._plan_tab = (ui.tab(name) for name in ("Orders", "Depot", "Plan"))
        ui.html(sanitize=False).props("id=figures").classes("grow")
        self._undo = ui.button(icon="undo", on_click=partial(session.change, workday.step, -1))
        self._redo = ui.button(icon="redo", on_click=partial(session.change, workday.step, 1))
        for button, name in (self._undo, "Undo"), (self._redo, "Redo"):
            button.props(f"aria-label={name} title={name}")
        self._run = ui.button("Run the day", icon="schedule", on_click=partial(ask_what_happened, session))
        with ui.button("Hand out", icon="print") as self._hand_out, ui.menu():
            for text, name in _PRINTS.items():
                ui.menu_item(f"Print {text}", partial(ui.run_javascript, f"board.print('/out/{name}')"))
            for text, name in _DOWNLOADS.items():
                ui.menu_item(
                    f"Download the {text} ({name})", partial(ui.download.from_url, f"/out/{name}", name)
                )
        plan = partial(session.change, workday.plan, searches=True)
        with ui.dropdown_button(on_click=plan, split=True, auto_close=True) as self._plan:
            for text, seconds in _TIME_LIMITS.items():
                ui.item(f"Plan for {text}", on_click=partial(plan, seconds))
        self._plan.props("dense no-caps unelevated")

    def _plan_view(self) -> None:
        tiles = self._session.tiles
        ui.html(part("frame"), sanitize=False).classes("charts")
        with ui.element().classes("side"):
            with ui.element().classes("atlas") as self._atlas:
                ui.html(part("atlas"), sanitize=False).classes("canvas")
                self._tiles = ui.switch("Street map", on_change=self._show_charts).props("dense size=xs")
                self._tiles.tooltip(f"Fetches tiles from {tiles.origin}, which learns the area")
                ui.label(tiles.credit).classes("note").bind_visibility_from(self._tiles, "value")
            self._inspector = ui.column().classes("inspector no-wrap")

    async def _move(self, task: int, place: list[Any] | None) -> None:
        await self._session.change(self._workday.move, task, Place(*place) if place else None)

    def _pick(self, task: int | None, vehicle: int | None) -> None:
        with self._inspector.clear():
            if self._workday.state.reading.given:
                inspect(self._session, _chart(self._workday.state), task, vehicle)

    def _show_charts(self) -> None:
        """The script keeps the selection and the map's view for as long as the `inputs` stay."""
        if (state := self._workday.state).reading.given is None:
            return _fill({"figures": ""})
        chart, tiles = _chart(state), self._session.tiles.url if self._tiles.value else ""
        self._atlas.visible = bool(chart.map.points)
        return _fill(chart.parts, seconds=chart.axis.length, tiles=tiles, inputs=repr(state.entry.inputs))

    def _show_progress(self) -> None:
        self._running.visible = (progress := self._session.progress) is not None
        self._progress.content = part("progress", list(progress or ()), progress and self._workday.state.day)


def _stage(state: State) -> tuple[str, bool]:
    return state.entry.inputs.orders, bool(state.solution)


def _fill(parts: dict[str, str], **facts: Any) -> None:
    ui.run_javascript(f"board.show({json.dumps(parts)}, {json.dumps(facts)})")
