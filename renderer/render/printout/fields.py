"""Write an item as the elements of a printout section, and read it back."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache
from itertools import compress, count
from operator import attrgetter
from typing import Any

from renderer.base.items import DATE_FIELDS, Extra, Item, Piece, edited_lines
from renderer.base.language import _, translatable
from renderer.base.problems import ItemError

ELEMENTS = {
    "barcode": "z30-barcode",
    "call_number": "z30-call-no",
    "scheme": "z30-call-no-type",
    "prefix": "call-no-prefix",
    "suffix": "call-no-suffix",
    "description": "z30-description",
    "copy": "z30-copy-id",
    "library": "z30-sub-library",
    "collection": "z30-collection",
    "material": "z30-material",
    "status": "z30-item-status",
    "process_status": "z30-item-process-status",
    "title": "z13-title",
    "author": "z13-author",
    "imprint": "z13-imprint",
    "year": "z13-year",
    "record_id": "z30-doc-number",
    "inventory_number": "z30-inventory-number",
    **{f"enumeration_{level}": f"z30-enumeration-{level}" for level in "abcdefgh"},
    **{f"chronology_{level}": f"z30-chronological-{level}" for level in "ijklm"},
    "issue_date": "z30-issue-date",
    "expected_date": "z30-expected-arrival-date",
    "arrival_date": "z30-arrival-date",
    "due_date": "z36-due-date",
}
# As in Aleph, these elements hold a name where there is one. Its code is then in "…-code".
_CODED = {
    field: Extra.name_key(field)
    for field in ("library", "collection", "material", "status", "process_status")
}
_SECOND = (Extra.SECOND_PREFIX, Extra.SECOND_CALL_NUMBER, Extra.SECOND_SUFFIX)
_NAMES = tuple(ELEMENTS.values())
_values_of = attrgetter(*ELEMENTS)
_EXACT = (translatable("barcode"), translatable("call number"))
_DATE = "%m/%d/%Y"

_NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"


def element(name: str, value: object) -> str:
    return f"<{name}>{_escaped(value)}</{name}>\n"


def _elements(names: tuple[str, ...], values: tuple[Any, ...]) -> str:
    """Write an element for each name and its value. Most items have nothing to escape."""
    try:
        is_plain = _is_plain("".join(values))
    except TypeError:  # a date
        is_plain = False
    return _template(names) % (values if is_plain else tuple(map(_escaped, values)))


@lru_cache(maxsize=1024)
def _template(names: tuple[str, ...]) -> str:
    return "".join(element(name, "%s") for name in names)


def item_elements(item: Item) -> str:
    """Write an element for each of the item's fields that has a value."""
    item = _as_edited(item)
    if not (item.barcode.isprintable() and item.call_number.isprintable()):
        _refuse_control_characters(item)
    names, values = _NAMES, _values_of(item)
    if item.extra and (named := _from_extra(item)):
        every = dict(zip(_NAMES, values, strict=True)) | named
        names, values = tuple(every), tuple(every.values())
    written = _elements(tuple(compress(names, values)), tuple(filter(None, values)))
    if item.title:
        heading = f"{item.author.rstrip('.')}. {item.title}" if item.author else item.title
        written += element("bib-info", f"{heading}\n{item.imprint}".rstrip())
    for name, value in item.extra.items():
        written += f'<extra name="{_escaped(name)}">{_escaped(value)}</extra>\n'
    return written


def _refuse_control_characters(item: Item) -> None:
    for name, value in zip(_EXACT, (item.barcode, item.call_number), strict=True):
        if found := re.search(_NOT_XML, value):
            cause = _("the {name} '{value}' holds the control character U+{found:04X}")
            cause = cause.format(name=_(name), value=value, found=ord(found[0]))
            raise ItemError(cause, _("Correct it in the catalogue."))


