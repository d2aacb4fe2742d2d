"""Each scheme's filing rules. Every function takes plain text that starts at the class."""

import re
from typing import NamedTuple

from renderer.base.text.months import FULL_NAMES
from renderer.rules.callnumbers.vocabulary import LETTER, YEAR
from renderer.rules.shelves.key_bytes import END, LAST, NUMBER, WORD, cutter, number, word
from renderer.rules.shelves.volume_order import split_copy, split_volume, volume_key


class FilingKey(NamedTuple):
    call_number: bytes
    volume: bytes = b""
    copy: bytes = b""


_NO_NUMBER, _WORK_MARK = b"0", b"X"
_LC_CLASS = re.compile(
    rf"([a-z]{{1,3}})(?![a-z])(?:[ .-]{{0,2}}(\d+)(?: ?\.(?: (?!{YEAR}))?(\d+))?)?"
)
_DEWEY_CLASS = re.compile(r"(\d{1,3})(?!\d)(?:[/']? ?[.,] ?(?!(?<= )\d{4}\b)(\d(?:[/']?\d)*+))?")
_BOOK_ELEMENT = re.compile(
    rf"""(\d\d?\d?)(?:st|nd|rd|th|d)(?![a-z]|\d) | (\d+)
    | (?<![\da-z])([a-z])\ (?!{YEAR})(\d+)(?!\d|st|nd|rd|th)
    | ({LETTER}+)(\d*) | (:)(?=\ ?\d)""",
    re.VERBOSE,
)
_CUTTER = re.compile(rf"{LETTER} ?\d+")
_CAPTION_MAY_FOLLOW = re.compile(r"[ .,:(/][vtnc]|[a-z]{2}|\d[vtnc]|[^ -~]")
# Most book numbers are no more than this, and need not be searched for captions.
_CUTTERS_AND_DATE = re.compile(r" ?\.?([a-z])(\d++)(?: ?(?!v|c\d$)([a-z])(\d++))?(?: (\d{4}))?")
# With no period, V2 and C2 are cutters, unless they follow a date or are in another case.
_BARE_CAPTIONS = re.compile(r" (?:([vV])(\d{1,3}))? ?(?:([cC])(\d))?$")
_CUTTER_AND_DATE = re.compile(rf"[A-Za-z]\d+[A-Za-z]* {YEAR}[A-Za-z]?$")
_CAPITAL_CUTTER = re.compile(r"[A-Z]\d")
_VOLUME_IN_OTHER_CASE = re.compile(r"(?<= )v(?=\d{1,3}[ ,:])")
_BARE_VOLUME = re.compile(r"(?<=\d{4} )v(?=\d+ [a-z]{3})")


def lc(text: str) -> FilingKey:
    """File an LC or NLM number: class letters, the class number by value, then the book number."""
    match = _LC_CLASS.match(text.lower())
    if not match:
        return generic(text)
    letters, whole, decimals = match.groups("")
    key, rest = word(letters), text[match.end() :]
    if whole:
        key += number(whole, decimals)
    elif rest.strip(" ."):
        key += _NO_NUMBER
    # In maps a cutter follows the date.
    return _with_book_number(key, rest, _WORK_MARK, is_map=letters == "g")


def dewey(text: str) -> FilingKey:
    """File a Dewey number: the class by value, without segmentation marks, then the book number."""
    match = _DEWEY_CLASS.match(text)
    if not match:
        return generic(text)
    decimals = (match[2] or "").replace("/", "").replace("'", "")
    return _with_book_number(number(match[1], decimals), text[match.end() :])


