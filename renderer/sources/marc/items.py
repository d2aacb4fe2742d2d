"""From a stream of records to items, joining holdings records to their titles."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from pymarc import Record

from renderer.base.items import FIELDS, Item
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.base.read_ahead import read_ahead
from renderer.rules.callnumbers.shown_location import PLACE
from renderer.site.schema.inputs import MarcSettings
from renderer.site.switches import read_switches
from renderer.sources.call_number_cleanup import with_author_mark
from renderer.sources.likeness import is_word
from renderer.sources.marc import holdings_fields
from renderer.sources.marc.classification import classification
from renderer.sources.marc.copies import copy_lists
from renderer.sources.marc.corrections import Corrections
from renderer.sources.marc.description import describe
from renderer.sources.marc.field_notes import FieldSamples
from renderer.sources.marc.holdings_fields import UNLINKED, Copy, holding_of, is_temporary
from renderer.sources.marc.layouts import site_layout
from renderer.sources.marc.links import is_holdings, titles_in
from renderer.sources.marc.serial_patterns import add_pattern, patterns_in
from renderer.sources.marc.text import control
from renderer.sources.normalise import make_item
from renderer.sources.records import NumberedRecord, Records, is_unimarc
from renderer.sources.source import Entries, Source

_ITEM_FIELDS = frozenset(FIELDS)
_LOOK_AHEAD = 20  # titles, among which a word that stands for every barcode shows


def items_of_records(records: Records, source: Source) -> Entries:
    """The items in each record. Problems pass through, in their order."""
    titles = titles_of_records(records, source)
    return read_ahead(chain.from_iterable(entries for __, entries in titles))


def titles_of_records(
    records: Records, source: Source
) -> Iterator[tuple[list[NumberedRecord], Entries]]:
    """Each title's records, the bibliographic one first, with their items.

    Problems that belong to no title come with no records.
    """
    titles = read_ahead(titles_in(records, source))
    head = list(islice(titles, _LOOK_AHEAD))
    maker = _ItemBuilder(source, [each for each in head if not isinstance(each, Problem)])
    for title in chain(head, titles):
        yield ([], iter([title])) if isinstance(title, Problem) else (title, maker.entries(title))
    yield [], maker.samples.warnings()


def _repeated_words(records: list[Record]) -> set[str]:
    """The words that several records have in place of a barcode."""
    words: Counter[str] = Counter()
    for record in records:
        lists = copy_lists(record, is_unimarc(record), ())
        barcodes = {copy.get("barcode", "0") for copies in lists for copy in copies}
        words.update(each for each in barcodes if is_word(each))
    return {word for word, count in words.items() if count > 1}


def _without_spent_holdings(
    own: list[Copy], held: list[tuple[int, Copy]], record: Record
) -> list[tuple[int, Copy]]:
    """Let each item field complete itself from its 852, which then is no further copy."""
    items = [copy for copy in own if "barcode" in copy and UNLINKED not in copy]
    bare = [copy for __, copy in held if copy and "barcode" not in copy]
    if any("call_number" not in copy for copy in items):
        listed = holdings_fields.copies_in_holdings(record.get_fields("852"))
        bare += [copy for copy in listed if "barcode" not in copy]
    spent = []
    for copy in items if bare else ():
        if holding := holdings_fields.holding_around(copy, bare):
            spent.append(holding)
            names = PLACE[:2] if "call_number" in copy else PLACE
            copy |= {name: holding[name] for name in names if name in holding and name not in copy}
    return [(row, copy) for row, copy in held if copy not in spent]


class _ItemBuilder:
    """Makes one file's items, and gives each warning about the file's layout only once."""

    def __init__(self, source: Source, head: list[list[NumberedRecord]]) -> None:
        self.source = source
        self.layouts = tuple(map(site_layout, source.site.read(MarcSettings).items))
        self.overrides = read_switches(source.site).x852_item_override
        self.said: set[str] = set()
        self.corrections = Corrections(source.site.read(MarcSettings))
        self.corrected_layouts = tuple(self.corrections.layouts())
        self.samples = FieldSamples(source, self.corrections.stated)
        source.notes.kind = "marc"
        self.false_barcodes = _repeated_words([record for title in head for __, record in title])

    def entries(self, title: list[NumberedRecord]) -> Entries:
        row, record = title[0]
        if str(record.leader)[6:7] in ("z", "w") and "245" not in record:
            cause = _("this is an authority or classification record, which has no items")
            yield self.source.problem("error", cause, _("Export bibliographic records."), row)
            return
        is_alone = is_holdings(record)
        unimarc = not is_alone and is_unimarc(record)
        if is_alone:
            values, extra = {"record_id": control(record, "004")}, dict[str, str]()
            cause = _(
                "holdings records whose bibliographic record is not in the file have no title"
            )
            yield from self._once(cause, _("Export the two kinds together."), row)
        else:
            values, extra = describe(record)

        own = self._copies(record, unimarc)
        held = [(at, copy) for at, each in title[1:] for copy in self._copies(each, False) or [{}]]
        if held:
            # Only a barcode shows that the title's own field is a further copy.
            barcodes = {copy.get("barcode") for __, copy in held} | {None}
            own = [copy for copy in own if copy.get("barcode") not in barcodes]
        if not (unimarc or self.overrides or any(map(is_temporary, own))):
            held = _without_spent_holdings(own, held, record)
        copies = [(row, copy) for copy in own] + held or [(row, {})]
        if not unimarc and (self.overrides or any(is_temporary(copy) for __, copy in copies)):
            copies, problems = self._under_holdings(copies, title)
            yield from problems
        yield from self._completed(copies, title, values, extra, unimarc)

    def _completed(
        self,
        copies: list[tuple[int, Copy]],
        title: list[NumberedRecord],
        values: dict[str, str],
        extra: dict[str, str],
        unimarc: bool,
    ) -> Entries:
        """The copies as items, with what they take from their title and the site's corrections."""
        row, record = title[0]
        patterns = {each.row: patterns_in(each.record) for each in title}
        every_pattern = [pattern for each in patterns.values() for pattern in each]
        unlinked = [copy.pop(UNLINKED, "") for __, copy in copies]
        for (place, copy), tag in zip(copies, unlinked, strict=True):
            # Aleph lists the issues in the title's record, and the pattern in another.
            add_pattern(copy, patterns[place] or (every_pattern if place == row else patterns[row]))
            if not tag and "call_number" not in copy:
                copy.pop("author_mark", None)
                copy |= classification(record, unimarc, copy.get("scheme", ""))
        read = [copy for __, copy in copies]
        if self.corrections.stated:
            read = [self.corrections.applied(copy, record, read) for copy in read]
        self.samples.add([each.record for each in title], read)
        if self.source.notes.is_wanted:
            self.samples.add_description(record, values, unimarc)
        for (place, __), copy, tag in zip(copies, read, unlinked, strict=True):
            if tag:
                cause = _("field {tag} does not say which of the 852 fields it belongs to").format(
                    tag=tag
                )
                barcode = str(copy.get("barcode", ""))
                yield self.source.problem("warning", cause, _("Link them with $8."), place, barcode)
            yield self._item(values | copy, extra, place)

    def _under_holdings(
        self, copies: list[tuple[int, Copy]], title: list[NumberedRecord]
    ) -> tuple[list[tuple[int, Copy]], list[Problem]]:
        """Join the copies in item fields to their 852s, which then are not copies themselves."""
        holdings = holdings_fields.holdings_in(title)
        listed = (holdings_fields.copies_in_holdings(each.record.fields) for each in title)
        of_852 = [copy for copies_of_one in listed for copy in copies_of_one]
        placed, problems, used = [], [], []
        for row, copy in copies:
            if holdings and copy and copy not in of_852 and (self.overrides or is_temporary(copy)):
                if holding := holding_of(copy, row, holdings):
                    used.append(holding)
                    placed.append((row, holdings_fields.with_holding(copy, holding)))
                    continue
                cause = _(
                    "the item keeps its own location, as it is not clear which 852 is its own"
                )
                advice = _("Name the subfield of its holding_id under [[marc.items]] in site.toml.")
                barcode = copy.get("barcode", "")
                problems.append(self.source.problem("warning", cause, advice, row, barcode))
            placed.append((row, copy))

        def is_spent(row: int, copy: Copy) -> bool:
            is_bare = "barcode" not in copy and copy in of_852
            return is_bare and any(h.row == row and h.place.items() <= copy.items() for h in used)

        return [each for each in placed if not is_spent(*each)], problems

    def _copies(self, record: Record, unimarc: bool) -> list[Copy]:
        """List a record's copies. Exports repeat them, so a later layout adds only new barcodes."""
        lists = copy_lists(record, unimarc, self.layouts, self.corrected_layouts)
        if self.false_barcodes:
            lists = list(filter(None, map(self._without_false_barcodes, lists)))
        # The layout with barcodes is the one that lists the items.
        lists.sort(key=lambda copies: not any("barcode" in copy for copy in copies))
        copies, *others = lists or [[]]
        for further in others:
            known = {copy["barcode"]: copy for copy in copies if "barcode" in copy}
            for copy in further:
                if (same := known.get(copy.get("barcode", ""))) is None:
                    if "barcode" in copy:
                        copies.append(copy)
                elif "call_number" not in same:
                    same |= {name: copy[name] for name in copy.keys() - same.keys() - {UNLINKED}}
        return copies

    def _without_false_barcodes(self, copies: list[Copy]) -> list[Copy]:
        for copy in copies:
            if copy.get("barcode") in self.false_barcodes:
                del copy["barcode"]
        return [copy for copy in copies if "barcode" in copy or "call_number" in copy]

    def _item(self, values: Copy, extra: dict[str, str], row: int) -> Item | Problem:
        if (mark := values.pop("author_mark", "")) and "call_number" in values:
            values["call_number"] = with_author_mark(values["call_number"], mark)
        fields: dict[str, str] = {}
        others = dict(extra)
        for name, value in values.items():
            (fields if name in _ITEM_FIELDS else others)[name] = str(value)
        return make_item(fields, others, self.source.name, row)

    def _once(self, cause: str, advice: str, row: int) -> Iterator[Problem]:
        if cause not in self.said:
            self.said.add(cause)
            yield self.source.problem("warning", cause, advice, row)
