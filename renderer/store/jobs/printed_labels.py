"""Which label was printed for which item.

A row keeps the item as it was printed, so that its label can be compared with today's. A job's
rows count unless that job fails or is cancelled.
"""

import time
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import sqlalchemy as sql

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.store.catalogue.staging import key_without_barcode
from renderer.store.catalogue.tables import barcode_key, details_of, item_from, loads
from renderer.store.database import Database, StoreUnavailableError, metadata
from renderer.store.jobs.reasons import storable

_BATCH = 1000
_RUN_LOCK = zlib.crc32(b"unprinted labels")

printed_labels = sql.Table(
    "printed_labels",
    metadata,
    sql.Column("id", sql.BigInteger().with_variant(sql.Integer, "sqlite"), primary_key=True),
    sql.Column("item_key", sql.LargeBinary, nullable=False, index=True),
    sql.Column("kind", sql.Text, nullable=False),
    sql.Column("details", sql.Text, nullable=False),
    sql.Column("user_name", sql.Text, nullable=False),
    sql.Column("printed_at", sql.Double, nullable=False),
    sql.Column("job", sql.Text, sql.ForeignKey("jobs.id", ondelete="SET NULL"), index=True),
)
# Its one row is the last load before this record began, on a site that had a catalogue by then.
baseline = sql.Table(
    "printed_baseline", metadata, sql.Column("load", sql.Integer, primary_key=True)
)
_jobs = sql.table("jobs", sql.column("id"), sql.column("state"))  # that table's module imports this
_IS_VOID = sql.exists().where(
    _jobs.c.id == printed_labels.c.job, _jobs.c.state.in_(("failed", "cancelled"))
)

Labelled = tuple[Item, str]  # an item, and the kind of label that it got


class PrintedLabel(NamedTuple):
    item: Item  # as it then was
    kind: str
    user: str
    time: datetime


def item_key(item: Item) -> bytes | None:
    return barcode_key(item.barcode) if item.barcode.strip() else key_without_barcode(item)


def baseline_load(database: Database) -> int:
    """The load whose items are taken to have had their labels: the first, or that of an upgrade."""
    first = sql.select(sql.func.min(loads.c.id)).where(loads.c.state == "done")
    return database.scalar(baseline.select()) or database.scalar(first) or 0


def record_printed(database: Database, labelled: Iterable[Labelled], user: str) -> None:
    """Record labels that are beyond recall. Each takes the place of its item's earlier rows."""
    rest = iter(labelled)
    while batch := list(islice(rest, _BATCH)):
        with database.writing() as connection:
            for kind in {kind for __, kind in batch}:
                # Without barcodes, copies can share a key, and each needs its row.
                keys = [item_key(item) for item, own in batch if own == kind and item.barcode]
                earlier = printed_labels.c.item_key.in_(keys) & (printed_labels.c.kind == kind)
                connection.execute(printed_labels.delete().where(earlier))
            add_printed(connection, batch, user)


def add_printed(
    connection: sql.Connection, labelled: Sequence[Labelled], user: str, job: str | None = None
) -> None:
    shared = {"user_name": storable(user), "printed_at": time.time(), "job": job}
    rows = [
        {"item_key": key, "kind": kind, "details": details_of(_without_edits(item)), **shared}
        for item, kind in labelled
        if (key := item_key(item))
    ]
    if rows:
        connection.execute(printed_labels.insert(), rows)


def labels_of_job(database: Database, job: str) -> list[Labelled]:
    rows = database.rows(printed_labels.select().filter_by(job=storable(job)))
    return [(item_from(row.details), row.kind) for row in rows]


def forget_void(jobs: Sequence[str]) -> sql.Delete:
    """Delete the rows that would count again once these jobs, and their states, are gone."""
    return printed_labels.delete().where(printed_labels.c.job.in_(jobs), _IS_VOID)


def printed_for(database: Database, items: Iterable[Item]) -> dict[Any, list[PrintedLabel]]:
    """The labels that count, by `item_key`, the latest first."""
    query = printed_labels.select().where(~_IS_VOID).order_by(printed_labels.c.id.desc())
    keys = set(filter(None, map(item_key, items)))
    found = defaultdict(list)
    for row in database.rows(query.where(printed_labels.c.item_key.in_(keys))):
        when = datetime.fromtimestamp(row.printed_at, UTC)
        label = PrintedLabel(item_from(row.details), row.kind, row.user_name, when)
        found[bytes(row.item_key)].append(label)
    return found


def last_printed(database: Database, item: Item) -> list[PrintedLabel]:
    """The item's latest label of each kind."""
    labels = printed_for(database, [item]).get(item_key(item), [])
    return sorted({each.kind: each for each in reversed(labels)}.values(), key=attrgetter("time"))


@contextmanager
def one_run_at_a_time(database: Database) -> Iterator[None]:
    """Wait for any other run of unprinted labels. A run that dies lets go at once."""
    if database.is_sqlite:
        from filelock import FileLock

        lock = FileLock(Path(str(database.name)).with_name(".unprinted.lock"))
        try:
            lock.acquire()
        except OSError as error:
            cause = _("cannot be written: {strerror}").format(strerror=error.strerror)
            raise StoreUnavailableError(cause, file=lock.lock_file) from error
        try:
            yield
        finally:
            lock.release()
        return
    with database.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        while not connection.scalar(sql.select(sql.func.pg_try_advisory_lock(_RUN_LOCK))):
            time.sleep(0.5)
        try:
            yield
        finally:
            connection.invalidate()  # closing it lets go


def _without_edits(item: Item) -> Item:
    """Lines that were edited by hand stand for the label of the item as it is."""
    if Extra.SPINE_LINES not in item.extra:
        return item
    return replace(item, extra={k: v for k, v in item.extra.items() if k != Extra.SPINE_LINES})
