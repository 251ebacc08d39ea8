"""Results as Markdown, ready for the docs."""

import platform
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from dockvrp.settings import available_cores


def table(header: Sequence[str], rows: Sequence[Sequence[str]], words: int = 1) -> str:
    """The first `words` columns align left, and the figures after them right."""
    rule = ["---" if column < words else "--:" for column in range(len(header))]
    lines = (" | ".join(cell.replace("|", r"\|") for cell in row) for row in (header, rule, *rows))
    return "".join(f"| {line} |\n" for line in lines)


def machine(*packages: str) -> str:
    """A sentence on the hardware and the versions behind the figures."""
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    versions = ", ".join(f"{name} {version(name)}" for name in ("dockvrp", *packages))
    return (
        f"{model[1] if model else platform.machine()}, {available_cores()} cores, {platform.system()}; "
        f"Python {platform.python_version()}, {versions}."
    )
