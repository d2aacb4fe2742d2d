"""What each column of a table gives to an item."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from renderer.base.items import DATE_FIELDS, Extra
from renderer.base.language import _
from renderer.base.problems import with_flags
from renderer.sources.item_text import tidy
from renderer.sources.systems.exports import SystemExport, export_with
from renderer.sources.tables.headers import (
    HeaderMeaning,
    Headers,
    column_name,
    fold_header,
    unqualified,
)

Values = dict[str, Any]  # one row's, by item field
# Headers that stand over materials in some files and over schemes in others.
_TYPES = frozenset({"type", "tipo", "tipus"})
# Koha has a column for each state, with 0 for no.
STATES = {
    "withdrawn": "withdrawn",
    "withdrawnstatus": "withdrawn",
    "itemlost": "lost",
    "loststatus": "lost",
    "onloan": "on loan",
}
_TOO_LONG_FOR_A_COPY = r"^[1-9]\d{3}$|[1-9]\d{4}|[A-Za-z]\d{6}"


class Column(NamedTuple):
    place: int
    folded: str
    field: str | None
    key: str  # its name in extra
    may_be_scheme: bool
    name: str = ""  # as people are told it
    use: str = ""  # what it is said to give: its field, or one of the other targets
    is_guess: bool = False


class ColumnLayout(NamedTuple):
    """The columns under one set of headers, sorted once so that a row costs little."""

    columns: list[Column]  # each before those that it wins over
    sole: list[tuple[str, int]]  # the field and place of each that has no rival
    unmapped: list[tuple[str, int]]  # the key and place of each that is only an extra
    rivals: list[Column]  # those whose cells decide where they go
    states: list[Column]
    has_dates: bool
    by_use: dict[str, list[Column]]
    stated: set[Column]  # a person has said what these are
    doubts: list[tuple[str, str]]  # the cause and advice of each
    has_grouped_barcodes: bool  # they are all written as numbers are, such as 30.001
    export: SystemExport | None  # the library system whose table this is
    export_places: dict[str, int]  # by header, of the columns that are left to that system's rules


def lay_out(names: Sequence[str], headers: Headers, rows: Sequence[Sequence[str]]) -> ColumnLayout:
    """Give each column its meaning. `rows` are the first under these headers, if any are known."""
    meanings = headers.meanings_in(names)
    samples = [[cell for row in rows if (cell := row[n].strip())] for n in range(len(names))]
    doubts = [*_drop_false_barcodes(names, meanings, samples)]
    _drop_false_copy_numbers(meanings, samples)
    doubts += _take_last_resorts(names, meanings, samples, len(rows))
    ranked, keys = [], Counter[str]()
    places = {unqualified(name): n for n, name in enumerate(names) if not meanings[n].is_stated}
    export = export_with(places)
    preferred = [places[each] for each in export.preferred if each in places] if export else []
    uses = {places.get(header): use for header, use in export.uses.items()} if export else {}
    for place, (name, meaning) in enumerate(zip(names, meanings, strict=True)):
        folded, shown = fold_header(name), tidy(name) or column_name(place)
        key = meaning.key or shown
        keys[key] += 1
        key += f" ({keys[key]})" if keys[key] > 1 else ""
        is_open = folded in _TYPES and meaning.field == "material" and not meaning.is_stated
        is_state = folded in STATES and not meaning.is_stated
        use = meaning.field or meaning.part or meaning.key or ("status" if is_state else "")
        use = use or uses.get(place, "")
        column = Column(place, folded, meaning.field, key, is_open, shown, use, meaning.is_guess)
        # The system's own choice comes after the person's and the site's.
        turn = preferred.index(place) if place in preferred else len(preferred)
        ranked.append(((min(meaning.rank, 0), turn, meaning.rank), column))
    columns = [column for __, column in sorted(ranked)]
    givers = Counter(column.field for column in columns)
    barcodes = [cell for each in columns if each.field == "barcode" for cell in samples[each.place]]
    layout = ColumnLayout(
        columns,
        *([], [], []),
        [column for column in columns if column.folded in STATES and column.use],
        any(map(givers.get, DATE_FIELDS)),
        {},
        {column for column in columns if meanings[column.place].is_stated},
        doubts,
        bool(barcodes) and all(re.fullmatch(r"[1-9]\d{0,2}([. ]\d{3})*", b) for b in barcodes),
        export,
        places,
    )
    for column in columns:
        layout.by_use.setdefault(column.use, []).append(column)
        is_sole = givers[column.field] == 1 and not column.may_be_scheme
        if not column.field and column.key != Extra.SPINE_LINES:
            layout.unmapped.append((column.key, column.place))
        elif column.field and column.field != "scheme" and is_sole:
            layout.sole.append((column.field, column.place))
        else:
            layout.rivals.append(column)
    return layout


def _drop_false_barcodes(
    names: Sequence[str], meanings: list[HeaderMeaning], samples: list[list[str]]
) -> Iterator[tuple[str, str]]:
    """Leave unused a column of barcodes that has only "(year)", or one word over and over."""
    for place, (meaning, cells) in enumerate(zip(meanings, samples, strict=True)):
        if meaning.field != "barcode" or meaning.is_stated or not cells:
            continue
        if any(cell[-1].isdigit() for cell in cells) and (len(cells) == 1 or len(set(cells)) > 1):
            continue  # as nearly all do
        from renderer.sources.likeness import is_placeholder, is_word

        is_repeated = len(cells) > 1 and len(set(cells)) == 1 and is_word(cells[0])
        if is_repeated or all(map(is_placeholder, cells)):
            meanings[place] = HeaderMeaning(is_stated=True)  # so that it is not warned of twice
            cause = _("'{name}' is not read as barcodes, since it holds only words like '{sample}'")
            advice = _("If they are barcodes, give {--column} '{name}=barcode'.")
            name = tidy(names[place])
            yield cause.format(name=name, sample=cells[0][:60]), with_flags(advice, name=name)


def _drop_false_copy_numbers(meanings: list[HeaderMeaning], samples: list[list[str]]) -> None:
    """Leave unused a "Copy ID" of long numbers. If they may be the barcodes, that is warned of."""
    for place, (meaning, cells) in enumerate(zip(meanings, samples, strict=True)):
        if meaning.field == "copy" and not meaning.is_stated:
            long = [cell for cell in cells if re.search(_TOO_LONG_FOR_A_COPY, cell)]
            meanings[place] = HeaderMeaning() if 2 * len(long) > len(cells) else meaning


def _take_last_resorts(
    names: Sequence[str], meanings: list[HeaderMeaning], samples: list[list[str]], rows: int
) -> Iterator[tuple[str, str]]:
    """Give a field that lacks a proper column the best of those that may stand in for one."""
    for field in dict.fromkeys(filter(None, (each.last_resort for each in meanings))):
        proper = [place for place, each in enumerate(meanings) if each.field == field]
        # Another number must never fill the gaps in a column of barcodes.
        is_exclusive = field == "barcode" or any(meanings[place].is_stated for place in proper)
        if proper and (is_exclusive or 2 * sum(len(samples[place]) for place in proper) >= rows):
            continue
        places = [n for n, each in enumerate(meanings) if each.last_resort == field and samples[n]]
        if field == "barcode":
            places = [place for place in places if _could_be_barcodes(samples[place])]
        if not places:
            continue
        best, *others = sorted(places, key=lambda place: meanings[place].last_resort_rank)
        meanings[best] = HeaderMeaning(field, 1_000_000, is_guess=True)
        if others and field == "call_number":
            cause = _("the call numbers are taken from '{name}', though '{other}' has some too")
            advice = _(
                "To settle it, give {--column} '{other}=call_number', or the same for '{name}'."
            )
            name, other = tidy(names[best]), tidy(names[others[0]])
            yield cause.format(name=name, other=other), with_flags(advice, name=name, other=other)


def _could_be_barcodes(cells: list[str]) -> bool:
    numbered = {cell for cell in cells if re.search(r"\d", cell) and len(cell) < 30}
    return len(numbered) >= 0.8 * len(cells)
