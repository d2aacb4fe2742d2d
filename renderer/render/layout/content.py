"""Place one text, image or rule at a given width."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import ItemError
from renderer.render.layout.breaks import break_warnings
from renderer.render.layout.faces import MissingGlyphs
from renderer.render.layout.markup import Node
from renderer.render.layout.style import MarkupError, Style
from renderer.render.layout.text import Typesetter
from renderer.render.output.glyphs import Line
from renderer.render.output.marks import MM, Mark, Picture, Rectangle, Text

# A spine's lines keep one size unless the longest would take the rest below this share of it.
EVEN_LINES = 0.8


class Squeeze(NamedTuple):
    """How much a box gives up to make its content fit."""

    share: float = 1  # 1 is the size asked for, 0 the least allowed
    short_titles: bool = False
    optional: bool = True
    joins: int = 0  # 1 joins a spine's minor lines, and each further one a pair of the others


_UNSQUEEZED = Squeeze()


@dataclass(slots=True)
class LayoutContext:
    """What layout needs besides the markup, and what it reports. See flow.layout_context."""

    # Boxes hold flowing content, which holds boxes. This is how a box reaches flow.py.
    place_flowing: "Placer"
    typesetter: Typesetter
    dpi: int
    symbology: str
    find_image: Callable[[str], Path | None]
    zoom: float = 1
    squeeze: Squeeze = _UNSQUEEZED
    cut: set[str] = field(default_factory=set)  # texts that did not print whole
    warnings: dict[str, str] = field(default_factory=dict)  # cause: advice
    item: Item | None = None  # whose label it is
    # The width of the column being filled, and the blank beside it that a quiet zone may use.
    column: tuple[float, float] = (0, 0)
    only_measuring: bool = False  # to learn whether it can fit, not how it fits best
    on_label: bool = False  # flowing content then refuses what a report would print as text
    boxes: dict[object, Any] | None = None  # those fitted so far, inside a box of fixed height

    def between(self, least: float, asked: float) -> float:
        if least > asked:
            least = asked
        spare = asked * self.zoom - least
        return least + spare * self.squeeze.share if spare > 0 else least


@dataclass(slots=True)
class Spot:
    x: float
    y: float
    width: float


Placer = Callable[[Node, Spot, LayoutContext, list[Mark]], float]  # returns the height used


def place_text(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    """Place text, shrinking it to its least size before wrapping it. Returns the height used."""
    style, text = node.style, node.text
    if not text:
        return 0
    size = context.between(style.min_size, style.size)
    try:
        lines, size = fit_text(text, style, size, spot.width, context)
    except MissingGlyphs as missing:
        if not style.ellipsis:
            raise
        context.cut.add(text)
        cause = _("{cause}; '?' is printed in its place").format(cause=missing.cause)
        context.warnings[cause] = missing.advice
        text = text.translate({ord(character): "?" for character in missing.characters})
        lines, size = fit_text(text, style, size, spot.width, context)
    if style.line_limit and len(lines) > style.line_limit:
        if "\n" in text:
            return place_text(replace(node, text=text.replace("\n", " ")), spot, context, marks)
        needed = sum(line.width for line in lines) * size / style.line_limit
        raise TooNarrowError(text, max(needed - spot.width, MM))
    return set_lines(lines, size, style, spot, marks)


def place_lines(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    """Place a spine's lines, blank ones too. They share one size unless one is far longer."""
    shape = context.typesetter.shape
    sizes = [context.between(line.style.min_size, line.style.size) for line in node.children]
    shares = [
        spot.width / (width * size)
        for line, size in zip(node.children, sizes, strict=True)
        if (width := shape(line.text.replace("\n", " "), line.style.face).width)
    ]
    even = min([1, *(share for share in shares if share >= EVEN_LINES)])
    x, y, width = spot.x, spot.y, spot.width
    for line, asked in zip(node.children, sizes, strict=True):
        size = max(asked * even, min(asked, line.style.min_size))
        lines, size = fit_text(line.text, line.style, size, width, context)
        y += set_lines(lines, size, line.style, Spot(x, y, width), marks)
    return y - spot.y


