"""The fast path: Latin, Greek and Cyrillic in which each character is one glyph, side by side."""

from functools import lru_cache
from itertools import accumulate

from renderer.render.output.glyphs import STROKE, FontStyle, Line, Run

ASCENT, DESCENT = 0.80, 0.22  # the room that any line gets, in ems
_CLEARANCE = 0.02
# All are below glyphs.PLAIN_LIMIT. The soft hyphen, U+00AD, is left to the shaper.
_LATIN = (" ~", "\xa0\xac", "\xae\u024f", "\u1e00\u1eff", "––", "‘’", "“”", "……")
_GREEK_AND_CYRILLIC = ("\u0386\u0386", "\u0388\u0481", "\u048a\u052f", "\u1f00\u1fbc")


def ascent_and_descent(style: FontStyle, bottom: int, top: int) -> tuple[float, float]:
    """Find the room, in ems, that a line needs for ink between two heights in font units."""
    em, spread = style.font.em, STROKE / 2 if style.embolden else 0
    return max(ASCENT, top / em + spread + _CLEARANCE), max(DESCENT, spread - bottom / em)


class PlainFont:
    """Measures plain text. Gives None if a character needs shaping, or is not in the font."""

    def __init__(self, style: FontStyle) -> None:
        self._style = style
        self._widths: dict[str, float] = {}  # of the characters met so far
        self._tall: list[tuple[str, tuple[float, float]]] = []  # those of unusual ascent or descent
        self._is_ascii_usual = True

    def shape(self, text: str) -> Line | None:
        try:
            width = sum(map(self._widths.__getitem__, text))
        except KeyError:
            return self.shape(text) if self._measure_new_characters(text) else None
        ascent, descent = ASCENT, DESCENT
        if not (self._is_ascii_usual and text.isascii()):
            for character, (above, below) in self._tall:
                if character in text:
                    ascent, descent = max(ascent, above), max(descent, below)
        return Line(text, width, ascent, descent, False, (Run(self._style, text),) if text else ())

    def edges(self, text: str) -> list[float] | None:
        """The width of the text before each position in it."""
        try:
            return list(accumulate(map(self._widths.__getitem__, text), initial=0.0))
        except KeyError:
            return self.edges(text) if self._measure_new_characters(text) else None

    def _measure_new_characters(self, text: str) -> bool:
        return all(map(self._measure_character, set(text).difference(self._widths)))

    def _measure_character(self, character: str) -> bool:
        font = self._style.font
        if not (glyph := _is_plain(character) and font.glyph(character)):
            return False
        if (needed := ascent_and_descent(self._style, *font.ink(glyph)[1::2])) != (ASCENT, DESCENT):
            self._tall.append((character, needed))
            if character.isascii():
                self._is_ascii_usual = False
        self._widths[character] = font.advance(glyph) / font.em
        return True


@lru_cache(maxsize=4096)
def _is_plain(character: str) -> bool:
    return any(ends[0] <= character <= ends[1] for ends in (*_LATIN, *_GREEK_AND_CYRILLIC))
