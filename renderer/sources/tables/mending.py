"""Complete a row's values from its other cells, and take off what an export added to them."""

import re
from collections.abc import Sequence

from renderer.base.items import Extra
from renderer.sources.call_number_cleanup import with_author_mark
from renderer.sources.item_text import without_isbd
from renderer.sources.status_codes import SIERRA_STATUSES, status_at
from renderer.sources.tables.columns import Column, ColumnLayout, Values

# Headers over a class alone, in the languages of tab_headers.
_CLASS_HEADER = (
    r"class|clasif|dewey|ddc|udc|szakjelzet|systematik|indice|分[类類]|\u1107\u116e\u11ab"
)
_BARE_CLASS = r"[A-Z]{0,4} ?[\d.]*"
_UNPRINTED_CAPTION = r"(?i)\((?:year|month|season|day|\*)\) ?(?=\w)"
# How databases and data tools write an empty cell.
_NOTHING = frozenset({"NULL", "\\N", "NaN", "nan"})
_SEVERAL = r'"?\s*[,;|~]\s*"?'


def add_parts(layout: ColumnLayout, cells: Sequence[str], values: Values, extra: Values) -> None:
    """Apply the columns that are not fields themselves: the author mark, the current location."""
    if (mark := _first_filled(layout, "author_mark", cells)) and "call_number" in values:
        holder = _first_filled(layout, "call_number", cells) or mark
        number, text = values["call_number"], cells[mark.place].strip()
        is_class = re.search(_CLASS_HEADER, holder.folded) or re.fullmatch(_BARE_CLASS, number)
        if is_class or mark in layout.stated:
            # Chinese libraries write a slash before the number within the class.
            values["call_number"] = with_author_mark(
                number, text, "/" if "次号" in mark.name else " "
            )
    if column := _first_filled(layout, "current_location", cells):
        place = cells[column.place].strip()
        if status := status_at(place):
            values.setdefault("status", status)
        elif place != values.get("collection"):
            extra.setdefault(Extra.TEMPORARY_LOCATION, place)


def write_plainly(layout: ColumnLayout, values: Values, extra: Values) -> None:
    """Undo the catalogue's own marks and codes, such as the slash in "Rivers /"."""
    if not _NOTHING.isdisjoint(values.values()):
        for name in [name for name in values if values[name] in _NOTHING and name != "title"]:
            del values[name]
    if "description" in values and "(" in values["description"]:
        values["description"] = re.sub(_UNPRINTED_CAPTION, "", values["description"])
    if "status" in values and values["status"] in SIERRA_STATUSES and _is_sierras(layout):
        values["status"] = SIERRA_STATUSES[values["status"]]
    if extra and extra.get(Extra.TEMPORARY_LOCATION) == "0":  # Voyager's way to say none
        del extra[Extra.TEMPORARY_LOCATION]
    if values.get("title", "x")[-1] in "/:;=,.،؛":
        values["title"] = without_isbd(values["title"]) or values["title"]
    if values.get("author", "").endswith(","):
        values["author"] = values["author"].rstrip(", ")


def barcodes_in(cell: str) -> list[str]:
    """Each barcode in a cell that lists several, and otherwise the cell."""
    parts = re.split(_SEVERAL, cell)
    return parts if all(re.fullmatch(r"\w*\d{5}\w*", part) for part in parts) else [cell]


def _is_sierras(layout: ColumnLayout) -> bool:
    return any(each.name.upper().endswith(("(ITEM)", "(BIBLIO)")) for each in layout.columns)


def _first_filled(layout: ColumnLayout, use: str, cells: Sequence[str]) -> Column | None:
    return next((each for each in layout.by_use.get(use, ()) if cells[each.place].strip()), None)