def piece_elements(item: Item, pieces: Sequence[Piece]) -> str:
    """Write the spine's lines in printing order, then the same text as running lines."""
    item = _as_edited(item)
    by_part: dict[str, list[str]] = {}
    parts, texts = [], []
    for part, text in pieces:
        by_part.setdefault(part, []).append(text)
        parts.append(part)
        texts.append(text)
    written = _elements(_piece_names(*parts), tuple(texts))
    # The call number is taken whole: its pieces do not say where it had spaces.
    whole = item.call_number
    prefixes = by_part.get("prefix", [])
    if prefixes and "call-no" in by_part:
        whole = _without_prefix(whole, by_part["call-no"])
    if prefixes or "suffix" in by_part:
        whole = " ".join(filter(None, [*prefixes, whole, *by_part.get("suffix", ())]))
    if whole:
        written += element("call-no-line", whole)
    description = [item.description] if item.description else by_part.get("desc", [])
    if any(description := description + by_part.get("copy", [])):
        written += element("desc-line", " ".join(filter(None, description)))
    return written


@lru_cache(maxsize=256)
def _piece_names(*parts: str) -> tuple[str, ...]:
    """Number each piece within its part, as in call-no-piece-02."""
    numbers = {part: count(1) for part in parts}
    return tuple(f"{part}-piece-{next(numbers[part]):02}" for part in parts)


def item_from(values: Mapping[str, str], file: str, row: int | None) -> Item:
    """The item that a section's elements describe."""
    fields: dict[str, Any] = {field: values.get(name, "") for field, name in ELEMENTS.items()}
    fields |= {field: as_date(fields[field]) for field in DATE_FIELDS}
    extra = {}
    for field, key in _CODED.items():
        if code := values.get(f"{ELEMENTS[field]}-code"):
            fields[field], extra[key] = code, fields[field]
    return Item(**fields, extra=extra, file=file, row=row)


def second_call_number(item: Item) -> str:
    """Write the item's second call number on one line, with its prefix and suffix."""
    return " ".join(filter(None, map(item.extra.get, _SECOND)))


def _from_extra(item: Item) -> dict[str, str]:
    values: dict[str, str] = {}
    for field, key in _CODED.items():
        if name := item.extra.get(key):
            values |= {ELEMENTS[field]: name, f"{ELEMENTS[field]}-code": getattr(item, field)}
    if Extra.SECOND_CALL_NUMBER in item.extra:
        values["z30-call-no-2"] = second_call_number(item)
        values["z30-call-no-2-type"] = item.extra.get(Extra.SECOND_SCHEME, "")
    return values


def _as_edited(item: Item) -> Item:
    """Make edited spine lines the item's whole shelf mark, so that every form shows the edit."""
    if Extra.SPINE_LINES not in item.extra or not (lines := edited_lines(item)):
        return item
    whole = " ".join(filter(None, lines))
    return replace(item, call_number=whole, prefix="", suffix="", description="")


def _without_prefix(call_number: str, pieces: list[str]) -> str:
    """Take off a call number's opening words, if the split moved them to the prefix."""
    kept = sum(map(str.isalnum, "".join(pieces)))
    moved = sum(map(str.isalnum, call_number)) - kept
    at = 0
    while moved > 0:
        moved -= call_number[at].isalnum()
        at += 1
    return call_number[at:].lstrip(". ") if at else call_number


def _is_plain(text: str) -> bool:
    return text.isprintable() and not ("&" in text or "<" in text or ">" in text or '"' in text)


def _escaped(text: object) -> str:
    if not isinstance(text, str):
        text = text.strftime(_DATE) if isinstance(text, date) else str(text)
    if _is_plain(text):
        return text
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    text = text.replace('"', "&quot;")
    if text.replace("\n", "").isprintable():
        return text
    return re.sub(_NOT_XML, " ", text.replace("\r", "&#13;"))


def as_date(text: str) -> date | None:
    try:
        return datetime.strptime(text, _DATE).date() if text else None
    except ValueError:
        return None  # the form still gets the element as it was written
