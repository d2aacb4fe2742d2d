"""An issue's enumeration and chronology, recovered from the words that exports hold."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from renderer.base.items import LEVEL_FIELDS, Item, level_values
from renderer.base.text.accents import strip_accents
from renderer.base.text.months import PERIOD_CODES, without_de
from renderer.base.text.roman import VOLUME_NUMERAL, in_figures
from renderer.rules.serials.false_months import without_false_months

# All words here are in lower case and without accents, as _folded gives them.
_VOLUMES = (
    "v|vols?|volume[sn]?|a|ann?o|annata|annee|t|tom[eo]?|bd|band|jg|jahrg|jahrgang|evf|evfolyam"
)
_NUMBERS = (
    "n|nn|nos?|nr|num|numbers?|numer[oi]|nummer|iss|issues?|h|hefte?|fasc|fascicol[oi]|fascicule"
    "|sz|szam|kot|kotet|fuzet|pts?|parts?|parte|partie|teil|resz|lfg|#"
)
_SUPPLEMENT = (
    r"supp?l?|supplements?|supplement[oi]|allegato|beil(?:age)?|beih(?:eft)?|sonderheft|melleklet"
    r"|kulonszam|potfuzet|hors.serie"
)
_INDEX = r"index(?:es)?|indic[ei]s?|(?:jahres|gesamt)?register|(?:targy|nev)?mutato|tables"
_IS_SUPPLEMENT = re.compile(rf"(?<![a-z])(?:{_SUPPLEMENT})(?![a-z])")
_IS_INDEX = re.compile(rf"(?<![a-z])(?:{_INDEX})(?![a-z])")
_ISSUE_CAPTION = re.compile(
    r"\b(?:nn?|nos?|nr|num[a-z]*|iss|issues?|h|heft|sz|szam|evf|jg)(?![a-z])"
)

_YEAR = r"(?:1[6-9]|20)\d\d(?!\d)"
_ONE = r"\d{1,7}(?:bis|ter|[a-z])?(?![a-z\d])"
_VALUE = rf"{_ONE}(?: ?[/-] ?{_ONE})*"
_DAY = r"[0-3]?\d(?!\d)(?:[/-][0-3]?\d(?!\d))?"
_MONTH = r"(?:2[1-4]|1[0-2]|0?[1-9])(?!\d)"
# Portuguese out. is October only within a date, and not in "fold-out" or "out of print".
_OUT = r"out(?=\.?[ /-]{0,2}(?:\d{4}|nov|dez))|(?<=\d{4}[:. ])out(?! [a-z])|(?<=set\.[/-])out"
_PERIOD = rf"(?:{'|'.join(name for name in PERIOD_CODES if name != 'out')}|{_OUT})(?![a-z])"
# Compiled when first used: most files have no descriptions.
_TOKEN = (
    # A copy, a series, an edition and a supplement have numbers that are not the issue's.
    rf"(?P<aside>(?:{_SUPPLEMENT}|{_INDEX}|c|cop[y]?|copia|ser|serie|series|ed)(?![a-z])"
    r"(?:\.? ?\d{1,3}(?!\d))?|n\. ?[sf]\.|new ser[a-z]*|al\b|to\b)"
    rf"|(?P<caption>{_VOLUMES}|{_NUMBERS}|(?!{_PERIOD})[a-z]{{2,}}(?=\.\d))"
    rf"(?:(?![a-z])[.°]* ?(?P<value>{_VALUE})|[. ]+(?P<roman>{VOLUME_NUMERAL}))"
    rf"|(?P<iso>{_YEAR})-(?P<iso_month>[01]\d)-(?P<iso_day>[0-3]\d)"
    rf"|(?P<year>{_YEAR}(?:[/-](?:{_YEAR}|\d\d(?!\d)))?)"
    rf"(?:[:.] ?(?P<month>{_MONTH}(?:[/-]{_MONTH})?)(?!\.? ?(?:{_NUMBERS}|{_VOLUMES})\b)"
    rf"(?:[:.] ?(?P<month_day>{_DAY}))?)?"
    rf"|(?P<ordinal>\d+(?:\.?[/-]\d+)?|{VOLUME_NUMERAL})(?:\.|e|eme|er|re) ?"
    rf"(?P<after>{_VOLUMES}|{_NUMBERS})(?![a-z])(?!\.? ?\d{{1,3}}(?![\d.]))"
    rf"|(?:(?P<day_before>{_DAY})(?:st|nd|rd|th|er|[.°])? ?)?(?P<period>{_PERIOD})"
    rf"(?:[.:]? ?(?P<day>{_DAY})(?:st|nd|rd|th)?(?!\.? ?(?:{_NUMBERS})\b(?!\.? ?\d)))?"
    rf"|(?P<bare>{_VALUE})|(?P<mark>[=/-])|(?P<word>[^\W_]+)"
)
_WITH_YEAR = re.compile(rf"(\d{{1,3}}(?:[/-]\d{{1,3}})?)/({_YEAR})")
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")
_LONGEST = 200


def levels_in(description: str) -> dict[str, str]:
    """Parse a description into levels under MARC's codes; empty if it cannot be understood."""
    return dict(_levels_in(description))


