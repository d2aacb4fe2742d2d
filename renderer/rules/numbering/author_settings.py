"""tab_author_num.conf: where a call number's parts come from, and by which methods."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from renderer.base.language import _
from renderer.base.problems import did_you_mean
from renderer.rules.numbering.chronology import SEQUENCES
from renderer.rules.numbering.cutters import read_cutter_table
from renderer.rules.numbering.hangul import read_readings
from renderer.rules.numbering.korean_authors import read_jang_table, read_lee_table
from renderer.site import BUILT_IN, Site
from renderer.site.stamps import cached_until_changed
from renderer.site.tables import Row, fold, matches, table_lines

CONF = "tab_author_num.conf"
BY_SCHEME = "by-scheme"
_READERS = {
    "tab_cutter": read_cutter_table,
    "tab_cutter_three": read_cutter_table,
    "tab_hanja": read_readings,
    "tab_jang_il_se": read_jang_table,
    **{f"tab_lee_jai_chul_{number}": read_lee_table for number in range(1, 9)},
}
AUTHOR_TABLES = (CONF, *_READERS)

_LATIN_TYPES = {"0": "", "1": "cutter-sanborn", "2": "cutter-three-caret", "3": "cutter-three"}
_HANGUL_TYPES = {"0": "", **{str(n): f"lee-jai-chul-{n}" for n in range(1, 9)}}
_CHOICES: dict[tuple[str, str], Mapping[str, str]] = {
    ("LATIN-TYPE", "type"): _LATIN_TYPES | {"lc": "lc", BY_SCHEME: BY_SCHEME},
    ("HANGUL-TYPE", "type"): _HANGUL_TYPES | {"9": "elrod", "a": "jang-il-se"},
    ("HANGUL-TYPE", "title"): {"syllable": "", "initial": "initial"},
    ("CHRON-TYPE", "type"): {"0": "", "1": "on", BY_SCHEME: BY_SCHEME},
    ("CHRON-TYPE", "sequence"): SEQUENCES,
}
_TAG = "[0-9a-z]{3}[0-9a-z#]{0,2}"
_CODE_POINTS = ("([0-9a-f]{4,5})?", "ae40,c774")
# What each entry of a list looks like, with an example of the list.
_LISTS = {
    ("CALL-NO", ""): (f"{_TAG},[0-9a-z],[0-9a-z]", "050##,a,0,082##,a,1"),
    ("AUTHOR-NAME", "fields"): (_TAG, "100,110,111,245"),
    ("COMMON-KOREAN", "common_words"): _CODE_POINTS,
    ("SPECIAL-LETTER-VALUE", "special_letter"): _CODE_POINTS,
}
_KEYS = (*_CHOICES, *_LISTS)
_SECTIONS = {section for section, __ in _KEYS}


class ClassField(NamedTuple):
    tag: str  # with its indicators, where # is any
    subfield: str
    call_number_type: str


@dataclass(frozen=True)
class AuthorSettings:
    class_fields: tuple[ClassField, ...]
    has_own_class_fields: bool
    name_fields: tuple[str, ...]
    latin_method: str  # each of these three is empty for none
    hangul_method: str
    sequence: str
    dates_lc_in_full: bool
    title_by_initial: bool


def read_author_settings(site: Site, sublibrary: str = "") -> AuthorSettings:
    """Each setting from the sublibrary's file, or else the site's, or else the built-in one."""
    own = [path for path in _sublibrary_files(site) if fold(path.suffix[1:]) == fold(sublibrary)]
    files = {path: _settings(path) for path in (*own, *site.tables(CONF))}
    values = {key: value for each in reversed(files.values()) for key, value in each.items()}
    row, path = next(
        (row, path) for path, each in files.items() if (row := _class_row(each, sublibrary))
    )
    parts = row.split(",")
    return AuthorSettings(
        class_fields=tuple(map(ClassField, parts[::3], parts[1::3], parts[2::3])),
        has_own_class_fields=path.parent != BUILT_IN / "forms" / "tab",
        name_fields=tuple(values["AUTHOR-NAME", "fields"].split(",")),
        latin_method=values["LATIN-TYPE", "type"],
        hangul_method=values["HANGUL-TYPE", "type"],
        sequence=values["CHRON-TYPE", "type"] and values["CHRON-TYPE", "sequence"],
        dates_lc_in_full=values["CHRON-TYPE", "type"] == BY_SCHEME,
        title_by_initial=bool(values["HANGUL-TYPE", "title"]),
    )


def check_author_tables(site: Site) -> None:
    for path in (*site.tables(CONF), *_sublibrary_files(site)):
        _settings(path)
    for name, read in _READERS.items():
        for path in site.tables(name):
            read(path)


def _sublibrary_files(site: Site) -> list[Path]:
    return sorted((site.folder / "tab").glob(f"{CONF}.?*")) if site.folder else []


def _class_row(settings: Mapping[tuple[str, str], str], sublibrary: str) -> str:
    """The row that names the sublibrary most exactly."""
    keys = [key for section, key in settings if section == "CALL-NO" and matches(key, sublibrary)]
    return settings["CALL-NO", max(keys, key=lambda key: len(key.strip("#")))] if keys else ""


@cached_until_changed
def _settings(path: Path) -> dict[tuple[str, str], str]:
    settings: dict[tuple[str, str], str] = {}
    section = ""
    for whole, row in table_lines(path):
        text = whole.partition("!")[0].strip()
        key, equals, value = text.lower().partition("=")
        if heading := re.fullmatch(r"\[(.*)\]", text):
            section = heading[1].strip().upper()
            if section not in _SECTIONS:
                raise row.mistake(
                    _("[{section}] is not a section").format(section=section),
                    did_you_mean(section, _SECTIONS),
                )
        elif equals and section:
            checked = _value(section, key.strip(), "".join(value.split()).rstrip(","), row)
            settings.setdefault((section, key.strip()), checked)
        elif not text.startswith(("#", ";")):
            raise row.mistake(
                _("'{text}' is not a setting under a [SECTION]").format(text=text[:60])
            )
    return settings


def _value(section: str, key: str, value: str, row: Row) -> str:
    cause = _("{key} in [{section}] cannot be '{value}'").format(
        key=key, section=section, value=value[:60]
    )
    if choices := _CHOICES.get((section, key)):
        if value not in choices:
            raise row.mistake(cause, _("Use one of: {choices}.").format(choices=", ".join(choices)))
        return choices[value]
    if listed := _LISTS.get((section, key)) or _LISTS.get((section, "")):
        entry, example = listed
        if not re.fullmatch(f"{entry}(,{entry})*", value):
            raise row.mistake(cause, _("Write a list such as {example}.").format(example=example))
        return value
    known = [name for each, name in _KEYS if each == section]
    raise row.mistake(
        _("{key} is not a setting of [{section}]").format(key=key, section=section),
        did_you_mean(key, known),
    )
