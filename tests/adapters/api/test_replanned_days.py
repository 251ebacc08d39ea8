"""Replanning generated days."""

import pytest

from dockvrp.adapters import check, solve
from scripts.reliability import replan_days
from tests.adapters.api.test_replanning import HOUR, reasons, replanned
from tests.generated_days import generate
from tests.random_doors import DOOR_FEATURES
from tests.random_problems import FEATURES, NEW_FEATURES, TIMING_FEATURES, random_problem


@pytest.mark.parametrize("seed", range(8))
def test_a_random_day_with_every_feature_stays_valid_through_late_trucks(seed):
    day = random_problem(
        seed,
        features=(FEATURES | NEW_FEATURES | TIMING_FEATURES | DOOR_FEATURES) - {"steps"},
        always=["trips"],
    )
    plan = solve(day, effort=0, threads=1)
    assert plan["routes"]
    for route in sorted(plan["routes"], key=lambda route: route["steps"][0]["arrival"]):
        now, late = route["steps"][0]["arrival"] + 1, [{"vehicle": route["vehicle"], "delay": 900}]
        before, plan = plan, replanned(day, plan, now=now, late=late * (route in plan["routes"]), effort=0)
        begun = [
            {
                r["vehicle"]: [
                    s for s in r["steps"][:-1] if s["type"] != "break" and replan_days.begins(s) < now
                ]
                for r in p["routes"]
                if r["steps"][0]["arrival"] < now
            }
            for p in (before, plan)
        ]
        assert begun[0] == begun[1]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_simulated_day_has_no_fault(seed):
    faults, counts = replan_days.simulate(seed, lambda *pair: check(*pair)["faults"], 20, range(5, 17, 2))
    assert (faults, counts["replans"]) == ([], 6)
    assert counts["late"] > 0


def test_a_closed_door_on_a_full_day_drops_no_order_and_moves_few():
    day = generate("waves", 180)
    result = replanned(day, solve(day, effort=2, threads=1), now=9 * HOUR, closed=[{"dock": 1, "door": 1}])
    assert reasons(result) == {}
    assert len(result["summary"]["moved"]) <= 24
