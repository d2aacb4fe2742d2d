"""How a bound volume is named on its spine: with its title's own captions and numerals."""

import re

from renderer.base.problems import ShelfprintError
from renderer.base.text.roman import to_roman
from renderer.rules.callnumbers.vocabulary import with_caption
from renderer.rules.serials.binding.ready_to_bind import CompletedVolume
from renderer.rules.serials.binding.volume_issues import Issues
from renderer.rules.serials.binding.volumes import numbers_of
from renderer.rules.serials.descriptions import describe
from renderer.rules.serials.issues import numeral_as_written
from renderer.rules.serials.patterns.field_853 import Pattern, read_pattern

_WORD = r"[^\W\d_]+"


def volume_name(completed: CompletedVolume, issues: Issues) -> str:
    """The volume's number as its issues or its pattern write it: Bd.12, a.LXXX, 12. évf."""
    number, items = completed.volume.number, [each.item for each in issues if each.item]
    numeral = numeral_as_written(items[0], number) if items else number
    for item in items:
        own = re.escape(numeral_as_written(item, number))
        before = rf"{_WORD}(?:\. ?| |(?=\d)){own}(?![\w/])"
        after = rf"{own}\. ?(?!(?:n|no|nr|fasc)\b){_WORD}\.?"
        if named := re.match(f"{before}|{after}", item.description):
            return named[0]
    if re.fullmatch(r"(1[89]|20)\d\d(/\d+)?", number):
        return number
    pattern = _readable(completed.pattern)
    if not pattern or not pattern.enumeration or pattern.enumeration[0].code != "a":
        return f"v.{numeral}"
    style = pattern.enumeration[0].scheme
    if style[2:4] == "rn" and numeral.isdecimal():
        numeral = to_roman(int(numeral)).lower() if style[1] == "b" else to_roman(int(numeral))
    return describe(pattern, {"a": numeral})


def part_name(completed: CompletedVolume, issues: Issues) -> str:
    """The numbers that are bound together where the rest of the volume is bound already."""
    level = completed.volume.level
    numbers = [part[0] for each in issues for part in numbers_of(each.levels, level)]
    if not numbers:
        return ""
    start = "[:, ]" if level == "a" else r"\b"
    caption = re.search(rf"{start}({_WORD}\.?) ?{re.escape(numbers[0])}\b", issues[0].description)
    span = "-".join(dict.fromkeys((numbers[0], numbers[-1])))
    return with_caption(caption[1] if caption else "no.", span)


def _readable(pattern: str) -> Pattern | None:
    try:
        return read_pattern(pattern) if pattern else None
    except ShelfprintError:
        return None  # the report has warned of it
