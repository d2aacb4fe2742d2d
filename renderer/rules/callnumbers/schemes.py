"""Which scheme a call number is in, and where its class begins after any prefix."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from renderer.rules.callnumbers import vocabulary
from renderer.rules.callnumbers.vocabulary import LC_CLASSES, NLM_CLASSES
from renderer.rules.callnumbers.word_breaks import WORD

Match = re.Match[str]

_MOST_PREFIX_WORDS = 5
_PREFIX_WORD = re.compile(r"\D.*|\d\d?(?:to|vo|mo|[°º])\.?")
_NO_PREFIXES = vocabulary.CAPTIONS - {"book", "v", "disc", "box"}

# In each pattern the group "class" starts after a prefix that is written solid, as in fQA76.
_LETTERS_AND_NUMBER = re.compile(
    r"""(?:[a-z]{1,3}(?=[A-Z])|[+*]{1,3})?
    (?P<class>[A-Z]{1,3}|[a-z]{1,3}|[A-Z][a-z]) (?P<space>\s*+)
    (?P<number>[1-9]\d{0,3}+ (?:\s?\.\d++)?+) (?![\d:/-])
    (?:(?<=\d{4})s(?=\s))?  # a set of maps
    (?=(?P<cutter>(?:\s++\d{1,4}(?:[a-z]{1,2}|ST|ND|RD|TH)?)? \s*+(?P<period>\.\s?)?
        (?:[A-Za-z]\d|[A-Z]{2}\d|(?<=\.)[A-Z]))?)""",
    re.VERBOSE,
)
_YEAR_OR_VOLUME = re.compile(r"\s*+(?:$|\d{4}|\d+(?:st|nd|rd|th|d)\b|[^\W\d]{1,5}\.\s?\d)")
_DEWEY = re.compile(
    r"""(?P<prefix>[^\W\d_]{1,4}|[+*]{1,3})?
    (?P<class>(?P<whole>\d{1,3}+)(?P<decimals>[/'′]?\.\d(?:[/'′]?\d)*+)?+)
    (?=$|\s|[./]?[^\W\d_]|\|\||[-|‖∥\uff0f][\u1100-\u11ff\u3040-\ud7a3])""",
    re.VERBOSE,
)
_AUTHOR_MARK = re.compile(r"\s*+\.?[^\W\d_]++(?!\.?\s?\d+$)|\s++\.?[^\W\d_]{1,2}\d")
_CUTTER = re.compile(r"\s\.[A-Z]\d")
_SUDOC = re.compile(
    r"(?P<class>[A-Za-z]{1,4}\s?\d{1,3}(?:/\d+)?\s?\.\s?\w[^:]{0,24}+|[XY]\s?[\d/][^:]{0,12}+)"
    r"(?P<colon>:)?"
)
_UDC = re.compile(r"""(?P<class>\[?\d{1,3}(?!\d)|[(=]\d)""")
_UDC_SIGN = re.compile(
    r"""\[?(?:\d{3}\.\d{1,3}\.\d | (?:8\d{0,2}|6\d{1,2}|\d{3}\.[\d.]++)-\d
    | (?:\d{3}(?:\.\d++)*+|\d\d?) (?:\s?\([\d=]|\s?::?\s?\d|[+=]\d|["“«]\d)
    | \d{3}\.\d++/\.\d)""",
    re.VERBOSE,
)
# CLC and RVK numbers look like LC's, so they are never detected: they have to be stated.
_CLC = re.compile(
    r"""(?:[^\s/\d]{1,4}/)?
    (?P<class>(?i:T[BDEFGHJKLMNPQSUV]|[A-KN-VXZ]) (?:\s?(?=\d)|(?=[-/(=\uff0f]|$))
    (?:[\d.\-=:+()<>"“”\uff08\uff09]|a(?![a-z\d])|(?<=[:+])[A-Z]{1,2})*+)""",
    re.VERBOSE,
)
_RVK = re.compile(
    r"(?:\w{1,6}\s?/\s?|\d{2,4}\s)?(?P<class>(?P<letters>[A-Za-z]{2})\s?(?P<number>\d{3,6}))(?!\d)"
)
_BY_NAME = {name: scheme for scheme, names in vocabulary.SCHEME_NAMES.items() for name in names}


class ClassMatch(NamedTuple):
    """A call number's scheme and, unless that is "other", its class within the text."""

    scheme: str
    match: Match | None = None


@lru_cache(maxsize=256)
def scheme_named(name: str) -> str | None:
    """The scheme that a library system or a person means by this name or code."""
    words = re.findall(r"[^\W_]+", name.casefold())
    whole = "".join(word for word in words if word not in vocabulary.NAME_PADDING)
    if whole in _BY_NAME:
        return _BY_NAME[whole]
    if "(" in name:  # "Library of Congress (LC)"
        return scheme_named(name.partition("(")[0])
    # An edition is no other scheme: "DDC 23".
    return _BY_NAME.get(whole.rstrip("0123456789")) if len(whole) > 3 else None


def detect_scheme(text: str) -> str:
    """The scheme that a call number looks to be in, whatever prefix it has."""
    return classify(text, None).scheme


def resolve_scheme(text: str, stated: str | None) -> str:
    """Choose a call number's scheme: the stated one if the number fits it, else the detected."""
    return classify(text, stated).scheme


def classify(text: str, stated: str | None) -> ClassMatch:
    """Find a call number's scheme, as `resolve_scheme` does, and where its class stands."""
    scheme = scheme_named(stated) if stated else None
    if scheme == "other":
        return ClassMatch("other")
    found = _detect(text)
    if scheme is None or scheme == found.scheme:
        return found
    match = None if _rules_out(found, scheme) else find_class(text, scheme)
    return ClassMatch(scheme, match) if match else found


def find_class(text: str, scheme: str) -> Match | None:
    """The first thing in the text that can be read as a class of this scheme."""
    pattern, fits = _FITS[scheme]
    matches = (pattern.match(text, start) for start in _class_starts(text))
    return next((match for match in matches if match and fits(match)), None)


def _class_starts(text: str) -> list[int]:
    """Where the class may start: at the first word, or after words that can be a prefix."""
    starts = []
    for word in islice(WORD.finditer(text), _MOST_PREFIX_WORDS + 1):
        starts.append(word.start())
        if not _PREFIX_WORD.fullmatch(word[0]) or word[0].lower().rstrip(".") in _NO_PREFIXES:
            break
    return starts


@lru_cache(maxsize=512)  # a call number is classified when read, and again to split it
def _detect(text: str) -> ClassMatch:
    if found := _detect_at(text, 0):
        return found
    later = (_detect_at(text, start) for start in _class_starts(text) if start)
    return next(filter(None, later), ClassMatch("other"))


def _detect_at(text: str, start: int) -> ClassMatch | None:
    if ":" in text and (match := _SUDOC.match(text, start)) and _is_sudoc(match):
        return ClassMatch("sudoc", match)
    if (match := _LETTERS_AND_NUMBER.match(text, start)) and _is_lc_or_nlm(match):
        return ClassMatch("nlm" if match["class"].upper() in NLM_CLASSES else "lc", match)
    if _UDC_SIGN.match(text, start):
        return ClassMatch("udc", _UDC.match(text, start))
    if (match := _DEWEY.match(text, start)) and _is_dewey(match):
        return ClassMatch("dewey", match)
    return None


def _is_sudoc(match: Match) -> bool:
    # LC has colons too, in map cutters (G3804.N4:2C3) and in volumes (.Z45 v.1:no.2).
    return bool(match["colon"]) and not re.search(
        r"\s\.[A-Z]\d|\s[a-z]+\.\s?\d|\s\d{4}|\.[A-Z]\d+\s", match["class"]
    )


def _is_lc_or_nlm(match: Match) -> bool:
    letters = match["class"].upper()
    if letters not in LC_CLASSES and letters not in NLM_CLASSES:
        return False
    if match["period"]:
        return True
    # J 599.75 K56 is a children's book in Dewey far more often than a parliamentary paper.
    if letters in ("J", "R") and match["space"] and len(match["number"].partition(".")[0]) == 3:
        return False
    if match["cutter"]:
        return True
    # With no cutter, one letter and a number after other words is itself more like a cutter.
    if match.start() and len(letters) == 1 and "." not in match["number"]:
        return False
    return match["class"].isupper() and bool(_YEAR_OR_VOLUME.match(match.string, match.end()))


def _is_dewey(match: Match) -> bool:
    if len(match["whole"]) != 3:
        return match.start("class") == 0 and bool(_CUTTER.match(match.string, match.end()))
    prefix = match.string[: match.start("class")].strip(" .").lower()
    if not prefix or match["decimals"] or prefix in vocabulary.COMMON_PREFIXES:
        return True
    return not match["prefix"] and bool(_AUTHOR_MARK.match(match.string, match.end()))


def _rules_out(found: ClassMatch, stated: str) -> bool:
    """Whether what was detected is so plain that the stated scheme must be a mistake."""
    if found.match is None:
        return False
    if found.scheme == "sudoc":
        return stated != "clc" or " " in found.match["class"]  # CLC has colons too: H319.4:I712
    if found.scheme in ("lc", "nlm"):
        if stated in ("lc", "nlm"):
            # NLM borrows LC's classes, but not the other way round.
            return found.scheme == "nlm"
        if stated in ("clc", "rvk"):
            return bool(found.match["period"])
        if stated == "dewey" and found.match["space"] and found.match["class"] in ("J", "R"):
            return False
        is_prefix = len(found.match["class"]) == 1 or found.match["class"] == "CD"
        return bool(found.match["period"] or (found.match["cutter"] and not is_prefix))
    return found.scheme == "udc" and stated == "dewey" and found.match.string.count(".") > 2


def _fits_lc(match: Match) -> bool:
    letters = match["class"].upper()
    # Libraries coin classes of their own; a cutter's period shows that one is meant as LC.
    if match["period"]:
        return True
    return letters in LC_CLASSES and (not match.start() or _is_lc_or_nlm(match))


def _fits_dewey(match: Match) -> bool:
    # 92 is biography, and spreadsheets drop the zeros of 005.1.
    return len(match["whole"]) == 3 or match.start("class") == 0 or match["whole"] == "92"


_FITS: dict[str, tuple[re.Pattern[str], Callable[[Match], bool]]] = {
    "lc": (_LETTERS_AND_NUMBER, _fits_lc),
    "nlm": (_LETTERS_AND_NUMBER, lambda m: m["class"].upper() in NLM_CLASSES or _fits_lc(m)),
    "dewey": (_DEWEY, _fits_dewey),
    "sudoc": (_SUDOC, bool),
    "udc": (_UDC, bool),
    "clc": (_CLC, lambda match: not match.start() or len(match["class"]) > 1),
    "rvk": (_RVK, bool),
}
