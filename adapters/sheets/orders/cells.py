"""What cells say and look like, whatever their header. Each test takes a cell in folded form."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from ..notation import HOUR, fold, read_clock, read_duration, split_windows
from .vocabulary import CANCELLED, DELIVERY, NOT_DUE, PICKUP, has_word, is_made_of, key, words

Test = Callable[[str], object]


def _set(listed: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in listed.split())


UNKNOWN = _set("- -- ? n/a n.a. na null nan none unknown tbc tbd k.a. n.v.t. nvt n/d s/i s/d") | {""}
UNKNOWN |= _set("unbekannt inconnu")
YES = _set("x 1 y t yes true oui vrai j ja wahr waar si sim s verdadero verdadeiro vero required")
NO = _set("0 n f no false non faux nein falsch nee onwaar nao falso")
ANY_TIME = (UNKNOWN - {"?", "tbc", "tbd"}) | _set(
    "any anytime any_time all_day flexible open no_limit no_window no_preference eod cob end_of_day "
    "toute_la_journee aucun aucune sans indifferent ganztags ganztagig ohne kein keine egal beliebig "
    "jederzeit hele_dag geen todo_el_dia sin_horario cualquiera indiferente dia_todo qualquer "
    "tutto_il_giorno qualsiasi"
)
_PART_OF_DAY = _set(
    "am pm morning afternoon evening matin apres-midi vormittag vormittags nachmittag nachmittags ochtend "
    "middag manana tarde manha mattina pomeriggio"
)
MONTHS = (  # how their names begin
    "jan|ene|gen", "feb|fev", "mar|maa|mrt|mrz|maer", "apr|avr|abr", "may|mai|mei|mag", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|out|ott", "nov", "dec|dez|dic",
)  # fmt: skip
PRIORITIES = {
    word: priority
    for priority, listed in {
        0: "low l lowest no basse faible niedrig laag baja baixa bassa",
        10: "normal n standard medium med m regular normale moyenne mittel normaal gemiddeld media",
        50: "high h yes important haute elevee hoch hoog alta",
        100: "urgent critical highest very_high rush urgente critique dringend eilig spoed critica",
    }.items()
    for word in _set(listed)
}
_TYPES = {
    "pickup": f"{PICKUP} p c pu col coll load loading chargement laden beladen carga carico",
    "delivery": f"{DELIVERY} d del unload(?:ing)? dechargement lossen entladen anlieferung descarga scarico",
    "visit": "t task visit service visite besuch bezoek visita tarea tarefa",
    "depot": "(?:start|end|home|main)?(?:depot|deposito|warehouse|entrepot|lager|almacen|armazem|magazzino)",
}
# Words of a status that some firms give to a delivered order, and others to a picked one.
_FINISHED = "completed? done closed shipped fulfilled erledigt abgeschlossen terminee? afgerond completad[oa]"
_DENIAL = "not non no pas nicht niet nao to_be"  # "Not delivered" and "To be delivered" are due
_DUE = (  # words of a status under which an order is still to go out
    "open new ready due released? confirm(?:ed|ee?|ad[oa]) approved accepted booked planned scheduled active "
    "activ[oa] ok processing picked packed staged loaded allocated unfulfilled offen freigegeben bestatigt "
    "neu ouverte? validee? prete? vrijgegeven bevestigd gereed abiert[oa] abert[oa] apert[oa] confermat[oa]"
)
_LONGEST_STOP = 8 * HOUR  # a longer duration is a service level, such as "24h"

_MONTH_AND_YEAR = rf"(?<![a-z])(?:{'|'.join(MONTHS)})[a-z]*(?:\.? \d\d?[a-z]*| de)?(?:[-/., ]+20\d\d|-\d\d)\b"
_AXIS = r"[-+nsew]? ?\d+[.,°]\d"  # how a latitude or a longitude begins

is_date = re.compile(rf"\d{{1,4}}([-/.])\d\d?\1\d{{2,4}}|{_MONTH_AND_YEAR}").search
is_number = re.compile(r"'?[-+]?[.,]?\d[\d.,' ]*(?:e[-+]?\d+)?").fullmatch
is_figure = re.compile(r"'?[-+]?[.,]?\d[\d.,' ]*(?:e[-+]?\d+)?(?:[a-z]+3?\.?)?").fullmatch  # or with a unit
is_money = re.compile(r"[$€£]|\b(?:eur|usd|gbp|chf)\b|\d[.,]\d\d$").search
is_degrees = re.compile(r"[-+nsew]? ?\d{1,3}(?:[.,]\d+(?:e[-+]?\d+)? ?°?|°.*) ?[nsew]?").fullmatch
is_precise = re.compile(r"^[-+]?\d{1,3}[.,]\d{4,}$|°").search  # more decimals than a size or a price has
is_pair = re.compile(rf"(?:point ?)?[(\[]?{_AXIS}[^;/]*[;,/ ] ?{_AXIS}").match
is_street = re.compile(r"\d+[a-z]?,? .*[a-z]{3}.*|.*[a-z]{3}.* \d+ ?[a-z]?(?:, .*)?").fullmatch
is_house_number = re.compile(r"\d{1,5}(?:[-/ ]?\w{1,3})?|s/?n").fullmatch
is_logged = re.compile(r"\d:\d\d:(?!00|59)\d\d").search  # no one agrees on a time to the second
is_set = re.compile("[1-9]").search  # a figure other than 0
is_flag = (YES | NO).__contains__
is_postcode = re.compile(r"(?=.*\d).{4,10}").fullmatch
is_clock_figure = re.compile(r"(?:[01]\d|2[0-4])[0-5][05]|(?:[01]?\d|2[0-4])\.(?:00|15|30|45)").fullmatch


@lru_cache(maxsize=4096)
def order_type(cell: str) -> str | None:
    """What a cell of the type column says: "pickup", "delivery", "visit" or "depot"."""
    return next((kind for kind, listed in _TYPES.items() if is_made_of(key(cell), listed)), None)


def is_not_due(status: str) -> bool:
    """Whether an order plainly does not go out: `On hold`, `90 - Delivered` or `Cancelled - no stock`."""
    said, *remark = re.split(" (?:by|-) ", re.sub(r"^order |^\d+\W+", "", status))
    return is_made_of(key(said), CANCELLED if remark else NOT_DUE)


def is_due(status: str) -> bool:
    """Such as `Open`, `10 - Released` or `To be delivered`."""
    return is_made_of(key(status).lstrip("0123456789"), f"{_DUE} (?:not|tobe)delivered")


def may_not_be_due(status: str) -> bool:
    """Such as `Completed`, `Partly delivered` or `Cancellation requested`."""
    for at, word in enumerate(words(status)):
        if has_word(word, f"{NOT_DUE} cancel* storn* ann?ul*"):
            return not has_word(" ".join(words(status)[:at]), _DENIAL)
    return is_made_of(key(status).lstrip("0123456789"), _FINISHED)


def skill_names(cell: str, offered: list[str]) -> set[str]:
    """The skills that a cell lists. A vehicle's skill may itself hold a separator."""
    if fold(cell) in offered:
        return {fold(cell)}
    if fold(cell) in ("none", "n/a", "aucune", "keine", "geen", "ninguna", "nenhuma", "nessuna"):
        return set()
    spellings = {key(name): name for name in offered}
    return {spellings.get(key(name), fold(name)) for name in re.split("[,;|/+&]", cell)} - {""}


