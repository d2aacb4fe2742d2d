"""Weigh a workbook before calamine, which allocates for all that a sheet spans, opens it."""

import zipfile
from collections.abc import Iterator
from copy import copy
from typing import Any

from lxml import etree

from renderer.base.language import _
from renderer.site.limits import how_to_raise
from renderer.sources.limits import MB
from renderer.sources.source import Source

_BLOCK = 1 << 16
_CELL_BYTES = 32  # what calamine takes for each cell, filled or not
_MOST_TAGS_HELD = 2_000_000


class SizeAllowance:
    """How much of the limit unpacked_mb a workbook may still use."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._left = source.limits.unpacked_mb * MB
        self._sheet, self._rows, self._columns = "", 0, 0

    def spend(self, size: int) -> None:
        self._left -= size
        if self._left < 0:
            cause = _("the spreadsheet unpacks to more than the limit of {most} MB")
            most = self._source.limits.unpacked_mb
            raise self._source.mistake(cause.format(most=most), how_to_raise("unpacked_mb"))

    def reach(self, sheet: str, rows: int, columns: int) -> None:
        """Count against the limit the rectangle out to a sheet's last filled cells."""
        if sheet != self._sheet:
            self._sheet, self._rows, self._columns = sheet, 0, 0
        if rows <= self._rows and columns <= self._columns:
            return
        paid = self._rows * self._columns
        self._rows, self._columns = max(rows, self._rows), max(columns, self._columns)
        self._left -= (self._rows * self._columns - paid) * _CELL_BYTES
        if self._left < 0:
            cause = _(
                "the sheet '{name}' reaches row {row} and column {column}, and so unpacks to "
                "more than the limit of {most} MB"
            )
            most = self._source.limits.unpacked_mb
            cause = cause.format(name=sheet, row=self._rows, column=self._columns, most=most)
            advice = _("Delete any stray cells below or beside the table.")
            raise self._source.mistake(cause, f"{advice} {how_to_raise('unpacked_mb')}")


def weigh_parts(book: zipfile.ZipFile, allowance: SizeAllowance) -> None:
    """Count a workbook's parts against the limit: their stated sizes, then any excess."""
    allowance.spend(sum(part.file_size for part in book.infolist()))
    for part in book.infolist():
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(
                _("{filename} is packed in an unknown way").format(filename=part.filename)
            )
        # zipfile stops at the stated size, where calamine goes on.
        unbounded, size = copy(part), 0
        unbounded.file_size = 1 << 62
        with book.open(unbounded) as stream:
            while block := stream.read(_BLOCK):
                size += len(block)
                allowance.spend(min(len(block), max(0, size - part.file_size)))


def elements(book: zipfile.ZipFile, part: str, name: str) -> Iterator[Any]:
    """The part's elements of this local name, of which only one is in memory at a time."""
    parser = etree.XMLPullParser(tag="{*}" + name, resolve_entities=False, huge_tree=True)
    part = {each.lower(): each for each in book.namelist()}[part.lower()]
    held, before = 0, b""
    with book.open(part) as stream:
        while block := stream.read(_BLOCK):
            held += block.count(b"<")
            if held > _MOST_TAGS_HELD:
                raise ValueError(
                    _("{part} has an element of over {most_tags_held} tags").format(
                        part=part, most_tags_held=_MOST_TAGS_HELD
                    )
                )
            if b"<!DOCTYPE" in (before[-40:] + block).replace(b"\0", b""):
                raise ValueError(_("{part} has a DTD").format(part=part))
            parser.feed(before := block)
            for __, element in parser.read_events():
                yield element
                element.clear()
                while (parent := element.getparent()) is not None and parent[0] is not element:
                    del parent[0]
                held = 0
    parser.close()
