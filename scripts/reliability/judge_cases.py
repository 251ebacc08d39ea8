"""Solves a folder of small cases, and has an outside judge verify each plan.

A case `NAME.json` comes with its optimal plan `NAME.best.json`. The judge is a program that takes a problem
and a solution, and exits with 0 if the plan is valid. Fails unless every plan is valid and optimal.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("judge", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    optima = sorted(arguments.folder.glob("*.best.json"))
    with tempfile.TemporaryDirectory() as folder:
        results = [try_case(arguments.judge, optimum, Path(folder, "plan.json")) for optimum in optima]
    passed = sum(good for good, _ in results)
    slowest = max((seconds for _, seconds in results), default=0)
    print(f"{passed} of {len(optima)} valid and optimal; the slowest took {slowest:.2f} s")
    sys.exit(0 if optima and passed == len(optima) else 1)


def try_case(judge: Path, optimum: Path, plan: Path) -> tuple[bool, float]:
    """Whether the plan is valid and optimal, and the seconds that the whole process took."""
    case = optimum.with_name(optimum.name.replace(".best", ""))
    began = time.monotonic()
    subprocess.run(
        [sys.executable, "-m", "dockvrp.adapters.cli", "solve", case, "--quiet", "-o", plan], check=True
    )
    seconds = time.monotonic() - began
    verdict = subprocess.run([sys.executable, judge, case, plan], capture_output=True, text=True)
    good = verdict.returncode == 0 and rank(plan) <= rank(optimum)
    if not good:
        print(
            f"{case.name}: {rank(plan)} against the optimum {rank(optimum)}\n{verdict.stdout}{verdict.stderr}"
        )
    return good, seconds


def rank(solution: Path) -> tuple[int, int, int]:
    summary = json.loads(solution.read_text())["summary"]
    return -summary.get("priority", 0), summary["unassigned"], summary["cost"]


if __name__ == "__main__":
    main()
