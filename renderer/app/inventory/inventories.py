"""Start, find and end inventories. A quick reading is one person's inventory, with no name."""

import secrets
import time
from collections.abc import Mapping
from typing import Any

from renderer.app.reports.request import selection_of
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.rules.shelves.order import read_shelf_order
from renderer.site import Site
from renderer.store.catalogue.lookup import look_up_all
from renderer.store.database import Database
from renderer.store.inventories import queries
from renderer.store.inventories.tables import Inventory

_QUICK_READING_LASTS = 90 * 86400  # seconds after its last scan


def start_inventory(
    name: str, scope: Mapping[str, Any], user: str, site: Site, database: Database
) -> Inventory:
    if not (name := storable(" ".join(name.split()))):
        raise ShelfprintError(_("Give the inventory a name."), field="name")
    check_scope(scope, site, database)
    inventory = Inventory(secrets.token_hex(8), name, name.casefold(), scope, user, time.time())
    if not queries.add_inventory(database, inventory):
        cause = _("there is already an inventory named '{name}'").format(name=name)
        raise ShelfprintError(cause, field="name")
    return inventory


def check_scope(scope: Mapping[str, Any], site: Site, database: Database) -> None:
    """Refuse a range that is reversed, or into which a barcode was scanned."""
    selection = selection_of(scope)
    ends = {"from": selection.first, "to": selection.last}
    for (name, text), items in zip(
        ends.items(), look_up_all(database, [*ends.values()], False), strict=True
    ):
        # A short number such as 500 may be both a barcode and a class.
        if len(text) > 5 and any(item.call_number != text for item in items):
            cause = _("'{text}' is a barcode, not a call number").format(text=text)
            raise ShelfprintError(cause, field=name)
    try:
        read_shelf_order(site).range(selection.first, selection.last)
    except ShelfprintError as error:
        error.field = "to"
        raise


def open_quick_reading(id: str, scope: Mapping[str, Any], user: str, database: Database) -> None:
    """Make sure that a person's quick reading exists, and has this scope."""
    if (reading := queries.inventory_with_id(database, id)) is None:
        for idle in queries.quick_readings_idle_since(database, time.time() - _QUICK_READING_LASTS):
            queries.delete_inventory(database, idle)
        queries.add_inventory(database, Inventory(id, "", None, scope, user, time.time()))
    elif reading.is_quick and reading.started_by == user and reading.scope != scope:
        queries.change_inventory(database, id, scope=scope)


def set_closed(inventory: Inventory, is_closed: bool, database: Database) -> None:
    """Close an inventory, so that readers are no longer offered it, or open it again."""
    queries.change_inventory(database, inventory.id, is_closed=is_closed)


def delete_inventory(inventory: Inventory, database: Database) -> bool:
    """Delete a closed inventory or a quick reading. Says whether it did: an open one stays."""
    if may_go := inventory.is_closed or inventory.is_quick:
        queries.delete_inventory(database, inventory.id)
    return may_go


def inventory_for(id: str, user: str, database: Database) -> Inventory:
    """Any named inventory, or this person's own quick reading."""
    inventory = queries.inventory_with_id(database, storable(id))
    if inventory is None or (inventory.is_quick and inventory.started_by != user):
        raise ShelfprintError(_("this inventory no longer exists"), code="no-inventory")
    return inventory


def inventory_named(name: str, database: Database | None) -> Inventory:
    known = queries.named_inventories(database) if database else []
    for inventory in known:
        if inventory.name_key == " ".join(name.split()).casefold():
            return inventory
    names = [inventory.name for inventory in known]
    advice = did_you_mean(name, names) if names else _("Start one on the Inventories page.")
    cause = _("there is no inventory named '{name}'").format(name=name)
    raise ShelfprintError(cause, advice, field="inventory")


def storable(text: str) -> str:
    """Make text fit to store: PostgreSQL refuses a NUL, and a long value in an index."""
    return text.replace("\0", "")[:200]
