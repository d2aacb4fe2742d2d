"""Where each item stands on the shelves."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import tee
from operator import itemgetter
from typing import NamedTuple

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import OnProblem, Problem, ShelfprintError
from renderer.base.processes.parallel import batches, on_all_cores
from renderer.rules.callnumbers.schemes import resolve_scheme, scheme_named
from renderer.rules.callnumbers.stated_schemes import StatedSchemes
from renderer.rules.shelves import filing, issue_order
from renderer.rules.shelves.call_number_filing import (
    JOIN,
    NO_CALL_NUMBER,
    CallNumberFiler,
    FiledCallNumber,
    name_key,
)
from renderer.rules.shelves.filing import key_as_bytes, read_call_number
from renderer.rules.shelves.filing_routines import read_routines
from renderer.rules.shelves.key_bytes import COPY, END, filing_text
from renderer.rules.shelves.local_marks import (
    DOCUMENTS,
    LETTERS,
    LONE_WORDS,
    NONE,
    WORDS,
    word_before_number,
)
from renderer.rules.shelves.scheme_filing import FilingKey, words_key
from renderer.rules.shelves.volume_order import volume_key
from renderer.site import Site
from renderer.site.schema.cataloguing import CallNumberSettings

_LETTER_AND_NUMBER = re.compile(r"[A-Z] \d++(?! ?\.)")
_AGENCY = re.compile(r"[A-Za-z]{1,4} \d[\d./-]*$")


class Place(NamedTuple):
    """Where an item stands; compares in shelf order. Copies may stand in any order."""

    position: bytes  # of its call number, among all the library's
    run: bytes
    call_number: bytes  # within its run
    volume: bytes
    copy: bytes


@dataclass(frozen=True)
class ShelfOrder:
    filer: CallNumberFiler
    issues: issue_order.IssueOrder
    schemes: StatedSchemes

    def place(self, item: Item) -> Place:
        own, volume, copy = self._in_detail(item)
        location = _location(item.library, item.collection)
        run = _run(location, own.prefix, own.family)
        return Place(location + own.position, run, own.filed.call_number, volume, copy)

    def key(self, item: Item) -> bytes:
        """Make the item's sort key: its place and then its barcode, as bytes."""
        own, volume, copy = self._in_detail(item)
        position = _location(item.library, item.collection) + own.position
        return JOIN.join((position, volume, copy, item.barcode.encode("utf-8", "replace")))

    def _in_detail(self, item: Item) -> tuple[FiledCallNumber, bytes, bytes]:
        """How the item's call number, its volume and its copy are filed."""
        item = self.schemes.applied(item)
        own = self._of_item(item)
        if own.family == NONE:
            title = item.extra.get(Extra.FILING_TITLE) or item.title
            own.filed = FilingKey(NO_CALL_NUMBER + words_key(filing_text(title).lower()))
        __, volume, copy = own.filed
        if not copy and (item.copy or item.description):
            copy = volume_key(item.copy or issue_order.split_description(item)[1])
        if item.extra and (sequence := issue_order.sequence_key(item)):
            copy += COPY + sequence
        return own, self.issues.key(item, volume), copy

    def sorted(self, items: Iterable[Item], on_problem: OnProblem) -> list[Item]:
        """The items in shelf order. Warns of each call number that does not fit its scheme."""
        items, listed = tee(items)
        keys: list[bytes] = []
        for more, misfits in on_all_cores(self._keys, batches(items)):
            keys += more
            for problem in misfits:
                on_problem(problem)
        return [item for __, item in sorted(zip(keys, listed, strict=True), key=itemgetter(0))]

    def _keys(self, items: list[Item]) -> tuple[list[bytes], list[Problem]]:
        misfits: list[Problem] = []
        for item in items:
            warn_of_misfit(item, misfits.append)
        return list(map(self.key, items)), misfits

    def range(
        self, first: str | None, last: str | None, scheme: str | None = None
    ) -> Callable[[Item, Place], bool]:
        """A test of whether an item is in the range. `last` takes in all that begins with it."""
        ends = filing_text(first or ""), filing_text(last or "")
        stated = filing.known_scheme(scheme)
        if not any(ends):
            return lambda item, place: True
        if stated == "dewey":  # 5 stands for the 500s
            ends = _whole_class(ends[0], "0"), _whole_class(ends[1], "9")
        families = {family for end in ends if end for family in self._families(end, stated)}
        bounds = cache(partial(self._bounds, ends))
        usual = stated or ("sudoc" if families == {DOCUMENTS} else None)
        word_bounds, only_by_words = self._word_bounds(ends, stated)
        low, high = word_bounds if word_bounds and only_by_words else bounds(usual)[:2]
        if low > high:
            cause = _("the range is reversed: '{first}' files after '{last}'")
            raise ShelfprintError(cause.format(first=first, last=last), _("Swap its ends."))
        named = {name_key(end) for end in ends}

        def by_class(item: Item, place: Place) -> bool:
            __, __, prefix, family = place.run.split(JOIN)
            low, high, has_prefix = bounds(_scheme_of(item) or stated)
            # In a local mark such as DVD 512, the prefix is what says that it is not Dewey.
            if family[-1:] not in families or (prefix and not has_prefix and _is_local(item)):
                return False
            key = key_as_bytes(FilingKey(place.call_number, place.volume))
            return low <= (prefix if has_prefix else b"") + JOIN + key <= high

        def by_words(item: Item, place: Place, low: bytes, high: bytes) -> bool:
            __, __, prefix, family = place.run.split(JOIN)
            if not prefix and family[-1:] != WORDS:
                return False
            # A to M is a range of LC's classes, and must not take in FOLIO QA76.
            is_named = prefix[: prefix.find(END) + 1] in named or prefix in named
            if not (only_by_words or is_named) and self._of_item(item).is_classed:
                return False
            return low <= prefix + key_as_bytes(FilingKey(place.call_number, place.volume)) <= high

        def covers(item: Item, place: Place) -> bool:
            item = self.schemes.applied(item)
            if word_bounds and by_words(item, place, *word_bounds):
                return True
            return not only_by_words and by_class(item, place)

        return covers

    def _word_bounds(
        self, ends: tuple[str, str], stated: str | None
    ) -> tuple[tuple[bytes, bytes] | None, bool]:
        """The range's bounds among marks that start with a word, and whether it has no others."""
        first, last = (self.filer.filed(end, stated) for end in ends)
        keys = []
        for end, own in zip(ends, (first, last), strict=True):
            is_letters = end.isalpha() and not (
                stated and own.family == LETTERS and stated != "other"
            )
            if end and not (own.words or is_letters):
                return None, False
            keys.append(own.prefix + key_as_bytes(own.filed._replace(copy=b"")))
        # A prefix on one end alone holds for both, as in REF QA to QB.
        is_one_prefix = first.prefix and not last.prefix and first.family == last.family == LETTERS
        if is_one_prefix or (not all(ends) and (first.prefix or last.prefix)):
            return None, False
        return (keys[0], keys[1].removesuffix(END) + b"\xff\xff"), first.prefix != last.prefix

    def _bounds(self, ends: tuple[str, str], scheme: str | None) -> tuple[bytes, bytes, bool]:
        first, last = (self.filer.filed(end, scheme, as_class=True) for end in ends)
        # A prefix on the first end alone holds for both; so does one on the last, if it is alone.
        low_prefix = first.prefix if ends[0] else last.prefix
        high_prefix = last.prefix or first.prefix
        low = low_prefix + JOIN + key_as_bytes(first.filed._replace(copy=b""))
        high = high_prefix + JOIN + key_as_bytes(last.filed._replace(copy=b"")).removesuffix(END)
        return low, high + b"\xff\xff", bool(high_prefix)

    def _families(self, end: str, stated: str | None) -> set[bytes]:
        """The kinds of call number that an end of a range can be meant for."""
        family = self.filer.filed(end, stated, as_class=True).family[-1:]
        if stated and stated != "other":
            return {family}
        if family == WORDS or (len(end) == 1 and end.isalpha()):
            return {WORDS, LETTERS, DOCUMENTS} if not stated else {WORDS, LETTERS}
        return {family, DOCUMENTS} if not stated and _AGENCY.match(end) else {family}

    def _of_item(self, item: Item) -> FiledCallNumber:
        own = self.filer.filed(item.call_number, _scheme_of(item), item.prefix, item.suffix)
        is_word = item.call_number in LONE_WORDS and _scheme_of(item) in (None, "other")
        if own.family == LETTERS and (is_word or self._is_dewey_section(item)):
            own.family = WORDS
        return own

    def _is_dewey_section(self, item: Item) -> bool:
        """Whether the letter of a mark such as B 12 names a section, as in B LINCOLN."""
        if not (found := _LETTER_AND_NUMBER.match(item.call_number)):
            return False
        is_biography = found[0] in ("B 92", "B 920", "B 921")  # Dewey's own numbers for it
        return is_biography or "dewey" in (_scheme_of(item), self.schemes.scheme_at(item))


