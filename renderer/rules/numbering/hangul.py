"""Hangul syllables, and the readings that a site gives to Hanja."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import Site
from renderer.site.stamps import cached_until_changed
from renderer.site.tables import table_lines

# In Unicode's order, from which a syllable's code is computed.
INITIALS = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"
VOWELS = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ"
_FINALS = 28
_JAMO = re.compile("[가-힣]?[\u1100-\u11ff]+")
_READING = re.compile(r"(\S)\s+([가-힣])(?:\s+([가-힣]))?")


def syllable_of(initial: str, vowel: str) -> str:
    return chr(ord("가") + (INITIALS.index(initial) * len(VOWELS) + VOWELS.index(vowel)) * _FINALS)


def letters_of(syllable: str) -> tuple[str, str]:
    """The initial and the vowel of a syllable."""
    initial, vowel = divmod((ord(syllable) - ord("가")) // _FINALS, len(VOWELS))
    return INITIALS[initial], VOWELS[vowel]


def is_syllable(letter: str) -> bool:
    return "가" <= letter <= "힣"


def is_hanja(letter: str) -> bool:
    return bool(letter) and " IDEOGRAPH-" in unicodedata.name(letter, "")


def is_korean(letter: str) -> bool:
    return is_hanja(letter) or (bool(letter) and "HANGUL" in unicodedata.name(letter, ""))


def join_jamo(text: str) -> str:
    """Join jamo into syllables. NFC of the whole would also merge Hanja that differ in reading."""
    return _JAMO.sub(lambda jamo: unicodedata.normalize("NFC", jamo[0]), text)


def name_syllables(name: str, site: Site) -> Iterator[str]:
    """The name in Hangul, up to any dates. Only the Hanja that are asked for need a reading."""
    letters = [letter for letter in join_jamo(name) if letter.isalnum()]
    for place, letter in enumerate(letters):
        if is_syllable(letter):
            yield letter
        elif is_hanja(letter):
            yield reading(letter, site, starts_name=place == 0)
        elif place and not is_korean(letter):
            return
        else:
            cause = _("'{letter}' in '{name}' is not a Hangul syllable")
            advice = _("Write the name in Hangul.")
            raise ShelfprintError(cause.format(letter=letter, name=name), advice)


def reading(hanja: str, site: Site, starts_name: bool = False) -> str:
    for path in site.tables("tab_hanja"):
        readings = read_readings(path)
        if found := readings.get(hanja) or readings.get(unicodedata.normalize("NFC", hanja)):
            return found[starts_name]
    cause = _("the Hanja {letter} (U+{code}) has no reading")
    advice = _("Add it to tab/tab_hanja in the site's folder, or write it in Hangul.")
    raise ShelfprintError(cause.format(letter=hanja, code=f"{ord(hanja):04X}"), advice)


@cached_until_changed
def read_readings(path: Path) -> dict[str, tuple[str, str]]:
    """Each Hanja's usual reading, and the one that it has at the start of a name."""
    readings: dict[str, tuple[str, str]] = {}
    for text, row in table_lines(path):
        found = _READING.fullmatch(join_jamo(text))
        if not found or not is_hanja(found[1]):
            cause = _("'{text}' is not a Hanja with its reading").format(text=text[:60])
            raise row.mistake(cause, _("Write a row such as: 金 금 김"))
        readings.setdefault(found[1], (found[2], found[3] or found[2]))
    # A compatibility ideograph also answers for its ordinary form, unless that has a row.
    return {unicodedata.normalize("NFC", key): each for key, each in readings.items()} | readings
