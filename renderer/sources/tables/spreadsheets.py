"""Read XLSX, XLS and ODS workbooks."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from functools import partial
from itertools import islice
from os import SEEK_END
from typing import Any

from renderer.base.language import _, translatable
from renderer.base.problems import Problem, Severity, ShelfprintError
from renderer.sources.limits import MB
from renderer.sources.normalise import EXPORT_AGAIN
from renderer.sources.source import Entries, Source
from renderer.sources.tables.cell_notes import UNSAVED, CellNotes, read_cell_notes
from renderer.sources.tables.header_row import HEAD_ROWS, Row, find_header, read_grid
from renderer.sources.tables.headerless import (
    full_rows,
    guess_columns,
    read_headerless,
    unknown_table,
)
from renderer.sources.tables.headers import Headers, column_name, read_headers
from renderer.sources.tables.lists import is_list, read_list

_EXACT_BELOW = 1e15  # spreadsheets keep 15 digits of a number
_SAVE_RESULTS = translatable("Open the file in a spreadsheet program, and save it again.")
_ON_THE_LABEL = ("barcode", "call_number")


def read_spreadsheet(source: Source) -> Entries:
    """The items of every visible sheet that has any."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    headers = read_headers(source)
    notes = _guarded(source, read_cell_notes, source)
    book = _guarded(source, CalamineWorkbook.from_filelike, source.rewound())
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    passed_over: list[tuple[str, str]] = []
    unknown: tuple[list[Row], Row] | None = None
    count = 0
    for about in sheets:
        sheet = _guarded(source, book.get_sheet_by_name, about.name)
        if about.visible != SheetVisibleEnum.Visible:
            if sheet.start is not None:
                passed_over.append((about.name, _("is hidden")))
            continue
        yield from _unsaved_formulas(source, about.name, notes[about.name])
        if sheet.start is None:
            continue
        # Rows count from 1 on each sheet, so those of a later one need its name.
        named = replace(source, name=f"{source.name}, sheet {about.name}") if count else source
        entries = _read_sheet(named, headers, sheet, notes[about.name])
        if isinstance(entries, Row):
            unknown = unknown or (_head(sheet, notes[about.name]), entries)
            passed_over.append((about.name, _("has no recognised column")))
        elif entries is not None:
            count += 1
            yield from entries
    if unknown and not count:
        raise unknown_table(source, headers, *unknown)
    for name, why in passed_over:
        cause = _("the sheet '{name}' {why}, and is not read")
        yield source.problem("warning", cause.format(name=name, why=why))


def _guarded(source: Source, read: Any, argument: object) -> Any:
    from python_calamine import PasswordError

    try:
        return read(argument)
    except ShelfprintError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        is_locked = isinstance(error, PasswordError) or "is encrypted" in str(error)
        if is_locked or "EncryptedPackage".encode("utf-16-le") in _head_and_tail(source):
            cause = _("the spreadsheet is protected by a password")
            raise source.mistake(cause, _("Save a copy without the password.")) from error
        cause = _("the spreadsheet is damaged, or is not one ({error})").format(error=error)
        raise source.mistake(cause, _("Save or export it again.")) from error


def _head_and_tail(source: Source) -> bytes:
    """Read both ends of a compound file, where it keeps the names of its streams."""
    head = source.rewound().read(MB)
    source.stream.seek(max(0, source.stream.seek(0, SEEK_END) - MB))
    return head + source.stream.read()


def _unsaved_formulas(source: Source, sheet: str, notes: CellNotes) -> Iterator[Problem]:
    if rows := [number for number, noted in notes.items() if UNSAVED in noted.values()]:
        cause = _("the sheet '{name}' has formulas with no saved result, which are read as empty")
        yield source.problem("warning", cause.format(name=sheet), _(_SAVE_RESULTS), min(rows))


