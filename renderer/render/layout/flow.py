"""Cut a report's content into strips, between which a page may end."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile, zip_longest

from renderer.base.language import _
from renderer.base.problems import ItemError
from renderer.render.layout.boxes import SHARE_ABOVE, NoRoomError, place
from renderer.render.layout.columns import TICK, widths_of
from renderer.render.layout.content import LayoutContext, Spot, set_lines
from renderer.render.layout.faces import MissingGlyphs
from renderer.render.layout.grids import grid_strips
from renderer.render.layout.markup import Node
from renderer.render.layout.spans import span_strips, span_widths, with_code_points
from renderer.render.layout.strips import TALLEST_UNBROKEN, Strip, height_of, stack, stacked
from renderer.render.layout.style import MarkupError, Style
from renderer.render.output.glyphs import Line
from renderer.render.output.marks import MM, Group, Mark, Rectangle

Band = tuple[str, list[Strip]]  # a table's "header", "group", "row" or "kept-row", laid out
_ROWS_AT_ONCE = 50


def strips(
    nodes: Iterable[Node], x: float, width: float, context: LayoutContext
) -> Iterator[Strip]:
    for node in nodes:
        yield from _STRIP_MAKERS.get(node.tag, _unbroken_strip)(node, x, width, context)


def place_flowing(node: Node, spot: Spot, context: LayoutContext, marks: list[Mark]) -> float:
    """Place a grid, or text with spans, in a box. It all shrinks before a word is broken."""
    own = replace(context, on_label=True, warnings={})
    needed = widths_of([node], own).least
    while needed > spot.width:
        tighter = replace(own, squeeze=own.squeeze._replace(share=max(0, own.squeeze.share - 0.1)))
        then = widths_of([node], tighter).least
        if then > needed - 0.5:  # the least size is reached, or it is bars that are too wide
            break
        own, needed = tighter, then
    letter = _widest_letter(node, own)
    if letter > spot.width:
        raise NoRoomError(letter - spot.width, 0)
    made = stacked(strips([node], spot.x, spot.width, own), spot.y)
    context.warnings.update(own.warnings)
    marks += made.marks
    return made.height - spot.y


layout_context = partial(LayoutContext, place_flowing)


def _widest_letter(node: Node, context: LayoutContext) -> float:
    if node.text and node.tag != "warning":
        return span_widths(node, context)[0]
    return max((_widest_letter(child, context) for child in node.children), default=0)


def _warning(node: Node, x: float, width: float, context: LayoutContext) -> list[Strip]:
    context.warnings[node.text] = node.style.advice
    return []


def _text(node: Node, x: float, width: float, context: LayoutContext) -> list[Strip]:
    """Make a strip of each line of a text. In a report, text keeps its size and wraps."""
    if node.children or context.on_label:
        return list(span_strips(node, x, width, context))
    if not node.text:
        return []
    made, style, spot = [], node.style, Spot(x, 0, width)
    for line in _lines(node.text, style, width, context):
        marks: list[Mark] = []
        made.append(Strip(set_lines([line], style.size, style, spot, marks), marks))
    return made


def _lines(text: str, style: Style, width: float, context: LayoutContext) -> list[Line]:
    setter, ems = context.typesetter.in_face(style.face), width / style.size
    try:
        may_fit = len(text) < 2 * ems and "\n" not in text  # else it is measured only once
        if may_fit and (line := setter.shape(text)).width <= ems:
            return [line]
        most = style.max_lines or 1 if style.ellipsis else None
        return setter.wrap(text, ems, most)
    except MissingGlyphs as missing:
        return _lines(with_code_points(text, missing, context), style, width, context)


def _heading(node: Node, x: float, width: float, context: LayoutContext) -> list[Strip]:
    size = node.style.size
    parts = [Strip(size * 0.8, ()), *_text(node, x, width, context), Strip(size * 0.3, ())]
    return [replace(part, keep=True) for part in parts]


def _unbroken_strip(node: Node, x: float, width: float, context: LayoutContext) -> list[Strip]:
    marks: list[Mark] = []
    return [Strip(place(node, Spot(x, 0, width), context, marks), marks)]


def _barcode(node: Node, x: float, width: float, context: LayoutContext) -> list[Strip]:
    """Place a barcode. A report prints one that cannot be drawn as text, and keeps its row."""
    if context.on_label:
        return _unbroken_strip(node, x, width, context)
    try:
        return _unbroken_strip(node, x, width, context)
    except NoRoomError:
        cause = _("the barcode '{text}' is too long to scan in its column").format(text=node.text)
    except ItemError as error:
        cause = error.cause
    context.warnings[_("{cause}; it is printed as text").format(cause=cause)] = ""
    return _text(node, x, width, context)


def _box(node: Node, x: float, width: float, context: LayoutContext) -> list[Strip]:
    """Keep a box in one piece if it fits. Otherwise let its content run over pages."""
    try:
        whole = _unbroken_strip(node, x, width, context)
        if whole[0].height <= max(TALLEST_UNBROKEN, node.style.height or 0):
            return whole
    except (NoRoomError, ItemError):
        pass
    return list(strips(node.children, x, width, context))


def _tick(node: Node, x: float, width: float, context: LayoutContext) -> list[Strip]:
    side = node.style.height or TICK
    return [Strip(side, [Rectangle(x, 0, side, side, stroke=0.6)])]


def bands(table: Node, x: float, width: float, context: LayoutContext) -> Iterator[Band]:
    """Lay out a table's rows, several at a time and column by column, which is quicker."""
    columns = [node.style for node in takewhile(lambda node: node.tag == "column", table.children)]
    if not (rows := [node for node in table.children if node.tag != "column"]):
        return
    edges = _column_edges(columns or [rows[0].style] * _column_count(rows[0]), x, width)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[start : start + _ROWS_AT_ONCE]
        cells = [_cells(row, edges, table.style) for row in some]
        for column in zip_longest(*cells):
            for cell in filter(None, column):
                _fill(cell, context)
        for row, own in zip(some, cells, strict=True):
            yield (
                "kept-row" if row.style.keep else row.tag,
                _row(row.style, own, edges[0], table.style),
            )


