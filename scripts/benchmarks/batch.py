"""Times `dockvrp batch` with one worker and with two. Two should be at least 1.7 times as fast."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
from parts.markdown import machine, table

sys.path.append(str(Path(__file__).resolve().parents[2]))

from tests.generated_days import generate

TARGET = 1.7


@click.command(context_settings={"show_default": True})
@click.option("--days", default=20, type=click.IntRange(1), help="Problems in the batch.")
@click.option("--orders", default=120, type=click.IntRange(1), help="Orders in each.")
@click.option("-x", "--effort", default=3, type=click.IntRange(0, 5), help="Effort on each.")
def main(days: int, orders: int, effort: int) -> None:
    """Solve the same generated days twice, as whole processes, and print a Markdown table.

    The work is fixed by -x and not by the clock, so both runs do the same and must find the same costs.
    """
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for seed in range(days):
            (folder / f"day-{seed}.json").write_text(json.dumps(generate("windows", orders, seed)))
        (alone, costs), (together, same_costs) = (_timed(folder, workers, effort) for workers in (1, 2))
    if costs != same_costs:
        raise click.ClickException("One worker and two found different plans.")
    click.echo(f"{days} days of {orders} orders at -x {effort}. {machine()}\n")
    rows = [["1", f"{alone:.1f}", "1.00"], ["2", f"{together:.1f}", f"{alone / together:.2f}"]]
    click.echo(table(["Workers", "Seconds", "Speed-up"], rows))
    click.echo(f"The target of {TARGET} is {'met' if alone / together >= TARGET else 'missed'}.")


def _timed(folder: Path, workers: int, effort: int) -> tuple[float, list[int]]:
    command = [
        sys.executable,
        "-m",
        "dockvrp.adapters.cli",
        "batch",
        str(folder),
        "--json",
        "-r",
        "haversine",
    ]
    command += ["-o", str(folder / f"by-{workers}"), "-t", str(workers), "-x", str(effort)]
    began = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.monotonic() - began
    if done.returncode:
        raise click.ClickException(f"The batch failed:\n{done.stderr}")
    return seconds, [entry["cost"] for entry in json.loads(done.stdout)]


if __name__ == "__main__":
    main()
