"""An issue's levels in words, punctuated as in ANSI/NISO Z39.71."""

import re
from collections.abc import Mapping

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.base.text.months import PRINTED_NAMES, period_in_words
from renderer.rules.callnumbers.vocabulary import with_caption
from renderer.rules.serials.patterns.field_853 import Pattern, read_pattern

_USUAL = "$a{top}$bno.$cpt.$d(*)$e(*)$f(*)$gno.$i(year)$j(month)$k(day)"


def check_language(language: str) -> None:
    if language not in PRINTED_NAMES:
        advice = f"Use {' or '.join(PRINTED_NAMES)}."
        raise ShelfprintError(
            _("there are no month names in the language '{language}'").format(language=language),
            advice,
        )


def describe(pattern: Pattern, levels: Mapping[str, str], language: str = "en") -> str:
    """Write an issue's description, such as "v.1:no.1(2001:Jan.15)", leaving out empty levels."""
    check_language(language)
    units = {code: unit for unit, code in pattern.chronology.items()}
    numbered = pattern.enumeration[-1].code if pattern.enumeration else ""
    main, alternative, dated, other_date = [], [], [], ""
    for code, caption in pattern.captions.items():
        if not (value := levels.get(code)):
            continue
        if code == "m":
            other_date = value
        elif code in units and code > numbered:
            dated.append((units[code], value))
        elif code in "gh":
            alternative.append(_captioned(caption, value, language))
        elif code in units:
            main.append(_dated([(units[code], value)], language))
        else:
            main.append(_captioned(caption, value, language))
    numbers = "=".join(":".join(each) for each in (main, alternative) if each)
    when = _dated(dated, language)
    if other_date:
        when = f"{when}={other_date}" if when else other_date
    return f"{numbers}({when})" if numbers and when else numbers or when


def describe_plainly(levels: Mapping[str, str], top: str = "v.", language: str = "en") -> str:
    """Describe an issue that has no pattern, with the usual captions. A year takes none."""
    first = levels.get("a", "")
    if first == levels.get("i"):
        levels, top = {**levels, "i": ""}, "(*)"
    elif "i" not in levels and re.fullmatch(r"(1[89]|20)\d\d(/\d+)?", first):
        top = "(*)"
    return describe(read_pattern(_USUAL.format(top=top)), levels, language)


def _captioned(caption: str, value: str, language: str) -> str:
    shown = "" if caption.lstrip("+").startswith("(") else caption.strip("+[]^")
    if caption.startswith("+"):
        ordinal = "/".join(_ordinal(part, language) for part in value.split("/"))
        return f"{ordinal} {shown}".rstrip()  # "2nded." could not be read
    return with_caption(shown, value)


def _ordinal(number: str, language: str) -> str:
    if not number.isdecimal():
        return number
    if language == "it":
        return f"{number}º"
    suffixes = {} if number[-2:-1] == "1" else {"1": "st", "2": "nd", "3": "rd"}
    return number + suffixes.get(number[-1], "th")


def _dated(levels: list[tuple[str, str]], language: str) -> str:
    """Write a chronology. If two levels are combined, each end is whole: 2001:Dec./2002:Jan."""
    combined = [depth for depth, (_, value) in enumerate(levels) if "/" in value]
    if len(combined) > 1:
        first = [(unit, value.split("/")[0]) for unit, value in levels]
        last = [(unit, value.split("/")[-1]) for unit, value in levels[combined[0] :]]
        return f"{_dated(first, language)}/{_dated(last, language)}"
    text = ""
    for unit, value in levels:
        if unit in ("month", "season"):
            value = period_in_words(value, language)
        elif unit == "day":
            value = "/".join([part.lstrip("0") for part in value.split("/")])
        text = with_caption(text, value) if unit == "day" or not text else f"{text}:{value}"
    return text
