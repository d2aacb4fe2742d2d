"""Read a whole input into a temporary file, one row to an item, before the catalogue is touched."""

import sqlite3
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from hashlib import blake2b
from itertools import groupby
from typing import Any, NamedTuple

from renderer.base.items import LEVEL_FIELDS, Item, is_bare
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.base.processes.parallel import batches, on_all_cores
from renderer.rules.shelves.order import ShelfOrder
from renderer.store.catalogue.new_versions import item_columns
from renderer.store.catalogue.tables import barcode_key, item_from
from renderer.store.database import StoreUnavailableError

_Keys = tuple[bytes, bytes]  # a barcode key and an identity
_Arrival = tuple[Item, _Keys | None, int]  # its keys if it has no barcode, and its source


class StagedItem(NamedTuple):
    """An item's values for ITEM_COLUMNS, and then how it came."""

    barcode_key: bytes
    identity: bytes
    details: str
    shelf_key: bytes
    shelf_key_rest: bytes
    call_number_key: bytes
    copy_key: bytes | None
    location: str
    is_bare: int
    source: int
    row: int | None


class StagedItems:
    def __init__(self, file: sqlite3.Connection, problems: list[Problem]) -> None:
        self._file, self._problems = file, problems
        self._alike: Counter[tuple[str, bytes]] = Counter()
        self.sources: list[str] = []
        self.unread = 0
        self.shared_keys: set[bytes] = set()  # the barcode keys that several items have

    def take(self, entries: Iterable[Item | Problem], order: ShelfOrder) -> None:
        """Stage the whole input. Other cores work out the rows while this one reads."""
        self._file.execute(f"CREATE TABLE staged ({', '.join(StagedItem._fields)})")
        insert = f"INSERT INTO staged VALUES ({', '.join('?' * len(StagedItem._fields))})"
        for rows in on_all_cores(partial(_rows, order), batches(self._arrivals(entries))):
            self._file.executemany(insert, rows)
        # An index is made several times as quickly as it is kept up.
        self._file.execute("CREATE INDEX by_keys ON staged (barcode_key, identity)")
        self._file.execute("CREATE INDEX bare ON staged (barcode_key) WHERE is_bare")
        self._drop_repeats()
        shared = "SELECT barcode_key FROM staged GROUP BY barcode_key HAVING count(*) > 1"
        self.shared_keys = {key for (key,) in self._file.execute(shared)}

    def batches(self, size: int, in_shelf_order: bool) -> Iterator[list[StagedItem]]:
        """The items in shelf order, or else in the order of their barcode keys."""
        first = "shelf_key, " if in_shelf_order else ""
        rows = self._file.execute(f"SELECT * FROM staged ORDER BY {first}barcode_key, identity")
        while batch := rows.fetchmany(size):
            yield list(map(StagedItem._make, batch))

    def with_key(self, key: bytes) -> list[StagedItem]:
        rows = self._file.execute("SELECT * FROM staged WHERE barcode_key = ?", (key,))
        return list(map(StagedItem._make, rows))

    def has(self, key: bytes, identity: bytes) -> bool:
        """Whether the input has this item, or a row with nothing but a barcode like its own."""
        with_key = "SELECT 1 FROM staged WHERE barcode_key = :key"
        query = f"{with_key} AND identity = :identity UNION ALL {with_key} AND is_bare"
        return bool(self._file.execute(query, {"key": key, "identity": identity}).fetchone())

    def warn(self, arrival: StagedItem, cause: str, advice: str = "") -> None:
        place = self.sources[arrival.source], arrival.row, item_from(arrival.details).barcode
        self._problems.append(Problem("warning", cause, advice, *place))

    def _arrivals(self, entries: Iterable[Item | Problem]) -> Iterator[_Arrival]:
        for entry in entries:
            keys = None
            if isinstance(entry, Problem):
                self._problems.append(entry)
                self.unread += entry.severity == "error"
            elif entry.barcode.strip() or (keys := self._keys_without_barcode(entry)):
                if entry.file not in self.sources[-1:]:
                    self.sources.append(entry.file)
                yield entry, keys, len(self.sources) - 1
            else:
                cause = _("the item has no barcode, and nothing else to know it by")
                advice = _("Give it a barcode, an inventory number or a call number.")
                self._problems.append(entry.problem("error", cause, advice))

    def _keys_without_barcode(self, item: Item) -> _Keys | None:
        if (key := key_without_barcode(item)) is None:
            return None
        self._alike[item.file, key] += 1  # copies that nothing tells apart are counted off
        return key, _digest(key, self._alike[item.file, key])

    def _drop_repeats(self) -> None:
        """Of the rows for one item keep the last, passing over those that have only a barcode."""
        keys = "barcode_key, identity"
        repeated = f"SELECT {keys} FROM staged GROUP BY {keys} HAVING count(*) > 1"
        rows = f"SELECT rowid, * FROM staged WHERE ({keys}) IN ({repeated}) ORDER BY {keys}, rowid"
        numbered = ((row[0], StagedItem._make(row[1:])) for row in self._file.execute(rows))
        dropped = array("q")
        for __, repeats in groupby(numbered, lambda each: each[1][:2]):
            dropped.extend(self._superseded(repeats))
        self._file.executemany("DELETE FROM staged WHERE rowid = ?", zip(dropped))

    def _superseded(self, repeats: Iterator[tuple[int, StagedItem]]) -> Iterator[int]:
        """The numbers of all but one of an item's rows."""
        kept, old = next(repeats)
        for number, new in repeats:
            if new.is_bare:
                yield number
            else:
                yield kept
                self._warn_of_rivals(old, new)
                kept, old = number, new

    def _warn_of_rivals(self, old: StagedItem, new: StagedItem) -> None:
        replaced, item = item_from(old.details), item_from(new.details)
        is_same_file = old.source == new.source
        # A later file updates an item, unless it is about another record, such as another part.
        is_rival = is_same_file or len({replaced.record_id, item.record_id} - {""}) > 1
        if is_rival and not old.is_bare and replaced != item:
            earlier = _("row {row}").format(row=old.row) if old.row else _("an earlier item")
            if not is_same_file:
                earlier = _("{row} of {file}").format(row=earlier, file=self.sources[old.source])
            cause = _(
                "{earlier} has the same barcode with other details, and this later one is kept"
            ).format(earlier=earlier)
            advice = _("Give each item its own barcode, or print such items from their file.")
            self.warn(new, cause, advice)


