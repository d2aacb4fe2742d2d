"""The issues that follow a known one, and those that share its volume."""

import datetime
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.serials.descriptions import check_language, describe
from renderer.rules.serials.patterns.cadence import Cadence, cadence_of
from renderer.rules.serials.patterns.chronology import Timeline, place_in_calendar, read_chronology
from renderer.rules.serials.patterns.field_853 import Pattern, read_pattern, read_subfields
from renderer.rules.serials.patterns.numbering import (
    Level,
    Numbers,
    last_numbers_before,
    next_numbers,
    previous_numbers,
    read_number,
)
from renderer.rules.serials.patterns.schedule import IssueDates, slots_of_year
from renderer.rules.serials.patterns.volume_ends import RecordedLevels, with_volume_ends

_LARGEST_VOLUME = 4000  # ten years of a daily


@dataclass(frozen=True, slots=True)
class Issue:
    """One predicted issue."""

    levels: dict[str, str]  # by subfield code: {"a": "1", "b": "3/4", "j": "07"}
    description: str
    date: datetime.date | None


class _Position(NamedTuple):
    numbers: Numbers
    alternative: Numbers
    slot: IssueDates | None  # None for an irregular title
    whole: Numbers


@dataclass(frozen=True, slots=True)
class _Predictor:
    """A pattern, with the known issue that it counts from."""

    pattern: Pattern
    cadence: Cadence
    levels: list[Level]
    alternative: list[Level]
    whole: list[Level]
    timeline: Timeline | None
    changes: tuple[tuple[int, int], ...]
    start: _Position
    known: Mapping[str, str]
    issued: datetime.date | None


def predict_issues(
    pattern: str, start: str | Mapping[str, str], *, language: str = "en"
) -> Iterator[Issue]:
    """The start issue and those after it, without end.

    `pattern` is an 853 and `start` an 853X or 863, as subfields; `start` may also be a mapping
    of subfield codes to values. `language` is "en" or "it". A fault in any of them raises
    ShelfprintError at once.
    """
    return issues_from(pattern, start, language)


def issues_from(
    pattern: str, start: str | Mapping[str, str], language: str, recorded: RecordedLevels = ()
) -> Iterator[Issue]:
    """As `predict_issues`. The title's `recorded` issues show where its volumes end."""
    check_language(language)
    parsed = read_pattern(pattern)
    cadence = cadence_of(parsed)
    known = _read_levels(read_subfields(start) if isinstance(start, str) else list(start.items()))
    for code, caption in parsed.captions.items():
        is_optional = cadence.frequency is None and code > "h" and parsed.enumeration
        if code not in known and not is_optional:
            cause = _("the start has no value for ${code} '{caption}'")
            advice = _("Add ${code} to the start (853X or 863), or remove it from the pattern.")
            cause = cause.format(code=code, caption=caption)
            raise ShelfprintError(cause, advice.format(code=code))
    if cadence.frequency is None and not (parsed.enumeration or parsed.alternative):
        cause = _("an irregular title ($w) with no numbers cannot be predicted")
        advice = _("Give its frequency in $w, or list the published issues in $y.")
        raise ShelfprintError(cause, advice)
    run = _predictor_for(parsed, known, _read_date(known.get("3")), recorded)
    if run.start.slot is None or run.start.slot.last.year < datetime.MAXYEAR:
        _next(run, run.start)  # a pattern that omits everything fails here
    return _issues_onwards(run, language)


def _issues_onwards(run: _Predictor, language: str) -> Iterator[Issue]:
    position = run.start
    while True:
        yield _issue(run, position, language)
        position = _next(run, position)


def issues_of_volume(
    pattern: str,
    known: Mapping[str, str],
    date: datetime.date | None = None,
    recorded: RecordedLevels = (),
) -> list[Issue] | None:
    """Every issue of a known issue's volume, or None where the pattern cannot tell.

    The volume is the year where there is only chronology, or a single running number.
    """
    parsed = read_pattern(pattern)
    cadence = cadence_of(parsed)
    levels = _read_levels(list(known.items()))
    if cadence.frequency is None or any(each.code not in levels for each in parsed.enumeration):
        return None
    run = _predictor_for(parsed, levels, date, recorded)
    if not _can_tell_volume(run):
        return None
    volume = _volume_of(run, run.start)
    positions = [run.start]
    while (before := _previous(run, positions[-1])) and _volume_of(run, before) == volume:
        positions.append(before)
        if len(positions) > _LARGEST_VOLUME:
            return None
    positions.reverse()
    while _volume_of(run, after := _next(run, positions[-1])) == volume:
        positions.append(after)
        if len(positions) > _LARGEST_VOLUME:
            return None
    return [_issue(run, position, "en") for position in positions]


