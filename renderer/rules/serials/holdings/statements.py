"""Make each title's 958 from the issues that arrived."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import ItemError, Problem, ShelfprintError, did_you_mean, with_flags
from renderer.rules.serials.holdings.gaps import find_gaps
from renderer.rules.serials.holdings.recorded import RecordedStatements
from renderer.rules.serials.holdings.statement_text import supplement_or_index, write_statement
from renderer.rules.serials.holdings.subfields import CLOSING_MARKS, field_text
from renderer.rules.serials.holdings.validation import check_holdings
from renderer.rules.serials.holdings.volumes import (
    Arrival,
    HeldVolume,
    Style,
    held_volumes,
    issue_name,
    read_arrival,
    style_of,
)
from renderer.rules.serials.issues import is_serial, title_key


class Holding(NamedTuple):
    """One 958 and the title that it belongs to."""

    record_id: str
    title: str
    subfields: list[tuple[str, str]]
    issn: str = ""
    filing_title: str = ""

    @property
    def text(self) -> str:
        return field_text(self.subfields)


@dataclass(frozen=True)
class HoldingsOptions:
    as_of: date
    library_code: str = ""
    closing: str = ""  # a key of CLOSING_MARKS; by default the issues decide
    closings: Mapping[str, str] = field(default_factory=dict)  # by title or record id


def make_holdings(
    items: Iterable[Item],
    options: HoldingsOptions,
    problems: list[Problem],
    recorded: Iterable[Holding] = (),
) -> list[Holding]:
    """Make each title's 958, with a second for supplements and indexes so the run can stay open.

    Each continues the `recorded` one of its title and library.
    """
    titles: dict[tuple[str, ...], list[Item]] = {}
    for item in filter(_is_counted, items):
        title = title_key(item) if item.record_id or item.title else (item.call_number,)
        titles.setdefault((*title, item.library), []).append(item)
    names = {name for issues in titles.values() for name in (issues[0].record_id, issues[0].title)}
    for name in options.closings.keys() - names:
        cause = _("there is no title '{name}'").format(name=name)
        raise ShelfprintError(cause, did_you_mean(name, names - {""}))
    of_title: dict[tuple[str, str], list[Holding]] = {}
    for each in recorded:
        key = title_key(Item(record_id=each.record_id, title=each.title))
        of_title.setdefault(key, []).append(each)
    made: list[Holding] = []
    for issues in titles.values():
        made += _title_holdings(issues, options, of_title.get(title_key(issues[0]), []), problems)
    return made


def _is_counted(item: Item) -> bool:
    """Whether the item may be an issue. A row that only states a subscription is not one."""
    if item.material:
        return is_serial(item)
    return item.is_issue or bool(item.description or item.enumeration_a)


def _title_holdings(
    items: list[Item], options: HoldingsOptions, recorded: list[Holding], problems: list[Problem]
) -> Iterator[Holding]:
    title = items[0]
    name = title.title or title.record_id or title.call_number
    arrivals = []
    for item in items:
        try:
            arrivals.append(read_arrival(item, options.as_of))
        except ItemError as error:
            problems.append(item.problem("error", error.cause, error.advice))
    library = options.library_code.strip() or title.library.strip()
    if not library:
        cause = _("'{name}' has no library").format(name=name)
        problems.append(title.problem("error", cause, with_flags(_("Give {--library-code}."))))
        return
    chosen = options.closings.get(title.record_id) or options.closings.get(title.title)
    closing = CLOSING_MARKS.get(chosen or options.closing, "")
    of_issues, volumes = _issue_subfields(arrivals, closing, options.as_of, problems)
    of_supplements = _supplement_subfields(arrivals)
    if not (of_issues or of_supplements):
        cause = _("no issue of '{name}' has arrived").format(name=name)
        problems.append(title.problem("warning", cause))
    collections = Counter(item.collection.strip() for item in items if item.collection.strip())
    marks = dict.fromkeys(item.call_number.strip() for item in items if item.call_number.strip())
    place = [("a", library), *(("f", code) for code, __ in collections.most_common(1))]
    place += [("b", mark) for mark in marks]
    own = RecordedStatements([each.subfields for each in recorded], {library, title.library}, place)
    statements = own.continued(of_issues, volumes, closing), own.with_supplements(of_supplements)
    for cause in own.conflicts:
        said = _("the recorded 958 of '{name}' conflicts with its issues: {cause}")
        advice = _("Compare the statement with the shelf.")
        problems.append(title.problem("warning", said.format(name=name, cause=cause), advice))
    for subfields in filter(None, statements):
        more = title.extra.get(Extra.ISSN, ""), title.extra.get(Extra.FILING_TITLE, "")
        made = Holding(title.record_id, title.title, subfields, *more)
        if faults := check_holdings(made.text):
            cause = _("the numbers and years of '{name}' contradict each other: {cause}")
            cause = cause.format(name=name, cause=faults[0].cause)
            advice = _("They give {text}").format(text=made.text[:200])
            problems.append(title.problem("error", cause, advice))
        else:
            yield made


def _issue_subfields(
    arrivals: list[Arrival], closing: str, as_of: date, problems: list[Problem]
) -> tuple[dict[str, str], list[HeldVolume]]:
    issues = [arrival for arrival in arrivals if arrival.kind == "issue"]
    style = style_of(issues)
    volumes = held_volumes(_in_one_style(issues, style, problems), style)
    if not any(volume.held for volume in volumes):
        return {}, volumes
    find_gaps(volumes, style, as_of, closing == ".", problems)
    if closing == "." and volumes[-1].lacking and not volumes[-1].held:
        closing = ";"  # it ceased, but is not held to its end
    return write_statement(volumes, style, closing or _closing(volumes, as_of)), volumes


def _in_one_style(issues: list[Arrival], style: Style, problems: list[Problem]) -> list[Arrival]:
    """Make the issues agree in style: report those with no volume, and fill in missing years."""
    if style == "years":
        return issues
    years_of = {each.top: each.years for each in issues if each.top and each.years}
    fitting = []
    for issue in issues:
        if not issue.top:
            cause = _("the issue '{description}' has no volume, and is not counted")
            cause = cause.format(description=issue_name(issue.item))
            problems.append(issue.item.problem("error", cause, _("Number it like the others.")))
        else:
            fitting.append(issue if issue.years else issue._replace(years=years_of.get(issue.top)))
    undated = [issue for issue in fitting if not issue.years]
    if years_of and undated:
        cause = _("this issue has no year, so its title's holdings are given without years")
        problems.append(undated[0].item.problem("warning", cause))
        return [issue._replace(years=None) for issue in fitting]
    return fitting


def _closing(volumes: list[HeldVolume], as_of: date) -> str:
    """Choose the closing mark: open while issues come or are awaited. Ceasing is never guessed."""
    last = next(volume for volume in reversed(volumes) if volume.held)
    if last.years:
        recent = last.years.last >= as_of.year - 1
    else:
        days = (arrival.item.arrival_date for arrival in last.records)
        recent = any(day and day.year >= as_of.year - 1 for day in days)
    return "-" if recent or volumes[-1].awaited else ";"


def _supplement_subfields(arrivals: list[Arrival]) -> dict[str, str]:
    held = (each for each in arrivals if each.kind != "issue" and each.state == "held")
    in_order = sorted(held, key=lambda each: (each.kind, each.years or (), each.top.start))
    runs = dict.fromkeys(filter(None, map(supplement_or_index, in_order)))
    return {"c": "; ".join(runs) + ";"} if runs else {}
