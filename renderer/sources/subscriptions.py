"""What a file says about its subscriptions, as items with a pattern and a start or an issue."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from renderer.base.items import LEVEL_FIELDS, Extra, Item, pattern_of, subscription_of
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.marc.items import titles_of_records
from renderer.sources.marc.serial_patterns import PatternFields, as_text, patterns_in, stray_starts
from renderer.sources.marc.text import first
from renderer.sources.readers import RECORD_READERS, entries_of, format_of, records_of
from renderer.sources.records import NumberedRecord
from renderer.sources.source import Entries, Source

_NO_ISSUE: dict[str, Any] = dict.fromkeys((*LEVEL_FIELDS.values(), "description"), "")
_NO_ISSUE |= {"issue_date": None, "expected_date": None}
_KINDS = {"854": {Extra.PATTERN_KIND: "supplement"}, "855": {Extra.PATTERN_KIND: "index"}}


def read_subscriptions(source: Source) -> Entries:
    if format_of(source) not in RECORD_READERS:
        yield from entries_of(source)
        return
    for records, entries in titles_of_records(records_of(source), source):
        yield from _of_title(records, list(entries), source)


def _of_title(
    records: list[NumberedRecord], entries: list[Item | Problem], source: Source
) -> Entries:
    items = [entry for entry in entries if isinstance(entry, Item)]
    yield from (entry for entry in entries if isinstance(entry, Problem))
    for row, record in records:
        for field in stray_starts(record):
            cause = _("{tag}X '{field}' belongs to no one {tag}").format(
                tag=field.tag, field=as_text(field)
            )
            yield source.problem("error", cause, _("Give it and its pattern the same $8."), row)
        own = [item for item in items if item.row == row] or items
        for scheduled in patterns_in(record) if own else ():
            yield from (replace(item, row=row) for item in _of_pattern(scheduled, own, items))


def _of_pattern(scheduled: PatternFields, own: list[Item], items: list[Item]) -> Iterator[Item]:
    """Find where a pattern starts: Aleph's first issues, or else the 863s, or else the items."""
    pattern = scheduled.text
    extra = {Extra.PATTERN: pattern} | _KINDS.get(scheduled.pattern.tag, {})

    def bare(subscription: str, **more: str) -> Item:
        same = (item for item in items if subscription_of(item) == subscription)
        model = next(same, own[0])
        kept = {key: value for key, value in model.extra.items() if key != Extra.SUBSCRIPTION}
        named = {Extra.SUBSCRIPTION: subscription} if subscription else {}
        return replace(model, **_NO_ISSUE, extra=kept | extra | named | more)

    if scheduled.starts:
        yield from (bare(first(each, "9"), start=as_text(each)) for each in scheduled.starts)
        return
    model = bare(scheduled.subscriptions[0])
    for field in scheduled.held:
        levels: dict[str, Any] = {name: first(field, code) for code, name in LEVEL_FIELDS.items()}
        yield replace(model, **levels)
    if not scheduled.held:
        yield from [item for item in items if pattern_of(item) == pattern] or [model]
