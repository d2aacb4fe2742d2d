"""Read files of MARC records into pymarc records whose text is Unicode, in NFC."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pymarc import Field, Leader, Record

from renderer.base.language import _
from renderer.base.problems import Problem, with_flags
from renderer.sources.source import Source

UNREADABLE = "\ufffd"


class NumberedRecord(NamedTuple):
    row: int  # the record's number in the file, from 1
    record: Record


Records = Iterator[NumberedRecord | Problem]


def is_unimarc(record: Record) -> bool:
    """Whether the record is UNIMARC, not MARC 21. Leaders are too often wrong to ask."""
    tags = {field.tag for field in record.fields}
    if ("200" in tags) != ("245" in tags):
        return "200" in tags
    # In UNIMARC, 100 $a is coded data that starts with a date; in MARC 21 it is a name.
    if any(field.get("a", "")[:8].isdigit() for field in record.get_fields("100")):
        return True
    return "008" not in tags and "245" not in tags and not tags.isdisjoint({"101", "801", "995"})


class DamagedRecordError(ValueError):
    """One record cannot be read. The message says what is wrong with it."""


def make_record(leader: str, fields: list[Field]) -> Record:
    if not fields:
        raise DamagedRecordError(_("it has no fields"))
    record = Record(fields=fields)
    record.leader = Leader(leader.ljust(24)[:24])
    return record


def kept(
    source: Source, row: int, place: str, build: Callable[[], Record], is_sound: bool = False
) -> Records:
    """Yield the record that is built, after a warning of any undecoded text; or else its error."""
    try:
        record = build()
    except DamagedRecordError as error:
        yield damaged(source, row, place, error)
        return
    doubtful = () if is_sound else record.fields
    if tags := dict.fromkeys(field.tag for field in doubtful if _is_spoilt(field)):
        cause = _("record {row} has characters that cannot be decoded in field {tags}").format(
            row=row, tags=", ".join(tags)
        )
        advice = _("Correct the record, or name the file's character set with {--encoding}.")
        yield source.problem("warning", cause, with_flags(advice, _("Correct the record.")), row)
    yield NumberedRecord(row, record)


def damaged(source: Source, row: int, place: str, cause: object) -> Problem:
    """The error for a record that is left out. `place` is like "byte 120" or "line 7"."""
    cause = _("record {row} is damaged at {place}: {cause}").format(
        row=row, place=place, cause=cause
    )
    return source.problem("error", cause, _("Export it again."), row)


def _is_spoilt(field: Field) -> bool:
    for code, text in field.subfields:
        if UNREADABLE in text or code == UNREADABLE:
            return True
    return UNREADABLE in (field.data or "")
