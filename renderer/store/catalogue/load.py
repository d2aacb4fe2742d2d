"""Load items into the catalogue, all or nothing, writing only what has changed."""

from collections import deque
from collections.abc import Iterable
from hashlib import blake2b
from itertools import chain
from pathlib import Path

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.rules.shelves.order import read_shelf_order
from renderer.site import Site
from renderer.site.names import name_tables
from renderer.site.schema.cataloguing import CallNumberSettings
from renderer.store.catalogue.history_triggers import read_triggers
from renderer.store.catalogue.load_lock import ReadOnlyLock, lock_catalogue
from renderer.store.catalogue.merge import LoadCounts as LoadCounts
from renderer.store.catalogue.merge import Merge
from renderer.store.catalogue.new_versions import write_versions
from renderer.store.catalogue.staging import stage_items
from renderer.store.catalogue.tables import LAST_LOAD
from renderer.store.database import Database

_FILING_TABLES = ("tab_filing_call_no", "tab_z30_sort")
_PACKAGE = Path(__file__).parents[2]
_FILING_CODE = ("rules/shelves", "rules/callnumbers", "base/text")


def load(
    database: Database,
    entries: Iterable[Item | Problem],
    site: Site,
    problems: list[Problem],
    replace: bool = False,
    strict: bool = False,
) -> LoadCounts:
    """Add and update by barcode. `replace` drops the rest; `strict` stops at any error."""
    order, filing, triggers = read_shelf_order(site), _filing_digest(site), read_triggers(site)
    with stage_items(entries, order, problems) as staged:
        has_errors = any(problem.severity == "error" for problem in problems)
        if not staged.sources and has_errors:
            raise ShelfprintError(_("nothing was loaded: no item could be read"))
        if not staged.sources:
            raise ShelfprintError(_("nothing was loaded: the input has no items"))
        if strict and has_errors:
            raise ShelfprintError("nothing was loaded, as --strict asks")
        with lock_catalogue(database, staged.sources) as lock:
            last = next(iter(lock.read(LAST_LOAD)), None)
            merge = Merge(lock, staged, last, replace and not staged.unread)
            new = merge.differences()
            if last and (replace or last.filing != filing):
                new = chain(new, merge.review_the_rest(order if last.filing != filing else None))
            locations = write_versions(lock, new)
            locations.update(merge.locations)
            lock.finish(filing, dict(+locations), triggers)
    counts = merge.counts
    if replace and counts["lacking"]:
        cause = _("no item was dropped, though the input seems to lack {count}")
        advice = _("They may be in the rows that could not be read: correct those and load again.")
        problems.append(Problem("warning", cause.format(count=f"{counts['lacking']:,}"), advice))
    if counts["bare"]:
        cause = _("rows with only a barcode changed no details ({count} in all)")
        problems.append(Problem("warning", cause.format(count=f"{counts['bare']:,}")))
    return merge.totals()


def rehearse(
    database: Database, entries: Iterable[Item | Problem], site: Site, problems: list[Problem]
) -> tuple[LoadCounts, LoadCounts]:
    """What `load` would count, without and with `replace`. Nothing is written or locked."""
    order, last = read_shelf_order(site), database.first(LAST_LOAD)
    reader = ReadOnlyLock(database, last.id + 1 if last else 1)
    with stage_items(entries, order, problems) as staged:

        def count(drops: bool) -> LoadCounts:
            merge = Merge(reader, staged, last, drops)
            deque(chain(merge.differences(), merge.review_the_rest() if drops else ()), maxlen=0)
            return merge.totals()

        keeping, told = count(drops=False), len(problems)
        replacing = count(drops=True) if last and not staged.unread else keeping
        del problems[told:]  # the same again
    return keeping, replacing


def _filing_digest(site: Site) -> bytes:
    """A digest of the settings, tables and code that decide shelf order. A change refiles all."""
    code = [path for name in _FILING_CODE for path in (_PACKAGE / name).glob("*.py")]
    tables = [path for name in _FILING_TABLES for path in site.tables(name)]
    tables += [path for paths in name_tables(site).values() for path in paths.values()]
    settings = site.read(CallNumberSettings)
    stated = ascii((settings.roman_up_to, settings.schemes)).encode()
    files = (path.read_bytes() for path in (*sorted(code), *tables))
    return blake2b(b"\0".join((*files, stated))).digest()
