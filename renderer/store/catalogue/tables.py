"""How the catalogue is stored: a row for each version of an item, and one for each load.

The catalogue as of load N is the rows added by N or before, and not removed by then. Readers take
N to be the last load that is done, so what a later one has written so far is not seen.
"""

import json
import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from hashlib import blake2b
from typing import Any

import sqlalchemy as sql

from renderer.base.items import DATE_FIELDS, FIELDS, Extra, Item, item_with
from renderer.rules.shelves.barcode_matching import same_barcodes, spellings
from renderer.sources.item_text import tidy
from renderer.store.database import metadata

KEY_BYTES = 1000  # PostgreSQL cannot index much more than 2,700

loads = sql.Table(
    "catalogue_loads",
    metadata,
    sql.Column("id", sql.Integer, primary_key=True),
    sql.Column("state", sql.Text, nullable=False),  # loading, done or abandoned
    sql.Column("turn", sql.Integer),  # 1 while loading, else null
    sql.Column("active_at", sql.Double, nullable=False),  # Unix time; once done, of its end
    sql.Column("sources", sql.JSON, nullable=False),  # the names of the files
    sql.Column("filing", sql.LargeBinary),  # a digest of the filing rules; null once pruned
    sql.Column("locations", sql.JSON),  # how many items each location then had
    sql.Column("triggers", sql.JSON),  # those of tab_item_history at the time
    sql.UniqueConstraint("turn", name="catalogue_loads_one_at_a_time"),
)
versions = sql.Table(
    "catalogue_items",
    metadata,
    sql.Column("id", sql.BigInteger().with_variant(sql.Integer, "sqlite"), primary_key=True),
    sql.Column("added_by", sql.Integer, nullable=False),
    # Before added_by only where the item was filed anew, and is otherwise as it was.
    sql.Column("changed_by", sql.Integer, nullable=False, index=True),
    sql.Column("removed_by", sql.Integer),  # the load that superseded or dropped it
    sql.Column("identity", sql.LargeBinary, nullable=False),  # the same in all an item's versions
    sql.Column("barcode_key", sql.LargeBinary, nullable=False, index=True),
    sql.Column("call_number_key", sql.LargeBinary, nullable=False, index=True),
    sql.Column("shelf_key", sql.LargeBinary, nullable=False, index=True),
    sql.Column("shelf_key_rest", sql.LargeBinary, nullable=False),  # beyond KEY_BYTES
    sql.Column("location", sql.Text, nullable=False),
    sql.Column("details", sql.Text, nullable=False),
    sql.Column("follows", sql.BigInteger, index=True),  # the item's version before this one
    sql.Column("copy_key", sql.LargeBinary, index=True),
)

LAST_LOAD = sql.select(loads).where(loads.c.state == "done").order_by(loads.c.id.desc()).limit(1)
LAST_LOAD_ID = LAST_LOAD.with_only_columns(loads.c.id)

# JSON in ASCII, so that PostgreSQL takes any text, even a NUL.
_as_json = json.JSONEncoder(
    separators=(",", ":"), default=date.isoformat, check_circular=False
).encode
_location_as_json = lru_cache(maxsize=4096)(_as_json)
_SPACING = re.compile(r"\.(?! ?\d)|(?<!\d) | (?!\d)")


def as_of(load: int | sql.BindParameter[int]) -> sql.ColumnElement[bool]:
    """Whether a version was in the catalogue when this load was done."""
    is_kept = versions.c.removed_by.is_(None) | (versions.c.removed_by > load)
    return (versions.c.added_by <= load) & is_kept


def details_of(item: Item) -> str:
    own = vars(item)  # a reader sets only the few fields that it found
    values = {name: own[name] for name in _stored_among(tuple(own)) if own[name]}
    if item.extra:
        values["extra"] = dict(item.extra)
    return _as_json(values)


@lru_cache(maxsize=1024)
def _stored_among(names: tuple[str, ...]) -> list[str]:
    return [name for name in (*FIELDS, "stated_scheme") if name in names]


def item_from(details: str) -> Item:
    values: dict[str, Any] = json.loads(details)
    for name in DATE_FIELDS:
        if name in values:
            values[name] = date.fromisoformat(values[name])
    values.setdefault("extra", {})
    return item_with(values)


def location_of(item: Item) -> str:
    """Where an item is kept, as stored: its library and collection, by code and by name."""
    names = item.extra.get(Extra.LIBRARY_NAME, ""), item.extra.get(Extra.COLLECTION_NAME, "")
    return _location_as_json((item.library, item.collection, *names))


def item_of_location(location: str) -> Item:
    """An item that has this location and nothing else."""
    library, collection, library_name, collection_name = json.loads(location)
    names = {Extra.LIBRARY_NAME: library_name, Extra.COLLECTION_NAME: collection_name}
    return Item(library=library, collection=collection, extra=names)


def barcode_key(barcode: str) -> bytes:
    """The index key of a barcode, which is the same however it is scanned or typed."""
    return _indexable(spellings(barcode)[1])


def copy_key(item: Item) -> bytes | None:
    """What a copy is known by when its barcode changes."""
    if sequence := item.extra.get(Extra.ITEM_SEQUENCE):
        marks = [sequence]
    else:  # the volumes of a set may share an inventory number
        marks = [item.inventory_number, item.description, item.copy]
    if not (item.record_id and marks[0]):
        return None
    return blake2b(ascii([item.record_id, *marks]).encode(), digest_size=16).digest()


def items_with_barcode(text: str, items: Sequence[Item]) -> list[Item]:
    """Pick the items with this barcode: exact, else in any case, else without start and stop."""
    found = same_barcodes(text, {item.barcode for item in items})
    return [item for item in items if item.barcode in found]


def call_number_key(text: str) -> bytes:
    return _indexable(call_number_spelling(text))


def call_number_spelling(text: str) -> str:
    """Drop a call number's case, and the stops and spaces that do not part two numbers."""
    return _SPACING.sub("", tidy(text).casefold())


def _indexable(text: str) -> bytes:
    return text.encode(errors="replace")[:KEY_BYTES]
