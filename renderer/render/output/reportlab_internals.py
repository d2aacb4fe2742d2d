"""All that Shelfprint uses of reportlab beyond its public interface.

requirements.txt bounds its version, and tests/render/output/test_pdf.py tests each use.
"""

import struct
import weakref
import zlib
from array import array
from collections import deque
from collections.abc import Sequence
from functools import partial
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from reportlab.pdfbase.pdfdoc import BasicFonts, PDFDictionary
from reportlab.pdfbase.ttfonts import TTFError, TTFontFile
from reportlab.pdfgen.canvas import Canvas

from renderer.render.output.fonts import Font

_STREAM = b"<< /Filter /FlateDecode /Length %d %b>>\nstream\n%b\nendstream"
_SPOOL_BYTES = 16_000_000  # more than this waits in a temporary file
_WORD_OFFSETS, _MORE_COMPONENTS = 0x0003, 0x0020  # flags of a composite glyph
# maxp's limits on composite glyphs, by offset: points, contours, components, depth.
_COMPOSITE_LIMITS = {10: 4096, 12: 512, 28: 64, 30: 8}


class CompactCanvas(Canvas):
    """reportlab's canvas, with fonts of shaped glyphs, and with little memory for each page.

    The stock canvas embeds only fonts that it encodes itself, which cannot join Arabic. It also
    keeps every page uncompressed until the end: over 400 MB for 300,000 labels.
    """

    getpdfdata: Any  # reportlab's published types leave it untyped

    def __init__(self) -> None:
        super().__init__(BytesIO(), invariant=1, pageCompression=0, pdfVersion=(1, 6))
        self._file: Any = vars(self)["_doc"]
        self._file.idToObject = self._objects = _PackedObjects(self._file)
        self._fonts, self._forms = self._file.idToObject[BasicFonts], PDFDictionary()
        resources = {"Font": self._file.Reference(self._fonts), "XObject": self._forms}
        self.resources = self._file.Reference(PDFDictionary(resources))
        self._blank_pages: dict[tuple[float, float], bytes] = {}
        self.setPageCallBack(self._pack_page)

    def _make_preamble(self) -> None:
        """Leave out the Helvetica that would start each page: it would not be embedded."""
        self._preamble = ""

    def add_font(self, name: str, font: dict[str, object]) -> None:
        self._fonts[name] = self.add_dictionary(font)

    def add_dictionary(self, entries: dict[str, object]) -> str:
        """Add one of a font's dictionaries to the document, and return the reference to it."""
        return str(self._file.Reference(PDFDictionary(entries)).format(self._file), "ascii")

    def add_stream(self, data: bytes, entries: bytes = b"") -> bytes:
        """Add compressed data to the document, and return the reference to it."""
        file, data = self._file, zlib.compress(data, 2)
        file.signature.update(data)  # or all documents with one title would have one ID
        stream = _STREAM % (len(data), entries, data)  # PDFStream would slow a roll by a twentieth
        return self._objects.add(stream)

    def share_form(self, name: str) -> str:
        """Let any page draw a form XObject, and return the name that its operators must use."""
        self._forms.dict.update(self._file.xobjDict([name]).dict)
        return str(self._file.getXObjectName(name))

    def add_form(self, name: str, size: tuple[float, float], operators: str) -> None:
        """Add a form XObject of a page's size. beginForm would slow a long report by a fiftieth."""
        resources = self.resources.format(self._file)
        entries = b"/Subtype /Form /BBox [0 0 %.5f %.5f] /Resources %b " % (*size, resources)
        self._forms[name] = self.add_stream(operators.encode("ascii"), b"/Type /XObject " + entries)

    def _pack_page(self, number: int) -> None:
        """Have reportlab format the finished page at once, and keep only the bytes."""
        file = self._file
        page = file.Pages.pages.pop()
        self._objects.remove_last()
        size = page.pagewidth, page.pageheight
        if size not in self._blank_pages:  # formatting each page anew would slow a roll
            page.Resources, page.Contents = self.resources, "CONTENTS"
            page.MediaBox = "[0 0 {:.5f} {:.5f}]".format(*size)  # finer than reportlab would round
            page.Trans = page.Rotate = None
            self._blank_pages[size] = page.format(file)
        contents = self.add_stream(page.stream.encode("ascii"))
        packed = self._blank_pages[size].replace(b"CONTENTS", contents)
        file.Pages.addPage(self._objects.add(packed))


class _PackedObjects(dict[Any, Any]):
    """A document's objects by name. A packed one waits in a spool, and its number is its name."""

    def __init__(self, file: Any) -> None:
        super().__init__(file.idToObject)
        self._file, self._sizes = file, deque[int]()
        self._spool = self._new_spool()
        file.idToObjectNumberAndVersion = _Numbers(file.idToObjectNumberAndVersion)
        file.idToOffset = _Offsets()

    def add(self, packed: bytes) -> bytes:
        """Add a packed object, and return the reference to it."""
        number = self._file.objectcounter = self._file.objectcounter + 1
        self._file.numberToId[number] = number
        self._sizes.append(self._spool.write(packed))
        return b"%d 0 R" % number

    def remove_last(self) -> None:
        name = self._file.numberToId.pop(self._file.objectcounter)
        del self[name], self._file.idToObjectNumberAndVersion[name]
        self._file.objectcounter -= 1

    def __missing__(self, number: int) -> bytes:
        """Give up the next packed object: reportlab asks for each once, in order."""
        output = self._file.__accum__
        if output.strings:  # a large file stays on disk until reportlab has made its index
            whole = self._new_spool()
            whole.writelines(output.strings)
            output.strings, output.write = [], whole.write
            output.format = partial(_finished_file, whole)
            self._spool.seek(0)
        data = self._spool.read(self._sizes.popleft())
        if not self._sizes:
            self._spool.close()
        return data

    def _new_spool(self) -> IO[bytes]:
        spool = SpooledTemporaryFile(_SPOOL_BYTES)  # noqa: SIM115 (closed with this object)
        weakref.finalize(self, spool.close)
        return spool


