"""Accounts for every column: finds the field that an open one is nearest to, and asks what it is."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from statistics import median
from typing import Literal, NamedTuple

from dockvrp.errors import InputError
from dockvrp.wording import counted, log

from . import cells as cell
from .column import Column, Match
from .fields import ADDRESS, AMOUNTS, PLACE, POINT, TIMES, WINDOWS, fitting, headed
from .mapping import Columns
from .table import Row
from .vocabulary import DESTINATION, ELSEWHERE, OTHER_TIME, PICKUP, SERIAL, has_word, is_made_of, key, words

_VAGUE = ("service", "window", "date", "priority")  # fields whose usual names also stand over other things
_ANSWER_ONCE = 'To answer once, put these lines in the depot file. For "show", write "ignore" or a field.'
_NEAR = 5  # degrees from a depot
_LIMITS = "after before earliest latest deadline cut_off windows? tw *fenster* *venster* ventana janela"
# A second figure for the same goods, which must not be added to the first.
_RESTATED = "net* tare gross brut* total* gesamt* volumetric cubic chargeable actual ordered planned spaces"
_SHIPMENTS = "where goods come from, but deliveries leave from the depot. Shipments need a JSON problem"
_LABELS = ("", "id", "name", "phone", "notes", "unit", "street", "address2", "region", "country")
_UNASKED = (*_LABELS, *AMOUNTS, *POINT, *TIMES)  # they matter little, or have questions of their own

_Guesses = dict[str, list[Column]]  # the open columns by the use that they are nearest to


class Question(NamedTuple):
    """Any one of the offers settles it. Until then the first is taken, or the sheet refused or warned of."""

    text: str
    offers: list[list[Column]]
    meanwhile: Literal["take", "refuse", "warn"] = "refuse"


def account_for(name: str, header: Row, columns: Columns) -> None:
    """Uses the columns that plainly hold what the sheet lacks. One message names them, and all open ones."""
    taken, questions = [], list(find_gaps(columns))
    while header.cells and (plain := [question for question in questions if question.meanwhile == "take"]):
        text, offers, _ = plain[0]
        taken.append(Question(f"{text} The plan takes it to be so.", offers))
        columns.used = [column for column in columns.used if column not in offers[0]] + offers[0]
        questions = list(find_gaps(columns))
    if gaps := [question for question in questions if question.meanwhile != "warn"]:
        about = f"The headers are {', '.join(map(str, columns.every))}."
        about = about if header.cells else "The sheet has no header, so its columns go by their letters."
        asked = [*taken, *gaps, Question(about, [])]
        raise InputError(_message(f"{name}, row {header.number}", columns, asked))
    rest = f"Not in the plan, only shown to the drivers: {counted(len(columns.open), 'column')}."
    questions = [*taken, *questions, *_unfollowed(columns), *([Question(rest, [])] if columns.open else [])]
    if questions:
        log.warning(_message(name, columns, questions))


def _unfollowed(columns: Columns) -> Iterator[Question]:
    """A usual name over other cells, or free text with a time or a skill: the planner may count on them."""
    skills = " ".join("_".join(words(skill)) for skill in columns.depot.skills)
    for column in columns.guessed("notes") + [c for c in columns.open if not nearest(c, columns).use]:
        phrases = (text for text in column.values if " " in text and not cell.is_time(text))
        if wish := next((text for text in phrases if cell.mentions_time(text) or has_word(text, skills)), ""):
            offer = [each.used_as("notes") for each in dict.fromkeys([*columns.of("notes"), column])]
            yield Question(f'{column} says "{wish[:40]}", but the plan follows no free text.', [offer])
        elif usual := [field.name for field in headed(column.header, Match.ONLY) if field.name in _VAGUE]:
            yield ask([column], f"the {usual[0]}, but its cells are of another kind", [])


def _message(where: str, columns: Columns, questions: list[Question]) -> str:
    """The questions, and a line of the depot file for each column, which keeps its present use."""
    lines, uses = [], {column: nearest(column, columns).use for column in columns.open}
    for text, offers, _ in questions:
        options = ", or ".join(" ".join(column.options(column.use) for column in offer) for offer in offers)
        lines.append(f"{where}: {text} Answer with {options}." if offers else f"{where}: {text}")
        for column in (column for offer in offers for column in offer if column.use != "ignore"):
            uses[column] = uses.get(column) or column.use
    if unanswered := sorted(uses.keys() - {*columns.answers}):
        lines += [_ANSWER_ONCE, "# under [columns]" if columns.depot.columns else "[columns]"]
    for column in unanswered:
        use = next((each.use for each in columns.used if each == column), "show")
        by_header = headed(column.header, Match.ONLY) + headed(column.header, Match.HOLDS)
        near = uses[column] or next((field.name for field in by_header), use)
        hint = "" if near in (use, "origin") else f'. Nearest: "{near}"'
        lines.append(f'{json.dumps(column.label, ensure_ascii=False)} = "{use}"  # {column.sample}{hint}')
    return "\n".join(lines)


def ask(found: list[Column], what: str, offers: list[list[Column]], *, stops: bool = True) -> Question:
    """A question about columns, which the user may also ignore."""
    named = " and ".join(f"{column} ({column.sample})" for column in dict.fromkeys(found))
    plain = len(offers) == 1 and all(column.rank[0] == Match.PLAIN for column in found)
    offers = [*offers, [column.used_as("ignore") for column in dict.fromkeys(found)]]
    return Question(f"{named} may be {what}.", offers, "take" if plain else "refuse" if stops else "warn")


def _each_as(found: list[Column], *uses: str) -> list[list[Column]]:
    return [[column.used_as(use)] for column in found for use in uses]


def _guess(column: Column, use: str, *, plain: bool) -> Column:
    return column.used_as(use, Match.PLAIN if plain else Match.MAYBE)


def nearest(column: Column, columns: Columns) -> Column:
    """The column with the use that it suits best, by its header, its cells and its neighbours."""
    skills, row = columns.depot.skills, fitting(column, Match.ONLY, Match.HOLDS, Match.MAYBE)
    use = "delivery" if columns.measured(column) else row.name if row else ""
    if field := columns.field_for(column):
        return column.used_as(field)
    if (skill := columns.named_skill(column)) and column.every(cell.is_number):
        return column.used_as(f"skill:{key(skill)}")
    if column.some(lambda text: not cell.is_number(text) and cell.skill_names(text, skills) & {*skills}):
        return column.used_as("skills:offered")
    if use not in ("service", "release_time", "id", "delivery") and (timed := _as_time(column, columns)):
        return timed
    if use in ("", *PLACE, "id") and not has_word(column.header, ELSEWHERE):
        return _as_degrees(column, use, columns) or _as_address(column, use, columns)
    unknown = use == "vehicle" and not column.every(columns.depot.vehicles_by_name().__contains__)
    return column.used_as("" if unknown or use in TIMES else use)


def _as_time(column: Column, columns: Columns) -> Column | None:
    """Whole windows are plain, and so is an end beside the other end."""
    if has_word(column.header, OTHER_TIME) or column.some(cell.is_logged):
        return None
    if column.most(cell.is_window) or column.every(cell.range_ends):
        second = columns.has(*WINDOWS[0])
        return _guess(column, WINDOWS[second][0], plain=column.most(cell.is_window) and not second)
    beside = [each for each in columns.open if abs(each.index - column.index) == 1]
    halves = [(names, ends[0]) for names in WINDOWS if len(ends := columns.of(*names)) == 1]
    for (_, start, end), other in halves or [(WINDOWS[0], each) for each in beside]:
        clocks = all(each.most(cell.is_time) or each.every(cell.is_clock_figure) for each in (column, other))
        timed = clocks and (column.has_times or (other.has_times and not halves))
        for use, first, last in (start, column, other), (end, other, column):
            if timed and other.use not in (use, "window") and first.precedes(last):
                adjacent = last.index == first.index + 1
                return _guess(column, use, plain=adjacent and not first.every(cell.is_money))
    limit = has_word(column.header, _LIMITS) and column.most(cell.is_number)
    timed = limit or column.has_times or column.every(cell.mentions_time)
    return column.used_as("window:deadline") if timed else None


def _as_degrees(column: Column, use: str, columns: Columns) -> Column | None:
    """They lie near a depot. Prices have two decimals, so only finer ones oust an address."""
    sure = column.most(cell.is_precise) or not columns.has(*ADDRESS)
    if use or not sure or all(map(float.is_integer, column.numbers)):
        return None
    sites = [(axis, getattr(site, axis)) for site in columns.depot.depot for axis in POINT[1:]]
    offs = sorted((abs(median(column.numbers) - at), axis) for axis, at in sites if at is not None)
    return _guess(column, offs[0][1], plain=True) if offs and offs[0][0] < _NEAR else None


def _as_address(column: Column, use: str, columns: Columns) -> Column:
    """A street is plain beside the rest of an address. A "No" after a street is its house number."""
    if not (line := columns.get("street") or columns.get("address")):
        beside = any(abs(other.index - column.index) == 1 for other in columns.of(*ADDRESS))
        beside |= has_word(column.header, DESTINATION)
        if use == "street" or (not use and column.most(cell.is_street)):
            return _guess(column, "address", plain=beside or bool(use))
        return _guess(column, use, plain=True)
    bare, step = not line.most(lambda text: "," in text, cell.is_street), column.index - line.index
    named = is_made_of(key(column.header), "no nr n num(?:[bm]er|ero)?")
    steps = (-1, 1, 2) if bare and named else (1,) if bare or (named and line.use == "street") else ()
    if step in steps and column.most(cell.is_house_number):
        return _guess(column, "house_number", plain=named)
    if not use and step == 1 and column.most(cell.is_words) and not line.most(cell.is_address):
        return column.used_as("city", Match.VAGUE)  # without its town, a street may be found in another
    return _guess(column, use, plain=use != "address")


def find_gaps(columns: Columns) -> Iterator[Question]:
    """The questions about the sheet with its present use of the columns."""
    for tie in columns.rivals:
        several = " Or give each a capacity, like {pallets = 26, kg = 12000}." * (tie[0].use in AMOUNTS)
        text = f"{' and '.join(map(str, tie))} could each be the {tie[0].use}.{several}"
        yield Question(text, [[rival] for rival in tie])
    guesses: _Guesses = defaultdict(list)
    for guess in (nearest(column, columns) for column in columns.open + columns.guessed("id")):
        guesses[guess.use] += [guess] if guess.use == "house_number" or guess not in columns.used else []
    forms = (each for names in (POINT, *WINDOWS) for each in _whole_or_halves(columns, names, guesses))
    placed = columns.has(*POINT, "address", "street", "postcode", "city")
    for each in (*forms, *_single_fields(columns, guesses), *_meanings(columns), *_loads(columns, guesses)):
        needed = not placed and each.offers[1:] and each.offers[0][0].use in PLACE
        yield each._replace(offers=each.offers[:-1]) if needed else each  # not to be ignored
    if columns.depot.goods and not columns.has("goods"):
        yield Question("The docks take certain goods, but no column names them. Name it as goods=HEADER.", [])
    if not (placed or guesses["coordinates"] or guesses["address"] or all(map(guesses.get, POINT[1:]))):
        yield Question("No column says where the orders go. Name it as address=HEADER.", [])


def _whole_or_halves(columns: Columns, names: tuple[str, str, str], guesses: _Guesses) -> Iterator[Question]:
    """Coordinates or a window, which stand in one cell or in two."""
    whole, *halves = names
    if columns.has(whole) or all(map(columns.has, halves)):
        if found := [column.used_as(whole) for column in guesses[whole]]:
            yield ask(found, f"the {whole}, but is not used", _each_as(found, whole), stops=False)
        return
    pairs = zip(*(columns.of(half) * len(columns.open) or guesses[half] for half in halves), strict=False)
    offers = [[column] for column in guesses[whole]] + list(map(list, pairs))
    found = [column for offer in offers for column in offer if column not in columns.used]
    if whole == "window":
        singles = [each for use in (*halves, "window:deadline") for each in guesses[use] if each not in found]
        found += [each.used_as("window:deadline") for each in singles]
        clear = [each for each in singles if each.has_times and not columns.has(*halves)]
        offers += _each_as(clear, "window:deadline", "window:appointment")
    if found:
        what = "the place" if names == POINT else "the time window"
        yield ask(found, what, offers, stops=whole != "window2" or columns.has(*halves))
    elif names == POINT and columns.has(*halves):
        axis = halves[columns.has("latitude")]
        yield Question(f"No column holds the {axis}. Name it as {axis}=HEADER.", [])


def _single_fields(columns: Columns, guesses: _Guesses) -> Iterator[Question]:
    """Rivals for a field share a question. An address matters only in the rows without coordinates."""
    given = columns.get("coordinates") or columns.get("latitude")
    unplaced = [at for at, text in enumerate(given.texts if given else ()) if not cell.is_set(text)]
    for use, found in list(guesses.items()):
        field, sure = use.partition(":")[0], all(each.rank[0] == Match.PLAIN for each in found)
        if use in ADDRESS and given and not (use == "house_number" and sure):
            found = [column for column in found if any(map(column.texts.__getitem__, unplaced))]
        lacking = not columns.has(*(("address", "street") if use == "address" else (use,)))
        if found and use == "origin":  # one origin for all orders is the depot
            yield ask(found, _SHIPMENTS, [], stops=any(column.values[1:] for column in found))
        elif found and field not in _UNASKED and (lacking or use in ("address", "status")):
            stops = use == "status" or (use in ADDRESS and lacking and found[0].rank[0] != Match.VAGUE)
            # Naming only a new column of skills would put the one in use aside.
            kept = columns.guessed("skills") if field == "skills" else []
            yield ask(found, f"the {field.replace('_', ' ')}", [[each, *kept] for each in found], stops=stops)


def _meanings(columns: Columns) -> Iterator[Question]:
    """Cells that have two meanings, either of which changes the plan."""
    for column in columns.guessed("date"):
        kinds = ["window"] if column.some(cell.is_window) else ["window:deadline", "window:appointment"]
        if column.some(cell.is_logged) or (column.some(cell.is_time) and not columns.has(*TIMES)):
            offers = _each_as([column], *([] if columns.has(*TIMES) else kinds), "date")
            yield ask([column], "a time window, only the day, or a time that does not matter", offers)
    for column in columns.guessed("type"):
        if {"c"} <= {*column.values} <= {"c", "d"} and len(words(column.header)) == 1:
            yield ask([column], "collections, or something else such as chilled goods", [[column]])
    for column in [] if columns.has("type") else columns.guessed("pickup"):
        # A "Pickup" of 0 and 1 may say that the row's own amount is collected. "Returns" seldom do.
        rows = zip(column.texts, *(each.texts for each in columns.of("delivery")), strict=True)
        filled = {(cell.as_number(own), any(map(cell.is_set, out))) for own, *out in rows if cell.is_set(own)}
        if filled == {(1, True)} and is_made_of(name := key(column.header), PICKUP) and name[:3] != "ret":
            yield ask([column], "a mark of pickups, or the amount", _each_as([column], "type", column.use))
    placed = list(map(any, zip(*(column.texts for column in columns.of(*PLACE)), strict=True)))
    further = [at for at in range(1, len(placed)) if placed[at - 1] and not placed[at]]
    labels = [] if columns.by_lines else columns.of("id") + columns.of("name") + columns.open[:1]
    if ids := [c for c in labels if any(c.texts[at] == c.texts[at - 1] != "" for at in further)][:1]:
        yield Question("Rows without a place seem to continue the order above.", _each_as(ids, "id:lines"))


def _loads(columns: Columns, guesses: _Guesses) -> Iterator[Question]:
    """An amount of the capacity without a column, or columns that count the same as the one in use."""
    figures = [c for c in columns.open if c.most(cell.is_figure) and not c.most(cell.is_precise)]
    figures = [c for c in figures if not (has_word(c.header, SERIAL) or c in guesses["service"])]
    for dimension in range(len(columns.depot.amounts)):
        fields = [columns.amount_field(way, dimension) for way in AMOUNTS]
        yield from (questions := [*_parts(columns, fields[0], guesses), *_parts(columns, fields[1], guesses)])
        if not (questions or columns.has(*fields)) and (columns.has(*AMOUNTS) or not dimension):
            text = f"No column matches an amount of the capacity. Name it as {fields[0]}=HEADER."
            yield Question(text, _each_as(figures, fields[0]), "warn" if columns.has(*AMOUNTS) else "refuse")


def _parts(columns: Columns, field: str, guesses: _Guesses) -> Iterator[Question]:
    """Columns that count the same thing may add up, unless they restate or divide the one in use."""
    used, found = columns.of(field), guesses[field]
    kinds = {each: counted.kind for each in used + found if (counted := columns.measured(each))}
    found = [each for each in found if kinds[each] and columns.field_for(each) == field]
    for first in used[:1]:
        found = [c for c in found if kinds[c] == kinds.get(first) and not has_word(f"{c} {first}", _RESTATED)]
        rows = zip(*(map(cell.as_number, column.texts) for column in (first, *found)), strict=True)
        found *= not all(math.isclose(total or 0, sum(filter(None, rest))) for total, *rest in rows)
    if found and (used or not columns.has(field)):
        offers = [every := used + found]
        if len(every) == 2 and not columns.has("pickup"):
            offers.append([every[0], every[1].used_as(field.replace("delivery", "pickup", 1))])
        question = ask(found, "load. Several columns for one amount add up", offers)
        yield question if used else question._replace(offers=offers)
