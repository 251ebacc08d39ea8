"""Times, windows and durations as planners write them, in sheets, depot files and reports alike.

Each reader raises ValueError with a sentence that quotes the text; the caller adds where it stood.
"""

import math
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

HOUR = 3600
DAY = 24 * HOUR
NEVER = 2**32 - 1  # the end of an open window, and the largest number in a problem

SECONDS_IN = {
    word: seconds
    for seconds, words in {
        1: "s sec secs second seconds seconde secondes seconden sek sekunde sekunden seg segundos secondi",
        60: "m mn min mins minute minutes minuten minuut minutos minuti",
        HOUR: "h hr hrs hour hours heure heures std stunde stunden u uur uren horas ore",
        DAY: "d day days",
    }.items()
    for word in words.split()
}

_CLOCK = re.compile(
    r"(?P<h>\d{1,3})(?: ?[:hu.] ?(?P<m>[0-5]\d)(?:[:.](?P<s>[0-5]\d)(?:[.,]\d+)?)?)?"
    r" ?(?:(?P<half>[ap])(?:\.? ?m\.?)?|horas|uhr|uur|hrs|h|u)?"
)
_NAMED_TIMES = {
    **dict.fromkeys(["noon", "midday", "midi", "mittag"], 12 * HOUR),
    **dict.fromkeys(["midnight", "minuit", "mitternacht", "middernacht"], 0),
}
_FROM = re.compile(
    r"(?:from|after|between|des|de|apres|a partir de|entre|ab|von|nach|vanaf|van|na"
    r"|desde|despues de|das|apos|dalle|dopo le)(?: las| as)? |>=? ?"
)
_UNTIL = re.compile(
    r"(?:before|until|till|by|avant|jusqu'a|bis|vor|tot|voor"
    r"|antes de|antes das|hasta|ate|entro|prima delle)(?: las| as| le)? |<=? ?"
)
# A hyphen inside 2026-12-21 or 21-12-2026, or before a timestamp's UTC offset, is not a dash.
_OFFSET_OF_START = r"[t ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?-\d\d:\d\d(?= ?[-/]| to )"
_OFFSET_OF_END = r"t\d\d:\d\d:\d\d(?:\.\d+)?-\d\d:\d\d$"
_DATE = rf"\d{{4}}-\d\d-\d\d(?:{_OFFSET_OF_START}|{_OFFSET_OF_END})?|\d\d?-\d\d?-\d{{4}}"
_DASH = r" ?(?:-+|\.\.+|/(?=\d{4}-| ?\d\d?[:hu])) ?"
_TO = " (?:to|until|till|a|au|bis|tot|t/m|hasta|as|ate|alle) "
_DATE_OR_DASH = re.compile(f"{_DATE}|(?P<dash>{_DASH}|{_TO})")
_AND = r" (?:and|or|et|ou|und|oder|en|of|y|e|\+(?! ?1\b)) "
_BETWEEN_WINDOWS = re.compile(rf" ?[;|&] ?|,(?= |\d+[:hu]) ?|{_AND}")
_SLASH_BETWEEN_WINDOWS = re.compile(r"(?<=[\dhum]) ?/ ?(?=\d\d?(?:[:hu.]\d*)? ?-)")  # but not in 8h/12h
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]*)\.? ?")
_DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-") | {0x2019: "'"}


