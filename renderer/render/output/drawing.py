"""Turn marks into the operators of a PDF's content stream."""

import re
from codecs import utf_16_be_encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, repeat
from typing import Any

from renderer.render.output.colours import BLACK, Colour
from renderer.render.output.fonts import Font
from renderer.render.output.glyphs import SLANT, STROKE, FontStyle
from renderer.render.output.marks import (
    TURNS,
    Bars,
    Drawn,
    Group,
    Mark,
    PendingResource,
    Picture,
    Rectangle,
    Text,
)

_THREE_BARS = re.compile("1++0*+1*+0*+1*+0*+").findall
Steps = tuple[float, float, float, float]  # where one step right and one step down lead


@dataclass(frozen=True, eq=False)
class _Frame:
    """A group's origin on the PDF page and its directions. Labels and rows repeat the same few."""

    x: float
    y: float
    steps: Steps
    top: float  # of the page, where the grid of dots starts
    dot: float

    def place(self, x: float, y: float) -> tuple[float, float]:
        right_x, right_y, down_x, down_y = self.steps
        return self.x + x * right_x + y * down_x, self.y + x * right_y + y * down_y

    def nearest_dot(self, right: float, down: float) -> tuple[float, float]:
        (x, y), dot, top = self.place(right, down), self.dot, self.top
        return round(x / dot) * dot, top - round((top - y) / dot) * dot


def draw(marks: Sequence[Mark], dpi: int, page_height: float = 0, keep: bool = False) -> Drawn:
    """Turn marks into PDF operators. With no `page_height`, they can be put on a page later."""
    stream = _ContentStream()
    stream.marks(marks, _page_frame(page_height, dpi))
    return Drawn("".join(stream.parts), stream.pending, stream.plain, marks if keep else ())


class _ContentStream:
    def __init__(self) -> None:
        self.parts: list[str] = []
        self.pending: list[PendingResource] = []
        self.plain: dict[Font, str] = {}

    def marks(self, marks: Sequence[Mark], frame: _Frame) -> None:
        for mark in marks:
            if type(mark) is Group:
                self.marks(mark.marks, _inner_frame(frame, mark.x, mark.y, mark.turn, mark.scale))
            else:
                _DRAW[type(mark)](self, mark, frame)

    def drawn(self, drawn: Drawn, frame: _Frame) -> None:
        for font, text in drawn.plain.items():
            self.plain[font] = self.plain.get(font, "") + text
        self.pending += drawn.pending
        self.parts += _moved_to(frame), drawn.operators, "Q\n"

    def text(self, text: Text, frame: _Frame) -> None:
        if text.colour != BLACK:
            self.parts.append(f"q {_in_colour(text.colour)}\n")
            self.text(Text(text.x, text.y, text.size, text.line), frame)
            self.parts.append("Q\n")
            return
        x, size = text.x, text.size
        for run in text.line.runs:
            font, clusters = run.style.font, run.clusters
            before, between, after = _around_text(frame, x, text.y, size, run.style)
            if isinstance(clusters, str):  # alone on its line, with its code points as codes
                self.plain[font] = self.plain.get(font, "") + clusters
                codes = utf_16_be_encode(clusters)[0].hex()
                self.parts.append(f"{before}{font.key}{between}{codes}{after}")
            else:
                self.pending.append((font, clusters))
                self.parts.append(f"{before}%s{between}%s{after}")
                x += sum([cluster.advance for cluster in clusters]) * size / font.em

    def bars(self, bars: Bars, frame: _Frame) -> None:
        self.parts.append(_before_bars(frame, bars.x, bars.y, bars.cell_width, bars.cell_height))
        for number, row in enumerate(bars.rows):
            found = _THREE_BARS(row)
            columns = accumulate(map(len, found), initial=row.find("1"))
            self.parts += map(_bars, columns, repeat(number), found)
        self.parts.append("Q\n")

    def rectangle(self, box: Rectangle, frame: _Frame) -> None:
        self.parts.append(_rectangle(box, frame))

    def picture(self, picture: Picture, frame: _Frame) -> None:
        x, y = frame.place(picture.x, picture.y + picture.height)
        axes = _axes(frame.steps, picture.width, -picture.height)
        self.pending.append(picture.path)
        self.parts.append(f"q {axes} {x:.4f} {y:.4f} cm /%s Do Q\n")