def _rows(order: ShelfOrder, arrivals: list[_Arrival]) -> list[tuple[Any, ...]]:
    """A row for each, as StagedItem has it."""
    items, __, sources = zip(*arrivals, strict=True)
    keys = [own or (barcode_key(item.barcode), _digest(item.barcode)) for item, own, __ in arrivals]
    how = [int(is_bare(item)) for item in items], sources, [item.row for item in items]
    return list(zip(*zip(*keys, strict=True), *item_columns(items, order), *how, strict=True))


@contextmanager
def stage_items(
    entries: Iterable[Item | Problem], order: ShelfOrder, problems: list[Problem]
) -> Iterator[StagedItems]:
    try:
        # With no name, SQLite makes a file that goes when the process does, however it ends.
        with closing(sqlite3.connect("")) as file:
            file.execute("PRAGMA cache_size = -32000")
            staged = StagedItems(file, problems)
            staged.take(entries, order)
            yield staged
    except sqlite3.OperationalError as error:
        cause = _("nothing was loaded: a temporary file cannot be written: {reason}").format(
            reason=error
        )
        raise StoreUnavailableError(cause, _("Make room in the temporary folder.")) from error


def key_without_barcode(item: Item) -> bytes | None:
    """What else an item can be known by from one load to the next. No barcode has such a key."""
    work = item.record_id or item.title
    part = [getattr(item, name) for name in LEVEL_FIELDS.values()]
    numbering = part if any(part) else item.description or item.issue_date
    marks: tuple[object, ...]
    if work and numbering:
        marks = ("part", work, numbering)
    elif item.inventory_number:
        marks = ("inventory", item.inventory_number, numbering)
    elif item.call_number or item.record_id:
        marks = ("mark", work, item.collection, item.prefix, item.call_number, numbering)
    else:
        return None
    return b"\xff" + _digest(item.library, item.copy, *marks)


def _digest(*values: object) -> bytes:
    return blake2b(ascii(values).encode(), digest_size=16).digest()
