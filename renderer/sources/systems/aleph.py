"""Aleph's items, from the X-Server's read-item and item-data and from the REST API.

The field names are those of Aleph's Z30 and Z13 tables, checked against recorded replies.
"""

import re
from collections.abc import Mapping

from lxml import etree

from renderer.base.items import Extra
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.call_number_cleanup import carets_as_spaces
from renderer.sources.item_text import without_isbd
from renderer.sources.normalise import make_item
from renderer.sources.source import Entries, Source
from renderer.sources.systems.replies import ItemValues, error_reply, gather_values, year
from renderer.sources.text.xml import iter_elements

_FIELDS = {
    "z30-barcode": "barcode",
    "z30-call-no": "call_number",
    "z30-call-no-type": "scheme",
    "z30-description": "description",
    "z30-copy-id": "copy",
    "z30-inventory-number": "inventory_number",
    "z30-doc-number": "record_id",
    "z13-imprint": "imprint",
    **{f"z30-enumeration-{level}": f"enumeration_{level}" for level in "abcdefgh"},
    **{f"z30-chronological-{level}": f"chronology_{level}" for level in "ijklm"},
}
_DATES = {
    "z30-issue-date": "issue_date",
    "z30-expected-arrival-date": "expected_date",
    "z30-arrival-date": "arrival_date",
}
# The X-Server has codes in these. REST has names, with the codes in "…-code" beside them.
_CODED = {
    "z30-sub-library": "library",
    "z30-collection": "collection",
    "z30-material": "material",
    "z30-item-status": "status",
    "z30-item-process-status": "process_status",
}
_EXTRA = {"z30-call-no-2": Extra.SECOND_CALL_NUMBER, "z30-call-no-2-type": Extra.SECOND_SCHEME}
# item-data leaves out "z30-", and has these names of its own.
_ITEM_DATA_NAMES = {"call-no-1": "z30-call-no", "note": "z30-note-opac"}
_NOT_Z30 = ("z30", "z13", "loan-", "status", "due-date", "rec-key", "library", "queue")
_DATE = re.compile(r"(\d\d?)/(\d\d?)/(\d{4}|\d\d)\b")


def read_aleph_xml(source: Source) -> Entries:
    row = links = 0
    reply_text = ""
    names = ("read-item", "item", "error", "reply-text", "reply-code", "record")
    for element in iter_elements(source, names):
        if isinstance(element, Problem):
            yield element
            continue
        name, text = etree.QName(element).localname, (element.text or "").strip()
        if name == "reply-text":
            reply_text = text
        elif name == "reply-code":
            if text.strip("0"):
                yield error_reply(source, "Aleph", f"{reply_text} (code {text})")
        elif name == "record":
            cause = _("this Aleph reply describes a record, and has none of its items")
            yield source.problem(
                "error", cause, _("Save the reply to …/record/ID/items?view=full.")
            )
        elif error := (text if name == "error" else element.findtext("error")):
            yield error_reply(source, "Aleph", error.strip())
        elif len(element) == 0 and "href" in element.attrib:
            links += 1
        else:
            row += 1
            values, extra = item_values(decoded(element), source.choices.date_order)
            if values:
                yield make_item(values, extra, source.name, row)
            else:
                yield source.problem(
                    "error",
                    _("<{name}> has none of Aleph's item fields").format(name=name),
                    row=row,
                )
    if links:
        items = "1 item" if links == 1 else f"{links} items"
        cause = _(
            "this Aleph reply has only links to {items}, without barcodes or call numbers"
        ).format(items=items)
        yield source.problem("error", cause, _("Add ?view=full to the request and save it again."))


def decoded(element: etree._Element) -> dict[str, str]:
    """The fields of an <item> or <read-item>, under the names that Z30 and Z13 give them."""
    fields = {
        etree.QName(each).localname: (each.text or "").strip()
        for each in element.iterdescendants("*")
        if len(each) == 0
    }
    if element.find("{*}z30") is not None:
        return fields
    return {
        name if name.startswith(_NOT_Z30) else _ITEM_DATA_NAMES.get(name, f"z30-{name}"): value
        for name, value in fields.items()
    }