def _finished_file(file: IO[bytes], document: Any) -> bytes:
    """Read the whole PDF, first freeing reportlab's lists of its objects and pages."""
    document.numberToId.clear()
    document.Pages.pages = document.Pages.Kids = None
    with file:
        file.seek(0)
        return file.read()


class _Numbers(dict[Any, tuple[int, int]]):
    """Each object's number and version, by its name."""

    def __missing__(self, number: int) -> tuple[int, int]:
        return number, 0


class _Offsets(dict[Any, int]):
    """Where each object starts in the file, by its name. A packed one's takes only 8 bytes."""

    def __init__(self) -> None:
        self._by_number = array("Q")

    def __setitem__(self, name: Any, offset: int) -> None:
        if isinstance(name, int):  # they come in order, with gaps where the others are
            self._by_number.extend([offset] * (name + 1 - len(self._by_number)))
        else:
            super().__setitem__(name, offset)

    def __missing__(self, number: int) -> int:
        return self._by_number[number]


class Shape(NamedTuple):
    """One glyph of a subset, put together from none or more of the font's own."""

    advance: int
    glyphs: tuple[tuple[int, int, int], ...]  # glyph number, x, y


def subset(font: Font, shapes: Sequence[Shape]) -> tuple[bytes, list[int]]:
    """Cut a font down to these shapes. Returns the font file, and each shape's glyph number."""
    try:
        return _Subsetter(font).cut(shapes)
    except (TTFError, struct.error, LookupError, ValueError) as error:
        raise font.refusal() from error


class _Subsetter(TTFontFile):
    """reportlab's subsetter, given glyphs in place of characters.

    It also skips reportlab's reading of every character and glyph, which costs up to 120 ms.
    """

    def __init__(self, font: Font) -> None:
        self.font = font
        self.limits = bytearray(font.table("maxp"))
        count = int.from_bytes(self.limits[4:6])
        is_long = font.table("head")[51]
        places = struct.unpack_from(f">{count + 1}{'L' if is_long else 'H'}", font.table("loca"))
        self.glyphPos: Any = list(places) if is_long else [place * 2 for place in places]
        # The outlines are all of the file that reportlab reads by position.
        self.outlines = self._ttf_data = bytearray(font.table("glyf"))
        del self.outlines[self.glyphPos[-1] :]
        self.table: Any = {"glyf": {"offset": 0, "length": 0}}
        self.hmetrics: Any = _Metrics(font)

    def cut(self, shapes: Sequence[Shape]) -> tuple[bytes, list[int]]:
        glyphs = {shape: self._glyph(shape) for shape in dict.fromkeys(shapes)}
        self.charToGlyph: Any = dict(enumerate(glyphs.values()))
        for offset, least in _COMPOSITE_LIMITS.items():
            (stated,) = struct.unpack_from(">H", self.limits, offset)
            struct.pack_into(">H", self.limits, offset, max(stated, least))
        # The subsetter numbers glyphs in the order it meets them, after the missing glyph.
        numbers = {shape: number for number, shape in enumerate(glyphs, 1)}
        return self.makeSubset(list(self.charToGlyph)), [numbers[shape] for shape in shapes]

    def _glyph(self, shape: Shape) -> int:
        """The font's own glyph for a shape, or a new composite one."""
        if len(shape.glyphs) == 1:
            glyph, x, y = shape.glyphs[0]
            if glyph and (x, y, shape.advance) == (0, 0, self.font.advance(glyph)):
                return glyph
        parts = [part for part in shape.glyphs if any(self.font.ink(part[0]))]
        left = self._compose(parts) if parts else 0
        self.glyphPos.append(len(self.outlines))
        glyph = len(self.glyphPos) - 2
        self.hmetrics[glyph] = (shape.advance, left & 0xFFFF)
        return glyph

    def _compose(self, parts: list[tuple[int, int, int]]) -> int:
        """Add a composite glyph's outline, and return its left edge."""
        boxes = [
            [edge + shift for edge, shift in zip(self.font.ink(glyph), (x, y, x, y), strict=True)]
            for glyph, x, y in parts
        ]
        lefts, bottoms, rights, tops = zip(*boxes, strict=True)
        self.outlines += struct.pack(">5h", -1, min(lefts), min(bottoms), max(rights), max(tops))
        for number, part in enumerate(parts, 1):
            more = _MORE_COMPONENTS if number < len(parts) else 0
            self.outlines += struct.pack(">HHhh", _WORD_OFFSETS | more, *part)
        return int(min(lefts))

    def get_table(self, tag: str) -> Any:
        if tag == "glyf":
            return self.outlines
        if table := bytes(self.limits) if tag == "maxp" else self.font.table(tag):
            return table
        raise KeyError(tag)


class _Metrics(dict[int, tuple[int, int]]):
    """Each glyph's advance and left bearing, read when asked for."""

    def __init__(self, font: Font) -> None:
        self.font, self.table = font, font.table("hmtx")
        self.pairs = int.from_bytes(font.table("hhea")[34:36])

    def __missing__(self, glyph: int) -> tuple[int, int]:
        place = 4 * glyph + 2 if glyph < self.pairs else 2 * (self.pairs + glyph)
        return self.font.advance(glyph), int.from_bytes(self.table[place : place + 2])
