"""The filing key of a call number."""

import re

from renderer.base.items import SCHEMES
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.rules.callnumbers.schemes import classify, scheme_named
from renderer.rules.callnumbers.vocabulary import COMMON_PREFIXES, LC_CLASSES, NLM_CLASSES
from renderer.rules.shelves.chronology_order import in_calendar_order
from renderer.rules.shelves.key_bytes import COPY, LAST, VOLUME, filing_text
from renderer.rules.shelves.scheme_filing import RULES, FilingKey, words_key

CLASS_LETTERS = LC_CLASSES | NLM_CLASSES
# Nearly every LC or Dewey number starts so, and then needs no detection.
_PLAINLY_LC = re.compile(r"([A-Z]{1,3}) ?[1-9]\d{0,3}(?:\.\d++)? ?\.[A-Z]\d[^:]*+$")
_PLAINLY_DEWEY = re.compile(r"\d{3}(?:\.\d++)? [A-Z][^.]*+$")
# How the numbers of a scheme start, even those too short or too odd to be detected.
_STARTS = {
    "lc": re.compile(r"[a-z]{1,3}(?: ?\d|[ .]{1,2}[a-z]\d|$)", re.IGNORECASE),
    "dewey": re.compile(r"\d{1,3}(?!\d)"),
    "sudoc": re.compile(r"[a-z]{1,4}(?: ?\d|$)", re.IGNORECASE),
    "udc": re.compile(r'[\d\[(="]'),
    "clc": re.compile(r"[a-z]{1,2}(?: ?\d|$)", re.IGNORECASE),
    "rvk": re.compile(r"[a-z]{1,2}(?: ?\d|$)", re.IGNORECASE),
}
_STARTS["nlm"] = _STARTS["lc"]
_CLASS_AND_CUTTER = re.compile(r"([A-Z]{1,3}) ?\d{1,4}(?:[ .]{1,3}\d++)?[ .]{0,3}[A-Z]{1,2} ?\d")
_CLASS_AND_NAME = re.compile(r"([A-Z]{1,3})\d{1,4}(?:\.\d++)? [A-Z][a-z]{2}")
_VOLUME_AND_COPY = re.compile(r"v ?\d+ c ?\d\d?$")
_SOLID_PREFIX = re.compile(r"[a-z]{1,2}[A-Z]")  # fQA76
_LETTERS_AND_NUMBER = re.compile(r"[A-Z]{1,3} \d+")
_LETTERS_AND_CUTTER = re.compile(r"([A-Z]{2,3})[ .]{1,2}[A-Z]\d")


def filing_key(text: str, scheme: str | None = None) -> bytes:
    """Make bytes that compare in shelf order. With no scheme given, it is detected."""
    stated = known_scheme(scheme)
    scheme, prefix, rest = read_call_number(filing_text(text), stated)
    is_unusual = prefix.endswith(" ") and prefix.lower().strip(" .") not in COMMON_PREFIXES
    if is_unusual and not stated and _LETTERS_AND_NUMBER.fullmatch(rest):  # PER AC 12 is local
        scheme, prefix, rest = "other", "", prefix + rest
    key = key_as_bytes(RULES[scheme](with_dates_in_order(scheme, prefix, rest)))
    if not prefix:
        return key
    # A prefix would otherwise file in the middle of the class letters.
    rank = LAST if scheme in ("lc", "nlm", "sudoc", "clc", "rvk") else b""
    return rank + words_key(prefix.lower()) + (VOLUME if rank else b"") + key


def with_dates_in_order(scheme: str, prefix: str, text: str) -> str:
    """Rewrite the chronology of a call number. Its prefix helps to tell a month from a name."""
    if scheme == "sudoc":
        return text
    whole = in_calendar_order(prefix + text)
    return whole.removeprefix(prefix).strip() if whole.startswith(prefix) else text


def known_scheme(name: str | None) -> str | None:
    if not name:
        return None
    if scheme := scheme_named(name):
        return scheme
    raise ShelfprintError(
        _("there is no scheme '{name}'").format(name=name), did_you_mean(name, SCHEMES)
    )


def key_as_bytes(filed: FilingKey) -> bytes:
    key = filed.call_number + VOLUME + filed.volume if filed.volume else filed.call_number
    return key + COPY + filed.copy if filed.copy else key


def read_call_number(text: str, stated: str | None) -> tuple[str, str, str]:
    """Split a call number for filing: its scheme, its prefix, and the rest from the class on."""
    if stated == "other" or (not stated and _VOLUME_AND_COPY.match(text)):
        return "other", "", text
    if stated in (None, "lc", "nlm") and (
        _PLAINLY_LC.match(text) or _has_class_and_cutter(text, stated)
    ):
        return stated or "lc", "", text
    if stated == "dewey" and _PLAINLY_DEWEY.match(text):
        return stated, "", text
    scheme, match = classify(text, stated)
    if match:
        start = match.start("class")
        return scheme, text[:start], text[start:]
    if stated and _STARTS[stated].match(text):
        return stated, "", text
    return "lc" if is_unnumbered_class(text) else "other", "", text


def plainly_fits(text: str, scheme: str | None) -> bool:
    """Whether one look shows that a call number fits its scheme. Others may fit too."""
    if scheme == "lc" and (match := _PLAINLY_LC.match(text)):
        return match[1] in LC_CLASSES and match[1] not in NLM_CLASSES
    return scheme == "dewey" and bool(_PLAINLY_DEWEY.match(text))


def is_unnumbered_class(text: str) -> bool:
    """Whether this is a class of letters alone, as in NLM's 19th-century schedule or old LC law."""
    match = _LETTERS_AND_CUTTER.match(text.upper())
    return match is not None and (match[1] in CLASS_LETTERS or match[1][:2] in NLM_CLASSES)


def _has_class_and_cutter(text: str, stated: str | None) -> bool:
    """Whether this is LC, however it is spaced. J 599.75 K56 and A 1.2:B 3 only look so."""
    match = _CLASS_AND_CUTTER.match(text.upper()) or _CLASS_AND_NAME.match(text)
    if not match or ":" in text or _SOLID_PREFIX.match(text):
        return False
    return bool(stated) or (match[1] in CLASS_LETTERS and match[1] not in ("J", "R"))
