"""Keep the record of printing: which items got a label, and of what kind."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from operator import attrgetter
from typing import TYPE_CHECKING

from renderer.app.catalogue.barcode_lookup import loaded_catalogue
from renderer.app.labels.making import make_labels
from renderer.app.options import Values
from renderer.base.items import Item, is_bare
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.render.label_run import LabelRun
from renderer.site import Site

if TYPE_CHECKING:
    from renderer.store.database import Database

_origin = attrgetter("file", "row", "barcode")  # what ties a problem to its item


def with_labels(
    items: Iterable[Item], problems: Iterable[Problem], run: LabelRun
) -> Iterator[Item]:
    """Those of a document's items that its problems did not leave out."""
    errors = Counter(_origin(each) for each in problems if each.severity == "error")
    for item in items:
        # Items without barcodes may share an origin, so each of those is tried by itself.
        is_doubtful = errors[_origin(item)]
        if not is_doubtful or not make_labels({"entries": [item]}, run, may_be_empty=True).is_empty:
            yield item


def without_errors(
    labelled: Iterable[tuple[Item, str]], problems: Iterable[Problem]
) -> list[tuple[Item, str]]:
    """Those of a print file's labels that no error points to."""
    errors = {_origin(each) for each in problems if each.severity == "error"}
    return [(item, kind) for item, kind in labelled if _origin(item) not in errors]


def by_kind(items: Iterable[Item], run: LabelRun) -> Iterator[tuple[Item, str]]:
    """Each item with each kind of label that the run gives it. A bare barcode is no item yet."""
    for item in items:
        if not is_bare(item):
            yield from ((item, kind) for kind in run.form_of(item).counts_as)


class PrintingRecord:
    """Notes a command's items as they pass, and records them once their labels are delivered."""

    def __init__(self, run: LabelRun, database: "Database | None", user: str) -> None:
        self._run, self._database, self._user = run, database, user
        self._noted: list[tuple[str, str, int | None]] = []  # as text: a run may be very long

    def note(self, item: Item) -> None:
        if self._database:
            from renderer.store.catalogue.tables import details_of

            self._noted.append((details_of(item), item.file, item.row))

    def keep(self, problems: Iterable[Problem]) -> list[Problem]:
        """Record the labels that the problems did not leave out."""
        if not self._database:
            return []
        from renderer.store.catalogue.tables import item_from

        items = (replace(item_from(details), file=f, row=row) for details, f, row in self._noted)
        labelled = by_kind(with_labels(items, problems, self._run), self._run)
        return _record(self._database, labelled, self._user)


def record_print_file(labelled: list[tuple[Item, str]], site: Site, user: str) -> list[Problem]:
    """Record the labels of a print file that has been delivered, if the site has a catalogue."""
    with suppress(ShelfprintError), loaded_catalogue(site) as database:
        return _record(database, labelled, user) if database else []
    return []


def _record(database: "Database", labelled: Iterable[tuple[Item, str]], user: str) -> list[Problem]:
    """The labels have gone out, so a failure here is only a warning."""
    from renderer.store.jobs.printed_labels import record_printed

    try:
        record_printed(database, labelled, user)
    except ShelfprintError as error:
        cause = _("the labels were made, but could not be recorded as printed: {cause}").format(
            cause=error.cause
        )
        return [Problem("warning", cause, _("They will be offered again."), error.file)]
    return []


@contextmanager
def printing_record(asked: Values, run: LabelRun, is_preview: bool) -> Iterator[PrintingRecord]:
    """The record for one command. Only a site with a catalogue keeps one."""
    with ExitStack() as stack:
        try:
            database = None if is_preview else stack.enter_context(loaded_catalogue(run.site))
        except ShelfprintError:
            if asked.get("unprinted"):
                raise
            database = None  # labels from a file must print while the database is down
        if database and asked.get("unprinted"):
            from renderer.store.jobs.printed_labels import one_run_at_a_time

            stack.enter_context(one_run_at_a_time(database))
        yield PrintingRecord(run, database, asked.get("user", ""))
