"""What an editor was shown of site.toml, so that two edits of different settings can both be kept.

A form carries a short digest of each setting, which tells later whether that one has changed.
"""

import hashlib
import json
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import takewhile
from typing import Any

from renderer.base.problems import ShelfprintError
from renderer.site import decoded_text
from renderer.site.editing.secrets import without_passwords
from renderer.site.editing.toml_text import Edits, value_at
from renderer.site.schema import Key


def digests_of(content: bytes | None) -> str:
    """Two digests for each table and setting of a site.toml: that it is there, and its value."""
    entries = _entries(_values(content), ())
    return "".join(_digest(key) + _digest(key, value) for key, value in entries)


def was_written(digests: str, key: Key) -> bool:
    return _digest(key) in re.findall(".{10}", digests)


def edits_to_keep(
    edits: Edits, digests: str, content: bytes | None, whole_sections: Collection[str]
) -> Edits | None:
    """The edits that leave another editor's changes alone, or None if the two touch one setting.

    A list is one setting, and so is each of the `whole_sections`.
    """
    now, seen = _values(content), set(re.findall(".{10}", digests))

    def was(key: Key, value: Any) -> bool:
        return _digest(key) not in seen if value is None else _digest(key, value) in seen

    if not all(was((name,), now.get(name)) for name in whole_sections):
        return None
    kept = {}
    for key, new in edits.items():
        setting = tuple(takewhile(lambda part: isinstance(part, str), key))
        if len(key) > 2 and value_at(now, key[:2]) is None and not was(key[:2], None):
            return None  # its printer or stock has been removed
        if was(setting, value_at(now, setting)) or (key == setting and new == value_at(now, key)):
            kept[key] = new
        # A form sends back what it was shown, which is no edit.
        elif key != setting or isinstance(new, list | tuple | dict) or not was(key, new):
            return None
    return kept


def _values(content: bytes | None) -> dict[str, Any]:
    with suppress(ShelfprintError, ValueError):
        return tomllib.loads(decoded_text(without_passwords(content or b"")))
    return {}


def _entries(table: dict[str, Any], above: Key) -> Iterator[tuple[Key, Any]]:
    for name, value in table.items():
        yield (*above, name), value
        if isinstance(value, dict):
            yield from _entries(value, (*above, name))


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()[:10]
