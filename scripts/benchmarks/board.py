"""Times changes on the planning board in Chromium, from the drop until the retimed plan is on the screen.

python3 scripts/run.py python scripts/benchmarks/board.py [--changes 21] [DAY.json ...]
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from random import Random

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.board import Planner, started
from tests.browser import MISSING, start_chromium
from tests.generated_days import generate

# Sends what a drop sends, and waits for the frame after the new routes.
TIMED = """const [event, change, done] = arguments, began = performance.now();
new MutationObserver((_, observer) => {
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(() => done(performance.now() - began)));
}).observe(document.getElementById("trucks"), { childList: true });
emitEvent(event, change);"""
ITEMS = """return [...document.querySelectorAll(arguments[0])].map((each) =>
  arguments[1].map((key) => numberOf(each, key)))"""


def milliseconds(planner, changes, rng):
    """Orders go to random places, to the best on a truck and out of the plan, and loadings later."""
    driver = planner.driver
    stops = driver.execute_script(ITEMS, ".stop", ["vehicle", "trip", "task"])
    loadings = driver.execute_script(ITEMS, ".truck .loading.booking", ["vehicle", "step", "start"])
    for number in range(changes):
        task, place, (vehicle, step, start) = rng.choice(stops)[2], rng.choice(stops), rng.choice(loadings)
        moves = [("move", {"task": task, "place": each}) for each in (place, place[:1], None)]
        yield driver.execute_async_script(
            TIMED, *[*moves, ("shift", [vehicle, step, start + 600])][number % 4]
        )
        planner.sees("%", "#figures dt + dd")
        driver.execute_async_script(TIMED, "step", -1)
        planner.sees("%", "#figures dt + dd")
        time.sleep(0.5)  # as a planner would, who looks at the map


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "days", nargs="*", type=Path, help="by default generated days of 300 and 3,000 orders"
    )
    parser.add_argument("--changes", type=int, default=21)
    arguments = parser.parse_args()
    with start_chromium() or sys.exit(MISSING) as driver, tempfile.TemporaryDirectory() as name:
        folder, days = Path(name), [path.resolve() for path in arguments.days]
        for orders in () if days else (300, 3000):
            days.append(folder / f"{orders} orders.json")
            days[-1].write_text(json.dumps(generate("waves", orders)))
        for day in days:
            with started(folder, day, "-x", 0) as board:
                planner = Planner(driver, board)
                planner.press("Plan the day")
                planner.sees("%", "#figures dt + dd")
                times = list(milliseconds(planner, arguments.changes, Random(0)))
            print(
                f"{day.name}: a median of {statistics.median(times):.0f} ms, and at most {max(times):.0f} ms"
            )


if __name__ == "__main__":
    main()
