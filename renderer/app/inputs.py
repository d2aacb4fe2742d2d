"""Where a use case's items come from: files, uploads or the catalogue, and how they are read."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from renderer.app.catalogue.barcode_lookup import catalogue_items, filled_in
from renderer.app.options import Option
from renderer.app.results import items_among
from renderer.base.items import Item
from renderer.base.language import _, translatable
from renderer.base.problems import Problem, ShelfprintError
from renderer.rules.callnumbers.stated_schemes import StatedSchemes
from renderer.site import Site
from renderer.site.names import read_names
from renderer.sources.readers import FORMATS, entries_of, open_source
from renderer.sources.source import Entries, ReadChoices, Source

if TYPE_CHECKING:
    from renderer.store.database import Database


class Upload(NamedTuple):
    """A file that was sent. Problems cite the sender's name for it."""

    name: str
    content: bytes | Path

    @property
    def size(self) -> int:
        """In bytes."""
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size


class Inputs(NamedTuple):
    """What to read. With neither paths nor uploads, it is the catalogue."""

    paths: Sequence[str]
    site: Site
    choices: ReadChoices = ReadChoices()
    fills_in: bool = False  # a list of barcodes, from the library's system or the catalogue
    uploads: Sequence[Upload] = ()
    database: "Database | None" = None  # the one that a service keeps open

    @property
    def files(self) -> list[str | Upload]:
        return [*self.paths, *self.uploads]

    def needing(self, *fields: str) -> "Inputs":
        """For a result that depends on these fields: a column that seems to hold one is named."""
        return self._replace(choices=replace(self.choices, needs=fields))

    @contextmanager
    def open(self, file: str | Upload) -> Iterator[Source]:
        if isinstance(file, str):
            with open_source(file, self.site, self.choices) as source:
                yield source
            return
        name, content = file
        with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as stream:
            yield Source(name, stream, self.site, self.choices)

    def entries_of(self, source: Source) -> Entries:
        entries = entries_of(source)
        if self.fills_in:
            entries = read_names(self.site).entries(filled_in(entries, self.site, self.database))
        return entries

    def entries(self) -> Entries:
        if not self.files:
            stored = read_names(self.site).entries(catalogue_items(self.site, self.database))
            yield from StatedSchemes(self.site).entries(stored)
        for file in self.files:
            with self.open(file) as source:
                yield from self.entries_of(source)

    def items(self, problems: list[Problem]) -> Iterator[Item]:
        return items_among(self.entries(), problems)


def _header_and_field(text: str) -> tuple[str, str]:
    header, sign, field = text.rpartition("=")
    if not sign:
        raise ShelfprintError(_("'{pair}' must be written Header=field").format(pair=text))
    return header.strip(), field.strip()


READING_OPTIONS = (
    Option(
        "input_format",
        f"The input's format, if it is mistaken: {', '.join(FORMATS)}.",
        metavar="NAME",
        flag="--format",
    ),
    Option(
        "encoding",
        "The input's encoding, such as cp1250 or marc8.",
        metavar="NAME",
        caption=translatable("Encoding"),
        hint=translatable("Such as cp1252."),
    ),
    Option(
        "date_order",
        "Whether 03/04/2024 has the day or the month first.",
        choices={"dmy": translatable("The day"), "mdy": translatable("The month")},
        caption=translatable("Dates begin with"),
        hint=translatable("Find out"),
    ),
    Option(
        "column",
        "Header=field: read a column as an item field. A number or a letter names one too.",
        repeatable=True,
        read=_header_and_field,
        metavar="HEADER=FIELD",
        caption=translatable("Column meanings"),
        hint=translatable("Such as Shelfmark=call_number."),
    ),
)


def take_read_choices(values: dict[str, Any]) -> ReadChoices:
    """Take the values of READING_OPTIONS from among the others."""
    format, encoding, date_order, columns = (values.pop(each.name) for each in READING_OPTIONS)
    for header, field in columns:
        if dict(columns)[header] != field:
            cause = _("the column '{header}' is given two meanings").format(header=header)
            raise ShelfprintError(cause, field="column")
    return ReadChoices(format, encoding, dict(columns), date_order)