def volumes_before(
    pattern: str, known: Mapping[str, str], date: datetime.date | None, recorded: RecordedLevels
) -> Iterator[list[Issue]]:
    """The volumes before a known issue's, latest first, as far as the pattern can tell."""
    recorded = list(recorded)
    volume = issues_of_volume(pattern, known, date, recorded)
    while volume:
        run = _predictor_for(read_pattern(pattern), volume[0].levels, volume[0].date, recorded)
        if not (position := _previous(run, run.start, opens_volume=True)):
            return
        last = _issue(run, position, "en")
        if volume := issues_of_volume(pattern, last.levels, last.date, recorded):
            yield volume


def fills_volume(pattern: str, numbers: set[str]) -> bool:
    """Whether these are plainly all the numbers of a volume, so that it need not be predicted."""
    cadence = cadence_of(read_pattern(pattern))
    if len(cadence.enumeration) != 2 or cadence.rules or not 0 < cadence.per_year <= 24:
        return False
    lowest = cadence.enumeration[1]
    every = map(str, range(1, (lowest.highest or 0) + 1))
    return bool(lowest.restarts and lowest.highest) and numbers == set(every)


def _read_levels(subfields: list[tuple[str, str]]) -> dict[str, str]:
    """Read an issue's levels from subfields. Of a range held, such as "1-6", the end is taken."""
    texts = {code: str(value).strip() for code, value in subfields if value is not None}
    return {
        code: value if code == "3" else value.rstrip("-").rpartition("-")[2].strip() or value
        for code, value in texts.items()
        if value
    }


def _read_date(text: str | None) -> datetime.date | None:
    if text is None or not text.strip("0"):
        return None
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        cause = _("the start's $3 '{text}' is not a date").format(text=text)
        advice = _("Give the issue's date as YYYYMMDD.")
        raise ShelfprintError(cause, advice) from None


