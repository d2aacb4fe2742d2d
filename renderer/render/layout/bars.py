"""Place a barcode, with its digits under it, at a given width."""

from dataclasses import replace

from renderer.base.language import _
from renderer.base.problems import ItemError
from renderer.render.barcodes.sizing import NoRoomForBarcode, fit_barcode
from renderer.render.barcodes.symbologies import SYMBOLOGIES
from renderer.render.layout.content import (
    LayoutContext,
    Spot,
    TooNarrowError,
    aligned,
    fit_text,
    set_lines,
)
from renderer.render.layout.faces import MissingGlyphs
from renderer.render.layout.markup import Node
from renderer.render.output.colours import WHITE
from renderer.render.output.marks import MM, Bars, Mark, Rectangle

_SQUARE_CODES = ("qr", "datamatrix")
_ABOVE_BARS = 0.5 * MM  # of white, where they stand on a colour


def place_barcode(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    style = node.style
    if not node.text:
        return 0
    if style.fallback:
        return _place_either_barcode(node, spot, context, marks)
    if style.ground != WHITE or style.is_shaded:
        return _place_barcode_on_white(node, spot, context, marks)
    symbology = style.symbology or context.symbology
    value = node.text
    if context.item and value == context.item.barcode.strip(" "):
        value = context.item.barcode  # with any spaces at its ends, which markup does not keep
    least = style.min_height or (8 if symbology in _SQUARE_CODES else 4) * MM
    height = context.between(least, max(style.height or 8 * MM, least))
    try:
        symbol = fit_barcode(value, symbology, spot.width, height, context.dpi)
    except NoRoomForBarcode as needed:
        # A square code grows with its value; its box then decides whether there is room.
        height = max(height, needed.height + 0.01)
        column, blank = context.column
        is_in_padding = symbology not in _SQUARE_CODES and spot.width == column
        if is_in_padding and spot.width < needed.width <= spot.width + 2 * blank:
            symbol = fit_barcode(value, symbology, needed.width, height, context.dpi)
            if symbol.width - 2 * symbol.bars.quiet_zone > spot.width:
                raise  # only the quiet zones may lie in the padding
        else:
            symbol = fit_barcode(value, symbology, spot.width, height, context.dpi)
    is_centred = style.align == "start" or symbol.width > spot.width
    left = aligned(spot, symbol.width, "center" if is_centred else style.align)
    bars = symbol.bars
    marks.append(Bars(left + bars.x, spot.y + bars.y, *bars[2:]))
    if not style.digits:
        return symbol.height
    size = context.between(style.min_size, style.size)
    lines, size = fit_text(node.text, style, size, spot.width, context)
    y = spot.y + symbol.height + size / 8
    for line in lines:
        width = line.width * size
        x = min(max(left + (symbol.width - width) / 2, spot.x), spot.x + spot.width - width)
        y += set_lines([line], size, style, Spot(x, y, width), marks)
    return y - spot.y


def _place_barcode_on_white(
    node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]
) -> float:
    """Clear the colour from behind the bars, their quiet zones and their digits."""
    own: list[Mark] = []
    plain = replace(node, style=replace(node.style, ground=WHITE, is_shaded=False))
    context = replace(context, column=(0, 0))  # the padding is not white
    height = place_barcode(plain, replace(spot, y=spot.y + _ABOVE_BARS), context, own)
    marks += Rectangle(spot.x, spot.y, spot.width, height + _ABOVE_BARS, colour=WHITE), *own
    return height + _ABOVE_BARS


def _place_either_barcode(
    node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]
) -> float:
    asked, other = node.style.symbology or context.symbology, node.style.fallback

    def place_as(symbology: str) -> float:
        style = replace(node.style, symbology=symbology, fallback="")
        return place_barcode(replace(node, style=style), spot, context, marks)

    try:
        return place_as(asked)
    except NoRoomForBarcode:
        cause = _("a barcode is too long for its place as {asked}; it is printed as {other}")
    except (TooNarrowError, MissingGlyphs):
        raise
    except ItemError:
        cause = _("a barcode has a value that {asked} cannot carry; it is printed as {other}")
    height = place_as(other)
    titles = {"asked": _(SYMBOLOGIES[asked].title), "other": _(SYMBOLOGIES[other].title)}
    context.warnings[cause.format_map(titles)] = ""
    return height
