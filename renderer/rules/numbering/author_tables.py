"""Find and read the tables that author numbers come from."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import Site
from renderer.site.tables import Row, table_lines

_NUMBER = r"[A-Za-z]{0,2}(?P<number>[0-9]+)"
_ENTRY = r"(?P<entry>[^\W\d_]\D*?)"
_ENTRY_FIRST = re.compile(rf"{_ENTRY}[\s,;]+{_NUMBER}")
_NUMBER_FIRST = re.compile(rf"{_NUMBER}[\s,;]+{_ENTRY}")


class AuthorNumber(NamedTuple):
    text: str
    reason: str  # how it was reached, in words


def table_path(site: Site, name: str) -> Path:
    for path in site.tables(name):
        return path
    raise ShelfprintError(
        _("this method needs a table that Shelfprint does not have"),
        _("Supply it as tab/{name} in the site's folder.").format(name=name),
    )


def numbered_entries(path: Path) -> Iterator[tuple[str, str, Row]]:
    """The entry, number and place of each row. The number may come first or last."""
    for text, row in table_lines(path):
        if not (found := _ENTRY_FIRST.fullmatch(text) or _NUMBER_FIRST.fullmatch(text)):
            cause = _("'{text}' is not an entry with its number").format(text=text[:60])
            raise row.mistake(cause, _("Write the entry, a space and the number."))
        yield found["entry"], found["number"], row


def from_entry(initial: str, entry: str, number: str, table: str) -> AuthorNumber:
    reason = _("{table}: the entry '{entry}' is {number}")
    reason = reason.format(table=table, entry=entry, number=number)
    return AuthorNumber(initial.upper() + number, reason)
