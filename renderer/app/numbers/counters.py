"""Keep the counters and pools that numbers are taken from, and tell what they have given."""

from datetime import date

from renderer.app.reports.exports import EXPORTS
from renderer.app.reports.numbers import numbers_report
from renderer.store.counters.numbers import (
    HIGHEST_IN_POOL,
    add_to_pool,
    given_numbers,
    list_counters,
    list_pools,
    release,
    set_counter,
)
from renderer.store.database import Database

# All but the export are one transaction each, which the store checks, and are offered as they are.
__all__ = [
    "HIGHEST_IN_POOL",
    "add_to_pool",
    "export_numbers",
    "given_numbers",
    "list_counters",
    "list_pools",
    "release",
    "set_counter",
]


def export_numbers(database: Database, since: date | None, format: str) -> bytes:
    """The numbers given, as a table for the library's system."""
    return EXPORTS[format](numbers_report(given_numbers(database, since)))
