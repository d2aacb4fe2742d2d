"""Make labels for a printer, and submit them as a print job."""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from renderer.app.labels.large_batches import Found, run_on_entries
from renderer.app.labels.making import make_labels
from renderer.app.labels.printed import by_kind, with_labels
from renderer.app.options import Values
from renderer.app.results import items_among
from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.jobs.queue import NewJob, Queue
from renderer.printers.settings import find_printer
from renderer.render.label_run import LabelRun
from renderer.render.output.document import Document
from renderer.store.database import Database
from renderer.store.jobs.job_table import Job, JobContents
from renderer.store.jobs.printed_labels import record_printed


class LabelsToPrint(NamedTuple):
    document: Document
    items: list[Item]  # those that have a label in it


def submit_labels(
    asked: Values,
    plan: Callable[[Values], LabelRun],
    database: Database,
    queue: Queue,
    user: str,
    key: str | None = None,
) -> Job:
    """Make the labels and store them as a job. The same key and request give the same job."""
    fingerprint = hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()
    # Before planning or looking up: the site and the catalogue may have changed since.
    if key and (first := queue.job_for_key(key, fingerprint, user)):
        return first
    run = plan({**asked, "format": None})  # the printer has its own
    return queue.submit(new_job(asked, run, database, user), key, fingerprint)


def new_job(asked: Values, run: LabelRun, database: Database, user: str) -> NewJob:
    """A job for the printer in `asked`, with all that is needed to lay it out for another."""
    document, items = labels_to_print(asked, run, database)
    title = (items[0].shelf_mark or items[0].barcode or items[0].title)[:100]
    if len(items) > 1:
        title = _("{name} and {count} more").format(name=title, count=len(items) - 1)
    printer = find_printer(asked["printer"], run.site)
    form = asked.get("form") or ("barcode" if "range" in asked else printer.form)
    choices = {"form": form, "stock": asked.get("stock")}
    if run.ruled:
        choices["follows_rules"] = True
    choices |= {"copies": run.copies, "symbology": run.symbology}
    contents = JobContents(items, choices, list(by_kind(items, run)))
    title = asked.get("title") or title
    return NewJob(printer.name, document, run.stock.dpi, document.labels, title, user, contents)


def labels_to_print(asked: Values, run: LabelRun, database: Database) -> LabelsToPrint:
    """Make the labels, for a job or for the browser's print dialog, and say whose they are."""
    return run_on_entries(partial(_laid_out, run, asked.get("strict", False)), asked, run, database)


def _laid_out(run: LabelRun, strict: bool, entries: Found) -> LabelsToPrint:
    unread: list[Problem] = []
    items = list(items_among(entries, unread, required=False))
    document = make_labels({"entries": [*unread, *items], "strict": strict}, run).document
    return LabelsToPrint(document, list(with_labels(items, document.problems, run)))


def labels_to_print_here(asked: Values, run: LabelRun, database: Database, user: str) -> Document:
    """Make the labels for the browser's print dialog. They count as printed, as a file does."""
    document, items = labels_to_print(asked, run, database)
    record_printed(database, by_kind(items, run), user)
    return document