def _read_sheet(
    source: Source, headers: Headers, sheet: Any, notes: CellNotes
) -> Entries | Row | None:
    """The sheet's entries or, if it is neither a table nor a list, its likely header."""
    head = _head(sheet, notes)
    if not head:
        return None
    if header := find_header(head, headers):
        fields = [each.field or each.last_resort for each in headers.meanings_in(header.cells)]
        return read_grid(
            source, headers, header, lambda: _checked(source, _rows(sheet, notes), fields, header)
        )
    widest = max(head, key=lambda row: sum(map(bool, row.cells)))
    lines = ["".join(row.cells) for row in head]
    if sum(map(bool, widest.cells)) > 1:
        guessed = headers._replace(guesses=guess_columns(source, full_rows(head)))
        names = [column_name(place) for place in range(len(widest.cells))]
        fields = [each.field or "" for each in guessed.meanings_in(names)]
        rows = partial(_rows, sheet, notes)
        found = read_headerless(
            source, headers, head, lambda: _checked(source, rows(), fields, Row(0, ()))
        )
        return found or widest
    is_stated = source.choices.format in ("list", "barcodes", "call-numbers")
    if not (is_stated or is_list(lines)):
        return widest
    fields = ["barcode"] * len(widest.cells)
    return read_list(source, lines, _checked(source, _rows(sheet, notes), fields, Row(0, ())))


def _head(sheet: Any, notes: CellNotes) -> list[Row]:
    return [row for row, __ in islice(_rows(sheet, notes), HEAD_ROWS)]


def _rows(sheet: Any, notes: CellNotes) -> Iterator[tuple[Row, list[Any]]]:
    """Each row that is not empty, as text and as stored: None for a formula with no result."""
    left = sheet.start[1]  # calamine gives the empty rows above, but not the columns beside
    for number, values in enumerate(sheet.iter_rows(), 1):
        noted = notes.get(number, {})
        if not noted and values.count("") == len(values):
            continue
        cells = [
            value if value and type(value) is str else _as_text(value, noted.get(place, ""))
            for place, value in enumerate(values, left)
        ]
        if UNSAVED in noted.values():
            values = [None if noted.get(n) == UNSAVED else v for n, v in enumerate(values, left)]
        if "".join(cells).strip():
            yield Row(number, cells), values


def _as_text(value: object, note: str) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _digits(value, note)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value) or (note if note.startswith("#") else "")


def _digits(number: float, zeros: str) -> str:
    """All the number's digits, with the zeros that a format such as 000.00 adds."""
    whole, __, decimals = format(Decimal(f"{number:.15g}"), "f").partition(".")
    if number >= _EXACT_BELOW:
        whole = f"{number:.0f}"
    before, __, after = zeros.partition(".")
    decimals = decimals.ljust(after.count("0"), "0")
    return whole.zfill(before.count("0")) + (f".{decimals}" if decimals else "")


def _checked(
    source: Source, rows: Iterable[tuple[Row, list[Any]]], fields: list[str], header: Row
) -> Iterator[Row | Problem]:
    """The rows, without those whose barcode or call number the spreadsheet has spoilt."""
    for row, values in rows:
        cells, problems = row.cells, []
        for place, name in enumerate(fields if row.number > header.number else ()):
            if name and (fault := _fault(name, values[place], cells[place])):
                severity: Severity = "error" if name in _ON_THE_LABEL else "warning"
                cause = f"the {name.replace('_', ' ')} {fault[0]}"
                problems.append(source.problem(severity, cause, fault[1], row.number))
        yield from problems
        if all(problem.severity == "warning" for problem in problems):
            yield row


def _fault(name: str, value: object, text: str) -> tuple[str, str] | None:
    if isinstance(value, str):
        return None
    if value is None:
        cause = _("is a formula with no saved result")
        return (cause, _(_SAVE_RESULTS)) if name in _ON_THE_LABEL else None
    if isinstance(value, int | float):
        if abs(value) < _EXACT_BELOW:
            return None
        cause = _("'{text}' is stored as a number, which keeps only 15 digits")
        return cause.format(text=text), _(EXPORT_AGAIN)
    if name in (*_ON_THE_LABEL, "description", "copy"):
        advice = _("Format the column as Text, and enter the value again.")
        return _("has been turned into the date or time {text}").format(text=text), advice
    return None
