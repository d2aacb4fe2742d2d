"""Make a record's fields from the parts that a reader has found."""

from collections.abc import Iterable
from functools import lru_cache, partial
from typing import Any

from pymarc import Field, Indicators, Subfield

from renderer.sources.records.charsets import clean, decode, is_plain

_subfield = partial(tuple.__new__, Subfield)  # Subfield(*pair), in half the time


class EncodedField(Field):
    """A field of an ISO 2709 record that is decoded when it is first read, as most never are."""

    __slots__ = ("_encoded",)

    def __init__(self, tag: str, content: bytes, charset: str) -> None:
        self.tag, self.control_field = _kind_of(tag)
        self._encoded: tuple[str, bytes, str] | None = tag, content, charset

    def __getattr__(self, name: str) -> Any:
        """Python calls this only for an attribute that is not yet set."""
        if not self._encoded:
            raise AttributeError(name)
        (tag, content, charset), self._encoded = self._encoded, None
        text = decode(content, charset)
        if self.control_field:
            super().__init__(self.tag, data=clean(text))
        elif "\x1f" in text:
            marks = text[:2].partition("\x1f")[0]
            subfields = split_subfields(text[len(marks) :], "\x1f")
            self.indicators, self.data = _indicators(marks), None
            self.subfields = (
                list(map(_subfield, subfields)) if is_plain(text) else _cleaned(subfields)
            )
        else:
            subfields = [("a", text[2:] if tag.isdigit() else text)]
            super().__init__(self.tag, subfields=_cleaned(subfields))
        return getattr(self, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (self.tag, self.indicators, self.subfields, self.data)


def is_control(tag: str) -> bool:
    return len(tag) == 3 and tag < "010" and tag.isdigit()


def control_field(tag: str, text: str) -> Field:
    """Make a control field. pymarc has no place for the text of FMT, so that goes in $a."""
    if is_control(tag := _usable(tag)):
        return Field(tag, data=clean(text))
    return data_field(tag, "", [("a", text)])


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> Field:
    if is_control(tag := _usable(tag)):
        return control_field(tag, "".join(text for _, text in subfields))
    return Field(tag, _indicators(indicators), _cleaned(subfields))


@lru_cache(maxsize=1024)
def _indicators(text: str) -> Indicators:
    return Indicators(text[:1] or " ", text[1:2] or " ")


def _cleaned(subfields: Iterable[tuple[str, str]]) -> list[Subfield]:
    return [Subfield(code, clean(text)) for code, text in subfields]


def split_subfields(text: str, delimiter: str) -> list[tuple[str, str]]:
    """Split a field into codes and values. Text before the first delimiter is taken as $a."""
    uncoded, *coded = text.split(delimiter)
    subfields = [(part[0], part[1:]) for part in coded if part]
    return [("a", uncoded), *subfields] if uncoded.strip() else subfields


@lru_cache(maxsize=1024)
def _kind_of(tag: str) -> tuple[str, bool]:
    return _usable(tag), is_control(_usable(tag))


def _usable(tag: str) -> str:
    """A tag as it can be kept. An odd one costs nothing: its field is only not used."""
    tag = tag.strip()[:20]
    if not (tag.isascii() and tag.isalnum()):
        return "???"
    if not tag.isdigit():
        return tag
    return tag.zfill(3) if len(tag) <= 3 else f"X{tag}"  # pymarc would take 0245 for 245
