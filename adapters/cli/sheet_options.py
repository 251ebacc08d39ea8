"""The options of an order sheet."""

from collections.abc import Iterable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

import click

from dockvrp.errors import InputError
from dockvrp.settings import require_option

from ..sheets import ImportSettings
from ..sheets.geocoding import PROVIDERS, GeocoderSettings
from .options import stacked

_USUAL = GeocoderSettings(service="")
_seconds = partial(click.option, type=float, metavar="SECONDS")


sheet_options = stacked(
    click.option("--depot", metavar="FILE", help="The depot file that goes with an order sheet."),
    click.option(
        "--column", "columns", multiple=True, metavar="FIELD[:UNIT]=HEADER", help="What a column holds."
    ),
    click.option("--worksheet", metavar="NAME", help="The worksheet with the orders."),
    click.option("--encoding", metavar="NAME", help="The code page of a text sheet, such as cp1250."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="Settles a number like 1,234."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="Settles a date like 01/02/2027."),
    click.option(
        "--date", type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="Plan only this day."
    ),
    click.option("--skip-bad-rows", is_flag=True, help="Plan the good rows, and list the bad ones."),
    click.option("--skip-hidden-rows", is_flag=True, help="Leave out the rows that a workbook hides."),
    click.option("--trust-coordinates", is_flag=True, help="Accept places that seem swapped or too far."),
    click.option(
        "--geocoder",
        metavar="NAME|URL",
        help=f"Looks up addresses: {', '.join(PROVIDERS)}, or your Nominatim.",
    ),
    click.option("--country", metavar="CODE", help="Look up addresses only in this country, such as fr."),
    click.option("--accept-town-centres", is_flag=True, help="Use the town where an address is not found."),
    _seconds("--geocoder-delay", help="Between requests.  [default: the provider's]"),
    _seconds("--geocoder-timeout", help=f"For one request.  [default: {_USUAL.timeout:g}]"),
)


def take_sheet_settings(flags: dict[str, Any]) -> ImportSettings | None:
    """Removes the sheet's options from the flags. None without --depot."""

    def take(names: Iterable[str]) -> dict[str, Any]:
        values = {name.removeprefix("geocoder_"): flags.pop(name) for name in names}
        return {name: value for name, value in values.items() if value or type(value) is float}

    flags["date"] = flags["date"] and flags["date"].date()
    sheet = take(field.name for field in fields(ImportSettings))
    lookup = take(["country", "accept_town_centres", "geocoder_delay", "geocoder_timeout"])
    for name, least in ("delay", 0), ("timeout", 0.01):
        require_option(f"geocoder_{name}", lookup.get(name, least), least, 3600, whole=False)
    if service := sheet.get("geocoder"):
        folder = Path(flags["cache_dir"]) if flags.get("cache_dir") else None
        sheet["geocoder"] = GeocoderSettings(service=service, cache_dir=folder, **lookup)
    elif lookup:
        raise InputError("--country and the other options for looking addresses up need --geocoder.")
    if sheet and "depot" not in sheet:
        raise InputError("The options of an order sheet need --depot. `dockvrp init` writes an example.")
    return ImportSettings(**sheet) if sheet else None