def fold(text: str) -> str:
    """Lower case without accents, with plain dashes and single spaces: the form in which words compare."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.translate(_DASHES))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


@lru_cache(maxsize=4096)  # a sheet repeats its times
def read_clock(text: str) -> int:
    """Seconds after midnight of `7:30`, `07:30:00`, `7h30`, `7.30 Uhr` or `7:30 AM`. Hours may pass 24."""
    folded = fold(text)
    if folded in _NAMED_TIMES:
        return _NAMED_TIMES[folded]
    match = _CLOCK.fullmatch(folded)
    hours = int(match["h"]) if match else 0
    if not match or (match["half"] and hours > 12) or (hours > 48 and not match["m"]):
        raise ValueError(f'"{text}" is not a time. Write it like 07:30.')
    if match["half"]:
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    return hours * HOUR + int(match["m"] or 0) * 60 + int(match["s"] or 0)


def write_clock(seconds: int) -> str:
    """A time as `07:30`, with seconds only if it has any."""
    text = f"{seconds // HOUR:02}:{seconds // 60 % 60:02}"
    return f"{text}:{seconds % 60:02}" if seconds % 60 else text


def split_windows(text: str) -> list[tuple[str, str]]:
    """The two ends of each window in `7:00-9:00, after 14:00`. An open end is empty."""
    folded = re.sub(r"^(?:between|entre|zwischen|tussen) (.+?) (?:and|et|und|en|y|e) ", r"\1-", fold(text))
    parts = _BETWEEN_WINDOWS.split(_SLASH_BETWEEN_WINDOWS.sub(";", folded))
    return [_split_window(part) for part in parts if part]


def _split_window(text: str) -> tuple[str, str]:
    if until := _UNTIL.match(text):
        return "", text[until.end() :]
    opening = _FROM.match(text)
    rest = text[opening.end() :] if opening else text
    for match in _DATE_OR_DASH.finditer(rest):
        if match["dash"]:
            start, end = rest[: match.start()], rest[match.end() :]
            return _with_half_of_day(start, end), end
    if opening:
        return rest, ""
    raise ValueError(f'"{text}" is not a window. Write it like 07:00-09:00, after 07:00 or before 09:00.')


def _with_half_of_day(start: str, end: str) -> str:
    """In `2-4 pm` the start borrows the `pm`; in `9-4 pm` it does not."""
    first, last = _CLOCK.fullmatch(start), _CLOCK.fullmatch(end)
    if not (first and last and last["half"] == "p") or first["half"]:
        return start
    return f"{start} pm" if int(first["h"]) <= int(last["h"]) % 12 else start


def merge_windows(windows: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The same times as sorted windows that neither overlap nor touch."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(windows):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def within_shift(window: tuple[int, int], shift: tuple[int, int]) -> tuple[int, int]:
    """Moves `01:00-03:00` to the next day if only there it meets a night shift such as `22:00-06:00`."""
    start, end = window
    if (end <= shift[0] or (start > 0 and end == NEVER)) and start + DAY < shift[1] <= shift[0] + DAY:
        return start + DAY, min(NEVER, end + DAY)
    return window


def read_duration(text: str) -> Decimal:
    """Seconds in `10min`, `1h30`, `1 h 5 min`, `0.5s`, `00:10:00` or `1:30` (hours and minutes)."""
    folded = re.sub(r"(?<=\d)'$", "min", fold(text))
    if match := re.fullmatch(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?", folded):
        return int(match[1]) * HOUR + int(match[2]) * 60 + Decimal(match[3] or 0)
    folded = re.sub(r"^(\d+ ?[hu] ?\d\d)$", r"\1min", re.sub(r"^pt(?=\d)", "", folded))
    parts = _PART.findall(folded) if len(folded) < 50 and not _PART.sub("", folded) else []
    if not parts or any(unit not in SECONDS_IN for _, unit in parts):
        raise ValueError(f'"{text}" is not a duration. Write it with its unit, like 10min, 45s or 1h30.')
    return sum((Decimal(number.replace(",", ".")) * SECONDS_IN[unit] for number, unit in parts), Decimal())


def read_share(text: str) -> float:
    """`97%` or `0.97` as 0.97."""
    if not (match := re.fullmatch(r"(\d*\.?\d+) ?(%?)", text.strip())):
        raise ValueError(f'"{text}" is not a share. Write it like 97% or 0.97.')
    return float(Decimal(match[1]) / (100 if match[2] else 1))


def is_whole(figure: Decimal) -> bool:
    """Unlike `figure % 1`, this takes any number of digits."""
    return figure == figure.to_integral_value()


def whole_seconds(seconds: Decimal) -> int:
    """A duration as a problem holds it."""
    if not 0 <= seconds <= NEVER:
        raise ValueError(f"{seconds:f} seconds is out of range. A duration is 0 to {NEVER} seconds.")
    return math.floor(seconds + Decimal("0.5"))
