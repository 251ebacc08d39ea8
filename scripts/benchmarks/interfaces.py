"""Times the commands, the Python calls, `serve` and the board, for each feature and size of day."""

import json
import logging
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import cache, partial
from itertools import product
from pathlib import Path
from random import Random
from typing import Any
from urllib.parse import parse_qs, urlsplit

import click
import sheet
from parts.markdown import machine, table

from dockvrp import adapters
from dockvrp.adapters.board.editor import Place
from dockvrp.adapters.board.views import Chart
from dockvrp.adapters.board.workday import Workday
from dockvrp.adapters.options import Options
from dockvrp.adapters.sheets.notation import HOUR

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests import server
from tests.command import PROGRAM
from tests.generated_days import generate
from tests.routing import serving

Document = dict[str, Any]
Jobs = Iterator[tuple[str, Callable[[], object]]]

FEATURES = ["plain", "docks", "trips", "rosters", "rules", "traffic", "on_time"]
INTERFACES = ["command", "python", "serve", "board"]
LIMIT = 0.5  # seconds for a search
SEARCHES = {"solve", "replan"}  # their figure is the time beyond the limit
SETTINGS = {"time_limit": LIMIT, "threads": 1}


@click.command(context_settings={"show_default": True})
@click.option("--interface", "interfaces", multiple=True, default=INTERFACES, type=click.Choice(INTERFACES))
@click.option("--feature", "features", multiple=True, default=FEATURES, type=click.Choice(FEATURES))
@click.option("--orders", "sizes", multiple=True, default=[30, 300, 3000], type=click.IntRange(10))
@click.option("--seed", default=0, help="Of the generated days.")
def main(interfaces: list[str], features: list[str], sizes: list[int], seed: int) -> None:
    """Print a Markdown table of seconds, on one thread. Each option may be repeated, to run a part.

    A command is timed as a whole process, and `serve` by its client. The board is timed until its HTML is
    ready: board.py adds the browser. Importing and fetching need no feature, and stand under "plain".
    """
    logging.disable(logging.WARNING)
    cells: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        router = stack.enter_context(serving(answer_as_osrm))
        makers = {"command": partial(commands, router), "python": calls, "board": board}
        if "serve" in interfaces:
            flags = ["-r", "haversine", "-x", "5", "-l", str(LIMIT), "--workers", "1"]
            flags += ["--max-tasks", str(max(sizes)), "--max-vehicles", str(max(sizes))]
            makers["serve"] = partial(requests, stack.enter_context(server.started(home, router, *flags)))
        for feature, orders in product(features, sizes):
            case = Case(home / f"{feature}-{orders}", day_with(feature, orders, seed))
            for interface in interfaces:
                for job, work in makers[interface](case):
                    cells[interface, job][feature].append(seconds(job, work))
    rows = [[*name, *(" / ".join(own[feature]) for feature in features)] for name, own in cells.items()]
    rows.sort(key=lambda row: interfaces.index(row[0]))
    click.echo(f"Seconds at {' / '.join(map('{:,}'.format, sizes))} orders. {machine()}\n")
    click.echo(table(["Interface", "Job", *features], rows, words=2))


def seconds(job: str, work: Callable[[], object]) -> str:
    began = time.perf_counter()
    work()
    spent = time.perf_counter() - began
    return f"+{max(0, spent - LIMIT):.2f}" if job in SEARCHES else f"{spent:.2f}"


def day_with(feature: str, orders: int, seed: int) -> Document:
    """Home deliveries, at doors unless the day is plain. The day with trips is the demo's."""
    day = generate("waves" if feature == "trips" else "grocery", orders, seed, roster=feature == "rosters")
    if feature == "plain":
        del day["docks"], day["loading"]
    elif feature == "rules":
        add_planners_rules(Random(seed), day)
    elif feature == "traffic":
        day["traffic"] = [{"from": 7 * HOUR, "factor": 1.3}, {"from": 9 * HOUR, "factor": 1}]
    elif feature == "on_time":
        day["on_time"] = 0.97
    return day


