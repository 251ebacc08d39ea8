#!/usr/bin/env python3
"""Tries every size limit and kind of broken input, each in a process capped at 4 GB and 10 s.

Usage: python scripts/reliability/refusals.py [NAME...]

A case passes if it ends with code 2 and the expected words, shows no traceback and leaves the existing
output file alone. Prints the seconds and peak memory of each, and exits with 1 if any fails.
"""

import gzip
import json
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

MEMORY, SECONDS = 4 * 10**9, 10
VEHICLE = '{"id":1,"start":[5,52]}'
JOB = '{"id":1,"location":[5.1,52]}'
INDEXED = '"vehicles":[{"id":1,"start_index":0}],"jobs":[{"id":1,"location_index":1}]'

Writer = Callable[[Path], object]


@dataclass(frozen=True)
class Case:
    """`write` makes the input file, and `words` must be in the error."""

    write: Writer
    words: str
    flags: tuple[str, ...] = ()


def text(content: str) -> Writer:
    return lambda path: path.write_text(content)


def repeated(before: str, entry: str, count: int, after: str) -> Writer:
    """A long JSON list, written in pieces: a child's peak memory starts from this process's."""

    def write(path: Path) -> None:
        with path.open("w") as file:
            file.write(before + entry)
            for done in range(1, count, 100):
                file.write(("," + entry) * min(100, count - done))
            file.write(after)

    return write


def sparse_file(path: Path) -> None:
    with path.open("wb") as file:
        file.truncate(5 * 10**9)


def gzip_bomb(path: Path) -> None:
    path.write_bytes(gzip.compress(b" " * 10**7) * 1000)


def week_of_loading(path: Path) -> None:
    vehicles = [{"id": k, "start": [5, 52], "time_window": [0, 8 * 86400]} for k in range(50)]
    hours = [[k * 3000 + 9000, k * 3000 + 12_000] for k in range(200)]
    jobs = [{"id": k, "location": [5.1, 52], "time_windows": [window]} for k, window in enumerate(hours)]
    docks = {"loading": {"fixed": 600}, "docks": [{"id": 1, "count": 1}]}
    path.write_text(json.dumps({"vehicles": vehicles, "jobs": jobs, **docks}))


def with_job(keys: str) -> Writer:
    return text(f'{{"vehicles":[{VEHICLE}],"jobs":[{JOB[:-1]},{keys}}}]}}')


def with_vehicle(keys: str) -> Writer:
    return text(f'{{"vehicles":[{VEHICLE[:-1]},{keys}}}],"jobs":[{JOB}]}}')


def with_keys(keys: str) -> Writer:
    return text(f'{{"vehicles":[{VEHICLE}],"jobs":[{JOB}],{keys}}}')


def with_dock(keys: str) -> Writer:
    return with_keys(f'"loading":{{"fixed":60}},"docks":[{{"id":1,"count":1,{keys}}}]')


def with_matrix(rows: str) -> Writer:
    return text(f'{{{INDEXED},"matrix":{rows}}}')


