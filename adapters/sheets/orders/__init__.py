"""Order sheets: a planner's CSV, TSV or XLSX file and a depot file, as a problem."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from ...io.files import FilePath
from ...io.limits import DEFAULT_LIMITS, SizeLimits
from ..geocoding import GeocoderSettings


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportSettings:
    """Each field is an option of `dockvrp import`. `columns` holds texts such as "service:s=Stop time"."""

    depot: FilePath
    columns: Sequence[str] = ()
    worksheet: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    trust_coordinates: bool = False
    geocoder: GeocoderSettings | None = None
    date: datetime.date | None = None
    skip_bad_rows: bool = False
    skip_hidden_rows: bool = False


def import_orders(
    sheet: FilePath, settings: ImportSettings, limits: SizeLimits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """The problem as a VROOM dict. What was assumed goes to the logger "dockvrp"."""
    from .importer import import_sheet

    return import_sheet(sheet, settings, limits)
