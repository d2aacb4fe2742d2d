"""One load at a time, writing in short transactions, and undoing what a dead one left."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import sqlalchemy as sql

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.store.catalogue.tables import loads, versions
from renderer.store.database import Database, StoreUnavailableError
from renderer.store.disk_space import check_room_to_load, give_space_back

BATCH = 1000  # rows to a transaction
_LEASE = 10.0  # seconds of silence after which a load is taken for dead
_PATIENCE = 600.0  # seconds to wait for another load
_SHARING = 5.0  # seconds for which a load makes way after anything else has written
_ABANDON = loads.update().where(loads.c.state == "loading").values(state="abandoned", turn=None)


class LoadLock:
    """The right to write to the catalogue. Each write checks that it still holds."""

    def __init__(self, database: Database, load: int) -> None:
        self.database, self.load = database, load
        self.is_undoing = False  # which needs no more room than a load leaves
        self._rest_until = time.monotonic()
        self._others_commits: int | None = None
        self._is_shared_until = 0.0

    @contextmanager
    def writing(self, **state: object) -> Iterator[sql.Connection]:
        time.sleep(max(0, self._rest_until - time.monotonic()))
        if not self.is_undoing:
            check_room_to_load(self.database)
        with self.database.writing() as connection:
            began = time.monotonic()
            own = loads.update().where(loads.c.id == self.load, loads.c.state == "loading")
            if not connection.execute(own.values(active_at=time.time(), **state)).rowcount:
                cause = _("nothing was loaded: this load stalled, and another took its place")
                raise ShelfprintError(cause, _("Load again."))
            yield connection
            rest = self._rest_after(connection, time.monotonic() - began)
        self._rest_until = time.monotonic() + rest

    def _rest_after(self, connection: sql.Connection, held: float) -> float:
        """How long to leave SQLite's lock free, as its writers do not queue but try again.

        It is free a fifth of the time, which lets a writer in, and then half the time for a while.
        """
        if not self.database.is_sqlite:
            return 0
        commits = connection.exec_driver_sql("PRAGMA data_version").scalar()
        if self._others_commits not in (None, commits):
            self._is_shared_until = time.monotonic() + _SHARING
        self._others_commits = commits
        return min(held if time.monotonic() < self._is_shared_until else held / 4, 0.25)

    def read(self, query: sql.Select[Any]) -> Sequence[sql.Row[Any]]:
        if time.monotonic() > self._rest_until + _LEASE / 10:
            with self.writing():  # a sign of life
                pass
        return self.database.rows(query)

    def walk(self, query: sql.Select[Any]) -> Iterator[Sequence[sql.Row[Any]]]:
        """The versions that a query finds, a batch at a time."""
        last = self.read(sql.select(sql.func.max(versions.c.id)))[0][0] or 0
        for start in range(1, last + 1, BATCH):
            if rows := self.read(query.where(versions.c.id.between(start, start + BATCH - 1))):
                yield rows

    def finish(self, filing: bytes, locations: dict[str, int], triggers: Mapping[str, str]) -> None:
        """Show readers all that the load wrote, in one commit."""
        kept = {"filing": filing, "locations": locations, "triggers": triggers}
        with self.writing(state="done", turn=None, **kept):
            pass


class ReadOnlyLock(LoadLock):
    """Stands in for the lock while a load is rehearsed, and keeps no other load waiting."""

    def read(self, query: sql.Select[Any]) -> Sequence[sql.Row[Any]]:
        return self.database.rows(query)


@contextmanager
def lock_catalogue(database: Database, sources: list[str]) -> Iterator[LoadLock]:
    lock = LoadLock(database, _wait_for_lock(database, sources))
    try:
        _undo_abandoned(lock)
        yield lock
    except BaseException as error:
        is_unavailable = isinstance(error, StoreUnavailableError) and database.is_sqlite
        is_full = is_unavailable and getattr(error, "code", "") != "database-locked"
        if is_full:  # jobs need the room now, so the next load cannot be left to clear up
            database.empty_log()
            with suppress(ShelfprintError):
                _undo(lock, [lock.load])
        # Should even this fail, the lease runs out.
        with suppress(StoreUnavailableError):
            database.write(_ABANDON.where(loads.c.id == lock.load))
        if is_full:
            give_space_back(database)
        raise


def _wait_for_lock(database: Database, sources: list[str]) -> int:
    give_up_at = time.monotonic() + _PATIENCE
    new = loads.insert().values(state="loading", turn=1, sources=sources).returning(loads.c.id)
    while True:
        with suppress(sql.exc.IntegrityError), database.writing() as connection:
            now = time.time()
            connection.execute(_ABANDON.where(sql.func.abs(loads.c.active_at - now) > _LEASE))
            load: int = connection.execute(new.values(active_at=now)).scalar_one()
            # PostgreSQL draws the number first: a whole load may have passed since.
            if connection.scalar(sql.select(sql.func.max(loads.c.id))) == load:
                return load
            connection.execute(loads.delete().where(loads.c.id == load))
        if time.monotonic() > give_up_at:
            cause = _("nothing was loaded: another load is still running")
            raise ShelfprintError(cause, _("Load again when it has ended."))
        time.sleep(0.25)


def _undo_abandoned(lock: LoadLock) -> None:
    is_abandoned = loads.c.state == "abandoned"
    if abandoned := [row.id for row in lock.read(sql.select(loads.c.id).where(is_abandoned))]:
        _undo(lock, abandoned)
        with lock.writing() as connection:
            connection.execute(loads.delete().where(loads.c.id.in_(abandoned)))


def _undo(lock: LoadLock, undone: list[int]) -> None:
    lock.is_undoing = True
    added, removed = versions.c.added_by.in_(undone), versions.c.removed_by.in_(undone)
    for rows in lock.walk(sql.select(versions.c.id).where(added | removed)):
        these = versions.c.id.in_([row.id for row in rows])
        with lock.writing() as connection:
            connection.execute(versions.delete().where(these, added))
            connection.execute(versions.update().where(these, removed).values(removed_by=None))
    lock.is_undoing = False
