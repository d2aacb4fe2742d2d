"""Read the page markup that a form wrote. forms/markup.rng describes the same vocabulary."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from operator import attrgetter
from typing import Any

from lxml import etree

from renderer.base.language import _
from renderer.base.problems import did_you_mean
from renderer.render.layout.style import PLAIN, MarkupError, Style, read_style

_CONTENT = ("box", "text", "lines", "barcode", "image", "rule", "space", "grid")
_FLOWING = (*_CONTENT, "heading", "table", "tick", "warning")
# Noncharacters, which no real text holds, stand in for the numbers until a page is made.
PAGE_NUMBER, PAGE_COUNT = "\ufdd0", "\ufdd1"
_INLINE = {"page-number": PAGE_NUMBER, "page-count": PAGE_COUNT}
CHILDREN = {
    "labels": ("label",),
    "label": (*_CONTENT, "otherwise", "part"),
    "part": (*_CONTENT, "otherwise"),
    "otherwise": _CONTENT,
    "box": _CONTENT,
    "lines": ("line",),
    "reports": ("report",),
    "report": (*_FLOWING, "page-header", "page-footer", "page-break"),
    "page-header": _FLOWING,
    "page-footer": _FLOWING,
    "table": ("column", "header", "group", "row"),
    "header": ("cell",),
    "row": ("cell",),
    "cell": (*_FLOWING, *_INLINE, "t"),
    "grid": ("grid-row", "page-break"),
    "grid-row": ("grid-cell",),
    "grid-cell": (*_FLOWING, "page-break"),
    "text": (*_INLINE, "t", "span"),
    **dict.fromkeys(("line", "heading", "group", "span"), ("t",)),
}
_HOLDS_TEXT = frozenset({"text", "line", "barcode", "heading", "group", "cell", "warning"})
_HOLDS_CAPTIONS = frozenset(tag for tag, children in CHILDREN.items() if "t" in children)
_tag_of = attrgetter("tag")
_around_line_break = re.compile(" ?\n ?")


@dataclass(slots=True)
class Node:
    tag: str
    style: Style
    text: str
    children: Sequence["Node"]

    def holds(self, tag: str) -> bool:
        return tag in map(_tag_of, self.children)


def read_markup(element: etree._Element, inside: str = "labels", parent: Style = PLAIN) -> Node:
    tag: Any = element.tag
    style = _style_of(tag, inside, parent, *element.items())
    if tag in _HOLDS_TEXT and not len(element):
        return Node(tag, style, _trimmed(element.text or "", tag), ())
    if tag in _HOLDS_CAPTIONS:
        for child in element:
            if child.tag == "t":
                _translate_captions(element)
                break
        if tag == "span":
            return Node(tag, style, _spaced(element.text or ""), ())
        if tag == "text" and element.find("span") is not None:
            return _with_spans(element, style)
    children, text, has_blocks = [], element.text or "", False
    for child in element:
        if type(child) is etree._Element:  # not a comment
            children.append(node := read_markup(child, tag, style))
            if node.tag in _INLINE:
                text += _INLINE[node.tag]
            else:
                has_blocks = True
        text += child.tail or ""
    if tag in _HOLDS_TEXT and not has_blocks:
        return Node(tag, style, _trimmed(text, tag), ())
    if loose := text.strip():
        cause = _("the text '{loose}' stands loose in <{tag}>").format(loose=loose[:40], tag=tag)
        raise MarkupError(cause, _("Put it in <text>."), loose[:40], f"<{tag}")
    return Node(tag, style, "", children)


@lru_cache(maxsize=4096)
def _style_of(tag: str, inside: str, parent: Style, *attributes: tuple[str, str]) -> Style:
    if tag not in CHILDREN.get(inside, ()):
        advice = did_you_mean(tag, CHILDREN.get(inside, ())) or _("It holds no elements.")
        raise MarkupError(
            _("<{tag}> cannot stand in <{inside}>").format(tag=tag, inside=inside),
            advice,
            f"<{tag}",
            f'"{tag}"',
        )
    return read_style(tag, attributes, parent)


def _with_spans(element: etree._Element, style: Style) -> Node:
    """Read a text that has <span>s. Each stretch of it becomes a child with its own style."""
    if style.ellipsis:
        raise MarkupError(
            _("a <text> with a <span> cannot be cut"), _("Take ellipsis off."), "ellipsis="
        )
    spans = [Node("span", style, _spaced(element.text or "").lstrip(" \n"), ())]
    for child in element:
        if isinstance(child.tag, str):
            span = read_markup(child, "text", style)
            spans.append(replace(span, tag="span", text=_INLINE.get(span.tag, span.text)))
        spans.append(Node("span", style, _spaced(child.tail or ""), ()))
    spans[-1] = replace(spans[-1], text=spans[-1].text.rstrip(" \n"))
    spans = [span for span in spans if span.text or span.style is not style]
    return Node("text", style, "".join(span.text for span in spans), spans)


def _translate_captions(element: etree._Element) -> None:
    """Replace each <t> with its words, translated into the current language."""
    for caption in list(element.iterchildren("t")):
        if len(caption):
            advice = _("Give it a value as an attribute, and write {name} where that goes.")
            raise MarkupError(_("<t> holds no elements"), advice, "<t>", "<t ")
        message = " ".join((caption.text or "").split())
        words = _fill_placeholders(_(message), _INLINE | dict(caption.items()))
        words += caption.tail or ""
        if (previous := caption.getprevious()) is None:
            element.text = (element.text or "") + words
        else:
            previous.tail = (previous.tail or "") + words
        element.remove(caption)


def _fill_placeholders(message: str, values: dict[str, str]) -> str:
    return re.sub(r"\{([\w-]+)\}", lambda name: values.get(name[1], name[0]), message)


def _trimmed(text: str, tag: str) -> str:
    text = text.strip(" \t\r\n")
    return text if tag == "barcode" or text.isprintable() else _spaced(text)


def _spaced(text: str) -> str:
    return _around_line_break.sub("\n", " ".join(re.split(r"[ \t\r]+", text)))
