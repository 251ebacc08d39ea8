"""The parts of the page that are too large to build from controls, as HTML with all texts escaped."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader

from ..report.charts import Axis
from ..report.docks import DockSchedule
from ..report.maps import Map
from ..report.page import ENVIRONMENT, TEMPLATES
from ..report.routes import Stop
from ..sheets.notation import HOUR
from .workday import State

FILES = Path(__file__).with_name("templates")
_TEMPLATE = ENVIRONMENT.overlay(loader=FileSystemLoader([FILES, TEMPLATES])).get_template("board.html")


def part(name: str, *arguments: Any) -> str:
    """A macro of `board.html`."""
    return str(getattr(_TEMPLATE.module, name)(*arguments))


class Chart:
    """The doors and the routes of a state, on one axis of time."""

    def __init__(self, state: State) -> None:
        self.state, self.day, self.entry = state, state.day, state.entry
        self.routes = {route.planned.vehicle: route for route in self.day.routes}
        hours = [(route.start - HOUR // 4, route.end + HOUR // 4) for route in self.day.routes]
        openings = (opens for order in self.day.names.orders for opens, _ in order.windows)
        self.axis = Axis(self.day, hours or [(opens, opens + HOUR) for opens in openings])
        self.docks, self.map = DockSchedule(self.day, self.axis), Map(self.day)
        self.faults: dict[object, list[str]] = defaultdict(list)  # by vehicle, and by vehicle and step
        for fault in (*state.faults, *self.day.excused):
            for vehicle, step in fault.where:
                self.faults[vehicle].append(fault.message)
                self.faults[vehicle, step and (step.kind, step.index, step.arrival)].append(fault.message)
        self.parts = {
            name: part(name, self)
            for name in ("figures", "key", "notices", "doors", "trucks", "tray", "drawing")
        }

    def faults_at(self, stop: Stop) -> list[str]:
        return self.faults[stop.route.planned.vehicle, (stop.step.kind, stop.step.index, stop.step.arrival)]

    def vehicles(self) -> list[int]:
        """Those in use or locked, then one spare of each kind."""
        fleet, obstacle = list(enumerate(self.day.problem.vehicles)), self.state.editor.obstacle
        spare = [(at, own) for at, own in fleet[::-1] if at not in self.routes and not obstacle(at)]
        kinds = {(own.type, own.capacity, own.skills, own.start): at for at, own in spare}
        return sorted({*self.routes, *self.entry.locked}) + sorted(kinds.values())
