"""Open an input and hand it to the reader for its format."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import compress
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from renderer.base.items import DATE_FIELDS, FIELDS, Item
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.rules.callnumbers.stated_schemes import StatedSchemes
from renderer.site import Site
from renderer.site.limits import how_to_raise, read_limits
from renderer.site.names import read_names
from renderer.sources.formats import INPUT_FORMATS, detect_format
from renderer.sources.limits import MB, long_field
from renderer.sources.source import Entries, ReadChoices, Source

if TYPE_CHECKING:
    from renderer.sources.records import Records

FORMATS = tuple(INPUT_FORMATS)
RECORD_READERS = tuple(name for name in FORMATS if INPUT_FORMATS[name].gives == "records")
_OTHER_NAMES = dict.fromkeys(("mrc", "iso2709", "marc21", "unimarc"), "marc")
_AS_FOUND = ReadChoices()
_field_values = attrgetter(*FIELDS)


def read_entries(path: str, site: Site, choices: ReadChoices = _AS_FOUND) -> Entries:
    """Each item of the file, or the problem that stands in its place. "-" is standard input."""
    with open_source(path, site, choices) as source:
        yield from entries_of(source)


def entries_of(source: Source) -> Entries:
    entries = read_names(source.site).entries(_unnamed_entries(source))
    entries = StatedSchemes(source.site).entries(entries)
    if not source.site.tables("tab_checksum"):
        return entries
    from renderer.rules.numbering.checksums import read_checksums

    return read_checksums(source.site).noting(entries)


def _unnamed_entries(source: Source) -> Entries:
    found = INPUT_FORMATS[format_of(source)]
    if found.gives == "records":
        from renderer.sources.marc.items import items_of_records

        return _checked(source, items_of_records(found.load()(source), source))
    entries: Entries = found.load()(source)
    return _checked(source, entries) if found.gives == "items" else entries


def records_of(source: Source) -> "Records":
    name = format_of(source)
    if name not in RECORD_READERS:
        raise source.mistake(_("this is not a file of MARC or Aleph sequential records"))
    records: Records = INPUT_FORMATS[name].load()(source)
    return records


def format_of(source: Source) -> str:
    name = (source.choices.format or "").lower() or detect_format(source)
    name = _OTHER_NAMES.get(name, name)
    if name not in FORMATS:
        cause = _("there is no format '{name}'").format(name=name)
        raise ShelfprintError(cause, did_you_mean(name, FORMATS))
    source.notes.format = name
    return name


@contextmanager
def open_source(path: str, site: Site, choices: ReadChoices = _AS_FOUND) -> Iterator[Source]:
    name = "standard input" if path == "-" else path
    try:
        with _seekable(path, name, read_limits(site).file_mb) as stream:
            yield Source(name, stream, site, choices)
    except OSError as error:
        cause = _("cannot be read: {strerror}").format(strerror=error.strerror or error)
        raise ShelfprintError(cause, file=name) from error


@contextmanager
def _seekable(path: str, name: str, most_mb: int) -> Iterator[BinaryIO]:
    """Open a file that can be rewound, as readers look ahead. A pipe is copied to a file first."""
    with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
        if path != "-" and Path(path).is_file():
            _check_size(Path(path).stat().st_size, name, most_mb)
            yield file
            return
        import tempfile

        with tempfile.TemporaryFile() as copy:
            while block := file.read(MB):
                _check_size(copy.tell() + len(block), name, most_mb)
                copy.write(block)
            copy.seek(0)
            yield copy


def _check_size(size: int, name: str, most_mb: int) -> None:
    if size > most_mb * MB:
        cause = _("the file is larger than the limit of {most} MB").format(most=most_mb)
        raise ShelfprintError(cause, how_to_raise("file_mb"), name)


def _checked(source: Source, entries: Entries) -> Entries:
    """Refuse a value that is too long, and warn of a date that was not read, as tables do."""
    for entry in entries:
        if isinstance(entry, Item):
            own = _field_values(entry)
            values = (*compress(zip(FIELDS, own, strict=True), own), *entry.extra.items())
            if refusal := long_field(source, values, entry.row):
                yield refusal
                continue
            for name in filter(entry.extra.__contains__, DATE_FIELDS):
                cause = _("the {name} '{text}' is not a clear date").format(
                    name=name.replace("_", " "), text=entry.extra[name]
                )
                yield entry.problem("warning", cause, _("Write it as YYYY-MM-DD."))
        yield entry
