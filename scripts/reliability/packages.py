"""Installs dockvrp as a user would, outside the checkout, and runs the demo from there.

It tries a wheel, a source archive and a git URL (the last commit), on each Python named.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KINDS = ("wheel", "sdist", "git")
SHIPS_TYPES = (
    "import importlib.resources as r; home = r.files('dockvrp'); "
    "assert (home / 'py.typed').is_file() and (home / 'kernels' / '_native.pyi').is_file()"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--python", action="append", help="an interpreter; may be repeated (default: this one)"
    )
    parser.add_argument("--kind", action="append", choices=KINDS, help="may be repeated (default: all)")
    arguments = parser.parse_args()
    for python in arguments.python or [sys.executable]:
        for kind in arguments.kind or KINDS:
            with tempfile.TemporaryDirectory() as folder:
                print(
                    f"{try_package(python, kind, Path(folder))}, {kind}: installs and runs the demo",
                    flush=True,
                )


def try_package(python: str, kind: str, folder: Path) -> str:
    """Returns the version of Python that it used."""
    run(folder, python, "-m", "venv", "venv")
    programs = folder / "venv" / "bin"
    run(folder, programs / "pip", "install", package(programs, kind, folder))
    run(folder, programs / "python", "-c", SHIPS_TYPES)
    run(folder, programs / "dockvrp", "demo", "-l", "2")
    return run(folder, programs / "python", "--version")


def package(programs: Path, kind: str, folder: Path) -> str:
    if kind == "git":
        return f"git+{ROOT.as_uri()}"
    run(folder, programs / "pip", "install", "build")
    run(folder, programs / "python", "-m", "build", f"--{kind}", "--outdir", "dist", ROOT)
    return str(next((folder / "dist").iterdir()))


def run(folder: Path, *command: str | Path) -> str:
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"{result.stdout}{result.stderr}\nFailed: {' '.join(map(str, command))}")
    return result.stdout.strip()


if __name__ == "__main__":
    main()
