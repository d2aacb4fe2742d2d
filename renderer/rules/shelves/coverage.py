"""Which shelves have been read, and which have not. Only a shelf that was read can lack a book."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from renderer.rules.shelves.expected_books import Book, is_unseen
from renderer.rules.shelves.selection import Selection
from renderer.rules.shelves.stretches import A_SHELF, Chain, Walk

_SEAM = 3  # so few books between two finished stretches are no shelf that both passed by
_LEAST_JUMP = 12  # a few books that were scanned so far apart are no reading of the shelf


class Section(NamedTuple):
    """Books that follow each other in a run, all read or all not read."""

    first: Book
    last: Book
    books: int
    is_read: bool


@dataclass
class Coverage:
    absent: list[Book] = field(default_factory=list)  # not scanned, on shelves that were read
    expected: list[Book] = field(default_factory=list)  # read or to be read, in shelf order
    sections: list[Section] = field(default_factory=list)  # of those books
    skipped: list[Section] = field(default_factory=list)  # not read, though a stretch passed them


class _Span(NamedTuple):
    """Shelves that were read without a break, by the homes of their first and last books."""

    first: int
    last: int
    is_start_sure: bool  # nothing suggests that unread books adjoin it
    is_end_sure: bool
    is_jumped_from: bool


def find_coverage(
    runs: dict[bytes, list[Book]], chains: Sequence[Chain], selection: Selection, is_inventory: bool
) -> Coverage:
    """An inventory covers its whole scope; other readings, only what lies between their scans."""
    by_run = defaultdict(list)
    for chain in chains:
        by_run[chain.books[0].run].append(chain)
    # How many unscanned books may lie before the first scan and after the last, and be missing.
    margins = [
        _SEAM if is_inventory else A_SHELF - 1 if end else None
        for end in (selection.first, selection.last)
    ]
    coverage = Coverage()
    for run in sorted(runs, key=lambda run: runs[run][0].position):
        if is_inventory or run in by_run:
            books = [b for b in runs[run] if b.is_selected and b.is_in_range and b.has_call_number]
            _cover_run(books, _merged_spans(by_run[run]), margins, coverage)
    return coverage


def long_gaps(walks: Sequence[Walk], coverage: Coverage) -> Iterator[Section]:
    """Missing books that would fill a short shelf, unless the reader has said it is no shelf."""
    vouched = {
        book
        for walk in walks
        for scan, book in zip(walk.stretch.scans, walk.books, strict=True)
        if scan.line in walk.stretch.vouched
    }
    absent, gap = set(coverage.absent), list[Book]()
    for book in [*coverage.expected, None] if len(absent) >= _LEAST_JUMP else ():
        if book and book in absent:
            gap.append(book)
            continue
        if _LEAST_JUMP <= len(gap) < A_SHELF and not (book and book in vouched):
            yield Section(gap[0], gap[-1], len(gap), True)
        gap = []


def _merged_spans(chains: Sequence[Chain]) -> list[_Span]:
    homes = sorted(book.home for book in {book for chain in chains for book in chain.books})
    merged: list[_Span] = []
    for span in sorted(span for chain in chains for span in _spans(chain, homes)):
        if not merged or span.first > merged[-1].last:
            merged.append(span)
        elif span.last > merged[-1].last:
            before = merged[-1]
            merged[-1] = span._replace(first=before.first, is_start_sure=before.is_start_sure)
    return merged


def _spans(chain: Chain, homes: Sequence[int]) -> Iterator[_Span]:
    """Break a chain wherever it jumps over a shelf, or over far more books than it has."""
    books, start = chain.books, 0
    jump = min(A_SHELF, max(_LEAST_JUMP, 3 * len(books)))
    is_start_sure = all(position > chain.positions[0] for position in chain.unsure)
    for n in range(1, len(books)):
        before, book = books[n - 1], books[n]
        read_by_others = bisect_left(homes, book.home) - bisect_right(homes, before.home)
        passed = book.unseen_before - before.unseen_before + read_by_others
        if passed >= jump and not chain.is_vouched(n):
            yield _Span(books[start].home, before.home, is_start_sure, True, True)
            start, is_start_sure = n, True
    is_over = chain.walk.stretch.is_finished or chain.leads_to_other
    is_end_sure = is_over and all(position < chain.positions[0] for position in chain.unsure)
    yield _Span(books[start].home, books[-1].home, is_start_sure, is_end_sure, False)


def _cover_run(
    books: Sequence[Book], spans: Sequence[_Span], margins: Sequence[int | None], into: Coverage
) -> None:
    starts = [span.first for span in spans]

    def gap_of(book: Book) -> int | None:
        """How many spans come before the book, or None if it lies within one."""
        count = bisect_right(starts, book.home)
        if not count or book.home >= spans[count - 1].last:
            return count
        return count - 1 if book.home == starts[count - 1] else None

    gaps = defaultdict(list)
    for book in books:
        if not book.is_scanned:
            gaps[gap_of(book)].append(book)
    into.absent += gaps.pop(None, [])
    unread: set[Book] = set()
    outside: set[Book] = set()
    for gap, members in gaps.items():
        before = spans[gap - 1] if gap else None
        after = spans[gap] if gap is not None and gap < len(spans) else None
        margin = _SEAM if before and after else margins[bool(before)]
        unseen = list(filter(is_unseen, members))
        if _is_passed(members, before, after, margin):
            into.absent += members
        elif margin is None:
            outside.update(members)
        else:
            unread.update(members)
            if before and before.is_jumped_from and unseen:
                into.skipped.append(Section(unseen[0], unseen[-1], len(unseen), False))
    # Books that are rightly away count neither as read nor as still to read.
    expected = [b for b in books if b.is_scanned or (is_unseen(b) and b not in outside)]
    into.expected += expected
    into.sections += _sections(expected, unread)


def _is_passed(
    books: Sequence[Book], before: _Span | None, after: _Span | None, margin: int | None
) -> bool:
    """Whether a reader has stood where these books belong, though no scans lie on both sides."""
    if not (before or after):
        return False
    if (before and not before.is_end_sure) or (after and not after.is_start_sure):
        return False
    if margin is None:  # only further copies of the book at the very end
        end = before.last if before else after and after.first
        return all(book.home == end for book in books)
    return sum(map(is_unseen, books)) <= margin


def _sections(books: Sequence[Book], unread: set[Book]) -> Iterator[Section]:
    """A few books that turned up elsewhere do not break up shelves that are still to read."""
    groups = [(key, list(group)) for key, group in groupby(books, key=unread.__contains__)]
    joined: list[Section] = []
    for n, (is_unread, group) in enumerate(groups):
        if not is_unread and 0 < n < len(groups) - 1 and len(group) <= _SEAM:
            yield Section(group[0], group[-1], len(group), True)
        elif is_unread and joined and not joined[-1].is_read:
            joined[-1] = joined[-1]._replace(last=group[-1], books=joined[-1].books + len(group))
        else:
            yield from joined
            joined = [Section(group[0], group[-1], len(group), not is_unread)]
    yield from joined
