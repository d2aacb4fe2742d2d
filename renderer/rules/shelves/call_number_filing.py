"""File one call number by a site's rules: its prefix, the numbers it stands among, and its key."""

import re
from dataclasses import dataclass
from functools import lru_cache

from renderer.rules.shelves import filing
from renderer.rules.shelves.chronology_order import in_calendar_order
from renderer.rules.shelves.filing import read_call_number
from renderer.rules.shelves.filing_routines import FilingRoutines
from renderer.rules.shelves.key_bytes import END, LAST, filing_text
from renderer.rules.shelves.local_marks import (
    DOCUMENTS,
    LETTERS,
    NONE,
    NUMBERS,
    USUAL_ROMAN,
    WORDS,
    local_family,
    split_prefix,
    with_numerals_in_order,
    word_before_number,
)
from renderer.rules.shelves.scheme_filing import RULES, FilingKey, words_key

_FAMILIES = {"dewey": NUMBERS, "udc": NUMBERS, "sudoc": DOCUMENTS}
_FAMILIES |= dict.fromkeys(("lc", "nlm", "clc", "rvk"), LETTERS)
_OWN_RULES = frozenset(RULES.values())  # not a routine of the site's that files as text
NO_CALL_NUMBER = b"\xff"
JOIN = b"\0"
_HAS_CUTTER = re.compile(r"\d[ .]*[A-Za-z]+\d|:")


@dataclass(slots=True)
class FiledCallNumber:
    """A call number as it is filed, wherever it is kept."""

    prefix: bytes
    family: bytes
    filed: FilingKey
    is_classed: bool = False  # surely LC, SuDoc or their like, and no local mark

    @property
    def words(self) -> bytes:
        """The whole mark word by word, if it starts with a word, be that a prefix or not."""
        is_worded = self.prefix or self.family == WORDS
        return self.prefix + self.filed.call_number if is_worded else b""

    @property
    def position(self) -> bytes:
        """Classes come first, then all that starts with a word, then what has no call number."""
        prefix, family, filed = self.prefix, self.family, self.filed
        if not ((prefix or family == WORDS) and self.words):
            return JOIN.join((NO_CALL_NUMBER if family == NONE else b"", family, filed.call_number))
        if self.is_classed:  # REF FOLIO follows the whole of REF, and is not within its class F
            prefix = prefix.replace(END, END + LAST, prefix.count(END) - 1)
        has_own_run = len(family) > 1 or family == DOCUMENTS
        return prefix + (b"y" + family if has_own_run else b"") + filed.call_number


@dataclass(frozen=True)
class CallNumberFiler:
    routines: dict[str, FilingRoutines]
    roman_up_to: int

    def filed(
        self,
        text: str,
        stated: str | None,
        prefix: str = "",
        suffix: str = "",
        as_class: bool = False,
    ) -> FiledCallNumber:
        """File a call number. With `as_class`, CD 100 is LC's class and not the hundredth disc."""
        text = filing_text(text)
        prefix, suffix = prefix and filing_text(prefix), suffix and filing_text(suffix)
        if not text:
            return FiledCallNumber(name_key(prefix), NONE, FilingKey(b""))
        scheme, leading, text = read_call_number(text, stated)
        routines = self.routines[scheme]
        if suffix and f" {text}".lower().endswith(f" {suffix}".lower()):
            text = text[: -len(suffix)].rstrip()
        if routines.file in _OWN_RULES:
            text = filing.with_dates_in_order(scheme, leading, text)
            suffix = suffix and in_calendar_order(suffix, is_volume=True)
        is_classed = _FAMILIES.get(scheme, NUMBERS) != NUMBERS and bool(_HAS_CUTTER.search(text))
        if not is_classed and scheme in ("lc", "nlm", "other"):
            if not (as_class or leading) and (worded := word_before_number(text)):
                scheme, leading = "other", worded
            if self.roman_up_to > USUAL_ROMAN:
                whole = text if scheme == "other" else leading + text
                if (spelt := with_numerals_in_order(whole, self.roman_up_to)) != whole:
                    scheme, leading, text = "other", "", spelt
        if scheme == "other":
            prefix, text = _local_prefix(prefix, text, leading)
        elif leading:
            prefix = _joined_prefixes(prefix, leading)
        routines = self.routines[scheme]
        family = routines.type_code.encode() + (_FAMILIES.get(scheme) or local_family(text))
        prefix, text = routines.choose(prefix, text, suffix)
        return FiledCallNumber(name_key(prefix), family, routines.file(text), is_classed)


@lru_cache(maxsize=4096)
def name_key(name: str) -> bytes:
    """Make the sort key of a library, collection or prefix, which may be only a sign such as +."""
    text = filing_text(name).lower()
    return words_key(text) + "".join(re.findall(r"[+*]", text)).encode()


def _joined_prefixes(prefix: str, leading: str) -> str:
    """Join an item's prefix to the one that leads its call number, without repeating it."""
    own, led = name_key(prefix), name_key(leading)
    if own in led:
        return leading
    return prefix if led in own else f"{prefix} {leading}"


def _local_prefix(prefix: str, text: str, word: str) -> tuple[str, str]:
    """Separate a local mark from its prefix the same way, whichever field the prefix came in."""
    if prefix and not name_key(text).startswith(name_key(prefix)):
        text = f"{prefix} {text}"
    return (
        (word, text[len(word) :].lstrip(" .#-"))
        if word and text.startswith(word)
        else split_prefix(text)
    )
