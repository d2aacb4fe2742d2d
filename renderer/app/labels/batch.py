"""Fill a desk's batch of labels, from a file, scans or the catalogue, and put it in order."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from renderer.app.catalogue.large_look_ups import run_on_answers
from renderer.app.catalogue.scan_lookup import Answer
from renderer.app.inputs import Inputs, Upload
from renderer.app.labels.outdated import items_to_label
from renderer.app.labels.sources import read_json_items
from renderer.app.labels.unprinted import unprinted_items
from renderer.app.results import items_among, not_too_many
from renderer.base.items import FIELDS, Item, is_bare
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.jobs.heavy_work import run_batch, run_for_file, run_for_items
from renderer.render.label_run import LabelRun
from renderer.render.transform.design.fields import field_named
from renderer.render.transform.form import Form
from renderer.rules.shelves.order import read_shelf_order
from renderer.rules.shelves.selection import Selection
from renderer.site import BUILT_IN, Site
from renderer.site.limits import how_to_raise, read_limits
from renderer.sources.live.settings import read_live_settings
from renderer.store.catalogue.lookup import summary
from renderer.store.database import Database


class FileBatch(NamedTuple):
    items: Sequence[Item | str]  # a bare barcode is text, to be looked up like a scan
    problems: Sequence[Problem]


def read_batch(file: Upload, site: Site, database: Database) -> FileBatch:
    """The items of a file that was dropped on the desk."""
    items, problems = run_for_file(file.size, site, _read_file, file, site)
    return FileBatch(_with_barcodes_as_scans(items, site, database), problems)


def example_batch(site: Site, database: Database) -> FileBatch:
    """The items that come with Shelfprint, read without the site's own settings."""
    items, problems = _read_file(Upload("items.csv", BUILT_IN / "examples" / "items.csv"), Site())
    return FileBatch(_with_barcodes_as_scans(items, site, database), problems)


def unprinted_batch(run: LabelRun, database: Database, places: Selection) -> list[Item]:
    """The loaded items whose label has not been printed as it now is."""
    advice = _("Choose one library or collection at a time.")
    return run_batch(run.site, _search, unprinted_items, advice, database, run, places)


def changed_batch(
    run: LabelRun, database: Database, changed_since: datetime | None, new_since: datetime | None
) -> list[Item]:
    """The loaded items that have come to need a new label."""
    advice, since = _("Choose a later date, or use the command line."), (changed_since, new_since)
    return run_batch(run.site, _search, items_to_label, advice, database, run, *since)


def rows_in_shelf_order(listed: Sequence[object], site: Site) -> list[int | None]:
    """The places of a request's items in its list, counted from 1, in shelf order."""
    return run_for_items(len(listed), site, _sorted_rows, listed, site)


def stock_of_each(listed: Sequence[object], run: LabelRun) -> list[str]:
    """The id of the stock that the site's rules give each of a request's items."""
    return run_for_items(len(listed), run.site, _stocks, listed, run)


def _sorted_rows(listed: Sequence[object], site: Site) -> list[int | None]:
    items = items_among(read_json_items(listed, site), [], required=False)
    return [item.row for item in read_shelf_order(site).sorted(items, lambda problem: None)]


def _stocks(listed: Sequence[object], run: LabelRun) -> list[str]:
    items = items_among(read_json_items(listed, run.site), [], required=False)
    found = {item.row: run.stock_of(item).id for item in items}
    return [found.get(row, run.stock.id) for row in range(1, len(listed) + 1)]


def _search(
    find: Callable[..., list[Item]], advice: str, database: Database, run: LabelRun, *what: object
) -> list[Item]:
    return one_batch(find(database, run, *what), run.site, advice)


def _read_file(file: Upload, site: Site) -> tuple[list[Item], Sequence[Problem]]:
    problems: list[Problem] = []
    advice = _("Add them in several parts.") + " " + how_to_raise("labels_per_job")
    items = items_among(Inputs((), site, uploads=[file]).entries(), problems, required=False)
    return one_batch(items, site, advice), not_too_many(problems)


def _with_barcodes_as_scans(items: list[Item], site: Site, database: Database) -> list[Item | str]:
    has_catalogue = can_look_up(site, database)
    # In a list, a barcode of an unusual shape is read as a call number.
    texts = [
        item.call_number if item == Item(call_number=item.call_number, scheme=item.scheme) else ""
        for item in items
    ]
    known: list[Answer] = run_on_answers(list, site, database, texts, call_numbers=False)
    batch: list[Item | str] = []
    for item, answer in zip(items, known, strict=True):
        if has_catalogue and item.barcode and is_bare(item):
            batch.append(item.barcode)
        else:
            batch.append(item.call_number if answer.items else item)
    return batch


def fields_to_type(form: Form, site: Site) -> list[str]:
    """The fields and columns that a form names, such as a genre, which a typed label may need."""
    if form.is_design:
        written = (name for row in form.design.rows for name in (row.field, row.band_by) if name)
        fields = [field_named(name, site) for name in written]
        names = [each.name if each.name in FIELDS else each.column for each in fields]
    else:
        names = re.findall(r"""extra(?:\[@name *= *|\()['"]([^'"]+)""", form.source)
    return list(dict.fromkeys(filter(None, names)))


def can_look_up(site: Site, database: Database) -> bool:
    """Whether a scan can be answered, by the library's system or by a loaded catalogue."""
    return bool(read_live_settings(site) or summary(database).count)


def one_batch(items: Iterable[Item], site: Site, advice: str) -> list[Item]:
    """The items, unless there are more than one job may have."""
    most = read_limits(site).labels_per_job
    if len(batch := list(islice(items, most + 1))) > most:
        cause = _("there are more than %(most)s items, the most for one batch") % {"most": most}
        raise ShelfprintError(cause, advice)
    return batch
