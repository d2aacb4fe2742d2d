"""Share out a <label>'s content among the die-cut parts of a set."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from renderer.base.language import _
from renderer.render.layout.markup import Node
from renderer.render.layout.style import PLAIN, MarkupError, Style
from renderer.render.stocks.stocks import Part, Stock


def content_of_parts(label: Node, stock: Stock) -> list[tuple[Part, Node]]:
    """Pair each part of the set with what prints on it. A part that stays blank is left out."""
    written = [node for node in label.children if node.tag == "part"]
    by_name = {node.style.name.casefold(): node for node in written}
    if len(by_name) < len(written) or "" in by_name:
        raise MarkupError(_("each <part> needs a name of its own"), _("Give it one."), "<part")
    chosen = {part: node for part in stock.parts if (node := _named_for(part, by_name))}
    placed = list(chosen.values())
    if own := [node for node in label.children if node.tag != "part"]:
        wanted = label.style.part.casefold().split()
        preferred = (part for name in wanted for part in stock.parts if _kind(part) == name)
        first = next(preferred, stock.parts[0])
        more = chosen[first].children if first in chosen else ()
        chosen[first] = replace(label, children=[*own, *more])
    for node in written:
        is_needed = not (node.style.optional or node.style.repeat)
        if is_needed and not any(node is each for each in placed):
            chosen[_spare_part(node, stock, list(chosen))] = node
    if repeated := next((node for node in written if node.style.repeat), None):
        return [(part, chosen.get(part, repeated)) for part in stock.parts]
    return [(part, chosen[part]) for part in stock.parts if part in chosen]


def blank_parts(label: Node, stock: Stock) -> list[str]:
    """The names of the set's parts that the label has nothing for."""
    filled = [part for part, __ in content_of_parts(label, stock)]
    return [part.name for part in stock.parts if part not in filled]


def side_by_side(label: Node) -> Node:
    """For a stock that is not a set: the label with its parts as boxes in a row."""
    parts = [node for node in label.children if node.tag == "part" and not node.style.optional]
    if own := [node for node in label.children if node.tag != "part"]:
        if not parts:
            return replace(label, children=own)
        parts.insert(0, Node("part", label.style, "", own))
    boxes = list(map(_as_box, parts))
    return Node("label", _as_row(label.style), "", boxes)


def _as_box(part: Node) -> Node:
    content = [node for node in part.children if node.tag != "otherwise"]
    return Node("box", _upright(part.style), "", content)


@lru_cache(maxsize=64)  # a form's labels share their styles, and copying one is slow
def _as_row(style: Style) -> Style:
    return replace(style, direction="row", padding=PLAIN.padding, border=0)


@lru_cache(maxsize=64)
def _upright(style: Style) -> Style:
    return replace(style, rotate="0")


def _kind(part: Part) -> str:
    """A part's name without its number: pocket-2 is a pocket."""
    return re.sub(r"[-_]?\d+$", "", part.name.casefold())


def _named_for(part: Part, by_name: dict[str, Node]) -> Node | None:
    return by_name.get(part.name.casefold()) or by_name.get(_kind(part))


def _spare_part(node: Node, stock: Stock, taken: Sequence[Part]) -> Part:
    """The part for content whose own part the set lacks, if it may go anywhere."""
    spare = [part for part in stock.parts if part not in taken]
    if spare and node.style.anywhere:
        return spare[0]
    name, names = node.style.name, ", ".join(part.name for part in stock.parts)
    cause = _("the stock '{id}' has no part '{name}'").format(id=stock.id, name=name)
    raise MarkupError(cause, _("Its parts are: {names}.").format(names=names), f'"{name}"', "<part")
