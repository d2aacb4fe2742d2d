"""Pick values out of a decoded reply, whatever shape it turns out to have."""

import re
from collections.abc import Mapping

from renderer.base.items import Extra
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.sources.source import Source

Reply = Mapping[str, object]
# The values and the extra that make_item takes.
ItemValues = tuple[dict[str, str], dict[str, str]]


def part(reply: object, *path: str) -> object:
    """Follow these keys down a reply. A list on the way stands for its first member."""
    for key in path:
        if isinstance(reply, list) and reply:
            reply = reply[0]
        reply = reply.get(key) if isinstance(reply, Mapping) else None
    return reply


def text(reply: object, *path: str) -> str:
    value = part(reply, *path)
    return str(value).strip() if isinstance(value, str | int | float) else ""


def members(reply: object, *path: str) -> list[object]:
    value = part(reply, *path)
    return value if isinstance(value, list) else [value] if value else []


def day(timestamp: str) -> str:
    """The date in 2019-11-14Z or 2019-11-14T09:30:00+01:00. Other text is left as it is."""
    return timestamp[:10] if re.match(r"\d{4}-\d\d-\d\d", timestamp) else timestamp


def year(date_of_publication: str) -> str:
    """The year in "c2004" or "[2020]"."""
    match = re.search(r"(?<!\d)\d{4}(?!\d)", date_of_publication)
    return match[0] if match else ""


def publication(place: str, publisher: str, date: str) -> dict[str, str]:
    """An item's imprint and year."""
    who = " : ".join(filter(None, (place.rstrip(" :;,"), publisher.rstrip(" :;,"))))
    return {"imprint": ", ".join(filter(None, (who, date))), "year": year(date)}


def error_reply(source: Source, system: str, error: str) -> Problem:
    cause = _("this is an error reply from {system}: '{reason}'").format(
        system=system, reason=error
    )
    return source.problem("error", cause, _("Put the request right and save the reply again."))


def gather_values(
    values: Mapping[str, str], extra: Mapping[str, str], names: Mapping[str, str]
) -> ItemValues:
    """Gather an item's fields and extras. A name goes beside its code, or stands in for it."""
    codes = {field: value for field, value in values.items() if value}
    names = {field: name for field, name in names.items() if name}
    beside = {Extra.name_key(field): name for field, name in names.items() if field in codes}
    return names | codes, beside | {key: value for key, value in extra.items() if value}
