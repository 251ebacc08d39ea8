"""Plans may not get clearly worse. Work is counted, so these runs repeat on any machine.

Each ceiling lies 0.5% to 2.5% above the mean cost, by how much the seeds differ. Lower it when the engine
gains, and never raise it.
"""

from statistics import mean

import pytest

from dockvrp.adapters import solve
from tests.generated_days import generate


def without(day, *keys):
    def rest(item):
        return {key: value for key, value in item.items() if key not in keys}

    return rest(day) | {part: [rest(item) for item in day[part]] for part in ("jobs", "vehicles")}


def as_shipments(day):
    """Each order of the first half is taken to the place of one in the second half, which opens later."""
    stops = sorted(day.pop("jobs"), key=lambda job: job["time_windows"])
    amounts = [stop.pop("delivery") for stop in stops]
    pairs = zip(stops, stops[len(stops) // 2 :], amounts, strict=False)
    return day | {"shipments": [{"pickup": a, "delivery": b, "amount": amount} for a, b, amount in pairs]}


DAYS = {
    "appointments at two dock groups": (lambda: generate("appointments", 150), 1_640_000),
    "loading time by amount": (lambda: generate("windows", 150), 1_405_000),
    "long routes at few doors": (lambda: generate("grocery", 150), 205_000),
    "rosters": (lambda: generate("grocery", 150, roster=True), 220_000),
    "waves with returns": (lambda: generate("waves", 150), 778_000),
    "windows without docks": (lambda: without(generate("grocery", 150), "docks", "loading"), 191_500),
    "capacity alone": (
        lambda: without(generate("grocery", 150), "docks", "loading", "time_windows"),
        167_500,
    ),
    "shipments": (lambda: as_shipments(without(generate("grocery", 150), "docks", "loading")), 232_000),
    "a day that is planned in parts": (lambda: generate("windows", 1000), 8_690_000),
}


@pytest.mark.parametrize("kind", DAYS)
def test_a_short_run_serves_all_below_the_ceiling(kind):
    day, ceiling = DAYS[kind]
    summaries = [solve(day(), effort=2, threads=1, seed=seed)["summary"] for seed in range(3)]
    assert [summary["unassigned"] for summary in summaries] == [0, 0, 0]
    assert mean(summary["cost"] for summary in summaries) <= ceiling
