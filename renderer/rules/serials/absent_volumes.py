"""The issues of volumes that have no record at all, between two volumes that have."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from renderer.base.items import Extra, Item
from renderer.base.problems import ItemError, ShelfprintError
from renderer.rules.serials.binding.runs import Run, first_pattern
from renderer.rules.serials.binding.volumes import VolumeToBind, volumes_of
from renderer.rules.serials.issues import RecordedIssue, recorded_issue
from renderer.rules.serials.subscriptions import issues_before_volume
from renderer.rules.serials.volumes import as_range
from renderer.site import Site
from renderer.site.limits import read_limits

# With more volumes and years than this absent, the subscription had lapsed.
_LONGEST_GAP = 3


def issues_of_absent_volumes(run: Run, site: Site) -> Iterator[Item]:
    """Count back from each loose volume to the one that is recorded before it, loose or bound.

    A lapse, or a gap before a bound volume, is past claiming, and left to the holdings statement.
    """
    records = [each for each in (*run.loose, *run.bound) if each.kind == "issue"]
    pattern, most = run.pattern, read_limits(site).predicted_issues
    for volume in volumes_of(run)[0]:
        pattern = first_pattern(volume.ordinary) or pattern
        if pattern and volume.ordinary and not volume.is_bound:
            with suppress(ItemError, ShelfprintError):  # predicting from the pattern says why
                absent = [*islice(_absent_before(volume, records, pattern, site), most)]
                yield from () if _is_a_lapse(absent, volume.level) else reversed(absent)


def _is_a_lapse(absent: list[Item], level: str) -> bool:
    issues = [recorded_issue(item) for item in absent]
    volumes, years = ({_numbers(each, code)[:1] for each in issues} for code in (level, "i"))
    return min(len(volumes), len(years)) > _LONGEST_GAP


def follows_an_earlier_volume(run: Run) -> bool:
    """Whether the subscription had begun before its first loose volume."""
    first = next((each for each in volumes_of(run)[0] if not each.is_bound), None)
    return bool(first and _last_before(first, [*run.loose, *run.bound]))


def _absent_before(
    volume: VolumeToBind, records: list[RecordedIssue], pattern: str, site: Site
) -> Iterator[Item]:
    last = _last_before(volume, records)
    if not last or (held := _numbers(last, volume.level)[-1]) + 1 == as_range(volume.number)[0]:
        return
    # A volume may be bound under its year alone.
    years = {y for each in records if not _numbers(each, volume.level) for y in _numbers(each, "i")}
    model = max(volume.ordinary, key=lambda each: (len(each.levels), bool(each.item.issue_date)))
    carrier = replace(model.item, extra={**model.item.extra, Extra.PATTERN: pattern})
    came = min(filter(None, (each.item.arrival_date for each in volume.ordinary)), default=None)
    for item in issues_before_volume(carrier, [each.item for each in records], site):
        issue = recorded_issue(item)
        if min(_numbers(issue, volume.level), default=0) <= held:
            return
        if _month(last) and _month(issue) and _month(issue) <= _month(last):
            return  # the publisher skipped a volume's number, and no time is unaccounted for
        if years.isdisjoint(_numbers(issue, "i")):
            # An issue with no date was due once a later one came.
            yield replace(item, expected_date=item.expected_date or came)


def _last_before(volume: VolumeToBind, records: list[RecordedIssue]) -> RecordedIssue | None:
    """The latest ordinary issue, or bound volume, that begins before this volume."""
    level, first = volume.level, min(as_range(volume.number), default=0)
    ordinary = (each for each in records if each.kind == "issue")
    earlier = (each for each in ordinary if min(_numbers(each, level), default=first) < first)
    return max(earlier, key=lambda each: (_numbers(each, level)[-1], _month(each)), default=None)


def _numbers(record: RecordedIssue, level: str) -> range:
    """The volumes that a record stands for, or with the level "i" its years."""
    levels, issued = record.levels, record.item.issue_date
    bare = as_range(levels.get("a", "")) if "i" not in levels else range(0)
    bare_years = bare if bare and 1500 < bare[0] < 2200 else None
    if level == "a":
        return range(0) if bare_years and "b" not in levels else as_range(levels.get("a", ""))
    dated = range(issued.year, issued.year + 1) if issued else range(0)
    return as_range(levels.get("i", "")) or bare_years or dated


def _month(record: RecordedIssue) -> tuple[int, ...]:
    """The year and month in which a record ends. With no month, it is the whole year's."""
    years, months = _numbers(record, "i"), as_range(record.levels.get("j", ""))
    month = months[-1] if months else issued.month if (issued := record.item.issue_date) else 99
    return (years[-1], month) if years else ()