def _predictor_for(
    pattern: Pattern,
    known: Mapping[str, str],
    issued: datetime.date | None,
    recorded: RecordedLevels,
) -> _Predictor:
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
            _widened(each, slot.parts) for each in (numbers, alternative, whole)
        )
    start = _Position(numbers, alternative, slot, whole)
    return _Predictor(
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


def _widened(numbers: Numbers, parts: int, backwards: bool = False) -> Numbers:
    if not numbers or len(numbers[-1]) >= parts:
        return numbers
    first = max(numbers[-1].stop - parts, 1) if backwards else numbers[-1].start
    return [*numbers[:-1], range(first, numbers[-1].stop if backwards else first + parts)]


def _next(run: _Predictor, position: _Position) -> _Position:
    numbers, alternative, slot, whole = position
    cadence, turns = run.cadence, None
    if run.timeline and slot:
        before = slot
        if cadence.pieces == 1 or numbers[-1][-1] % cadence.pieces == 0:
            slot = run.timeline.schedule.after(slot.last)
        if run.changes:
            turns = _changes_passed(run, slot) != _changes_passed(run, before)
    numbers = next_numbers(run.levels, numbers, turns)
    if alternative:
        restarts = len(alternative) > 1 and not run.alternative[1].highest and len(numbers) > 1
        turned = numbers[0] != position.numbers[0] if restarts else None
        alternative = next_numbers(run.alternative, alternative, turned)
    if slot and slot.parts > 1 and cadence.numbers_parts:
        if len(numbers) > 1 or not run.changes:
            numbers = _widened(numbers, slot.parts)
        alternative = _widened(alternative, slot.parts)
    if run.timeline and slot and cadence.dates_parts:
        for __ in numbers[-1][1:]:
            slot = slot._replace(last=run.timeline.schedule.after(slot.last).last)
    whole = [range(each.stop, each.stop + len(numbers[-1])) for each in whole]
    return _Position(numbers, alternative, slot, whole)


def _previous(run: _Predictor, position: _Position, opens_volume: bool = False) -> _Position | None:
    """The issue before, unless the numbers show that there is none in this volume.

    Before an issue that `opens_volume` comes the last of the volume before.
    """
    numbers, alternative, slot, whole = position
    cadence = run.cadence
    if run.timeline is None or slot is None:
        return None
    if cadence.pieces == 1 or (numbers[-1].start - 1) % cadence.pieces == 0:
        slot = run.timeline.schedule.before(slot.first)
    is_lone_volume = len(numbers) == 1 and bool(run.changes)
    earlier = numbers if is_lone_volume else previous_numbers(run.levels, numbers, not run.changes)
    if opens_volume:
        earlier = last_numbers_before(run.levels, numbers)
    if earlier is None or slot is None:
        return None
    alternative = previous_numbers(run.alternative, alternative, True) or [] if alternative else []
    if cadence.numbers_parts and slot.parts > 1 and not is_lone_volume:
        earlier = _widened(earlier, slot.parts, backwards=True)
        alternative = _widened(alternative, slot.parts, backwards=True)
    if cadence.dates_parts:
        for __ in earlier[-1][1:]:
            slot = slot._replace(first=(run.timeline.schedule.before(slot.first) or slot).first)
    whole = [range(each.start - len(earlier[-1]), each.start) for each in whole]
    return _Position(earlier, alternative, slot, whole)


def _changes_passed(run: _Predictor, slot: IssueDates) -> int:
    """How many calendar changes there have ever been. December/January goes by $x12 or $x01."""
    day = slot.first
    if slot.last.year > day.year and run.levels[-1].combined and (12, 1) not in run.changes:
        day = slot.last if any(1 in each for each in run.levels[-1].combined) else day
    return day.year * len(run.changes) + sum((day.month, day.day) >= each for each in run.changes)


def _can_tell_volume(run: _Predictor) -> bool:
    if run.timeline is None or any(level.varies for level in run.levels[1:]):
        return False
    if not all(level.highest for level in run.levels[2:]):
        return False
    if len(run.levels) > 1 and run.cadence.per_volume:
        return True
    is_placed = run.timeline.is_dated or len(run.timeline.units) > 1 or run.cadence.per_year <= 1
    return is_placed and (len(run.levels) < 2 or bool(run.changes))


def _volume_of(run: _Predictor, position: _Position) -> tuple[int, int]:
    """A value that the issues of one volume share."""
    slot, top = position.slot, position.numbers[0].start if position.numbers else 0
    if run.timeline is None or slot is None:
        return top, 0
    if len(run.levels) < 2 and not run.changes:
        return 0, run.timeline.year_of(slot.first)
    by_calendar = run.changes and not (len(run.levels) > 1 and run.levels[1].restarts)
    return top, _changes_passed(run, slot) if by_calendar else 0


def _issue(run: _Predictor, position: _Position, language: str) -> Issue:
    numbers, alternative, slot, whole = position
    counted = zip(
        run.levels + run.whole + run.alternative, numbers + whole + alternative, strict=False
    )
    levels = {level.code: level.text(number) for level, number in counted}
    date = None
    if run.timeline and slot:
        dated = run.timeline.levels_of(slot)
        levels = levels | dated if len(dated) > 1 else dated | levels
        date = run.timeline.date_of(slot)
        if "m" in run.known and run.start.slot:
            years = slot.first.year - run.start.slot.first.year
            # $m, the year of another calendar, moves on with the ordinary year.
            if re.fullmatch("[0-9]{1,4}", run.known["m"]):
                levels["m"] = str(int(run.known["m"]) + years)
            elif not years:
                levels["m"] = run.known["m"]
    elif position is run.start:
        given = {code: run.known[code] for code in run.pattern.captions if code in run.known}
        levels, date = given | levels, run.issued
    levels = {code: levels[code] for code in run.pattern.captions if code in levels}
    return Issue(levels, describe(run.pattern, levels, language), date)