def levels_of(item: Item) -> dict[str, str]:
    """The item's own levels in MARC's notation, completed from its description."""
    own, description = level_values(item), item.description
    levels: dict[str, str] = {}
    for code, text in zip(LEVEL_FIELDS, own, strict=True):
        if text:
            levels.update(_in_field(code, text))
    described = dict(_levels_in(description))
    # A description that says only "no.3" must not be taken for the volume.
    if not levels.keys().isdisjoint("abcdef") and any(
        levels[code] != described.get(code) for code in "ab" if code in levels
    ):
        lower = described.get("a") if "b" not in described and "b" not in levels else None
        described = {code: value for code, value in described.items() if code > "f"}
        if lower and re.match(rf"(?:{_NUMBERS})(?![a-z])", _folded(description)):
            described["b"] = lower
    return dict(sorted((described | levels).items()))


@lru_cache(maxsize=8192)
def reads_as_issue(description: str) -> bool:
    """Whether this is plainly a serial's numbering. A book may be v.2, v.2:pt.1 or v.2(1999)."""
    levels = dict(_levels_in(description))
    if "i" in levels and "j" in levels:
        return True
    numbered = "a" in levels and ("b" in levels or "i" in levels)
    return numbered and bool(_ISSUE_CAPTION.search(_folded(description)))


def kind_of(item: Item) -> Literal["issue", "supplement", "index"]:
    return _kind(" ".join(filter(None, (item.description, item.material, *level_values(item)))))


@lru_cache(maxsize=8192)
def _kind(text: str) -> Literal["issue", "supplement", "index"]:
    # "v.12 + index" is the volume, with its index bound in.
    text = re.split(r"[+&]|\b(?:with|incl|con|mit|avec)\b", _folded(text))[0] or _folded(text)
    if _IS_INDEX.search(text):
        return "index"
    return "supplement" if _IS_SUPPLEMENT.search(text) else "issue"


@dataclass
class _ParsedLevels:
    """What a description has said so far."""

    levels: dict[str, str] = field(default_factory=dict)
    captions: dict[str, str] = field(default_factory=dict)  # the code that each was given
    free: str = "abcdef"
    joiner: str = ""

    def put(self, code: str, value: str) -> None:
        """Record a level. One that is stated again ends a range or a combined issue."""
        known = self.levels.setdefault(code, value)
        if value not in (known, re.split("[/-]", known)[-1]):
            joiner = self.joiner or "-"
            self.levels[code] = known.partition("-")[0] + joiner + value.rpartition("-")[2]

    def number(self, caption: str, value: str) -> None:
        value = _LEADING_ZEROS.sub("", re.sub("[ .]", "", value))
        if dated := _WITH_YEAR.fullmatch(value):
            value = dated[1]
            self.put("i", dated[2])
        if self.joiner and caption in self.captions:
            self.put(self.captions[caption], value)
        elif self.free:
            code, self.free = self.free[0], self.free[1:]
            opening = next(iter(self.captions), "")
            if code == "b" and re.fullmatch(_VOLUMES, caption) and re.fullmatch(_NUMBERS, opening):
                self.levels["b"], code = self.levels.pop("a"), "a"
            self.captions.setdefault(caption, code)
            self.levels[code] = value


