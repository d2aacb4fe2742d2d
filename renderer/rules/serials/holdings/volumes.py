"""Which issue each item is and whether it came; and so what each volume has and lacks."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from renderer.base.items import Item, pattern_of
from renderer.base.language import _
from renderer.base.problems import ItemError, Problem, ShelfprintError
from renderer.rules.serials.descriptions import describe_plainly
from renderer.rules.serials.holdings.statement_parts import Years
from renderer.rules.serials.holdings.subfields import YEAR, full_year
from renderer.rules.serials.issues import (
    days_until_expected,
    is_bound,
    opens_with_issue_caption,
    recorded_issue,
)
from renderer.rules.serials.levels import levels_of
from renderer.rules.serials.volumes import LONGEST_RANGE, Volume, as_range

_YEARS = re.compile(rf"({YEAR})(?:.*[-/]({YEAR}|[0-9]{{2}}))?")
Style = Literal["volumes", "issues", "years"]
# An issue within its volume: (0, 0, its number), or (its month or season, its day, 0).
Place = tuple[int, int, int]
WHOLE: Place = (0, 0, -1)


class Arrival(NamedTuple):
    item: Item
    levels: Mapping[str, str]
    kind: str
    state: Literal["held", "missing", "awaited"]
    top: range  # the numbers of the first level, unless that is the year
    lower: range
    years: Years | None

    @property
    def bound(self) -> bool:
        return is_bound(self.item)

    @property
    def called_issue(self) -> bool:
        """Whether its first level has an issue's caption."""
        caption = pattern_of(self.item).partition("$a")[2] or self.item.description
        return opens_with_issue_caption(caption)


def issue_name(item: Item) -> str:
    return item.description or describe_plainly(levels_of(item)) or item.title


def read_arrival(item: Item, as_of: date) -> Arrival:
    issue = recorded_issue(item)
    top, lower, years = read_levels(issue.levels, item.issue_date)
    if not top and not years:
        cause = _("the issue '{description}' has no number and no year, and is not counted")
        advice = _("Give it a description such as v.12:no.3(2024).")
        raise ItemError(cause.format(description=issue_name(item)), advice)
    due = item.expected_date or item.issue_date or item.arrival_date
    if is_bound(item) or (item.arrival_date and item.arrival_date <= as_of):
        return Arrival(*issue, "held", top, lower, years)
    if not due:
        cause = _("the issue '{description}' has no dates, and is not counted as arrived")
        advice = _("Give it an arrival date or an expected date.")
        raise ItemError(cause.format(description=issue_name(item)), advice)
    return Arrival(*issue, "missing" if due < as_of else "awaited", top, lower, years)


def read_levels(levels: Mapping[str, str], day: date | None) -> tuple[range, range, Years | None]:
    top, lower = as_range(levels.get("a", "")), as_range(levels.get("b", ""))
    years = _years(levels.get("i", ""))
    as_years = _years(levels.get("a", ""))
    near = years.first if years else day.year if day else None
    if as_years and (near is None or abs(as_years.first - near) <= 1):
        return range(0), lower, as_years
    return top, lower, years or (_years(str(day.year)) if day else None)


@lru_cache(maxsize=4096)
def _years(text: str) -> Years | None:
    found = _YEARS.fullmatch(text[:100])
    if not found:
        return None
    first = int(found[1])
    last = full_year(first, found[2] or found[1])
    return Years(first, last if last < 2200 else first)


@dataclass
class HeldVolume(Volume[Arrival]):
    """What is held and lacking of a volume."""

    years: Years | None = None
    series: int = 0
    held: set[Place] = field(default_factory=set)
    lacking: set[Place] = field(default_factory=set)
    awaited: set[Place] = field(default_factory=set)

    @property
    def ordinal(self) -> int | None:
        """The volume's number to count with; None for a year."""
        return int(self.number) if self.level == "a" else None

    def cover(self, years: Years | None) -> None:
        if self.years and years:
            years = Years(min(self.years.first, years.first), max(self.years.last, years.last))
        self.years = years or self.years


def style_of(arrivals: list[Arrival]) -> Style:
    numbered = [each for each in arrivals if each.top]
    dated = all(each.years for each in arrivals)
    if dated and len(numbered) * 2 <= len(arrivals):
        return "years"
    if any(each.lower for each in numbered):
        return "volumes"
    return "issues" if any(each.called_issue for each in numbered) else "volumes"


def held_volumes(arrivals: list[Arrival], style: Style) -> list[HeldVolume]:
    """Group the arrivals into volumes, in order. Either all of them have years or none has."""
    volumes: dict[tuple[int, int], HeldVolume] = {}
    series, latest = 0, None
    for arrival in sorted(arrivals, key=lambda a: (a.years.first if a.years else 0, a.top.start)):
        for number, years in _volumes_covered(arrival, style):
            key = number if number is not None else years.first if years else 0
            if latest and latest.ordinal is not None and years and key <= latest.ordinal:
                known = volumes.get((series, key))
                ended = known.years.last if known and known.years else None
                series += key < latest.ordinal and (ended is None or years.first > ended + 1)
            if (series, key) not in volumes:
                level = "i" if number is None else "a"
                latest = volumes[series, key] = HeldVolume(str(key), level, series=series)
            volume = volumes[series, key]
            volume.cover(years)
            volume.records.append(arrival)
            states = {"held": volume.held, "missing": volume.lacking, "awaited": volume.awaited}
            states[arrival.state].update(_recorded_places(arrival, style))
    return list(volumes.values())


def _volumes_covered(arrival: Arrival, style: Style) -> Iterator[tuple[int | None, Years | None]]:
    """List an item's volumes: a bound one may hold several, each with its own year."""
    years, top = arrival.years, arrival.top
    if style != "volumes":
        if years and ("-" in arrival.levels.get("i", "") or years.last > years.first + 1):
            yield from ((None, Years(year, year)) for year in range(years.first, years.last + 1))
        else:
            yield None, years
    elif len(top) == 1 or not years:
        yield from ((number, years) for number in top)
    else:
        for index, number in enumerate(top):
            year = years.first + index * (years.last - years.first) // (len(top) - 1)
            yield number, Years(year, year)


def _recorded_places(arrival: Arrival, style: Style) -> list[Place]:
    places = _places(arrival.levels, arrival.top, arrival.lower, style)
    return [*places, WHOLE] if arrival.bound and style != "issues" and not arrival.lower else places


def _places(levels: Mapping[str, str], top: range, lower: range, style: Style) -> list[Place]:
    if own := top if style == "issues" else lower or (top if style == "years" else ()):
        return [(0, 0, number) for number in own]
    days = as_range(levels.get("k", "")) or range(1)
    periods = (n for n in as_range(levels.get("j", "")) if 1 <= n <= 12 or 21 <= n <= 24)
    return [(period, days[0] % 32, 0) for period in periods] or [WHOLE]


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


def issue_numbers(places: set[Place]) -> list[int]:
    return sorted(number for period, __, number in places if not period and number >= 0)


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
        yield from ((place, due) for place in _places(issue.levels, top, lower, style))
