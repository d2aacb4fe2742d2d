"""Aleph's fixed-width tables, as Aleph writes them and as people type them."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import read_text
from renderer.site.stamps import stamp

Cells = tuple[str, ...]
Ruler = list[tuple[int, int]]  # where each column starts and ends

_RULER = re.compile(r"!++(?:-!++)*-(?:!++>?|>)")
_GAP = re.compile(r"\s{2,}|\t")
_LATIN_2 = (".hun", ".cze", ".pol", ".slo", ".slv", ".hrv")


class Row(NamedTuple):
    cells: Cells  # one for each column, empty where the row is short
    file: Path
    line: int

    def mistake(self, cause: str, advice: str = "") -> ShelfprintError:
        """The error to raise for a wrong value in this row."""
        return ShelfprintError(cause, advice, self.file, self.line)


def read_table(
    path: Path,
    columns: Sequence[str] = (),
    required: int = 0,
    makes_sense: Callable[[Cells], bool] | None = None,
    *,
    alephs_ruler: str = "",
) -> list[Row]:
    """The rows of a table, without its comments and blank lines.

    `columns` names the columns, so that the table needs no ruler; a ruler may add more.
    The first `required` cells cannot be blank. Where a row can be read in several ways,
    `makes_sense` picks the right one. A table that comes from Aleph has `alephs_ruler` until
    it shows its own, and need not be Unicode.
    """
    return list(_rows(path, stamp(path), tuple(columns), required, makes_sense, alephs_ruler))


def aleph_text(path: Path) -> str:
    """Read a file from an Aleph server, in which any line may be in an older encoding."""
    try:
        return read_text(path)
    except ShelfprintError as error:
        if not isinstance(error.__cause__, UnicodeDecodeError):
            raise
    older = "iso8859-2" if path.suffix.lower() in _LATIN_2 else "latin-1"
    lines = []
    for line in path.read_bytes().splitlines():
        try:
            lines.append(line.decode("utf-8-sig"))
        except UnicodeDecodeError:
            lines.append(line.decode(older))
    return "\n".join(lines)


def table_lines(path: Path) -> list[tuple[str, Row]]:
    """Read a table that has no columns: each line's text and place, without comments or blanks."""
    lines = enumerate(map(str.strip, aleph_text(path).split("\n")), 1)
    return [(text, Row((text,), path, n)) for n, text in lines if text[:1] not in ("", "!")]


@lru_cache(maxsize=64)
def _rows(
    path: Path,
    _stamp: object,
    columns: Sequence[str],
    required: int,
    makes_sense: Callable[[Cells], bool] | None,
    alephs_ruler: str,
) -> list[Row]:
    ruler = _spans(alephs_ruler)
    rows = []
    whole = aleph_text(path) if alephs_ruler else read_text(path)
    for number, line in enumerate(whole.split("\n"), 1):
        text = line.rstrip()
        if _RULER.fullmatch(text):
            ruler = _spans(text)
            ruler = ruler if len(ruler) >= len(columns) else []
        elif text and not text.lstrip().startswith("!"):
            count = len(ruler or columns)
            if not count:
                advice = _("Put one, such as !!!!!-!!!!!>, above the rows.")
                raise ShelfprintError(_("the table has no ruler"), advice, path, number)
            cells = makes_sense and next(filter(makes_sense, _readings(text, ruler, count)), None)
            row = Row(cells or _only_reading(text, ruler, count, required), path, number)
            _check(row, text, columns[:required])
            rows.append(row)
    return rows


def fold(value: str) -> str:
    """A code or name without its case and stray spaces."""
    return " ".join(value.casefold().split())


def matches(cell: str, value: str) -> bool:
    """Whether a cell covers a value. # is any character; at the end it is any ending or none."""
    cell, value = fold(cell), fold(value)
    stem = cell.rstrip("#")
    if stem != cell:
        value = value[: len(stem)]
    return len(stem) == len(value) and all(a in ("#", b) for a, b in zip(stem, value, strict=True))


def ruler_of(line: str) -> Ruler:
    """The columns that a line marks out. It gives none unless the line is a ruler."""
    return _spans(line) if _RULER.fullmatch(line.rstrip()) else []


