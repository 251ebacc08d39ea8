"""A sweep's runs as text, JSON, CSV or a web page."""

from collections.abc import Sequence
from typing import Any

from dockvrp.simulation.margins import share_on_time

from ..io.jsontext import encode_json
from ..report.page import page
from ..report.sheets import csv_bytes
from ..report.units import Units
from .findings import findings, short_hours
from .sweep import WhatIf
from .table import text_table
from .variants import TITLES, Axis

_HEADS = {"unassigned": "Unserved", "reached": "On time"}


class Results:
    """The runs side by side. `trips` is among their figures only if some vehicle may make several."""

    def __init__(self, runs: Sequence[WhatIf], units: Units, title: str) -> None:
        with_trips = any(vehicle.max_trips > 1 for run in runs for vehicle in run.problem.vehicles)
        self._runs, self._units, self._title = runs, units, title
        self._rows = [(run, _figures(run, with_trips)) for run in runs]

    def as_text(self) -> str:
        """The table, and below it what follows from it."""
        return "\n".join([text_table(self._table(), words=[0]), *findings(self._runs, self._units), ""])

    def _table(self) -> list[list[str]]:
        counts = [name for name in self._rows[0][1] if name not in ("cost", "seconds")]
        rows = [["Setting", "Cost", *(_HEADS.get(n, n.title()) for n in counts), "Seconds"]]
        for run, figures in self._rows:
            numbers = (format(figures[name], ".1%" if name == "reached" else "") for name in counts)
            rows.append([str(run.variant), self._units.money(run.plan.cost), *numbers, f"{run.seconds:.1f}"])
        return rows

    def as_json(self) -> bytes:
        """Costs are in the problem's stored units, as in a solution."""
        rows = [
            {"settings": r.variant.settings, **own, "bottlenecks": r.bottlenecks} for r, own in self._rows
        ]
        return encode_json(rows) + b"\n"

    def as_csv(self) -> bytes:
        """Costs are in the planner's money."""
        blank = dict.fromkeys(key for run in self._runs for key in run.variant.settings)
        rows: list[dict[str, Any]] = [
            blank
            | run.variant.settings
            | figures
            | {"cost": run.plan.cost / self._units.money_scale, "bottlenecks": short_hours(run, self._units)}
            for run, figures in self._rows
        ]
        return csv_bytes([list(rows[0]), *(list(row.values()) for row in rows)])

    def as_page(self) -> bytes:
        """Plots against the setting with the most values. Each combination of the others is a line."""
        values = {pair for run in self._runs for pair in run.variant.values.items()}
        axis = max(self._runs[0].variant.values, key=[axis for axis, _ in values].count, default=None)
        free = [run for run in self._runs if axis and axis not in run.variant.values]  # they ignore the docks
        data = {
            "axis": TITLES[axis.name] + axis.scope if axis else "Setting",
            "points": [self._point(run, axis) for run in self._runs if run not in free],
            "reference": self._point(min(free, key=lambda run: run.rank), None) if free else None,
        }
        found = findings(self._runs, self._units)
        return page("sweep.html", title=self._title, findings=found, table=self._table(), data=data)

    def _point(self, run: WhatIf, axis: Axis | None) -> dict[str, Any]:
        setting = run.variant.values[axis] if axis else str(run.variant).capitalize()
        return {
            "setting": round(100 * setting, 6) if isinstance(setting, float) else setting,
            "series": run.variant.without(axis).words if axis else "",
            "cost": run.plan.cost / self._units.money_scale,
            "unassigned": len(run.plan.unserved),
        }


def _figures(run: WhatIf, with_trips: bool) -> dict[str, Any]:
    return (
        {"cost": run.plan.cost, "routes": len(run.plan.routes)}
        | ({"trips": run.trips} if with_trips else {})
        | ({"reached": share_on_time(run.problem, run.plan)} if run.problem.on_time else {})
        | {"unassigned": len(run.plan.unserved), "peak": run.peak, "seconds": round(run.seconds, 2)}
    )
