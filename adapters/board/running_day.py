"""The dialogue in which a dispatcher reports what has happened."""

from nicegui import ui
from nicegui.events import UploadEventArguments

from .orders_view import drop_zone
from .session import Session


def ask_what_happened(session: Session) -> None:
    day = session.workday.state.day
    trucks = {vehicle.id: day.names.vehicle(vehicle.id) for vehicle in day.problem.vehicles}
    every = ((group.id, door) for group in day.problem.docks for door in range(1, group.count + 1))
    doors = {day.names.door(dock, door): {"dock": dock, "door": door} for dock, door in every}
    delays = dict.fromkeys(map(str, trucks), "30min")
    sheets: list[tuple[str, bytes]] = []

    def ask_delays() -> None:
        with lateness.clear():
            for label in late.value:
                ui.input(f"{trucks[label]} is late by").bind_value(delays, str(label))

    async def receive(event: UploadEventArguments) -> None:
        sheets[:] = [(event.file.name, await event.file.read())]
        newer.text = f"The orders will be those of {event.file.name}."

    async def replan() -> None:
        events = {
            "now": _with_unit(now.value, ":00"),
            "late": [{"vehicle": at, "delay": _with_unit(delays[str(at)], "min")} for at in late.value],
            "closed": [doors[name] for name in closed.value],
            "withdrawn": withdrawn.value,
            "broken_down": broken.value,
        }
        dialog.close()
        dialog.value = not await session.change(session.workday.replan, events, *sheets, searches=True)

    with ui.context.client.content, ui.dialog(value=True) as dialog, ui.card():
        ui.label("Run the day").classes("text-h6")
        ui.label("What has begun stays as it is. The rest is planned again, with few changes.").classes(
            "label"
        )
        since = day.changes.now if day.changes else min((route.start for route in day.routes), default=0)
        now = ui.input("The time now", value=day.units.clock(since)[:5])
        late, lateness = _several("Late trucks", trucks).on_value_change(ask_delays), ui.column()
        broken = _several("Broken down: serves nothing more", trucks)
        withdrawn = _several("Withdrawn: finishes its trip", trucks)
        closed = _several("Closed doors", list(doors))
        drop_zone("Drop a newer file of today's orders here").on_upload(receive)
        with ui.row():
            newer = ui.label().classes("grow")
            ui.button("Cancel", on_click=dialog.close)
            ui.button("Replan", on_click=replan).props(remove="flat")


def _several(label: str, options: dict[int, str] | list[str]) -> ui.select:
    choice = ui.select(options, label=label, value=[], multiple=True, with_input=True).props("use-chips")
    return choice.on_value_change(lambda: choice.run_method("hidePopup"))


def _with_unit(text: str, unit: str) -> str:
    """A bare number would count as seconds, which no dispatcher means."""
    return text.strip() + (unit if text.strip().isdecimal() else "")
