"""The public functions that join several stages. `renderer` hands them out."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from renderer.base.items import Item
from renderer.base.problems import Problem
from renderer.site import open_site

if TYPE_CHECKING:
    from renderer.render.output.document import Document

PathName = str | os.PathLike[str]


class ItemReader(Iterator[Item]):
    """A file's items. `problems` gathers what was wrong with the rows read so far."""

    def __init__(self, entries: Iterator[Item | Problem]) -> None:
        self._entries = entries
        self.problems: list[Problem] = []

    def __next__(self) -> Item:
        for entry in self._entries:
            if isinstance(entry, Item):
                return entry
            self.problems.append(entry)
            if entry.severity == "error":
                # list(read_items(path)) never sees `problems`, and no row may vanish in silence.
                warnings.warn(f"left out: {entry}", stacklevel=2)
        raise StopIteration


def read_items(
    path: PathName,
    *,
    format: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
    site: PathName | None = None,
) -> ItemReader:
    """The items in a file, read as they are needed. The keywords are the command's options."""
    from renderer.sources.readers import read_entries
    from renderer.sources.source import ReadChoices

    choices = ReadChoices(format, encoding, columns or {}, date_order)
    return ItemReader(read_entries(os.fspath(path), open_site(site), choices))


def render_labels(
    items: Iterable[Item],
    form: PathName | None = None,
    stock: str | None = None,
    *,
    start: int = 1,
    copies: int = 1,
    symbology: str | None = None,
    site: PathName | None = None,
) -> "Document":
    """The items' labels as a PDF. An item that cannot print is among the document's problems."""
    from renderer.app.labels.making import make_labels
    from renderer.app.labels.plan import LabelChoices, plan_labels

    choices = LabelChoices(os.fspath(form) if form else None, stock, start, copies, symbology)
    run = plan_labels(choices, open_site(site))
    entries = items._entries if isinstance(items, ItemReader) else items
    return make_labels({"entries": entries}, run, may_be_empty=True).document
