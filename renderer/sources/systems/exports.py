"""Alma's, FOLIO's and Koha's tables, read so that an item is the same as from their APIs."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from renderer.base.items import Extra
from renderer.site import Site

Cells = Mapping[str, str]  # one row's, by folded header
Values = dict[str, Any]

_NO = frozenset({"", "0", "no", "none", "false", "null", "available", "0000-00-00"})
_ALMA_OWN = ("altcallno", "alternativecallnumber", "itemcallnumber")
_ALMA_OWN_TYPE = ("altcallnotype", "alternativecallnumbertype", "itemcallnumbertype")
_ALMA_HOLDING = ("permanentcallnumber", "callnumber")
_ALMA_HOLDING_TYPE = ("permanentcallnumbertype", "callnumbertype")
_ALMA_LIFECYCLE = ("lifecycle", "itemlifecycle")
_FOLIO_HOLDING = "holdingslocationcallnumber"  # such as "Main > QA76"
_FOLIO_PERMANENT = ("itempermanentlocation", "holdingspermanentlocation")
_FOLIO_NUMBERING = ("volume", "enumeration", "chronology", "yearcaption")
_KOHA_WITHDRAWN = ("withdrawnstatus", "withdrawn")
_KOHA_LOST = ("loststatus", "itemlost")
_KOHA_NOT_FOR_LOAN = ("notforloanstatus", "notforloan")


class SystemExport(NamedTuple):
    signs: tuple[str, ...]  # folded headers, any of which shows that a table is this system's
    preferred: tuple[str, ...]  # folded headers that win over the others for their field
    uses: Mapping[str, str]  # the field that each header with no meaning of its own bears on
    settle: Callable[[Cells, Values, dict[str, str], Site], None]  # corrects values and extra


def export_with(headers: Collection[str]) -> SystemExport | None:
    """The system whose table has these folded headers, if any."""
    return next((each for each in _EXPORTS if any(sign in headers for sign in each.signs)), None)


def is_set(cell: str) -> bool:
    """Whether a column for one state, such as "Lost status", says that the item is in it."""
    return cell.lower() not in _NO and not cell.lower().startswith("not ")


def _first(cells: Cells, headers: tuple[str, ...]) -> str:
    return next(filter(None, map(cells.get, headers)), "")


def _settle_alma(cells: Cells, values: Values, extra: dict[str, str], site: Site) -> None:
    from renderer.sources.systems import alma

    own, holdings = _first(cells, _ALMA_OWN), _first(cells, _ALMA_HOLDING)
    holdings_type = _first(cells, _ALMA_HOLDING_TYPE)
    # Analytics writes a word in place of some empty values, which must not win or print.
    if values.get("process_status") == "None":
        del values["process_status"]
    if own in ("Unknown", "None") and values.get("call_number") == own:
        values["call_number"] = holdings
    elif own and values.get("call_number") == own:
        stated = values.pop("scheme", "")
        chosen, second = alma.call_numbers(
            (own, _first(cells, _ALMA_OWN_TYPE)),
            (holdings, holdings_type),
            alma.prefers_holding(site),
        )
        values |= {field: value for field, value in chosen.items() if value}
        if stated and stated != holdings_type:  # from a column that the library added
            values["scheme"] = stated
        extra |= second
    if cells.get("temporaryphysicallocationinuse", "").lower() == "no":
        for key in (Extra.TEMPORARY_LIBRARY, Extra.TEMPORARY_LOCATION, Extra.TEMPORARY_CALL_NUMBER):
            extra.pop(key, None)
    if alma.is_deleted(_first(cells, _ALMA_LIFECYCLE)):
        values["status"] = "withdrawn"


def _settle_folio(cells: Cells, values: Values, extra: dict[str, str], site: Site) -> None:
    from renderer.sources.systems import folio

    effective = cells.get("itemeffectivelocation", "")
    if effective and values.get("collection") == effective:
        holdings = cells.get(_FOLIO_HOLDING, "").partition(">")[0].strip()
        permanent = _first(cells, _FOLIO_PERMANENT)
        if holdings and not permanent:
            values["collection"] = holdings
        elif effective == extra.get(Extra.TEMPORARY_LOCATION) and not (holdings or permanent):
            del values["collection"]  # the table does not say where it belongs
    if effective and effective != values.get("collection"):
        extra.setdefault(Extra.TEMPORARY_LOCATION, effective)
    # The effective call number has the prefix and the suffix in it.
    if (text := values.get("call_number")) and text == cells.get("effectivecallnumber"):
        text = text.removeprefix(f"{values.get('prefix', '')} ")
        values["call_number"] = text.removesuffix(f" {values.get('suffix', '')}")
    *numbering, captions = (cells.get(header, "") for header in _FOLIO_NUMBERING)
    described = folio.description([*numbering, *map(str.strip, re.split("[;|]", captions))])
    joined = f"{values.get('description', '')} "  # unless another column gave the description
    if described and joined.startswith(tuple(f"{part} " for part in ("", *numbering))):
        values["description"] = described
    if values.get("scheme", "").lower().startswith("source specified"):
        values["scheme"] = "other"


def _settle_koha(cells: Cells, values: Values, extra: dict[str, str], site: Site) -> None:
    from renderer.rules.shelves.statuses import state_named
    from renderer.sources.systems import koha

    # A library names its own kinds of loss and withdrawal, so a name need not say what it means.
    withdrawn, lost = _first(cells, _KOHA_WITHDRAWN), _first(cells, _KOHA_LOST)
    status = values.get("status", "")
    if is_set(withdrawn) and state_named(status) != "withdrawn":
        values["status"] = "withdrawn"
    elif lost == koha.MISSING and status == "lost":
        values["status"] = "missing"
    elif is_set(lost) and state_named(status) not in ("withdrawn", "lost", "missing"):
        values["status"] = "lost"
    restriction = koha.loan_restriction(_first(cells, _KOHA_NOT_FOR_LOAN))
    if restriction and values.get("status", "").lower() in ("", "available"):
        values["status"] = restriction
    location = cells.get("location")
    if location and values.get("collection") == cells.get("permanentlocation") != location:
        extra.setdefault(Extra.TEMPORARY_LOCATION, location)


_EXPORTS = (
    SystemExport(
        ("mmsid", "mmsrecordid", "itempid", "altcallno", "permanentcallnumber", "lifecycle"),
        (*_ALMA_OWN, *_ALMA_HOLDING, *_ALMA_HOLDING_TYPE),
        dict.fromkeys(_ALMA_OWN_TYPE, "scheme") | dict.fromkeys(_ALMA_LIFECYCLE, "status"),
        _settle_alma,
    ),
    SystemExport(
        ("itemuuid", "itemhrid", "itemeffectivelocation", "yearcaption", _FOLIO_HOLDING),
        (*_FOLIO_PERMANENT, *_FOLIO_NUMBERING),
        {_FOLIO_HOLDING: "collection", "yearcaption": "description"},
        _settle_folio,
    ),
    SystemExport(
        (*_KOHA_NOT_FOR_LOAN, *_KOHA_LOST, "withdrawnstatus", "biblionumber", "ccode"),
        ("permanentlocation", "shelvinglocation", "location"),
        dict.fromkeys(_KOHA_NOT_FOR_LOAN, "status"),
        _settle_koha,
    ),
)
