"""Keep a label from naming its library twice, once from the settings and once from the item."""

import re
from functools import lru_cache

from renderer.base.text.accents import strip_accents

# An export and the settings often differ only in these. County and System are not among them:
# Lakeland is one branch of the Lakeland County Library.
_KINDS_OF_PLACE = re.compile(
    r"the|library|lib|school|sch|media|center|centre|biblioteca|scolastica|scuola|della|del|di"
)


@lru_cache(maxsize=256)
def branch_beside(name: str, library: str) -> str:
    """What an item's library adds to the site's name: nothing, the end of it, or all of it."""
    ours, theirs = _telling_words(name), _telling_words(library)
    if ours and len(ours) == len(theirs) and all(map(_is_same_word, ours, theirs)):
        return ""
    rest = re.match(rf"(?i){re.escape(name)}(?: *[-–—:,/] +| +\()(.+)", library)
    if not rest:
        return library
    return rest[1] if "(" in rest[1] else rest[1].removesuffix(")")


def _telling_words(name: str) -> list[str]:
    words = re.findall(r"\w+\.?", strip_accents(name.casefold()))
    return [word for word in words if not _KINDS_OF_PLACE.fullmatch(word.rstrip("."))] or words


def _is_same_word(one: str, other: str) -> bool:
    """Whether they are equal, or one is the other's abbreviation, as Elem. is."""
    short, long = sorted((one, other), key=lambda word: len(word.rstrip(".")))
    stem = short.rstrip(".")
    return long.startswith(stem) if short.endswith(".") else long.rstrip(".") == stem
