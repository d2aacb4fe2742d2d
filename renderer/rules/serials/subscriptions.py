"""The issues that subscriptions will bring, as items."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import chain, islice, takewhile
from typing import Any

from renderer.base.items import LEVEL_FIELDS, Extra, Item, pattern_of, subscription_of
from renderer.base.language import _
from renderer.base.problems import ItemError, Problem, ShelfprintError
from renderer.base.text.months import PRINTED_NAMES
from renderer.rules.serials.descriptions import describe
from renderer.rules.serials.issues import days_until_expected
from renderer.rules.serials.levels import kind_of, levels_in, levels_of
from renderer.rules.serials.patterns.cadence import cadence_of
from renderer.rules.serials.patterns.field_853 import Pattern, read_pattern
from renderer.rules.serials.prediction import Issue, issues_from, volumes_before
from renderer.site import Site
from renderer.site.limits import how_to_raise, read_limits
from renderer.site.schema.cataloguing import MOST_CLAIM_DAYS, SerialSettings

LANGUAGES = tuple(PRINTED_NAMES)
_UNDATED_ISSUES = 12
_KIND_WORDS = {
    "supplement": {"en": "suppl.", "it": "suppl."},
    "index": {"en": "index", "it": "indice"},
}
# What every issue of a subscription shares. A barcode or a status belongs to one alone.
_SHARED = (
    *("call_number", "scheme", "prefix", "suffix", "copy", "library", "collection", "title"),
    *("author", "imprint", "record_id", "file", "row"),
)
_SHARED_EXTRA = (
    *(Extra.PATTERN, Extra.SUBSCRIPTION, Extra.CLAIM_DAYS, Extra.PATTERN_LANGUAGE),
    *(Extra.PATTERN_KIND, Extra.ISSN, Extra.LIBRARY_NAME, Extra.COLLECTION_NAME),
    *(Extra.ORIGINAL_TITLE, Extra.FILING_TITLE),
)
_CHRONOLOGY = {"year": "i", "month": "j", "season": "j", "day": "k"}


@dataclass(frozen=True)
class PredictChoices:
    """What a person chose. With no count and no last day, a year of issues is predicted."""

    count: int | None = None
    until: date | None = None
    claim_days: int | None = None
    language: str | None = None
    # For claims an irregular title is passed over, as nothing of it is due.
    is_for_claims: bool = field(default=False, kw_only=True)


def predicted_items(
    entries: Iterable[Item | Problem], choices: PredictChoices, site: Site
) -> Iterator[Item | Problem]:
    """Each subscription's issues: from the start that an item gives, or after its last issue."""
    usual, most = site.read(SerialSettings), read_limits(site).predicted_issues
    if choices.count and choices.count > most and not choices.until:
        raise _too_many(most)
    subscriptions: dict[tuple[str, ...], list[Item]] = {}
    for entry in entries:
        if isinstance(entry, Problem):
            yield entry
        else:
            subscriptions.setdefault(_subscription(entry), []).append(entry)
    patterned = {key[0] for key, items in subscriptions.items() if any(map(pattern_of, items))}
    for key, items in subscriptions.items():
        if not any(map(pattern_of, items)):
            if key[0] not in patterned and any(i.is_issue or Extra.START in i.extra for i in items):
                lacking = _problem(
                    items[0], _("it has no pattern"), _("Give its 853 as the pattern.")
                )
                yield replace(lacking, code="no-pattern")
            continue
        for run in _by_pattern(items):
            try:
                yield from _issues(run, choices, usual, most)
            except (ItemError, ShelfprintError) as error:
                yield _problem(run[-1], error.cause, error.advice)


def _subscription(item: Item) -> tuple[str, ...]:
    name = subscription_of(item)
    place = ("", "") if name else (item.collection, item.copy)
    return item.record_id or item.title or item.call_number, item.library, name, *place


def _problem(item: Item, cause: str, advice: str) -> Problem:
    if name := item.title or item.record_id:
        cause = _("'{name}' is not predicted: {cause}").format(name=name, cause=cause)
    return Problem("error", cause, advice, item.file, item.row)


def _by_pattern(items: list[Item]) -> list[list[Item]]:
    """Split a subscription into runs: one for each stated start, and each other pattern in use."""
    stated = {(pattern_of(item), item.extra.get(Extra.START)): item for item in items}
    starts = [[item] for key, item in stated.items() if all(key)]
    started = {pattern_of(item) for (item,) in starts}
    runs = {text: list[Item]() for text in map(pattern_of, items) if text and text not in started}
    only = next(iter(runs)) if len(runs) == 1 and not starts else ""
    for item in items:
        if text := pattern_of(item):
            runs.get(text, []).append(item)
        elif only:  # a table may state the pattern in one row alone
            runs[only].append(replace(item, extra={**item.extra, Extra.PATTERN: only}))
    going = list(runs.values())
    # A pattern with no issue is superseded by any later one that has some.
    last_used = {_kind(run): n for n, run in enumerate(going) if any(map(levels_of, run))}
    going = [
        run
        for n, run in enumerate(going)
        if any(map(levels_of, run)) or n > last_used.get(_kind(run), -1)
    ]
    return starts + [old for old in going if not any(_succeeds(new, old) for new in going)]


