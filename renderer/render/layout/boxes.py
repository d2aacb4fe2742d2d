"""Stack content in columns and rows, and squeeze it into boxes of a fixed size."""

from collections.abc import Sequence
from dataclasses import replace

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.render.barcodes.sizing import NoRoomForBarcode
from renderer.render.layout import content
from renderer.render.layout.bars import place_barcode
from renderer.render.layout.content import LayoutContext, Spot, Squeeze, TooNarrowError
from renderer.render.layout.markup import Node
from renderer.render.layout.spine_lines import place_spine_lines
from renderer.render.layout.style import PLAIN, MarkupError, Style
from renderer.render.output.colours import WHITE, legible_ink
from renderer.render.output.marks import Group, Mark, Rectangle

# A title's second line goes first: the call number and the bars matter more.
SQUEEZES = (
    Squeeze(),
    Squeeze(0.8),
    *(Squeeze(share / 10, short_titles=True) for share in range(10, -1, -1)),
    *(Squeeze(share, short_titles=True, optional=False) for share in (1, 0.75, 0.5, 0.25, 0)),
)
# A spine joins its description's lines before it shrinks at all, and its call number's before it
# shrinks far, since those are where the library's split rules put them.
_ALL = 99
_SPINE_SQUEEZES = (
    Squeeze(),
    Squeeze(joins=1),
    *(Squeeze(share, short_titles=True, joins=1) for share in (1, 0.9, 0.8)),
    *(Squeeze(share, True, joins=joins) for joins in (2, 3, 4, _ALL) for share in (1, 0.9, 0.8)),
    *(squeeze._replace(joins=_ALL) for squeeze in SQUEEZES[5:]),
)
_LEAST_ZOOM, _MOST_ZOOM = 0.78, 2
SHARE_ABOVE = {"top": 0, "middle": 0.5, "bottom": 1}
_ROUNDING = 0.01
_EDGE = 0.75  # points, which is two dots of the coarsest printer
_FAR_TOO_HIGH = 5  # times its room: if the last squeeze fails, those between are not tried


class NoRoomError(Exception):
    """The content needs this much more width and height, in points."""

    def __init__(self, width: float, height: float, barcode: bool = False) -> None:
        self.width, self.height, self.barcode = width, height, barcode


def rotation_of(style: Style, width: float, height: float) -> int:
    if style.rotate == "landscape":
        return 270 if height > width else 0
    if style.rotate == "downward":
        return 90 if height > width else 0
    if style.rotate == "portrait":
        return 270 if width > height else 0
    return int(style.rotate)


def fit_box(
    node: Node, width: float, height: float, turn: int, context: LayoutContext
) -> list[Mark]:
    """Lay out a box at a fixed size. Its marks are measured from its own top left corner."""
    if turn == 0:
        return _fit_upright(node, width, height, context)
    if turn == 180:
        return [Group(width, height, _fit_upright(node, width, height, context), turn)]
    try:
        marks = _fit_upright(node, height, width, context)
    except NoRoomError as lack:
        raise NoRoomError(lack.height, lack.width, lack.barcode) from None
    return [Group(width, 0, marks, turn) if turn == 90 else Group(0, height, marks, turn)]


