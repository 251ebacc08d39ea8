"""The planner's day: what is on the board, each change to it, and undoing. It knows nothing of a page."""

import time
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

from msgspec import structs, to_builtins

from dockvrp.check import Fault
from dockvrp.errors import InputError
from dockvrp.plan import Plan

from ..api.replanning import read_events, replan_input
from ..api.scheduling import schedule_input
from ..api.solving import Control, check_day, solve_input
from ..io.files import read_bytes, read_json
from ..io.jsontext import encode_json
from ..options import Options
from ..report.day import Day
from ..report.rendering import render
from ..sheets import ImportSettings
from ..vroom.changes import changes_between
from ..vroom.plan_in_force import read_plan_in_force
from ..vroom.reader import Input
from ..vroom.writer import Json, write_solution
from .depot_file import starter
from .editor import Editor, Place, at_doors, given_steps
from .journal import Change, Entry, Inputs, Journal
from .reading import Reading


@dataclass(eq=False)
class State:
    """An entry of the journal, read. The plan is always the one that its JSON gives to `check`."""

    entry: Entry
    reading: Reading
    solution: Json  # empty before the first plan

    @cached_property
    def day(self) -> Day:
        if (given := self.reading.given) is None:
            raise InputError(self.reading.error or "Open the day's orders first.")
        return Day.of(given, self.solution or {"routes": []})

    @cached_property
    def faults(self) -> list[Fault]:
        return check_day(self.day, self.day.names) if self.solution else []

    @cached_property
    def editor(self) -> Editor:
        return Editor(self.day, self.entry.locked, self.entry.held, len(self.faults))

    @cached_property
    def vehicle_of(self) -> dict[int, int]:
        """For each order that is served."""
        return {task: route.vehicle for route in self.day.plan.routes for task in route.tasks}

    def constrained(self, seconds: float | None = None, *, running: bool = False) -> Input:
        """The problem with the pins and locks as its own keys. A search starts from the sound routes."""
        given, entry = self.day.given, self.entry
        tasks, fleet = list(given.problem.tasks), list(given.problem.vehicles)
        for task, vehicle in self.vehicle_of.items():
            if task in entry.pinned or tasks[task].partner in entry.pinned:
                tasks[task] = replace(tasks[task], vehicle=vehicle)
        routes = {route.vehicle: route for route in self.day.plan.routes}
        faulty = {vehicle for fault in self.faults for vehicle, _ in fault.where}
        for at in (at for at, vehicle in enumerate(fleet) if self.solution and not vehicle.locked):
            is_locked, route, steps = at in entry.locked, routes.get(at), []
            if is_locked and at in faulty and not running:
                raise InputError(f"{self.editor.name(at)} is locked, but breaks a rule. Unlock it.")
            if route and (is_locked or not (running or at in faulty)):
                steps = given_steps(route, at_doors(route) if is_locked and not running else {})
            fleet[at] = replace(fleet[at], steps=tuple(steps), locked=is_locked)
        settings = replace(given.options.settings, time_limit=seconds or given.options.settings.time_limit)
        problem = replace(given.problem, tasks=tuple(tasks), vehicles=tuple(fleet))
        options = replace(given.options, settings=settings)
        return replace(given, problem=problem, options=options, began=time.monotonic())


