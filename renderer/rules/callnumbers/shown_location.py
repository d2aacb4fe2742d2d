"""Which of an item's locations and call numbers a label shows."""

from dataclasses import replace

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import OnProblem
from renderer.rules.callnumbers.schemes import resolve_scheme, scheme_named

PLACE = ("library", "collection", "call_number", "prefix", "suffix", "scheme")
SECOND_CALL_NUMBER_KEYS: dict[str, str] = {
    "call_number": Extra.SECOND_CALL_NUMBER,
    "prefix": Extra.SECOND_PREFIX,
    "suffix": Extra.SECOND_SUFFIX,
    "scheme": Extra.SECOND_SCHEME,
}
_TEMPORARY = {
    "library": Extra.TEMPORARY_LIBRARY,
    "collection": Extra.TEMPORARY_LOCATION,
    "call_number": Extra.TEMPORARY_CALL_NUMBER,
}


def is_flagged(flag: str) -> bool:
    return flag.upper() in ("Y", "YES")


def at_label_location(item: Item, restore: bool | None, on_problem: OnProblem) -> Item:
    """Move the item to the location that item_label_restore wants on its label. None leaves it."""
    if restore is None:
        return item
    if not restore:
        temporary = {field: item.extra.get(key, "") for field, key in _TEMPORARY.items()}
        return _with_place(item, temporary)
    if not is_flagged(item.extra.get(Extra.TEMPORARY_FLAG, "")):
        return item
    permanent = {field: item.extra.get(f"permanent_{field}", "") for field in PLACE}
    if not any(permanent.values()):
        cause = _("the label shows a temporary location, as the input lacks the permanent one")
        on_problem(item.problem("warning", cause, _("Export the item with its holding's 852.")))
    return _with_place(item, permanent)


def under_second_call_number(item: Item) -> Item | None:
    """The item as if its second call number were its only one."""
    if not item.extra.get(Extra.SECOND_CALL_NUMBER):
        return None
    place = {field: item.extra.get(key, "") for field, key in SECOND_CALL_NUMBER_KEYS.items()}
    return _with_place(item, place)


def _with_place(item: Item, place: dict[str, str]) -> Item:
    """Give the item another place. Blanks change nothing; a call number brings its own affixes."""
    library, collection, text = (place.get(field, "") for field in PLACE[:3])
    if text:
        scheme = resolve_scheme(text, scheme_named(place.get("scheme", "")) or "")
        prefix, suffix = place.get("prefix", ""), place.get("suffix", "")
        item = replace(
            item, call_number=text, prefix=prefix, suffix=suffix, scheme=scheme, stated_scheme=""
        )
    if not library and not collection:
        return item
    stale = [
        Extra.name_key(f) for f in PLACE[:2] if place.get(f) not in ("", None, getattr(item, f))
    ]
    return replace(
        item,
        library=library or item.library,
        collection=collection or item.collection,
        extra={key: value for key, value in item.extra.items() if key not in stale},
    )
