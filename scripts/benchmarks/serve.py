"""Times small problems through a warm `dockvrp serve`, and compares their costs with VROOM's."""

import json
import re
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http import HTTPStatus
from http.client import HTTPConnection
from itertools import product
from pathlib import Path
from typing import Any

import click
import numpy as np
from parts import vroom_peer
from parts.markdown import machine, table

from dockvrp.adapters.io.jsontext import encode_json
from dockvrp.adapters.travel import TravelSettings
from dockvrp.adapters.travel.haversine import estimate

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.generated_days import generate

Document = dict[str, Any]

FILL = {"loose": 0.5, "tight": 0.92}  # the share of the fleet's capacity that the orders take
JOBS_PER_VEHICLE = 10  # and one vehicle more


@click.command(context_settings={"show_default": True})
@click.option("--problems", default=20, type=click.IntRange(1), help="In each row of the table.")
@click.option("--jobs", "sizes", multiple=True, default=[10, 50], type=click.IntRange(1))
@click.option("-t", "--threads", type=click.IntRange(1), help="Of the server.  [default: its own]")
def main(problems: int, sizes: tuple[int, ...], threads: int | None) -> None:
    """Post random problems with matrices over one connection, and print a Markdown table.

    "Outside" is the median time that is not the engine's: HTTP, the hand-over, reading and writing. A plan is
    dearer if it serves fewer jobs than VROOM's at exploration level 5, or as many at a higher cost.
    """
    header = ["Jobs", "Windows", "Capacity", "Median ms", "Slowest ms", "Outside ms", "Dearer", "Cheaper"]
    rows = []
    with _server(threads) as connection:
        _post(connection, day(sizes[0], True, "loose", problems))
        for jobs, windows, capacity in product(sizes, (False, True), FILL):
            days = [day(jobs, windows, capacity, seed) for seed in range(problems)]
            rows.append([str(jobs), "yes" if windows else "no", capacity, *_figures(connection, days)])
    click.echo(f"{problems} problems a row. {machine('pyvroom')}\n\n{table(header, rows, words=3)}")


def day(size: int, windows: bool, capacity: str, seed: int) -> Document:
    """The orders of a generated grocery day as a plain VROOM problem."""
    generated = generate("grocery", size, seed)
    jobs, van = generated["jobs"], generated["vehicles"][0]
    points = np.array([van["start"], *(job.pop("location") for job in jobs)])
    for place, job in enumerate(jobs, 1):
        job["location_index"] = place
        if not windows:
            del job["time_windows"]
    count = 1 + -(-size // JOBS_PER_VEHICLE)
    room = round(sum(job["delivery"][0] for job in jobs) / count / FILL[capacity])
    return {
        "vehicles": [{"id": n, "start_index": 0, "end_index": 0, "capacity": [room]} for n in range(count)],
        "jobs": jobs,
        "matrices": {"car": {"durations": np.asarray(estimate(TravelSettings(), points).durations).tolist()}},
    }


def _figures(connection: HTTPConnection, days: list[Document]) -> list[str]:
    connection.close()  # the server may have dropped it while VROOM ran; the next request opens another
    times, summaries = zip(*(_post(connection, document) for document in days), strict=True)
    outside = [ms - own["computing_times"]["solving"] for ms, own in zip(times, summaries, strict=True)]
    ranks = [
        (_rank(own), _rank(vroom_peer.solution(document, threads=1)["summary"]))
        for own, document in zip(summaries, days, strict=True)
    ]
    return [
        *(f"{ms:.1f}" for ms in (statistics.median(times), max(times), statistics.median(outside))),
        str(sum(own > peer for own, peer in ranks)),
        str(sum(own < peer for own, peer in ranks)),
    ]


def _rank(summary: Document) -> tuple[int, int]:
    return summary["unassigned"], summary["cost"]


def _post(connection: HTTPConnection, document: Document) -> tuple[float, Document]:
    """The milliseconds until the reply has arrived, and its summary."""
    body = encode_json(document)
    began = time.perf_counter()
    connection.request("POST", "/", body, {"Content-Type": "application/json"})
    reply = connection.getresponse()
    text = reply.read()
    seconds = time.perf_counter() - began
    if reply.status != HTTPStatus.OK:
        raise click.ClickException(text.decode())
    return 1000 * seconds, json.loads(text)["summary"]


@contextmanager
def _server(threads: int | None) -> Iterator[HTTPConnection]:
    command = [sys.executable, "-m", "dockvrp.adapters.cli", "serve", "--port", "0", "-r", "haversine"]
    command += ["-t", str(threads)] if threads else []
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            if not (
                listening := re.search(r"Listening on http://(\S+)/ ", line := process.stderr.readline())
            ):
                raise click.ClickException(f"The server did not start: {line}")
            threading.Thread(target=process.stderr.read, daemon=True).start()  # a full pipe would block it
            with closing(HTTPConnection(listening[1])) as connection:
                yield connection
        finally:
            process.terminate()


if __name__ == "__main__":
    main()