def _with_book_number(
    key: bytes, text: str, names: bytes = WORD, is_map: bool = False
) -> FilingKey:
    """Add cutters as decimals, dates and ordinals by value, and work letters.

    `names` is the rank of a whole word that stands in place of the first cutter.
    """
    volume = copy = ""
    lower = text.lower()
    if usual := _CUTTERS_AND_DATE.fullmatch(lower):
        letter, digits, next_letter, next_digits, year = usual.groups()
        key += cutter(letter, digits) + (cutter(next_letter, next_digits) if next_letter else b"")
        return FilingKey(key + number(year) if year else key)
    if _CAPTION_MAY_FOLLOW.search(lower):
        lower, copy = split_copy(lower if is_map else _with_periods(text))
        first = _CUTTER.search(lower)
        lower, volume = split_volume(lower, first.end() if first else _after_a_word(lower))
    keys = [key]
    is_first = True
    for ordinal, whole, initial, spaced, letters, digits, colon in _BOOK_ELEMENT.findall(lower):
        letters, digits = letters or initial, digits or spaced
        if colon:
            keys.append(LAST)
        elif not letters:
            keys.append(number(ordinal or whole))
        elif digits and (is_first or len(letters) < 3):
            keys.append(cutter(letters, digits))
        elif is_first:
            keys.append(word(letters, names) if len(letters) > 3 else word(letters))
        else:
            keys.append(word(letters, _WORK_MARK) + (number(digits) if digits else b""))
        is_first = is_first and not letters
    return _filed(b"".join(keys), volume, copy)


def _filed(key: bytes, volume: str, copy: str) -> FilingKey:
    return FilingKey(key, volume_key(volume) if volume else b"", number(copy) if copy else b"")


def _after_a_word(text: str) -> int:
    return len(text) - len(text.lstrip(" .").partition(" ")[2])


def _with_periods(text: str) -> str:
    """Lower the case, and add the period that makes a bare v2 or c2 a caption."""
    bare = _BARE_CAPTIONS.search(text, max(len(text) - 9, 0))
    if bare and bare[0].strip():
        head = text[: bare.start()]
        in_other_case = bare[0].islower() and _CAPITAL_CUTTER.search(head)
        if in_other_case or _CUTTER_AND_DATE.search(head[-30:]):
            text = head + re.sub(r"([vVcC])", r" \1.", bare[0])
    if " v" in text and (capital := _CAPITAL_CUTTER.search(text)):
        text = text[: capital.end()] + _VOLUME_IN_OTHER_CASE.sub("v.", text[capital.end() :])
    return _BARE_VOLUME.sub("v.", text.lower())


_SHELF_MARK_ELEMENT = re.compile(
    rf"""(?<=\ \.)([a-z])(\d+) | ({LETTER}+)
    | ((?<![\d.])\d++|(?<=[a-z]\.)\d{{3}})\.(\d++)(?!\.\d) | (\d+)""",
    re.VERBOSE,
)
# A capital V is a press or a Roman five.
_IS_A_VOLUME = re.compile(r"(?:v|(?i:vol|volume))\.? ?\d")
_DIGIT = re.compile(r"\d")
# Capitals that name a press or a shelf, though v.2 is a volume and c.2 a copy.
_PRESS_LETTER = re.compile(
    r"(?<![A-Za-z])(?:V(?= \d|\.\d+\.\w)|[IVX]+\.? [CNTV](?=\.))|^\D+?(?:\. V(?=\.)| V(?=\. ))"
    r"|^[^\d ]+ V(?=\.)"
)
# IX is the one numeral below XL that the alphabet puts out of order. As VIIII it is in order.
_NINES = {f"{'x' * tens}ix": f"{'x' * tens}viiii" for tens in range(4)}
_MONTH_NAMES = {name for code in ("en", "it") for name in list(FULL_NAMES[code].values())[:12]}


def generic(text: str) -> FilingKey:
    """File a call number of no known scheme: word by word, with numbers by value."""
    if _IS_A_VOLUME.match(text):
        return FilingKey(volume_key(text))
    presses = max((press.end() for press in _PRESS_LETTER.finditer(text)), default=0)
    rest, copy = split_copy(text[presses:].lower())
    text = text[:presses].lower() + rest
    if text.rstrip(".") in _MONTH_NAMES:
        text = text[:3]
    # The first word is the mark itself, as in Box 12.
    digit = _DIGIT.search(text)
    start = min(digit.end() if digit else len(text), len(text.partition(" ")[0]))
    start = max(start, presses)
    rest, volume = split_volume(text[start:], digit.end() - start if digit else len(text))
    return _filed(words_key(text[:start] + rest), volume, copy)


