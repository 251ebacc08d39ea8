"""Decodes text files that were saved by a spreadsheet or a Windows editor."""

from dockvrp.errors import InputError
from dockvrp.wording import log

# A few names among figures cannot tell one code page from another: offered all of them, the library takes
# most French and Spanish sheets for Polish. So it is offered Unicode and the Western page.
_USUAL = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_MOST_ODDITY = 2  # the library's own bound is for prose, and refuses short cells with symbols


def decode(data: bytes, name: str, encoding: str | None = None, *, remedy: str) -> str:
    """The file's text. Nothing marks a code page, so a guessed one is reported with the `remedy`."""
    if encoding:
        try:
            return data.decode(encoding).lstrip("\ufeff")
        except LookupError:
            raise InputError(f'"{encoding}" is not an encoding. Use a name like utf-8 or cp1250.') from None
        except UnicodeError:
            raise InputError(f"{name} is not valid {encoding} text. {remedy}") from None
    from charset_normalizer import from_bytes

    readings = from_bytes(data, cp_isolation=_USUAL, threshold=_MOST_ODDITY, preemptive_behaviour=False)
    best = next((each for each in readings if each.encoding == "utf_8"), readings.best())
    if best is None:
        raise InputError(f"{name} is not text, or in an unusual encoding. {remedy}")
    if best.encoding == "cp1252":
        log.warning(f"{name} is not UTF-8 and was read as cp1252. Are its accents wrong? {remedy}")
    return str(best).lstrip("\ufeff")
