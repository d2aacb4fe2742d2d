"""What the pages show of an inventory: how much is covered, who read what, and the findings.

An overview is small and holds no scans, so that a child process can work it out and hand it over.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple, cast

from renderer.app.inventory.findings import CAPTIONS, Marks, collection_of, finding_row, shelf_mark
from renderer.app.inventory.review import StoredStretch, review_inventory, review_stretch
from renderer.app.reports.request import selection_of
from renderer.app.reports.shelf_reading import reading_report
from renderer.render.report import ReportRow
from renderer.rules.shelves.coverage import Coverage, Section
from renderer.rules.shelves.shelf_reading import Finding, ShelfReading
from renderer.site import Site
from renderer.store.database import Database
from renderer.store.inventories import queries
from renderer.store.inventories.tables import Inventory

MOST_FINDINGS = 500  # on a page; the downloads have them all
_LANDMARKS = 5  # call numbers along a collection's picture


class Band(NamedTuple):
    """Part of a collection's picture, measured in books from its start."""

    start: int
    books: int
    is_read: bool
    first: str
    last: str


class CollectionCoverage(NamedTuple):
    name: str
    read: int
    books: int
    bands: list[Band]
    landmarks: list[str]  # evenly spaced, from the first book to the last


class StretchSummary(NamedTuple):
    name: str
    key: str
    first_line: int
    time: float  # of its last scan
    is_finished: bool
    scans: int
    shelves: str
    first: str
    last: str
    findings: int


class ListedFinding(NamedTuple):
    row: ReportRow
    kind: str  # as found, whatever has been done since
    stretch_key: str
    first_line: int  # of the stretch
    gap_line: int | None  # of the scan for which a reader can vouch, to settle a doubt


class Overview(NamedTuple):
    scope: str
    summary: Mapping[str, object]
    covered: list[CollectionCoverage]
    stretches: list[StretchSummary]
    findings: list[ListedFinding]  # the first of them
    finding_count: int


def inventory_overview(
    inventory: Inventory, site: Site, database: Database, kinds: Collection[str] = (*CAPTIONS,)
) -> Overview:
    """The whole inventory, with its findings of these kinds. This reads all of its scope."""
    return _overview(review_inventory(inventory, site, database), inventory, database, kinds)


def stretch_overview(inventory: Inventory, key: str, site: Site, database: Database) -> Overview:
    reading = review_stretch(inventory, key, site, database)
    return _overview(reading, inventory, database, CAPTIONS)


def _overview(
    reading: ShelfReading, inventory: Inventory, database: Database, kinds: Collection[str]
) -> Overview:
    marks = Marks(queries.marks_of(database, inventory.id, {x.barcode for x in reading.findings}))
    report = reading_report(reading, marks, selection_of(inventory.scope), [], inventory.name)
    findings = [each for each in reading.findings if marks.kind_of(each) in kinds]
    return Overview(
        report.scope,
        report.summary,
        list(covered_collections(reading.coverage)),
        list(stretch_summaries(reading)),
        [_listed(each, marks) for each in findings[:MOST_FINDINGS]],
        len(findings),
    )


def _listed(finding: Finding, marks: Marks) -> ListedFinding:
    stretch, row = cast(StoredStretch, finding.stretch), finding_row(finding, marks)
    gap_line = finding.doubt.line if finding.doubt else None
    return ListedFinding(row, finding.kind, stretch.row.id, stretch.lines.start, gap_line)


def covered_collections(coverage: Coverage) -> Iterator[CollectionCoverage]:
    passed = 0
    for __, group in groupby(coverage.sections, key=lambda section: section.first.collection):
        sections = list(group)
        books = sum(section.books for section in sections)
        steps = range(_LANDMARKS) if books >= _LANDMARKS else (0, _LANDMARKS - 1)
        spaced = (coverage.expected[passed + (books - 1) * n // (_LANDMARKS - 1)] for n in steps)
        yield CollectionCoverage(
            collection_of(sections[0].first.item),
            sum(section.books for section in sections if section.is_read),
            books,
            _bands(sections),
            [shelf_mark(book.item) for book in spaced],
        )
        passed += books


def _bands(sections: Sequence[Section]) -> list[Band]:
    starts = accumulate((section.books for section in sections), initial=0)
    return [
        Band(start, books, is_read, shelf_mark(first.item), shelf_mark(last.item))
        for start, (first, last, books, is_read) in zip(starts, sections, strict=False)
    ]


def stretch_summaries(reading: ShelfReading) -> Iterator[StretchSummary]:
    """A line about each stretch, the latest first."""
    ranges = defaultdict(list)
    for scanned in reading.scope:
        ranges[scanned.stretch].append(scanned)
    findings = Counter(finding.stretch for finding in reading.findings)
    for stretch in (cast(StoredStretch, walk.stretch) for walk in reversed(reading.walks)):
        read = ranges[stretch]
        names = list(dict.fromkeys(collection_of(each.first) for each in read))
        shelves = " … ".join(dict.fromkeys(names[:1] + names[-1:]))
        first, last = (shelf_mark(read[0].first), shelf_mark(read[-1].last)) if read else ("", "")
        yield StretchSummary(
            stretch.name,
            stretch.row.id,
            stretch.lines.start,
            stretch.times[-1] if stretch.times else stretch.row.started_at,
            stretch.is_finished,
            len(stretch.scans),
            shelves,
            first,
            last,
            findings[stretch],
        )
