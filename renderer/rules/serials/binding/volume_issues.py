"""List all the issues of one volume: those that are recorded, and those that its pattern adds."""

from collections.abc import Iterator
from datetime import date
from statistics import median_low
from typing import NamedTuple

from renderer.base.items import Item
from renderer.rules.serials.binding.runs import Run
from renderer.rules.serials.binding.volumes import (
    Coverage,
    Levels,
    VolumeToBind,
    numbers_of,
    places_of,
)
from renderer.rules.serials.descriptions import describe, describe_plainly
from renderer.rules.serials.issues import RecordedIssue, numeral_as_written
from renderer.rules.serials.levels import arabic
from renderer.rules.serials.patterns.field_853 import read_pattern
from renderer.rules.serials.prediction import issues_of_volume
from renderer.rules.serials.volumes import in_number_order, numbers_in

_KINDS = ("issue", "supplement", "index")  # in binding order
_CALENDAR = {"(year)": "i", "(month)": "j", "(season)": "j", "(day)": "k"}


class VolumeIssue(NamedTuple):
    """One issue of a volume. Without an item, only the pattern knows of it."""

    item: Item | None
    levels: Levels
    kind: str
    description: str
    issued: date | None
    expected: date | None
    arrived: date | None


Issues = list[VolumeIssue]


def issue_description(record: RecordedIssue, volume: VolumeToBind, language: str) -> str:
    """The item's description, or one made from its levels."""
    top = "v." if volume.level == "a" else "no."
    return record.item.description or describe_plainly(record.levels, top, language)


def recorded_issues(
    records: list[RecordedIssue], volume: VolumeToBind, today: date, language: str
) -> Iterator[VolumeIssue]:
    """The issues that the records stand for, as they stood on this day."""
    for record in records:
        item, levels, kind = record
        # On an earlier day, a later arrival had not happened yet.
        arrived = item.arrival_date if item.arrival_date and item.arrival_date <= today else None
        dates = item.issue_date, item.expected_date, arrived
        yield VolumeIssue(item, levels, kind, issue_description(record, volume, language), *dates)


def predicted_issues(volume: VolumeToBind, pattern: str, language: str, run: Run) -> Issues:
    """The volume's issues by its pattern; none where the pattern cannot tell."""
    # The fullest record of a single issue is the surest place to count from.
    known = sorted(volume.ordinary, key=_fullest_first)
    # A pattern may hold the calendar in its enumeration, where the records have it in $i to $k.
    own_code = _recorded_codes(pattern) if volume.level == "i" else {}
    for item, levels, __ in known[:3]:
        day = item.issue_date
        if not day and "(year)" not in pattern:  # no chronology is made from the stand-in
            day = item.expected_date
        start = {**levels, **{code: levels[own] for code, own in own_code.items() if own in levels}}
        issues = []
        if volume.level == "a":
            start["a"] = numeral_as_written(item, start["a"])
        recorded = (each.levels for each in (*run.loose, *run.bound) if each.kind == "issue")
        for issue in issues_of_volume(pattern, start, day, recorded) or ():
            own = {own_code.get(code, code): arabic(value) for code, value in issue.levels.items()}
            named = own.get(volume.level, volume.number)
            if set(numbers_in(named)).isdisjoint(numbers_in(volume.number)):
                continue
            description = issue.description
            if language != "en":
                description = describe(read_pattern(pattern), issue.levels, language)
            issues.append(VolumeIssue(None, own, "issue", description, issue.date, None, None))
        if issues:
            return issues
    return []


def _fullest_first(record: RecordedIssue) -> tuple[int, bool, bool]:
    return -len(record.levels), "/" in "".join(record.levels.values()), not record.item.issue_date


def _recorded_codes(pattern: str) -> dict[str, str]:
    """Map a pattern's codes to the items': for $a(year)$bno., $a is in $i and $b is in $a."""
    free = iter("abcdef")
    captions = read_pattern(pattern).captions
    return {
        code: _CALENDAR.get(captions[code].casefold()) or next(free)
        for code in "abcdef"
        if captions.get(code, "^") != "^"
    }


def in_binding_order(
    volume: VolumeToBind, recorded: Issues, shared: Issues, predicted: Issues, later: date | None
) -> Issues:
    """List a volume's issues in binding order, each with the day it was expected."""
    level = volume.level
    delay = _usual_delay(recorded, predicted, level)
    issues = _without_superseded(recorded, shared, level) + [it for it in shared if not it.arrived]
    if predicted and (ordinary := [it.levels for it in recorded + shared if it.kind == "issue"]):
        held = Coverage(ordinary, level)
        issues += [each for each in predicted if not held.has(each.levels)]
    if volume.bound_parts:
        bound = Coverage((each.levels for each in volume.bound_parts), level)
        issues = [each for each in issues if each.kind != "issue" or not bound.has(each.levels)]
    codes = "bcdef" if level == "a" else "abcdef"
    if not all(numbers_of(each.levels, level) for each in issues if each.kind == "issue"):
        codes = "ijkl" if all("j" in it.levels for it in issues if it.kind == "issue") else codes
    issues.sort(
        key=lambda it: (
            _KINDS.index(it.kind),
            [in_number_order(it.levels.get(code, "")) for code in codes],
            it.issued or it.expected or it.arrived or date.max,
            in_number_order(it.description),
        )
    )
    for place in reversed(range(len(issues))):
        issue = issues[place]
        if issue.arrived:
            later = min(later or date.max, issue.arrived) if issue.kind == "issue" else later
        elif not issue.expected and issue.issued:
            day = date.fromordinal(min(issue.issued.toordinal() + delay, date.max.toordinal()))
            issues[place] = issue._replace(expected=day)
        elif not issue.item:  # an undated prediction was due once a later issue came
            issues[place] = issue._replace(expected=later)
    return issues


def _without_superseded(recorded: Issues, shared: Issues, level: str) -> Issues:
    """Drop the awaited issues that a combined one replaced: no.3 and no.4, once no.3/4 has come."""
    came = [each for each in recorded if each.arrived]
    if len(came) == len(recorded):
        return recorded
    combined = [it for it in came if it.kind == "issue" and len(places_of(it.levels, level)) > 1]
    parts = {part for it in combined + shared if it.arrived for part in places_of(it.levels, level)}
    # A replacement has the description of the issue that never came.
    replaced = {it.description for it in came if it.item and it.item.description}

    def is_superseded(issue: VolumeIssue) -> bool:
        places = places_of(issue.levels, level)
        if issue.arrived or issue.kind != "issue" or not places:
            return False
        return issue.description in replaced or parts.issuperset(places)

    return [each for each in recorded if not is_superseded(each)]


def _usual_delay(recorded: Issues, predicted: Issues, level: str) -> int:
    """The usual days from an issue's date to when it is expected, or else to when it came."""
    if all(each.issued for each in recorded):
        predicted = []
    dates = {place: it.issued for it in predicted for place in places_of(it.levels, level)[:1]}
    expected, arrived = [], []
    for issue in recorded:
        issued = issue.issued or next(map(dates.get, places_of(issue.levels, level)), None)
        if issue.kind == "issue" and issued:
            expected += [(issue.expected - issued).days] if issue.expected else []
            arrived += [(issue.arrived - issued).days] if issue.arrived else []
    return max(0, median_low(expected or arrived or [0]))
