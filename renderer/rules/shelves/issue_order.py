"""The table tab_z30_sort: the order of the volumes and issues under one call number."""

import re
from dataclasses import dataclass

from renderer.base.items import Extra, Item, level_values
from renderer.base.language import _
from renderer.base.text.months import period_in_words
from renderer.rules.callnumbers.vocabulary import YEAR
from renderer.rules.shelves.chronology_order import in_calendar_order
from renderer.rules.shelves.key_bytes import VOLUME, reverse_key
from renderer.rules.shelves.volume_order import split_copy, volume_key
from renderer.site import Site
from renderer.site.tables import Row, read_table

# Places among the levels: enumeration a to h are 0 to 7, chronology i to m are 8 to 12.
_YEAR_FIRST = (8, *range(8), *range(9, 13))
_SORTS = {
    "volume": tuple(range(13)),
    "00": (8, 0, 2, 1, *_YEAR_FIRST[4:]),
    "01": _YEAR_FIRST,
    "02": _YEAR_FIRST,
    "03": (),
}
_NUMBER_ALONE = re.compile(r"(?:no?|nr|num|fasc|heft|iss|issue)\b", re.IGNORECASE)
_SEASONS = ("21", "22", "23", "24")
_STARTS_WITH_YEAR = re.compile(rf"[ (]*{YEAR} \d")
_YEAR = re.compile(rf"(?<=[ (,]){YEAR}")


@dataclass(frozen=True)
class IssueOrder:
    sort: str = "volume"
    issues_descend: bool = False
    others_descend: bool = False

    def key(self, item: Item, written: bytes) -> bytes:
        """Make the key of the item's volume. `written` is any volume that ends its call number."""
        is_issue = item.is_issue
        if not (is_issue or self.others_descend or item.description or any(level_values(item))):
            return written
        sort = self.sort if is_issue else "volume"
        key = _own_key(item, sort, is_issue)
        if not key.startswith(written):
            key = written if written.startswith(key) else written + key
        if sort == "02":
            key = volume_key(_extra(item, Extra.HOLDING_ID, "hol_doc_number")) + VOLUME + key
        descends = self.issues_descend if is_issue else self.others_descend
        return reverse_key(key) if descends else key


def split_description(item: Item) -> tuple[str, str]:
    """The description without a copy at its end, and that copy's number."""
    text, copy = split_copy(f" {item.description.lower()}") if item.description else ("", "")
    return text.strip(), copy


def sequence_key(item: Item) -> bytes:
    return volume_key(_extra(item, Extra.ITEM_SEQUENCE, "sequence"))


def _extra(item: Item, *names: str) -> str:
    return next(filter(None, map(item.extra.get, names)), "")


def _own_key(item: Item, sort: str, is_issue: bool) -> bytes:
    if sort == "03":
        return sequence_key(item)
    levels = list(level_values(item))
    levels[9] = period_in_words(levels[9], "en") if levels[9][:2] in _SEASONS else levels[9]
    key = b"".join(volume_key(levels[n]) for n in _SORTS[sort] if levels[n]) if any(levels) else b""
    text, __ = split_description(item)
    described = volume_key(text) if text else b""
    # The description may say more than the levels do, as in "v.2 suppl.".
    is_date_alone = not any(levels[:8]) and _STARTS_WITH_YEAR.match(in_calendar_order(text, True))
    if described.startswith(key) or is_date_alone:
        key = described
    if is_issue and sort == "volume" and _NUMBER_ALONE.match(text or levels[0]):
        # Numbers with no volume above them often start again each year.
        year = _YEAR.search(f" {levels[8]}") or _YEAR.search(text)
        return volume_key(year[0]) + key if year else key
    return key


def read_issue_order(site: Site) -> IssueOrder:
    """Read the order of issues from the row for SHELF, or else for ITEM, or else the first."""
    columns = ("function", "direction", "issue sort", "direction", "other sort")
    rows = [row for path in site.tables("tab_z30_sort") for row in read_table(path, columns, 3)]
    if not rows:
        return IssueOrder()
    named = (row for name in ("SHELF", "ITEM") for row in rows if row.cells[0].upper() == name)
    row = next(named, rows[0])
    sort = row.cells[2].lower().zfill(2)
    if sort not in _SORTS:
        advice = _("Use one of {sorts}.").format(sorts=", ".join(_SORTS))
        raise row.mistake(_("there is no issue sort '{text}'").format(text=row.cells[2]), advice)
    if not re.fullmatch(r"(?:\d\d?|volume)?(?: .*)?", row.cells[4].lower()):
        raise row.mistake(
            _("there is no other sort '{text}'").format(text=row.cells[4]), _("Use volume or 00.")
        )
    return IssueOrder(sort, _descends(row, row.cells[1]), _descends(row, row.cells[3]))


def _descends(row: Row, direction: str) -> bool:
    if direction.upper() not in ("A", "D", ""):
        advice = _("Use A for ascending or D for descending.")
        raise row.mistake(
            _("there is no direction '{direction}'").format(direction=direction), advice
        )
    return direction.upper() == "D"
