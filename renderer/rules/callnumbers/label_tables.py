"""Read tab_label_parse, which says how to split a label, and tab_label, which adds prefixes."""

import re
from pathlib import Path
from typing import NamedTuple

from renderer.base.items import SCHEMES
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.rules.callnumbers.parse_options import SplitOptions, read_options
from renderer.rules.callnumbers.schemes import scheme_named
from renderer.rules.callnumbers.splitting import ROUTINES
from renderer.site import Site
from renderer.site.tables import Cells, Row, read_table, table_lines

# Each part of the spine, with its routines and their options.
PARTS: dict[str, dict[str, tuple[str, ...]]] = {
    "prefix": ROUTINES,
    "call-no": ROUTINES,
    "suffix": ROUTINES,
    "desc": ROUTINES,
    "copy": {"hide-first": ("caption",), "show": ("caption",), "hide": ()},
    "location": {"first": ("show",), "last": ("show",), "hide": ()},
}
_PARSE_COLUMNS = ("library", "collection", "type", "part", "routine", "options")
_MATERIAL = re.compile(r"(?:^|\s+|\|)material ?=(.*)", re.IGNORECASE)


class ParseRule(NamedTuple):
    """A row of tab_label_parse."""

    row: Row
    scheme: str | None  # None for any
    part: str
    routine: str
    options: SplitOptions


class PrefixRule(NamedTuple):
    """A row of tab_label."""

    row: Row
    lines: tuple[str, ...]
    material: str = "#"  # any


def read_parse_rules(site: Site) -> list[ParseRule]:
    """Read the rules for splitting: the site's rows first, then the built-in ones."""
    return [_parse_rule(row) for path in site.tables("tab_label_parse") for row in _rows(path)]


def _rows(path: Path) -> list[Row]:
    """Read one table, unless it has no word of ours and so is probably Aleph's of the same name."""
    rows = table_lines(path)
    words = {word for text, __ in rows for word in text.lower().split()}
    if len(rows) > 1 and words.isdisjoint({*PARTS, *ROUTINES}):
        cause = _("the columns of tab_label_parse are Shelfprint's own, so Aleph's cannot be read")
        advice = _("Remove the file, or write it with these columns: {parse_columns}.").format(
            parse_columns=", ".join(_PARSE_COLUMNS)
        )
        raise ShelfprintError(cause, advice, path)
    return read_table(path, _PARSE_COLUMNS, 5, _has_part_and_routine)


def read_prefix_rules(site: Site) -> list[PrefixRule]:
    return [
        _prefix_rule(row)
        for path in site.tables("tab_label")
        for row in read_table(path, ("library", "collection", "prefix"), 2)
    ]


def _has_part_and_routine(cells: Cells) -> bool:
    """Whether the columns are in their places, even if the part or the routine is misspelt."""
    part, routine = cells[3].lower(), cells[4].lower()
    return (part in PARTS or routine in ROUTINES) and len(" ".join(cells[3:5]).split()) == 2


def _parse_rule(row: Row) -> ParseRule:
    type_, part, routine = row.cells[2], row.cells[3].lower(), row.cells[4].lower()
    scheme = scheme_named(type_)
    if scheme is None and type_.strip("#"):
        cause = _("there is no call number type '{name}'").format(name=type_)
        raise row.mistake(cause, did_you_mean(type_, SCHEMES))
    if part not in PARTS:
        cause = _("there is no part '{name}'").format(name=part)
        raise row.mistake(cause, did_you_mean(part, PARTS))
    routines = PARTS[part]
    if routine not in routines:
        cause = _("there is no routine '{routine}' for the part '{part}'")
        cause = cause.format(routine=routine, part=part)
        raise row.mistake(cause, did_you_mean(routine.replace("other", "generic"), routines))
    options = read_options(" ".join(row.cells[5:]), routines[routine], routine, row)
    return ParseRule(row, scheme, part, routine, options)


def _prefix_rule(row: Row) -> PrefixRule:
    text, material = "|".join(filter(None, row.cells[2:])), "#"
    if option := _MATERIAL.search(text):
        text, material = text[: option.start()], option[1].strip('" ')
        if not material or "|" in material:
            advice = _("End the row with it, as in: #  #  DVD  material=Video")
            raise row.mistake(_("material= needs a material, and nothing after it"), advice)
    lines = () if text in ("", "-") else tuple(map(str.strip, re.split(r"\||##", text)))
    return PrefixRule(row, lines, material)
