"""Bringing the day: its files, what each column became, and what is wrong."""

from functools import partial
from typing import Any

from nicegui import ui
from nicegui.events import MultiUploadEventArguments

from dockvrp.wording import counted

from ..io.jsontext import encode_json
from ..sheets.geocoding import PROVIDERS
from ..sheets.orders.fields import AMOUNTS, KINDS
from ..sheets.orders.mapping import Columns
from ..studies.demo_day import demo_problem
from .depot_file import DepotForm
from .session import Session

_UNUSED = {"show": "Only shown to drivers", "ignore": "Ignored"}
_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "decimal": ("Decimal mark", {"point": "Point", "comma": "Comma"}),
    "date_order": ("Dates", {"dmy": "Day first", "mdy": "Month first"}),
    "geocoder": ("Look addresses up at", {name: name for name in PROVIDERS}),
    "skip_bad_rows": ("Bad rows", {True: "Leave them out"}),
    "skip_hidden_rows": ("Hidden rows", {True: "Leave them out"}),
    "trust_coordinates": ("Far places", {True: "Accept them"}),
}


def orders_view(session: Session, tabs: ui.tabs) -> None:
    workday, reading = session.workday, session.workday.state.reading
    if not reading.name:
        with ui.card().classes("welcome"):
            ui.label("Plan a day").classes("text-h5")
            ui.label("Routes and loading docks together. Your files stay on this computer.").classes("label")
            _opener(session, "Drop an order sheet (CSV or XLSX), a depot file or a JSON problem here")
        return
    with ui.card():
        with ui.row():
            ui.label(reading.name).classes("text-h6")
            size = counted(len(reading.given.stops), "order") if reading.given else "cannot be planned yet"
            ui.label(size).classes("label grow")
            _opener(session, "Drop another day's orders, or a depot file")
        for text, kind in (reading.error, "alarm"), (reading.warning, "warning"):
            ui.label(text).classes(f"notice lines {kind}").set_visibility(bool(text))
        if reading.can_skip:
            _remedy(
                "Go on without these rows", partial(session.change, workday.answer, "skip_bad_rows", True)
            )
        elif reading.error.startswith("depot.toml") or "[columns]" in reading.error:
            _remedy("Set up the depot", lambda: tabs.set_value("Depot"))
    if reading.columns:
        with ui.card():
            _columns(session, reading.columns)
    if reading.is_sheet:
        with ui.card():
            _answers(session, reading.inputs.answers)


def drop_zone(label: str, *, multiple: bool = False) -> ui.upload:
    zone = ui.upload(label=label, auto_upload=True, multiple=multiple).classes("drop")
    return zone.on_multi_upload(zone.reset)


def _remedy(text: str, action: Any) -> None:
    ui.button(text, on_click=action).props(remove="flat").classes("self-start")


def _opener(session: Session, label: str) -> None:
    def take(files: dict[str, bytes]) -> None:
        """The orders come first, so that a depot file need not suit the day before."""
        depots = [name for name in files if name.lower().endswith(".toml")]
        for name in files.keys() - depots:
            session.workday.open(name, files[name])
        for name in depots:
            session.workday.set_depot(files[name], f"Took the depot of {name}")

    async def receive(event: MultiUploadEventArguments) -> None:
        await session.change(take, {file.name: await file.read() for file in event.files})

    drop_zone(label, multiple=True).on_multi_upload(receive)
    demo = {"Demo.json": encode_json(demo_problem())}
    ui.button("Open the demo", on_click=partial(session.change, take, demo))


def _columns(session: Session, columns: Columns) -> None:
    async def choose(header: str, event: Any) -> None:
        form = DepotForm(session.workday.depot_file())
        form.choose(header, event.value)
        await session.change(session.workday.set_depot, bytes(form), f'Read "{header}" as {event.value}')

    depot, uses = columns.depot, {column: column.use for column in (*columns.answers, *columns.used)}
    amounts = [columns.amount_field(way, at) for way in AMOUNTS for at in range(len(depot.amounts))]
    fields = sorted({*KINDS, *amounts, *(f"skill:{skill}" for skill in depot.skills), *uses.values()})
    options = {use: use.replace("_", " ").replace(":", ": ").capitalize() for use in fields} | _UNUSED
    with ui.row():
        ui.label("Columns").classes("text-weight-bold")
        ui.label("Your choices go into the depot file. Save that under Depot to keep them.").classes("note")
    with ui.element().classes("columns"):
        for column in columns.every:
            ui.label(column.label).classes("text-weight-medium ellipsis")
            ui.label(column.sample or "empty").classes("label ellipsis")
            choice = ui.select(
                options, value=uses.get(column, "show"), on_change=partial(choose, column.label)
            )
            choice.props("bg-color=amber-1" if column in columns.open else "").props["aria-label"] = (
                column.label
            )


def _answers(session: Session, answers: dict[str, Any]) -> None:
    async def answer(key: str, event: Any) -> None:
        await session.change(session.workday.answer, key, event.value)

    ui.label("How the sheet is read").classes("text-weight-bold")
    with ui.element().classes("fields"):
        for key, label in {"worksheet": "Worksheet", "encoding": "Encoding", "date": "Only this day"}.items():
            field = ui.input(label, value=answers.get(key, ""), on_change=partial(answer, key))
            field.props("debounce=1500").props("type=date stack-label" if key == "date" else "")
        for key, (label, options) in _CHOICES.items():
            choice = ui.select(options, label=label, value=answers.get(key), clearable=True)
            choice.on_value_change(partial(answer, key))
