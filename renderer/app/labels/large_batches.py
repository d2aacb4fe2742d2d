"""Decide where a request's labels are made: a few in the server, many in a child process."""

from collections.abc import Callable
from math import ceil
from typing import TypeVar

from renderer.app.catalogue.large_look_ups import needs_a_child
from renderer.app.labels.sources import entries_to_label
from renderer.app.options import Values
from renderer.base.items import Item
from renderer.base.problems import Problem
from renderer.jobs.heavy_work import drawing_cost, is_many, run_batch, run_for_items
from renderer.render.label_run import LabelRun
from renderer.store.database import Database

R = TypeVar("R")
Found = list[Item | Problem]


def run_on_entries(
    work: Callable[[Found], R], asked: Values, run: LabelRun, database: Database
) -> R:
    """Find the items that were asked for, and do the work on them. It must pickle."""
    scans = list(map(str, asked.get("barcodes", ())))
    if is_many(len(asked.get("items", ()))) or needs_a_child(run.site, database, scans):
        made: R = run_batch(run.site, _find_and_run, work, asked, run, database)
        return made
    entries = _find(asked, run, database)
    return run_for_items(_cost(len(entries) * run.copies, asked, run), run.site, work, entries)


def _find(asked: Values, run: LabelRun, database: Database) -> Found:
    return list(entries_to_label(asked, run, database, is_limited=True))


def _find_and_run(
    work: Callable[[Found], R], asked: Values, run: LabelRun, database: Database
) -> R:
    return work(_find(asked, run, database))


def _cost(labels: int, asked: Values, run: LabelRun) -> int:
    """The work, counted in labels. A picture of one large page can outweigh its few labels."""
    stock = run.stock
    drawn = {"png": 1, "zpl": ceil(labels / stock.per_page)}.get(asked.get("format", ""), 0)
    page = stock.page or (stock.width, stock.height or stock.width)
    return max(labels, drawing_cost(drawn, page, asked.get("dpi", stock.dpi)))
