"""The shelf-reading report, of scan files or of a stored inventory, and its list of barcodes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import Any

from renderer.app.catalogue.barcode_lookup import loaded_catalogue
from renderer.app.inventory.findings import CAPTIONS, Marks, collection_of, finding_row, shelf_mark
from renderer.app.inventory.scan_files import no_match, stretches_in_files
from renderer.app.reports.request import ReportRequest, selection_of
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.render.report import Report, ReportRow
from renderer.rules.shelves.coverage import Section
from renderer.rules.shelves.order import warn_of_misfit
from renderer.rules.shelves.selection import Selection
from renderer.rules.shelves.shelf_reading import Finding, ShelfReading, read_shelves
from renderer.rules.shelves.standing import Gap
from renderer.rules.shelves.statuses import unknown_statuses

_GAP_COLUMNS = [
    f"{gap}_{side}_{field}"
    for gap in ("found", "belongs")
    for side in Gap._fields
    for field in ("barcode", "call_number")
]
_COLUMNS = (
    *("kind", "barcode", "call_number", "description", "copy", "title", "library", "collection"),
    *("action", "line", *_GAP_COLUMNS, "order_in_gap", "recorded_as", "stretch", "progress"),
)
_MOST_NOTES = 20  # in the summary; every one is a warning too


def build(request: ReportRequest, problems: list[Problem]) -> Report:
    values, inputs = request.values, request.inputs
    if bool(values["scans"]) == bool(values["inventory"]):
        cause = _("give either 'scans' or 'inventory'")
        raise ShelfprintError(cause, field="scans")
    if values["barcodes"] and request.format != "txt":
        cause = _("a list of barcodes is a text file")
        raise ShelfprintError(cause, _("Choose the format txt."), field="barcodes")
    if values["inventory"]:
        reading, marks, report = _of_inventory(request, problems)
    else:
        stretches = stretches_in_files(values["scans"], inputs.site, problems)
        reading = read_shelves(inputs.items(problems), stretches, request.selection, inputs.site)
        marks = Marks()
        report = reading_report(reading, marks, request.selection, problems)
    if request.format == "txt":
        listed = barcode_list(reading, marks, values["barcodes"] or "seen")
        return replace(report, rows=[ReportRow(None, {"barcode": each}) for each in listed])
    return report


def _of_inventory(
    request: ReportRequest, problems: list[Problem]
) -> tuple[ShelfReading, Marks, Report]:
    # A report of files must not wait for the database's libraries to load.
    from renderer.app.inventory.inventories import inventory_named
    from renderer.app.inventory.review import review_inventory
    from renderer.store.inventories.queries import marks_of

    if request.selection != Selection():
        cause = _("an inventory has its own library, collection and range")
        raise ShelfprintError(cause, _("Leave out the filters."), field="inventory")
    inputs = request.inputs
    with loaded_catalogue(inputs.site, inputs.database) as database:
        inventory = request.values["inventory"]  # the service gives one that it has found
        if isinstance(inventory, str):
            inventory = inventory_named(inventory, database)
        if database is None:
            raise ShelfprintError(_("the catalogue is empty"))
        items = inputs.items(problems) if inputs.files else None
        reading = review_inventory(inventory, inputs.site, database, items)
        marks = Marks(marks_of(database, inventory.id))
    report = reading_report(reading, marks, selection_of(inventory.scope), problems, inventory.name)
    return reading, marks, report


def reading_report(
    reading: ShelfReading,
    marks: Marks,
    selection: Selection,
    problems: list[Problem],
    inventory: str = "",
) -> Report:
    """An inventory has a report at any time. Other scans are refused if they match no item."""
    scans = [scan for walk in reading.walks for scan in walk.stretch.scans]
    if scans and not inventory and not any(any(walk.books) for walk in reading.walks):
        raise no_match(scans)
    notes = [*_doubts(reading), *reading.notes, *unknown_statuses(reading.unknown_statuses)]
    for finding in reading.findings:
        if finding.kind == "misshelved" and finding.book:  # the record may be what is wrong
            warn_of_misfit(finding.book.item, notes.append)
    problems += notes
    scope = " · ".join(filter(None, (inventory, selection.in_words())))
    return Report(
        form="shelf-reading-report",
        title=_("Inventory") if inventory else _("Shelf reading"),
        scope=scope if inventory else _scope(reading, selection),
        day=date.today(),
        key="findings",
        rows=_Rows(reading.findings, marks),
        columns=_COLUMNS,
        summary=_summary(reading, marks, notes),
        in_brief=_in_brief(reading, marks),
    )


def barcode_list(reading: ShelfReading, marks: Marks, which: str) -> list[str]:
    """The barcodes as catalogued: of every book that was seen, or of one kind of open finding."""
    if which == "seen":
        seen = [book.barcode for walk in reading.walks for book in walk.books if book]
        found = (each for each in reading.findings if each.kind == "missing" and marks.on(each))
        return list(dict.fromkeys([*seen, *(each.barcode for each in found)]))
    listed = (each for each in reading.findings if marks.kind_of(each) == which)
    # A missing book that has been pulled was found.
    return list(dict.fromkeys(each.barcode for each in listed if each.scan or not marks.on(each)))


@dataclass(frozen=True)
class _Rows(Sequence[ReportRow]):
    """Rows are made as they are written: a wrong range can give very many."""

    findings: Sequence[Finding]
    marks: Marks

    def __len__(self) -> int:
        return len(self.findings)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return _Rows(self.findings[at], self.marks)
        return finding_row(self.findings[at], self.marks)


def _doubts(reading: ShelfReading) -> Iterator[Problem]:
    if not reading.scope and any(each.kind == "out_of_scope" for each in reading.findings):
        cause = _("no scanned item is in the library, collection and range asked for")
        yield Problem("warning", cause, _("Check them against the shelves that were scanned."))
    for stretch, findings in groupby(reading.findings, key=lambda each: each.stretch):
        if sum(each.kind == "misshelved" for each in findings) > max(10, 0.75 * len(stretch.scans)):
            advice = _("Check that the shelves were scanned from left to right.")
            yield Problem("warning", _("most of the books are out of order"), advice, stretch.name)


def _scope(reading: ShelfReading, selection: Selection) -> str:
    if len(reading.scope) != 1:
        names = list(dict.fromkeys(collection_of(stretch.first) for stretch in reading.scope))
        read = names if len(names) <= 4 else [_("{count} collections").format(count=len(names))]
        return " · ".join(filter(None, (selection.in_words(), *read)))
    first, last = reading.scope[0][:2]
    ends = _("{first} to {last}").format(
        first=selection.first or shelf_mark(first), last=selection.last or shelf_mark(last)
    )
    if not (selection.first and selection.last):
        ends = _("{range} (from the scans)").format(range=ends)
    return " · ".join(filter(None, (collection_of(first), ends)))


def _summary(reading: ShelfReading, marks: Marks, notes: Sequence[Problem]) -> dict[str, object]:
    kinds = Counter(map(marks.kind_of, reading.findings))
    said = [str(note if note.file and not note.barcode else _without_row(note)) for note in notes]
    if len(said) > _MOST_NOTES:
        said[_MOST_NOTES:] = [_("and {count:,} more").format(count=len(said) - _MOST_NOTES)]
    unread = [section for section in reading.coverage.sections if not section.is_read]
    return {
        "scans": sum(len(walk.books) for walk in reading.walks),
        "in_order": reading.in_order,
        "counts": {kind: kinds[kind] for kind in CAPTIONS},
        "accounted_for": dict(reading.accounted_for),
        "stretches": [
            {
                "library": first.library,
                "collection": first.collection,
                "first": shelf_mark(first),
                "last": shelf_mark(last),
                "in_order": books,
                "stretch": stretch.name,
            }
            for first, last, books, stretch in reading.scope
        ],
        "items_read": sum(
            section.books for section in reading.coverage.sections if section.is_read
        ),
        "items_not_read": sum(section.books for section in unread),
        "not_read": list(map(_not_read, unread)),
        "unknown_statuses": sorted(reading.unknown_statuses),
        "notes": [note[0].upper() + note[1:] for note in said],
    }


def _in_brief(reading: ShelfReading, marks: Marks) -> list[str]:
    kinds = Counter(map(marks.kind_of, reading.findings))
    unread = sum(section.books for section in reading.coverage.sections if not section.is_read)
    counts = {_("Scanned"): sum(len(walk.books) for walk in reading.walks), _("Not read"): unread}
    counts |= {_(caption): kinds[kind] for kind, caption in CAPTIONS.items()}
    return [f"{caption}: {count}" for caption, count in counts.items() if count]


def _without_row(note: Problem) -> Problem:
    return Problem("warning", note.cause, note.advice, barcode=note.barcode)


def _not_read(section: Section) -> dict[str, object]:
    first = section.first.item
    return {
        "library": first.library,
        "collection": first.collection,
        "first": shelf_mark(first),
        "last": shelf_mark(section.last.item),
        "items": section.books,
    }
