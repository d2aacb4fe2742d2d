"""Wrap and set a paragraph whose words differ in weight, slant or size."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.render.layout.breaks import break_warnings
from renderer.render.layout.content import LayoutContext, Spot, aligned
from renderer.render.layout.faces import MissingGlyphs
from renderer.render.layout.markup import Node
from renderer.render.layout.strips import Strip
from renderer.render.layout.style import MarkupError, Style
from renderer.render.layout.text import Typesetter
from renderer.render.layout.wrapping import (
    SPACES,
    Direction,
    Paragraph,
    after_spaces,
    left_to_right,
)
from renderer.render.output.glyphs import Line
from renderer.render.output.marks import Mark, Rectangle, Text

_PITCH = 0.6  # ems to a character of fixed type
_ROUNDING = 0.01


class _Span(NamedTuple):
    text: str
    style: Style
    size: float


class _Measured(NamedTuple):
    paragraph: Paragraph  # with its edges in points
    owners: Sequence[_Span]  # of each character
    size: float  # of a line with no characters


class _Piece(NamedTuple):
    level: int
    span: _Span
    line: Line
    width: float


def span_strips(node: Node, x: float, width: float, context: LayoutContext) -> Iterator[Strip]:
    for measured in _paragraphs(node, context):
        lines = list(_lines(measured.paragraph, width + _ROUNDING))
        if context.item and len(lines) > 1:
            text, setter = measured.paragraph.text, context.typesetter.in_face(node.style.face)
            texts = [text[start:end] for start, end in lines]
            context.warnings |= break_warnings(text, texts, context.item.call_number, setter)
        for start, end in lines:
            pieces = _pieces(measured, start, end, context.typesetter)
            yield _line_strip(pieces, measured, node.style, Spot(x, 0, width))


def span_widths(node: Node, context: LayoutContext) -> tuple[float, float, float]:
    """Measure a paragraph's widest letter, widest word and widest line."""
    letter = word = line = 0.0
    for (text, edges, breaks, *__), _owners, _size in _paragraphs(node, context):
        letter = max([letter, *(right - left for left, right in pairwise(edges))])
        for start, end in pairwise([0, *breaks, len(text)]):
            word = max(word, edges[start + len(text[start:end].rstrip(SPACES))] - edges[start])
        line = max(line, edges[-1])
    return letter, line if node.style.nowrap else word, line


def _paragraphs(node: Node, context: LayoutContext) -> list[_Measured]:
    parts: list[list[_Span]] = [[]]
    for child in node.children or [node]:
        size = context.between(child.style.min_size, child.style.size)
        first, *others = _printable(child, context).split("\n")
        parts[-1].append(_Span(first, child.style, size))
        parts += ([_Span(text, child.style, size)] for text in others)
    return [_measure(tuple(spans), context.typesetter) for spans in parts]


def with_code_points(text: str, missing: MissingGlyphs, context: LayoutContext) -> str:
    """Write each character that no font has as its number, and warn of it."""
    cause = _("{cause}; its number is printed in its place").format(cause=missing.cause)
    context.warnings[cause] = missing.advice
    # A long run is counted, or one pile of accents would fill pages.
    run = f"([{re.escape(missing.characters)}])\\1{{3,}}"
    text = re.sub(run, lambda found: f"{found[1]}×{len(found[0])} ", text)
    return text.translate({ord(c): f"[U+{ord(c):04X}]" for c in missing.characters})


def _printable(node: Node, context: LayoutContext) -> str:
    try:
        context.typesetter.shape(node.text, node.style.face)
    except MissingGlyphs as missing:
        if context.on_label:
            raise
        return with_code_points(node.text, missing, context)
    except ShelfprintError as error:
        if error.file:
            raise
        raise MarkupError(error.cause, error.advice, f'"{node.style.font}"', "font=") from error
    return node.text


@lru_cache(maxsize=1024)
def _measure(spans: tuple[_Span, ...], typesetter: Typesetter) -> _Measured:
    """Measure a paragraph: breaks and direction from the whole text, widths from each span."""
    owners = [span for span in spans for __ in span.text]
    widths: list[float] = []
    for text, style, size in spans:
        alone = typesetter.in_face(style.face).measure(text)
        own = [right - left for left, right in pairwise(alone.edges)]
        widths += ((_PITCH if style.fixed and 0 < each < 1 else each) * size for each in own)
    text = "".join(span.text for span in spans)
    start = len(text) - len(text.lstrip(" "))
    end = max(start, len(text.rstrip(" ")))
    whole = typesetter.in_face(spans[0].style.face).measure(text[start:end])
    edges = list(accumulate(widths[start:end], initial=0.0))
    return _Measured(whole._replace(edges=edges), owners[start:end], spans[-1].size)


def _lines(paragraph: Paragraph, width: float) -> Iterator[tuple[int, int]]:
    """Find where each line starts and ends. A word that is wider than the line is broken."""
    text, edges, breaks, graphemes, __ = paragraph
    start = 0
    if not text:
        yield 0, 0
    while start < len(text):
        end = after_spaces(text, max(start, bisect_right(edges, edges[start] + width) - 1))
        if end < len(text):
            last = [each[at - 1] for each in (breaks, graphemes) if (at := bisect_right(each, end))]
            end = next((at for at in last if at > start), graphemes[bisect_right(graphemes, start)])
        yield start, start + len(text[start:end].rstrip(SPACES))
        start = end


def _pieces(measured: _Measured, start: int, end: int, typesetter: Typesetter) -> list[_Piece]:
    """Cut a line into stretches of one style and direction, from left to right."""
    (text, edges, __, __, direction), owners = measured.paragraph, measured.owners
    rtl, levels = direction or (False, bytes(len(text)))
    pieces = []
    for (span, level), group in groupby(range(start, end), lambda at: (owners[at], levels[at])):
        first, *others = group
        words = text[first : first + 1 + len(others)]
        # In fixed type, what follows a wide gap starts in its own column.
        for part in re.findall("[^\xa0]+\xa0*|\xa0+", words) if span.style.fixed else [words]:
            own = Direction(rtl, bytes([level]) * len(part))
            line = typesetter.in_face(span.style.face).shape(part.replace("\xa0", " "), own)
            width = line.width * span.size
            if span.style.fixed:
                width = edges[first + len(part)] - edges[first]
            pieces.append(_Piece(level, span, line, width))
            first += len(part)
    return left_to_right(pieces)


def _line_strip(pieces: list[_Piece], measured: _Measured, style: Style, spot: Spot) -> Strip:
    if not pieces:
        return Strip(measured.size * style.leading, ())
    ascent = max(piece.line.ascent * piece.span.size for piece in pieces)
    height = ascent + max(piece.line.descent * piece.span.size for piece in pieces)
    baseline = ascent + height * (style.leading - 1) / 2
    direction = measured.paragraph.direction
    align = "right" if style.align == "start" and direction and direction.rtl else style.align
    # The letters of a broken word may come out wider than they measured when joined.
    whole = sum(piece.width for piece in pieces)
    scale = spot.width / whole if 0 < spot.width < whole - _ROUNDING else 1
    x = aligned(spot, whole * scale, align)
    marks: list[Mark] = []
    for __, span, line, unscaled in pieces:
        width = unscaled * scale
        if line.text:
            size = min(span.size, width / line.width) if line.width and width else span.size
            marks.append(Text(x, baseline, size, line, span.style.ink))
        if span.style.underline:
            under = baseline + span.size / 9
            marks.append(Rectangle(x, under, width, span.size / 16, colour=span.style.ink))
        x += width
    return Strip(height * style.leading, marks)
