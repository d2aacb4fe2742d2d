"""Fit one <label> to its stock, or say what size it would need."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import ItemError
from renderer.render.layout.boxes import NoRoomError, fit_box, place, rotation_of
from renderer.render.layout.content import LayoutContext, Spot
from renderer.render.layout.imposition import PlacedLabel
from renderer.render.layout.markup import Node
from renderer.render.layout.sets import content_of_parts, side_by_side
from renderer.render.layout.style import Style
from renderer.render.output.marks import MM, Bars, Group, Mark, Text
from renderer.render.stocks.stocks import Stock
from renderer.site.limits import how_to_raise

SHORTEST_CUT = 15 * MM  # tape printers cannot cut a shorter label


class EmptyLabelError(Exception):
    """The form found nothing to print for the item."""


def fit_label(label: Node, item: Item, stock: Stock, context: LayoutContext) -> PlacedLabel:
    """Lay out a label on its stock. On a set, each part is fitted to its own die-cut."""
    context.item = item
    if stock.parts:
        return _fit_set(label, item, stock, context)
    if label.holds("part"):
        label = side_by_side(label)
    return _fit_die_cut(label, item, stock, context)


def _fit_set(label: Node, item: Item, stock: Stock, context: LayoutContext) -> PlacedLabel:
    marks: list[Mark] = []
    warnings: dict[str, str] = {}
    for part, content in content_of_parts(label, stock):
        with suppress(EmptyLabelError):
            fitted = _fit_die_cut(content, item, stock.cut_to(part), context)
            marks.append(Group(part.left, part.top, fitted.marks))
            warnings |= context.warnings
    if not marks:
        raise EmptyLabelError
    context.warnings = warnings
    return PlacedLabel(marks, stock.height or 0, item)


def _fit_die_cut(label: Node, item: Item, stock: Stock, context: LayoutContext) -> PlacedLabel:
    """Fit the content to one label. If it does not fit, try each of its <otherwise> designs."""
    designs = [label]
    if label.holds("otherwise"):
        others = [node for node in label.children if node.tag == "otherwise"]
        content = [node for node in label.children if node.tag != "otherwise"]
        designs = [Node(label.tag, label.style, "", content), *others]
        designs = [each for each in designs if _is_for(each, stock)] or designs[-1:]
    for design in designs:
        context.cut.clear()
        context.warnings.clear()
        try:
            marks, height = _place_on_stock(design, stock, context)
        except NoRoomError:
            continue
        if not _has_text_or_bars(marks):
            raise EmptyLabelError
        if context.cut and item.call_number:
            _refuse_a_cut_call_number(item.call_number, marks, context)
        if height > stock.longest_mm * MM:
            cause = _("the label would be {length:,} mm long, and the most is {most:,}")
            cause = cause.format(length=math.ceil(height / MM), most=stock.longest_mm)
            raise ItemError(cause, how_to_raise("page_mm"))
        return PlacedLabel(marks, height, item)
    raise _too_small_error(designs[0], item, stock, context)


def _is_for(design: Node, stock: Stock) -> bool:
    width, height = design.style.at_least
    return stock.height is None or (stock.width >= width and stock.height >= height)


def _place_on_stock(design: Node, stock: Stock, context: LayoutContext) -> tuple[list[Mark], float]:
    design = _pad_to_printable_area(design, stock)
    if stock.height is not None:
        turn = rotation_of(design.style, stock.width, stock.height)
        return fit_box(design, stock.width, stock.height, turn, context), stock.height
    marks: list[Mark] = []
    height = place(design, Spot(0, 0, stock.width), context, marks)
    return marks, max(height, SHORTEST_CUT)


def _pad_to_printable_area(design: Node, stock: Stock) -> Node:
    """Pad a design enough to keep it off the edges that the printer cannot reach."""
    if not any(stock.margins):
        return design
    turn = rotation_of(design.style, stock.width, stock.height) if stock.height else 0
    margins = (stock.margins * 2)[turn // 90 :][:4]
    return Node(design.tag, _padded(design.style, margins), design.text, design.children)


@lru_cache(maxsize=64)  # a form's labels share their styles, and copying one is slow
def _padded(style: Style, margins: tuple[float, ...]) -> Style:
    top, right, bottom, left = map(max, margins, style.padding)
    return replace(style, padding=(top, right, bottom, left))


def _too_small_error(design: Node, item: Item, stock: Stock, context: LayoutContext) -> ItemError:
    """Explain that a label does not fit, naming a size that has been tried and does."""
    design, context = _pad_to_printable_area(design, stock), replace(context, only_measuring=True)
    width, height = stock.width, stock.height or 1000 * MM
    turn = rotation_of(design.style, width, height) if stock.height else 0
    name = _shortened(item.call_number or item.title)
    cause = _("the label for '{call_number}' does not fit").format(call_number=name)
    for _attempt in range(30):
        try:
            fit_box(design, width, height, turn, context)
        except NoRoomError as lack:
            width += math.ceil(lack.width / MM) * MM
            height += math.ceil(lack.height / MM) * MM
            if lack.barcode:
                cause = _("the barcode is too long to scan on this label")
        else:
            size = f"{math.ceil(round(width / MM, 2))} x {math.ceil(round(height / MM, 2))} mm"
            size = size if stock.height else _("a width of {size} mm").format(size=size.split()[0])
            needs = _("{cause}: it needs {size}, more than {id}")
            advice = _("Use a larger stock or another form.")
            return ItemError(needs.format(cause=cause, size=size, id=stock.id), advice)
    cause = _("{cause}: a box of the form is too small for it").format(cause=cause)
    return ItemError(cause, _("Use another form."))


def _refuse_a_cut_call_number(call_number: str, marks: list[Mark], context: LayoutContext) -> None:
    """Raise an error if the form's ellipsis would cut the call number."""
    whole = "".join(call_number.split())
    if any(whole in "".join(text.split()) for text in context.cut):
        printed = "".join(mark.line.text for mark in _each_mark(marks) if isinstance(mark, Text))
        if whole not in "".join(printed.split()):
            cause = _("the form would cut the call number '{call_number}'")
            cause = cause.format(call_number=_shortened(call_number))
            raise ItemError(cause, _('Take ellipsis="yes" off the text that holds it.'))


def _has_text_or_bars(marks: Sequence[Mark]) -> bool:
    for mark in marks:
        if type(mark) in (Text, Bars) or (type(mark) is Group and _has_text_or_bars(mark.marks)):
            return True
    return False


def _each_mark(marks: Sequence[Mark]) -> Iterator[Mark]:
    for mark in marks:
        if isinstance(mark, Group):
            yield from _each_mark(mark.marks)
        else:
            yield mark


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else f"{text[:80]}…"
