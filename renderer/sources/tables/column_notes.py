"""Sample a table's columns, to show how they were read and to notice a key field going unused."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from renderer.base.language import _
from renderer.base.problems import Problem, with_flags
from renderer.base.text.accents import strip_accents
from renderer.sources.item_text import tidy
from renderer.sources.notes import KEY_FIELDS, Part, seems_to_hold
from renderer.sources.source import Source
from renderer.sources.tables.columns import Column, ColumnLayout
from renderer.sources.tables.mending import barcodes_in

_MOST_VALUES = 200
# Words in a folded header that speak for a key field, and that speak against any.
_HINTS = {
    "barcode": r"barcod|codebar|strichcod|streckkod|stregkod",
    "call_number": r"call(n|$)|shelfmark|signat|systematik|^cot[ae]",
    "status": r"stat|etat|estado|avail|circ",
    "arrival_date": r"arriv|receiv|recei?pt|recu|recep|eingang|acqui|accession",
}
_NOT_A_KEY = (
    r"isbn|issn|ean$|upc|asin|oclc|lccn|doi$|mms|bib(lio)?(id|n|r|k|$)|record|work|holding|mfhd"
    r"|instance|itemnumber|hrid|uuid|pid$|control|catalog|patron|empr|borrow|user|student|phone|zip|post"
    r"|order|invoice|vendor|price|cost|fund|count$|total|note|comment|subject|sort|normali|key$"
    r"|series|edition|former|previous|old|lending|weight|height|width|rating"
)
# A header that ends so is over statuses, even if none of its words is known.
_STATUS_ENDINGS = ("status", "状态", "状態", "狀態", strip_accents("상태"))


class ColumnSamples:
    """The first values in each column that are not empty."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._values: defaultdict[Column, list[str]] = defaultdict(list)
        self._different: defaultdict[Column, dict[str, None]] = defaultdict(dict)
        self._stated: set[Column] = set()
        self._layout: ColumnLayout | None = None  # of the last row, with its columns' samples
        self._samples: list[tuple[int, int, list[str], dict[str, None]]] = []
        is_explained = source.notes.is_wanted
        self._needs = (
            KEY_FIELDS if is_explained else ("barcode", "call_number", *source.choices.needs)
        )

    def add(self, layout: ColumnLayout, cells: Sequence[str]) -> None:
        if layout is not self._layout:
            self._layout = layout
            self._stated |= layout.stated
            self._samples = [  # a column that is used is only shown, and never guessed at
                (c.place, 1 if c.use else _MOST_VALUES, self._values[c], self._different[c])
                for c in layout.columns
            ]
        for place, most, values, different in self._samples:
            if len(different) < most and (cell := cells[place].strip()):
                different[cell] = None
                if len(values) < _MOST_VALUES:
                    values.append(cell)

    def wants_every_row(self) -> bool:
        """Whether the first rows are too few: a rare status, such as Missing, can come late."""
        return self._source.notes.is_wanted or "status" in self._without_source()

    def warnings(self) -> Iterator[Problem]:
        """Note every column, and warn of each key field that an unused column seems to hold."""
        suspects: dict[Column, Part] = {}
        for name in self._without_source():
            unused = [c for c, values in self._values.items() if values and self._is_free(c)]
            unused.sort(key=lambda column: self._unlikeliness(name, column))
            found = ((c, self._sample_as(name, c)) for c in unused if c not in suspects)
            if suspect := next((each for each in found if each[1]), None):
                suspects[suspect[0]] = Part(suspect[0].name, "", suspect[1], seems=name)
        # Used columns come before those that they win over, and the rest as they stand.
        for column in sorted(self._values, key=lambda each: 0 if each.use else each.place + 1):
            sample = tidy(next(iter(self._values[column]), ""))[:200]
            is_guess = column.is_guess and bool(column.use)
            part = Part(column.name, column.use, sample, is_guess)
            self._source.notes.add(suspects.get(column, part))
        for part in suspects.values():
            advice = _(
                'If it does, give {--column} \'{name}={field}\', or write "{name}" = "{field}" '
                "under [input.columns] in site.toml."
            )
            otherwise = _("If it does, say so under Settings > Catalogue, or head it '{field}'.")
            otherwise = otherwise.format(field=part.seems)
            advice = with_flags(advice, otherwise, name=part.name, field=part.seems)
            cause, file = seems_to_hold(part), self._source.name
            yield Problem("warning", cause, advice, file, code="unused-key-field", field=part.seems)

    def _without_source(self) -> list[str]:
        given = {column.use for column, values in self._values.items() if values}
        given |= {"status"} if given & {"process_status", "current_location"} else set()
        given |= {"call_number"} if "spine_lines" in given else set()
        return [name for name in self._needs if name not in given]

    def _unlikeliness(self, name: str, column: Column) -> tuple[bool, int]:
        """A header that hints at the field comes first; for barcodes, then the most varied."""
        is_hinted = re.search(_HINTS[name], column.folded)
        return not is_hinted, -len(self._different[column]) if name == "barcode" else 0

    def _is_free(self, column: Column) -> bool:
        return not column.use and column not in self._stated

    def _sample_as(self, name: str, column: Column) -> str:
        """A value that shows why the column looks like this key field, if it does."""
        if re.search(_NOT_A_KEY, column.folded):
            return ""
        from renderer.sources import likeness

        values, is_hinted = self._values[column], re.search(_HINTS[name], column.folded)
        if name == "status":
            found = likeness.status_among(self._different[column], self._source.site)
            return found or (values[0] if column.folded.endswith(_STATUS_ENDINGS) else "")
        if name == "arrival_date":
            # Most files have dates of other kinds, which matter only to a report that has none.
            is_likely = is_hinted or name in self._source.choices.needs
            return values[0] if is_likely and likeness.are_dates(values) else ""
        if is_hinted and any(map(str.isdigit, "".join(values))) and not likeness.are_dates(values):
            return values[0]
        if name == "call_number":
            return values[0] if likeness.are_call_numbers(values) else ""
        values = [barcodes_in(cell)[0] for cell in values]
        # Short numbers may only count the rows.
        is_long = 2 * sum(len(each) > 5 or not each.isdigit() for each in values) > len(values)
        return values[0] if is_long and likeness.are_barcodes(values) else ""