def table_strips(table: Iterable[Band]) -> Iterator[Strip]:
    """Turn a table into strips. Each row carries the headings to repeat on a new page."""
    header: list[Strip] = []
    above = header
    for tag, made in table:
        if tag in ("row", "kept-row"):
            for strip in made:
                yield Strip(strip.height, strip.marks, tag == "kept-row", above)
            continue
        yield from (replace(strip, keep=True, repeat=tuple(header)) for strip in made)
        if tag == "header":
            above = header = header + made
        else:
            above = header + made


def _column_count(row: Node) -> int:
    return sum([cell.style.span for cell in row.children]) or 1


def _column_edges(columns: Sequence[Style], x: float, width: float) -> list[float]:
    """Find where each column starts. Those with no width share the rest; if tight, all shrink."""
    asked = [column.width and column.width[0] + column.width[1] * width for column in columns]
    left = width - sum(each or 0 for each in asked)
    share = max(left / (asked.count(None) or 1), 10 * MM)
    widths = [share if each is None else each for each in asked]
    scale, edges = min(1, width / (sum(widths) or 1)), [x]
    for each in widths:
        edges.append(edges[-1] + each * scale)
    return edges


@dataclass(slots=True)
class _Cell:
    node: Node
    x: float  # of its content
    width: float
    edge: float  # where its last column ends
    content: list[Strip]


