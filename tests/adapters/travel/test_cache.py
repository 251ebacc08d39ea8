import errno
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from dockvrp.adapters.travel import cache
from dockvrp.errors import RoutingError
from tests.routing import at, expected, fetch, osrm_table, road

URL = "http://routing.test"
ANY = re.compile(".*")
POINTS = road(160)  # two blocks a side


@pytest.fixture
def requests_for(mock):
    """Fetches from an imitated OSRM, checks the matrices, and counts the requests that it took."""
    mock.add_callback("GET", ANY, osrm_table)

    def count(points=POINTS, url=URL, profile="car", **options):
        before = len(mock.calls)
        travel, source = fetch(at(url, **options), points, profile)
        assert source == "osrm" and travel.durations.tolist() == expected(points)
        assert np.array_equal(travel.distances, 10 * travel.durations)
        return len(mock.calls) - before

    return count


def test_a_second_run_asks_only_for_a_sample_whatever_the_order_of_its_points(requests_for):
    assert requests_for() == 4
    assert requests_for() == 1
    assert requests_for(POINTS[:2:-1] + POINTS[5:7]) == 1


def test_new_points_cost_only_their_own_rows_and_columns(requests_for):
    assert requests_for(road(450)) == 9
    assert requests_for(road(452)) == 1 + 7  # of 16 blocks
    assert requests_for(road(452)) == 1


@pytest.mark.parametrize(
    "other", [{"url": f"{URL}:81"}, {"url": f"{URL}/truck"}, {"profile": "bike"}, {"snap_radius": 9}]
)
def test_each_server_profile_and_radius_has_its_own_cache(requests_for, other):
    requests_for()
    assert requests_for(**other) == 4
    assert requests_for() == 1


def test_the_cache_can_be_moved_or_turned_off(requests_for, cache_dir, tmp_path):
    assert [requests_for(cache=False) for _ in range(2)] == [4, 4]
    assert [requests_for(cache_dir=tmp_path / "new/folder") for _ in range(2)] == [4, 1]
    assert list(cache_dir.iterdir()) == []


def flip_a_bit(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda _: b"text", lambda data: data[:-99], flip_a_bit])
def test_a_corrupt_file_is_replaced(requests_for, cache_dir, caplog, damage):
    requests_for()
    (file,) = cache_dir.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert requests_for() == 4 and "cannot be read" in caplog.text
    assert requests_for() == 1


def test_a_file_of_another_format_version_is_not_used(requests_for, monkeypatch):
    requests_for()
    monkeypatch.setattr(cache, "VERSION", cache.VERSION + 1)
    assert requests_for() == 4


def test_legs_expire_even_when_they_pass_from_file_to_file(requests_for, monkeypatch):
    def after(days, points):
        monkeypatch.setattr(cache, "time", SimpleNamespace(time=lambda: time.time() + days * 86400))
        return requests_for(points)

    assert [after(0, road(160)), after(6, road(161)), after(6, road(161)), after(8, road(161))] == [
        4,
        6,
        1,
        4,
    ]


def test_only_the_newest_files_stay_and_other_files_are_left_alone(requests_for, cache_dir, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_FILES", 2)
    (cache_dir / "my-own.npz").touch()
    for first in range(0, 20, 5):
        requests_for(POINTS[first : first + 5])
    assert len(list(cache_dir.iterdir())) == 3 and (cache_dir / "my-own.npz").exists()


def test_runs_can_share_the_cache(mock, cache_dir, caplog, monkeypatch):
    """They read, write and prune the same files at once."""
    monkeypatch.setattr(cache, "_MOST_FILES", 2)
    mock.add_callback("GET", ANY, osrm_table)
    days = [POINTS[run % 7 :][:12] for run in range(60)]
    with ThreadPoolExecutor(6) as runs:
        found = list(runs.map(lambda points: fetch(at(URL), points)[0].durations.tolist(), days))
    assert found == [expected(points) for points in days]
    assert caplog.text == "" and not list(cache_dir.glob(".*"))


def test_a_full_disk_costs_only_a_warning(requests_for, cache_dir, caplog, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert requests_for() == 4
    assert "No space left" in caplog.text and list(cache_dir.iterdir()) == []


def test_a_folder_that_cannot_be_made_costs_only_a_warning(requests_for, tmp_path, caplog):
    (tmp_path / "file").touch()
    assert requests_for(cache_dir=tmp_path / "file/cache") == 4
    assert "not cached" in caplog.text


def test_the_cache_stands_in_for_a_server_that_is_down_only_as_a_fallback(requests_for, mock, caplog):
    requests_for()
    mock.reset()
    with pytest.raises(RoutingError, match=r"Cannot connect.*--fallback"):
        fetch(at(URL), POINTS)
    requests_for(fallback=True)
    assert "Cannot connect" in caplog.text and "Using its cached travel times" in caplog.text
    travel, source = fetch(at(URL, fallback=True), road(161))
    assert source == "mixed" and travel.durations[:160, :160].tolist() == expected(POINTS)
