"""Rewrite a chronology as year, month and day in figures, so that it files by the calendar."""

import re

from renderer.base.text.months import FULL_NAMES, PERIOD_CODES, without_de
from renderer.rules.callnumbers.vocabulary import CAPTIONS, COMMON_PREFIXES, YEAR

_WINTER = 24
_SEASON_FILES_AS_MONTH = {21: 4, 22: 7, 23: 10, _WINTER: 1}
MONTH_OF = {name: _SEASON_FILES_AS_MONTH.get(code, code) for name, code in PERIOD_CODES.items()}
_MONTH_NAMES = frozenset(MONTH_OF)
_WHOLE_NAMES = {name for names in FULL_NAMES.values() for name in names.values()}
_WORDS = re.compile(r"[a-z]{2,}")

# Few call numbers have a month in them, so these are compiled when first used.
_NAME = rf"(?<![a-z])(?:{'|'.join(sorted(MONTH_OF, key=len, reverse=True))})(?![a-z])"
_DAY = r"(?:3[01]|[12]\d|0?[1-9])(?!\d)"
_TH = r"(?:st|nd|rd|th|er|o|\.)?"
_DAYS = rf"{_DAY}{_TH}(?:\ ?[-/]\ ?{_DAY}{_TH})?"
_OTHER_END = rf"\ ?[-/]\ ?(?:{_DAY}{_TH}\ ?)?{_NAME}\.?(?:\ ?{_DAY}{_TH})?"
_YEAR_LAST = rf"""(?ix) (?:(?<![\w./-])(?P<before>{_DAYS})(?P<gap>\ ?))?
    (?P<name>{_NAME})(?P<period>\.)? (?:\ ?(?P<after>{_DAYS}))? (?P<end>(?:{_OTHER_END}){{0,3}})
    [ ,/]{{0,2}}(?P<year>{YEAR})(?P<next_year>[-/](?:{YEAR}|\d\d(?![\d.]|\ ?[a-z])))?"""
_YEAR_FIRST = rf"""(?ix) (?<!\d)(?P<year>{YEAR})(?P<next_year>/\d+)?[ .,:(]{{1,3}}
    (?:(?P<before>{_DAYS})\ ?)? (?P<name>{_NAME})\.? (?:\ ?(?P<after>{_DAYS}))?
    (?P<end>(?:{_OTHER_END}){{0,3}})"""

# In a shelf mark these are likelier a room or a section, as in MAG 1850 and COLL. GEN. 1999.
_SHELF_WORDS = {"mag", "gen", "dic", "set", "est", "inv", "prim", "aut", "ag", "tel", "marc"}
_SHELF_WORDS |= {"out", "marco"}
_AUTHOR_COMES_NEXT = (
    r"(?i)(?:^|\s)(?:\d{3}(?:\.[\d/']+)?|92|[befjr]|fic|fiction|bio|ya|jf|pb|lp|dvd|cd|sf|gn|mys"
    r"|mystery|romance)\s$"
)
# A first word that names a collection and not a title. So does any of up to three letters.
_COLLECTION_WORD = r"""(?x) adult|audio|biog|biography|book|case|child|classics?|comics?|disc|easy
    |fant|fantasy|file|graphic|holiday|horror|humor|junior|juvenile|kids|large|local|manga|maps
    |misc|music|myst|novel|pamph|paperback|picture|play|poetry|prof|rare|reader|reel|room|sala
    |scifi|spanish|spec|story|tape|teen|thesis|thriller|urban|video|west|western|youth
    |.{0,3}|.*(?:fic|\.)"""
_SERIAL = r"(?i)(?:per|mag|micro|mf|film|news|journal|serial|riv|zs)|0[57]\d\b"


def in_calendar_order(text: str, is_volume: bool = False) -> str:
    """Rewrite each date: "25 Aug.-29 Sept. 2000" becomes "2000 8 25 - 9 29".

    Unless the text is known to be a volume's, a month that may be an author's mark is left alone.
    """
    if _MONTH_NAMES.isdisjoint(_WORDS.findall(text.lower())):
        return text
    text = re.sub(_YEAR_LAST, lambda date: _year_last(date, is_volume), without_de(text))
    return re.sub(_YEAR_FIRST, lambda date: _figures(date, int(date["year"]), date["before"]), text)


