"""Find the difference between an input and the catalogue as the last load left it."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sql

from renderer.base.items import Item
from renderer.base.language import _
from renderer.rules.shelves.order import ShelfOrder
from renderer.store.catalogue.load_lock import BATCH, LoadLock, ReadOnlyLock
from renderer.store.catalogue.new_versions import ITEM_COLUMNS, NewVersion, item_columns
from renderer.store.catalogue.staging import StagedItem, StagedItems, key_without_barcode
from renderer.store.catalogue.tables import as_of, copy_key, item_from, versions

_Version = sql.Row[Any]
_Added = list[tuple[Item, NewVersion]]


class LoadCounts(NamedTuple):
    added: int
    changed: int
    unchanged: int
    dropped: int
    total: int  # in the catalogue now


class _VersionsByKey:
    """Finds a query's versions by barcode key, and among those of one key by identity.

    Thousands of copies with no barcode can share a key. They come in successive batches, so the
    last batch's answer is kept.
    """

    def __init__(self, lock: LoadLock, query: sql.Select[Any]) -> None:
        self._lock, self._query = lock, query.order_by(versions.c.id)
        self._last: dict[bytes, dict[bytes, _Version]] = {}

    def find(self, keys: Iterable[bytes]) -> dict[bytes, dict[bytes, _Version]]:
        found = {key: self._last.get(key, {}) for key in keys}
        if wanted := list(found.keys() - self._last.keys()):
            for row in self._lock.read(self._query.where(versions.c.barcode_key.in_(wanted))):
                found[row.barcode_key][row.identity] = row
        self._last = found
        return found


class Merge:
    """Marks the versions that go, and yields those that are new. A rehearsal marks none."""

    def __init__(
        self, lock: LoadLock, staged: StagedItems, last: _Version | None, drops: bool
    ) -> None:
        self.lock, self.staged, self.drops = lock, staged, drops
        self.counts: Counter[str] = Counter()
        self.locations: Counter[str] = Counter(last.locations if last else {})  # of those kept
        self._is_first = last is None
        self._before = sql.select(versions).where(as_of(last.id if last else 0))
        self._is_rehearsal = isinstance(lock, ReadOnlyLock)
        self._untouched = self._before
        if not self._is_rehearsal:
            self._untouched = self._before.where(versions.c.removed_by.is_(None))
        later = versions.alias()
        self._is_latest = ~sql.exists().where(
            later.c.follows == versions.c.id, later.c.added_by < lock.load
        )
        self._stored = _VersionsByKey(lock, self._untouched)
        known = sql.select(versions.c.barcode_key, versions.c.identity, versions.c.id)
        self._once_stored = _VersionsByKey(lock, known.where(self._is_latest))
        self._unbarcoded: dict[bytes, list[_Version]] = {}  # that the input lacks, last first
        self._shared_copy_keys: set[bytes] = set()
        self._rebarcoded: set[int] = set()
        self._removed: set[int] = set()
        self._unmarked: list[int] = []  # of the removed ones

    def differences(self) -> Iterator[NewVersion]:
        """A version for each item of the input that is new or has changed."""
        # Barcode order is the quickest to look up, and shelf order is the quickest to write.
        for arrivals in self.staged.batches(BATCH, in_shelf_order=self._is_first):
            yield from self._compare(arrivals)
            self._mark_removed()

    def review_the_rest(self, refile: ShelfOrder | None = None) -> Iterator[NewVersion]:
        """Drop what the input lacks, and yield anew what the rules of `refile` have moved."""
        for batch in self.lock.walk(self._untouched):
            for old in batch:
                if old.id in self._removed:
                    continue
                if not self._is_in_input(old):
                    self.counts["dropped" if self.drops else "lacking"] += 1
                    if self.drops:
                        self._remove(old)
                        continue
                if refile and (moved := _moved(old, refile)):
                    self._remove(old)
                    yield self._add(moved, old.changed_by, old.id)
            self._mark_removed()

    def totals(self) -> LoadCounts:
        done = (self.counts[name] for name in LoadCounts._fields[:-1])
        return LoadCounts._make((*done, self.locations.total() + self.counts["versions"]))

    def _compare(self, arrivals: list[StagedItem]) -> list[NewVersion]:
        stored = {} if self._is_first else self._stored.find(each.barcode_key for each in arrivals)
        new, added = [], []
        for arrival in arrivals:
            alike = stored.get(arrival.barcode_key, {})
            old = alike.get(arrival.identity)
            if old and old.details == arrival.details:
                self.counts["unchanged"] += 1
            elif arrival.is_bare and (alike or self._comes_with_details(arrival)):
                self.counts.update(("bare", "unchanged"))
            elif old is None:
                self._check_new(arrival, alike.values())
                new.append(self._add(arrival, self.lock.load))
                added.append(new[-1])
            elif json.loads(old.details) == json.loads(arrival.details):  # columns were moved
                self.counts["unchanged"] += 1
            else:
                self._remove(old)
                new.append(self._add(arrival, self.lock.load, old.id))
                self.counts["changed"] += 1
        self.counts["added"] += len(added)
        if added and not self._is_first:
            items = [(each.item, each) for each in added]
            for link in (self._replace_unbarcoded, self._link_rebarcoded, self._link_returned):
                link([(item, each) for item, each in items if each.follows is None])
        return new

    def _comes_with_details(self, arrival: StagedItem) -> bool:
        return not all(each.is_bare for each in self.staged.with_key(arrival.barcode_key))

    def _is_in_input(self, old: _Version) -> bool:
        return self.staged.has(old.barcode_key, old.identity)

    def _check_new(self, arrival: StagedItem, alike: Iterable[_Version]) -> None:
        if arrival.is_bare:
            self.staged.warn(arrival, _("the item is new, and has nothing but its barcode"))
        key = arrival.barcode_key
        if not (alike or key in self.staged.shared_keys) or not item_from(arrival.details).barcode:
            return
        arrivals = (each for each in self.staged.with_key(key) if not each.is_bare)
        others: list[StagedItem | _Version] = [*arrivals, *(() if self.drops else alike)]
        if twins := [each for each in others if each.identity != arrival.identity]:
            twin = item_from(twins[0].details).barcode
            cause = _("the barcode is easily taken for '{twin}', which is kept as another item")
            advice = _("If they are one item, spell it one way and replace the catalogue.")
            self.staged.warn(arrival, cause.format(twin=twin), advice)

    def _replace_unbarcoded(self, added: _Added) -> None:
        """An item that has gained a barcode, as an issue does on arrival, is not a second item."""
        barcoded = ((item, new) for item, new in added if item.barcode)
        keyed = [(key, new) for item, new in barcoded if (key := key_without_barcode(item))]
        unread = {key for key, __ in keyed} - self._unbarcoded.keys()
        for key, stored in _VersionsByKey(self.lock, self._untouched).find(unread).items():
            if stored:
                lacking = (old for old in reversed(stored.values()) if not self._is_in_input(old))
                self._unbarcoded[key] = list(lacking)
        for key, new in keyed:
            gone = self._unbarcoded.get(key)
            while gone and new.follows is None:
                if (old := gone.pop()).id not in self._removed:
                    self._remove(old)
                    self.counts.update(added=-1, changed=1)
                    new.follows = old.id

    def _link_rebarcoded(self, added: _Added) -> None:
        """A new barcode carries on the history of the one stored copy that it can belong to."""
        keyed = [(key, new) for item, new in added if (key := copy_key(item))]
        if not (keys := {key for key, __ in keyed} - self._shared_copy_keys):
            return
        stored = defaultdict(list)
        copies = self._before.where(versions.c.copy_key.in_(keys), self._is_latest)
        for row in self.lock.read(copies):
            stored[row.copy_key].append(row)
        self._shared_copy_keys.update(key for key, rows in stored.items() if len(rows) > 1)
        for key, new in keyed:
            if len(stored[key]) != 1:
                continue
            (old,) = stored[key]
            is_taken = old.removed_by or old.id in self._removed or old.id in self._rebarcoded
            if not (is_taken or self._is_in_input(old)):
                new.follows = old.id
                self._rebarcoded.add(old.id)
                if self.drops:
                    self._remove(old)
                    self.counts.update(added=-1, changed=1)

    def _link_returned(self, added: _Added) -> None:
        """An item that was once dropped takes up its history again."""
        known = self._once_stored.find(new.keys[0] for __, new in added)
        for __, new in added:
            key, identity = new.keys
            if old := known[key].get(identity):
                new.follows = old.id

    def _add(self, row: Sequence[Any], changed_by: int, follows: int | None = None) -> NewVersion:
        self.counts["versions"] += 1
        return NewVersion(row[: len(ITEM_COLUMNS)], changed_by, follows)

    def _remove(self, old: _Version) -> None:
        self.locations[old.location] -= 1
        self._removed.add(old.id)
        self._unmarked.append(old.id)

    def _mark_removed(self) -> None:
        if self._unmarked and not self._is_rehearsal:
            these = versions.update().where(versions.c.id.in_(self._unmarked))
            with self.lock.writing() as connection:
                connection.execute(these.values(removed_by=self.lock.load))
        self._unmarked = []


def _moved(old: _Version, order: ShelfOrder) -> Sequence[Any] | None:
    """The values for a new version, if the item has another place in this order."""
    item = item_from(old.details)
    if order.key(item) == old.shelf_key + old.shelf_key_rest:
        return None
    return old.barcode_key, old.identity, *(value for (value,) in item_columns([item], order))
