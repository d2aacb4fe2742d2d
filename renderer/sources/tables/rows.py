"""Make items of rows under headers, whether they came from text, a spreadsheet or JSON."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import TYPE_CHECKING

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, with_flags
from renderer.base.read_ahead import read_ahead
from renderer.rules.callnumbers.schemes import scheme_named
from renderer.site.schema.inputs import DATE_ORDERS, InputSettings
from renderer.sources.limits import long_field
from renderer.sources.normalise import make_item
from renderer.sources.source import Entries, Source
from renderer.sources.systems.exports import is_set
from renderer.sources.tables.column_notes import ColumnSamples
from renderer.sources.tables.columns import STATES, Column, ColumnLayout, Values, lay_out
from renderer.sources.tables.headers import Headers, column_place, fold_header
from renderer.sources.tables.mending import add_parts, barcodes_in, write_plainly

if TYPE_CHECKING:
    from renderer.sources.tables.date_columns import DateColumns

CELL_ERRORS = frozenset(
    {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}
    | {"#N/D", "#RIF!", "#VALORE!", "#NOME?", "#HIÁNYZIK", "#HIV!", "#ÉRTÉK!", "#NÉV?"}
)
# FOLIO's and Voyager's parts of a description, which add up instead of competing.
_DESCRIPTION_PARTS = frozenset({"volume", "enumeration", "chronology", "itemenum", "chron"})
# Without one of these a row is a note, such as a second line of headers.
_NAMING_EXTRA = frozenset({Extra.PATTERN, Extra.SPINE_LINES})
_NAMING = frozenset(
    {"barcode", "call_number", "title", "record_id", "inventory_number", "description", "author"}
)
_SAMPLE_ROWS = 200
_DASHES = frozenset({"-", "--", "---", "–", "—"})

# The row's number, its headers, a cell or more for each of them, and any extra values.
Record = tuple[int, tuple[str, ...], Sequence[str], Mapping[str, str]]
Records = Callable[[], Iterable[Record | Problem]]


class _SurveyNeededError(Exception):
    """The row cannot be read without what only a whole column can tell."""


def items_from_records(
    source: Source, headers: Headers, records: Records, is_table: bool = False
) -> Entries:
    """The records' items. A table's titles are as the catalogue has them, and are tidied."""
    source.notes.kind = "columns"
    rest = iter(records())
    head = list(islice(rest, _SAMPLE_ROWS))
    table = _Table(source, headers, [e for e in head if not isinstance(e, Problem)], is_table)
    done = 0
    try:
        for record in chain(head, read_ahead(rest)):
            yield from table.entries(record)
            done += 1
    except _SurveyNeededError:
        # Most files need no second pass. Passes never overlap, as they share one stream.
        table.take_survey(records())
        for record in islice(records(), done, None):
            yield from table.entries(record)
    yield from table.last_warnings()


class _Table:
    def __init__(
        self, source: Source, headers: Headers, head: list[Record], is_table: bool
    ) -> None:
        self._source, self._headers = source, headers
        self._longest = source.limits.field_length
        self._order = _stated_order(source)
        self._is_surveyed = self._has_dates = False
        self._lead_of_schemes: Counter[str] = Counter()
        self._layouts: dict[tuple[str, ...], ColumnLayout] = {}
        self._unused = {fold_header(header): header for header in source.choices.columns}
        self._head, self._is_table = head, is_table
        self._doubts: dict[tuple[str, str], None] = {}
        self._samples = ColumnSamples(source)
        for _row, names, cells, _given in head:
            self._samples.add(self._layouts.get(names) or self._layout(names), cells)
        self._last_sampled = head[-1][0] if head else 0
        self._samples_all = self._samples.wants_every_row()

    def entries(self, record: Record | Problem) -> list[Item | Problem]:
        """The row's item, after any warnings about it."""
        if isinstance(record, Problem):
            return [record]
        row, names, cells, given = record
        layout = self._layouts.get(names) or self._layout(names)
        if self._samples_all and row > self._last_sampled:
            self._samples.add(layout, cells)
        text = "".join(cells)
        if given or len(text) > self._longest:
            named = (*zip(names, cells, strict=False), *given.items())
            if refusal := long_field(self._source, named, row):
                return [refusal]
        values = _filled(layout.sole, cells)
        extra = {**given, **_filled(layout.unmapped, cells)} if layout.unmapped else {**given}
        if layout.rivals:
            self._add_rivals(layout, cells, values, extra)
        if "#" in text and not CELL_ERRORS.isdisjoint(values.values()):
            return self._with_cell_error(record, layout, values)
        if values.get("barcode", "-") in _DASHES and (fault := self._unnamed(values, extra, row)):
            return [fault]
        for column in layout.states:
            if status := _status(column, cells[column.place].strip()):
                values.setdefault("status", status)
        return self._completed(record, layout, values, extra)

    def _unnamed(self, values: Values, extra: dict[str, str], row: int) -> Problem | None:
        """The problem with a row that has no barcode, if nothing else makes it an item."""
        if _NAMING.isdisjoint(values) and _NAMING_EXTRA.isdisjoint(extra):
            cause = _("the row has no barcode, call number or title")
            return self._source.problem("error", cause, row=row)
        if _is_named_by_dashes(values, extra):
            cause = _("the row has only dashes for its barcode, call number or title")
            return self._source.problem("warning", cause, _("It is not read as an item."), row)
        return None

    def _completed(
        self, record: Record, layout: ColumnLayout, values: Values, extra: dict[str, str]
    ) -> list[Item | Problem]:
        row, _names, cells, _given = record
        if layout.export:
            by_header = {header: cells[n].strip() for header, n in layout.export_places.items()}
            layout.export.settle(by_header, values, extra, self._source.site)
        if "author_mark" in layout.by_use or "current_location" in layout.by_use:
            add_parts(layout, cells, values, extra)
        if self._is_table:
            write_plainly(layout, values, extra)
        is_plain = values.get("barcode", "0").isalnum()
        warnings = [] if is_plain else self._mend_barcode(layout, values, row)
        if layout.has_dates:
            return [*warnings, *self._with_dates(record, layout, values, extra)]
        return [*warnings, make_item(values, extra, self._source.name, row)]

    def _mend_barcode(self, layout: ColumnLayout, values: Values, row: int) -> list[Problem]:
        """Drop thousands separators or a word in brackets, or keep the first of several."""
        if re.fullmatch(r"\(\D*\)|\[\D*]", values["barcode"]):
            cause = _("'{text}' is not a barcode, so the item is read without one")
            cause = cause.format(text=values.pop("barcode")[:60])
            return [self._source.problem("warning", cause, row=row)]
        if layout.has_grouped_barcodes and re.fullmatch(r"\d+([. ]\d{3})+", values["barcode"]):
            values["barcode"] = re.sub(r"\D", "", values["barcode"])
        first, *others = barcodes_in(values["barcode"])
        values["barcode"] = first
        if all(other.lstrip("0") == first.lstrip("0") for other in others):
            return []
        cause = _("the row has more barcodes, which are not read: {others}")
        cause, advice = cause.format(others=", ".join(others)), _("Export one item to a row.")
        return [self._source.problem("warning", cause, advice, row, first)]

    def _with_dates(
        self, record: Record, layout: ColumnLayout, values: Values, extra: dict[str, str]
    ) -> list[Item | Problem]:
        row, _names, cells, _given = record
        if not self._is_surveyed and self._dates.is_ambiguous(values):
            raise _SurveyNeededError
        doubts = self._dates.read(layout.columns, cells, values, extra)
        item = make_item(values, extra, self._source.name, row)
        return [*(self._source.problem("warning", *d, row, item.barcode) for d in doubts), item]

    def take_survey(self, records: Iterable[Record | Problem]) -> None:
        self._is_surveyed = True
        for record in records:
            if isinstance(record, Problem):
                continue
            _row, names, cells, _extra = record
            layout = self._layouts.get(names) or self._layout(names)
            if layout.has_dates:
                self._dates.survey(layout.columns, cells)
            for column in layout.rivals:
                if column.may_be_scheme and (cell := cells[column.place].strip()):
                    self._lead_of_schemes[column.key] += _vote_for_scheme(cell)

    def last_warnings(self) -> Iterator[Problem]:
        causes = self._dates.untold() if self._has_dates else []
        unused = _("{--column} names '{header}', but no column has that header")
        causes += [with_flags(unused, header=header) for header in self._unused.values()]
        yield from (self._source.problem("warning", cause) for cause in causes)
        yield from (self._source.problem("warning", *doubt) for doubt in self._doubts)
        yield from self._samples.warnings()

    @cached_property
    def _dates(self) -> "DateColumns":
        from renderer.sources.tables.date_columns import DateColumns

        return DateColumns(self._order)

    def _layout(self, names: tuple[str, ...]) -> ColumnLayout:
        if len(self._layouts) > 1000:  # JSON objects can each have other keys
            self._layouts.clear()
        rows = [cells for _row, own, cells, _given in self._head if own == names]
        layout = self._layouts[names] = lay_out(names, self._headers, rows)
        self._doubts |= dict.fromkeys(layout.doubts)
        for name in self._headers.numbered:
            if (column_place(name) or 0) < len(names):
                self._unused.pop(fold_header(name), None)
        self._has_dates |= layout.has_dates
        for column in layout.columns:
            self._unused.pop(column.folded, None)
        return layout

    def _add_rivals(
        self, layout: ColumnLayout, cells: Sequence[str], values: Values, extra: dict[str, str]
    ) -> None:
        """Settle columns for the same field: the first filled cell wins, the rest are extras."""
        winners: dict[str, str] = {}
        for place, folded, name, key, may_be_scheme, _shown, _use, _is_guess in layout.rivals:
            if not (cell := cells[place].strip()):
                continue
            if may_be_scheme and self._holds_schemes(key, cell):
                name = "scheme"
            if not name:
                extra[key] = cells[place]  # spine lines may start with a blank one
            elif name not in values:
                values[name], winners[name] = cell, folded
                if name == "scheme" and not scheme_named(cell):
                    extra[key] = cell
            else:
                extra[key] = cell
                is_part = {folded, winners.get(name)} <= _DESCRIPTION_PARTS
                if is_part and f" {cell} " not in f" {values[name]} ":
                    values[name] += f" {cell}"

    def _holds_schemes(self, key: str, cell: str) -> bool:
        if self._is_surveyed:
            return self._lead_of_schemes[key] > 0
        if scheme_named(cell):
            raise _SurveyNeededError
        return False

    def _with_cell_error(
        self, record: Record, layout: ColumnLayout, values: Values
    ) -> list[Item | Problem]:
        row, names, cells, given = record
        name, error = next(each for each in values.items() if each[1] in CELL_ERRORS)
        holders = [each for each in layout.columns if cells[each.place].strip() == error]
        column = next((each for each in holders if each.field == name), None) or next(
            each for each in holders if each.may_be_scheme
        )
        cause = _("'{key}' holds the spreadsheet error {values}")
        cause = cause.format(key=column.key, values=error)
        advice = _("Correct the cell's formula.")
        if name in ("barcode", "call_number"):
            return [self._source.problem("error", cause, advice, row)]
        cleared = list(cells)
        for each in holders:
            if each.field == column.field:
                cleared[each.place] = ""
        warning = self._source.problem("warning", cause, advice, row)
        return [warning, *self.entries((row, names, cleared, given))]


