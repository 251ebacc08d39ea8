"""The selected order or vehicle, with a control for each change that dragging makes."""

from functools import partial

from nicegui import ui

from dockvrp.plan import Plan

from .editor import Place
from .session import Session
from .views import Chart, part
from .workday import State


def inspect(session: Session, chart: Chart, task: int | None, vehicle: int | None) -> None:
    if task is not None:
        ui.html(part("about", chart, task), sanitize=False)
        _actions(session, chart.state, task)
        _mover(session, chart.state, task)
    if vehicle is not None:
        verb, icon = ("Unlock", "lock_open") if vehicle in chart.entry.locked else ("Lock", "lock")
        with ui.row():
            ui.label(chart.state.editor.name(vehicle)).classes("text-weight-bold ellipsis")
            capacity = chart.day.units.amount(chart.day.problem.vehicles[vehicle].capacity)
            ui.label(capacity and f"holds {capacity}").classes("label ellipsis grow")
            ui.button(verb, icon=icon, on_click=partial(session.change, session.workday.lock, vehicle))
        ui.html(part("stops", chart, vehicle), sanitize=False)
    elif task is None:
        ui.html(part("overview", chart.day.changes), sanitize=False)


def _actions(session: Session, state: State, task: int) -> None:
    async def suggest() -> None:
        ask.props("loading")
        plans = await session.attempt(state.editor.best_fits, task)
        if answers.is_deleted:
            return
        ask.props(remove="loading")
        with answers.clear():
            for plan in plans or ():
                take = partial(session.change, session.workday.take, task, plan)
                ui.button(_described(state, task, plan), icon="east", on_click=take).classes("choice")
            if plans == []:
                ui.label("It fits nowhere without breaking a rule.").classes("notice warning")

    with ui.row():
        ask = ui.button("Where does it fit best?", on_click=suggest).props("outline", remove="flat")
        if task in state.vehicle_of:
            verb = "Unpin" if task in state.entry.pinned else "Pin"
            ui.button(verb, on_click=partial(session.change, session.workday.pin, task))
            ui.button("Take out", on_click=partial(session.change, session.workday.move, task, None))
    answers = ui.column()


def _mover(session: Session, state: State, task: int) -> None:
    def offer() -> None:
        names = list(_places(state, truck.value))
        place.set_options(names, value=names[0])

    async def move() -> None:
        await session.change(session.workday.move, task, _places(state, truck.value)[place.value])

    vehicles = {at: state.editor.name(at) for at in range(len(state.day.problem.vehicles))}
    with ui.row():
        truck = ui.select(vehicles, label="To truck", value=state.vehicle_of.get(task, 0), with_input=True)
        place = ui.select([], label="Place")
        ui.button("Move", on_click=move)
    truck.on_value_change(offer)
    offer()


def _places(state: State, vehicle: int) -> dict[str, Place]:
    """By their names in the list."""
    trips, begun = state.editor.trips(vehicle), state.editor.begun(vehicle)
    places, first = {"Best place": Place(vehicle)}, 1 + sum(map(len, trips[:begun]))
    for at, trip in list(enumerate(trips))[begun:]:
        places[f"New trip before trip {at + 1}"] = Place(vehicle, at, alone=True)
        for number, other in enumerate(trip, first):
            places[f"Before {number}: {state.day.names.orders[other].label}"] = Place(vehicle, at, other)
        places[f"Last on trip {at + 1}"], first = Place(vehicle, at), first + len(trip)
    places["New last trip"] = Place(vehicle, len(trips), alone=True)
    has_room = len(trips) < state.day.problem.vehicles[vehicle].max_trips
    return {name: place for name, place in places.items() if has_room or not place.alone}


def _described(state: State, task: int, plan: Plan) -> str:
    route, units = next(route for route in plan.routes if task in route.tasks), state.day.units
    if [list(trip.tasks) for trip in route.trips] == state.editor.trips(route.vehicle):
        return "Where it is now"
    begin = next(step.begin for step in route.steps if step.task == task)
    where = f"{state.editor.name(route.vehicle)}, stop {route.tasks.index(task) + 1} at {units.clock(begin)}"
    return f"{where}: {units.difference(plan.cost - state.day.plan.cost)}"