def place(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    """Add the node's marks, as high as it needs to be, and return that height."""
    try:
        if node.tag == "grid" or (node.children and node.tag == "text"):  # a text with spans
            return context.place_flowing(node, spot, context, marks)
        return _PLACERS.get(node.tag, _place_box)(node, spot, context, marks)
    except NoRoomForBarcode as needed:
        raise NoRoomError(needed.width - spot.width, 0, barcode=True) from None
    except TooNarrowError as narrow:
        raise NoRoomError(narrow.lacking, 0) from None
    except ShelfprintError as error:
        if error.file:
            raise
        # Only the typesetter knows which fonts there are; the form that named one is at fault.
        raise MarkupError(error.cause, error.advice, f'"{node.style.font}"', "font=") from error


def _fit_upright(node: Node, width: float, height: float, context: LayoutContext) -> list[Mark]:
    outer = context.zoom, context.column
    if node.style.designed_for or node.style.full_size:
        context.zoom = _zoom(node.style, width, height)
    try:
        return _fill(node, width, height, context)
    finally:
        context.zoom, context.column = outer


def _zoom(style: Style, width: float, height: float) -> float:
    """How much larger or smaller than written a design prints. The label's size alone decides."""
    if style.full_size:
        top, right, bottom, left = style.padding
        across, down = style.full_size
        share = min((width - left - right) / across, (height - top - bottom) / down)
        if share < 1:
            return max(share, _LEAST_ZOOM)
    across, down = style.designed_for or (width, height)
    return max(1, min(width / across, height / down, _MOST_ZOOM))


def _fill(node: Node, width: float, height: float, context: LayoutContext) -> list[Mark]:
    style = node.style
    top, right, bottom, left = style.padding
    spot, room = Spot(left, top, width - left - right), height - top - bottom
    context.column = spot.width, 0 if style.border else min(left, right) - _EDGE
    marks = _background(node, Spot(0, 0, width), height)
    if style.border:
        marks.append(_border(style, Spot(0, 0, width), height))
    if style.direction == "column":
        return marks + _fit_column(node.children, style, spot, room, context)
    for cell, own in _cells(node.children, style, spot):
        if cell.tag == "box":
            turn = rotation_of(cell.style, own.width, room)
            marks.append(Group(own.x, own.y, fit_box(cell, own.width, room, turn, context)))
        else:
            marks += _fit_column([cell], style, own, room, context)
    return marks


def _fit_column(
    nodes: Sequence[Node], style: Style, spot: Spot, room: float, context: LayoutContext
) -> list[Mark]:
    outer = context.squeeze
    squeezes = _SPINE_SQUEEZES if _holds_a_spine(nodes) else SQUEEZES
    squeezes = squeezes[-1:] if context.only_measuring else squeezes
    try:
        for context.squeeze in squeezes:
            runs, height = _stack(nodes, style.gap, spot, context)
            if height <= room + _ROUNDING:
                return _share_spare_height(runs, room - height, style.valign)
            if height > _FAR_TOO_HIGH * room and context.squeeze is squeezes[0]:
                measuring = replace(context, squeeze=squeezes[-1], cut=set(), warnings={})
                height = _stack(nodes, style.gap, spot, measuring)[1]
                if height > room + _ROUNDING:
                    break
        raise NoRoomError(0, height - room)
    finally:
        context.squeeze = outer


def _holds_a_spine(nodes: Sequence[Node]) -> bool:
    """Whether these hold lines that may be joined, as they are or on a band of colour."""
    for node in nodes:
        if node.style.join or (node.tag == "box" and _holds_a_spine(node.children)):
            return True
    return False


def _stack(
    nodes: Sequence[Node], gap: float, spot: Spot, context: LayoutContext
) -> tuple[list[list[Mark]], float]:
    """Place nodes one under another. Each <space/> that can stretch starts a new run of marks."""
    runs: list[list[Mark]] = [[]]
    x, y, width = spot.x, spot.y, spot.width
    gap = context.between(gap / 2, gap) if gap else 0
    for node in nodes:
        if node.tag == "space" and node.style.height is None:
            runs.append([])
        elif context.squeeze.optional or not node.style.optional:
            height = place(node, Spot(x, y, width), context, runs[-1])
            y += height + gap if height else 0
    return runs, max(y - spot.y - gap, 0)


def _share_spare_height(runs: list[list[Mark]], spare: float, valign: str) -> list[Mark]:
    if len(runs) == 1:
        return _moved_down(runs[0], spare * SHARE_ABOVE[valign])
    marks, step = runs[0], spare / (len(runs) - 1)
    for index in range(1, len(runs)):
        marks += _moved_down(runs[index], index * step)
    return marks


def _moved_down(marks: list[Mark], by: float) -> list[Mark]:
    return [Group(0, by, marks)] if marks and by > _ROUNDING else marks


def _place_box(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    style = node.style
    if style.height is not None:
        marks.append(Group(spot.x, spot.y, _fit_cached(node, spot.width, style.height, context)))
        return style.height
    if style.rotate != PLAIN.rotate and node.tag == "box":
        raise MarkupError(
            _("a <box> that rotates needs a height here"), _("Give it one."), "rotate="
        )
    top, right, bottom, left = style.padding
    inner, first = Spot(spot.x + left, spot.y + top, spot.width - left - right), len(marks)
    if style.direction == "row":
        height = _place_row(node, inner, context, marks)
    else:
        runs, height = _stack(node.children, style.gap, inner, context)
        marks += (mark for run in runs for mark in run)
    height += top + bottom
    marks[first:first] = _background(node, spot, height)
    if style.border:
        marks.append(_border(style, spot, height))
    return height


def _fit_cached(node: Node, width: float, height: float, context: LayoutContext) -> list[Mark]:
    """Fit a box of fixed height once. Refitting at each outer squeeze takes exponential time."""
    boxes = {} if context.boxes is None else context.boxes
    key = id(node), width, context.only_measuring
    if key not in boxes:
        own = replace(context, boxes=boxes, cut=set(), warnings={})
        marks = fit_box(node, width, height, rotation_of(node.style, width, height), own)
        boxes[key] = marks, own, node  # holding the node keeps its id from being reused
    fitted: list[Mark] = boxes[key][0]
    context.cut |= boxes[key][1].cut
    context.warnings |= boxes[key][1].warnings
    return fitted


def _place_row(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    kept = [cell for cell in node.children if context.squeeze.optional or not cell.style.optional]
    placed = []
    for cell, cell_spot in _cells(kept, node.style, spot):
        own: list[Mark] = []
        placed.append((place(cell, cell_spot, context, own), own))
    tallest = max((height for height, __ in placed), default=0)
    for height, own in placed:
        marks += _moved_down(own, (tallest - height) * SHARE_ABOVE[node.style.valign])
    return tallest


def _cells(nodes: Sequence[Node], style: Style, spot: Spot) -> list[tuple[Node, Spot]]:
    """Give each node of a row its place. Those with no width share what is left."""
    room = spot.width - style.gap * (len(nodes) - 1)
    widths = [n.style.width and n.style.width[0] + n.style.width[1] * room for n in nodes]
    left_over = room - sum(width or 0 for width in widths)
    if left_over < -_ROUNDING:
        raise NoRoomError(-left_over, 0)
    cells, x = [], spot.x
    for node, asked in zip(nodes, widths, strict=True):
        width = left_over / widths.count(None) if asked is None else asked
        cells.append((node, Spot(x, spot.y, width)))
        x += width + style.gap
    return cells


def _background(node: Node, spot: Spot, height: float) -> list[Mark]:
    """Fill a box. A light one gets a darker edge, which is all that a one-colour printer shows."""
    if not (colour := node.style.background) or not height:
        return []
    marks: list[Mark] = [Rectangle(spot.x, spot.y, spot.width, height, colour=colour)]
    if node.tag == "box" and not colour.is_dark and colour != WHITE:
        edge = _outline(spot, height, min(_EDGE, height / 2))
        marks.append(edge._replace(colour=legible_ink(colour, WHITE)))
    return marks


def _border(style: Style, spot: Spot, height: float) -> Rectangle:
    return _outline(spot, height, style.border)._replace(colour=style.ink)


def _outline(spot: Spot, height: float, line: float) -> Rectangle:
    return Rectangle(spot.x + line / 2, spot.y + line / 2, spot.width - line, height - line, line)


_PLACERS: dict[str, content.Placer] = {
    "text": content.place_text,
    "lines": place_spine_lines,
    "barcode": place_barcode,
    "image": content.place_image,
    "rule": content.place_rule,
    "space": content.place_space,
}
