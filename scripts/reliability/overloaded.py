"""Plans overloaded days that mix all features, and tests each unserved task by trying every position.

None may fit. Each must fit once the limits in its reason are lifted, and not with one of them fewer.
"""

import argparse
import logging
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[2]))

from dockvrp import Settings, solve
from dockvrp.adapters.vroom.reader import read_problem
from tests.insertion import false_claims, overloaded_day


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("-x", "--effort", type=int)
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    unserved = wrong = 0
    for seed in range(args.first_seed, args.first_seed + args.days):
        day = overloaded_day(seed)
        plan = solve(read_problem(day).problem, Settings(effort=args.effort, threads=1))
        unserved += len(plan.unassigned)
        for claim in false_claims(day, plan):
            wrong += 1
            print(f"Seed {seed}: {claim}", flush=True)
    print(f"{args.days} days, {unserved} unserved tasks, {wrong} false claims")
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