@lru_cache(maxsize=16384)
def _levels_in(description: str) -> tuple[tuple[str, str], ...]:
    if len(description) > _LONGEST:
        return ()
    text = re.sub(r"\bn\.o(?=\.? ?\d)", "no", _folded(description))  # n.º
    text = without_de(without_false_months(text))
    tokens = list(re.finditer(_TOKEN, text))
    sure = any(token["caption"] or token["after"] or token["period"] for token in tokens)
    if any(token["word"] for token in tokens):
        if not sure or not re.search(r"\d", text):
            return ()
        tokens = [token for token in tokens if not token["bare"]]
    reading = _ParsedLevels()
    for token in tokens:
        _read_token(token, reading)
    levels = reading.levels
    # In "2024:no.3" the year stands where a volume would.
    by_year = re.match(rf"{_YEAR}(?:/\d+)?[:,./ ]+(?:(?:{_NUMBERS})\b|\d+\.? ?sz|\d+$)", text)
    if by_year and "a" in levels and "b" not in levels:
        levels["a"], levels["b"] = levels["i"], levels["a"]
    return tuple(sorted(levels.items()))


def _read_token(token: re.Match[str], reading: _ParsedLevels) -> None:
    if token["mark"] == "=":
        reading.free, reading.captions, reading.joiner = "gh", {}, ""
    elif token["mark"]:
        reading.joiner = token["mark"]
    elif caption := token["caption"] or token["after"]:
        value = token["value"] or token["roman"] or token["ordinal"]
        if caption in ("a", "ano", "anno", "annata", "annee", "jg") and re.fullmatch(_YEAR, value):
            reading.put("i", value)
        reading.number(caption, arabic(value))
    elif token["bare"]:
        reading.number("", token["bare"])
    elif years := token["year"] or token["iso"]:
        _read_years(years, reading)
    if month := token["period"] or token["month"] or token["iso_month"]:
        reading.put("j", _two_digits(str(PERIOD_CODES.get(month, month))))
    if day := token["day_before"] or token["day"] or token["month_day"] or token["iso_day"]:
        if reading.levels["j"] < "13":
            reading.put("k", _two_digits(day))
        elif token["day_before"]:  # a season has no days
            reading.number("", day)


def _read_years(years: str, reading: _ParsedLevels) -> None:
    """Read what opens with a year: 2023/24 is two years, 2024-03 a month and 2024/03 an issue."""
    first, mark, end = years[:4], years[4:5], years[5:]
    last = end if len(end) != 2 else str(int(first) + (int(end) - int(first)) % 100)
    if len(end) != 2 or int(last) == int(first) + 1 or (int(end) > 12 and mark == "-"):
        reading.put("i", first + mark + last)
        return
    reading.put("i", first)
    if mark == "-":
        reading.put("j", end)
    else:
        reading.number("", end)


@lru_cache(maxsize=8192)
def _in_field(code: str, text: str) -> tuple[tuple[str, str], ...]:
    """Parse one enumeration or chronology field. FOLIO and Koha put several levels in the first."""
    text = text.strip()
    if re.fullmatch(r"[0-9]+(?:[/-][0-9]+)*", text) and code != "i":
        return ((code, _two_digits(text) if code in "jk" else _LEADING_ZEROS.sub("", text)),)
    found = dict(_levels_in(text))
    if (code == "j" and "j" in found) or (code == "i" and found.keys() & {"i", "j"}):
        return tuple(found.items())
    if code > "h":
        return ((code, text),)
    if not found:
        return () if _kind(text) != "issue" else ((code, arabic(text)),)
    shift = ord(code) - ord("a")
    moved = ((chr(ord(c) + shift) if c < "g" else c, c, value) for c, value in found.items())
    return tuple((to, value) for to, was, value in moved if to <= "h" or was > "h")


def _folded(text: str) -> str:
    text = " ".join(text.casefold().split())
    return text if text.isascii() else strip_accents(re.sub("[‐-―]", "-", text))


def _two_digits(text: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(2), text)


def arabic(text: str) -> str:
    """A level in figures, if it is a Roman numeral."""
    return in_figures(text) if re.fullmatch(VOLUME_NUMERAL, text.lower()) else text