class Workday:
    """Each change is saved before it shows in `state`. One that raises an error changes nothing."""

    def __init__(self, home: Path, options: Options, settings: ImportSettings | None = None) -> None:
        self.journal, self._options = Journal(home), options
        self._settings = settings or ImportSettings(depot="")
        self._reading = Reading(Inputs(), self.journal.files, options, self._settings)
        self.state = self._load(self.journal.entry() or Entry())

    def start_with(self, orders: Path | None, depot: Path | None) -> None:
        """Takes the files of the command line, unless the saved day has grown out of them."""
        before, now, limits = self.journal.index.named, self.state.entry.inputs, self._options.limits
        kept = self.journal.keep(orders.name, read_bytes(orders, limits)) if orders else ""
        named = Inputs(kept, self.journal.keep("depot.toml", read_bytes(depot, limits)) if depot else "")
        if named.orders not in ("", before.orders, now.orders):
            self._open(named.orders, named.depot)
        elif named.depot not in ("", before.depot, now.depot):
            self._revise("Read the depot file", depot=named.depot)
        self.journal.save(named=named)

    def open(self, name: str, data: bytes) -> None:
        """Begins another day, at the same depot."""
        self._open(self.journal.keep(name, data))

    def depot_file(self) -> bytes:
        name = self.state.entry.inputs.depot
        return read_bytes(self.journal.files / name) if name else starter()

    def set_depot(self, data: bytes, label: str) -> None:
        self._revise(label, depot=self.journal.keep("depot.toml", data))

    def answer(self, key: str, value: Any) -> None:
        """Settles a field of `ImportSettings`. The date is a text, and the geocoder a name."""
        answers = self.state.entry.inputs.answers | {key: value}
        self._revise("Read the sheet again", answers={key: each for key, each in answers.items() if each})

    def plan(self, seconds: float | None = None, **control: Unpack[Control]) -> None:
        """Plans all that is neither pinned nor locked, and has not begun."""
        if record := self.state.day.plan.replan:
            self._replan(self.state, {"now": record.now}, seconds, **control)
        else:
            solved = solve_input(self.state.constrained(seconds), **control)
            self._commit("Planned the day", solved.solution, held=frozenset())

    def replan(
        self, events: Json, sheet: tuple[str, bytes] | None = None, **control: Unpack[Control]
    ) -> None:
        """`events` has the keys of `replan` in Python. `sheet` is a newer file of the same day's orders."""
        state = self._carried(orders=self.journal.keep(*sheet)) if sheet else self.state
        # What has happened to a vehicle outweighs its lock and its pins.
        out = {*events.get("broken_down", ()), *events.get("withdrawn", ())}
        freed = {at for at, vehicle in enumerate(state.day.problem.vehicles) if vehicle.id in out}
        pinned = frozenset(task for task in state.entry.pinned if state.vehicle_of.get(task) not in freed)
        entry = structs.replace(state.entry, pinned=pinned, locked=state.entry.locked - freed)
        self._replan(replace(state, entry=entry), events, None, **control)

    def move(self, task: int, place: Place | None) -> None:
        """Without a place, the order leaves the plan."""
        self.take(task, self.state.editor.move(task, place))

    def take(self, task: int, plan: Plan) -> None:
        """Takes the editor's plan, in which this order has moved."""
        state, order = self.state, self.state.day.names.task(self.state.day.problem.tasks[task])
        target = next((route.vehicle for route in plan.routes if task in route.tasks), None)
        label = f"Took out {order}" if target is None else f"Moved {order} to {state.editor.name(target)}"
        held = state.entry.held - {target, state.vehicle_of.get(task)}
        pinned = state.entry.pinned - {left.task for left in plan.unassigned}
        self._commit(label, self._written(plan), moved=(task,), held=held, pinned=pinned)

    def shift(self, vehicle: int, step: int, start: int) -> None:
        """Sets the start of the loading or unloading at this step. It holds until the route changes."""
        state = self.state
        label = f"Put {state.editor.name(vehicle)} at the door at {state.day.units.clock(start)}"
        solution = self._written(state.editor.shift(vehicle, step, start))
        self._commit(label, solution, held=state.entry.held | {vehicle})

    def pin(self, task: int) -> None:
        """Pins an order to its vehicle, or frees it."""
        pinned, day = self.state.entry.pinned ^ {task}, self.state.day
        change = Change(
            f"{'Pinned' if task in pinned else 'Unpinned'} {day.names.task(day.problem.tasks[task])}"
        )
        self._add(replace(self.state, entry=structs.replace(self.state.entry, change=change, pinned=pinned)))

    def lock(self, vehicle: int) -> None:
        """Locks a vehicle's route, or frees it."""
        locked = self.state.entry.locked ^ {vehicle}
        change = Change(f"{'Locked' if vehicle in locked else 'Unlocked'} {self.state.editor.name(vehicle)}")
        self._add(replace(self.state, entry=structs.replace(self.state.entry, change=change, locked=locked)))

    def step(self, steps: int) -> None:
        """Undoes with -1, and redoes with 1."""
        if entry := self.journal.entry(steps):
            state = self._load(entry)
            self.journal.save(position=self.journal.index.position + steps)
            self.state = state

    def handout(self, name: str) -> bytes:
        """`problem.json`, `plan.json`, `plan.xlsx`, `plan.html` or `drivers.html`."""
        state, day, file = self.state, self.state.day, Path(name)
        if file.suffix == ".json":
            return encode_json(state.solution if file.stem == "plan" else state.reading.document)
        only = "drivers" if file.stem == "drivers" else None
        return render(file.suffix, day, Path(state.reading.name).stem, only=only)

    def _load(self, entry: Entry) -> State:
        if entry.inputs != self._reading.inputs or self._reading.error:
            self._reading = Reading(entry.inputs, self.journal.files, self._options, self._settings)
        is_planned = entry.solution and self._reading.given
        return State(
            entry, self._reading, read_json(self.journal.files / entry.solution) if is_planned else {}
        )

    def _open(self, orders: str, depot: str = "") -> None:
        inputs = Inputs(orders, depot or self.journal.keep("depot.toml", self.depot_file()))
        self._add(self._load(Entry(Change(f"Opened {Path(orders).name}"), inputs)))

    def _revise(self, label: str, **changes: Any) -> None:
        """Reads the day again. A plan keeps its routes, and is timed or replanned under the new inputs."""
        if not self.state.solution:
            self._add(self._load(Entry(Change(label), structs.replace(self.state.entry.inputs, **changes))))
        elif record := (state := self._carried(**changes)).day.plan.replan:
            self._replan(state, {"now": record.now}, None)
        else:
            given = replace(state.day.given, began=time.monotonic())
            self._commit(label, schedule_input(given, state.solution, repair=False).solution, state)

    def _carried(self, **changes: Any) -> State:
        """The present plan, pins and locks under other inputs, where orders may have other positions."""
        old, new = self.state, self._load(Entry(inputs=structs.replace(self.state.entry.inputs, **changes)))
        force, problem = read_plan_in_force(new.day.given, old.solution), old.day.problem
        pins = {(problem.tasks[at].kind, problem.tasks[at].id) for at in old.entry.pinned}
        locks = {problem.vehicles[at].id for at in old.entry.locked}
        pinned = frozenset(at for at, was in force.listed.items() if (was.step.type, was.id) in pins)
        locked = frozenset(at for at, vehicle in enumerate(new.day.problem.vehicles) if vehicle.id in locks)
        entry = structs.replace(new.entry, pinned=pinned, locked=locked)
        return State(entry, new.reading, _quickly_written(new.day.given, force.plan))

    def _replan(self, state: State, events: Json, seconds: float | None, **control: Unpack[Control]) -> None:
        given = state.constrained(seconds, running=True)
        solved = replan_input(given, self.state.solution, read_events(events), **control)
        label = f"Replanned at {solved.units.clock(solved.solution['replan']['now'])}"
        self._commit(label, solved.solution, state, in_force=self.state.entry.solution, held=frozenset())

    def _written(self, plan: Plan) -> Json:
        """In a day that has begun, with all that has changed since the drivers' lists were printed."""
        solution = _quickly_written(given := self.state.day.given, plan)
        if in_force := self.state.entry.in_force:
            force = read_plan_in_force(given, read_json(self.journal.files / in_force))
            solution["summary"]["changes"] = to_builtins(changes_between(given, force, plan))
        return solution

    def _commit(
        self,
        label: str,
        solution: Json,
        base: State | None = None,
        moved: tuple[int, ...] = (),
        **changes: Any,
    ) -> None:
        """Marks what differs from `base`, which is the present plan under the new one's inputs."""
        base, change = base or self.state, Change(label)
        new = replace(base, solution=solution)
        if base.solution:
            before, after = (
                {route.vehicle: route.tour for route in at.day.plan.routes} for at in (base, new)
            )
            vehicles = frozenset(vehicle for vehicle, _ in before.items() ^ after.items())
            orders = {task for task, _ in base.vehicle_of.items() ^ new.vehicle_of.items()}
            extra = new.day.units.difference(new.day.plan.cost - self.state.day.plan.cost)
            change = Change(f"{label}. Cost {extra}", frozenset(orders.union(moved)), vehicles)
        file = self.journal.keep("plan.json", encode_json(solution))
        new.entry = structs.replace(base.entry, change=change, solution=file, **changes)
        self._add(new)

    def _add(self, state: State) -> None:
        self.journal.add(state.entry)
        self.state = state


def _quickly_written(given: Input, plan: Plan) -> Json:
    """Without the simulation that `on_time` asks for. The page shows that a moment later."""
    return write_solution(replace(given, problem=replace(given.problem, on_time=None)), plan)
