"""Read and write inventories. Every write can be repeated without changing its result."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import sqlalchemy as sql
from sqlalchemy.dialects import postgresql, sqlite

from renderer.store.database import Database
from renderer.store.inventories.tables import (
    Inventory,
    Mark,
    ScanRow,
    StretchRow,
    inventories,
    marks,
    scans,
    stretches,
)

_AT_ONCE = 500  # values in one query
_COUNTS = scans.c.removed_by.is_(None)


def add_inventory(database: Database, inventory: Inventory) -> bool:
    """Say whether it was added, which it is not if its id or its name is taken."""
    insert = _insert(database, inventories).values(inventory._asdict()).on_conflict_do_nothing()
    with database.writing() as connection:
        return connection.scalar(insert.returning(inventories.c.id)) is not None


def inventory_with_id(database: Database, id: str) -> Inventory | None:
    row = database.first(inventories.select().where(inventories.c.id == id))
    return Inventory(*row) if row else None


def named_inventories(database: Database) -> list[Inventory]:
    """The open ones first, and the newest first among them."""
    named = inventories.select().where(inventories.c.name_key.is_not(None))
    rows = database.rows(named.order_by(inventories.c.is_closed, inventories.c.started_at.desc()))
    return [Inventory(*row) for row in rows]


def change_inventory(database: Database, id: str, **values: Any) -> None:
    database.write(inventories.update().where(inventories.c.id == id).values(values))


def delete_inventory(database: Database, id: str) -> None:
    parts = (table.delete().where(table.c.inventory == id) for table in (marks, scans, stretches))
    database.write(*parts, inventories.delete().where(inventories.c.id == id))


def quick_readings_idle_since(database: Database, time: float) -> list[str]:
    is_used = sql.exists().where(scans.c.inventory == inventories.c.id, scans.c.scanned_at >= time)
    is_old = inventories.c.name_key.is_(None) & (inventories.c.started_at < time)
    return [row.id for row in database.rows(sql.select(inventories.c.id).where(is_old, ~is_used))]


def stretch_with_id(database: Database, id: str) -> StretchRow | None:
    row = database.first(stretches.select().where(stretches.c.id == id))
    return StretchRow(*row) if row else None


def stretches_of(database: Database, inventory: str) -> list[StretchRow]:
    query = stretches.select().where(stretches.c.inventory == inventory)
    rows = database.rows(query.order_by(stretches.c.started_at, stretches.c.id))
    return [StretchRow(*row) for row in rows]


def save_scans(database: Database, stretch: StretchRow, rows: Sequence[ScanRow]) -> None:
    """Store a stretch's scans together. One that is there already can only gain an answer about
    a jump, or be removed, so a request that comes twice or late undoes nothing."""
    add_stretch = _insert(database, stretches).values(stretch._asdict())
    is_finished = stretches.c.is_finished | add_stretch.excluded.is_finished
    add_scan = _insert(database, scans)
    changes = {
        "jump": sql.func.coalesce(sql.func.nullif(add_scan.excluded.jump, ""), scans.c.jump),
        "removed_by": sql.func.coalesce(scans.c.removed_by, add_scan.excluded.removed_by),
    }
    with database.writing() as connection:
        finishing = {"is_finished": is_finished}
        connection.execute(add_stretch.on_conflict_do_update(index_elements=["id"], set_=finishing))
        if rows:
            save = add_scan.on_conflict_do_update(index_elements=["stretch", "line"], set_=changes)
            connection.execute(save, [row._asdict() for row in rows])


def change_scans(database: Database, stretch: str, lines: range, **values: Any) -> None:
    chosen = scans.c.stretch == stretch, scans.c.line.between(lines.start, lines.stop - 1)
    database.write(scans.update().where(*chosen).values(values))


def scans_of(database: Database, stretch: str) -> list[ScanRow]:
    """In walking order, with those that were removed."""
    query = scans.select().where(scans.c.stretch == stretch).order_by(scans.c.line)
    return [ScanRow(*row) for row in database.rows(query)]


def latest_scans(database: Database, stretch: str, through: int, count: int) -> list[ScanRow]:
    """The last scans up to a line, with any removed one at which a new stretch begins."""
    matters = _COUNTS | (scans.c.jump == "new")
    query = scans.select().where(scans.c.stretch == stretch, scans.c.line <= through, matters)
    rows = database.rows(query.order_by(scans.c.line.desc()).limit(count))
    return [ScanRow(*row) for row in reversed(rows)]


def scans_of_barcodes(
    database: Database, inventory: str, barcodes: Collection[str]
) -> list[ScanRow]:
    return [ScanRow(*row) for row in _of_barcodes(database, scans, inventory, barcodes)]


def scan_counts(database: Database) -> Mapping[str, int]:
    """How many scans each inventory has."""
    query = sql.select(scans.c.inventory, sql.func.count()).where(_COUNTS)
    return {row[0]: row[1] for row in database.rows(query.group_by(scans.c.inventory))}


def count_scans(database: Database, inventory: str) -> int:
    """How many scans one inventory holds, with those that were removed."""
    return int(database.scalar(sql.select(sql.func.count()).where(scans.c.inventory == inventory)))


def save_marks(database: Database, given: Sequence[Mark]) -> None:
    """Of two marks on one finding the later holds, in whichever order they arrive."""
    add = _insert(database, marks)
    save = add.on_conflict_do_update(
        index_elements=list(marks.primary_key),
        set_={name: add.excluded[name] for name in ("progress", "marked_by", "marked_at")},
        where=add.excluded.marked_at >= marks.c.marked_at,
    )
    if given:
        with database.writing() as connection:
            for mark in given:
                connection.execute(save, mark._asdict())


def marks_of(
    database: Database, inventory: str, barcodes: Collection[str] | None = None
) -> list[Mark]:
    if barcodes is not None:
        return [Mark(*row) for row in _of_barcodes(database, marks, inventory, barcodes)]
    rows = database.rows(marks.select().where(marks.c.inventory == inventory))
    return [Mark(*row) for row in rows]


def _of_barcodes(
    database: Database, table: sql.Table, inventory: str, barcodes: Collection[str]
) -> Iterator[Any]:
    wanted = sorted(barcode for barcode in barcodes if "\0" not in barcode)
    for start in range(0, len(wanted), _AT_ONCE):
        is_wanted = table.c.barcode.in_(wanted[start : start + _AT_ONCE])
        yield from database.rows(table.select().where(table.c.inventory == inventory, is_wanted))


def _insert(database: Database, table: sql.Table) -> sqlite.Insert | postgresql.Insert:
    return sqlite.insert(table) if database.is_sqlite else postgresql.insert(table)