def words_key(text: str) -> bytes:
    """File lower-case text word by word, taking nothing in it for a volume or a copy."""
    keys = []
    for initial, figures, letters, whole, decimals, digits in _SHELF_MARK_ELEMENT.findall(text):
        if initial:
            keys.append(cutter(initial, figures))
        else:
            keys.append(
                word(_NINES.get(letters, letters)) if letters else number(whole or digits, decimals)
            )
    return b"".join(keys)


# Few libraries use the schemes from here on, so their patterns are compiled when first used.
_SUDOC_ELEMENT = rf"\d+|{LETTER}+|[:/-]"
_SUDOC_SIGNS = {":": b":", "-": b"x", "/": b"y"}
_SUDOC_DATE, _SUDOC_LETTERS = b"D", b"L"
_SUDOC_YEAR = r"(?:1?9\d|1?8[5-9]|20\d)\d(?<!^20\d)"
# U.S. files as US does, but v.A is a volume.
_INITIALS = r"(?<=[\d:/ -])(?!v\.)[a-z](?:\. ?[a-z](?![a-z]))++\.?"
_AFTER_SUDOC = re.compile(r":.*?\d (?=[a-z])")


def sudoc(text: str) -> FilingKey:
    """File a SuDoc number: stem, then book number; in each, dates, letters, numbers, then words."""
    text, copy = split_copy(
        re.sub(_INITIALS, lambda each: re.sub("[. ]", "", each[0]) + " ", text.lower())
    )
    volume = ""
    if after := _AFTER_SUDOC.match(text, max(text.find(":"), 0)):
        rest, volume = split_volume(text[after.end() :], 0)
        text = text[: after.end()] + rest
    keys: list[bytes] = []
    in_book_number, previous = False, ""
    for each in re.findall(_SUDOC_ELEMENT, text.rstrip(" :/-.")):
        is_addition = in_book_number and previous == "/"
        if each in _SUDOC_SIGNS:
            keys.append(_SUDOC_SIGNS[each])
            in_book_number |= each == ":"
        elif not each.isdigit():
            is_word = not keys or (is_addition and (len(each) > 2 or each in ("v", "pt", "no")))
            keys.append(word(each) if is_word else word(each, _SUDOC_LETTERS))
        elif (is_addition or previous == ":") and re.fullmatch(_SUDOC_YEAR, each):
            keys.append(number(each.rjust(4, "1"), rank=_SUDOC_DATE))
        else:
            keys.append(number(each))
        previous = each
    return _filed(b"".join(keys), volume, copy)


# After + and /, the simple number and its author marks, these file in this order.
_UDC_ORDER = (":", "::", "=", "(0", "(", "(=", '"', "*", "a/z", "-", ".0", "'")
_UDC_SIGNS = {sign: bytes([ord("a") + n]) for n, sign in enumerate(_UDC_ORDER)}
_UDC_ELEMENT = rf"""\d[\d.]*+|::|\((?==)=|\((?=0)|[:=(*'+/)"-]|{LETTER}+"""
_UDC_NOTATION = (
    r"""(?:\([^()]{0,80}+\)|"[^"]{0,80}+"|[^ ]|\ (?=[:=("+/*-])|(?<=[:=+/-])\ |\ (?=\.\d))*+"""
)
_BEFORE_SIMPLE = {"+": b"\x01\x01", "/": b"\x01\x02"}


