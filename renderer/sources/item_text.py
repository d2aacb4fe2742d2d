"""Tidy text for an item's fields."""

import re
import unicodedata

# Patterns that few inputs need are left for `re` to compile, as compiling delays every command.
_NOT_TEXT = "[\x00-\x08\x0e-\x1b\x7f\ufeff\ud800-\udfff]"
_WORD = r"[\w\u0300-\u036f\ufe20-\ufe2f'’]+"
_ABBREVIATED = (
    "jr sr dr mr mrs st prof esq inc ltd co corp bros dept univ assn soc inst govt pub publ pr "
    "etc ecc stb al ed eds comp tr trans rev vol vols pt cent ca fl print off cie kft ifj "
    "calif mass conn ill pa va md mich wis minn fla"
)
_ABBREVIATIONS = frozenset(_ABBREVIATED.split())


def tidy(text: str) -> str:
    """Put text in NFC, with single plain spaces."""
    if not text.isprintable():
        text = " ".join(re.sub(_NOT_TEXT, "", text).split())
    elif "  " in text:
        text = " ".join(text.split())
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", text.strip())


def without_isbd(text: str) -> str:
    """A title, author or imprint without the punctuation that led on to the next element."""
    text = tidy(text).rstrip(" /:;=,،؛")
    if not text.endswith(".") or text.endswith(("...", ". . .")):
        return text
    return text if _ends_in_abbreviation(text) else text[:-1].rstrip(" /:;=,،؛")


def _ends_in_abbreviation(text: str) -> bool:
    if text[-2:-1].isdecimal():  # as most imprints and dates of birth do
        return False
    backwards = re.match(_WORD, text[-2:-41:-1])
    word = backwards[0][::-1] if backwards else ""
    letters = list(filter(str.isalnum, word))
    is_initial = len(letters) == 1 and letters[0].lower() != letters[0].upper()
    if is_initial or word.lower() in _ABBREVIATIONS:
        return True
    return text[-4:-3] == "." and bool(re.search(r"\b[A-Z]\.[A-Z][a-z]\.$", text[-6:]))
