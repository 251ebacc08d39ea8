"""The form for the depot file: doors, crews, vehicles and rules. Apply makes its draft the day's."""

from collections.abc import Callable
from functools import lru_cache, partial

from nicegui import ui

from dockvrp.errors import InputError

from ..io.files import write_atomically
from .depot_file import DepotForm, Key, Section, Table, sections, text_of
from .session import Session

_TITLES = {"": "Rules", "docks": "Doors", "orders": "Orders with empty cells", "columns": "Chosen columns"}
_FEW_KEYS = 8  # a table with more folds its rare ones away
_draft = lru_cache(maxsize=1)(DepotForm)  # outlives a reload, until the day's depot changes


class DepotView:
    def __init__(self, session: Session) -> None:
        self._session, self._workday, self._panel = session, session.workday, ui.column()

    def show(self) -> None:
        reading = self._workday.state.reading
        with self._panel.clear():
            try:
                self._form = _draft(self._workday.depot_file())
            except InputError as error:
                ui.label(f"{error} Mend the file, and drop it under Orders.").classes("notice alarm")
                return
            with ui.row().classes("bar"):
                ui.label("Durations are like 10min or 1h30, and hours like 04:00-14:00.").classes(
                    "label grow"
                )
                ui.button(f"Save {self._session.depot_path.name}", on_click=self._save)
                ui.button("Apply", on_click=self._apply).props(remove="flat")
            if not reading.is_sheet:
                ui.label(f"This is for sheets. {reading.name} has a depot of its own.").classes(
                    "notice warning"
                )
            elif reading.error:
                ui.label(reading.error).classes("notice alarm lines")
            for section in sections():
                self._section(ui.card(), section)

    async def _apply(self) -> bool:
        data, workday = bytes(self._form), self._workday
        return data == workday.depot_file() or await self._session.change(
            workday.set_depot, data, "Changed the depot"
        )

    async def _save(self) -> None:
        path, data = self._session.depot_path.resolve(), bytes(self._form)
        with ui.context.client.content:
            with ui.dialog() as dialog, ui.card():
                ui.label(f"Replace {path}?")
                with ui.row().classes("justify-end"):
                    ui.button("Cancel", on_click=dialog.close)
                    ui.button("Replace", on_click=lambda: dialog.submit(True)).props(remove="flat")
            may_write = (not path.exists() or await dialog) and await self._apply()
            if may_write and await self._session.attempt(write_atomically, path, data) is not False:
                ui.notify(f"Saved {path}.", position="top")

    def _section(self, card: ui.card, section: Section) -> None:
        def changing(action: Callable[..., None], *arguments: int) -> None:
            action(section, *arguments)
            self._section(card, section)

        tables, title = self._form.tables(section), _TITLES.get(section.name, section.name.capitalize())
        with card.clear().props(f"data-section={section.name or 'rules'}"):
            with ui.row():
                ui.label(title).classes("text-weight-bold grow")
                if section.keys and (section.is_array or not tables):
                    ui.button("Add", icon="add", on_click=partial(changing, self._form.add))
            for number, table in enumerate(tables):
                with ui.row().classes("no-wrap items-start"):
                    with ui.column().classes("grow"):
                        _table(table, section.keys or [Key(header, ()) for header in table])
                    remove = ui.button("Remove", on_click=partial(changing, self._form.remove, number))
                    remove.props("color=grey-7").set_visibility(bool(section.name))


def _table(table: Table, keys: list[Key]) -> None:
    rare = [key for key in keys if len(keys) > _FEW_KEYS and not key.usual and key.name not in table]
    _fields(table, [key for key in keys if key not in rare])
    if rare:
        with ui.expansion("More").props("dense"):
            _fields(table, rare)


def _fields(table: Table, keys: list[Key]) -> None:
    with ui.element().classes("fields"):
        for key in keys:
            label, text = key.name.replace("_", " ").capitalize(), text_of(table.get(key.name, ""))
            field = ui.input(label, value=text, placeholder=key.example).props(f"title={key.hint!r}")
            field.on_value_change(partial(lambda key, event: key.put(table, event.value), key))
