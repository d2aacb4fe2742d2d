"""The libraries, collections, materials and statuses that the catalogue uses, to choose from."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from renderer.app.previews.samples import SAMPLE_BOOK
from renderer.base.items import Extra, Item
from renderer.jobs.heavy_work import is_many, run_heavy
from renderer.rules.shelves.statuses import State, read_statuses
from renderer.site import Site
from renderer.store.catalogue.lookup import all_items, neighbours, summary
from renderer.store.database import Database

_FIELDS = ("library", "collection", "material", "status", "process_status")
_Counts = dict[str, Counter[tuple[str, str]]]  # by field, then by code and name


class Word(NamedTuple):
    code: str
    name: str  # empty unless the catalogue has one beside the code
    items: int


def catalogue_words(site: Site, database: Database, field: str) -> list[Word]:
    """The values of one item field, in alphabetical order."""
    counts = _counted_once(site, database, summary(database).loaded_at)[field]
    words = (Word(code, name, count) for (code, name), count in counts.items() if code)
    return sorted(words, key=lambda word: word.code.casefold())


def status_meanings(site: Site, database: Database) -> list[tuple[Word, State | None]]:
    """Each status in the catalogue with its meaning, if known. The unknown ones come first."""
    statuses, found = read_statuses(site), []
    for field in ("status", "process_status"):
        for word in catalogue_words(site, database, field):
            item = Item(**{field: word.code}, extra={Extra.name_key(field): word.name})  # type: ignore[arg-type]
            found.append((word, None if statuses.unknown_words(item) else statuses.status(item)))
    return sorted(found, key=lambda each: (each[1] is not None, -each[0].items))


def sample_item(database: Database) -> Item:
    """One of the library's own items, or a made-up one while the catalogue is empty."""
    first = neighbours(database, b"", 200)[1]
    books = (item for item in first if item.call_number and item.barcode and not item.is_issue)
    return next(books, SAMPLE_BOOK)


@lru_cache(maxsize=1)  # it reads every item, so once for each load
def _counted_once(site: Site, database: Database, _loaded_at: object) -> _Counts:
    is_large = is_many(summary(database).count)
    return run_heavy(site, _counted, database) if is_large else _counted(database)


def _counted(database: Database) -> _Counts:
    counts: _Counts = {field: Counter() for field in _FIELDS}
    name_keys = {field: Extra.name_key(field) for field in _FIELDS}
    for item in all_items(database):
        for field, key in name_keys.items():
            counts[field][getattr(item, field), item.extra.get(key, "")] += 1
    return counts
