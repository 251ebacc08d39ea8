"""Driving rules, replayed over the steps of a timed route."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from ..model import DrivingRules, Window
from ..plan import Step

BreakRole = Literal["whole", "first part", "second part"]


class Counts(NamedTuple):
    """A driver's counts as a step ends, or as it begins if it is a break that restarts them."""

    driven: int
    worked: int
    standing: int  # since the last driving
    first_part_taken: bool
    role: BreakRole | None  # of this step


def replay(rules: DrivingRules, start: int, steps: Sequence[Step]) -> Iterator[Counts]:
    """The counts at each step after the first, for loading that begins at `start`."""
    rested = halted = start
    driven, first_part = 0, False
    for before, step in pairwise(steps):
        if driving := step.arrival - before.end:
            has_stood = rules.stops_count and before.end - halted >= rules.break_time
            driven, halted = driving + (0 if has_stood else driven), step.arrival
        role = _role(rules, step.service, driven, first_part) if step.kind == "break" else None
        rests, first_part = role in ("whole", "second part"), first_part or role == "first part"
        yield Counts(
            driven, (step.begin if rests else step.end) - rested, step.end - halted, first_part, role
        )
        if rests:
            rested, driven, first_part = step.end, 0, False


def _role(rules: DrivingRules, length: int, driven: int, first_part: bool) -> BreakRole | None:
    if length >= rules.break_time:
        return "whole"
    if rules.split and first_part:
        return "second part" if length >= rules.split[1] else None
    return "first part" if rules.split and driven and length >= rules.split[0] else None


def longest_night_duty(rules: DrivingRules | None, night: Sequence[Window], start: int) -> int | None:
    """A route from `start` may last for `max_night_duty`, or until the next night begins."""
    dusk = next((opens for opens, closes in night if closes > start), None)
    if rules is None or rules.max_night_duty is None or dusk is None:
        return None
    return max(rules.max_night_duty, dusk - start)
