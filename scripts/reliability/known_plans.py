"""Do the default settings serve every order of a day on which a known plan does?

Each day has 20 to 150 orders and is cut to fit a plan: it has the fewest doors that the plan needs, open only
from their first use to their last, and one spare vehicle. Exits with 1 if over 1% of the days lose orders.
"""

import argparse
import logging
import sys
import time
from threading import Event

from tight_doors import tight_day

from dockvrp.adapters import check, solve
from dockvrp.adapters.vroom.reader import read_problem
from dockvrp.adapters.vroom.solution import read_solution


def fitted_day(seed):
    """The day, once `check` has confirmed that the plan serves all of it."""
    day, plan = tight_day(seed, overfull=False, orders=(20, 150))
    routes = read_solution(read_problem(day), plan).routes
    for index, group in enumerate(day["docks"]):
        if own := [use for route in routes for use in route.operations if use.dock == index]:
            group["time_windows"] = [[min(use.start for use in own), max(use.end for use in own)]]
    used = {route.vehicle for route in routes}
    spare = next((index for index in range(len(day["vehicles"])) if index not in used), None)
    day["vehicles"] = [vehicle for index, vehicle in enumerate(day["vehicles"]) if index in {*used, spare}]
    types = {vehicle.get("type") for vehicle in day["vehicles"]}
    day["docks"] = [group for group in day["docks"] if types.issuperset(group.get("vehicle_types", ()))]
    unserved = {task["id"] for task in plan["unassigned"]}
    day["jobs"] = [job for job in day["jobs"] if job["id"] not in unserved]
    verdict = check(day, {"routes": plan["routes"], "unassigned": []})
    assert verdict["valid"], verdict
    return day


def unserved_by_default(day, threads):
    """A run never gives up an order again, so it is stopped once it serves them all."""
    stop = Event()

    def progress(best):
        if not best.unassigned:
            stop.set()

    return solve(day, threads=threads, progress=progress, stop=stop)["summary"]["unassigned"]


def main():
    """Prints a line for each day."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--threads", type=int, help="by default, every core")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    complete = 0
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.days):
        day, began = fitted_day(seed), time.process_time()
        unserved = unserved_by_default(day, arguments.threads)
        complete += not unserved
        seconds = time.process_time() - began
        print(
            f"{seed:3} {len(day['jobs']):3} orders, {unserved} unserved, {seconds:.1f} core seconds",
            flush=True,
        )
    print(f"All served on {complete} of {arguments.days} days")
    return int(complete < 0.99 * arguments.days)


if __name__ == "__main__":
    sys.exit(main())
