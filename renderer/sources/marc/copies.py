"""The copies that one record lists, as values under Item's names."""

import re
from collections.abc import Iterator, Sequence

from pymarc import Field, Record

from renderer.base.items import Extra
from renderer.rules.callnumbers.schemes import resolve_scheme
from renderer.site.schema.inputs import STATUS_SIGNS
from renderer.sources.call_number_cleanup import carets_as_spaces
from renderer.sources.likeness import is_barcode, is_placeholder
from renderer.sources.marc import layouts
from renderer.sources.marc.holdings_fields import HOLDINGS_TAGS, Copy, copies_in_holdings
from renderer.sources.marc.layouts import ItemFieldLayout
from renderer.sources.marc.text import Sourced, first, sourced, sourced_first, spaced
from renderer.sources.status_codes import SIERRA_STATUSES, status_at
from renderer.sources.systems.koha import loan_restriction

_KOHA_MISSING = ("4", "5")
# SBN's fixed positions: the library's code, then the inventory's series and number.
_SBN_INVENTORY = re.compile(r" ?(\w\w)(.{3})(\d{9})")
_ONE_VOLUME = re.compile(r"v(ol)?\. ?\d+(\.\d+)?", re.IGNORECASE)
_SBN_SHELF = re.compile(r" ?[A-Z0-9]{2}(.{1,10})(.*)")


def copy_lists(
    record: Record,
    unimarc: bool,
    own: Sequence[ItemFieldLayout],
    last: Sequence[ItemFieldLayout] = (),
) -> list[list[Copy]]:
    """The copies in each layout that the record has, the most trusted layout first."""
    lists = []
    fields = [field for field in record.fields if not field.control_field]
    tags = {field.tag for field in fields}
    for layout in (*own, *(layouts.UNIMARC if unimarc else layouts.MARC21), *last):
        if layout.tag in tags:
            found = [field for field in fields if field.tag == layout.tag and layout.fits(field)]
            copies = {id(field): _copy(layout, field) for field in found}
            claimed = {at: copy for at, copy in copies.items() if copy}
            listed = list(claimed.values())
            if layout.is_stated:
                listed = [each for copy in listed for each in _one_for_each_barcode(copy)]
            lists.append(listed)
            fields = [field for field in fields if id(field) not in claimed]
    if unimarc:
        lists.append([copy for field in fields for copy in _sbn_copies(field)])
        lists.append([copy for field in fields for copy in _cnmarc_copies(field)])
    else:
        if not tags.isdisjoint(HOLDINGS_TAGS):
            lists.append(list(copies_in_holdings(fields)))
        if "049" in tags:
            lists.append([copy for field in fields for copy in _kormarc_copies(field)])
        if (alma := layouts.ALMA_HOLDING).tag in tags:
            lists.append([alma.read(f) for f in fields if f.tag == alma.tag and alma.fits(f)])
    # Bare locations give way to any list that names a barcode or a call number.
    return sorted(
        filter(None, lists),
        key=lambda copies: not any("barcode" in each or "call_number" in each for each in copies),
    )


def _copy(layout: ItemFieldLayout, field: Field) -> Copy:
    """Read an item field. It is empty if its values show that the tag has another use here."""
    copy = layout.read(field)
    barcode = copy.get("barcode", "0")
    if not (layout.is_stated or barcode.isdigit()):
        is_false = is_placeholder(barcode)
        if is_false or not (barcode.isupper() or any(map(str.isdigit, barcode))):
            others = [each for each in field.subfields if each.value.strip() != barcode]
            if not layout.fits(Field(field.tag, field.indicators, others)):
                return {}
        if is_false:
            del copy["barcode"]
    if field.tag == "Z30":
        copy |= {
            name: sourced(field, getattr(copy[name], "codes", ""), text)
            for name, text in carets_as_spaces(copy).items()
            if text != copy[name]
        }
    if field.tag == "Z30" and field.indicator2 == "2":
        copy.setdefault("material", "ISSUE")
    if field.tag == "945" and not layout.is_stated and copy.get("status") in SIERRA_STATUSES:
        copy["status"] = sourced(field, "s", SIERRA_STATUSES[copy["status"]])
    if not copy.get("due_date", "").strip("0-"):
        copy.pop("due_date", None)
    signs = {name: copy.pop(name, "") for name in STATUS_SIGNS}
    shown = [*signs.values(), copy.get("due_date", "")]
    place = signs["current_location"]
    if place and not status_at(place) and place != copy.get("collection"):
        copy.setdefault(Extra.TEMPORARY_LOCATION, place)
    if "current_location" in layout.codes and not status_at(place):
        signs["current_location"] = copy.get("collection", "")
    if status := _status(signs, "due_date" in copy):
        codes = "".join(each.codes for each in shown if isinstance(each, Sourced))
        copy["status"] = sourced(field, codes, status)
    return copy


def _one_for_each_barcode(copy: Copy) -> list[Copy]:
    """A field that repeats its barcode's subfield lists several copies."""
    joined = copy.get("barcode")
    if not isinstance(joined, Sourced) or len(joined.codes) > 1:
        return [copy]
    barcodes = filter(None, map(str.strip, joined.field.get_subfields(joined.codes)))
    return [copy | {"barcode": sourced(joined.field, joined.codes, each)} for each in barcodes]