@lru_cache(maxsize=64)
def _page_frame(height: float, dpi: int) -> _Frame:
    return _Frame(0, height, (1, 0, 0, -1), height, 72 / dpi)


@lru_cache(maxsize=2048)
def _inner_frame(
    outer: _Frame, x: float, y: float, turn: int, scale: tuple[float, float]
) -> _Frame:
    steps = _turned(outer.steps, turn, scale)
    return _frame(*outer.nearest_dot(x, y), steps, outer.top, outer.dot)


_frame = lru_cache(maxsize=4096)(_Frame)


@lru_cache(maxsize=64)
def _turned(steps: Steps, turn: int, scale: tuple[float, float]) -> Steps:
    (cos, sin), (wide, tall), outer = TURNS[turn], scale, _Frame(0, 0, steps, 0, 1)
    return (*outer.place(cos * wide, sin * tall), *outer.place(-sin * wide, cos * tall))


@lru_cache(maxsize=4096)
def _moved_to(frame: _Frame) -> str:
    return f"q {_axes(frame.steps, 1, -1)} {frame.x:z.5f} {frame.y:z.5f} cm\n"


@lru_cache(maxsize=1024)
def _around_text(
    frame: _Frame, x: float, y: float, size: float, style: FontStyle
) -> tuple[str, str, str]:
    """What goes before a font's name, between that and the text's codes, and after them."""
    x, y = frame.place(x, y)
    axes = _axes(frame.steps, 1, -1, SLANT * style.slant)
    between = f" {size:.3f} Tf {axes} {x:z.3f} {y:z.3f} Tm <"
    if style.embolden:
        return f"q 2 Tr 1 j {size * STROKE:.3f} w BT /", between, "> Tj ET\nQ\n"
    return "BT /", between, "> Tj ET\n"


@lru_cache(maxsize=256)
def _before_bars(frame: _Frame, x: float, y: float, cell_width: float, cell_height: float) -> str:
    x, y = frame.nearest_dot(x, y)
    return f"q {_axes(frame.steps, cell_width, cell_height)} {x:z.5f} {y:z.5f} cm\n"


@lru_cache(maxsize=1024)
def _axes(steps: Steps, across: float, down: float, slant: float = 0) -> str:
    """The first four numbers of a matrix whose units are so far across and down a frame."""
    right_x, right_y, down_x, down_y = steps
    first = right_x * across, right_y * across
    second = down_x * down + right_x * slant, down_y * down + right_y * slant
    # Without the sign of -0.0, which the cache cannot tell from 0.0.
    return " ".join(f"{number:z.8f}".rstrip("0").rstrip(".") for number in first + second)


@lru_cache(maxsize=16384)
def _bars(column: int, row: int, modules: str) -> str:
    # Each a hair narrow and filled alone, or a rasteriser rounds thin bars outwards by a dot.
    spans = (bar.span() for bar in re.finditer("1+", modules))
    return "".join(f"{column + at}.01 {row} {end - at - 1}.98 1 re f\n" for at, end in spans)


@lru_cache(maxsize=256)
def _rectangle(box: Rectangle, frame: _Frame) -> str:
    x, y = frame.place(box.x, box.y)
    ink, paint = (f"G {box.stroke:.3f} w", "S") if box.stroke else ("g", "f")
    colour = "" if box.colour == BLACK else f"{_in_colour(box.colour)} "
    return (
        f"q {_axes(frame.steps, 1, 1)} {x:z.4f} {y:z.4f} cm {box.grey:.3f} {ink} {colour}"
        f"0 0 {box.width:z.4f} {box.height:z.4f} re {paint} Q\n"
    )


@lru_cache(maxsize=256)
def _in_colour(colour: Colour) -> str:
    """The operators that choose a colour for filling and for outlines."""
    levels = " ".join(f"{level / 255:.4f}" for level in colour)
    return f"{levels} rg {levels} RG"


_DRAW: dict[type, Callable[[_ContentStream, Any, _Frame], None]] = {
    Text: _ContentStream.text,
    Bars: _ContentStream.bars,
    Rectangle: _ContentStream.rectangle,
    Picture: _ContentStream.picture,
    Drawn: _ContentStream.drawn,
}
