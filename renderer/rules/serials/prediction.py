"""The issues that follow a known one, and those that share its volume."""

import datetime
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.serials.descriptions import check_language, describe
from renderer.rules.serials.patterns.cadence import cadence_of
from renderer.rules.serials.patterns.field_853 import read_pattern, read_subfields
from renderer.rules.serials.patterns.predictor import Position, Predictor, predictor_for
from renderer.rules.serials.patterns.stepping import (
    can_tell_volume,
    next_position,
    previous_position,
    volume_key,
)
from renderer.rules.serials.patterns.volume_ends import RecordedLevels

_LARGEST_VOLUME = 4000  # ten years of a daily


@dataclass(frozen=True, slots=True)
class Issue:
    """One predicted issue."""

    levels: dict[str, str]  # by subfield code: {"a": "1", "b": "3/4", "j": "07"}
    description: str
    date: datetime.date | None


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
    predictor = predictor_for(parsed, known, _read_date(known.get("3")), recorded)
    if predictor.start.slot is None or predictor.start.slot.last.year < datetime.MAXYEAR:
        next_position(predictor, predictor.start)  # a pattern that omits everything fails here
    return _issues_onwards(predictor, language)


def _issues_onwards(predictor: Predictor, language: str) -> Iterator[Issue]:
    position = predictor.start
    while True:
        yield _issue(predictor, position, language)
        position = next_position(predictor, position)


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
    predictor = predictor_for(parsed, levels, date, recorded)
    if not can_tell_volume(predictor):
        return None
    volume = volume_key(predictor, predictor.start)
    positions = [predictor.start]
    while (before := previous_position(predictor, positions[-1])) and volume_key(
        predictor, before
    ) == volume:
        positions.append(before)
        if len(positions) > _LARGEST_VOLUME:
            return None
    positions.reverse()
    while volume_key(predictor, after := next_position(predictor, positions[-1])) == volume:
        positions.append(after)
        if len(positions) > _LARGEST_VOLUME:
            return None
    return [_issue(predictor, position, "en") for position in positions]


def volumes_before(
    pattern: str, known: Mapping[str, str], date: datetime.date | None, recorded: RecordedLevels
) -> Iterator[list[Issue]]:
    """The volumes before a known issue's, latest first, as far as the pattern can tell."""
    recorded = list(recorded)
    volume = issues_of_volume(pattern, known, date, recorded)
    while volume:
        predictor = predictor_for(read_pattern(pattern), volume[0].levels, volume[0].date, recorded)
        if not (position := previous_position(predictor, predictor.start, opens_volume=True)):
            return
        last = _issue(predictor, position, "en")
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


def _issue(predictor: Predictor, position: Position, language: str) -> Issue:
    numbers, alternative, slot, whole = position
    counted = zip(
        predictor.levels + predictor.whole + predictor.alternative,
        numbers + whole + alternative,
        strict=False,
    )
    levels = {level.code: level.text(number) for level, number in counted}
    date = None
    if predictor.timeline and slot:
        dated = predictor.timeline.levels_of(slot)
        levels = levels | dated if len(dated) > 1 else dated | levels
        date = predictor.timeline.date_of(slot)
        if "m" in predictor.known and predictor.start.slot:
            years = slot.first.year - predictor.start.slot.first.year
            # $m, the year of another calendar, moves on with the ordinary year.
            if re.fullmatch("[0-9]{1,4}", predictor.known["m"]):
                levels["m"] = str(int(predictor.known["m"]) + years)
            elif not years:
                levels["m"] = predictor.known["m"]
    elif position is predictor.start:
        given = {
            code: predictor.known[code]
            for code in predictor.pattern.captions
            if code in predictor.known
        }
        levels, date = given | levels, predictor.issued
    levels = {code: levels[code] for code in predictor.pattern.captions if code in levels}
    return Issue(levels, describe(predictor.pattern, levels, language), date)