def _spans(ruler: str) -> Ruler:
    return [run.span() for run in re.finditer("[!>]+", ruler)]


def _check(row: Row, text: str, required: Sequence[str]) -> None:
    if not row.cells:
        raise row.mistake(
            _("cannot tell which column each word of '{text}' is in").format(
                text=" ".join(text.split())
            ),
            _(
                "Line the row up with the ruler, "
                "or put one tab or two spaces between all its cells."
            ),
        )
    for name, cell in zip(required, row.cells, strict=False):
        if not cell:
            raise row.mistake(
                _("the {name} column is blank").format(name=name),
                _("Fill it in; # stands for any."),
            )


def _readings(text: str, ruler: Ruler, count: int) -> list[Cells]:
    readings = (_by_ruler(text, ruler), _by_gaps(text, count), _by_words(text, count))
    return [cells for cells in readings if cells]


def _only_reading(text: str, ruler: Ruler, count: int, required: int) -> Cells:
    """Split a row into cells. It gives none if the row can be read in several ways."""
    ruled = _by_ruler(text, ruler)
    # A row typed with single spaces can fit the first columns by chance.
    if ruled and (ruled[-1] or _GAP.search(text) or required < 2):
        return ruled
    gaps, words = _by_gaps(text, count), _by_words(text, count)
    if "\t" in text:
        tabbed = [cell.strip() for cell in text.split("\t")]
        # Two tabs may pad a cell or enclose a blank one.
        return () if len(tabbed) == count and not all(tabbed) else gaps
    if gaps == words or all(gaps):
        return gaps
    return words if not any(gaps[1:]) or _is_pushed_along(text, ruler) else ()


def _by_ruler(text: str, ruler: Ruler) -> Cells:
    """The cells under the ruler, or none where the row does not follow it."""
    if not ruler or "\t" in text:
        return ()
    if not text.isascii() and (cells := _by_bytes(text, ruler)):
        return cells
    overrun = [n for n, (__, end) in enumerate(ruler[:-1]) if text[end : end + 1].strip()]
    # Real tables have names one too long, which touch the next cell but move nothing along.
    if overrun and (len(overrun) > 1 or _cells_on_columns(text, ruler[overrun[0] + 2 :]) < 3):
        return ()
    cells = tuple(text[start : end + 1].strip() for start, end in ruler[:-1])
    # A gap inside a cell is part of its text only in a row that plainly follows the ruler.
    if any(map(_GAP.search, cells)) and _cells_on_columns(text, ruler) < min(len(ruler), 5):
        return ()
    return (*cells, text[ruler[-1][0] :].strip())


def _by_bytes(text: str, ruler: Ruler) -> Cells:
    """The cells of a row that was lined up by its bytes in UTF-8, not by its characters."""
    spread = "".join(each.ljust(len(each.encode()), "\0") for each in text)
    if any(spread[end : end + 1].strip() for __, end in ruler[:-1]):
        return ()
    overruns = any(text[end : end + 1].strip() for __, end in ruler[:-1])
    if not overruns and _cells_on_columns(spread, ruler) <= _cells_on_columns(text, ruler):
        return ()
    spans = [*ruler[:-1], (ruler[-1][0], len(spread))]
    return tuple(spread[start:end].replace("\0", "").strip() for start, end in spans)


def _cells_on_columns(text: str, ruler: Ruler) -> int:
    return sum(bool(text[start : start + 1].strip()) for start, __ in ruler)


def _is_pushed_along(text: str, ruler: Ruler) -> bool:
    """Whether single spaces part the cells only where a word fills or overruns its column."""
    words = re.finditer(r"\S+", text)
    return bool(ruler) and all(
        len(word[0]) >= end - start or text[word.end() : word.end() + 2] in ("", "  ")
        for word, (start, end) in zip(words, ruler[:-1], strict=False)
    )


def _by_gaps(text: str, count: int) -> Cells:
    return _padded(_GAP.split(text.strip(), maxsplit=count - 1), count)


def _by_words(text: str, count: int) -> Cells:
    return _padded(text.split(maxsplit=count - 1), count)


def _padded(cells: list[str], count: int) -> Cells:
    return (*cells, *[""] * (count - len(cells)))
