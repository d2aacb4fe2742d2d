"""Author numbers for names in Hangul."""

import re
from bisect import bisect_right
from itertools import islice
from pathlib import Path

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.rules.numbering import author_tables
from renderer.rules.numbering.author_tables import AuthorNumber, table_path
from renderer.rules.numbering.hangul import INITIALS, VOWELS, join_jamo, letters_of, name_syllables
from renderer.site import Site
from renderer.site.stamps import cached_until_changed
from renderer.site.tables import table_lines

_LEE_ROW = re.compile(
    rf"(?P<letters>[{INITIALS}]+|[{VOWELS}]+)\s+(?P<code>[0-9]+|-)"
    rf"(?:\s+after\s+(?P<after>[{INITIALS}]+))?"
)


def lee_jai_chul(table: int, name: str, site: Site) -> AuthorNumber:
    """Make Lee Jai-chul's number: the first syllable, then codes for the start of the second."""
    path = table_path(site, f"tab_lee_jai_chul_{table}")
    codes = read_lee_table(path)
    first, *second = islice(name_syllables(name, site), 2)
    if not second:
        return AuthorNumber(first, _("a name of one syllable has no figures"))
    initial, vowel = letters_of(second[0])
    figures = {initial: codes.get(initial), vowel: codes.get(initial + vowel, codes.get(vowel))}
    for letter, code in figures.items():
        if code is None:
            cause = _("the table has no entry under {letter}").format(letter=letter)
            raise ShelfprintError(cause, file=path)
    steps = ", ".join(f"{letter} {code or '-'}" for letter, code in figures.items())
    reason = _("Lee Jai-chul's table {table}: {first}, then {steps} for {second}")
    return AuthorNumber(
        first + "".join(filter(None, figures.values())),
        reason.format(table=table, first=first, steps=steps, second=second[0]),
    )


def elrod(name: str, site: Site) -> AuthorNumber:
    start = "".join(islice(name_syllables(name, site), 3))
    reason = _("Elrod: the first three syllables, with a comma if there are fewer")
    return AuthorNumber(start if len(start) == 3 else f"{start},", reason)


def jang_il_se(name: str, site: Site) -> AuthorNumber:
    """Make Jang Il-se's number: the initial, then that of the last entry at or before the name."""
    path = table_path(site, "tab_jang_il_se")
    rows, spelt = read_jang_table(path), "".join(name_syllables(name, site))
    place = bisect_right(rows, spelt, key=lambda row: row[0])
    if not place:
        cause = _("the table has no entry at or before '{name}'").format(name=spelt)
        raise ShelfprintError(cause, file=path)
    entry, number = rows[place - 1]
    return author_tables.from_entry(letters_of(spelt[0])[0], entry, number, path.name)


@cached_until_changed
def read_lee_table(path: Path) -> dict[str, str]:
    """The code of each letter, and of each initial and vowel where the pair has its own."""
    codes: dict[str, str] = {}
    for text, row in table_lines(path):
        found = _LEE_ROW.fullmatch(text)
        if not found or (found["after"] and found["letters"][0] in INITIALS):
            cause = _("'{text}' is not letters with their code").format(text=text[:60])
            raise row.mistake(cause, _("Write a row such as: ㄱㄲ 1, or: ㅣ 6 after ㅊ"))
        for initial in found["after"] or [""]:
            codes |= {initial + letter: found["code"].strip("-") for letter in found["letters"]}
    return codes


@cached_until_changed
def read_jang_table(path: Path) -> list[tuple[str, str]]:
    rows = []
    for entry, number, row in author_tables.numbered_entries(path):
        spelt = re.sub(r"\W", "", join_jamo(entry))
        if not re.fullmatch("[가-힣]+", spelt):
            raise row.mistake(_("'{entry}' is not in Hangul syllables").format(entry=entry[:60]))
        rows.append((spelt, number))
    return sorted(rows)
