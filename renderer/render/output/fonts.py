"""A TrueType font file, read only as far as it is used."""

import struct
import zlib
from functools import cache, cached_property
from pathlib import Path

import uharfbuzz as hb

from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.site import read_bytes

_TRUETYPE = (b"\0\1\0\0", b"true", b"ttcf")
_TABLES = {"cmap", "glyf", "head", "hhea", "hmtx", "loca", "maxp", "name", "post"}
_ADVICE = translatable("Replace it with a TrueType (.ttf or .ttc) font, or take it out of fonts/.")


class Font:
    """One font of a file. Fonts are told apart by `key`, as two files may share a name."""

    def __init__(self, path: Path, data: bytes, index: int = 0) -> None:
        self.path, self.data, self.index = path, data, index
        self._face = hb.Face(data, index)
        self._check()
        self.shaper = hb.Font(self._face)
        self.em: int = self._face.upem
        self.family = self._face.get_name(16) or self._face.get_name(1) or path.stem
        self.postscript_name = self._face.get_name(6) or path.stem
        style = self.table("head")[45]
        self.bold, self.italic = bool(style & 1), bool(style & 2)
        self.weight = int.from_bytes(self.table("OS/2")[4:6]) or 400

    @cached_property
    def key(self) -> str:
        """Its name inside a PDF. It comes from the content, so every process finds the same."""
        return f"F{zlib.crc32(self.data, self.index):08x}"

    def __reduce__(self) -> tuple[object, ...]:
        return _font_at, (self.path, self.index, self.key)

    def glyph(self, character: str) -> int:
        """The character's glyph number, or 0 if the font lacks it."""
        return self.shaper.get_nominal_glyph(ord(character)) or 0

    def advance(self, glyph: int) -> int:
        return int(self.shaper.get_glyph_h_advance(glyph))

    def ink(self, glyph: int) -> tuple[int, int, int, int]:
        """The left, bottom, right and top of a glyph's outline."""
        left, top, width, height = self.shaper.get_glyph_extents(glyph) or (0, 0, 0, 0)
        return left, top + height, left + width, top

    def table(self, tag: str) -> bytes:
        return bytes(self._face.reference_table(tag).data)

    def refusal(self, cause: str = "") -> ShelfprintError:
        return ShelfprintError(cause or _("the font is damaged"), _(_ADVICE), self.path)

    def _check(self) -> None:
        tables = set(self._face.table_tags)
        if tables & {"CFF ", "CFF2"} or self.data.startswith(b"OTTO"):
            raise self.refusal(
                _("the font has PostScript (CFF) outlines, which cannot be embedded")
            )
        if not self.data.startswith(_TRUETYPE):
            raise self.refusal(_("this is not a TrueType font"))
        if not tables >= _TABLES:
            raise self.refusal(_("the font is damaged or has no outlines"))
        if self._is_cut_short() or len(self.table("head")) < 54:
            raise self.refusal()
        if int.from_bytes(self.table("OS/2")[8:10]) & 0x020F in (0x0002, 0x0200, 0x0202):
            raise self.refusal(_("the font's licence forbids embedding it in a PDF"))

    def _is_cut_short(self) -> bool:
        data, start = self.data, 0
        try:
            if data.startswith(b"ttcf"):
                (start,) = struct.unpack_from(">L", data, 12 + 4 * self.index)
            (count,) = struct.unpack_from(">H", data, start + 4)
            places = struct.iter_unpack(">8xLL", data[start + 12 : start + 12 + 16 * count])
            return any(offset + length > len(data) for offset, length in places)
        except struct.error:
            return True


@cache
def _font_at(path: Path, index: int, key: str) -> Font:
    """Load a font that another process has named. The key tells a file that has been replaced."""
    if font := next((x for x in read_fonts(path) if (x.index, x.key) == (index, key)), None):
        return font
    raise ShelfprintError(_("the font was replaced while it was in use"), _("Try again."), path)


def read_fonts(path: Path) -> list[Font]:
    """Read the font in a file, or the several in a collection."""
    if not (data := read_bytes(path)):
        raise ShelfprintError(_("the font file is empty"), _(_ADVICE), path)
    return [Font(path, data, index) for index in range(hb.Face(data).count or 1)]