def _cells(row: Node, edges: list[float], table: Style) -> list[_Cell]:
    nodes = row.children
    if row.tag == "group":
        nodes = [Node("cell", replace(row.style, span=len(edges) - 1), row.text, ())]
    __, right, __, left = table.padding
    cells, at = [], 0
    for node in nodes:
        x, at = edges[at] + left, at + node.style.span
        if at >= len(edges):
            cause = _("a <{tag}> has more cells than its table has columns").format(tag=row.tag)
            raise MarkupError(cause, _("Add a <column/> for each."), "<column", "<table")
        cells.append(_Cell(node, x, max(edges[at] - x - right, 1.0), edges[at], []))
    return cells


def _fill(cell: _Cell, context: LayoutContext) -> None:
    if cell.node.text and not cell.node.children:
        cell.content = _text(cell.node, cell.x, cell.width, context)
    for node in cell.node.children:
        make = _STRIP_MAKERS.get(node.tag, _unbroken_strip)
        cell.content += make(node, cell.x, cell.width, context)


def _row(row: Style, cells: list[_Cell], x: float, table: Style) -> list[Strip]:
    top, __, bottom, __ = table.padding
    heights, lines = [], [x]
    for cell in cells:
        heights.append(height_of(cell.content))
        lines.append(cell.edge)
    tallest = max([*heights, (row.min_height or 0) - top - bottom, 0])
    if tallest > TALLEST_UNBROKEN:
        return _slice_tall_row([cell.content for cell in cells], row, table, lines)
    marks = _row_rules(row, table, lines, top + tallest + bottom, opens=True, closes=True)
    share = SHARE_ABOVE[table.valign]
    for cell, height in zip(cells, heights, strict=True):
        stack(cell.content, top + (tallest - height) * share, marks)
    return [Strip(top + tallest + bottom, marks)]


def _slice_tall_row(
    cells: list[list[Strip]], row: Style, table: Style, lines: list[float]
) -> list[Strip]:
    """Cut a tall row into slices, so that it can run over pages without cutting a line."""
    waiting = [cell[::-1] for cell in cells]
    slices = [Strip(table.padding[0], ())]
    while any(waiting):
        height = max(cell[-1].height for cell in waiting if cell)
        marks: list[Mark] = []
        for cell in waiting:
            y = 0.0
            while cell and y + cell[-1].height <= height:
                marks.append(Group(0, y, cell[-1].marks))
                y += cell.pop().height
        slices.append(Strip(height, marks))
    slices.append(Strip(table.padding[2], ()))
    ruled = []
    for each in slices:
        opens, closes = each is slices[0], each is slices[-1]
        rules = _row_rules(row, table, lines, each.height, opens, closes)
        ruled.append(Strip(each.height, [*rules, *each.marks], keep=opens))
    return ruled


def _row_rules(
    row: Style, table: Style, lines: list[float], height: float, opens: bool, closes: bool
) -> list[Mark]:
    x, width, border = lines[0], lines[-1] - lines[0], table.border
    marks: list[Mark] = [Rectangle(x, 0, width, height, grey=1 - row.shade)] if row.shade else []
    if border:
        marks += (Rectangle(at - border / 2, 0, border, height) for at in lines)
        levels = [0] * opens + [height] * closes
        marks += (Rectangle(x, at - border / 2, width, border) for at in levels)
    elif table.rules and closes:
        marks.append(Rectangle(x, height - table.rules, width, table.rules, grey=0.6))
    return marks


_STRIP_MAKERS: dict[str, Callable[[Node, float, float, LayoutContext], Iterable[Strip]]] = {
    "text": _text,
    "line": lambda node, *room: _text(replace(node, text=node.text or " "), *room),
    "lines": lambda node, *room: strips(node.children, *room),
    "heading": _heading,
    "barcode": _barcode,
    "box": _box,
    "grid": lambda node, x, width, context: grid_strips(node, x, width, context, strips),
    "warning": _warning,
    "tick": _tick,
    "table": lambda *table_and_room: table_strips(bands(*table_and_room)),
    "page-break": lambda *_: [Strip(0, (), new_page=True)],
}
