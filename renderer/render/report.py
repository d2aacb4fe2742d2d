"""A report's content, whatever format it is written in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from renderer.base.items import Item


class ReportRow(NamedTuple):
    item: Item | None
    # Beside the item's fields: text, numbers, booleans, dates, None, and lists and dicts of them.
    values: Mapping[str, object]
    group: str = ""  # the heading that the row stands under


@dataclass(frozen=True, kw_only=True)
class Report:
    form: str
    title: str
    scope: str  # in words: which library, collection and range
    day: date
    key: str  # what JSON calls the rows
    rows: Sequence[ReportRow]
    columns: Sequence[str]  # the item fields and values that CSV and XLSX show
    summary: Mapping[str, object] = field(default_factory=dict)
    in_brief: Sequence[str] = ()  # lines for a mail, where a count of the rows says too little
