"""The planner's files as a problem, with all that the readers have to say about them."""

import datetime
import logging
import re
from dataclasses import replace
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

from dockvrp.errors import DockvrpError
from dockvrp.wording import log

from ..options import Options
from ..sheets import ImportSettings
from ..sheets.geocoding import GeocoderSettings
from ..sheets.orders import import_orders
from ..sheets.orders.mapping import Columns
from ..vroom.decoding import load_problem
from ..vroom.reader import Input, read_problem
from .journal import Inputs

# What the readers advise for a terminal. The page has controls in its place.
_ADVICE = re.compile(r" Answer with --column.*|\nTo answer once,(?s:.*)|\nTo plan the other rows.*")


class Reading:
    """`given` is None if there are no orders yet, or if an `error` stands in the way."""

    given: Input | None = None
    columns: Columns | None = None

    def __init__(self, inputs: Inputs, files: Path, options: Options, settings: ImportSettings) -> None:
        self.inputs, self._files, self.name = inputs, files, Path(inputs.orders).name
        self.is_sheet = not self.name.lower().endswith((".json", ".json.gz"))
        self.error, self.can_skip = "", False  # the latter if bad rows are all that is wrong
        log.addHandler(heard := BufferingHandler(capacity=2**31))
        try:
            if self.name:
                self.document = self._document(options, settings)
                self.given = read_problem(self.document, options)
        except DockvrpError as error:
            self.error, self.can_skip = self._for_page(str(error)), "--skip-bad-rows" in str(error)
        finally:
            log.removeHandler(heard)
        warnings = (record.getMessage() for record in heard.buffer if record.levelno >= logging.WARNING)
        self.warning = "\n".join(map(self._for_page, warnings))

    def _document(self, options: Options, settings: ImportSettings) -> dict[str, Any]:
        path, answers = self._files / self.inputs.orders, dict(self.inputs.answers)
        if not self.is_sheet:
            return load_problem(path, options.limits)
        if "date" in answers:
            answers["date"] = datetime.date.fromisoformat(answers["date"])
        if service := answers.get("geocoder"):
            answers["geocoder"] = replace(settings.geocoder or GeocoderSettings(service=""), service=service)
        settings = replace(settings, depot=self._files / self.inputs.depot, **answers)
        return import_orders(path, settings, options.limits, lambda seen: setattr(self, "columns", seen))

    def _for_page(self, message: str) -> str:
        """With the files under the planner's names."""
        for name in self.inputs.orders, self.inputs.depot:
            message = message.replace(str(self._files / name), Path(name).name)
        return _ADVICE.sub("", message)
