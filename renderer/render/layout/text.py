"""Turn text into shaped lines, in the fonts that a site has."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from pathlib import Path

from renderer.render.layout.faces import Face, FontChoice, font_files
from renderer.render.layout.plain import PlainFont
from renderer.render.layout.wrapping import SPACES, Direction, Paragraph, wrap_paragraph
from renderer.render.output.fonts import Font, read_fonts
from renderer.render.output.glyphs import Line
from renderer.site import Site

_NEW_LINE = re.compile("\r\n|[\n\r\v\f\x85\u2028\u2029]")
_MOST_KEPT = 20_000  # characters in the lines that are remembered


class Typesetter:
    """Shapes and wraps text in any face that a site has. Safe to share between threads."""

    def __init__(self, site_fonts: Sequence[Font]) -> None:
        self.site_families = sorted({font.family for font in site_fonts})
        self.in_face = lru_cache(maxsize=64)(lambda face: FaceSetter(FontChoice(face, site_fonts)))

    def shape(self, text: str, face: Face) -> Line:
        """Shape one line. Tabs and line ends in the text become spaces."""
        return self.in_face(face).shape(text)


class FaceSetter:
    """Shapes and wraps text in one face, by the fast path for plain text where it can."""

    def __init__(self, fonts: FontChoice) -> None:
        self._fonts, self._plain = fonts, PlainFont(fonts.first)
        # A label that is squeezed is set again, and the next one has the same library.
        self._recent: dict[object, Line] = {}
        self._characters_kept = 0
        self.wrap = lru_cache(maxsize=4)(self._wrap)

    def shape(self, text: str, direction: Direction | None = None) -> Line:
        """One line. Tabs and line ends in the text become spaces."""
        key = (text, direction) if direction else text
        if line := self._recent.get(key):
            return line
        if direction is None or not (direction.rtl or any(direction.levels)):
            line = self._plain.shape(text)
        line = line or self._shape_any_script(text, direction)
        if self._characters_kept > _MOST_KEPT:
            self._recent, self._characters_kept = {}, 0
        self._recent[key] = line
        self._characters_kept += len(text)
        return line

    def _wrap(self, text: str, width: float, most: int | None = None) -> list[Line]:
        """Lines of at most `width` ems; only a single grapheme or an ellipsis can be wider.

        With `most`, there are no more lines than that, and an ellipsis shows any cut.
        """
        paragraphs = [text] if text.isprintable() else _NEW_LINE.split(text.replace("\t", " "))
        while len(paragraphs) > 1 and not paragraphs[-1].strip(SPACES):
            paragraphs.pop()
        lines: list[Line] = []
        for number, each in enumerate(paragraphs, 1):
            left = None if most is None else most - len(lines)
            if left is not None and left <= 0:
                break
            paragraph = self.measure(each.rstrip(SPACES))
            lines += wrap_paragraph(paragraph, self.shape, width, left, number < len(paragraphs))
        return lines

    def measure(self, text: str) -> Paragraph:
        """Find the text's widths, and the places where ICU lets a line end."""
        if edges := self._plain.edges(text):
            return Paragraph(text, edges, self._line_breaks(text), range(len(text) + 1))
        from renderer.render.layout.shaping import measure_paragraph

        return measure_paragraph(text, self._fonts)

    @cached_property
    def _line_breaks(self) -> Callable[[str], list[int]]:
        from renderer.render.layout.shaping import line_breaks

        return line_breaks

    def _shape_any_script(self, text: str, direction: Direction | None) -> Line:
        from renderer.render.layout.shaping import shape_line

        return shape_line(_NEW_LINE.sub(" ", text).replace("\t", " "), self._fonts, direction)


def typesetter(site: Site) -> Typesetter:
    """Get the site's typesetter. It is the same one until the site's fonts change."""
    files = font_files(site.folder / "fonts") if site.folder else []
    return _typesetter(tuple((p, p.stat().st_mtime_ns, p.stat().st_size) for p in files))


@lru_cache(maxsize=4)
def _typesetter(files: tuple[tuple[Path, int, int], ...]) -> Typesetter:
    return Typesetter([font for path, __, __ in files for font in read_fonts(path)])
