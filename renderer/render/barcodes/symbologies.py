"""The kinds of barcode: what each can carry, and its pattern of ink and paper.

python-barcode pads, truncates and upper-cases in silence, so each value is checked first.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from string import ascii_uppercase, digits
from typing import TYPE_CHECKING, cast

from renderer.base.language import _, translatable
from renderer.base.problems import ItemError, ShelfprintError, did_you_mean

if TYPE_CHECKING:
    from renderer.render.barcodes.python_barcode_internals import ShortestCode128

# One string for each row of modules: "1" is ink. A wide bar or space is three modules.
Rows = tuple[str, ...]

_ASCII = frozenset(map(chr, range(128)))
_PRINTABLE = frozenset(map(chr, range(32, 127)))
_DIGITS = frozenset(digits)
_CODABAR = frozenset(digits + "-$:/.+")
_CODE39 = frozenset(digits + ascii_uppercase + " -.$/+%")
_PIXELS = b"1" + b"0" * 255


@dataclass(frozen=True, slots=True)
class Symbology:
    title: str
    encoder: Callable[[str], Rows]
    longest: int  # characters
    modules: tuple[float, float] = (0.165, 0.33)  # the smallest and largest, in millimetres
    quiet_zone: int = 10  # the blank modules beside a linear code, and all round a square one
    two_widths: bool = False  # whether the ratio of wide to narrow is ours to choose


@lru_cache(maxsize=64)
def symbology_named(name: str) -> str:
    """Find the key in SYMBOLOGIES for a name in any case and with any punctuation."""
    key = "".join(filter(str.isalnum, name.casefold()))
    key = _OTHER_NAMES.get(key, key)
    if key not in SYMBOLOGIES:
        advice = _("{key} The symbologies are {symbologies}.").format(
            key=did_you_mean(key, SYMBOLOGIES), symbologies=", ".join(SYMBOLOGIES)
        )
        raise ShelfprintError(_("there is no symbology '{name}'").format(name=name), advice)
    return key


def encode(value: str, symbology: str) -> Rows:
    """Make the bars that scan as exactly this value. Raises ItemError if there are none."""
    kind = SYMBOLOGIES[symbology]
    if not value:
        raise ItemError(_("the barcode is empty"), _("Give the item a barcode."))
    if len(value) > kind.longest:
        reason = _("it has {count} characters, and the most is {longest}")
        reason = reason.format(count=len(value), longest=kind.longest)
        if symbology == "qr":
            raise _refusal(value, symbology, reason, _("Shorten it."))
        raise _refusal(value, symbology, reason, _("Shorten it, or use the symbology qr."))
    return kind.encoder(value)


def _code128(value: str) -> Rows:
    if not value.isascii():
        _require_characters(value, _ASCII, "code128")
    return tuple(_code128_class()(value).build())


@cache  # importing it for each barcode would take a sixth of the time
def _code128_class() -> "type[ShortestCode128]":
    from renderer.render.barcodes.python_barcode_internals import ShortestCode128

    return ShortestCode128


def _codabar(value: str) -> Rows:
    from barcode.codabar import CODABAR

    has_letters = len(value) > 1 and value[0] in "ABCD" and value[-1] in "ABCD"
    framed = value if has_letters else f"A{value}A"
    _require_characters(value, _CODABAR, "codabar", part=framed[1:-1])
    if len(framed) < 4:
        raise _refusal(value, "codabar", _("scanners ignore one with fewer than 2 characters"))
    return tuple(CODABAR(framed, narrow=1, wide=3).build())


def _code39(value: str) -> Rows:
    from barcode.codex import Code39

    _require_characters(value, _CODE39, "code39")
    return tuple(Code39(value, add_checksum=False).build())


def _itf(value: str) -> Rows:
    from barcode.itf import ITF

    _require_characters(value, _DIGITS, "itf")
    if len(value) % 2:
        raise _refusal(value, "itf", _("it has an odd number of digits"))
    if len(value) < 6:
        raise _refusal(value, "itf", _("scanners ignore one with fewer than 6 digits"))
    return tuple(ITF(value, narrow=1, wide=3).build())


def _ean13(value: str) -> Rows:
    from barcode.ean import EuropeanArticleNumber13

    _require_characters(value, _DIGITS, "ean13")
    if len(value) not in (12, 13):
        raise _refusal(value, "ean13", _("it has {count} digits, not 13").format(count=len(value)))
    ean = EuropeanArticleNumber13(value)
    if ean.ean != value:
        is_short = len(value) == 12
        reason = _("its check digit is missing") if is_short else _("its check digit is wrong")
        advice = _("Correct it to '{ean}' if that is meant, or use the symbology code128.")
        raise _refusal(value, "ean13", reason, advice.format(ean=ean.ean))
    return tuple(ean.build())


def _telepen(value: str) -> Rows:
    # Control characters would switch a scanner to Telepen's numeric mode.
    _require_characters(value, _PRINTABLE, "telepen")
    return (_zxing_rows(value, "telepen", "TelepenAlpha")[0].rstrip("0"),)


def _qr(value: str) -> Rows:
    return _zxing_rows(value, "qr", "QRCode", ec_level="M")


def _datamatrix(value: str) -> Rows:
    return _zxing_rows(value, "datamatrix", "DataMatrix", force_square=True)


def _zxing_rows(value: str, symbology: str, zxing_name: str, **options: object) -> Rows:
    import zxingcpp

    if value.startswith("\ufeff"):
        reason = _("it starts with a byte order mark, which scanners drop")
        raise _refusal(value, symbology, reason, _("Take the mark out."))
    zxing_format = getattr(zxingcpp.BarcodeFormat, zxing_name)
    if not value.isascii():
        options["eci"] = "UTF-8"  # or else the scanner has to guess the character set
    try:
        value.encode("utf-8")
        code = zxingcpp.create_barcode(value, zxing_format, **options)
    except UnicodeEncodeError:
        raise _refusal(value, symbology, _("it is not valid text"), _("Correct it.")) from None
    except ValueError:
        raise _refusal(value, symbology, _("it is too long"), _("Shorten it.")) from None
    image = zxingcpp.write_barcode_to_image(code, add_quiet_zones=False)
    width = image.shape[1]
    modules = bytes(cast(bytes, image)).translate(_PIXELS).decode("ascii")  # it is a buffer
    return tuple(modules[at : at + width] for at in range(0, len(modules), width))


def _require_characters(
    value: str, allowed: frozenset[str], symbology: str, part: str | None = None
) -> None:
    checked = value if part is None else part
    if not allowed.issuperset(checked):
        stray = next(each for each in checked if each not in allowed)
        reason = _("it has the character {stray!r}").format(stray=stray)
        advice = "" if value.isascii() else _("Use the symbology qr or datamatrix.")
        raise _refusal(value, symbology, reason, advice)


def _refusal(value: str, symbology: str, reason: str, advice: str = "") -> ItemError:
    cause = _("the barcode {value} cannot be {title}: {reason}")
    cause = cause.format(value=quoted(value), title=_(SYMBOLOGIES[symbology].title), reason=reason)
    return ItemError(cause, advice or _("Use the symbology code128."))


def quoted(value: str) -> str:
    """Write a barcode's value for use in a message."""
    return f"'{value}'" if len(value) <= 40 else f"'{value[:40]}…'"


# docs/barcodes.md gives the reasons for these limits.
SYMBOLOGIES = {
    "code128": Symbology("Code 128", _code128, 80),
    "codabar": Symbology("Codabar", _codabar, 80, two_widths=True),
    "code39": Symbology("Code 39", _code39, 80, two_widths=True),
    "itf": Symbology("ITF", _itf, 80, two_widths=True),
    # EAN-13 needs only 7 modules on its right, but equal zones keep it centred over its digits.
    "ean13": Symbology("EAN-13", _ean13, 80, modules=(0.25, 0.4), quiet_zone=11),
    "qr": Symbology(translatable("a QR code"), _qr, 2000, modules=(0.25, 0.8), quiet_zone=4),
    "datamatrix": Symbology("Data Matrix", _datamatrix, 1000, modules=(0.25, 0.8), quiet_zone=2),
    "telepen": Symbology("Telepen", _telepen, 69),
}
_OTHER_NAMES = {
    "qrcode": "qr",
    "ean": "ean13",
    "nw7": "codabar",
    "code3of9": "code39",
    "interleaved2of5": "itf",
    "i2of5": "itf",
}
