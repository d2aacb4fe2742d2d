"""Alma's item object, in JSON or XML.

The item is checked against the JSON replies recorded in tulibraries/alma_rb, and the errors,
in both forms, against those in scriptotek/php-alma-client (spec/data/).
"""

from lxml import etree

from renderer.base.items import LEVEL_FIELDS, Extra
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.site import Site
from renderer.site.schema.cataloguing import CallNumberSettings
from renderer.sources.item_text import without_isbd
from renderer.sources.normalise import make_item
from renderer.sources.source import Entries, Source
from renderer.sources.systems import replies
from renderer.sources.systems.replies import ItemValues, Reply, day, members, text
from renderer.sources.text.xml import iter_elements

CallNumber = tuple[str, str]  # with its type

_AS_THEY_ARE = ("barcode", "description", "inventory_number", *LEVEL_FIELDS.values())
_STATUS_OF_PROCESS = {
    "ACQ": "on order",
    "CLAIM_RETURNED_LOAN": "claimed returned",
    "HOLDSHELF": "on hold shelf",
    "ILL": "on loan",
    "LOAN": "on loan",
    "LOST_ILL": "lost",
    "LOST_LOAN": "lost",
    "LOST_LOAN_AND_PAID": "lost",
    "MISSING": "missing",
    "REQUESTED": "requested",
    "TECHNICAL": "in process",
    "TRANSIT": "in transit",
    "TRANSIT_TO_REMOTE_STORAGE": "in transit",
    "WORK_ORDER_DEPARTMENT": "in process",
}
_PUBLICATION = ("place_of_publication", "publisher_const", "date_of_publication")
_BASE_STATUSES = {"1": "available", "0": "not in place"}
_CODED = {
    "library": "library",
    "collection": "location",
    "material": "physical_material_type",
    "process_status": "process_type",
}


def is_item(reply: Reply) -> bool:
    return "item_data" in reply


def item_values(reply: Reply, holding_wins: bool = False) -> ItemValues:
    bib, holding, item = (reply.get(key) for key in ("bib_data", "holding_data", "item_data"))
    own = _call_number(item, "alternative_call_number")
    holdings = _call_number(holding, "permanent_call_number", "call_number")
    chosen, second = call_numbers(own, holdings, holding_wins)
    copies = (text(item, "copy_id"), text(holding, "copy_id"))
    values = {
        **chosen,
        "copy": next((copy for copy in copies if copy.strip("0")), ""),
        "status": _STATUS_OF_PROCESS.get(_code(item, "process_type"))
        or _BASE_STATUSES.get(_code(item, "base_status"), ""),
        "title": without_isbd(text(bib, "title")),
        "author": without_isbd(text(bib, "author")),
        **replies.publication(*(text(bib, key) for key in _PUBLICATION)),
        "record_id": text(bib, "mms_id"),
        "expected_date": day(text(item, "expected_arrival_date")),
    }
    values |= {key: text(item, key) for key in _AS_THEY_ARE}
    values |= {key: day(text(item, key)) for key in ("issue_date", "arrival_date", "due_date")}
    values |= {field: _code(item, key) for field, key in _CODED.items()}
    if is_deleted(_code(item, "lifecycle")):
        values["status"] = "withdrawn"
    extra = {
        **second,
        "isbn": text(bib, "isbn"),
        "issn": text(bib, "issn"),
        "item_id": text(item, "pid"),
        Extra.HOLDING_ID: text(holding, "holding_id"),
        "accession_number": text(holding, "accession_number"),
    }
    if text(holding, "in_temp_location").lower() == "true":
        extra |= {
            Extra.TEMPORARY_LIBRARY: _code(holding, "temp_library"),
            Extra.TEMPORARY_LOCATION: _code(holding, "temp_location"),
            Extra.TEMPORARY_CALL_NUMBER: text(holding, "temp_call_number"),
        }
    names = {field: text(item, key, "desc") for field, key in _CODED.items()}
    return replies.gather_values(values, extra, names)


def call_numbers(own: CallNumber, holdings: CallNumber, holding_wins: bool) -> ItemValues:
    """Choose between the item's call number and its holding's. The other is the second."""
    first, second = (
        (holdings, own) if (holding_wins and holdings[0]) or not own[0] else (own, holdings)
    )
    if second[0] == first[0]:
        first, second = (first[0], first[1] or second[1]), ("", "")
    kept = {Extra.SECOND_CALL_NUMBER: second[0], Extra.SECOND_SCHEME: second[1]}
    extra = {key: value for key, value in kept.items() if value and second[0]}
    return {"call_number": first[0], "scheme": first[1]}, extra


def prefers_holding(site: Site) -> bool:
    return site.read(CallNumberSettings).alma_prefers == "holding"


def is_deleted(lifecycle: str) -> bool:
    return lifecycle.lower() == "deleted"


def errors(reply: Reply) -> list[object]:
    return members(reply.get("web_service_result", reply), "errorList", "error")


def error_text(reply: Reply) -> str:
    """What Alma says went wrong, if this is an error reply."""
    said = (text(error, "errorMessage") or text(error, "errorCode") for error in errors(reply))
    return "; ".join(said)


def read_alma_xml(source: Source) -> Entries:
    for row, element in enumerate(iter_elements(source, ("item", "web_service_result")), 1):
        if isinstance(element, Problem):
            yield element
        elif error := error_text(reply := decoded(element)):
            yield replies.error_reply(source, "Alma", error)
        elif is_item(reply):
            yield make_item(*item_values(reply, prefers_holding(source.site)), source.name, row)
        else:
            yield source.problem("error", _("this is no Alma item: it has no item_data"), row=row)


def decoded(element: etree._Element) -> Reply:
    """Convert an XML reply to the shape that the same reply has in JSON."""
    reply: dict[str, object] = {}
    for child in element.iterchildren("*"):
        value: object = decoded(child) if len(child) else child.text or ""
        if "desc" in child.attrib:
            value = {"value": value, "desc": child.get("desc")}
        reply.setdefault(etree.QName(child).localname, value)
    return reply


def _code(data: object, key: str) -> str:
    return text(data, key, "value") or text(data, key)


def _call_number(data: object, *keys: str) -> CallNumber:
    """The first call number that these keys give."""
    found = ((text(data, key), _code(data, f"{key}_type")) for key in keys if text(data, key))
    return next(found, ("", ""))
