"""Runs the `dockvrp` command inside the test's process."""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest import mock

import pytest

from dockvrp.adapters.cli import main

PROGRAM = [sys.executable, "-m", "dockvrp.adapters.cli"]  # for tests that need a process of its own


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments, stdin=b""):
    """Arguments may be paths or numbers."""
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), io.StringIO()
    with (
        mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin))),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main([str(argument) for argument in arguments])
    out.seek(0)
    return Outcome(ended.value.code, out.read(), err.getvalue())