def _year_last(date: re.Match[str], is_volume: bool) -> str:
    lead, days = date.string[: date.start()], date["before"] or ""
    kept = ""
    if days and (date["after"] or not _is_a_day(days, lead, is_volume)):
        kept, days = days + date["gap"], ""
    is_lone = not (days or date["after"] or date["end"])
    if is_lone and not is_volume and _is_a_name(date, lead + kept):
        return date[0]
    year, last = int(date["year"]), re.findall(_NAME, date["end"].lower())
    if last and MONTH_OF[last[-1]] < MONTH_OF[date["name"].lower()] and not date["next_year"]:
        year -= 1  # Dec.15-Jan.15 1972 starts in 1971
    if last and re.search(rf"(?<!\d){year}[ .,:(]{{1,3}}$", lead):
        return date[0]  # 1971 Dec.-Jan. 1972 has its first year already
    return kept + _figures(date, year, days)


def _is_a_day(number: str, lead: str, is_volume: bool) -> bool:
    """Whether a number before a month is its day, and not a volume's or the shelf mark's own."""
    words = lead.lower().split()
    if words and words[-1].lstrip("(:").rpartition(":")[2].rstrip(".") in CAPTIONS | {"t", "n"}:
        return False
    if is_volume or not number.isdigit() or any(map(str.isdigit, lead)):
        return True
    if not words or lead.endswith("("):
        return True
    # A title comes before a day, and a short code or a word such as Microfilm before a number.
    is_code = len(words) == 1 and (_names_a_collection(lead) or re.match(_SERIAL, lead))
    return not (is_code or len(words[-1]) < 3 or words[-1].endswith("."))


def _is_a_name(date: re.Match[str], lead: str) -> bool:
    """Whether a month with only a year after it is an author's mark, as in 823 MAR 2001."""
    name = date["name"]
    if name.islower() and not lead.islower():
        return False
    if re.search(_AUTHOR_COMES_NEXT, lead) and not re.match(_SERIAL, lead):
        # A whole class outside literature and biography may as well be a running number.
        may_be_running = (
            re.search(r"(?<![\d.])(?!8|92)\d{3} $", lead) and name.lower() in _WHOLE_NAMES
        )
        return name.isupper() or not (date["period"] or may_be_running)
    if any(map(str.isdigit, lead)):
        return bool(re.search(r"\bPZ ?\d", lead)) and not date["period"]  # the title's work mark
    if name.lower() in _SHELF_WORDS:
        return True
    is_second = len(lead.split()) < 2 and not re.match(_SERIAL, lead)
    return name.isupper() and is_second and _names_a_collection(lead) and not date["period"]


def _names_a_collection(word: str) -> bool:
    """Tell the TEEN of TEEN MAR 2001, a novel, from the TIME of TIME MAR 2001."""
    word = word.lower().strip()
    return word in COMMON_PREFIXES or bool(re.fullmatch(_COLLECTION_WORD, word))


def _figures(date: re.Match[str], year: int, days: str | None) -> str:
    name, days = date["name"].lower(), days or date["after"] or ""
    # The winter of 1995/96 ends 1995; the winter of 1996 begins 1996.
    month = 12 if date["next_year"] and PERIOD_CODES[name] == _WINTER else MONTH_OF[name]
    if not days and re.search(r"\d", date["end"]):
        days = "1"  # July-18 Aug.
    ends = [" - ".join(re.findall(r"\d+", days))]
    for end in re.split("[-/]", date["end"].lower())[1:]:
        figures = [
            *(str(MONTH_OF[each]) for each in re.findall(_NAME, end)),
            *re.findall(r"\d+", end),
        ]
        ends.append(" ".join(figures))
    return f" {year} {month} {' - '.join(ends)} "
