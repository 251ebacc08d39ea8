"""A sweep's runs as text, JSON, CSV or a web page."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ..io.jsontext import encode_json
from ..report import SweepPoint, csv_bytes, sweep_page
from ..report.units import Units
from .findings import findings, short_hours
from .sweep import Run
from .table import text_table
from .variants import Axis

_AXIS_TITLES = {
    "docks": "Doors",
    "crews": "Crews",
    "trips": "Most trips of a vehicle",
    "loading_time": "Loading time (s)",
    "interval": "Interval (s)",
    "max_avoidable_wait": "Avoidable wait (s)",
}


def as_text(runs: Sequence[Run], units: Units) -> str:
    """The table, and below it what follows from it."""
    counts = ["routes", *(["trips"] if _has_trips(runs) else []), "unassigned", "peak"]
    rows = [
        ["Setting", "Cost", *(name.replace("unassigned", "unserved").title() for name in counts), "Seconds"]
    ]
    for run, figures in zip(runs, _figures(runs), strict=True):
        numbers = (str(figures[name]) for name in counts)
        rows.append([str(run.variant), units.money(run.plan.cost), *numbers, f"{run.seconds:.1f}"])
    table = text_table(rows, words=[0])
    return "\n".join([table, *findings(runs, units), ""])


def as_json(runs: Sequence[Run]) -> bytes:
    """Costs are in the problem's stored units, as in a solution."""
    records = [
        {
            "settings": run.variant.settings,
            **figures,
            "bottlenecks": [asdict(full) for full in run.bottlenecks],
        }
        for run, figures in zip(runs, _figures(runs), strict=True)
    ]
    return encode_json(records) + b"\n"


def as_csv(runs: Sequence[Run], units: Units) -> bytes:
    """Costs are in the planner's money."""
    keys = list(dict.fromkeys(key for run in runs for key in run.variant.settings))
    records: list[dict[str, Any]] = [
        {key: run.variant.settings.get(key) for key in keys}
        | figures
        | {"cost": run.plan.cost / units.money_scale, "bottlenecks": short_hours(run, units)}
        for run, figures in zip(runs, _figures(runs), strict=True)
    ]
    return csv_bytes([list(records[0]), *(list(record.values()) for record in records)])


def as_page(runs: Sequence[Run], document: dict[str, Any], units: Units, title: str) -> bytes:
    """Plots against the setting with the most values. Each combination of the others is a line."""
    axes = runs[0].variant.values
    axis = max(
        axes, key=lambda axis: len({run.variant.values.get(axis) for run in runs} - {None}), default=None
    )
    if axis is None:
        points = [_point(run, str(run.variant)) for run in runs]
        return sweep_page(document, "Setting", points, findings=findings(runs, units), title=title)
    lines = [run for run in runs if axis in run.variant.values]
    free = [run for run in runs if axis not in run.variant.values]
    points = [_point(run, run.variant.values[axis], run.variant.without(axis).words) for run in lines]
    best_free = min(free, key=lambda run: run.rank, default=None)
    return sweep_page(
        document,
        _title(axis),
        points,
        reference=_point(best_free, str(best_free.variant).capitalize()) if best_free else None,
        findings=findings(runs, units),
        title=title,
    )


def _has_trips(runs: Sequence[Run]) -> bool:
    return any(vehicle.max_trips > 1 for run in runs for vehicle in run.problem.vehicles)


def _figures(runs: Sequence[Run]) -> list[dict[str, Any]]:
    with_trips = _has_trips(runs)
    return [
        {"cost": run.plan.cost, "routes": len(run.plan.routes)}
        | ({"trips": run.trips} if with_trips else {})
        | {"unassigned": len(run.plan.unassigned), "peak": run.peak, "seconds": round(run.seconds, 2)}
        for run in runs
    ]


def _point(run: Run, setting: int | str, series: str = "") -> SweepPoint:
    plan = run.plan
    return SweepPoint(setting, plan.cost, len(plan.routes), len(plan.unassigned), run.peak, series, run.trips)


def _title(axis: Axis) -> str:
    return _AXIS_TITLES[axis.name] + axis.scope