def _kind(run: list[Item]) -> str:
    return run[0].extra.get(Extra.PATTERN_KIND, "")


def _succeeds(new: list[Item], old: list[Item]) -> bool:
    """Whether a title changed its pattern: the new one's issues begin where the old one's end."""
    if new is old or _kind(new) != _kind(old):
        return False
    earliest = min(map(_first_levels, new), key=_order)
    latest, final = (max(map(levels_of, run), key=_order) for run in (old, new))
    shared = earliest.keys() & latest.keys()
    numbers, dates = ([code for code in codes if code in shared] for codes in ("abc", "ijk"))
    if _order(earliest, dates) < _order(latest, dates):
        return False
    if _order(final, dates + numbers) <= _order(latest, dates + numbers):
        return False
    is_later_year = _order(earliest, dates[:1]) > _order(latest, dates[:1])
    if not numbers:
        return is_later_year or not any(
            code in each for each in (earliest, latest) for code in "ab"
        )
    volumes_on = _number(earliest[numbers[0]]) - _number(latest[numbers[0]])
    follows_on = _order(earliest, numbers) >= _order(latest, numbers)
    if follows_on and (is_later_year or not dates or volumes_on <= 1):
        return True
    # A new series starts again, but so does each new supplement.
    is_later = _order(earliest, dates) > _order(latest, dates)
    return not _kind(new) and is_later and volumes_on < 0 and _number(earliest[numbers[0]]) == 1


def _first_levels(item: Item) -> dict[str, str]:
    """The levels of the first issue that an item stands for, which may be a range of them."""
    return {code: value.partition("-")[0] for code, value in levels_of(item).items()}


def _issues(
    run: list[Item], choices: PredictChoices, usual: SerialSettings, most: int
) -> list[Item]:
    pattern = read_pattern(pattern_of(run[0]))
    if choices.is_for_claims and cadence_of(pattern).frequency is None:
        return []
    model = run[0] if Extra.START in run[0].extra else _last_issue(run, pattern)
    language = choices.language or _language(run, pattern) or usual.language
    if start := model.extra.get(Extra.START):
        issues = issues_from(pattern_of(model), start, language)
    else:
        last = _levels_under(pattern, model) | {"3": str(model.issue_date or "")}
        recorded = (_levels_under(pattern, item) for item in run if kind_of(item) == "issue")
        issues = islice(issues_from(pattern_of(model), last, language, recorded), 1, None)
    wait = _wait(choices.claim_days, _claim_days(run), usual.claim_days, days_until_expected(model))
    wanted = list(_wanted(issues, choices, most + 1))
    if len(wanted) > most:
        raise _too_many(most)
    return [_as_item(issue, model, wait, language) for issue in wanted]


def issues_before_volume(model: Item, run: list[Item], site: Site) -> Iterator[Item]:
    """The issues that the model's pattern puts before its volume, latest first."""
    usual, text = site.read(SerialSettings), pattern_of(model)
    pattern = read_pattern(text)
    language = _language(run, pattern) or usual.language
    wait = _wait(_claim_days(run), usual.claim_days, days_until_expected(model))
    recorded = (_levels_under(pattern, item) for item in run)
    for volume in volumes_before(text, _levels_under(pattern, model), model.issue_date, recorded):
        for issue in reversed(volume):
            worded = replace(issue, description=describe(pattern, issue.levels, language))
            yield _as_item(worded, model, wait, language)


def _wait(*stated: int | None) -> timedelta:
    """How long after its date an issue is expected: by the first of these that gives the days."""
    return timedelta(max(next((days for days in stated if days is not None), 0), 0))


def _too_many(most: int) -> ShelfprintError:
    cause = _("that is more than {most_issues:,} issues").format(most_issues=most)
    return ShelfprintError(cause, how_to_raise("predicted_issues"))


