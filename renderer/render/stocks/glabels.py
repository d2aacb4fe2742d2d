"""Templates of gLabels 3 and glabels-qt, turned into stock tables like those of site.toml."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.site import Site

if TYPE_CHECKING:
    from lxml.etree import _Element

_FOLDERS = ("", "forms", "stocks", "data")
_ROOT = "Glabels-templates"
_LENGTH = re.compile(r"([-+]?(?:\d+\.\d*|\.?\d+)) ?(pt|in|mm|cm|pc|)")
_MM_IN = {"": 25.4 / 72, "pt": 25.4 / 72, "pc": 25.4 / 6, "in": 25.4, "mm": 1, "cm": 10}
_PAPERS = {
    "us-letter": (215.9, 279.4),
    "us-legal": (215.9, 355.6),
    "us-executive": (184.15, 266.7),
    "a3": (297, 420),
    "a4": (210, 297),
    "a5": (148, 210),
    "a6": (105, 148),
    "a7": (74, 105),
    "b4": (250, 353),
    "b5": (176, 250),
    "b6": (125, 176),
    "b7": (88, 125),
    "ra3": (305, 430),
    "ra4": (215, 305),
    "sra3": (320, 450),
    "sra4": (225, 320),
}
# The share of an ellipse's width, on each side, that lies outside its largest rectangle.
_CURVE = (1 - math.sqrt(0.5)) / 2


class Template(NamedTuple):
    id: str
    element: "_Element"
    path: Path

    def mistake(self, cause: str, advice: str = "") -> ShelfprintError:
        return ShelfprintError(f"{self.id} {cause}", advice, self.path, self.element.sourceline)

    def length(self, element: "_Element", name: str, default: str = "") -> float:
        """Read an attribute as millimetres. One without a unit is in points."""
        text = element.get(name, default)
        if not (match := _LENGTH.fullmatch(text.strip().lower()[:40])):
            raise self.mistake(
                _("has '{text}' for {name}").format(text=text, name=name),
                _("Give a length in pt, in, mm, cm or pc."),
            )
        return round(float(match[1]) * _MM_IN[match[2]], 6)


def find_templates(site: Site) -> dict[str, Template]:
    """Find the templates in a site's folders, keyed by id without regard to case."""
    if site.folder is None:
        return {}
    paths = [
        path
        for folder in _FOLDERS
        for path in sorted((site.folder / folder).glob("*.*"))
        if path.suffix.lower() in (".xml", ".template") and _mentions_glabels(path)
    ]
    return {each.id.casefold(): each for path in paths for each in _read_file(path)}


def _mentions_glabels(path: Path) -> bool:
    """Whether a file may be a template. Only its start is read: it may be a whole catalogue."""
    try:
        with path.open("rb") as file:
            return f"<{_ROOT}".encode() in file.read(16384).replace(b"\0", b"")
    except OSError:
        return False


def _read_file(path: Path) -> Iterator[Template]:
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(path.read_bytes(), parser)
    except etree.XMLSyntaxError as error:
        cause = _("not valid XML: {msg}").format(msg=error.msg)
        raise ShelfprintError(
            cause, _("Correct or remove the file."), path, error.lineno
        ) from error
    for element in root.iterfind("{*}Template"):
        # The oldest files have one name for brand and part together.
        brand, __, part = element.get("name", "").partition(" ")
        stock_id = _id(element.get("brand", brand), element.get("part", part))
        if not stock_id:
            cause = _("a template has no brand or part")
            raise ShelfprintError(cause, _("Give it both."), path, element.sourceline)
        yield Template(stock_id, element, path)


def _id(brand: str, part: str) -> str:
    return "-".join(f"{brand.lower()} {part}".split())


def stock_table(
    template: Template, templates: Mapping[str, Template], built_in: Mapping[str, dict[str, Any]]
) -> dict[str, Any]:
    """Turn a template into a stock table. `equiv` names another template or a built-in stock."""
    seen = {template.id.casefold()}
    while part := template.element.get("equiv"):
        other = _id(template.element.get("brand", ""), part).casefold()
        if other in templates and other not in seen:
            seen.add(other)
            template = templates[other]
        elif other in built_in:
            return built_in[other]
        else:
            cause = _("is the same as part '{part}', whose measurements are not here").format(
                part=part
            )
            raise template.mistake(cause, _("Add the template of that part."))
    element = template.element
    name = element.get("description") or element.get("_description") or "gLabels template"
    return {"name": name, **_measurements(template)}


def _measurements(template: Template) -> dict[str, Any]:
    shapes = ("rectangle", "round", "ellipse", "continuous")
    frame = next(template.element.iterchildren(*(f"{{*}}Label-{each}" for each in shapes)), None)
    if frame is None:
        cause = _("has no rectangular, round, elliptical or continuous label")
        raise template.mistake(cause, _("Discs and free shapes are not supported."))
    shape = str(frame.tag).rpartition("-")[2]
    if shape == "continuous":
        return {"label": [template.length(frame, "width")], "margins": _margins(template, frame)}
    if shape == "round":
        label = [2 * template.length(frame, "radius")] * 2
    else:
        label = [template.length(frame, "width"), template.length(frame, "height")]

    grids = [_grid(template, layout) for layout in frame.iterfind("{*}Layout")]
    if not grids:
        raise template.mistake(_("has no Layout"), _("Add one inside the label's element."))
    page = _page(template)
    is_roll = len(grids) == 1 and grids[0]["grid"] == [1, 1] and math.dist(page, label) < 1
    table: dict[str, Any] = {"label": label}
    if shape != "rectangle":
        table["margins"] = [label[1] * _CURVE, label[0] * _CURVE] * 2
    elif is_roll:
        table["margins"] = _margins(template, frame)
    if not is_roll:
        table |= {"page": page, **grids[0]} | ({"more_grids": grids[1:]} if grids[1:] else {})
    return table


def _margins(template: Template, frame: "_Element") -> list[float]:
    """Read the printer's reach on a roll or tape, which gLabels marks with a margin line."""
    markup = frame.find("{*}Markup-margin")
    if markup is None:
        return [0, 0, 0, 0]
    size = markup.get("size", "0")
    return [template.length(markup, "y_size", size), template.length(markup, "x_size", size)] * 2


def _page(template: Template) -> list[float]:
    element = template.element
    size = element.get("size", "")
    if size.lower() in _PAPERS:
        return list(_PAPERS[size.lower()])
    if size.lower() in ("other", "roll") or "width" in element.attrib:
        return [template.length(element, "width"), template.length(element, "height")]
    advice = f'{did_you_mean(size, _PAPERS)} Any paper can be size="Other" with width and height.'
    raise template.mistake(
        _("has the unknown paper size '{size}'").format(size=size), advice.strip()
    )


def _grid(template: Template, layout: "_Element") -> dict[str, Any]:
    try:
        counts = [int(layout.get(name, "1")) for name in ("nx", "ny")]
    except ValueError as error:
        raise template.mistake(_("needs whole numbers for nx and ny")) from error
    return {
        "grid": counts,
        "corner": [template.length(layout, name, "0") for name in ("x0", "y0")],
        "pitch": [template.length(layout, name, "0") for name in ("dx", "dy")],
    }
