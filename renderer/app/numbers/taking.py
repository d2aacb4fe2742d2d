"""Take shelf marks, inventory numbers and barcodes from the site's counters and pools.

In `asked`, `user` is who the numbers are recorded for, and `key` makes a repeat harmless.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from renderer.app.numbers.doubts import already_in_use, unknown_library
from renderer.app.options import Option, Values
from renderer.app.results import check_problems
from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.rules.numbering import requests as rules
from renderer.rules.numbering.ranges import check_length
from renderer.rules.numbering.requests import MOST_AT_ONCE, NumberRequest
from renderer.site import Site
from renderer.store.catalogue.lookup import look_up_all
from renderer.store.counters import numbers as store
from renderer.store.counters.tables import Number
from renderer.store.database import Database

LIBRARY = Option("library", "The sublibrary.", default="", metavar="CODE")
FORMAT = Option("format", "A closed-stack format (GR).", default="", metavar="FORMAT", flag="--gr")
PREVIEW = Option("preview", "Show what would be given, and take nothing.", "flag")
MARK_OPTIONS = (
    LIBRARY,
    FORMAT,
    Option("usig", "A closed-stack prefix or suffix.", default=""),
    Option("barcode", "The item. Asking again gets it the same number.", default=""),
)
COUNTER_OPTIONS = (
    LIBRARY,
    FORMAT,
    Option("prefix", "What a named counter writes before the number."),
    Option("width", "A named counter's digits.", "number", limits=(0, store.WIDEST)),
)
SINCE = Option("since", "The first day, as YYYY-MM-DD.", "date")
RECOVER = Option("recover", "Put it back in its pool, to be given again.", "flag")


def take_numbers(asked: Values, site: Site, database: Database) -> list[Number]:
    """Take `count` numbers for a typed `request`, such as 'ABD ?' or '?NAME'."""
    parts = (asked.get(each.name, "") for each in MARK_OPTIONS)
    request = rules.read_request(asked["request"], *parts)
    return _take(rules.typed_requests(request, asked.get("count", 1), site), asked, site, database)


def take_with_doubts(
    asked: Values, site: Site, database: Database, *, anyway: bool
) -> tuple[list[Number], list[Problem]]:
    """Take numbers, and warn of a mistyped library or a typed number that is in use.

    With a warning, nothing is taken unless it is wanted `anyway`.
    """
    careful = {**asked, "refuses_given": True}
    try:
        first = take_numbers({**careful, "preview": True}, site, database)[0]
        if not (doubts := _doubts(first, set(), database)):
            # Checked again as it is taken, since someone else may have typed it meanwhile.
            return take_numbers(careful, site, database), []
    except store.AlreadyGivenError as error:
        doubts = _doubts(error.mark, error.barcodes, database)
    return take_numbers(asked, site, database) if anyway else [], doubts


def _doubts(first: Number, given_to: set[str], database: Database) -> list[Problem]:
    is_of_library = first.kind != "inventory" and not first.is_repeat
    library = unknown_library(first.library if is_of_library else "", database)
    return [*library, *already_in_use(first, given_to, database)]


def items_to_label(numbers: Sequence[Number], database: Database) -> list[Item]:
    """The items with their new numbers. An inventory number has a label only on a known item."""
    catalogued = look_up_all(database, [each.barcode for each in numbers], call_numbers=False)
    items = []
    for number, found in zip(numbers, catalogued, strict=True):
        item = found[0] if found else Item(barcode=number.barcode)
        item = replace(item, library=item.library or number.library)
        if number.kind in ("shelf-mark", "closed-stack"):
            extra = {key: value for key, value in item.extra.items() if key != Extra.SPINE_LINES}
            request = NumberRequest("shelf-mark", number.value)
            items.append(rules.with_number(replace(item, extra=extra), request, number.value))
        elif found:
            items.append(replace(item, inventory_number=number.value))
    return items


def take_barcodes(asked: Values, site: Site, database: Database) -> list[Number]:
    """Take `count` new barcodes from a named `counter`."""
    if (count := asked.get("count", 1)) > MOST_AT_ONCE:
        cause = _("a run from a counter may have at most {most_at_once} barcodes").format(
            most_at_once=f"{MOST_AT_ONCE:,}"
        )
        raise ShelfprintError(cause, _("Print it in parts."))
    check_length(count, site)
    request = NumberRequest("barcode", rules.counter_name(asked["counter"]))
    return _take([request] * count, asked, site, database)


def assign_numbers(
    items: Iterable[Item], asked: Values, site: Site, database: Database, problems: list[Problem]
) -> list[Item]:
    """Fill each ? in the items' call numbers and inventory numbers: all of them, or none."""
    items = list(items)
    wanted = [(place, each) for place, item in enumerate(items) for each in rules.requests_of(item)]
    to_fill = [(place, each) for place, each in wanted if not each.is_passing]
    for place in dict(to_fill):
        if not (items[place].barcode or asked.get("key")):
            cause = "the item has no barcode, so a second run would give it another number"
            problems.append(items[place].problem("warning", cause, "Give it one, or use --key."))
    check_problems(problems, False, asked.get("strict", False))
    numbers = _take([each for __, each in wanted], asked, site, database)
    for (place, request), number in zip(to_fill, numbers, strict=True):
        items[place] = rules.with_number(items[place], request, number.value)
    return items


def _take(
    wanted: Sequence[NumberRequest], asked: Values, site: Site, database: Database
) -> list[Number]:
    flags = (asked.get(name, False) for name in ("preview", "refuses_given"))
    requester = store.Requester(asked["user"], asked.get("key"), *flags)
    return store.take_numbers(database, site, wanted, requester)
