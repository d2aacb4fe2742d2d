"""The attributes of page markup: which element takes which, and what they mean."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.render.barcodes.symbologies import symbology_named
from renderer.render.layout.faces import Face
from renderer.render.output.colours import WHITE, Colour, legible_ink, read_colour
from renderer.render.output.marks import MM


class MarkupError(Exception):
    """A form wrote something that is not page markup. The clues help to find its line."""

    def __init__(self, cause: str, advice: str, *clues: str) -> None:
        super().__init__(cause)
        self.cause, self.advice, self.clues = cause, advice, clues


@dataclass(frozen=True, eq=False, slots=True)
class Style:
    """An element's attributes, with lengths in points."""

    font: str = "sans"
    bold: bool = False
    italic: bool = False
    size: float = 9
    min_size: float = 6
    leading: float = 1.1
    align: str = "start"
    colour: Colour | None = None
    ground: Colour = WHITE  # the background that it stands on, its own or one around it
    is_shaded: bool = False  # it stands in a row or a cell that has a shade
    # Those above are inherited.
    background: Colour | None = None
    valign: str = "top"
    direction: str = "column"
    width: tuple[float, float] | None = None  # points, and a share of the row
    height: float | None = None
    min_height: float | None = None
    padding: tuple[float, float, float, float] = (0, 0, 0, 0)
    gap: float = 0
    border: float = 0
    rotate: str = "0"
    designed_for: tuple[float, float] | None = None
    optional: bool = False
    ellipsis: bool = False
    max_lines: int | None = None
    line_limit: int | None = None
    symbology: str = ""
    digits: bool = True
    src: str = ""
    thickness: float = 0.5
    landscape: bool = False
    rules: float = 0
    shade: float = 0
    span: int = 1
    rows: int = 1
    borders: tuple[float, float, float, float] = (0, 0, 0, 0)
    place: str = "left"
    repeat: bool = False
    keep: bool = False  # a row, on one page with the next
    underline: bool = False
    fixed: bool = False
    nowrap: bool = False
    fallback: str = ""
    advice: str = ""
    name: str = ""  # of a part of a set
    part: str = ""  # the parts on which a label's own content would rather go
    anywhere: bool = False
    at_least: tuple[float, float] = (0, 0)  # the smallest label that a design is for
    full_size: tuple[float, float] | None = None  # the room below which its type is reduced
    join: bool = False
    minor: bool = False
    wrap: bool = False
    narrow: float = 1  # the least share of its width to which a spine's line is narrowed
    # These follow from the others.
    face: Face = field(init=False)
    ink: Colour = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "face", Face(self.font, self.bold, self.italic))
        object.__setattr__(self, "ink", legible_ink(self.colour, self.ground))


_UNITS = {"mm": MM, "cm": 10 * MM, "in": 72, "pt": 1}


def _length(text: str, unit: str = "mm") -> float:
    found = re.fullmatch(r"(\d{1,4}(?:\.\d*)?|\.\d+) ?(mm|cm|in|pt)?", text)
    if not found:
        raise ValueError(
            _("a number of {unit}, or one followed by mm, cm, in or pt").format(unit=unit)
        )
    return float(found[1]) * _UNITS[found[2] or unit]