def _last_issue(run: list[Item], pattern: Pattern) -> Item:
    issues = [item for item in run if Extra.PATTERN_KIND in item.extra or kind_of(item) == "issue"]
    numbered = [(levels, item) for item in issues if (levels := _levels_under(pattern, item))]
    if not numbered:
        advice = _("Give its first issue as the start (853X), or an issue that has come (863).")
        raise ItemError(_("there is no issue to start from"), advice)
    # Years order the issues only if all have one.
    codes = [code for code in "iabcdefjkl" if any(code in levels for levels, __ in numbered)]
    if not all("i" in levels for levels, __ in numbered):
        codes.sort()
    return max(numbered, key=lambda each: _order(each[0], codes))[1]


def _order(levels: Mapping[str, str], codes: Iterable[str] = "iabcdefjkl") -> list[int]:
    return [_number(levels.get(code, "")) for code in codes]


def _number(value: str) -> int:
    numbers = re.findall(r"[0-9]{1,9}", value)
    return int(numbers[-1]) if numbers else ord(value[-1]) if value else -1


def _levels_under(pattern: Pattern, item: Item) -> dict[str, str]:
    """The item's levels by this pattern's codes; of a bound run, its last issue's."""
    own = levels_of(item)
    levels = {code: own[code] for code in pattern.captions if code in own}
    # A description does not show whether its year stands in $a or in $i.
    numbers = [own[code] for code in "abcdef" if code in own and own[code] != own.get("i")]
    counted = [c for c in pattern.captions if c < "g" and c not in pattern.chronology.values()]
    if "i" in own and len(numbers) == len(counted):
        levels |= zip(counted, numbers, strict=True)
    for unit, code in pattern.chronology.items():
        if code < "g" and (value := own.get(_CHRONOLOGY.get(unit, ""))):
            levels[code] = value
    return {code: value.rstrip("-").rpartition("-")[2] for code, value in levels.items()}


def _language(run: list[Item], pattern: Pattern) -> str:
    """Choose the language of months: the stated one, or else that of the issues so far."""
    if stated := _stated(run, Extra.PATTERN_LANGUAGE).lower():
        if stated[:2] not in LANGUAGES:
            cause = _("there are no month names in '{stated}'").format(stated=stated)
            raise ItemError(cause, _("Write en or it."))
        return stated[:2]
    for item in reversed(run[-12:]):
        if "j" in levels_in(item.description):
            levels = _levels_under(pattern, item)
            same = [x for x in LANGUAGES if describe(pattern, levels, x) == item.description]
            if len(same) == 1:
                return same[0]
    return ""


def _stated(run: list[Item], key: str) -> str:
    return next((item.extra[key] for item in reversed(run) if key in item.extra), "")


def _claim_days(run: list[Item]) -> int | None:
    if not (text := _stated(run, Extra.CLAIM_DAYS)):
        return None
    days = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?", text)
    if not days or int(days[1]) > MOST_CLAIM_DAYS:
        cause = _("the claim days cannot be '{text}'").format(text=text)
        advice = _("Write a whole number from 0 to {most_claim_days}.")
        raise ItemError(cause, advice.format(most_claim_days=MOST_CLAIM_DAYS))
    return int(days[1])


def _wanted(issues: Iterator[Issue], choices: PredictChoices, most: int) -> Iterable[Issue]:
    first = next(issues)  # a prediction has no end
    issues, until = chain([first], issues), choices.until
    count = choices.count and min(choices.count, most)
    if first.date is None:
        if until and not count:
            cause = _("its issues have no dates to stop at")
            if choices.is_for_claims:
                raise ItemError(cause, _("Give its last issue a date."))
            raise ItemError(cause, _("Ask for a count of issues."))
        return islice(issues, count or _UNDATED_ISSUES)
    if until or not count:
        day = first.date
        end = until.timetuple()[:3] if until else (day.year + 1, day.month, day.day - 1)
        issues = takewhile(lambda each: not each.date or each.date.timetuple()[:3] <= end, issues)
    return islice(issues, count or most)


def awaited_like(model: Item, levels: Mapping[str, str], **own: Any) -> Item:
    """An issue that has not come, of the same subscription as the model."""
    values = {name: getattr(model, name) for name in _SHARED}
    values |= {LEVEL_FIELDS[code]: value for code, value in levels.items()}
    extra = {key: model.extra[key] for key in _SHARED_EXTRA if key in model.extra}
    return Item(**values, **own, material="ISSUE", extra=extra)


def _as_item(issue: Issue, model: Item, wait: timedelta, language: str) -> Item:
    description = issue.description
    words = _KIND_WORDS.get(model.extra.get(Extra.PATTERN_KIND, ""))
    if words and kind_of(Item(description=description)) == "issue":
        description = f"{words[language]} {description}"
    in_calendar = issue.date and wait <= date.max - issue.date
    expected = issue.date + wait if issue.date and in_calendar else None
    dates = {"issue_date": issue.date, "expected_date": expected}
    return awaited_like(model, issue.levels, description=description, **dates)