def as_number(text: str) -> float | None:
    """The value of a number without grouped thousands."""
    return float(text.replace(",", ".")) if re.fullmatch(r"[-+]?\d+(?:[.,]\d+)?", text) else None


def is_words(text: str) -> bool:
    return bool(re.search(r"[^\W\d]{2}", text)) and not is_flag(text) and "@" not in text


def is_address(text: str) -> bool:
    """A street with its number, and its town."""
    return "," in text and bool(is_street(text)) and not is_date(text) and not mentions_time(text)


def is_day(text: str) -> bool:
    """A date, or a number that is one under a header such as "Ship date": 20270316, or Excel's 46462."""
    return bool(is_date(text) or re.fullmatch(r"[45]\d{4}|20\d\d[01]\d[0-3]\d", text))


def is_time(text: str) -> bool:
    """A time of day that cannot be a mere number, alone or after a date."""
    if is_date(text):
        return bool(re.search(r"\d:\d\d", text)) and not re.search(r"[t ]00:00(?::00\S*)?$", text)
    return not is_number(text) and as_seconds(text) is not None and not re.fullmatch(r"(?:24|48) ?h\w*", text)


def mentions_time(text: str) -> bool:
    """Such as `morning` or `not after 9am`."""
    clock = re.search(r"\b(?:[01]?\d|2[0-3])(?::[0-5]\d|[hu](?:[0-5]\d)?\b| ?(?:[ap]m|uhr|uur)\b)", text)
    return text in _PART_OF_DAY or bool(clock and not is_date(text))


def is_window(text: str) -> bool:
    """Such as `8am-10am`, `7.30-9.00` or `before 9:00`, but not `8-10`, which may be anything."""
    return any(is_time(end) or re.fullmatch(r"\d\d?\.[0-5]\d", end) for end in range_ends(text))


def is_stay(text: str) -> bool:
    """A stop's length with its unit, unless it is likelier a time of day."""
    with suppress(ValueError):
        return read_duration(text) < _LONGEST_STOP and not re.match(r"0?[3-9][:h]", text)
    return False


def range_ends(text: str) -> list[str]:
    """The ends of the windows in a cell, which may be bare hours. Empty if it holds none."""
    with suppress(ValueError):
        ends = [end for window in split_windows(text) for end in window if end]
        return ends if all(is_time(end) or as_seconds(end) is not None for end in ends) else []
    return []


def as_seconds(text: str) -> int | None:
    """The time of day in a cell, where 730 is 07:30."""
    with suppress(ValueError):
        clock = re.sub(r"^\S*\d{4}\S*?[tT ](?=\d\d?:)", "", text[:200])
        return read_clock(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", clock))
    return None