CASES = {
    "tasks": Case(repeated(f'{{"vehicles":[{VEHICLE}],"jobs":[', JOB, 10**6, "]}"), "--max-tasks"),
    "tasks of no kind": Case(repeated(f'{{"vehicles":[{VEHICLE}],"jobs":[', "0", 10**6, "]}"), "--max-tasks"),
    "vehicles": Case(repeated(f'{{"jobs":[{JOB}],"vehicles":[', VEHICLE, 10**6, "]}"), "--max-vehicles"),
    "dock groups": Case(repeated('{"docks":[', '{"id":1,"count":1}', 10**5, "]}"), "--max-groups"),
    "dimensions": Case(
        repeated(f'{{"jobs":[{JOB}],"vehicles":[{VEHICLE[:-1]},"capacity":[', "1", 10**6, "]}]}"),
        "--max-dimensions",
    ),
    "other values": Case(
        repeated(f'{{"vehicles":[{VEHICLE}],"jobs":[{JOB}],"notes":[', "{}", 3 * 10**7, "]}"), "--max-values"
    ),
    "other numbers": Case(
        repeated(f'{{"vehicles":[{VEHICLE}],"jobs":[{JOB}],"notes":[', "1000", 3 * 10**7, "]}"),
        "--max-values",
    ),
    "matrix rows": Case(repeated(f'{{{INDEXED},"matrix":[', "[]", 10**6, "]}"), "--max-cells"),
    "matrix row": Case(repeated(f'{{{INDEXED},"matrix":[[', "1000", 2 * 10**7, "]]}"), "not square"),
    "last of 9 million cells": Case(
        repeated(f'{{{INDEXED},"matrix":[', str([1000] * 3000), 2999, f",[{'0,' * 2999}null]]}}"),
        "null in row 2999, column 2999",
    ),
    "index": Case(text(f'{{{INDEXED.replace(":1}]", ":4000000000}]")},"matrix":[[0]]}}'), "4000000000"),
    "file size": Case(sparse_file, "--max-megabytes"),
    "endless file": Case(lambda path: path.symlink_to("/dev/zero"), "--max-megabytes"),
    "unpacked size": Case(gzip_bomb, "--max-megabytes"),
    "nesting": Case(text("[" * 10**7), "--max-nesting"),
    "intervals": Case(week_of_loading, "Sample intervals", ("--method", "paper", "--interval", "1")),
    "NaN": Case(with_job('"service":NaN'), "NaN"),
    "huge float": Case(with_job('"service":1e999'), "Job 1: `service` is Infinity"),
    "huge integer": Case(with_job('"service":' + "9" * 100_000), "Job 1: `service` is Infinity"),
    "negative": Case(with_job('"service":-1'), "Job 1: `service` is -1"),
    "wrong type": Case(with_job('"time_windows":"all day"'), "Job 1: `time_windows`"),
    "ragged": Case(with_matrix("[[0,1],[1]]"), "not square"),
    "night": Case(with_keys('"night":[[9,0]]'), "`night` has [9, 0]"),
    "night duty": Case(
        with_keys('"driving_rules":{"max_driving":9,"break":9,"max_night_duty":-1}'), "max_night_duty` is -1"
    ),
    "strict priority": Case(with_keys('"strict_priority":1'), "`strict_priority` is 1"),
    "changeover": Case(with_dock('"changeover":-1'), "Dock group 1: `changeover` is -1"),
    "goods of a dock": Case(with_dock('"goods":"dry"'), 'Dock group 1: `goods` is "dry"'),
    "place of a dock": Case(with_dock('"location":[6,52]'), "Dock group 1: `location`"),
    "goods": Case(with_job('"goods":["dry"]'), "Job 1: `goods`"),
    "lateness": Case(with_job('"lateness":{"per_hour":1}'), "Job 1: `lateness` has no `max`"),
    "outsourcing": Case(with_job('"outsourcing_cost":0.5'), "Job 1: `outsourcing_cost` is 0.5"),
    "stage": Case(with_job('"stage":101'), "Job 1: `stage` is 101"),
    "pin": Case(with_job('"vehicle":2'), "Job 1: `vehicle` is 2"),
    "overtime": Case(with_vehicle('"costs":{"overtime":[{"after":9}]}'), "Vehicle 1: `costs.overtime[0]`"),
    "lock": Case(with_vehicle('"locked":true,"max_travel_time":1,"steps":[{"type":"job","id":1}]'), "locked"),
    "traffic's order": Case(with_keys('"traffic":[{"from":9},{"from":0}]'), "from 0 after one from 9"),
    "traffic's factor": Case(with_keys('"traffic":[{"from":0,"factor":0}]'), "`factor` is 0"),
    "traffic's profile": Case(with_keys('"traffic":[{"from":0,"profiles":{"car":"x"}}]'), 'profile "x"'),
    "traffic periods": Case(
        repeated(f'{{"vehicles":[{VEHICLE}],"jobs":[{JOB}],"traffic":[', '{"from":0}', 10**6, "]}"),
        "1000000 periods",
    ),
    "on time": Case(with_keys('"on_time":97'), "`on_time` is 97"),
    "variability": Case(with_keys('"variability":{"travel":-1}'), "`variability.travel` is -1"),
}


def attempt(case: Case, folder: Path) -> tuple[bool, float, float, str]:
    """Whether the case passes, its seconds, its peak megabytes and the message."""
    problem, plan, messages = folder / "problem.json", folder / "plan.json", folder / "messages"
    case.write(problem)
    plan.write_text("old")
    command = [sys.executable, "-m", "dockvrp.adapters.cli", "solve", problem, "-o", plan, *case.flags]
    began = time.monotonic()
    with messages.open("w") as file:
        process = subprocess.Popen(
            command,
            stdout=subprocess.DEVNULL,
            stderr=file,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY)),
        )
    alarm = threading.Timer(SECONDS, process.kill)
    alarm.start()
    _, status, usage = os.wait4(process.pid, 0)
    alarm.cancel()
    process.returncode, said = os.waitstatus_to_exitcode(status), messages.read_text()
    passed = process.returncode == 2 and case.words in said and "Traceback" not in said
    last = said.splitlines()[-1] if said else f"ended with {process.returncode}"
    return passed and plan.read_text() == "old", time.monotonic() - began, usage.ru_maxrss / 1000, last


def main(names: list[str]) -> int:
    if unknown := set(names) - set(CASES):
        sys.exit(f"{__doc__}\nUnknown: {', '.join(unknown)}. The names are: {', '.join(CASES)}.")
    failed = 0
    for name in names or CASES:
        with tempfile.TemporaryDirectory() as folder:
            passed, seconds, megabytes, said = attempt(CASES[name], Path(folder))
        failed += not passed
        said = said.replace(folder + os.sep, "")[:120]
        print(
            f"{'ok' if passed else 'FAILED':6} {name:24} {seconds:5.1f} s {megabytes:6.0f} MB  {said}",
            flush=True,
        )
    print(f"{len(names or CASES) - failed} refused as they should be, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
