"""The lists for the docks, the planner and the drivers, as rows of typed cells."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import count
from typing import NamedTuple, TypeAlias

from dockvrp.check import Fault
from dockvrp.model import Amount

from .day import Day
from .docks import door_list
from .names import USUAL_DETAILS, Order
from .risk import assumed
from .routes import DockStop, NamedRoute, OrderStop, Stop
from .units import Units, length_of_time

Cell: TypeAlias = str | float | datetime | timedelta | None
Row: TypeAlias = dict[str, Cell]

FAULT = "Fault"  # the first column, in the lists of a plan that has faults
_LOADING = ["Door", "Loading starts", "Loading ends"]
_UNLOADING = ["Door", "Unloading starts", "Unloading ends"]
_TIMES = ["Arrive", "Start", "Leave", "Window"]
_OWN_COLUMNS = [*_LOADING, *_UNLOADING, *_TIMES, "Vehicle", "Trip", "Stop", "Action", "Order", "Name"]
_OWN_COLUMNS += ["Load order", "Km driven", "Latitude", "Longitude", "Note", "Ready at", FAULT]


class Listing(NamedTuple):
    """A row leaves out the columns that do not apply to it."""

    name: str
    columns: list[str]
    rows: list[Row]
    hide_dates: bool = False  # a worksheet keeps them, and shows only the time of day

    def cells(self) -> Iterator[list[Cell]]:
        """The header, then the rows."""
        yield list(self.columns)
        for row in self.rows:
            yield [row.get(column) for column in self.columns]

    def after(self, faults: Sequence[Fault]) -> "Listing":
        """With a row for each fault on top."""
        rows: list[Row] = [{FAULT: fault.message} for fault in faults]
        return self._replace(columns=[FAULT, *self.columns], rows=rows + self.rows) if faults else self


class Lists:
    """The lists of one day. Columns for trips and for the orders' details appear only if the day has some."""

    def __init__(self, day: Day) -> None:
        self._day, self._units, self._skipped = day, day.units, day.given.spec.skipped_rows
        self._deliver, self._collect = (_amount_columns(day.units, verb) for verb in ("Deliver", "Collect"))
        self._vehicle = ["Vehicle", "Trip"] if day.trips > len(day.routes) else ["Vehicle"]
        self._on_time = f"On time ({assumed(day.problem.variability)})"
        taken = [*_OWN_COLUMNS, *self._deliver, *self._collect, self._on_time]
        self._details = _detail_columns(day.names.orders, taken)
        self._names = ["Order", "Name", *(["Address"] if "address" in self._details else [])]
        self._remarks = [column for key, column in self._details.items() if key != "address"]

    def table(self, name: str) -> Listing:
        """The list "loading", "unloading", "stops" or "drivers"."""
        makers = {"loading": self._loading, "unloading": self._unloading, "stops": self._stops}
        return makers.get(name, self._all_drivers)().after(self._day.faults)

    def worksheets(self, only: str | None) -> list[Listing]:
        """The one list, or all that the day has. Each driver has a worksheet."""
        if only and (only != "drivers" or not self._day.routes):
            return [self.table(only)]
        drivers = [self._drivers(r.name, [r], self._vehicle[1:]).after(r.faults) for r in self._day.routes]
        if only:
            return drivers
        names = ["loading", "unloading", "stops"] if self._unloading().rows else ["loading", "stops"]
        rows: list[Row] = [
            {"Row": at.row, "Order": at.reference, "Reason": at.reason} for at in self._skipped
        ]
        return [
            *map(self.table, names),
            *([self._carrier()] if self._day.outsourced else []),
            *([Listing("Skipped rows", list(rows[0]), rows)] if rows else []),
            *drivers,
            *([self._risk().after(self._day.faults)] if self._day.visits else []),
        ]

    def _loading(self) -> Listing:
        """One row for each order, in the order in which they go on board."""
        columns = [*_LOADING, *self._vehicle, "Load order", *self._names, *self._deliver, "Stop"]
        ready = ["Ready at"] if any(task.release_time for task in self._day.problem.tasks) else []
        return Listing("Loading list", [*columns, *ready, *self._remarks], list(self._cargo(loads=True)))

    def _unloading(self) -> Listing:
        """One row for each order that is brought back, the last pickup first."""
        columns = [*_UNLOADING, *self._vehicle, *self._names, *self._collect, "Stop", *self._remarks]
        return Listing("Unloading list", columns, list(self._cargo(loads=False)))

    def _cargo(self, *, loads: bool) -> Iterator[Row]:
        """A vehicle that stands at a door for no order has a row too."""
        for stop in (stop for stop in door_list(self._day) if stop.loads == loads):
            orders = [
                {"Load order": position, "Stop": visit.number} | self._order(visit.order)
                for position, visit in enumerate(stop.cargo, 1)
            ]
            yield from (self._operation(stop) | order for order in orders or [{}])

    def _stops(self) -> Listing:
        """One row for each step, with its trip's loading. Orders without a route follow, so none is lost."""
        rows: list[Row] = []
        for stop in (stop for route in self._day.routes for stop in route.stops):
            if isinstance(stop, DockStop) and stop.loads:
                loading = self._operation(stop)
                positions: dict[Stop, int] = {visit: position for position, visit in enumerate(stop.cargo, 1)}
            rows.append(loading | self._stop(stop) | {"Load order": positions.get(stop)})
        for order, reason in self._day.unserved:
            rows.append(self._order(order) | {"Action": "Not served", "Note": reason})
        rows += ({"Action": "Outsourced"} | row for row in self._carrier().rows)
        for at in self._skipped:
            rows.append({"Action": "Skipped", "Order": at.reference, "Note": f"Row {at.row}: {at.reason}"})
        columns = [*self._vehicle, "Stop", "Action", *self._names, *_TIMES, *self._deliver, *self._collect]
        columns += ["Km driven", "Latitude", "Longitude", *_LOADING, "Load order", "Note", *self._remarks]
        return Listing("Stops", columns, rows)

    def _risk(self) -> Listing:
        """The expected share on time, and what is at risk."""
        risk = self._day.risk
        found = [("All stops", f"{risk.means.on_time:.1%} on time, assuming {risk.assumed}")]
        found += (entry for _, entries in risk.findings() for entry in entries)
        return Listing("At risk", ["Name", "Note"], [{"Name": name, "Note": note} for name, note in found])

    def _carrier(self) -> Listing:
        """The orders to hand to the carrier."""
        rows = [
            self._order(order) | {"Note": f"At a price of {self._units.money(price)}" if price else None}
            for order, price in self._day.outsourced
        ]
        columns = [*self._names, "Window", *self._deliver, *self._collect, *self._remarks, "Note"]
        return Listing("Carrier", columns, rows)

    def _all_drivers(self) -> Listing:
        """With each order's share on time, since a single table has no room for what is at risk."""
        table = self._drivers("Drivers", self._day.routes, self._vehicle)
        for row, stop in zip(table.rows, (at for own in self._day.routes for at in own.stops), strict=True):
            if (task := stop.step.task) is not None:
                row[self._on_time] = f"{self._day.risk.tasks[task].on_time:.0%}"
        return table._replace(columns=[*table.columns, self._on_time])

    def _drivers(self, name: str, routes: Sequence[NamedRoute], first_columns: list[str]) -> Listing:
        """What drivers do, trip by trip. Empty columns are left out, to fit a page."""
        rows = [self._for_driver(stop) for route in routes for stop in route.stops]
        columns = [*first_columns, "Stop", "Action", "Door", *self._names, *_TIMES, *self._deliver]
        columns += [*self._collect, *self._remarks, "Note"]
        used = {column for row in rows for column, cell in row.items() if cell not in (None, "")}
        dates = {cell.date() for row in rows for cell in row.values() if isinstance(cell, datetime)}
        return Listing(name, [each for each in columns if each in used or not rows], rows, len(dates) == 1)

    def _for_driver(self, stop: Stop) -> Row:
        row, is_start = self._stop(stop), stop.step.kind == "start"
        if is_start and stop.route.news:
            row["Note"] = f"Changed, print again: {stop.route.news}"
        if isinstance(stop, DockStop) and stop.operation.length:
            row["Name"] = self._units.amount(stop.amount)
            row["Start"] = self._units.moment(stop.operation.start)
            row |= {"Action": "Load", "Arrive": None} if is_start else {}
        return row

    def _operation(self, stop: DockStop) -> Row:
        """One that takes no time shows only its end."""
        at, moment = stop.operation, self._units.moment
        cells: list[Cell] = [stop.door, moment(at.start) if at.length else None, moment(at.end)]
        return _whose(stop) | dict(zip(_LOADING if stop.loads else _UNLOADING, cells, strict=True))

    def _stop(self, stop: Stop) -> Row:
        step, moment = stop.step, self._units.moment
        row = _whose(stop) | {"Action": stop.action, "Name": stop.name}
        row |= {"Arrive": moment(step.arrival), "Start": moment(step.begin), "Leave": moment(step.end)}
        row["Km driven"] = step.distance / 1000 if self._day.distance else None
        if isinstance(stop, DockStop | OrderStop) and (stop.door or stop.step.task is None):
            row["Door"] = stop.door
        if isinstance(stop, OrderStop):
            row |= self._order(stop.order) | {"Stop": stop.number}
            row["Note"] = stop.warning or None
            if stop.lateness_cost:
                row["Note"] = f"{stop.warning}, at a cost of {self._units.money(stop.lateness_cost)}"
        elif step.kind == "end" and stop.route.overtime:
            cost = self._units.money(stop.route.overtime_cost)
            row["Note"] = f"{length_of_time(stop.route.overtime)} of overtime, at a cost of {cost}"
        return row

    def _order(self, order: Order) -> Row:
        units, task = self._units, order.task
        row: Row = {"Order": order.reference, "Name": order.name, "Window": units.periods(order.windows)}
        if task.release_time:
            row["Ready at"] = units.moment(task.release_time)
        if order.point:
            row["Longitude"], row["Latitude"] = order.point
        row |= {self._details[key]: text for key, text in order.details.items()}
        row |= _amounts(units, self._deliver, task.delivery)
        return row | _amounts(units, self._collect, task.pickup)


def _whose(stop: Stop) -> Row:
    return {"Vehicle": stop.route.name, "Trip": stop.trip}


def _detail_columns(orders: list[Order], taken: list[str]) -> dict[str, str]:
    """A header for each key of the details. One that is in use gets a number, so that no cell is replaced."""
    keys = dict.fromkeys(key for order in orders for key in order.details)
    columns = {key: label for key, label in USUAL_DETAILS.items() if key in keys}
    for key in keys:
        if key not in columns:
            headers = (f"{key} ({number})" if number > 1 else key for number in count(1))
            columns[key] = next(each for each in headers if each not in (*taken, *columns.values()))
    return columns


def _amounts(units: Units, headers: list[str], amount: Amount) -> Row:
    columns = zip(headers, units.measures, amount, strict=False)
    return {column: stored / measure.scale for column, measure, stored in columns} if any(amount) else {}


def _amount_columns(units: Units, verb: str) -> list[str]:
    """`Deliver (pallets)`. Dimensions that share a name, or have none, are numbered."""
    names = [measure.name for measure in units.measures]
    labels = [f"{name} {n}".strip() if names.count(name) > 1 else name for n, name in enumerate(names, 1)]
    return [f"{verb} ({label})" if label else verb for label in labels]
