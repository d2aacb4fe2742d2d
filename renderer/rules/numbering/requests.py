"""A request for a number, as a cataloguer types it or as an item holds it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.numbering.checksums import failed_check, read_checksums
from renderer.rules.numbering.shelf_marks import caseless, tidy_mark
from renderer.site import Site

Kind = Literal["shelf-mark", "closed-stack", "inventory", "barcode"]
MOST_AT_ONCE = 10_000  # every other request waits while they are drawn


@dataclass(frozen=True)
class NumberRequest:
    kind: Kind
    text: str  # a mark, or the name of a counter or series
    library: str = ""
    format: str = ""
    usig: str = ""
    barcode: str = ""
    # An item's finished call number: it asks for nothing, but may move a counter up.
    is_passing: bool = False
    file: str = field(default="", repr=False)
    row: int | None = field(default=None, repr=False)


def read_request(
    text: str, library: str = "", format: str = "", usig: str = "", barcode: str = ""
) -> NumberRequest:
    text, library, format, usig, barcode = map(tidy_mark, (text, library, format, usig, barcode))
    if text == "?" or (text.isascii() and text.isdigit() and len(text) <= 15):
        return NumberRequest("closed-stack", text, caseless(library), format, usig, barcode)
    if format or usig:
        raise ShelfprintError(_("a format or USIG goes only with a closed-stack mark, '?'"))
    if text.startswith("?") or not text:
        return NumberRequest("inventory", counter_name(text), caseless(library), barcode=barcode)
    return NumberRequest("shelf-mark", text, caseless(library), barcode=barcode)


def counter_name(text: str) -> str:
    if name := caseless(tidy_mark(text).removeprefix("?")):
        return name
    raise ShelfprintError(_("the name of the counter or series is empty"))


def typed_requests(request: NumberRequest, count: int, site: Site) -> list[NumberRequest]:
    """Make the requests for what was typed. A mistyped barcode is refused: it names no item."""
    if read_checksums(site).is_misread(request.barcode):
        advice = _("Compare it with the barcode on the item.")
        raise ShelfprintError(failed_check(), advice, field="barcode")
    is_explicit = request.kind in ("shelf-mark", "closed-stack") and "?" not in request.text
    if count > 1 and (request.barcode or is_explicit):
        cause = _("several numbers need a '?', and cannot be for one barcode")
        raise ShelfprintError(cause, field="count")
    return [request] * count


def requests_of(item: Item) -> Iterator[NumberRequest]:
    """Find the numbers that an item asks for: in its call number, then its inventory number."""
    try:
        found = list(_requests(item))
    except ShelfprintError as error:
        raise ShelfprintError(error.cause, error.advice, item.file, item.row) from error
    return (replace(each, file=item.file, row=item.row) for each in found)


def _requests(item: Item) -> Iterator[NumberRequest]:
    columns = {name.lower(): value for name, value in item.extra.items()}
    format, usig = columns.get("gr", ""), columns.get("usig", "")
    text, library = item.call_number, caseless(item.library)
    if text == "?" and (format or usig or not item.prefix):
        yield read_request(text, library, format, usig, item.barcode)
    elif text:
        text = whole_mark(item)
        if "?" not in text:
            yield NumberRequest("shelf-mark", text, library, barcode=item.barcode, is_passing=True)
        elif text.startswith("?"):
            raise ShelfprintError(
                _("the call number '{text}' has no prefix before its '?'").format(text=text)
            )
        else:
            yield read_request(text, library, barcode=item.barcode)
    if item.inventory_number.startswith("?"):
        name = counter_name(item.inventory_number)
        yield NumberRequest("inventory", name, library, barcode=item.barcode)


def with_number(item: Item, request: NumberRequest, value: str) -> Item:
    """Put the number that was given into the field that asked for it."""
    if request.kind == "inventory":
        return replace(item, inventory_number=value)
    if request.kind == "shelf-mark":
        value = value.removeprefix(_prefix_apart(item))
    return replace(item, call_number=value, scheme="other", stated_scheme="")


def whole_mark(item: Item) -> str:
    return f"{_prefix_apart(item)}{item.call_number}"


def _prefix_apart(item: Item) -> str:
    """The item's prefix field, if it is the mark's own because the call number is a bare number."""
    is_bare = item.call_number.startswith("?") or item.call_number.partition(" ")[0].isdigit()
    return f"{item.prefix} " if item.prefix and is_bare else ""