def _filled(places: list[tuple[str, int]], cells: Sequence[str]) -> Values:
    """The cells at these places that are not empty, by name."""
    values = {}
    for name, place in places:
        if cell := cells[place].strip():
            values[name] = cell
    return values


def _is_named_by_dashes(values: Mapping[str, str], extra: Mapping[str, str]) -> bool:
    """Whether only dashes name the row, as in a row of units under the header."""
    texts = {values[name] for name in _NAMING.intersection(values)}
    return bool(texts) and texts <= _DASHES and Extra.SPINE_LINES not in extra


def _stated_order(source: Source) -> str | None:
    advice = _("Use dmy for the day first, or mdy for the month first.")
    if order := source.choices.date_order:
        if order not in DATE_ORDERS:
            raise ShelfprintError(
                _("the date order cannot be '{order}'").format(order=order), advice
            )
        return order
    return source.site.read(InputSettings).date_order or None


def _status(column: Column, cell: str) -> str:
    word = cell.lower()
    if not is_set(cell):
        return ""
    return cell if cell[0].isalpha() and word not in ("yes", "true") else STATES[column.folded]


def _vote_for_scheme(cell: str) -> int:
    """Score a cell as a scheme's name. Numbers and words such as "local" could be materials too."""
    scheme = scheme_named(cell)
    return -1 if scheme is None else int(scheme != "other" and not cell.isdigit())