def udc(text: str) -> FilingKey:
    """File a UDC number: every number as a decimal fraction, and the signs in UDC's order."""
    match = re.match(_UDC_NOTATION, text)
    end = match.end() if match else 0
    notation = text[:end].lower().replace(" ", "")
    key = bytearray()
    previous, in_quotes = "", False
    for match in re.finditer(_UDC_ELEMENT, notation):
        each = match[0]
        if each[0].isdigit():
            key += _udc_number(each, previous)
        elif each in _BEFORE_SIMPLE:
            key[-1:] = _BEFORE_SIMPLE[each]
        elif each == ")" or (each == '"' and in_quotes):
            key += END
        elif each == "'" and len(previous.replace(".", "")) % 3 == 0:
            key[-1:] = b"0~"  # after the .0 auxiliaries, which here look like subdivisions
        elif each == "(" and notation.startswith("0", match.end()):
            key += _UDC_SIGNS["(0"]
        else:
            key += _UDC_SIGNS.get(each) or word(each, _UDC_SIGNS["a/z"])
        previous, in_quotes = each, in_quotes != (each == '"')
    return _with_book_number(bytes(key), text[end:])


def _udc_number(text: str, sign: str) -> bytes:
    if sign == "/":  # the wider span files first
        digits = text.replace(".", "").translate(str.maketrans("0123456789", "9876543210"))
        return digits.encode() + b"~" + END
    # The same form as a Dewey number, since a simple UDC number cannot be told from one.
    key, count = [NUMBER + b"3"], 0
    for group in text.split("."):
        # A point after every third digit is only for the eye.
        if group.startswith("0") and count % 3:
            key.append(END + _UDC_SIGNS[".0"])
            count = 0
        key.append(group.encode())
        count += len(group)
    return b"".join(key) + END


# What is added to a CLC class files before its subdivisions, in this order.
_CLC_SIGNS = str.maketrans('-("=<:+', "#$%&'()", ".)> a")
_CLC_CLASS = r"""([A-Za-z]{1,2}) ?((?:[\d.\-=:+()<>"]|a(?![a-z\d])|(?<=[:+])[A-Z]{1,2})*+)"""


def clc(text: str) -> FilingKey:
    """File a Chinese Library Classification number: the class digit by digit, then the book's."""
    match = re.match(_CLC_CLASS, text)
    if not match:
        return generic(text)
    key = word(match[1].lower())
    if match[2] or text[match.end() :]:
        key += NUMBER + match[2].translate(_CLC_SIGNS).encode() + END
    return _with_book_number(key, text[match.end() :])


_RVK_CLASS = r"([a-z]{1,2})(?![a-z]) ?(\d*)"
_RVK_COPY = r"\+ ?(\d+)$"
_RVK_ELEMENT = rf"({LETTER}+)(\d*)|([-(.]?) ?(\d+)"
# After a cutter: its volumes, its later editions, its reprints by year, then a second cutter.
_RVK_RANKS = {"-": b"A", "(": b"B", ".": b"C", "": NUMBER}


def rvk(text: str) -> FilingKey:
    """File a Regensburg number: the class by value, cutters as decimals, then what follows them."""
    text, copy = split_copy(text.lower())
    if further := re.search(_RVK_COPY, text):
        text, copy = text[: further.start()], further[1]
    match = re.match(_RVK_CLASS, text)
    if not match:
        return generic(text)
    rest, volume = split_volume(text[match.end() :], len(text))
    keys = [word(match[1]), number(match[2]) if match[2] else b""]
    in_volume = False
    for letters, figures, sign, digits in re.findall(_RVK_ELEMENT, rest):
        if letters:
            keys.append(cutter(letters, figures))
        elif sign == "." and in_volume:  # a part, as in -2.1
            keys.append(number(digits))
        else:
            is_short_year = sign == "." and len(digits) == 3  # .985 is 1985
            century = ("2" if digits[0] == "0" else "1") if is_short_year else ""
            keys.append(number(century + digits, rank=_RVK_RANKS[sign]))
        in_volume = sign == "-" or (in_volume and not letters and sign != "(")
    return _filed(b"".join(keys), volume, copy)


RULES = {"lc": lc, "nlm": lc, "dewey": dewey, "sudoc": sudoc, "udc": udc, "other": generic}
RULES |= {"clc": clc, "rvk": rvk}
