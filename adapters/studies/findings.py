"""What a sweep shows, in sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from dockvrp.simulation.margins import share_on_time
from dockvrp.wording import counted

from ..report.risk import assumed
from ..report.units import Units
from .sweep import WhatIf
from .variants import COUNTED, Axis


def findings(runs: Sequence[WhatIf], units: Units) -> list[str]:
    """What each step up in doors, crews or trips gains, or in `on_time` costs, and then the bottleneck."""
    docked = [run for run in runs if not run.variant.ignore_docks]
    axes = dict.fromkeys(
        axis for run in docked for axis in run.variant.values if axis.name in (*COUNTED, "trips", "on_time")
    )
    gains = [_gain(axis, less, more, units) for axis in axes for less, more in _steps(docked, axis)]
    if docked and docked[0].problem.on_time:
        gains.append(f"The shares on time assume {assumed(docked[0].problem.variability)}.")
    return gains + [_hours(run, units) for run in docked if run.problem.docks or run.problem.crews]


def short_hours(run: WhatIf, units: Units) -> str:
    """What holds the plan back and when, or nothing."""
    return ", ".join(
        f"{_short(run, dock)} at {units.periods((each.start, each.end) for each in own)}"
        for dock, own in groupby(run.bottlenecks, lambda found: found.dock)
    )


def _short(run: WhatIf, dock: int | None) -> str:
    if dock is None:
        return "the single crew" if sum(shift.count for shift in run.problem.crews) == 1 else "the crews"
    return f"the doors of group {dock}" if len(run.problem.docks) > 1 else "the doors"


def _steps(runs: Sequence[WhatIf], axis: Axis) -> Iterator[tuple[WhatIf, WhatIf]]:
    """The pairs of runs that differ only by one step along the axis."""
    series = defaultdict(list)
    for run in runs:
        series[run.variant.without(axis).words].append(run)
    for alike in series.values():
        yield from pairwise(alike)


def _gain(axis: Axis, less: WhatIf, more: WhatIf, units: Units) -> str:
    added = _supply(more, axis) - _supply(less, axis) if axis.name in COUNTED else 1
    orders = len(less.plan.unserved) - len(more.plan.unserved)
    saving = less.plan.cost - more.plan.cost
    before, each = less.variant.values[axis], ""
    if axis.name == "on_time":
        before = f"{100 * before:g}%"
        gain = f"costs {units.money(max(0, -saving))} more, or {max(0, -saving) / max(1, less.plan.cost):.1%}"
        gain += f", and reaches only {share_on_time(more.problem, more.plan):.1%}" if more.rank[2] else ""
    elif orders > 0:
        gain, each = f"serves {counted(orders, 'more order')}", f"{orders / added:,.1f}"
    elif more.rank[0] < less.rank[0]:
        gain = "serves orders of higher priority"
    elif more.rank[2] < less.rank[2]:
        gain = f"raises the share on time to {share_on_time(more.problem, more.plan):.1%}"
    elif saving > 0:
        gain, each = f"saves {units.money(saving)}", units.money(round(saving / added))
    else:
        gain = "gains nothing"
    others = less.variant.without(axis).words
    step = f"from {before} to {axis.words(more.variant.values[axis])}" + (f" ({others})" if others else "")
    return f"Going {step} {gain}" + (f", {each} per {COUNTED[axis.name]}." if each and added > 1 else ".")


def _supply(run: WhatIf, axis: Axis) -> int:
    return sum(group.count for group in getattr(run.problem, axis.name))


def _hours(run: WhatIf, units: Units) -> str:
    if hours := short_hours(run, units):
        return f"With {run.variant}, the bottleneck is {hours}."
    return f"With {run.variant}, neither doors nor crews hold the plan back."
