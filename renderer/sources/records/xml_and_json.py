"""MARC-in-JSON, MARCXML, MarcXchange and Aleph's oai_marc, bare or inside a service's reply."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from io import BytesIO

from lxml import etree
from pymarc import Field, Record

from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.records import DamagedRecordError, Records, kept, make_record
from renderer.sources.records.fields import control_field, data_field
from renderer.sources.source import ReadChoices, Source
from renderer.sources.text.json import iter_json
from renderer.sources.text.xml import ProblemBetweenRecords, iter_elements

Element = etree._Element

_RECORDS = ("record", "oai_marc")
_AS_UTF8 = ReadChoices(encoding="utf-8")
_REFUSALS = ("error", "diagnostic")
_PARTS = ("{*}leader", "{*}controlfield", "{*}datafield", "{*}fixfield", "{*}varfield")


def read_marcxml(source: Source) -> Records:
    row = 0
    for found in _elements(source):
        if isinstance(found, ProblemBetweenRecords):
            yield found
        elif isinstance(found, Problem):
            row += 1
            yield replace(
                found,
                cause=_("record {row} is damaged: {cause}").format(row=row, cause=found.cause),
                row=row,
            )
        elif _name(found) in _REFUSALS:
            message = " ".join(" ".join(map(str, found.itertext())).split())
            yield source.problem(
                "error", _("the reply holds an error: {reason}").format(reason=message[:200])
            )
        elif found.find("{*}header[@status='deleted']") is not None:
            row += 1
            yield source.problem(
                "warning", _("record {row} was deleted at its source").format(row=row), row=row
            )
        else:
            row += 1
            yield from kept(source, row, f"<{_name(found)}>", partial(record_from_element, found))


def record_from_element(element: Element) -> Record:
    """The record in or under this element. Raises DamagedRecordError, a ValueError."""
    first = next(element.iter(*_PARTS), None)
    holder = None if first is None else first.getparent()
    if holder is None:
        raise DamagedRecordError(_("it has no MARC fields"))
    leader, fields = "", []
    for part in holder.iterchildren(*_PARTS):
        name = _name(part)
        tag = part.get("tag") or part.get("id") or ""
        if name in ("datafield", "varfield"):
            fields.append(_xml_field(part, tag))
            continue
        text = _text_in(part).replace("^", " ") if name == "fixfield" else _text_in(part)
        if name == "leader" or tag == "LDR":
            leader = text.replace("^", " ")
        else:
            fields.append(control_field(tag, text))
    return make_record(leader, fields)


def _elements(source: Source) -> Iterator[Element | Problem]:
    for found in iter_elements(source, _RECORDS + _REFUSALS):
        if isinstance(found, Problem):
            yield found
        elif (packed := found.findtext("{*}recordData", "").strip()).startswith("<"):
            # SRU may send a record as escaped text.
            inner = Source(source.name, BytesIO(packed.encode()), source.site, _AS_UTF8)
            yield from iter_elements(inner, _RECORDS)
        else:
            yield from _unnested(found)


def _unnested(element: Element) -> list[Element]:
    """Every record under the element: a wrapper may hold holdings records as well."""
    holders = dict.fromkeys(part.getparent() for part in element.iter(*_PARTS))
    return [holder for holder in holders if holder is not None] or [element]


def _xml_field(field: Element, tag: str) -> Field:
    indicators = "".join((field.get(f"ind{n}") or field.get(f"i{n}") or " ")[0] for n in "12")
    subfields = [
        (subfield.get("code") or subfield.get("label") or " ", _text_in(subfield))
        for subfield in field.iterchildren("{*}subfield")
    ]
    if (field.text or "").strip() and not subfields:
        subfields = [("a", _text_in(field))]
    if len(tag) in (4, 5):  # Aleph attaches indicators, as in Z30-1 and 853X
        tag, indicators = tag[:3], tag[3:]
    return data_field(tag, indicators, subfields)


def _name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _text_in(element: Element) -> str:
    return "".join(map(str, element.itertext())) if len(element) else element.text or ""


def read_marcjson(source: Source) -> Records:
    """Read `{"leader": "…", "fields": [{"001": "…"}, {"245": {"subfields": […]}}]}`."""
    row = 0
    for entry in iter_json(source, mend=False):  # `kept` names the damaged field
        if isinstance(entry, Problem) and entry.severity == "warning":
            yield entry
            continue
        row += 1
        if isinstance(entry, Problem):
            yield replace(
                entry,
                cause=_("record {row} is damaged: {cause}").format(row=row, cause=entry.cause),
                row=row,
            )
            continue
        place, value = entry
        build = partial(_record_from_json, value)
        yield from kept(source, row, _("line or list entry {place}").format(place=place), build)


def _record_from_json(value: object) -> Record:
    """The record in a decoded JSON value. Raises DamagedRecordError, a ValueError."""
    if not isinstance(value, dict) or "fields" not in value:
        raise DamagedRecordError(_("it has no 'fields'"))
    fields = [_json_field(tag, content) for tag, content in _members(value["fields"], "tag")]
    return make_record(_text(value.get("leader")), fields)


def _json_field(tag: str, content: object) -> Field:
    if not isinstance(content, dict):
        return control_field(tag, _text(content))
    indicators = "".join((_text(content.get(key)) or " ")[0] for key in ("ind1", "ind2"))
    subfields = _members(content.get("subfields"), "code")
    return data_field(tag, indicators, [(code, _text(text)) for code, text in subfields])


def _members(value: object, key: str) -> list[tuple[str, object]]:
    """A list of `{"a": "text"}`, or of `{"code": "a", "value": "text"}`, as pairs."""
    if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
        raise DamagedRecordError(_("its fields and subfields must be lists of objects"))
    members: list[tuple[str, object]] = []
    for each in value:
        if key in each:
            members.append((_text(each[key]), each.get("value", each.get("data", each))))
        else:
            members.extend(each.items())
    return members


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise DamagedRecordError(_("it has a list or an object where text belongs"))
    return "" if value is None else str(value)
