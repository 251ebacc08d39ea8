"""Small samples of the long runs that `docs/reliability.md` reports."""

import msgspec
import pytest

from dockvrp.adapters import solve
from dockvrp.adapters.vroom.spec import ProblemSpec
from scripts.reliability import fuzz, parity
from tests.documents import edited, line_day
from tests.random_problems import any_day, with_locks
from tests.real_vroom import vroom_answers


@pytest.mark.parametrize("reader", fuzz.READERS)
def test_damaged_input_is_accepted_or_refused_but_never_crashes(reader, tmp_path):
    counts = fuzz.fuzz(reader, range(40), tmp_path)
    assert counts["crashed"] == 0
    assert counts["accepted"] > 0 < counts["refused"]


def keys_in(value):
    members = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return set(value if isinstance(value, dict) else ()).union(*map(keys_in, members))


def test_the_random_days_hold_every_key_that_can_change_a_plan():
    days = [any_day(seed, tasks=6) for seed in range(150)]
    plan = solve(line_day(), effort=0)
    days += [with_locks(line_day(), plan, seed) for seed in range(20)]
    types = msgspec.json.schema(ProblemSpec)["$defs"].items()
    aside = ("Units", "AmountUnit", "SkillName", "SkippedRow", "Routing")
    known = {key for name, each in types if not name.startswith(aside) for key in each.get("properties", ())}
    shown = {"description", "reference", "details", "units", "skipped_rows"}
    assert known - keys_in(days) - shown == {"routing"}


def test_the_depot_file_that_is_damaged_is_valid_with_all_its_keys(tmp_path):
    (tmp_path / "orders.csv").write_text(fuzz.SHEET)
    (tmp_path / "depot.toml").write_text(fuzz.FULL_DEPOT)
    fuzz.import_sheet(tmp_path, tmp_path / "orders.csv", tmp_path / "depot.toml")
    assert "\n[[traffic]]\n" in fuzz.FULL_DEPOT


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
