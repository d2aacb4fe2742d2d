"""One stretch as a supervisor sees it: its scans a page at a time, to remove or put back."""

from typing import NamedTuple

from renderer.app.inventory.recording import Recorder, items_scanned
from renderer.app.inventory.review import StoredStretch, stored_stretches
from renderer.base.items import Item
from renderer.base.language import ngettext
from renderer.store.inventories import queries
from renderer.store.inventories.tables import ScanRow

_SCANS_TO_A_PAGE = 500


class StretchPage(NamedTuple):
    name: str
    first_line: int
    counted: int  # scans, in the whole stretch
    removed: int
    scans: list[tuple[ScanRow, list[Item]]]  # on this page, each with what it matches
    next_line: int | None  # where the next page starts


def stretch_page(recorder: Recorder, key: str, start: int, at: int) -> StretchPage | None:
    """The scans from line `at` of the stretch that has line `start`, if there is one."""
    if not (stretch := _find(recorder, key, start)):
        return None
    rows = [row for row in queries.scans_of(recorder.database, key) if row.line in stretch.lines]
    rest = [row for row in rows if row.line >= at]
    shown = rest[:_SCANS_TO_A_PAGE]
    matches = items_scanned([row.text for row in shown], recorder.site, recorder.database)
    return StretchPage(
        stretch.name,
        stretch.lines.start,
        len(stretch.scans),
        len(rows) - len(stretch.scans),
        list(zip(shown, matches, strict=True)),
        rest[_SCANS_TO_A_PAGE].line if len(rest) > len(shown) else None,
    )


def set_removed(
    recorder: Recorder, key: str, start: int, line: int | None, is_removed: bool
) -> str | None:
    """Remove one scan, or with no `line` the whole stretch, or put it back. Says what changed.

    It gives None if there is no such stretch or line.
    """
    stretch = _find(recorder, key, start)
    if not stretch or (line is not None and line not in stretch.lines):
        return None
    lines = stretch.lines if line is None else range(line, line + 1)
    changed = recorder.set_removed(key, lines, is_removed)
    if len(changed) != 1:
        return ngettext("{count} scan", "{count} scans", len(changed)).format(count=len(changed))
    (items,) = items_scanned([changed[0].text], recorder.site, recorder.database)
    book = [items[0].shelf_mark, items[0].title] if items else []
    return " · ".join(filter(None, [changed[0].barcode, *book]))


def _find(recorder: Recorder, key: str, line: int) -> StoredStretch | None:
    stretches = stored_stretches(recorder.inventory, recorder.database)
    return next((each for each in stretches if each.row.id == key and line in each.lines), None)
