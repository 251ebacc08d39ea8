"""A planner's input: order sheets, the depot file and geocoding."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ..io.files import FilePath
from .geocoding import GeocoderSettings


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
