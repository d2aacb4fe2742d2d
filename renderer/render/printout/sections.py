"""Assemble a printout: a header, then a section for each label or for each row of a report."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from renderer.base.items import Item, Piece, name_or_code
from renderer.base.language import FORM_LANGUAGES, language
from renderer.base.problems import ItemError
from renderer.render.printout.branch_names import branch_beside
from renderer.render.printout.fields import element, item_elements, piece_elements
from renderer.site import Site
from renderer.site.schema.library import LibrarySettings

_OPENING = '<?xml version="1.0" encoding="UTF-8"?>\n<printout>\n'
Header = Mapping[str, str]
Splitter = Callable[[Item], list[Piece]]


class Section(NamedTuple):
    item: Item
    form: tuple[str, str]  # its form-name and form-format
    elements: str


def label_section(item: Item, form: tuple[str, str], pieces: list[Piece]) -> Section:
    return Section(item, form, item_elements(item) + piece_elements(item, pieces))


def library_header(site: Site) -> dict[str, str]:
    """What every printout's header says of the library: its name, if the site gives one."""
    name = site.read(LibrarySettings).name.strip()
    return {"library-name": name} if name else {}


def _opening(form: tuple[str, str], header: Header) -> str:
    name, number = form
    spoken = FORM_LANGUAGES[language.get()]
    opening = {"form-name": name, "form-language": spoken, "form-format": number}
    own = {key: value for key, value in header.items() if key not in ("form-name", "form-format")}
    values = opening | own | {"made-by": "shelfprint"}
    return _OPENING + "".join(element(name, value) for name, value in values.items())


def printout_xml(header: Header, sections: Iterable[Section]) -> bytes:
    """Write a printout for the first section's form. A section for another form names its own."""
    parts: list[str] = []
    first, name = None, header.get("library-name")
    for section in sections:
        if first is None:
            first = section.form
            parts.append(_opening(first, header))
        parts.append("<section-01>\n")
        if section.form != first:
            parts += map(element, ("form-name", "form-format"), section.form)
        if name and section.item.library:
            parts.append(_branch(name, name_or_code(section.item, "library")))
        parts += (section.elements, "</section-01>\n")
    return "".join([*parts, "</printout>\n"]).encode() if parts else b""


def _branch(name: str, library: str) -> str:
    """Tell the form when an item's library repeats the site's name, and what is left of it."""
    branch = branch_beside(name, library)
    return "" if branch == library else _values({"repeats-library-name": True, "branch": branch})


def report_xml(
    form: tuple[str, str], header: Header, summary: Mapping[str, object], rows: Iterable[str]
) -> bytes:
    """Write a report's printout: its summary in section-01, then a section-02 for each row."""
    opening = _opening(form, header) + _nested("section-01", summary)
    return "".join([opening, *rows, "</printout>\n"]).encode()


def row_section(item: Item | None, values: Mapping[str, object], opens_group: str) -> str:
    group = element("group", opens_group) if opens_group else ""
    return f"<section-02>\n{group}{_item(item) if item else ''}{_values(values)}</section-02>\n"


def _item(item: Item) -> str:
    try:
        return item_elements(item) + element("shelf-mark", item.shelf_mark)
    except ItemError:
        # A label is refused for a control character, but a list must not lose the item.
        shown = [repr(text)[1:-1] for text in (item.barcode, item.call_number)]
        return _item(replace(item, barcode=shown[0], call_number=shown[1]))


def _values(values: Mapping[str, object]) -> str:
    return "".join([_nested(name.replace("_", "-"), value) for name, value in values.items()])


def _nested(name: str, value: object) -> str:
    """Write a value as an element. A list repeats it; what is empty or false is left out."""
    if value is None or value is False or value == "":
        return ""
    if isinstance(value, list | tuple):
        return "".join([_nested(name, each) for each in value])
    if isinstance(value, Mapping):
        return f"<{name}>\n{_values(value)}</{name}>\n"
    return element(name, "yes" if value is True else value)
