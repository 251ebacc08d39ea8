"""Small samples of the long runs that `docs/reliability.md` reports."""

import pytest

from dockvrp.adapters import solve
from scripts.reliability import fuzz, parity
from tests.documents import edited, line_day
from tests.real_vroom import vroom_answers


@pytest.mark.parametrize("reader", fuzz.READERS)
def test_damaged_input_is_accepted_or_refused_but_never_crashes(reader, tmp_path):
    counts = fuzz.fuzz(reader, range(40), tmp_path)
    assert counts["crashed"] == 0
    assert counts["accepted"] > 0 < counts["refused"]


def test_plans_pass_vrooms_plan_mode_and_rank_as_high_as_its_own(monkeypatch, capsys):
    monkeypatch.setattr(
        "sys.argv", ["parity", "--problems", "8", "--tasks", "12", "-l", "60", "-x", "2", "-t", "1"]
    )
    assert parity.main() == 0
    assert "8 problems: 8 valid, 8 rank as high" in capsys.readouterr().out


def test_vrooms_plan_mode_objects_to_a_late_plan(tmp_path):
    plan, stricter = solve(line_day(), effort=0), edited(line_day(), {"jobs[1].time_windows": [[0, 1199]]})
    (replayed,) = vroom_answers([parity.as_plan_mode(stricter, plan)], tmp_path, "-c")
    *_, last = parity.objections(stricter, plan, replayed)
    assert last.startswith("VROOM's plan mode finds") and "delay" in last