def _status(signs: dict[str, str], is_due: bool) -> str:
    """Choose a copy's status: the gravest that its subfields show."""
    if not (is_due or any(signs.values())):
        return ""
    withdrawn, lost, damaged = (
        signs[name].lower() not in ("", "0", "-", "n", "no", "false")
        for name in ("withdrawn", "lost", "damaged")
    )
    if withdrawn:
        return "withdrawn"
    if lost:
        return "missing" if signs["lost"] in _KOHA_MISSING else "lost"
    if status := status_at(signs["current_location"]):
        return status
    if is_due:
        return "on loan"
    return loan_restriction(signs["not_for_loan"]) or ("damaged" if damaged else "")


def _cnmarc_copies(field: Field) -> Iterator[Copy]:
    """Read CNMARC's 905: a $b for each copy, under a call number in $s, or in $d and $e."""
    groups: list[Field] = []
    for subfield in field.subfields if field.tag == "905" else ():
        # Some systems write all of it again for each copy, in the same field.
        is_again = groups and subfield.code == groups[-1].subfields[0].code
        if not groups or (is_again and groups[-1].subfields[-1].code != subfield.code):
            groups.append(Field("905", subfields=[]))
        groups[-1].subfields.append(subfield)
    for group in groups:
        parts = "/".join(filter(None, (first(group, "d"), first(group, "e"))))
        shelf = {
            "call_number": sourced_first(group, "s") or sourced(group, "de", parts),
            "library": sourced_first(group, "a"),
            "description": sourced_first(group, "v"),
        }
        if resolve_scheme(shelf["call_number"], "clc") == "clc":  # as nearly all in CNMARC are
            shelf["scheme"] = "clc"
        listed = re.split(r"[\s,;，；、]+", spaced(group, "b"))
        barcodes = [each for text in listed if re.search(r"\d{3}", text) for each in _counted(text)]
        is_shelved = shelf["call_number"] and (barcodes or first(group, "s") or "/" in parts)
        if is_shelved or (barcodes and all(map(is_barcode, barcodes))):
            for barcode in barcodes or [""]:
                copy = shelf | {"barcode": sourced(group, "b", barcode)}
                yield {name: value for name, value in copy.items() if value}


def _kormarc_copies(field: Field) -> list[Copy]:
    """Read KORMARC's 049: an $l for each copy, then its volume and number. OCLC's has an $a."""
    if field.tag != "049" or first(field, "a") or not is_barcode(first(field, "l")):
        return []
    names = {"l": "barcode", "v": "description", "c": "copy", "f": "prefix"}
    # First indicator 0: all the copies stand together, so one $f holds for them all.
    shared = {"prefix": sourced_first(field, "f")} if field.indicator1 == "0" else {}
    copies: list[Copy] = []
    for code, value in field.subfields:
        if code == "l":
            copies.append({name: text for name, text in shared.items() if text})
        if copies and code in names and value.strip():
            copies[-1][names[code]] = sourced(field, code, value.strip())
    return copies


def _counted(text: str) -> list[str]:
    """Each number of a short run such as T000267-69, and otherwise the text."""
    if run := re.fullmatch(r"([A-Z]*)(\d{5,})-\1?(\d+)", text):
        start, end = run[2], run[2][: -len(run[3])] + run[3]
        if 0 < int(end) - int(start) < 30:
            return [f"{run[1]}{n:0{len(start)}}" for n in range(int(start), int(end) + 1)]
    return [text]


def _sbn_copies(field: Field) -> Iterator[Copy]:
    """Read SBN's 960 or 950: a shelf mark in $d, then an $e for each copy that stands there."""
    if field.tag not in ("950", "960"):
        return
    shelf, copies = "", []
    for code, value in field.subfields:
        if code == "d":
            found = _SBN_SHELF.match(value)
            shelf = f"{found[1]} {found[2]}" if found else value
        elif code == "e" and (found := _SBN_INVENTORY.match(value)):
            number = "".join(part.strip() for part in found.groups())
            copies.append({"call_number": shelf, "inventory_number": number})
    if not copies and first(field, "a"):
        # A set or a serial has shelf marks and no inventory; their padding shows the layout.
        marks = (_SBN_SHELF.match(mark) for mark in field.get_subfields("d"))
        copies = [
            {"call_number": f"{mark[1]} {mark[2]}"}
            for mark in marks
            if mark and (mark[0].startswith(" ") or mark[1].endswith(" "))
        ]
    # 960 $g is the shelf mark as it is written on the book.
    written = first(field, "g") if field.tag == "960" and len(field.get_subfields("d")) < 2 else ""
    # $c says what stands there, which describes an item only when it is one volume.
    volume = first(field, "c") if _ONE_VOLUME.fullmatch(first(field, "c")) else ""
    for copy in copies:
        copy["description"] = volume
        copy |= {"call_number": written or copy["call_number"], "library": first(field, "a")}
        codes = {"call_number": "g" if written else "d", "library": "a", "description": "c"}
        yield {n: sourced(field, codes.get(n, "e"), v) for n, v in copy.items() if v.strip()}