def _number(least: float, most: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        if not re.fullmatch(r"\d+(\.\d*)?|\.\d+", text) or not least <= float(text) <= most:
            raise ValueError(
                _("a number from {least} to {most}").format(least=f"{least:g}", most=f"{most:g}")
            )
        return float(text)

    return read


def _count(text: str) -> int:
    return int(_number(1, 1000)(text))


def _font_size(text: str) -> float:
    return _number(1, 500)(text.removesuffix("pt"))


def _width(text: str) -> tuple[float, float]:
    return (0, _number(1, 100)(text[:-1]) / 100) if text.endswith("%") else (_length(text), 0)


def _padding(text: str) -> tuple[float, ...]:
    lengths = [_length(each) for each in text.split()]
    if len(lengths) not in (1, 2, 4):
        raise ValueError(
            _("one length, two (above and below, sides) or four (clockwise from the top)")
        )
    return tuple(lengths * (4 // len(lengths)))


def _dimensions(text: str) -> tuple[float, ...]:
    if text.count("x") != 1:
        raise ValueError(_("a width and a height in mm, such as 25x38"))
    return tuple(_number(1, 1000)(each) * MM for each in text.removesuffix("mm").split("x"))


def _one_of(*choices: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in choices:
            raise ValueError(_("one of {choices}").format(choices=", ".join(choices)))
        return text

    return read


def _yes(text: str) -> bool:
    return _one_of("yes", "no")(text) == "yes"


_READERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("font", "src", "advice"), str),
    **dict.fromkeys(("underline", "fixed", "nowrap", "repeat", "keep"), _yes),
    **dict.fromkeys(("bold", "italic", "optional", "ellipsis", "digits", "landscape"), _yes),
    **dict.fromkeys(("size", "min-size"), _font_size),
    **dict.fromkeys(("height", "min-height", "gap", "border", "thickness", "rules"), _length),
    **dict.fromkeys(("name", "part"), str),
    **dict.fromkeys(("anywhere", "join", "minor", "wrap"), _yes),
    "narrow": _number(0.5, 1),
    "leading": _number(1, 5),
    "align": _one_of("start", "left", "center", "right"),
    "valign": _one_of("top", "middle", "bottom"),
    "direction": _one_of("column", "row"),
    "rotate": _one_of("0", "90", "180", "270", "landscape", "portrait", "downward"),
    "width": _width,
    **dict.fromkeys(("padding", "borders"), _padding),
    "place": _one_of("left", "center", "right"),
    **dict.fromkeys(("designed-for", "at-least", "full-size"), _dimensions),
    **dict.fromkeys(("max-lines", "line-limit", "span", "rows"), _count),
    "shade": _number(0, 1),
    **dict.fromkeys(("colour", "background"), read_colour),
    **dict.fromkeys(("symbology", "fallback"), symbology_named),
}

_TYPE = ("font", "bold", "italic", "size", "min-size", "leading", "align", "colour")
_FRAME = ("direction", "valign", "padding", "gap", "border", "rotate", "background")
_PLACE = ("width", "optional")
_GRID = ("width", "padding", "borders", "shade")
_DESIGN = (*_TYPE, *_FRAME, "designed-for", "at-least", "full-size")
ATTRIBUTES = {
    "label": (*_DESIGN, "part"),
    "otherwise": _DESIGN,
    "part": (*_DESIGN, *_PLACE, "name", "anywhere", "repeat"),
    "box": (*_TYPE, *_FRAME, *_PLACE, "height"),
    "text": (*_TYPE, *_PLACE, "ellipsis", "max-lines", "line-limit", "nowrap"),
    "span": ("font", "bold", "italic", "size", "min-size", "colour", "underline", "fixed"),
    "lines": (*_TYPE, *_PLACE, "join", "narrow", "max-lines"),
    "line": (*_TYPE, "minor", "wrap"),
    "barcode": (*_TYPE, *_PLACE, "symbology", "fallback", "digits", "height", "min-height"),
    "image": (*_PLACE, "align", "src", "height", "min-height"),
    "rule": (*_PLACE, "thickness", "colour"),
    "space": ("width", "height"),
    "report": (*_TYPE, "padding", "landscape"),
    **dict.fromkeys(("page-header", "page-footer", "heading"), _TYPE),
    "table": (*_TYPE, "padding", "valign", "border", "rules"),
    "column": ("width",),
    **dict.fromkeys(("header", "group"), (*_TYPE, "min-height", "shade")),
    "row": (*_TYPE, "min-height", "shade", "keep"),
    "cell": (*_TYPE, "span", "ellipsis", "max-lines"),
    "grid": (*_TYPE, *_GRID, "place", "gap"),
    "grid-row": (*_TYPE, "repeat"),
    "grid-cell": (*_TYPE, *_GRID, "span", "rows", "valign", "min-height"),
    "warning": ("advice",),
    "tick": ("height",),
    **dict.fromkeys(("page-break", "page-number", "page-count"), ()),
}
# What an element has unless the form says otherwise.
_USUAL: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "size": 12},
    "header": {"bold": True},
    "group": {"bold": True},
    "table": {"padding": (0.7 * MM, 1.2 * MM) * 2},
}
PLAIN = Style()


def read_style(tag: str, attributes: tuple[tuple[str, str], ...], parent: Style) -> Style:
    values = {name: getattr(parent, name) for name in map(_field, _TYPE)} | _USUAL.get(tag, {})
    if tag == "line":
        values["narrow"] = parent.narrow
    for name, text in attributes:
        clues = (f'{name}="{text}"', f"{name}=", f'"{name}"')
        if name not in ATTRIBUTES[tag]:
            advice = did_you_mean(name, ATTRIBUTES[tag]) or _("It takes none.")
            raise MarkupError(
                _("<{tag}> has no attribute '{name}'").format(tag=tag, name=name), advice, *clues
            )
        try:
            values[_field(name)] = _READERS[name](text.strip())
        except ValueError as error:
            cause = _('<{tag}> cannot have {name}="{text}"').format(tag=tag, name=name, text=text)
            raise MarkupError(cause, _("It takes {error}.").format(error=error), *clues) from error
        except ShelfprintError as error:
            raise MarkupError(error.cause, error.advice, *clues) from error
    values["ground"] = values.get("background", parent.ground)
    values["is_shaded"] = parent.is_shaded or bool(values.get("shade"))
    return replace(PLAIN, **values)


def _field(attribute: str) -> str:
    return attribute.replace("-", "_")
