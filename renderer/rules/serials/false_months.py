"""Tell a month from a word or name that is spelt like one: Mayo Clinic, boxed set, years ago."""

import re

from renderer.base.text.months import PERIOD_CODES

_LOOKS_LIKE_A_MONTH = re.compile(r"\b(?:set|ago|abr|mayo|marco|julio|janeiro)\b")
# These stand beside a month in a date, or in the numbering next to it.
_IN_A_DATE = re.compile(
    r"[aeyo]|al|del?|to|and|bis|n[or]?|num\w*|v|vol\w*|t|tomo|ann?o|fasc\w*|pt|parte"
    r"|su[pl]+\w*|e?speci\w+|extra\w*|ind[ie]\w+|[ivxlc]+"
)


def without_false_months(text: str) -> str:
    """Put a plain word in place of each. The text is in lower case, and without accents."""
    return _LOOKS_LIKE_A_MONTH.sub(lambda name: "word" if _is_a_word(name) else name[0], text)


def _is_a_word(name: re.Match[str]) -> bool:
    before, after = name.string[: name.start()], name.string[name.end() :]
    if before.endswith("rio de ") or re.match(r"\.? ed\b(?!\.? ?\d)", after):
        return True
    if _is_plain(re.match(r" ([a-z]+)", after)):
        return True
    follows_a_word = _is_plain(re.search(r"\b([a-z]+)[ -](?:[ey] )?$", before))
    is_in_a_date = re.match(r"\.?(?:[ ,]*(?:del? )?\d{4}|[/-]| [-/aey] )", after)
    if name[0] == "set" and not after.startswith("."):
        is_closing_a_date = name.string == "set" or re.search(r"(?:[:/-]|\(\d{4},? )$", before)
        return follows_a_word or not (is_in_a_date or is_closing_a_date)
    return follows_a_word and not is_in_a_date


def _is_plain(word: re.Match[str] | None) -> bool:
    return bool(word and word[1] not in PERIOD_CODES and not _IN_A_DATE.fullmatch(word[1]))
