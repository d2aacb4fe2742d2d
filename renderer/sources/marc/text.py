"""Subfields as running text: punctuation and non-filing words."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from pymarc import Field, Record

_NON_FILING = re.compile("<<((?:(?!<<).)*?)>>|\x98([^\x98]*?)\x9c|\x88([^\x88]*?)\x89")
# Direction marks hide trailing punctuation, and the layout finds the direction itself.
_UNPRINTED = re.compile("[\x88\x89\x98\x9c\u200e\u200f\u202a-\u202e]")
_SKIPPING = frozenset("123456789")  # indicators that count non-filing characters
_SEPARATORS = ",;:=/+،؛"


def printed(text: str) -> str:
    """Prepare text for printing: non-filing words stay, and the marks around them go."""
    if has_marks(text):
        text = _UNPRINTED.sub("", _NON_FILING.sub(lambda m: m[m.lastindex or 0], text))
    elif "  " not in text:
        return text.strip()
    return " ".join(text.split())


def has_marks(text: str) -> bool:
    """Whether the text may have non-filing marks, direction marks or unusual spaces."""
    return "<<" in text or not text.isprintable()


def filed(text: str, indicator: str) -> str:
    """Prepare text for filing: drop the words that marks or an indicator say do not file."""
    if has_marks(text) and _NON_FILING.search(text):
        return printed(_NON_FILING.sub("", text))
    if "\x9c" in text or "\x89" in text:  # some systems mark only the end
        return printed(re.split("[\x9c\x89]", text, maxsplit=1)[1])
    text = printed(text)
    if indicator not in _SKIPPING:
        return text
    # The indicator should count an accent as a character; cataloguers do not always.
    for form in ("NFD", "NFC"):
        letters = unicodedata.normalize(form, text)
        skipped, rest = letters[: int(indicator)], letters[int(indicator) :]
        if rest and not (skipped[-1].isalnum() and rest[0].isalnum()):
            return unicodedata.normalize("NFC", rest).strip()
    return text


class Sourced(str):
    """A value that knows which subfields it was read from."""

    field: Field
    codes: str

    @property
    def subfields(self) -> list[tuple[str, str]]:
        """The tag and code of each one that it has text from."""
        return [(self.field.tag, code) for code in self.codes if first(self.field, code)]

    @property
    def origin(self) -> str:
        return " $".join((self.field.tag, *(code for __, code in self.subfields)))


def sourced(field: Field, codes: str, text: str | None = None) -> str:
    """These subfields with spaces between, or else `text` that was made of them."""
    if not (text := spaced(field, codes) if text is None else text):
        return ""
    value = Sourced(text)
    value.field, value.codes = field, codes
    return value


def sourced_first(field: Field, code: str) -> str:
    return sourced(field, code, first(field, code))


def control(record: Record, tag: str) -> str:
    field = record.get(tag)
    return (field.data or "") if field is not None else ""


def first(field: Field | None, code: str) -> str:
    for own, value in field.subfields if field is not None else ():
        if own == code and (text := value.strip()):
            return text
    return ""


def spaced(field: Field | None, codes: str) -> str:
    """Join these subfields with spaces, in the field's order."""
    if field is None:
        return ""
    texts = []
    for code, value in field.subfields:
        if code in codes and len(code) == 1 and (text := value.strip()):
            texts.append(text)
    return " ".join(texts)


def punctuated(subfields: Iterable[tuple[str, str]], before: Mapping[str, str]) -> str:
    """The subfields that `before` names, each after its punctuation.

    A key of two codes gives the punctuation for the second where it follows the first.
    """
    text = previous = ""
    for code, value in subfields:
        if code in before and value.strip():
            text = _joined(text, before.get(previous + code, before[code]), value.strip())
            previous = code
    return text


def _joined(text: str, mark: str, value: str) -> str:
    """Append a value after its punctuation, unless the cataloguer already stored some."""
    if not text:
        return value
    if value[0] in _SEPARATORS or value.startswith(". "):
        own, value = value[0], value[1:].lstrip()
        mark = f"{own} " if own in ",." else f" {own} "
        text = text.rstrip(_SEPARATORS + " ")
    elif text[-1] in _SEPARATORS or (value[0] in "<(" and value[:2] != "<<" and mark == ", "):
        mark = " "
    if mark == ". " and text[-1] in ".?!":
        mark = " "
    return text + mark + value


def year_of(coded: str, stated: str) -> str:
    """The coded year where it is complete, or else the first in the imprint's date."""
    if len(coded) == 4 and coded.isascii() and coded.isdigit() and coded not in ("0000", "9999"):
        return coded
    found = re.search(r"(?<!\d)[12]\d{3}(?!\d)", stated)
    return found[0] if found else ""