def item_values(fields: Mapping[str, str], date_order: str | None = None) -> ItemValues:
    """Read one item's fields. A date with slashes is month first, unless date_order is "dmy"."""
    values = {field: fields.get(key, "") for key, field in _FIELDS.items()}
    values |= {field: _date(fields.get(key, ""), date_order) for key, field in _DATES.items()}
    values |= {
        "title": without_isbd(fields.get("z13-title", "")),
        "author": without_isbd(fields.get("z13-author", "")),
        "year": year(fields.get("z13-year", "")).replace("0000", ""),
        "record_id": values["record_id"] or fields.get("rec-key", "")[:9],
        "copy": values["copy"].lstrip("0"),
    }
    names = {}
    for key, field in _CODED.items():
        if f"{key}-code" not in fields:
            values[field] = fields.get(key, "")
        elif fields[f"{key}-code"] or field != "process_status":  # "Not in Process" has no code
            values[field], names[field] = fields[f"{key}-code"], fields.get(key, "")
    extra = _other_fields(fields)
    status, values["due_date"] = _circulation(fields, date_order)
    if status:
        extra |= {key: fields.get(key, "") for key in ("z30-item-status", "z30-item-status-code")}
        values["status"], names["status"] = status, ""
    return gather_values(carets_as_spaces(values), carets_as_spaces(extra), names)


def _other_fields(fields: Mapping[str, str]) -> dict[str, str]:
    used = {*_FIELDS, *_DATES, *_CODED, *(f"{key}-code" for key in _CODED)}
    extra = {
        _EXTRA.get(key, key): value
        for key, value in fields.items()
        # Aleph fills an empty date or number with zeros.
        if key.startswith("z30-") and key not in used and not re.fullmatch("00+", value)
    }
    is_serial = fields.get("z13-isbn-issn-code", "")[:3] in ("022", "011")
    return extra | {
        "issn" if is_serial else "isbn": fields.get("z13-isbn-issn", ""),
        Extra.SUBSCRIPTION: fields.get("z30-copy-sequence-2", "").lstrip("0"),
        "circulation_status": fields.get("status", ""),
        Extra.HOLDING_ID: extra.get("z30-hol-doc-number", ""),
        Extra.ITEM_SEQUENCE: _sequence(fields),
    }


def _sequence(fields: Mapping[str, str]) -> str:
    """Read the item's sequence as Z30's six digits. REST and item-data write 000010 as 1.0."""
    text = fields.get("z30-item-sequence") or fields.get("rec-key", "")[9:]
    digits = text.replace(".", "").strip()
    return digits.zfill(6) if digits.isdigit() else ""


def _circulation(fields: Mapping[str, str], date_order: str | None) -> tuple[str, str]:
    """Why the item is away, if it is, and its due date. REST gives that date as the status."""
    status = fields.get("status", "")
    due = fields.get("loan-due-date") or fields.get("due-date") or ""
    due = _date(due or (status if _DATE.match(status) else ""), date_order)
    if word := re.search(r"\b(lost|missing|withdrawn)\b", status.lower()):
        return word[0], due
    if fields.get("loan-status") == "L":
        return "lost", due
    return ("on loan" if due or fields.get("loan-status") == "A" else ""), due


def _date(text: str, date_order: str | None) -> str:
    if not text.strip("0/"):
        return ""
    if not (match := _DATE.match(text)):
        return text
    month, day, full_year = map(int, match.groups())
    if month > 12 or (date_order == "dmy" and day <= 12):
        month, day = day, month
    if full_year < 100:
        full_year += 2000 if full_year < 69 else 1900
    return f"{full_year:04}-{month:02}-{day:02}"