def add_planners_rules(rng: Random, day: Document) -> None:
    """Lateness, overtime, a changeover, a carrier for some orders, and others that come last."""
    day["lateness"] = {"max": HOUR // 2, "per_hour": 6000}
    day["docks"][0]["changeover"] = 120
    for vehicle in day["vehicles"]:
        vehicle["costs"]["overtime"] = [{"after": 6 * HOUR, "per_hour": 1400}]
    for job in rng.sample(day["jobs"], len(day["jobs"]) // 5):
        job |= rng.choice([{"outsourcing_cost": 2500}, {"stage": 1}])


class Case:
    """A day and its first plan, also as files. The first vehicle to leave is late after half an hour."""

    def __init__(self, folder: Path, day: Document) -> None:
        self.folder, self.day, self.plan = folder, day, adapters.solve(day, effort=0, threads=1)
        leaves, self.late = min((own["steps"][0]["arrival"], own["vehicle"]) for own in self.plan["routes"])
        self.now = leaves + HOUR // 2
        self.events = {"now": self.now, "late": [{"vehicle": self.late, "delay": "40min"}]}
        folder.mkdir()
        (folder / "day.json").write_text(json.dumps(day))
        (folder / "plan.json").write_text(json.dumps(self.plan))


def commands(router: str, case: Case) -> Jobs:
    def command(line: str) -> Callable[[], object]:
        words = [*PROGRAM, *line.split(), "--quiet"]
        return partial(subprocess.run, words, cwd=case.folder, check=True, capture_output=True)

    if "docks" not in case.day:
        command("init")()
        sheet.save(sheet.invent_rows(len(case.day["jobs"])), case.folder / "orders.xlsx")
        yield "import", command("import orders.xlsx --depot depot.toml")
        yield "fetch", command(f"matrix day.json --osrm {router} --no-cache")
    both, effort = "day.json plan.json", f"-l {LIMIT} -t 1 -r haversine"
    yield "solve", command(f"solve day.json {effort}")
    yield "check", command(f"check {both} -r haversine")
    yield "schedule", command(f"schedule {both} {effort}")
    yield "replan", command(f"replan {both} --now {case.now} --late {case.late}=40min {effort}")
    yield "simulate", command(f"simulate {both} -r haversine")
    yield "report", command(f"report {both} -o plan.html -o plan.xlsx")


def calls(case: Case) -> Jobs:
    both, settings = (case.day, case.plan), SETTINGS | {"router": "haversine"}
    yield "solve", partial(adapters.solve, case.day, **settings)
    yield "check", partial(adapters.check, *both, **settings)
    yield "schedule", partial(adapters.schedule, *both, **settings)
    yield "replan", partial(adapters.replan, *both, **case.events, **settings)
    yield "simulate", partial(adapters.simulate, *both, **settings)


def requests(running: server.Server, case: Case) -> Jobs:
    def request(path: str, body: Document) -> Callable[[], object]:
        text = json.dumps(body)
        return lambda: running.post(text, path).raise_for_status()

    both = {"problem": case.day, "solution": case.plan}
    yield "solve", request("/", case.day)
    yield "check", request("/check", both)
    yield "schedule", request("/schedule", both)
    yield "replan", request("/replan", both | case.events)
    yield "simulate", request("/simulate", both)


def board(case: Case) -> Jobs:
    workday = Workday(case.folder / "board", Options.of(router="haversine", **SETTINGS))

    def drawn(change: Callable[..., None], *arguments: Any) -> Callable[[], object]:
        return lambda: (change(*arguments), Chart(workday.state))

    yield "open", drawn(workday.open, "day.json", json.dumps(case.day).encode())
    yield "solve", drawn(workday.plan)
    first, last = (workday.state.day.plan.routes[end] for end in (0, -1))
    yield "best places", partial(workday.state.editor.best_fits, first.tasks[0])
    yield "move", drawn(workday.move, first.tasks[0], Place(last.vehicle))


def answer_as_osrm(path: str, stream: Any, _over: object) -> None:
    """At once, so that the time is the client's."""
    url = urlsplit(path)
    query, points = parse_qs(url.query), url.path.replace("%3B", ";").count(";") + 1
    sides = (query[end][0].count(";") + 1 if end in query else points for end in ("sources", "destinations"))
    stream.write(osrm_reply(*sides))


@cache
def osrm_reply(rows: int, columns: int) -> bytes:
    cells = [[600.5 + column for column in range(columns)]] * rows
    body = json.dumps({"code": "Ok", "durations": cells, "distances": cells})
    return b"HTTP/1.1 200 OK\r\n\r\n" + body.encode()


if __name__ == "__main__":
    main()
