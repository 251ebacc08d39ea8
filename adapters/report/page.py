"""Fills a template and makes one self-contained file of it."""

import base64
import hashlib
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dockvrp.wording import counted

from .units import kilometres, length_of_time

TEMPLATES = Path(__file__).with_name("templates")
PLOTLY = files("plotly") / "package_data" / "plotly.min.js"
ENVIRONMENT = Environment(
    loader=FileSystemLoader(TEMPLATES),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
ENVIRONMENT.filters |= {each.__name__: each for each in (counted, kilometres, length_of_time)}
ENVIRONMENT.filters["grouped"] = "{:,}".format
ENVIRONMENT.policies["json.dumps_kwargs"] = {"separators": (",", ":")}


def page(template: str, scripts: Sequence[str], *, image_origin: str = "", **context: Any) -> bytes:
    """The browser is told to run these scripts only, and to fetch nothing but images from `image_origin`."""
    own = [(TEMPLATES / name).read_text("utf-8") for name in ("plot.js", *scripts)]
    code = [PLOTLY.read_text("utf-8"), *own] if scripts else []
    hashes = (base64.b64encode(hashlib.sha256(text.encode()).digest()).decode() for text in code)
    policy = [
        "default-src 'none'",
        "style-src 'unsafe-inline'",
        f"img-src data: {image_origin}",
        "script-src " + (" ".join(f"'sha256-{digest}'" for digest in hashes) or "'none'"),
    ]
    text = ENVIRONMENT.get_template(template).render(context, scripts=code, policy="; ".join(policy))
    return text.encode(errors="replace")
