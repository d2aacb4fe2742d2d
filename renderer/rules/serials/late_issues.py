"""Which issues are past their expected date and have not come."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from renderer.base.items import Extra, Item, name_or_code, subscription_of
from renderer.base.problems import Problem
from renderer.rules.callnumbers.spine import usual_language
from renderer.rules.serials.absent_volumes import (
    follows_an_earlier_volume,
    issues_of_absent_volumes,
)
from renderer.rules.serials.binding.ready_to_bind import review_binding
from renderer.rules.serials.binding.volume_issues import Issues
from renderer.rules.serials.issues import title_key
from renderer.rules.serials.subscriptions import PredictChoices, awaited_like, predicted_items
from renderer.rules.shelves.statuses import read_statuses
from renderer.site import Site
from renderer.site.tables import fold

_NEVER_COMING = re.compile(r"np|not published|non pubblicato|unpublished")


class LateIssue(NamedTuple):
    item: Item  # with its expected date
    is_recorded: bool  # or else only the pattern knows of it


def find_late_issues(
    items: Sequence[Item], today: date, site: Site, problems: list[Problem]
) -> Iterator[LateIssue]:
    """Those that were expected before today: recorded ones, gaps, and all after the last record."""
    statuses = read_statuses(site)
    review = review_binding(items, today, timedelta(), usual_language(site))
    awaited: list[LateIssue] = []
    for run, issues in review.unbound:
        awaited += _awaited_in(issues, had_begun=follows_an_earlier_volume(run))
        awaited += (LateIssue(item, False) for item in issues_of_absent_volumes(run, site))
    awaited += (LateIssue(item, True) for item, __ in review.unplaced if not item.arrival_date)
    due = PredictChoices(until=today, is_for_claims=True)
    for made in predicted_items(_following_records(items), due, site):
        if isinstance(made, Item):
            awaited.append(LateIssue(made, False))
        elif made.code != "no-pattern":  # its recorded issues are still judged
            problems.append(replace(made, severity="warning"))
    for late in awaited:
        is_overdue = late.item.expected_date and late.item.expected_date < today
        if is_overdue and statuses.state(late.item) != "withdrawn" and not _is_given_up(late.item):
            yield late


def _awaited_in(run: Issues, had_begun: bool) -> Iterator[LateIssue]:
    """The run's records with no arrival, and what its pattern puts between its records."""
    recorded = [(n, each.item) for n, each in enumerate(run) if each.item and each.kind == "issue"]
    for place, issue in enumerate(run):
        if issue.arrived:
            continue
        if item := issue.item:
            # An issue with a barcode that nobody was expecting is in hand, though undated.
            if item.expected_date or item.arrival_date or not item.barcode:
                yield LateIssue(
                    replace(item, expected_date=issue.expected, arrival_date=None), True
                )
        elif recorded and (had_begun or recorded[0][0] < place) and place < recorded[-1][0]:
            dates = {"issue_date": issue.issued, "expected_date": issue.expected}
            gap = awaited_like(recorded[0][1], issue.levels, description=issue.description, **dates)
            yield LateIssue(gap, False)


def _following_records(items: Sequence[Item]) -> Iterator[Item]:
    """Predict from the last recorded issue where there is one, and not from a stated start."""
    begun = {(title_key(item), subscription_of(item)) for item in items if item.arrival_date}
    for item in items:
        if Extra.START in item.extra and (title_key(item), subscription_of(item)) in begun:
            item = replace(item, extra={k: v for k, v in item.extra.items() if k != Extra.START})
        yield item


def _is_given_up(item: Item) -> bool:
    words = (fold(name_or_code(item, field)) for field in ("status", "process_status"))
    return any(map(_NEVER_COMING.fullmatch, words))
