"""An input that is open for reading, with what the person said about it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import BinaryIO

from renderer.base.items import Item
from renderer.base.problems import Problem, Severity, ShelfprintError
from renderer.site import Site
from renderer.site.limits import Limits, read_limits
from renderer.sources.notes import ReadingNotes

Entries = Iterator[Item | Problem]


@dataclass(frozen=True)
class ReadChoices:
    """How a person says a file is to be read. None leaves it to the site and the file's content."""

    format: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # header: field
    date_order: str | None = None  # one of DATE_ORDERS
    needs: tuple[str, ...] = ()  # what the result depends on, beside barcode and call number


@dataclass(frozen=True)
class Source:
    name: str
    stream: BinaryIO  # seekable, and closed by whoever opened it
    site: Site = field(default_factory=Site)
    choices: ReadChoices = field(default_factory=ReadChoices)
    notes: ReadingNotes = field(default_factory=ReadingNotes, compare=False)

    @cached_property
    def limits(self) -> Limits:
        return read_limits(self.site)

    def rewound(self) -> BinaryIO:
        self.stream.seek(0)
        return self.stream

    def mistake(self, cause: str, advice: str = "", line: int | None = None) -> ShelfprintError:
        """The error to raise when nothing more can be read."""
        return ShelfprintError(cause, advice, self.name, line)

    def problem(
        self,
        severity: Severity,
        cause: str,
        advice: str = "",
        row: int | None = None,
        barcode: str = "",
    ) -> Problem:
        return Problem(severity, cause, advice, self.name, row, barcode)
