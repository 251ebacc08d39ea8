"""Fills a template and makes one self-contained file of it."""

import base64
import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dockvrp.wording import counted

from .units import kilometres, length_of_time

TEMPLATES = Path(__file__).with_name("templates")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
ENVIRONMENT = Environment(
    loader=FileSystemLoader(TEMPLATES),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
ENVIRONMENT.filters |= {each.__name__: each for each in (counted, kilometres, length_of_time)}
ENVIRONMENT.filters["grouped"] = "{:,}".format


def page(template: str, scripts: Sequence[str] = (), *, image_origin: str = "", **context: Any) -> bytes:
    """The browser is told to run these scripts only, and to fetch nothing but images from `image_origin`."""
    script = "".join((TEMPLATES / name).read_text("utf-8") for name in scripts)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"{_POLICY}; img-src data: {image_origin}; script-src 'sha256-{digest}'"
    text = ENVIRONMENT.get_template(template).render(context, script=script, policy=policy)
    return text.encode(errors="replace")
