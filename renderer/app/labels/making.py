"""Make labels: the one way from any source of items to a document."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any, NamedTuple

from renderer.app.labels.one_stock import by_stock, on_one_stock
from renderer.app.labels.sources import entries_to_label
from renderer.app.options import Values
from renderer.app.results import check_problems, count_errors
from renderer.base.items import Item
from renderer.base.problems import Problem
from renderer.render.label_run import LabelRun
from renderer.render.labels import assemble, label_document
from renderer.render.output.document import Document
from renderer.render.printout.sections import printout_xml

if TYPE_CHECKING:
    from renderer.store.database import Database

_FINEST_PREVIEW = 300  # dpi


class Labels(NamedTuple):
    document: Document  # with the problems; it has no pages if the printout was asked for
    printout: bytes = b""

    @property
    def is_empty(self) -> bool:
        return not (self.document.page_count or self.printout)


def make_labels(
    asked: Values,
    run: LabelRun,
    database: "Database | None" = None,
    *,
    is_limited: bool = False,
    may_be_empty: bool = False,
    progress: Callable[[Any], AbstractContextManager[Any]] = nullcontext,
    on_item: Callable[[Item], None] | None = None,
) -> Labels:
    """Make the labels for the source in `asked`, or their printout if its `format` is xml.

    They are refused if there are none, or if `strict` is asked and an item is left out.
    """
    problems: list[Problem] = []
    wanted = entries_to_label(asked, run, database, is_limited)
    entries, run = on_one_stock(wanted, run, asked.get("only_stock", ""))
    sections = assemble(_noting(entries, on_item) if on_item else entries, run, problems)
    if asked.get("format") == "xml":
        printout = printout_xml(run.header, sections)
        labels = Labels(Document(b"", 0, problems), printout)
    else:
        with progress(sections) as counted:
            labels = Labels(label_document(counted, run, problems))
    # A nightly run usually finds nothing to relabel, which is no failure.
    is_nightly = any(map(asked.get, ("changed_since", "new_since", "skip_empty")))
    is_up_to_date = is_nightly and not count_errors(labels.document.problems)
    if not (may_be_empty or is_up_to_date):
        check_problems(labels.document.problems, labels.is_empty, asked.get("strict", False))
    return labels


def make_labels_by_stock(
    asked: Values, run: LabelRun, is_one_stock: bool, **watching: Any
) -> dict[str, Labels]:
    """Make a document for each stock that the items need, for a run that nobody attends.

    Nothing is refused: what cannot be printed is in the problems, and must not hold up the rest.
    """
    entries = entries_to_label(asked, run)
    if only := asked.get("only_stock"):
        entries, is_one_stock = on_one_stock(entries, run, only)[0], True
    shape = {"format": asked.get("format")}
    return {
        stock: make_labels({"entries": batch, **shape}, run, may_be_empty=True, **watching)
        for stock, batch in by_stock(entries, run, is_one_stock).items()
    }


def _noting(
    entries: Iterable[Item | Problem], on_item: Callable[[Item], None]
) -> Iterator[Item | Problem]:
    for entry in entries:
        if isinstance(entry, Item):
            on_item(entry)
        yield entry


def preview_label(entries: list[Item | Problem], run: LabelRun) -> tuple[Document, bytes]:
    """An item's labels as a job lays them out, on pages of their own size, and the first as PNG."""
    document = make_labels({"entries": entries}, run.without_sheet(), may_be_empty=True).document
    dpi = min(run.stock.dpi, _FINEST_PREVIEW)
    return document, document.png(1, dpi) if document.page_count else b""
