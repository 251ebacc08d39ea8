"""What an aim `on_time` costs: each problem is planned without and with it, and both plans are simulated.

The days are other ones than those that the margins were fitted to.
"""

import argparse
import time
from pathlib import Path

from parts.markdown import machine, table

from dockvrp.adapters import simulate, solve
from dockvrp.adapters.io.limits import SizeLimits
from dockvrp.adapters.vroom.decoding import load_problem


def row(path: Path, aim: float, seconds: float) -> list[str]:
    problem = load_problem(str(path), SizeLimits())
    plans = [solve(problem, time_limit=seconds, threads=2, on_time=each) for each in (None, aim)]
    began = time.monotonic()
    plain, punctual = (simulate(problem, plan, seed=1)["summary"]["simulation"] for plan in plans)
    taken, extra = (time.monotonic() - began) / 2, punctual["cost"] / plain["cost"] - 1
    shares = (f"{each['on_time']:.1%}" for each in (plain, punctual))
    return [path.name.partition(".")[0], *shares, f"{extra:.1%}", f"{taken:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="+", type=Path)
    parser.add_argument("--on-time", type=float, default=0.97)
    parser.add_argument("-l", "--limit", type=float, default=20)
    given = parser.parse_args()
    header = ["Case", "On time without an aim", "With it", "Extra cost", "Seconds to simulate"]
    print(table(header, [row(path, given.on_time, given.limit) for path in given.problems]))
    print(machine())


if __name__ == "__main__":
    main()
