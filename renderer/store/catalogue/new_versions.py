"""The versions that a load adds: the columns of each, and writing them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import Any

from renderer.base.items import Item
from renderer.rules.shelves.order import ShelfOrder
from renderer.store.catalogue.load_lock import LoadLock
from renderer.store.catalogue.tables import (
    KEY_BYTES,
    call_number_key,
    copy_key,
    details_of,
    item_from,
    location_of,
    versions,
)

# Rows to a transaction. Each rewrites much of an index or two, so many small ones are slow.
_BATCH = 4000
_CACHE_KB = 32_000
# The columns that depend on the item alone, whichever load brings it.
ITEM_COLUMNS = (
    *("barcode_key", "identity", "details", "shelf_key", "shelf_key_rest"),
    *("call_number_key", "copy_key", "location"),
)


@dataclass(slots=True)
class NewVersion:
    values: Sequence[Any]  # of ITEM_COLUMNS
    changed_by: int
    follows: int | None = None

    @property
    def keys(self) -> Sequence[bytes]:
        """Its barcode key and its identity."""
        return self.values[:2]

    @property
    def item(self) -> Item:
        return item_from(self.values[2])


def item_columns(items: Sequence[Item], order: ShelfOrder) -> list[list[Any]]:
    """The values of those ITEM_COLUMNS that follow the barcode key and the identity."""
    # A column at a time, as the processor is a quarter quicker when it repeats one step.
    shelf_keys = list(map(order.key, items))
    return [
        list(map(details_of, items)),
        [key[:KEY_BYTES] for key in shelf_keys],
        [key[KEY_BYTES:] for key in shelf_keys],
        [call_number_key(item.call_number) for item in items],
        list(map(copy_key, items)),
        list(map(location_of, items)),
    ]


def write_versions(lock: LoadLock, new: Iterator[NewVersion]) -> Counter[str]:
    """Write them all, and count them by location."""
    # In the driver's own terms, as SQLAlchemy takes as long over a row as the database does.
    columns = ("added_by", "changed_by", "follows", *ITEM_COLUMNS)
    marks = ", ".join(["?" if lock.database.is_sqlite else "%s"] * len(columns))
    insert = f"INSERT INTO {versions.name} ({', '.join(columns)}) VALUES ({marks})"
    locations: Counter[str] = Counter()
    while rows := [(lock.load, v.changed_by, v.follows, *v.values) for v in islice(new, _BATCH)]:
        locations.update(map(itemgetter(-1), rows))
        with lock.writing() as connection:
            if lock.database.is_sqlite:  # or it writes a batch's index pages out again and again
                connection.exec_driver_sql(f"PRAGMA cache_size = -{_CACHE_KB}")
            connection.exec_driver_sql(insert, rows)
    return locations
