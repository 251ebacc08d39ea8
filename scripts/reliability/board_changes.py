"""Makes seeded random changes on the planning board, without a browser.

python3 scripts/run.py python scripts/reliability/board_changes.py [--changes 500] [--seed 0] [DAY ...]

No change may fail, the board's verdict must always be that of `check`, a change must leave what has begun
alone, and undoing them all must give the first plan.
"""

import argparse
import json
import logging
import statistics
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

sys.path.append(str(Path(__file__).resolve().parents[2]))

from dockvrp.adapters import check
from dockvrp.adapters.board.editor import Place
from dockvrp.adapters.board.workday import Workday
from dockvrp.adapters.options import Options
from dockvrp.errors import InputError
from tests.generated_days import generate

# The board may decline a change only for these reasons.
REFUSALS = ("is locked", "has begun that trip", "has passed", "starts no more trips", "cannot be at the door")


def planned(folder, problem, effort=0):
    workday = Workday(Path(folder), Options.of(effort=effort, threads=1, router="haversine"))
    workday.open("day.json", json.dumps(problem).encode())
    workday.plan()
    return workday


def change(workday, rng):
    """One of each kind, as likely as a planner makes it."""
    state = workday.state
    task, routes = rng.randrange(len(state.day.problem.tasks)), state.day.plan.routes
    vehicle = rng.choice(routes).vehicle if routes and rng.random() < 0.8 else None
    vehicle = rng.randrange(len(state.day.problem.vehicles)) if vehicle is None else vehicle
    trips, draw = state.editor.trips(vehicle), rng.random()
    if state.faults and rng.random() < 0.85:
        workday.step(-1)  # as a planner would, so that valid plans stay common
    elif draw < 0.2:
        trip = rng.randrange(len(trips) + 1)
        before = rng.choice([None, *trips[trip]]) if trip < len(trips) else None
        workday.move(task, Place(vehicle, trip, before, alone=rng.random() < 0.2))
    elif draw < 0.35:
        workday.move(task, Place(vehicle))
    elif draw < 0.45:
        workday.move(task, None)
    elif draw < 0.65 and trips:
        at = rng.choice(next(route for route in routes if route.vehicle == vehicle).operations)
        workday.shift(vehicle, at.step, max(0, at.start + 300 * rng.randint(-6, 6)))
    elif draw < 0.7:
        workday.pin(task)
    elif draw < 0.75:
        workday.lock(rng.choice([vehicle, *state.entry.locked, *state.entry.locked]))
    elif fits := state.editor.best_fits(task):
        workday.take(task, rng.choice(fits))


def begun(solution):
    """The times of all that began before the latest replanning."""
    now = solution.get("replan", {}).get("now", 0)
    steps = ((route["vehicle"], step) for route in solution["routes"] for step in route["steps"])
    starts = (
        (vehicle, at, at["arrival"] + at["waiting_time"]) for vehicle, at in steps if at["type"] == "job"
    )
    loadings = [(route["vehicle"], route.get("loading")) for route in solution["routes"]]
    return [(vehicle, at["id"], start) for vehicle, at, start in starts if start < now] + [
        (vehicle, loading) for vehicle, loading in loadings if loading and loading["start"] < now
    ]


def exercise(workday, problem, changes, seed):
    """Returns a tally of the outcomes, and the seconds of each change."""
    rng, tally, seconds = Random(seed), Counter(), []
    first, position = workday.handout("plan.json"), workday.journal.index.position
    while len(seconds) < changes:
        began, before = time.process_time(), workday.journal.index.position
        try:
            change(workday, rng)
        except InputError as error:
            assert any(words in str(error) for words in REFUSALS), error
            tally["declined"] += 1
            continue
        is_valid, spent = not workday.state.faults, time.process_time() - began
        solution = json.loads(workday.handout("plan.json"))
        assert is_valid == check(problem, solution, router="haversine")["valid"]
        assert begun(solution) == begun(json.loads(first))
        if workday.journal.index.position > before:
            tally["valid" if is_valid else "faulty"] += 1
            seconds.append(spent)
    while workday.journal.index.position > position:
        workday.step(-1)
    assert workday.handout("plan.json") == first
    return tally, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("days", nargs="*", type=Path, help="problems in JSON; by default a generated day")
    parser.add_argument("--changes", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--now", help="replan at this time first, so that the day has begun")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    days = {path.name: json.loads(path.read_text()) for path in arguments.days}
    for name, problem in (days or {"generated": generate("waves", 60, roster=True)}).items():
        with tempfile.TemporaryDirectory() as folder:
            workday = planned(folder, problem)
            if arguments.now:
                workday.replan({"now": arguments.now})
            tally, seconds = exercise(workday, problem, arguments.changes, arguments.seed)
        print(f"{name}: {dict(tally)}, a median of {1000 * statistics.median(seconds):.0f} ms of CPU")


if __name__ == "__main__":
    main()
