"""Runs dockvrp from a checkout, with all set-up done on the way. It needs Python and a C++ compiler.

python3 scripts/run.py demo        any arguments go to the dockvrp command
python3 scripts/run.py board       the planning board, in the browser
python3 scripts/run.py test [...]  the tests, on up to four cores; further arguments go to pytest
python3 scripts/run.py lint        ruff and mypy
python3 scripts/run.py python ...  Python with every extra, for the other scripts in this folder
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / "build" / "venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "installed.txt"

EXTRAS = {"test": {"test"}, "lint": {"test", "lint"}, "python": {"test", "stress"}}
COMPILER_HELP = """dockvrp needs a C++20 compiler to build its kernels, and found none. Install one:
  Debian, Ubuntu   sudo apt install g++ python3-dev python3-venv
  Fedora           sudo dnf install gcc-c++ python3-devel
  macOS            xcode-select --install
If yours has an unusual name, set CXX."""


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what an older Python meets first
        sys.exit("dockvrp needs Python 3.11 or newer.")
    command = arguments[0] if arguments else ""
    prepare({"all"} | EXTRAS.get(command, set()))
    if command == "lint":
        sys.exit(lint())
    if command == "test":
        os.chdir(ROOT)
        become("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *arguments[1:])
    if command == "python":
        become(*arguments[1:])
    become("-P", "-m", "dockvrp.adapters.cli", *arguments)


def prepare(extras: set[str]) -> None:
    """Installs the checkout, unless it is there already with these sources and extras."""
    sources = fingerprint()
    built, *installed = STAMP.read_text().split() if STAMP.exists() and PYTHON.exists() else [""]
    if built == sources and extras <= set(installed):
        return
    require_compiler()
    STAMP.unlink(missing_ok=True)
    if not installed:
        step("Creating a virtual environment", sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT))
    wanted = sorted(extras.union(installed))
    target = f".[{','.join(wanted)}]"
    step("Building dockvrp (a minute or two)", str(PYTHON), "-m", "pip", "install", "--editable", target)
    STAMP.write_text(" ".join([sources, *wanted]))


def fingerprint() -> str:
    """Covers what an editable install does not follow: its place, the list of files, and the C++."""
    digest = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes())
    for path in sorted([*(ROOT / "dockvrp").rglob("*"), *(ROOT / "adapters").rglob("*")]):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(os.fsencode(path))
            if path.suffix in {".cpp", ".hpp"} or path.name == "CMakeLists.txt":
                digest.update(path.read_bytes())
    return digest.hexdigest()


def require_compiler() -> None:
    names = os.environ.get("CXX", "").split()[:1] or ["c++", "g++", "clang++"]
    if os.name != "nt" and not any(shutil.which(name) for name in names):  # CMake finds Visual Studio itself
        sys.exit(COMPILER_HELP)


def step(title: str, *command: str) -> None:
    """Runs one step of the set-up, and shows its output only if it fails. Standard output stays clean."""
    print(f"{title} ...", file=sys.stderr)
    result = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"{result.stdout}{result.stderr}\nThis step failed: {title}.")


def lint() -> int:
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy", "dockvrp", "adapters"])
    return max(subprocess.run([PYTHON, "-m", *check], cwd=ROOT).returncode for check in checks)


def become(*arguments: str) -> None:
    """Hands the process over to the environment's Python, so that signals and exit codes are its own."""
    if os.name == "nt":
        sys.exit(subprocess.run([PYTHON, *arguments]).returncode)
    os.execv(PYTHON, [str(PYTHON), *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
