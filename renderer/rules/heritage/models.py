"""The tables tab_iccd and tab_iccd_terms: what each element of a record may and must hold."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.heritage.records import Codes, Element, Record
from renderer.site import Site, read_text
from renderer.site.tables import Row, fold

_MODEL, _TERMS = "tab_iccd", "tab_iccd_terms"
_PUBLIC = "1"
_CODE = "[A-Z][A-Z0-9]+"
# Each column before the caption: what it may hold, and the same in words.
_COLUMNS = {
    "element": (_CODE, "a code such as DT, DTZ or DTZG"),
    "length": ("([1-9][0-9]{0,6})?", "a number or -"),
    "repeats": ("(YES|NO|SI|SÌ)?", "yes, no or -"),
    "obligation": (r"((\*|\(\*\))[0-9]*|\(\*[0-9]+\))?", "*, (*), *1, (*)1 or -"),
    "vocabulary": ("[AC]?", "A, C or -"),
    "visibility": ("[0-9]?", "a digit or -"),
}


@dataclass(frozen=True)
class ElementRule:
    length: int | None
    repeats: bool
    obligation: str  # "absolute", "contextual" or none
    alternative: str  # the digit that it shares with the elements that can stand for it
    closed: bool
    visibility: str
    caption: str


@dataclass(frozen=True)
class Model:
    name: str
    rules: Mapping[Codes, ElementRule]
    terms: Mapping[str, frozenset[str]]  # by element, as term_key gives them


def model_for(record_type: str, version: str, site: Site) -> Model:
    """Find a record's model: the site's for its type and version, its type, or all; else ours."""
    endings = [f"_{record_type}_{each}" for each in (version, version.partition("_")[0])]
    endings += [f"_{record_type}", ""]
    own = _site_tables(site)

    def tables(name: str) -> list[Path]:
        return [own[key] for ending in endings if (key := f"{name}{ending}".lower()) in own]

    path = (tables(_MODEL) or site.tables(_MODEL))[0]
    terms: dict[str, frozenset[str]] = {}
    for each in reversed(tables(_TERMS)):
        terms |= _read_terms(each)
    return Model(path.name, _read_rules(path), terms)


def check_models(site: Site) -> None:
    for name, path in _site_tables(site).items():
        (_read_terms if name.startswith(_TERMS) else _read_rules)(path)


def public_part(record: Record, model: Model) -> Record:
    """Cut a record down to what the model lets the public see."""

    def visible(parent: Element, above: Codes) -> Iterator[Element]:
        for child in parent.children:
            codes = (*above, child.code)
            rule = model.rules.get(codes)
            if rule and rule.visibility in ("", _PUBLIC):
                value = child.value if rule.visibility else ""
                if (children := tuple(visible(child, codes))) or value:
                    yield replace(child, value=value, children=children)

    return replace(record, root=Element("", children=tuple(visible(record.root, ()))))


def term_key(text: str) -> str:
    return fold(unicodedata.normalize("NFC", text)).replace("’", "'")


def _site_tables(site: Site) -> dict[str, Path]:
    paths = sorted((site.folder / "tab").glob("*")) if site.folder else []
    named = {path.name.lower().removesuffix(".txt"): path for path in paths if path.is_file()}
    # Not the copies that editors keep, such as tab_iccd_OA.bak.
    pattern = rf"{_MODEL}(_\w+(\.[0-9]\w*)*)?"
    return {name: path for name, path in named.items() if re.fullmatch(pattern, name)}


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if line.strip() and not line.lstrip().startswith("!"):
            yield number, line


def _read_rules(path: Path) -> dict[Codes, ElementRule]:
    rules: dict[Codes, ElementRule] = {}
    codes: Codes = ()
    for number, line in _lines(path):
        row = Row(_cells(line), path, number)
        rule, code = _rule(row), row.cells[0].upper()
        depth = min(len(code), 4) - 2
        if len(codes) < depth:
            parent = ("paragraph", "field")[depth - 1]
            raise row.mistake(f"{code} is in no {parent}", f"Put its {parent}'s row above it.")
        codes = (*codes[:depth], code)
        if codes in rules:
            raise row.mistake(_("{codes} is listed twice").format(codes="/".join(codes)))
        rules[codes] = rule
    if not rules:
        raise ShelfprintError(_("the table has no rows"), _("Add some, or delete the file."), path)
    return rules


def _cells(line: str) -> tuple[str, ...]:
    """Split a table's row into cells. A spreadsheet leaves a tab after each, even a blank one."""
    count = len(_COLUMNS)
    cells = line.split("\t", count) if line.count("\t") >= count - 1 else line.split(None, count)
    return tuple("" if cell.strip() == "-" else cell.strip() for cell in cells)


def _rule(row: Row) -> ElementRule:
    if len(row.cells) < len(_COLUMNS):
        advice = _("Give {columns}, with - for a blank.").format(columns=", ".join(_COLUMNS))
        raise row.mistake(
            _("the row has {cells} of its {columns} columns").format(
                cells=len(row.cells), columns=len(_COLUMNS)
            ),
            advice,
        )
    cells = [cell.upper().replace(" ", "") for cell in row.cells[: len(_COLUMNS)]]
    for index, (name, (pattern, wanted)) in enumerate(_COLUMNS.items()):
        if not re.fullmatch(pattern, cells[index]):
            cause = _("the {name} column cannot be '{text}'").format(
                name=name, text=row.cells[index]
            )
            raise row.mistake(cause, f"Write {wanted}.")
    __, length, repeats, obligation, vocabulary, visibility = cells
    return ElementRule(
        length=int(length) if length else None,
        repeats=repeats not in ("", "NO"),
        obligation={"*": "absolute", "(": "contextual"}.get(obligation[:1], ""),
        alternative=obligation.strip("(*)"),
        closed=vocabulary == "C",
        visibility=visibility,
        caption="".join(row.cells[6:]),
    )


def _read_terms(path: Path) -> dict[str, frozenset[str]]:
    terms = defaultdict(set)
    for number, line in _lines(path):
        code, *term = line.split(maxsplit=1)
        if not term or not re.fullmatch(_CODE, code):
            cause = _("'{line}' is not a code and a term").format(line=line.strip())
            advice = _("Write an element's code in capitals, then one term.")
            raise ShelfprintError(cause, advice, path, number)
        terms[code].add(term_key(term[0]))
    return {code: frozenset(each) for code, each in terms.items()}
