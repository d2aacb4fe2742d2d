"""What is probably a slip in a request for a number, though it may be meant."""

from collections.abc import Iterator

from renderer.base.language import _
from renderer.base.problems import Problem, did_you_mean
from renderer.rules.numbering.shelf_marks import caseless
from renderer.store.catalogue.lookup import look_up, summary
from renderer.store.counters import numbers as store
from renderer.store.counters.tables import Number
from renderer.store.database import Database


def unknown_library(library: str, database: Database) -> Iterator[Problem]:
    """A library that neither the catalogue nor any counter has, where they have others."""
    known = {caseless(each.library) for each in summary(database).locations}
    known.update(counter.library for counter in store.list_counters(database))
    known.update(pool.library for pool in store.list_pools(database))
    known.discard("")
    if known and caseless(library) not in ("", *known):
        cause = _("the library '{library}' is new, so it starts numbers of its own")
        advice = did_you_mean(library, known)
        yield Problem("warning", cause.format(library=caseless(library)), advice, field="library")


def already_in_use(number: Number, given_to: set[str], database: Database) -> Iterator[Problem]:
    """Whether a typed mark belongs to another item: one it was `given_to`, or a catalogued one."""
    if number.state != "entered" or number.is_repeat:
        return
    others = given_to | {
        item.barcode
        for item in look_up(database, number.value)
        if item.barcode != number.value
        and store.is_another_item(number, caseless(item.library), item.barcode)
    }
    if others:
        cause = _("{number} has already been given").format(number=number.value)
        if barcodes := sorted(others - {""}):
            cause = _("{number} has already been given, to {barcodes}").format(
                number=number.value, barcodes=", ".join(barcodes[:5])
            )
        advice = _("Unless this is another copy, write ? for the next number.")
        yield Problem("warning", cause, advice, field="request")
