"""Which volumes are ready to bind, and what each of them lacks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from renderer.base.items import Item, pattern_of
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.callnumbers.spine import language_of
from renderer.rules.serials.binding.completeness import issues_short, last_issue_due
from renderer.rules.serials.binding.runs import Run, first_pattern, runs_of
from renderer.rules.serials.binding.volume_issues import (
    Issues,
    VolumeIssue,
    in_binding_order,
    issue_description,
    predicted_issues,
    recorded_issues,
)
from renderer.rules.serials.binding.volumes import (
    VolumeToBind,
    numbers_of,
    volumes_of,
)
from renderer.rules.serials.prediction import fills_volume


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
        recorded = list(recorded_issues(volume.records, volume, today, language))
        shared = list(recorded_issues(volume.shared, volume, today, language))
        predicted, notes, is_checked = [], [], False
        try:
            is_checked = bool(pattern) and _is_all_here(recorded, pattern)
            if pattern and not is_checked:
                predicted = predicted_issues(volume, pattern, language, run)
        except ShelfprintError as error:
            notes.append(_("The pattern cannot be read, so only the recorded issues were counted."))
            if not failed:
                carriers = (it.item for it in run.loose if pattern_of(it.item) == pattern)
                first = (volume.records or volume.shared)[0].item
                review.bad_patterns.append((next(carriers, first), error))
            failed = True
        issues = in_binding_order(volume, recorded, shared, predicted, later)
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


def _is_all_here(recorded: Issues, pattern: str) -> bool:
    numbers = {each.levels.get("b", "") for each in recorded if each.kind == "issue"}
    return fills_volume(pattern, numbers) and all(each.arrived for each in recorded)


def _notes(volume: VolumeToBind, is_predicted: bool, language: str) -> Iterator[str]:
    for record in volume.shared:
        issue = issue_description(record, volume, language)
        yield _("{each} is bound with the volume before.").format(each=issue)
    for record in volume.bound_parts:
        yield _("{each} is already bound.").format(each=issue_description(record, volume, language))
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
