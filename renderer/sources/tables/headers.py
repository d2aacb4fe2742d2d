"""Which field a column's header names: by --column, the site's table, then the built-in one."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from renderer.base.items import FIELDS, Extra
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean, with_flags
from renderer.base.text.accents import strip_accents
from renderer.site.schema.inputs import (
    COLUMN_PARTS,
    COLUMN_TARGETS,
    EXTRA_KEYS,
    UNUSED,
    InputSettings,
)
from renderer.site.tables import read_table
from renderer.sources.item_text import tidy
from renderer.sources.source import Source
from renderer.sources.tables.system_columns import system_columns

# "items.barcode" in a report, "Physical Item Details"."Barcode" in Alma Analytics.
_QUALIFIER = r'(?i)^(?:items|biblio|biblioitems)\.|^"?[^"]+"\."'
_NOT_ALNUM = bytes(code for code in range(128) if not chr(code).isalnum())


_SYSTEM_RANK = -1
_STATED_RANK = -1_000_000


class HeaderMeaning(NamedTuple):
    field: str | None = None
    rank: int = 0  # where several columns give one field, the lowest that is not empty wins
    key: str | None = None  # its name in extra, if it has one of EXTRA_KEYS
    part: str = ""  # one of COLUMN_PARTS
    last_resort: str = ""  # a field that it gives only where no proper column does
    last_resort_rank: int = 0
    is_stated: bool = False  # by a person or the site
    is_guess: bool = False


_NONE = HeaderMeaning()


class Headers(NamedTuple):
    meanings: Mapping[str, HeaderMeaning]
    numbered: Mapping[str, HeaderMeaning] = {}  # --column's that may be a number or a letter
    guesses: Mapping[int, str] = {}  # by place, in a table with no header

    @property
    def by_place(self) -> dict[int, HeaderMeaning]:
        return {column_place(name) or 0: meaning for name, meaning in self.numbered.items()}

    def meaning(self, header: str) -> HeaderMeaning:
        found = self.meanings.get(header.strip()) or self.meanings.get(fold_header(header))
        if not found and "." in header:
            found = self.meanings.get(unqualified(header))
        return found or _NONE

    def meanings_in(self, names: Sequence[str]) -> list[HeaderMeaning]:
        """What each header of one table means, which can depend on the others."""
        folded = list(map(fold_header, names))
        meanings = list(map(self.meaning, names))
        for place in (place for place, name in enumerate(names) if not name.strip()):
            # What was said of a column with no header in one file must not displace another's.
            meaning = self.meaning(column_name(place))
            if all(each.field != meaning.field for each in meanings):
                meanings[place] = meaning
        own = system_columns(folded)
        for place, meaning in enumerate(meanings):
            if meaning.is_stated:
                continue
            if place in self.guesses:
                meanings[place] = _with_target(_NONE, self.guesses[place], 0)._replace(
                    is_guess=True
                )
            elif folded[place] in own:
                meanings[place] = _with_target(_NONE, own[folded[place]], _SYSTEM_RANK)
        for name, meaning in self.numbered.items():
            if fold_header(name) not in folded and (place := column_place(name) or 0) < len(names):
                meanings[place] = meaning
        return meanings

    def field(self, header: str) -> str | None:
        """The item field that this header names, or may stand in for."""
        meaning = self.meaning(header)
        return meaning.field or meaning.last_resort or None

    def is_known(self, header: str) -> bool:
        """Whether a table with this header is one of items, or of subscriptions."""
        meaning = self.meaning(header)
        return bool(meaning.field or meaning.last_resort) or meaning.key == Extra.PATTERN


def read_headers(source: Source, keeps_own_names: bool = False) -> Headers:
    """With `keeps_own_names`, site.toml cannot give a field's own name another meaning."""
    meanings: dict[str, HeaderMeaning] = {}
    tables = source.site.tables("tab_headers")
    for layer, path in enumerate(reversed(tables)):
        meanings |= _read_names(path, path.stat().st_mtime_ns, -layer * 100_000)
    corrected = source.site.read(InputSettings).columns
    if keeps_own_names and corrected:
        own = set(map(fold_header, COLUMN_TARGETS))
        corrected = {name: each for name, each in corrected.items() if fold_header(name) not in own}
    numbered = {}
    # What is given for one reading outranks what the site has stored.
    for rank, stated in ((_STATED_RANK // 2, corrected), (_STATED_RANK, source.choices.columns)):
        for offset, (header, name) in enumerate(stated.items()):
            meaning = _with_target(_NONE, _target(header, name, meanings), rank + offset)
            meanings[fold_header(header) or header.strip()] = meaning
            if stated is not corrected and column_place(header) is not None:
                numbered[header] = meaning
    return Headers(meanings, numbered)


def column_name(place: int) -> str:
    """What a column with no header is called."""
    return f"column {place + 1}"


def column_place(name: str) -> int | None:
    """The place, from 0, of a column that is named by its number or its spreadsheet letter."""
    if number := re.fullmatch(r"(?:column )?([1-9][0-9]{0,3})", name):
        return int(number[1]) - 1
    if not re.fullmatch("[A-Za-z]|A[A-Z]", name):
        return None
    return 26 * (len(name) - 1) + ord(name[-1].upper()) - ord("A")


def _target(header: str, name: str, meanings: Mapping[str, HeaderMeaning]) -> str:
    target = next((each for each in COLUMN_TARGETS if fold_header(each) == fold_header(name)), None)
    if not (target := target or Headers(meanings).field(name)):
        cause = with_flags(_("{--column} '{given}' names no field"), given=f"{header}={name}")
        raise ShelfprintError(cause, did_you_mean(name, COLUMN_TARGETS), field="column")
    return target


def unqualified(header: str) -> str:
    """A header, folded, without the name of the table that a report has put before it."""
    return fold_header(re.sub(_QUALIFIER, "", header.strip()))


def fold_header(header: str) -> str:
    """A header without its case, accents, spaces and punctuation."""
    text = header.casefold().replace("#", "no")
    if text.isascii():
        return text.encode().translate(None, _NOT_ALNUM).decode()
    return "".join(filter(str.isalnum, strip_accents(text)))


def no_known_column(source: Source, found: Sequence[str]) -> ShelfprintError:
    names = [tidy(each)[:40] for each in found if each.strip()]
    listed = ", ".join(f"'{each}'" for each in names[:30]) + (", …" if names[30:] else "")
    cause = _("no column is recognised among the headers {listed}").format(listed=listed)
    return source.mistake(cause, header_advice())


def header_advice() -> str:
    advice = _(
        "Head the columns with names such as barcode and call_number, or map them with "
        "{--column} 'Header=field'."
    )
    return with_flags(advice, _("Head the columns with names such as barcode and call_number."))


@lru_cache(maxsize=8)
def _read_names(path: Path, _modified: int, first_rank: int) -> dict[str, HeaderMeaning]:
    meanings: dict[str, HeaderMeaning] = {}
    for row in read_table(path, ("field", "headers"), required=2):
        target, names = row.cells[:2]
        if target not in COLUMN_TARGETS and target.removesuffix("?") not in FIELDS:
            raise row.mistake(
                _("there is no field named '{target}'").format(target=target),
                did_you_mean(target, COLUMN_TARGETS),
            )
        for name in filter(None, map(fold_header, names.split("|"))):
            rank = first_rank + len(meanings)
            meanings[name] = _with_target(meanings.get(name, _NONE), target, rank)
    return meanings


def _with_target(meaning: HeaderMeaning, target: str, rank: int) -> HeaderMeaning:
    is_stated = rank < _SYSTEM_RANK
    if target in EXTRA_KEYS:
        return meaning._replace(key=target, is_stated=is_stated)
    if target in COLUMN_PARTS:
        return meaning._replace(part=target, rank=rank, is_stated=is_stated)
    if target.endswith("?"):
        return meaning._replace(last_resort=target[:-1], last_resort_rank=rank, is_stated=is_stated)
    if target == UNUSED:
        return HeaderMeaning(is_stated=True)
    if meaning.field:
        return meaning._replace(is_stated=is_stated)
    return meaning._replace(field=target, rank=rank, is_stated=is_stated)
