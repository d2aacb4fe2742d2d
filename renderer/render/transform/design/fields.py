"""What the name in a row's `field` stands for, and how a Jinja form gets its value."""

from typing import NamedTuple

from renderer.base.items import DATE_FIELDS, FIELDS
from renderer.render.printout.fields import ELEMENTS
from renderer.site import Site
from renderer.site.tables import read_table

SPINE = "spine"
_COMPOSED = {
    SPINE: "item.call_no_line",
    "shelf_mark": '(item.call_no_line ~ " " ~ item.desc_line) | trim',
    "second_call_number": "item.z30_call_no_2",
    "library_name": "printout.library_name or item.z30_sub_library",
    "branch_and_name": (
        "[item.branch if item.repeats_library_name else item.z30_sub_library,"
        ' printout.library_name] | select | unique | join(" · ")'
    ),
}
KNOWN_FIELDS = (*_COMPOSED, *FIELDS)
_CODED = ("library", "collection", "material", "status", "process_status")
_NAMES = ("library_name", "branch_and_name")
# These find a book on the shelf or in a register, so they are never cut short.
_EXACT = frozenset(KNOWN_FIELDS) - {"title", "author", "imprint", *_NAMES, *_CODED}


class Field(NamedTuple):
    name: str  # one of KNOWN_FIELDS, or empty
    column: str = ""  # as the design wrote it, if that is not one of those

    @property
    def value(self) -> str:
        """A Jinja expression for the field's text."""
        column = f"item.extra({self.column!a})" if self.column else ""
        return " or ".join(filter(None, (column, self._own_value())))

    @property
    def code(self) -> str:
        """An expression for the code of a field whose value may be a name. Else it is empty."""
        return f"{self._own_value()}_code" if self.name in _CODED else ""

    @property
    def may_be_cut(self) -> bool:
        return self.name not in _EXACT

    def _own_value(self) -> str:
        if self.name not in ELEMENTS:
            return _COMPOSED.get(self.name, "")
        element = ELEMENTS[self.name].replace("-", "_")
        return f"item.written_date('{element}')" if self.name in DATE_FIELDS else f"item.{element}"


def field_named(written: str, site: Site) -> Field:
    """The field that a row names. A column that is read into a field, as Sublocation is, counts."""
    wanted = _letters(written)
    if known := next((name for name in KNOWN_FIELDS if _letters(name) == wanted), None):
        return Field(known)
    for path in site.tables("tab_headers"):
        for row in read_table(path, ("field", "headers"), required=2):
            if wanted in map(_letters, row.cells[1].split("|")):
                return Field(row.cells[0] if row.cells[0] in FIELDS else "", written.strip())
    return Field("", written.strip())


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold())) or name