def read_shelf_order(site: Site) -> ShelfOrder:
    filer = CallNumberFiler(read_routines(site), site.read(CallNumberSettings).roman_up_to)
    return ShelfOrder(filer, issue_order.read_issue_order(site), StatedSchemes(site))


def warn_of_misfit(item: Item, on_problem: OnProblem) -> None:
    """Warn if the call number does not fit the scheme that was stated for it."""
    stated = _scheme_of(item)
    if stated in (None, "other") or not item.call_number.strip():
        return
    if filing.plainly_fits(item.call_number, stated):
        return
    if stated in ("lc", "nlm") and filing.is_unnumbered_class(item.call_number):
        return
    if resolve_scheme(item.call_number, stated) != stated:
        scheme = read_call_number(filing_text(item.call_number), stated)[0]
        ways = {stated: _("as nearly as it allows"), "other": _("by the generic rule")}
        way = ways.get(scheme, _("as {scheme}").format(scheme=scheme))
        cause = _("'{call_number}' does not fit the scheme {stated}, and is filed {way}")
        cause = cause.format(call_number=item.call_number, stated=stated, way=way)
        on_problem(item.problem("warning", cause, _("Correct the call number or its scheme.")))


def _scheme_of(item: Item) -> str | None:
    # A number that only half fits its stated scheme still stands among that scheme's numbers.
    return scheme_named(item.stated_scheme or item.scheme)


def _is_local(item: Item) -> bool:
    text = filing_text(item.call_number)
    return read_call_number(text, _scheme_of(item))[0] == "other" or bool(word_before_number(text))


@lru_cache(maxsize=4096)
def _location(library: str, collection: str) -> bytes:
    return name_key(library) + JOIN + name_key(collection) + JOIN


@lru_cache(maxsize=4096)  # so that the books of a run share one object
def _run(location: bytes, prefix: bytes, family: bytes) -> bytes:
    return location + prefix + JOIN + family


def _whole_class(end: str, digit: str) -> str:
    return end.ljust(3, digit) if end.isdigit() else end
