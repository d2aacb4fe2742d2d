"""Tell a text in its original script from its romanised form."""

import re
import unicodedata
from collections.abc import Iterable

_BEYOND_LATIN = re.compile("[^\0-\u036f]")


def non_latin_share(text: str) -> float:
    """The share of the text's letters that are in a script other than Latin."""
    if text.isascii() or not _BEYOND_LATIN.search(text):
        return 0
    latin = other = 0
    for letter in text:
        if unicodedata.category(letter) in ("Lu", "Ll", "Lo"):
            if letter < "\u0370" or "LATIN" in unicodedata.name(letter, ""):
                latin += 1
            else:  # an ideograph or a syllable does the work of several letters
                other += 3 if unicodedata.east_asian_width(letter) == "W" else 1
    return other / (latin + other) if other else 0


def is_original(text: str) -> bool:
    """Whether the text is in another script, not merely quoting a letter or a word of one."""
    return non_latin_share(text) > 0.3


def in_both_scripts(forms: Iterable[str]) -> tuple[str, str]:
    """Pick from a text's forms the romanised (or else the original), and the original if any."""
    forms = list(filter(None, forms))
    if not forms:
        return "", ""
    if len(forms) == 1:
        return forms[0], forms[0] if is_original(forms[0]) else ""
    shown = next((form for form in forms if not is_original(form)), forms[0])
    original = max(forms, key=non_latin_share)
    differs = non_latin_share(original) > non_latin_share(shown)
    return shown, original if differs or is_original(original) else ""
