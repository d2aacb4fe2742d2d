"""Which volumes are ready to bind, and what each of them lacks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from renderer.base.items import Item, pattern_of
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.callnumbers.spine import language_of
from renderer.rules.serials.binding.completeness import issues_short, last_issue_due
from renderer.rules.serials.binding.runs import Run, first_pattern, runs_of
from renderer.rules.serials.binding.volumes import (
    Coverage,
    Levels,
    VolumeToBind,
    numbers_of,
    places_of,
    volumes_of,
)
from renderer.rules.serials.descriptions import describe, describe_plainly
from renderer.rules.serials.issues import RecordedIssue, numeral_as_written
from renderer.rules.serials.levels import arabic
from renderer.rules.serials.patterns.field_853 import read_pattern
from renderer.rules.serials.prediction import fills_volume, issues_of_volume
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


class CompletedVolume(NamedTuple):
    volume: VolumeToBind
    issues: Issues  # those with no arrival are lacking
    notes: list[str]
    pattern: str


@dataclass
class BindingReview:
    """The volumes that are ready, and what kept others from being judged."""

    completed: list[CompletedVolume] = field(default_factory=list)
    unbound: list[tuple[Run, Issues]] = field(default_factory=list)  # in all its loose volumes
    unplaced: list[tuple[Item, str]] = field(default_factory=list)  # each with what it has not
    bad_patterns: list[tuple[Item, ShelfprintError]] = field(default_factory=list)


def _is_settled(issue: VolumeIssue, today: date, bind_period: timedelta) -> bool:
    """Whether binding need no longer wait for this issue."""
    return bool(issue.arrived or (issue.expected and today - issue.expected > bind_period))


def review_binding(
    items: Iterable[Item], today: date, bind_period: timedelta, language: str
) -> BindingReview:
    """Find the volumes that are ready to bind. `language` is for titles that state none."""
    review = BindingReview()
    for run in runs_of(items):
        stated = (language_of(each.item, "") for each in run.loose)
        _review_run(run, today, bind_period, next(filter(None, stated), language), review)
    return review


def _review_run(
    run: Run, today: date, bind_period: timedelta, language: str, review: BindingReview
) -> None:
    volumes, unplaced = volumes_of(run)
    for item in (each.item for each in unplaced):
        review.unplaced.append((item, "no volume" if _is_dated(item) else "no volume or dates"))
    failed = False
    unbound: Issues = []
    review.unbound.append((run, unbound))
    # A pattern holds until a later volume carries another.
    carried = [first_pattern(volume.ordinary) for volume in volumes]
    pattern = next(filter(None, carried), run.pattern)
    for volume, own, later in zip(volumes, carried, _later_arrivals(volumes), strict=True):
        pattern = own or pattern
        if volume.is_bound:
            continue
        undated = (each.item for each in volume.records if not _is_dated(each.item))
        review.unplaced += ((item, "no dates") for item in undated)
        recorded = list(_recorded(volume.records, volume, today, language))
        shared = list(_recorded(volume.shared, volume, today, language))
        predicted, notes, is_checked = [], [], False
        try:
            is_checked = bool(pattern) and _is_all_here(recorded, pattern)
            if pattern and not is_checked:
                predicted = _predicted(volume, pattern, language, run)
        except ShelfprintError as error:
            notes.append(_("The pattern cannot be read, so only the recorded issues were counted."))
            if not failed:
                carriers = (it.item for it in run.loose if pattern_of(it.item) == pattern)
                first = (volume.records or volume.shared)[0].item
                review.bad_patterns.append((next(carriers, first), error))
            failed = True
        issues = _issues(volume, recorded, shared, predicted, later)
        unbound += issues
        arrived = [each for each in issues if each.arrived]
        if volume.bound_parts:
            arrived = [each for each in arrived if each.kind == "issue"]
        if not (arrived and all(_is_settled(each, today, bind_period) for each in issues)):
            continue
        if not (is_checked or predicted):
            short, usual = issues_short(volume, run)
            is_current = not later or later > today
            if short and is_current and today - last_issue_due(volume, short, usual) <= bind_period:
                continue
            notes = _unchecked(notes, short)
        notes = [*_notes(volume, bool(predicted), language), *notes]
        review.completed.append(CompletedVolume(volume, issues, notes, pattern))


def _unchecked(notes: list[str], short: int) -> list[str]:
    """The notes on a volume whose issues no pattern names."""
    notes = notes or [_("Completeness could not be checked: no pattern names the volume's issues.")]
    fewer = _("Earlier volumes had {count} more after its last issue.").format(count=short)
    return [*notes, fewer] if short else notes


def _is_dated(item: Item) -> bool:
    return bool(item.arrival_date or item.expected_date or item.issue_date)


def _later_arrivals(volumes: list[VolumeToBind]) -> list[date | None]:
    """For each volume, the day when an issue of a later one first came."""
    days: list[date | None] = []
    first = None
    for volume in reversed(volumes):
        days.append(first)
        arrivals = (each.item.arrival_date for each in volume.ordinary)
        first = min(filter(None, (first, *arrivals)), default=None)
    return days[::-1]


def _described(record: RecordedIssue, volume: VolumeToBind, language: str) -> str:
    """The item's description, or one made from its levels."""
    top = "v." if volume.level == "a" else "no."
    return record.item.description or describe_plainly(record.levels, top, language)


def _recorded(
    records: list[RecordedIssue], volume: VolumeToBind, today: date, language: str
) -> Iterator[VolumeIssue]:
    for record in records:
        item, levels, kind = record
        # On an earlier day, a later arrival had not happened yet.
        arrived = item.arrival_date if item.arrival_date and item.arrival_date <= today else None
        dates = item.issue_date, item.expected_date, arrived
        yield VolumeIssue(item, levels, kind, _described(record, volume, language), *dates)


def _is_all_here(recorded: Issues, pattern: str) -> bool:
    numbers = {each.levels.get("b", "") for each in recorded if each.kind == "issue"}
    return fills_volume(pattern, numbers) and all(each.arrived for each in recorded)


def _predicted(volume: VolumeToBind, pattern: str, language: str, run: Run) -> Issues:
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


def _issues(
    volume: VolumeToBind, recorded: Issues, shared: Issues, predicted: Issues, later: date | None
) -> Issues:
    """List a volume's issues in binding order, each with the day it was expected."""
    level = volume.level
    delay = _delay(recorded, predicted, level)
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


def _delay(recorded: Issues, predicted: Issues, level: str) -> int:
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


def _notes(volume: VolumeToBind, is_predicted: bool, language: str) -> Iterator[str]:
    for record in volume.shared:
        issue = _described(record, volume, language)
        yield _("{each} is bound with the volume before.").format(each=issue)
    for record in volume.bound_parts:
        yield _("{each} is already bound.").format(each=_described(record, volume, language))
    if not is_predicted and (gaps := ", ".join(_gaps(volume))):
        yield _("The numbering skips {gaps}: check whether anything is lacking.").format(gaps=gaps)


def _gaps(volume: VolumeToBind) -> list[str]:
    records = volume.ordinary + volume.shared + volume.bound_parts
    firsts = {part[0] for each in records for part in numbers_of(each.levels, volume.level)}
    numbers = sorted(int(each) for each in firsts if re.fullmatch("[0-9]{1,9}", each))
    return [
        f"no.{low + 1}" if high == low + 2 else f"no.{low + 1}-{high - 1}"
        for low, high in pairwise(numbers)
        if high > low + 1
    ]
