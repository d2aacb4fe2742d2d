"""tab_item_history: which changes to an item make an entry in its history."""

import re
from collections.abc import Collection, Mapping

from renderer.base.items import Extra
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.site import Site
from renderer.site.tables import aleph_text

TABLE = "tab_item_history"
Triggers = Mapping[str, str]  # each with the site's description of it, if any
USUAL: Triggers = {"ALL-NON-CIRC": "", "BIND": "", "DELETE": ""}

# The fields that each trigger watches, spelt as _field_key spells them.
_WATCHED = {
    "ITEM-LOCATION": "call_number|prefix|suffix",
    "ITEM-LOCATION-TYPE": "scheme",
    "ITEM-CALL-NO-2": f"{Extra.SECOND_CALL_NUMBER}|{Extra.SECOND_PREFIX}|{Extra.SECOND_SUFFIX}",
    "ITEM-CALL-NO-2-TYPE": Extra.SECOND_SCHEME,
    "ITEM-COLLECTION": "collection",
    "ITEM-SUB-LIBRARY": "library",
    "ITEM-STATUS": "status|item_status(_code)?",
    "ITEM-PROCESS-STATUS": "process_status",
    "ITEM-BARCODE": "barcode",
    "ITEM-MATERIAL": "material",
    "ITEM-DESCRIPTION": "description",
    "ITEM-COPY": "copy",
    "ITEM-ENUM-A": "enumeration_a",
    "ITEM-ENUM-B": "enumeration_b",
    "ITEM-CIRC-NOTE": "note_circ(ulation)?|(circ(ulation)?|fulfill?ment)_notes?",
    "ITEM-INT-NOTE": r"note_internal|(int(ernal)?|staff|non_?public)_notes?(_\d)?"
    "|itemnotes_nonpublic",
    "ITEM-OPAC-NOTE": "note_opac|(opac|public)_notes?|itemnotes",
    "SHELF-REPORT-NUMBER": "shelf_report_n(umber|o)",
}
_CIRCULATION = re.compile(
    "((date|hour|ip)_)?last_(return|loan)(_date)?|((no|number_of)_)?loans|loan_count"
    "|maintenance_count|due_date|circulation_status"
    "|date_?last_?(seen|borrowed)|(total_)?(checkouts|renewals)"
)
_KNOWN = (*_WATCHED, "BIND", "DELETE", "ALL-FIELDS", "ALL-NON-CIRC")


def read_triggers(site: Site) -> Triggers:
    """Read the site's table. A row is a trigger, then perhaps Aleph's alpha and a description."""
    names = (TABLE, f"{TABLE}.eng")
    others = sorted((site.folder / "tab").glob(f"{TABLE}.???")) if site.folder else []
    paths = [path for name in names for path in site.tables(name)]
    paths += (path for path in others if path.suffix not in (".bak", ".old", ".sav", ".tmp"))
    if not paths:
        return USUAL
    triggers = {}
    for number, line in enumerate(aleph_text(paths[0]).split("\n"), 1):
        if not (words := line.split()) or words[0].startswith("!"):
            continue
        trigger, *about = words
        if trigger.upper() not in _KNOWN:
            cause, advice = (
                _("'{trigger}' is not a trigger").format(trigger=trigger),
                did_you_mean(trigger.upper(), _KNOWN),
            )
            raise ShelfprintError(cause, advice, paths[0], number)
        triggers[trigger.upper()] = " ".join(about[1:] if about and len(about[0]) == 1 else about)
    return triggers


def fired_triggers(triggers: Triggers, fields: Collection[str]) -> list[str]:
    """The triggers that a change to these fields sets off. ALL-… takes what no other does."""
    named, left = [], set(map(_field_key, fields))
    for trigger in triggers:
        if watched := {name for name in left if re.fullmatch(_WATCHED.get(trigger, "(?!)"), name)}:
            named.append(trigger)
            left -= watched
    if left and "ALL-FIELDS" in triggers:
        return [*named, "ALL-FIELDS"]
    if "ALL-NON-CIRC" in triggers and not all(map(_CIRCULATION.fullmatch, left)):
        return [*named, "ALL-NON-CIRC"]
    return named


def _field_key(field: str) -> str:
    """One spelling for "Internal Note", "internal_note" and "z30-internal-note"."""
    return re.sub(r"[\W_]+", "_", field.casefold()).strip("_").removeprefix("z30_")
