"""The items that a site has loaded: look them up, or walk them in shelf order."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import sqlalchemy as sql

from renderer.base.items import Item
from renderer.rules.shelves.barcode_matching import BarcodeRule
from renderer.rules.shelves.selection import Selection
from renderer.store.catalogue.tables import (
    KEY_BYTES,
    LAST_LOAD,
    LAST_LOAD_ID,
    as_of,
    barcode_key,
    call_number_key,
    call_number_spelling,
    item_from,
    item_of_location,
    items_with_barcode,
    loads,
    versions,
)
from renderer.store.database import Database

_PAGE = 2000
_SHELF_ORDER = (versions.c.shelf_key, versions.c.shelf_key_rest, versions.c.id)
_BY_BARCODE, _BY_CALL_NUMBER = (
    sql.select(key, versions.c.details, *_SHELF_ORDER).where(
        key.in_(sql.bindparam("keys", expanding=True)), as_of(sql.bindparam("load"))
    )
    for key in (versions.c.barcode_key, versions.c.call_number_key)
)


class Location(NamedTuple):
    library: str
    collection: str
    items: int


class Summary(NamedTuple):
    count: int  # type: ignore[assignment]  # hides tuple.count
    loaded_at: datetime | None  # None until a load is done
    locations: list[Location]


def look_up(database: Database, text: str) -> list[Item]:
    """The item with this barcode, or else those with this call number, in shelf order."""
    return look_up_all(database, [text])[0]


def look_up_all(
    database: Database,
    texts: Sequence[str],
    call_numbers: bool = True,
    rule: BarcodeRule | None = None,
) -> list[list[Item]]:
    """Look up many texts at once. Barcodes that differ only in case give several items.

    With a rule the texts are scans, and one that finds nothing as it stands is matched by that.
    """
    texts = [text.strip() for text in texts]
    with database.reading() as connection:
        last = connection.scalar(LAST_LOAD_ID) or 0
        alike = _items_by_key(connection, _BY_BARCODE, last, map(barcode_key, texts))
        found = {text: items_with_barcode(text, alike[barcode_key(text)]) for text in texts}
        unknown = [text for text, items in found.items() if call_numbers and not items]
        keys = {text: _call_number_keys(text) for text in unknown}
        wanted = (key for each in keys.values() for key in each)
        alike = _items_by_key(connection, _BY_CALL_NUMBER, last, wanted)
        for text in unknown:
            found[text] = _with_shelf_mark(text, [each for k in keys[text] for each in alike[k]])
        if rule:
            found |= _by_rule(connection, last, [text for text in found if not found[text]], rule)
    return [list(found[text]) for text in texts]


def _by_rule(
    connection: sql.Connection, load: int, scans: Sequence[str], rule: BarcodeRule
) -> dict[str, list[Item]]:
    keys = {scan: list(map(barcode_key, rule.paddings(scan))) for scan in scans if scan}
    alike = _items_by_key(connection, _BY_BARCODE, load, (k for e in keys.values() for k in e))
    found = {}
    for scan, own in keys.items():
        items = [item for key in own for item in alike.get(key, ())]
        picked = rule.pick(scan, (item.barcode for item in items))
        found[scan] = [item for item in items if item.barcode in picked]
    return found


def count_with_call_numbers(database: Database, texts: Iterable[str]) -> int:
    """How many items a look-up of these few call numbers would read, without reading them."""
    keys = [key for text in texts for key in _call_number_keys(text) if key]
    query = sql.select(sql.func.count()).where(versions.c.call_number_key.in_(keys))
    with database.reading() as connection:
        last = connection.scalar(LAST_LOAD_ID) or 0
        return connection.scalar(query.where(as_of(last))) or 0


def items_starting(database: Database, starts: Iterable[str]) -> list[Item]:
    """Find the items whose call numbers start in any of these ways."""
    key, found = versions.c.call_number_key, []
    with database.reading() as connection:
        last = connection.scalar(LAST_LOAD_ID) or 0
        for start in sorted(set(map(call_number_key, starts)) - {b""}):
            in_range = key >= start, key < start + b"\xff"  # a byte that UTF-8 never has
            query = sql.select(versions.c.details).where(*in_range, as_of(last))
            found += [item_from(details) for details in connection.scalars(query)]
    return found


def all_items(
    database: Database, libraries: Sequence[str] = (), collections: Sequence[str] = ()
) -> Iterator[Item]:
    """Walk the catalogue in shelf order. A load that ends meanwhile is not seen."""
    if (last := database.first(LAST_LOAD)) is None:
        return
    query = sql.select(versions.c.details, *_SHELF_ORDER).where(as_of(last.id))
    if libraries or collections:
        selection = Selection(libraries, collections)
        chosen = [each for each in last.locations if selection.covers(item_of_location(each))]
        query = query.where(versions.c.location.in_(chosen))
    page = query = query.order_by(*_SHELF_ORDER).limit(_PAGE)
    while True:
        rows = database.rows(page)
        yield from (item_from(row.details) for row in rows)
        if len(rows) < _PAGE:
            return
        end = rows[-1][1:]
        page = query.where(versions.c.shelf_key >= end[0], sql.tuple_(*_SHELF_ORDER) > end)


def neighbours(database: Database, key: bytes, count: int) -> tuple[list[Item], list[Item]]:
    """The items before and after a shelf key, both in shelf order, without one that has it."""
    start, whole = versions.c.shelf_key, sql.tuple_(*_SHELF_ORDER[:2])
    parted = key[:KEY_BYTES], key[KEY_BYTES:]
    with database.reading() as connection:
        last = connection.scalar(LAST_LOAD_ID) or 0
        near = sql.select(versions.c.details).where(as_of(last)).limit(max(count, 0))
        before = near.where(start <= parted[0], whole < parted)
        after = near.where(start >= parted[0], whole > parted)
        left = connection.scalars(before.order_by(*map(sql.desc, _SHELF_ORDER))).all()
        right = connection.scalars(after.order_by(*_SHELF_ORDER)).all()
    return list(map(item_from, reversed(left))), list(map(item_from, right))


def location_items(database: Database) -> list[Item]:
    """For each location in the catalogue, an item that has that location and nothing else."""
    last = database.first(LAST_LOAD)
    return list(map(item_of_location, last.locations)) if last else []


def times_changed(database: Database, barcodes: Sequence[str]) -> dict[str, float]:
    """When each of these items was last loaded as new or changed, in Unix time."""
    keys = sorted(set(map(barcode_key, barcodes)))
    times: dict[str, float] = {}
    query = sql.select(versions.c.details, loads.c.active_at).where(
        loads.c.id == versions.c.changed_by, as_of(database.scalar(LAST_LOAD_ID) or 0)
    )
    for start in range(0, len(keys), _PAGE):
        rows = database.rows(query.where(versions.c.barcode_key.in_(keys[start : start + _PAGE])))
        times |= {item_from(details).barcode: time for details, time in rows}
    return times


def summary(database: Database) -> Summary:
    if (last := database.first(LAST_LOAD)) is None:
        return Summary(0, None, [])
    counts: Counter[tuple[str, str]] = Counter()
    for location, count in last.locations.items():
        item = item_of_location(location)
        counts[item.library, item.collection] += count
    locations = [Location(*place, count) for place, count in sorted(counts.items())]
    return Summary(counts.total(), datetime.fromtimestamp(last.active_at, UTC), locations)


def _items_by_key(
    connection: sql.Connection, query: sql.Select[Any], load: int, keys: Iterable[bytes]
) -> defaultdict[bytes, list[Item]]:
    """The items under each key, in shelf order."""
    found = defaultdict(list)
    wanted = sorted(set(keys) - {b""})
    for start in range(0, len(wanted), _PAGE):
        rows = connection.execute(query, {"keys": wanted[start : start + _PAGE], "load": load})
        # Sorted here, lest the database choose to walk the shelf index.
        for row in sorted(rows, key=lambda row: row[2:]):
            found[row[0]].append(item_from(row.details))
    return found


def _call_number_keys(text: str) -> list[bytes]:
    """The keys of what may be the call number, in a text with a prefix, volume and copy too."""
    words = text.split()
    ends = range(len(words), max(len(words) - 6, 0), -1)
    parts = (" ".join(words[start:end]) for start in range(3) for end in ends if start < end)
    return list(dict.fromkeys(map(call_number_key, parts)))


def _with_shelf_mark(text: str, items: list[Item]) -> list[Item]:
    """Keep the items with this call number, with or without what is printed around it."""

    def marks(item: Item) -> Iterator[str]:
        for start in (item.call_number, f"{item.prefix} {item.call_number}"):
            with_suffix = f"{start} {item.suffix}"
            yield from (start, with_suffix, f"{with_suffix} {item.description}")
        yield item.shelf_mark

    wanted = call_number_spelling(text)
    return [item for item in items if wanted in map(call_number_spelling, marks(item))]
