"""What only a real process shows: signals, terminals, broken streams and what start-up imports."""

import json
import os
import pty
import resource
import signal
import subprocess
import sys
from subprocess import DEVNULL, PIPE

import pytest

from dockvrp.adapters import check
from tests.command import PROGRAM
from tests.documents import dock_day, saved
from tests.random_problems import random_problem

SIGNALS = pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])


@SIGNALS
def test_a_signal_while_reading_gives_an_error_and_keeps_the_old_plan(tmp_path, number):
    os.mkfifo(source := tmp_path / "source")
    plan = saved(tmp_path, "old", "plan.json")
    process = subprocess.Popen([*PROGRAM, "solve", source, "-o", plan], stdout=PIPE, stderr=PIPE, text=True)
    with source.open("w"):  # returns once the command has opened its end
        process.send_signal(number)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["code"], plan.read_text()) == (1, 1, '"old"')
    assert err == "[Error] Interrupted before there was a result.\n"


@SIGNALS
def test_a_terminal_shows_progress_and_a_signal_brings_the_best_plan_so_far(tmp_path, number):
    problem, plan, shown = random_problem(1, tasks=80), tmp_path / "plan.json", b""
    screen, terminal = pty.openpty()
    arguments = [*PROGRAM, "solve", saved(tmp_path, problem), "-l", "120", "-t", "1", "-o", plan]
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "120"}
    with (
        subprocess.Popen(arguments, stderr=terminal, env=environment) as process,
        os.fdopen(screen, "rb", 0) as text,
    ):
        os.close(terminal)
        while b" routes, " not in shown:
            shown += text.read(4096)
        process.send_signal(number)
        while b"Unserved" not in shown:
            shown += text.read(4096)
        assert process.wait() == 0
    assert b"Stopped early" in shown
    assert check(problem, json.loads(plan.read_bytes()))["valid"]


def test_a_closed_pipe_gets_one_line_and_no_traceback(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(
        [*PROGRAM, "matrix", saved(tmp_path, dock_day())], stdout=writer, stderr=PIPE, text=True
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, "[Error] Cannot write to standard output: Broken pipe.\n")


def test_a_closed_standard_error_does_not_cost_the_result(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "matrix", saved(tmp_path, dock_day())], stdout=PIPE, stderr=writer)
    os.close(writer)
    assert (done.returncode, json.loads(done.stdout)) == (0, dock_day())


def test_a_full_disk_leaves_the_old_file_and_no_partial_one(tmp_path):
    schema = saved(tmp_path, "old", "schema.json")
    done = subprocess.run(
        [*PROGRAM, "schema", "-o", schema],
        capture_output=True,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert (done.returncode, list(tmp_path.iterdir()), schema.read_text()) == (1, [schema], '"old"')
    assert json.loads(done.stdout)["error"].startswith(f"Cannot write {schema}")


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numpy", "msgspec"}),
        (["solve", "--help"], {"numpy"}),
        (["solve", "problem.json", "-x", "0", "-o", "plan.json", "--quiet"], set()),
    ],
)
def test_a_command_imports_no_needless_library_and_exits_in_silence(tmp_path, arguments, unwanted):
    saved(tmp_path, dock_day())
    traced = [sys.executable, "-X", "importtime", *PROGRAM[1:], *arguments]
    done = subprocess.run(traced, cwd=tmp_path, stdout=DEVNULL, stderr=PIPE, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert all(line.startswith("import time:") for line in done.stderr.splitlines())  # nor complains on exit
    assert not imported & {*unwanted, "requests", "rich", "jinja2", "openpyxl", "geopy", "fastapi"}
