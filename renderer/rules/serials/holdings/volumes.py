"""Which issue each item is and whether it came; and so what the records say of each volume."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Literal, NamedTuple

from renderer.base.items import Item, pattern_of
from renderer.base.language import _
from renderer.base.problems import ItemError
from renderer.rules.serials.descriptions import describe_plainly
from renderer.rules.serials.holdings.statement_parts import Years
from renderer.rules.serials.holdings.subfields import YEAR, full_year
from renderer.rules.serials.issues import (
    is_bound,
    opens_with_issue_caption,
    recorded_issue,
)
from renderer.rules.serials.levels import levels_of
from renderer.rules.serials.volumes import Volume, as_range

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
    places = issue_places(arrival.levels, arrival.top, arrival.lower, style)
    return [*places, WHOLE] if arrival.bound and style != "issues" and not arrival.lower else places


def issue_places(levels: Mapping[str, str], top: range, lower: range, style: Style) -> list[Place]:
    """Where an issue stands in its volume: one place for each part of a combined issue."""
    if own := top if style == "issues" else lower or (top if style == "years" else ()):
        return [(0, 0, number) for number in own]
    days = as_range(levels.get("k", "")) or range(1)
    periods = (n for n in as_range(levels.get("j", "")) if 1 <= n <= 12 or 21 <= n <= 24)
    return [(period, days[0] % 32, 0) for period in periods] or [WHOLE]


def issue_numbers(places: set[Place]) -> list[int]:
    return sorted(number for period, __, number in places if not period and number >= 0)
