"""Plans random days under "eu-day" with night work, and has an outside judge verify every route.

The judge is a program that takes a problem and a solution, and exits with 0 if the plan is valid.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import count
from pathlib import Path

from dockvrp.adapters import solve
from dockvrp.model import NAMED_RULES

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.random_problems import FEATURES, NEW_FEATURES, Json, random_problem

HOUR = 3600
RULES = NAMED_RULES["eu-day"]
# These would keep routes short, replace the rules, or put shipments at the doors.
LEFT_OUT = {
    "limits",
    "max_route_time",
    "timestamps",
    "steps",
    "deprecated",
    "driving_rules",
    "daily_rules",
    "shipments",
}


def long_day(seed: int) -> Json:
    """Its legs are stretched so that most routes need a break, and its first hours are night."""
    draw, problem = (
        random.Random(seed),
        random_problem(seed, tasks=90, vehicles=30, features=(FEATURES | NEW_FEATURES) - LEFT_OUT),
    )
    stretch = draw.choice([1, 2, 3])
    for matrices in problem["matrices"].values():
        matrices["durations"] = [[stretch * cell for cell in row] for row in matrices["durations"]]
    night = [[0, draw.randint(1, 5) * HOUR], [draw.randint(13, 24) * HOUR, 29 * HOUR]]
    return problem | {"driving_rules": "eu-day", "night": night}


def describe(route: Json, night: list[list[int]]) -> Counter[str]:
    steps = route["steps"]
    start, end = route.get("loading", {}).get("start", steps[0]["arrival"]), steps[-1]["arrival"]
    added = [step["service"] for step in steps if step.get("description") == "Driving break"]
    at_night = any(opens < end and start < closes for opens, closes in night)
    return Counter(
        {
            "routes": 1,
            "with a driving break": bool(added),
            "with a split one": any(length < RULES.break_time for length in added),
            "at night": at_night,
            "longer than night work may be": end - start > RULES.max_night_duty,
        }
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge", type=Path)
    parser.add_argument("--routes", type=int, default=2000)
    arguments, counts, seeds = parser.parse_args(), Counter({"invalid plans": 0}), count()
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "problem.json"), Path(folder, "solution.json")]
        while counts["routes"] < arguments.routes:
            problem = long_day(seed := next(seeds))
            solution = solve(problem, effort=0, threads=1)
            for file, document in zip(files, (problem, solution), strict=True):
                file.write_text(json.dumps(document))
            verdict = subprocess.run(
                [sys.executable, arguments.judge, *files], capture_output=True, text=True
            )
            if verdict.returncode:
                counts["invalid plans"] += 1
                print(f"Seed {seed}: {verdict.stdout}{verdict.stderr}")
            for route in solution["routes"]:
                counts.update(describe(route, problem["night"]))
    print(", ".join(f"{number} {name}" for name, number in counts.items()))
    return int(counts["invalid plans"] > 0)


if __name__ == "__main__":
    sys.exit(main())
