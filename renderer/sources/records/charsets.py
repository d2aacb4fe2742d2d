"""Which character set a record is really in, and the repairs that its text may need."""

import re
import unicodedata

from renderer.sources.records import UNREADABLE
from renderer.sources.records.library_charsets import decode_iso5426, decode_marc8

LIBRARY_CHARSETS = {"marc8": decode_marc8, "iso5426": decode_iso5426}

# Some systems write "%x" before the semicolon.
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{1,6})(?:%x)?;")
_NOT_TEXT = re.compile("[\x1b\ud800-\udfff]")

# UTF-8 that was taken for Latin-1 or Windows-1252 and encoded again.
_WINDOWS = {ord(bytes([b]).decode("cp1252", "ignore") or chr(b)): b for b in range(0x80, 0xA0)}
_DOUBLED = re.compile(f"[Â-ô][\x80-¿{''.join(map(chr, _WINDOWS))}]")
# Sound text with the same shape: an accented letter, then punctuation, as in «CAFÉ».
_INNOCENT = re.compile(
    "(?:(?<![a-z])[Æ-Þ]|[ß-ï])[«»“”‘’…–—®™\xa0\x9c]+(?![Â-ô])"
    "|(?<=[A-Z]{2})[ÃÄÅ][»”’\xa0](?![A-Za-z])"
)

# Signs of a wrong character set: what cannot be read, and what can but is seldom written.
_IMPOSSIBLE = re.compile(
    "[\ufffdÿ˙\x1b]|[ -@\\[-`][\u0300-\u036f\ufe20-\ufe23]|[a-z][À-ÞĐĲŁŒ][a-z]"
)
_UNLIKELY = re.compile(
    "[\u0300-\u030f\u0311-\u0322\u0324\u0326-\u032f\u0333ǍǎǏ-ǰḐḑḨḩḰḱḾḿṔṕẀ-ẙ]"
    "|\ufe20(?!.{1,3}\ufe21)|(?<!\ufe20.)(?<!\ufe20..)\ufe21"
    "|\ufe22(?!.\ufe23)|(?<!\ufe22.)\ufe23|Đ[0-9]|[^aeiouhkgszcKGSZCH]\u0332|[ḻṉṟṯḇḏ]"
    "|[a-z][À-ÞĐĲŁŒ]|[¢-©¬®-±µ¶¸¼-¾×÷ˆ‰][A-Za-z]|[âãåæ][A-Z][a-z]|[áâèå][aeiou]"
)


def charset_named(name: str) -> str:
    """Our name for MARC-8 or ISO 5426, however it is spelt; any other name as it is."""
    plain = re.sub(r"[-_ ]", "", name.lower())
    return plain if plain in LIBRARY_CHARSETS else name


def decode(data: bytes, charset: str) -> str:
    if charset in LIBRARY_CHARSETS:
        return LIBRARY_CHARSETS[charset](data)
    return data.decode(charset, "replace")


def evident_charset(data: bytes) -> str | None:
    """The character set, if the bytes leave no doubt. Other sets seldom pass for UTF-8."""
    if data.isascii():
        return "marc8" if b"\x1b" in data else "utf-8"
    text = data.decode("utf-8", "ignore")
    unreadable = len(data) - len(text.encode())
    readable = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if readable >= unreadable else None


def misfit_score(data: bytes, charset: str) -> int:
    """Score how unlikely it is that the bytes are text in this character set."""
    # A subfield's code is not the first letter of its word.
    text = unicodedata.normalize("NFC", re.sub("\x1f.", " ", decode(data, charset)))
    return 2 * len(_IMPOSSIBLE.findall(text)) + len(_UNLIKELY.findall(text))


def clean(text: str) -> str:
    """Repair text: undo double encoding, resolve `&#x…;` references, and put it in NFC."""
    if is_plain(text):
        return text
    text = _REFERENCE.sub(_referred_to, _undoubled(text))
    return unicodedata.normalize("NFC", _NOT_TEXT.sub(UNREADABLE, text))


def is_plain(text: str) -> bool:
    """Whether one look shows that the text needs no cleaning."""
    return text.isascii() and "&#x" not in text and "\x1b" not in text


def is_sound(text: str) -> bool:
    """Whether it is certain that no part of the text will be unreadable once it is cleaned."""
    if UNREADABLE in text or "&#x" in text or "\x1b" in text:
        return False
    if text.isascii():
        return True
    has_surrogates = text.encode(errors="ignore").decode() != text
    return not (has_surrogates or _DOUBLED.search(text))


def _referred_to(reference: re.Match[str]) -> str:
    point = int(reference[1], 16)
    return chr(point) if 0x20 <= point <= 0x10FFFF or point in (9, 10, 13) else UNREADABLE


def _undoubled(text: str) -> str:
    while _DOUBLED.search(text) and _DOUBLED.search(_INNOCENT.sub(" ", text)):
        try:
            text = text.translate(_WINDOWS).encode("latin-1").decode("utf-8")
        except UnicodeError:
            break
    return text
