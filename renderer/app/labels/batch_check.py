"""Check the items of a desk's batch before they are printed, whether or not they are in view."""

from dataclasses import replace

from renderer.app.labels.making import make_labels_by_stock
from renderer.base.items import Item, is_bare
from renderer.base.problems import Problem
from renderer.render.label_run import LabelRun
from renderer.sources.live.settings import read_live_settings
from renderer.store.catalogue.lookup import look_up_all
from renderer.store.database import Database


def rows_to_check(entries: list[Item | Problem], run: LabelRun) -> list[int | None]:
    """The rows that would get no label, or a warning, each tried on the stock of its turn."""
    made = make_labels_by_stock({"entries": entries}, replace(run, is_stock_loaded=False), False)
    problems = (each for labels in made.values() for each in labels.document.problems)
    # A blank part is the form's doing, and every row in view says so.
    return [each.row for each in problems if each.code != "blank-part"]


def rows_in_catalogue(items: list[Item], run: LabelRun, database: Database) -> list[int | None]:
    """The rows whose barcode is known. The library's system is not asked just for this."""
    if read_live_settings(run.site):
        return [item.row for item in items if item.barcode and not is_bare(item)]
    found = look_up_all(database, [item.barcode for item in items], call_numbers=False)
    return [item.row for item, same in zip(items, found, strict=True) if same]
