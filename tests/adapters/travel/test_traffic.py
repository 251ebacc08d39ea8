"""Rush hours from a second real OSRM, whose streets are slower."""

import json
from urllib.parse import urlsplit

import numpy as np
import pytest

from dockvrp.adapters.travel.osrm import Osrm
from tests.command import run
from tests.osrm import corner, running, slow_town

DEPOT = """
[depot]
longitude = 5.0
latitude = 52.0
[[traffic]]
hours = "07:00-09:00"
{}
[[vehicles]]
cost_per_km = 1
cost_per_hour = 30
hours = "06:00-12:00"
"""
RUSH = 'profiles = {truck = "rush"}'


@pytest.fixture(scope="module")
def servers(osrm, tmp_path_factory):
    """Options that name the town's server, and as `rush` one with 10 km/h in every street."""
    with running(slow_town(tmp_path_factory.mktemp("rush"), 10)) as url:
        yield ["--osrm", osrm, "-a", "rush:127.0.0.1", "-p", f"rush:{urlsplit(url).port}"]


def day(folder, period, window="08:00-08:00"):
    """One order, seven blocks of 206 m east of the depot."""
    (folder / "orders.csv").write_text("Lon,Lat,Window\n{},{},{}".format(*corner(7, 0), window))
    (folder / "depot.toml").write_text(DEPOT.format(period))
    assert (
        run("import", folder / "orders.csv", "--depot", folder / "depot.toml", "-o", folder / "day.json").code
        == 0
    )
    return folder / "day.json"


def test_a_periods_profile_is_fetched_from_its_own_server_and_cached(
    servers, tmp_path, cache_dir, monkeypatch
):
    problem = run("matrix", day(tmp_path, RUSH), *servers).json
    usual, rush = (np.array(problem["matrices"][name]["durations"]) for name in ("car", "rush"))
    assert rush[0, 1] == pytest.approx(7 * 206 / (10 / 3.6), rel=0.05) and rush[0, 1] > 2 * usual[0, 1]
    assert len([*cache_dir.glob("*.travel.npz")]) == 2

    (tmp_path / "whole.json").write_text(json.dumps(problem))
    monkeypatch.delattr(Osrm, "table")  # the stored problem needs no server
    assert run("matrix", tmp_path / "whole.json").json == problem


@pytest.mark.parametrize(("window", "profile"), [("08:00-08:00", "rush"), ("10:00-10:00", "car")])
def test_a_plan_from_a_sheet_drives_by_the_times_of_the_hour(servers, tmp_path, window, profile):
    matrices = run("matrix", day(tmp_path, RUSH, window), *servers).json["matrices"]
    plan = run("solve", tmp_path / "orders.csv", "--depot", tmp_path / "depot.toml", "-t", 1, *servers).json
    start, stop, _ = plan["routes"][0]["steps"]
    assert stop["arrival"] - start["arrival"] == matrices[profile]["durations"][0][1]


def test_a_factor_stores_no_second_matrix(osrm, tmp_path, cache_dir):
    assert [*run("matrix", day(tmp_path, "factor = 1.4"), "--osrm", osrm).json["matrices"]] == ["car"]
    assert len([*cache_dir.glob("*.travel.npz")]) == 1


@pytest.mark.parametrize("options", [[], ["--osrm", "URL"], ["--osrm", "URL", "--fallback", "haversine"]])
def test_a_periods_profile_is_never_an_estimate_or_the_usual_times(osrm, tmp_path, options):
    outcome = run("matrix", day(tmp_path, RUSH), *(osrm if word == "URL" else word for word in options))
    assert outcome.code == 2 and "-a rush:HOST -p rush:PORT" in outcome.err + outcome.out