def place_image(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    style = node.style
    path = context.find_image(style.src) if style.src else None
    size = path and picture_size(path)
    if not path or not size:
        cause = _("the image '{src}' is not a PNG, JPEG, GIF or BMP file in a form folder")
        advice = _("Put it beside the form.")
        raise MarkupError(cause.format(src=style.src), advice, style.src or "<image")
    asked, shape = style.height or 8 * MM, size[0] / size[1]
    height = min(context.between(style.min_height or asked / 2, asked), spot.width / shape)
    width = height * shape
    marks.append(Picture(aligned(spot, width, style.align), spot.y, width, height, path))
    return height


def picture_size(path: Path) -> tuple[int, int] | None:
    """Measure a picture in pixels. Returns None for a file that is not a picture."""
    return _picture_size(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=64)
def _picture_size(path: Path, modified: int) -> tuple[int, int] | None:
    from renderer.render.output.images import read_image

    image = read_image(path)
    return image.size if image else None


def place_rule(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    marks.append(Rectangle(spot.x, spot.y, spot.width, node.style.thickness, colour=node.style.ink))
    return node.style.thickness


def place_space(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    return context.between(0, node.style.height or 0)


class TooNarrowError(ItemError):
    def __init__(self, text: str, lacking: float) -> None:
        super().__init__(_("there is no room for '{text}'").format(text=text[:40]))
        self.lacking = lacking


def fit_text(
    text: str, style: Style, size: float, width: float, context: LayoutContext
) -> tuple[list[Line], float]:
    """The text's lines and their size: as asked if it fits, or else shrunk, and then wrapped."""
    setter = context.typesetter.in_face(style.face)
    if "\n" in text:
        whole = [setter.shape(part) for part in text.split("\n")]
        widest = max(line.width for line in whole)
    else:
        whole = [setter.shape(text)]
        widest = whole[0].width
        if widest * size <= width:
            return whole, size
    least = min(size, context.between(style.min_size, style.min_size))
    most = None
    if style.ellipsis:
        most = 1 if context.squeeze.short_titles else style.max_lines or 1
    if widest * least <= width and len(whole) <= (most or len(whole)):
        return whole, size if widest * size <= width else width / widest
    return wrap_text(text, style, least, width, context, most), least


def wrap_text(
    text: str,
    style: Style,
    size: float,
    width: float,
    context: LayoutContext,
    most: int | None = None,
) -> list[Line]:
    """Wrap text that can shrink no more. Note any cut, and warn of a broken word."""
    if width < size:
        raise TooNarrowError(text, size - width)
    setter = context.typesetter.in_face(style.face)
    lines = setter.wrap(text, width / size, most)
    if most and lines[-1].text.endswith("…"):
        context.cut.add(text)
    widest = max([line.width for line in lines])
    if widest * size > width + 0.01:
        raise TooNarrowError(text, widest * size - width)
    if context.item and not most:
        texts = [line.text for line in lines]
        context.warnings |= break_warnings(text, texts, context.item.call_number, setter)
    return lines


def set_lines(lines: list[Line], size: float, style: Style, spot: Spot, marks: list[Mark]) -> float:
    y = spot.y
    for line in lines:
        height = (line.ascent + line.descent) * size
        lead = height * (style.leading - 1)
        if line.text:
            align = "right" if line.rtl and style.align == "start" else style.align
            x = spot.x if align == "start" else aligned(spot, line.width * size, align)
            marks.append(Text(x, y + lead / 2 + line.ascent * size, size, line, style.ink))
        y += height + lead
    return y - spot.y


def aligned(spot: Spot, width: float, align: str) -> float:
    if align == "center":
        return spot.x + (spot.width - width) / 2
    return spot.x + spot.width - width if align == "right" else spot.x
