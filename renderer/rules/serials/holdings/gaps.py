"""Find the issues that a volume lacks although no item records them: by pattern or by number."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from itertools import pairwise

from renderer.base.items import pattern_of
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.rules.serials.holdings.volumes import (
    WHOLE,
    HeldVolume,
    Place,
    Style,
    issue_numbers,
    issue_places,
    read_levels,
)
from renderer.rules.serials.issues import (
    days_until_expected,
)
from renderer.rules.serials.volumes import LONGEST_RANGE


def find_gaps(
    volumes: list[HeldVolume], style: Style, as_of: date, ceased: bool, problems: list[Problem]
) -> None:
    """Add the issues that have no item, and leave as lacking only what no copy supplies."""
    spans = [span for span in map(_numbers_of, volumes) if span]
    restarts = any(later[0] <= earlier[-1] for earlier, later in pairwise(spans))
    if len(spans) == 1:
        restarts = style != "issues" and spans[0][0] <= 53
    faulty: dict[str, Problem] = {}
    for n, (volume, following) in enumerate(zip(volumes, [*volumes[1:], None], strict=True)):
        recorded = volume.held | volume.lacking | volume.awaited
        near = (each.levels for other in volumes[max(n - 2, 0) : n + 3] for each in other.records)
        expected = dict(_predicted(volume, style, as_of, following is not None, faulty, near))
        if not expected and (span := _numbers_of(volume)):
            last, after = span[-1], _numbers_of(following) if following else None
            if after and following and not restarts and _adjoins(volume, following):
                last = after[0] - 1
            between = range(1 if restarts else span[0], last + 1)
            if len(between) <= LONGEST_RANGE:
                come = max(volume.held | volume.lacking, default=WHOLE)[2]
                expected = {(0, 0, it): it < come or bool(following) for it in between}
        final = max(recorded)
        for place, due in expected.items():
            if place not in recorded and not (ceased and not following and place > final):
                (volume.lacking if due else volume.awaited).add(place)
        if WHOLE in volume.held and any(a.bound or len(recorded) == 1 for a in volume.records):
            volume.lacking.clear()
        volume.lacking -= volume.held | {WHOLE}
    problems += faulty.values()


def _adjoins(volume: HeldVolume, following: HeldVolume) -> bool:
    if volume.ordinal is not None:
        return following.ordinal == volume.ordinal + 1
    return bool(volume.years and following.years and following.years.first <= volume.years.last + 1)


def _numbers_of(volume: HeldVolume) -> range:
    own = issue_numbers(volume.held | volume.lacking | volume.awaited)
    return range(own[0], own[-1] + 1) if own else range(0)


def _predicted(
    volume: HeldVolume,
    style: Style,
    as_of: date,
    past: bool,
    faulty: dict[str, Problem],
    near: Iterable[Mapping[str, str]],
) -> Iterator[tuple[Place, bool]]:
    """Each issue that the pattern gives the volume, and whether it is due."""
    from renderer.rules.serials.prediction import fills_volume, issues_of_volume

    known = next((a for a in volume.records if pattern_of(a.item) and not a.bound), None)
    if not known or (style == "issues" and not volume.years):
        return
    item, pattern = known.item, pattern_of(known.item)
    recorded = {each.levels.get("b", "") for each in volume.records}
    try:
        if style == "volumes" and fills_volume(pattern, recorded):
            return
        issues = issues_of_volume(pattern, known.levels, item.issue_date, near)
    except ShelfprintError as error:
        cause = _("the pattern was not used: {cause}").format(cause=error.cause)
        faulty.setdefault(pattern, item.problem("warning", cause, error.advice))
        return
    delay = timedelta(days_until_expected(item) or 0)
    for issue in issues or ():
        top, lower, years = read_levels(issue.levels, issue.date)
        if volume.ordinal is not None and volume.years:
            volume.cover(years)
        elif years and volume.years and years.first != volume.years.first:
            continue
        due = as_of - issue.date > delay if issue.date else past
        yield from ((place, due) for place in issue_places(issue.levels, top, lower, style))
