"""The table tab_filing_call_no: a site's own way to file each type of call number."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from renderer.base.items import SCHEMES
from renderer.base.language import _
from renderer.base.problems import did_you_mean
from renderer.rules.callnumbers.schemes import scheme_named
from renderer.rules.callnumbers.vocabulary import TYPE_CODES
from renderer.rules.shelves.key_bytes import number
from renderer.rules.shelves.scheme_filing import RULES, FilingKey
from renderer.rules.shelves.volume_order import split_copy
from renderer.site import Site
from renderer.site.tables import Cells, Row, read_table

_CLASS_NUMBER = re.compile(r"^([^\W\d]*) ?(\d{1,4})(?!\d)")
_CLASS = re.compile(r"[A-Za-z]{0,3} ?\d[\d/']*(?:\.\d[\d/']*)*|\S*")


def lc_call_no(text: str) -> str:
    """Make Aleph's filing key for an LC number: B2430.M33 R32 becomes b#2430 m33 r32."""
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"\$\$.", " ", text).lower()))
    return _CLASS_NUMBER.sub(lambda m: m[1] + ' !"#'[len(m[2]) - 1] + m[2], words)


def _as_text(convert: Callable[[str], str]) -> Callable[[str], FilingKey]:
    def file(text: str) -> FilingKey:
        text, copy = split_copy(text.lower())
        return FilingKey(convert(text).encode(), copy=number(copy) if copy else b"")

    return file


_CHOOSERS = ("get_subfields", "get_subfields_order")
_FILERS: dict[str, Callable[[str], FilingKey]] = {
    **RULES,
    "generic": RULES["other"],
    "lc_call_no": _as_text(lc_call_no),
    "text": _as_text(str),
}
# Keys never hold subfield codes or runs of spaces, so two of Aleph's routines find nothing to do.
_ROUTINES = (*_CHOOSERS, *_FILERS, "add_call_no_type", "del_subfield", "pack_spaces")


@dataclass(frozen=True)
class FilingRoutines:
    """How the site files one scheme, as its rows in the table add up."""

    file: Callable[[str], FilingKey]
    choosers: tuple[tuple[str, str], ...] = ()
    type_code: str = ""

    def choose(self, prefix: str, text: str, suffix: str) -> tuple[str, str]:
        """Pick the prefix and call number to file by, as get_subfields and its order direct."""
        if not self.choosers:
            return prefix, f"{text} {suffix}" if suffix else text
        end = match.end() if (match := _CLASS.match(text)) else 0
        subfields = [("k", prefix), ("h", text[:end]), ("i", text[end:]), ("m", suffix)]
        for name, codes in self.choosers:
            subfields = [each for each in subfields if (each[0] in codes) != codes.startswith("-")]
            if name == "get_subfields_order":
                subfields.sort(key=lambda each: codes.find(each[0]))
        prefix = subfields.pop(0)[1] if subfields and subfields[0][0] == "k" else ""
        return prefix, " ".join(" ".join(value for __, value in subfields).split())


def read_routines(site: Site) -> dict[str, FilingRoutines]:
    """The routines for each scheme. A scheme that the table leaves out keeps its own rules."""
    routines = {scheme: FilingRoutines(RULES[scheme]) for scheme in SCHEMES}
    columns = ("type", "alpha", "routine", "parameter")
    for path in site.tables("tab_filing_call_no"):
        rows = [(row, _scheme(row)) for row in read_table(path, columns, 0, _has_routine)]
        for scheme in SCHEMES:
            own = [row for row, named in rows if named == scheme]
            # Several of Aleph's types are "other" here; their rows must not pile up.
            types = [row.cells[0] for row in own]
            chosen = TYPE_CODES[scheme] if TYPE_CODES[scheme] in types else "".join(types[:1])
            own = [row for row in own if scheme != "other" or row.cells[0] == chosen]
            for row in own or [row for row, named in rows if named is None]:
                routines[scheme] = _with_row(routines[scheme], row, scheme)
    return routines


def _has_routine(cells: Cells) -> bool:
    return len(cells[1]) <= 1 and len(cells[2].split()) == 1


def _scheme(row: Row) -> str | None:
    """Check a row, and return the scheme that it is for, or None if it is for any."""
    type_, __, routine, parameter = row.cells[:4]
    scheme = "udc" if type_ == "7" else scheme_named(type_)
    if scheme is None and type_.strip("#"):
        raise row.mistake(
            _("there is no call number type '{type}'").format(type=type_),
            did_you_mean(type_, SCHEMES),
        )
    if not routine:
        raise row.mistake(
            _("the routine column is blank"), _("Write a row such as: 0 L lc_call_no")
        )
    if routine.lower() not in _ROUTINES:
        raise row.mistake(
            _("there is no routine '{routine}'").format(routine=routine),
            did_you_mean(routine, _ROUTINES),
        )
    if routine.lower() in _CHOOSERS and not re.fullmatch(r"-?[a-z\d]+", parameter):
        advice = _("List their codes, such as hi, or those to leave out, such as -k.")
        raise row.mistake(
            _("{routine} needs subfields, not '{parameter}'").format(
                routine=routine, parameter=parameter
            ),
            advice,
        )
    return scheme


def _with_row(routines: FilingRoutines, row: Row, scheme: str) -> FilingRoutines:
    name = row.cells[2].lower()
    if name in _CHOOSERS:
        return replace(routines, choosers=(*routines.choosers, (name, row.cells[3])))
    if name == "add_call_no_type":
        return replace(routines, type_code=TYPE_CODES[scheme])
    return replace(routines, file=_FILERS.get(name, routines.file))
