"""Shelf reading: what the scans of some stretches of shelves show, set against the catalogue."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter, itemgetter
from typing import Any, Literal, NamedTuple

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.rules.numbering.checksums import read_checksums
from renderer.rules.shelves.coverage import Coverage, find_coverage, long_gaps
from renderer.rules.shelves.expected_books import Book, find_expected
from renderer.rules.shelves.scans import Scan
from renderer.rules.shelves.selection import Selection
from renderer.rules.shelves.standing import NOWHERE, Gap, Shelves, Sighting, gap_for
from renderer.rules.shelves.statuses import State, read_statuses
from renderer.rules.shelves.stretches import Doubt, Stretch, Walk, find_chains, find_walks
from renderer.site import Site

Kind = Literal[
    "misshelved",
    "out_of_scope",
    "unsure",
    "missing",
    "on_loan",
    "wrong_status",
    "unknown",
    "duplicate",
    "put_right",
]
_WRONG_ON_A_SHELF = ("lost", "missing", "withdrawn", "on_loan")
_KIND_IF_UNSCANNED: dict[State, Kind] = {
    "on_shelf": "missing",
    "missing": "missing",
    "on_loan": "on_loan",
}
_spot = attrgetter("spot")


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
    barcode: str  # as catalogued, if it is
    book: Book | None
    stretch: Stretch
    scan: Scan | None = None
    time: float = 0  # of the scan, or of the scan beside the place of an absent book
    found: Gap = NOWHERE
    belongs: Gap = NOWHERE
    turn: tuple[int, int] = (1, 1)  # of the books that move to one gap: which, of how many
    state: State = "on_shelf"
    counted: Scan | None = None  # the scan that was used in place of this one
    is_misread: bool = False  # an unknown barcode that fails the site's check
    doubt: Doubt | None = None
    has_changed: bool = False  # a missing book's record, since its shelf was read


class ScannedRange(NamedTuple):
    """The first and last book in order, in one run of one stretch."""

    first: Item
    last: Item
    books: int
    stretch: Stretch


@dataclass(frozen=True)
class ShelfReading:
    findings: list[Finding]  # stretch by stretch, in walking order
    scope: list[ScannedRange]
    walks: list[Walk]
    in_order: int  # books
    accounted_for: Counter[State]  # not scanned, and rightly so
    coverage: Coverage
    unknown_statuses: Counter[str]  # words that may mean that a book is away
    notes: list[Problem]


# Where a finding comes in the list: its walk, the scan it comes at, and before or after that.
_Placed = tuple[tuple[int, int, int], Finding]


def read_shelves(
    items: Iterable[Item],
    stretches: Sequence[Stretch],
    selection: Selection,
    site: Site,
    is_inventory: bool = False,
) -> ShelfReading:
    """Order is judged within each stretch, and what is missing over all of them.

    An inventory's selection is what is to be read; any other reading's is what has been.
    """
    scans = [scan for stretch in stretches for scan in stretch.scans]
    holdings = find_expected(items, scans, selection, site, whole_selection=is_inventory)
    walks = find_walks(stretches, holdings)
    has_ends = len(stretches) == 1 and not is_inventory
    ends = selection if has_ends else replace(selection, first="", last="")
    chains = find_chains(walks, holdings, ends)
    coverage = find_coverage(holdings.runs, chains, selection, is_inventory)
    shelves = Shelves(holdings, walks, chains, coverage)
    placed = [*_of_scans(shelves, site), *_of_unscanned(shelves, coverage.absent)]
    placed.sort(key=itemgetter(0))
    away = (book.state for book in coverage.absent if book.state not in _KIND_IF_UNSCANNED)
    met = [book for books in holdings.runs.values() for book in books if book.is_scanned]
    return ShelfReading(
        _numbered_moves([finding for __, finding in placed]),
        [
            ScannedRange(c.books[0].item, c.books[-1].item, len(c.books), c.walk.stretch)
            for c in chains
        ],
        walks,
        len(shelves.stays_at),
        Counter(away),
        coverage,
        Counter(word for book in (*met, *coverage.absent) for word in book.unknown_statuses),
        [*_item_notes([*met, *coverage.absent]), *_jump_notes(walks, coverage)],
    )


def _of_scans(shelves: Shelves, site: Site) -> Iterator[_Placed]:
    statuses, checksums = read_statuses(site), read_checksums(site)
    sightings: dict[Book | str, list[Sighting]] = defaultdict(list)
    for n, walk in enumerate(shelves.walks):
        for position, (scan, book) in enumerate(zip(walk.stretch.scans, walk.books, strict=True)):
            sightings[book or scan.text].append(shelves.sighting(n, position))
    for scanned, seen in sightings.items():
        seen.sort()
        if isinstance(scanned, str):
            counted = {each.walk: each for each in reversed(seen)}[seen[-1].walk]
            is_misread = checksums.is_misread(scanned)
            yield _placed("unknown", scanned, counted, shelves, is_misread=is_misread)
            yield from _duplicates(scanned, seen, [counted], shelves)
            continue
        yield from _of_book(scanned, seen, shelves)
        state = "on_shelf" if scanned.state == "on_shelf" else statuses.status(scanned.item)
        if state in _WRONG_ON_A_SHELF and not _was_lent_since(state, seen[-1], shelves):
            counted = shelves.stays_at.get(scanned, seen[0])
            yield _placed("wrong_status", scanned, counted, shelves, state=state)


def _was_lent_since(state: State, seen: Sighting, shelves: Shelves) -> bool:
    stretch = shelves.walks[seen.walk].stretch
    return state == "on_loan" and shelves.scan_of(seen).line in stretch.not_on_loan


def _of_book(book: Book, seen: list[Sighting], shelves: Shelves) -> Iterator[_Placed]:
    """Say where a book stands, by the stretch that met it last, and whether it was put right."""
    if len(seen) == 1 and shelves.stays(seen[0]):
        return
    latest = [each for each in seen if each.walk == seen[-1].walk]
    in_place = next(filter(shelves.stays, latest), None)
    kind = _kind_of_move(book, shelves)
    if in_place:
        # A second try at the same spot, before the scan that counts, is no move.
        earlier = (each for each in seen if each < in_place and not shelves.stays(each))
        wrong = next((each for each in earlier if _is_elsewhere(each, in_place, shelves)), None)
        righted = in_place if wrong else None
    else:
        wrong = latest[0]
        righted = next((each for each in latest[1:] if _is_elsewhere(wrong, each, shelves)), None)
    if not (wrong and kind):
        yield from _duplicates(book, seen, [in_place or latest[0]], shelves)
        return
    if righted:
        yield _placed("put_right", book, wrong, shelves, counted=shelves.scan_of(righted))
    else:
        doubt, home = shelves.doubts.get(wrong[1:]), shelves.home_of(book)
        kind = "unsure" if doubt else kind
        yield _placed(kind, book, wrong, shelves, belongs=home, state=book.state, doubt=doubt)
    yield from _duplicates(book, seen, [wrong, *filter(None, [righted])], shelves)


def _is_elsewhere(one: Sighting, other: Sighting, shelves: Shelves) -> bool:
    """Whether two scans of a book were made at different places.

    They were not if it was scanned twice running, or had the same book on one side both times.
    """
    books = shelves.walks[one.walk].books
    between = (books[n] for n in range(one.position, other.position))
    if one.walk == other.walk and all(each in (books[one.position], None) for each in between):
        return False
    sides = zip(shelves.beside(one), shelves.beside(other), strict=True)
    return not any(first and first is second for first, second in sides)


def _duplicates(
    scanned: Book | str, seen: list[Sighting], counted: list[Sighting], shelves: Shelves
) -> Iterator[_Placed]:
    """Further scans within one stretch. Stretches may overlap, and that is no finding."""
    kept = {each.walk: each for each in reversed(seen)}
    kept |= {each.walk: each for each in (*filter(shelves.stays, seen), *counted)}
    for each in seen:
        if each not in counted and each != kept[each.walk]:
            first = shelves.scan_of(kept[each.walk])
            yield _placed("duplicate", scanned, each, shelves, counted=first)


def _placed(
    kind: Kind, scanned: Book | str, seen: Sighting, shelves: Shelves, **more: Any
) -> _Placed:
    barcode, book = (scanned, None) if isinstance(scanned, str) else (scanned.barcode, scanned)
    stretch, scan = shelves.walks[seen.walk].stretch, shelves.scan_of(seen)
    finding = Finding(kind, barcode, book, stretch, scan, seen.time, shelves.around(seen))
    return (seen.walk, seen.position, 0), replace(finding, **more)


def _kind_of_move(book: Book, shelves: Shelves) -> Kind | None:
    if not book.is_selected:
        return "out_of_scope"
    if not book.has_call_number:
        return None
    is_near_home = book.collection in shelves.collections
    return "misshelved" if book.is_in_range and is_near_home else "out_of_scope"


def _of_unscanned(shelves: Shelves, absent: Iterable[Book]) -> Iterator[_Placed]:
    for book in sorted(absent, key=_spot):
        if book.barcode and (kind := _KIND_IF_UNSCANNED.get(book.state)):
            home = gap_for(book, shelves.in_order[book.run])
            time, walk, position = shelves.stays_at[next(filter(None, home))]
            stretch = shelves.walks[walk].stretch
            finding = Finding(kind, book.barcode, book, stretch, None, time, belongs=home)
            yield (walk, position, 1 if home.after else -1), replace(finding, state=book.state)


def _numbered_moves(findings: list[Finding]) -> list[Finding]:
    """Number the books that move to one gap, from left to right."""
    gaps = defaultdict(list)
    for n, finding in enumerate(findings):
        if finding.scan and finding.book and any(finding.belongs):
            gaps[finding.belongs].append((finding.book.spot, n))
    for movers in gaps.values():
        for turn, (__, n) in enumerate(sorted(movers), 1):
            findings[n] = replace(findings[n], turn=(turn, len(movers)))
    return findings


def _item_notes(books: Sequence[Book]) -> Iterator[Problem]:
    uses = Counter(book.barcode for book in books)
    for book in books:
        if not book.barcode and book.state == "on_shelf":
            cause = _("'{call_number}' has no barcode, so no scan can find it")
            advice = _("Look for it on the shelf.")
        elif book.barcode and uses[book.barcode] > 1:
            cause = _("'{call_number}' shares its barcode with another item")
            advice = _("Give each item its own.")
        elif book.barcode and not book.has_call_number:
            cause, advice = _("the item has no call number, so its place was not checked"), ""
        else:
            continue
        item = book.item
        yield item.problem("warning", cause.format(call_number=item.call_number), advice)


def _jump_notes(walks: Sequence[Walk], coverage: Coverage) -> Iterator[Problem]:
    unread = _("They count as not read: was a shelf skipped?")
    missing = _("They count as missing. Check that no short shelf was skipped.")
    for first, last, count, is_read in (*coverage.skipped, *long_gaps(walks, coverage)):
        cause = _("{count:,} items in a row were not scanned, from '{first}' to '{last}'")
        cause = cause.format(count=count, first=first.item.call_number, last=last.item.call_number)
        yield Problem("warning", cause, missing if is_read else unread)
    for walk in walks:
        for position in walk.new_parts:
            cause = _("the scans go on at another place, so a new stretch is taken to begin here")
            advice = _("If the reader did not move, whole shelves are out of order.")
            line = walk.stretch.scans[position].line
            yield Problem("warning", cause, advice, walk.stretch.name, line)
