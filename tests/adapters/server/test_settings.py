"""The command's options and a request's, without a running server."""

import json
import re
import socket
import sys
import threading
from unittest import mock

import pytest
import responses

from dockvrp.adapters import solve
from dockvrp.adapters.server import jobs, listener
from tests.command import run
from tests.routing import osrm_table
from tests.server import on_the_road


def settings_of(*arguments):
    with mock.patch.object(listener, "serve") as serve:
        outcome = run("serve", *arguments)
    assert outcome.code == 0, outcome.err
    return serve.call_args.args[0]


def options_for(wishes, *arguments):
    """The options with which a request would be solved."""
    body = json.dumps({**jobs.EXAMPLE, "options": wishes}).encode()
    settings = settings_of(*arguments)
    with mock.patch.object(jobs, "solve_input") as solver, mock.patch.object(jobs, "read_problem") as read:
        assert jobs.solve(body, settings, threading.Event()) is solver.return_value.solution
    return read.call_args.args[1]


def test_the_defaults_are_local_and_bounded():
    settings = settings_of()
    assert (settings.host, settings.port, settings.prefix, settings.token) == ("127.0.0.1", 3000, "", None)
    assert (settings.options.settings.effort, settings.options.settings.time_limit) == (5, 30)
    assert (settings.options.limits.tasks, settings.options.limits.vehicles) == (1000, 200)


def test_the_default_limit_does_not_keep_a_small_problem_from_ending_early():
    settings, served, unlimited = settings_of("-t", 1).options.settings, [], []
    problem = on_the_road(jobs=8)
    solve(problem, time_limit=settings.time_limit, effort=settings.effort, threads=1, progress=served.append)
    solve(problem, threads=1, progress=unlimited.append)
    assert served[-1].iterations == unlimited[-1].iterations


@pytest.mark.parametrize(
    ("arguments", "url"),
    [([], "http://127.0.0.1:5000"), (["--port", 8, "-a", "osrm.test", "-p", 81], "http://osrm.test:81")],
)
def test_travel_data_comes_from_where_vroom_would_ask(arguments, url):
    with responses.RequestsMock() as caught:  # no request leaves the process
        caught.add_callback("GET", re.compile(f"{url}/table/v1/car/"), osrm_table)
        plan = jobs.solve(json.dumps(on_the_road()).encode(), settings_of(*arguments), threading.Event())
    assert plan["summary"]["travel_source"] == "osrm"


def test_a_request_sets_the_five_options_within_the_servers_bounds():
    options = options_for({"g": 1, "c": "yes", "l": 0.5, "t": 2, "x": 1}, "-t", 3)
    assert options.geometry and options.plan_mode
    assert (options.settings.time_limit, options.settings.threads, options.settings.effort) == (0.5, 2, 1)
    greedy = options_for({"l": 1e12, "t": 9999, "x": 9}, "-t", 3, "--timeout", 100).settings
    assert (greedy.time_limit, greedy.threads, greedy.effort) == (90, 3, 5)


def test_false_turns_a_default_off_and_null_does_not():
    assert not options_for({"g": False}, "-g").geometry
    assert options_for({"g": None}, "-g").geometry


@pytest.mark.parametrize("wishes", [{"l": "5", "x": True, "t": [1]}, {"g": True, "seed": 7}, "-g", None])
def test_other_options_are_ignored(wishes):
    arguments = ["--override", "l,t,x"]
    assert options_for(wishes, *arguments) == settings_of(*arguments).options


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--base-path", "/{name}"], "--base-path"),
        (["--token", ""], "token"),
        (["--override", "a"], "--override"),
        (["-l", 400], "--timeout 300"),
        (["--workers", 0], "--workers"),
    ],
)
def test_bad_settings_are_refused_before_the_server_starts(arguments, words):
    with mock.patch.object(listener, "serve") as serve:
        outcome = run("serve", *arguments)
    assert outcome.code == 2 and words in outcome.err and not serve.called


def test_a_port_in_use_is_an_input_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = run("serve", "-r", "haversine", "--port", taken.getsockname()[1])
    assert outcome.code == 2 and "Cannot listen on 127.0.0.1" in outcome.err


def test_a_server_whose_workers_cannot_start_says_so_and_ends():
    with mock.patch("multiprocessing.process.BaseProcess.start", side_effect=OSError("Too many processes")):
        outcome = run("serve", "-r", "haversine", "--port", 0)
    assert outcome.code == 1 and re.search("A worker cannot start: .*Too many processes", outcome.err)


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.delitem(sys.modules, listener.__name__)
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    outcome = run("serve", "-r", "haversine", "--port", 0)
    assert outcome.code == 2 and "[server]" in outcome.err
