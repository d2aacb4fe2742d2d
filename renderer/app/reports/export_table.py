"""The table tab_export_03: what stands in each column of the fixed-width export."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from pymarc import Field, Indicators, Subfield

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import did_you_mean
from renderer.render.printout.fields import ELEMENTS, second_call_number
from renderer.rules.callnumbers.vocabulary import TYPE_CODES
from renderer.site import Site
from renderer.site.tables import Row, matches, table_lines
from renderer.sources.marc.text import printed

_FIELDS = {element: field for field, element in ELEMENTS.items()}
_EXTRA = {
    "z30-call-no-2-type": Extra.SECOND_SCHEME,
    "z30-hol-doc-number": Extra.HOLDING_ID,
    "z30-item-sequence": Extra.ITEM_SEQUENCE,
}
# The rest of Z30, which an item keeps under these names if its source had them.
_OTHERS = """open-date update-date cataloger date-last-return hour-last-return ip-last-return
    no-loans alpha call-no-key call-no-2 call-no-2-key note-opac note-circulation note-internal
    order-number inventory-number-date last-shelf-report-date price shelf-report-number
    on-shelf-date on-shelf-seq doc-number-2 schedule-sequence-2 copy-sequence-2 vendor-code
    invoice-number line-number pages item-statistic temp-location supp-index-o 85x-type
    depository-id linking-number gap-indicator maintenance-count process-status-date
    upd-time-stamp ip-last-return-v6"""
_KNOWN = (*_FIELDS, *_EXTRA, *(f"z30-{name}" for name in _OTHERS.split()))
_EXACT = {
    "z30-barcode": "barcode",
    "z30-call-no": "call number",
    "z30-call-no-2": "second call number",
}
_CALL_NUMBER_TAGS = ("050", "060", "080", "082", "086", "090", "092", "099", "852")
_TAG = r"[0-9A-Z#]{3}(?:[0-9#]{1,2})?"
_CHOICE = rf"({_TAG})(?:\s+(?![0-9#]{{5}}(?!\S))([a-z0-9]+))?"
_MARC = re.compile(rf"{_CHOICE}(?:\s+{_CHOICE})?")
_IMPRINT = re.compile(r"(?:(.*?) : )?(.*?)(?:, (\S*\d{4}\S*))?")


class Part(NamedTuple):
    value: Callable[[Item, Sequence[Field]], str]
    exact: str = ""  # what it is called, if it must not be cut or altered in silence


class Column(NamedTuple):
    parts: list[Part]
    width: int  # 0 only in the last, which then is as long as its text


def read_export_table(site: Site) -> list[Column]:
    path = site.tables("tab_export_03")[0]
    columns, parts = [], []
    for text, row in table_lines(path):
        width, *rest = text.split(maxsplit=1)
        if not re.fullmatch("[0-9]{1,3}", width):
            raise row.mistake(
                _("'{width}' is not a width").format(width=width),
                _("Write a row such as: 20 Z30-BARCODE"),
            )
        parts.append(_part("".join(rest), row))
        if int(width):
            columns.append(Column(parts, int(width)))
            parts = []
    if not columns and not parts:
        advice = _("Add some, or delete the file to use the built-in table.")
        raise Row((), path, 1).mistake(_("the table has no rows"), advice)
    return [*columns, Column(parts, 0)] if parts else columns


def fields_of(item: Item) -> list[Field]:
    """The MARC 21 fields that stand in for the record of an item that came without one."""
    imprint = _IMPRINT.fullmatch(item.imprint)
    place, publisher, year = imprint.groups("") if imprint else ("", "", "")
    shelf = item.library, item.collection, item.prefix, item.call_number, item.suffix
    subfields = {
        "020": {"a": item.extra.get(Extra.ISBN, "")},
        "022": {"a": item.extra.get(Extra.ISSN, "")},
        "100": {"a": item.author},
        "245": {"a": item.title},
        "250": {"a": item.extra.get(Extra.EDITION, "")},
        "260": {"a": place, "b": publisher, "c": year or item.year},
        "852": dict(zip("bckhm", shelf, strict=True)),
    }
    return [Field("001", data=item.record_id)] + [
        Field(tag, Indicators("#", "#"), [Subfield(*pair) for pair in values.items()])
        for tag, values in subfields.items()
    ]


def _part(text: str, row: Row) -> Part:
    if literal := re.fullmatch(r'"(.*)"', text):
        return Part(lambda item, fields: literal[1])
    if text.startswith('"'):
        raise row.mistake(_("the literal {text} does not end with a quote").format(text=text))
    name = text.lower().replace("_", "-")
    if name in _KNOWN:
        return Part(lambda item, fields: _item_value(name, item), _EXACT.get(name, ""))
    if re.match(r"z\d\d-[a-z]", name):
        advice = did_you_mean(text, map(str.upper, _KNOWN))
        raise row.mistake(_("there is no field '{text}'").format(text=text), advice)
    if not (marc := _MARC.fullmatch(text)):
        advice = _('Write a Z30 field, a "literal", or a tag and subfields such as: 245## a')
        raise row.mistake(_("cannot tell what '{text}' exports").format(text=text), advice)
    tag, codes, other_tag, other_codes = marc.groups("")
    choices = [(tag, codes), (other_tag, other_codes)] if other_tag else [(tag, codes)]
    exact = "call number" if tag[:3] in _CALL_NUMBER_TAGS else ""
    return Part(partial(_marc_value, choices), exact)


def _item_value(name: str, item: Item) -> str:
    if name == "z30-call-no":
        prefix = "" if item.call_number.startswith(f"{item.prefix} ") else item.prefix
        suffix = "" if item.call_number.endswith(f" {item.suffix}") else item.suffix
        return " ".join(filter(None, (prefix, item.call_number, suffix)))
    if name == "z30-call-no-2":
        return second_call_number(item)
    if name == "z30-call-no-type":
        return TYPE_CODES.get(item.scheme, "")
    if name in _FIELDS:
        value = getattr(item, _FIELDS[name])
        return value.strftime("%Y%m%d") if isinstance(value, date) else value or ""
    keys = _EXTRA.get(name, name), name, name.upper(), name.upper().replace("-", "_")
    return next(filter(None, map(item.extra.get, keys)), "")


def _marc_value(choices: list[tuple[str, str]], item: Item, fields: Sequence[Field]) -> str:
    """From the first field that has any of the subfields."""
    for tag, codes in choices:
        for field in fields:
            if matches(tag[:3], field.tag) and _has_indicators(field, tag[3:]):
                wanted = codes or [code for code, __ in field.subfields if code.isalpha()]
                values = [value for code, value in field.subfields if code in wanted]
                if text := " ".join(printed(field.data or " ".join(values)).split()):
                    return text
    return ""


def _has_indicators(field: Field, wanted: str) -> bool:
    own = field.indicators or "##"
    return all("#" in pair or pair[0] == pair[1] for pair in zip(wanted, own, strict=False))
