"""Join a pattern to one known issue, from which the others are counted."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from renderer.rules.serials.patterns.cadence import Cadence, cadence_of
from renderer.rules.serials.patterns.chronology import Timeline, place_in_calendar, read_chronology
from renderer.rules.serials.patterns.field_853 import Pattern
from renderer.rules.serials.patterns.numbering import (
    Level,
    Numbers,
    read_number,
)
from renderer.rules.serials.patterns.schedule import IssueDates, slots_of_year
from renderer.rules.serials.patterns.volume_ends import RecordedLevels, with_volume_ends


class Position(NamedTuple):
    """Where one issue falls in its title's numbering and calendar."""

    numbers: Numbers
    alternative: Numbers
    slot: IssueDates | None  # None for an irregular title
    whole: Numbers  # the "whole number", which counts every issue of the title


@dataclass(frozen=True, slots=True)
class Predictor:
    """A pattern, with the known issue that it counts from."""

    pattern: Pattern
    cadence: Cadence
    levels: list[Level]
    alternative: list[Level]
    whole: list[Level]
    timeline: Timeline | None
    changes: tuple[tuple[int, int], ...]
    start: Position
    known: Mapping[str, str]
    issued: datetime.date | None


def predictor_for(
    pattern: Pattern,
    known: Mapping[str, str],
    issued: datetime.date | None,
    recorded: RecordedLevels,
) -> Predictor:
    """Find a known issue's position in its pattern, to count from there."""
    cadence = cadence_of(pattern)
    levels, numbers = _read_numbers(cadence.enumeration, known)
    has_alternative = all(level.code in known for level in pattern.alternative)
    others, alternative = _read_numbers(pattern.alternative if has_alternative else (), known)
    timeline, slot, changes = None, None, cadence.changes
    if cadence.frequency is None:
        read_chronology(pattern, known)
    else:
        timeline, slot = place_in_calendar(pattern, cadence, known, issued, _place(levels, numbers))
        if not timeline.is_dated and cadence.per_volume and len(timeline.units) < 2:
            changes = changes if cadence.per_year < cadence.per_volume else ()
        if timeline.is_dated and not changes:
            levels = _aligned(cadence, levels, numbers, timeline, slot)
    if not changes:
        levels = with_volume_ends(levels, numbers, recorded)
    counters, whole = _read_numbers(tuple(it for it in pattern.whole if it.code in known), known)
    if cadence.numbers_parts and slot:
        numbers, alternative, whole = (
            widened(each, slot.parts) for each in (numbers, alternative, whole)
        )
    start = Position(numbers, alternative, slot, whole)
    return Predictor(
        pattern, cadence, levels, others, counters, timeline, changes, start, known, issued
    )


def _read_numbers(
    levels: tuple[Level, ...], known: Mapping[str, str]
) -> tuple[list[Level], Numbers]:
    read = [_read_years(level, known) or read_number(level, known[level.code]) for level in levels]
    return [level for level, __ in read], [number for __, number in read]


def _read_years(level: Level, known: Mapping[str, str]) -> tuple[Level, range] | None:
    """Read a volume that is named by years, so that 2001/2002 is followed by 2002/2003."""
    match = level.code == "a" and re.fullmatch(r"([12]\d{3})/(\d\d|\d{4})", known["a"])
    if not match:
        return None
    year, span = int(match[1]), (int(match[2]) - int(match[1])) % 100
    return replace(level, write=lambda first: f"{first}/{first + span}"), range(year, year + 1)


def _place(levels: list[Level], numbers: Numbers) -> int:
    """Which issue of its volume this is, from 1, or 0 if its numbers do not say."""
    place = 0
    for level, number in zip(levels[1:], numbers[1:], strict=True):
        if not (level.restarts or level.highest):
            return 0
        place = place * (level.highest or 1) + level.place(number.start) - 1
    return place + 1 if len(levels) > 1 else 0


def _aligned(
    cadence: Cadence, levels: list[Level], numbers: Numbers, timeline: Timeline, slot: IssueDates
) -> list[Level]:
    """Make running numbers that have slipped against their volumes turn with the calendar year."""
    if len(levels) != 2 or levels[1].restarts or cadence.per_year % (levels[1].highest or inf):
        return levels
    top, lowest = levels
    number = numbers[1].start
    if lowest.place(number) == 1 or (number - 1) // (lowest.highest or 1) + 1 == numbers[0].start:
        return levels
    earlier = sum(each < slot for each in slots_of_year(timeline.schedule, slot.first.year))
    return [top, replace(lowest, offset=number - earlier - 1)]


def widened(numbers: Numbers, parts: int, backwards: bool = False) -> Numbers:
    """Give a combined issue a number for each of its parts: no.3 becomes no.3/4."""
    if not numbers or len(numbers[-1]) >= parts:
        return numbers
    first = max(numbers[-1].stop - parts, 1) if backwards else numbers[-1].start
    return [*numbers[:-1], range(first, numbers[-1].stop if backwards else first + parts)]
