"""The volumes that are ready to bind: the report, their bindery slips and their spine labels."""

from collections import Counter, deque
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from renderer.app.reports.request import ReportRequest
from renderer.base.items import Extra, Item, subscription_of
from renderer.base.language import _, translatable
from renderer.base.problems import Problem
from renderer.base.text.accents import strip_accents
from renderer.render.report import Report, ReportRow
from renderer.rules.callnumbers.spine import usual_language
from renderer.rules.serials.binding.ready_to_bind import (
    BindingReview,
    CompletedVolume,
    review_binding,
)
from renderer.rules.serials.binding.spine_names import part_name, volume_name
from renderer.rules.serials.binding.volume_issues import VolumeIssue
from renderer.rules.serials.volumes import in_number_order, numbers_in
from renderer.rules.shelves.selection import Selection, selected
from renderer.rules.shelves.statuses import Statuses, read_statuses, state_in_words
from renderer.site import Site
from renderer.site.print_ini import read_form_numbers
from renderer.site.switches import read_switches

_COLUMNS = (
    *("title", "record_id", "subscription", "library", "collection", "call_number", "copy"),
    *("volume", "year", "description", "span", "issues_arrived", "arrived", "lacking", "notes"),
)
_SHARED_FIELDS = (
    *("record_id", "title", "author", "imprint", "library", "collection"),
    *("call_number", "scheme", "prefix", "suffix", "copy"),
)
_ADVICE = {
    translatable("no dates"): translatable(
        "Its volume waits until it has an arrival date or an expected date."
    ),
    translatable("no volume"): translatable("Give it a volume or a year."),
    translatable("no volume or dates"): translatable(
        "Give it a volume or a year, and an arrival date or an expected date."
    ),
}


def build(request: ReportRequest, problems: list[Problem]) -> Report:
    items, site = request.inputs.items(problems), request.inputs.site
    day, days = request.values["as_of"] or date.today(), request.values["bind_period"]
    return completed_volumes(items, request.selection, site, problems, day, days)


def completed_volumes(
    items: Iterable[Item],
    selection: Selection,
    site: Site,
    problems: list[Problem],
    as_of: date,
    bind_period: int | None = None,  # days; None leaves it to the site
) -> Report:
    """A row for each volume that is ready, whose item is the volume as it will be bound."""
    switches, statuses = read_switches(site), read_statuses(site)
    days = switches.serial_bind_period if bind_period is None else bind_period
    items = list(items)
    deque(selected(items, selection, problems), 0)  # for its warnings
    # Volumes are chosen, not issues: one shelved in another collection is not lacking.
    review = review_binding(items, as_of, timedelta(days), usual_language(site))
    rows = [
        _row(each, switches.bind_use_description, statuses)
        for each in review.completed
        if any(it.item and selection.covers(it.item) for it in each.issues)
    ]
    rows.sort(key=_by_title)
    unplaced = _unplaced(review, selection, problems)
    titles = selection.in_words() or _("All titles")
    return Report(
        form=f"item-completed-volumes-{read_form_numbers(site).completed_volumes or '00'}",
        title=_("Completed volumes"),
        scope=_("{titles} · Bind period: {days} days").format(titles=titles, days=days),
        day=as_of,
        key="volumes",
        rows=rows,
        columns=_COLUMNS,
        summary={"count": len(rows), "bind_period": days, "unplaced": unplaced},
    )


def _unplaced(
    review: BindingReview, selection: Selection, problems: list[Problem]
) -> list[dict[str, str]]:
    for item, error in review.bad_patterns:
        if selection.covers(item):
            cause = _("the pattern of '{title}' is not used: {cause}")
            cause = cause.format(title=item.title or item.record_id, cause=error.cause)
            problems.append(item.problem("warning", cause, error.advice))
    listed = []
    for item, reason in review.unplaced:
        if selection.covers(item):
            cause = _("an issue of '{title}' has {lack}")
            cause = cause.format(title=item.title or item.record_id, lack=_(reason))
            problems.append(item.problem("warning", cause, _(_ADVICE[reason])))
            names = ("record_id", "title", "description", "barcode", "location")
            listed.append({name: getattr(item, name) for name in names} | {"reason": reason})
    return listed


def _row(completed: CompletedVolume, use_description: bool, statuses: Statuses) -> ReportRow:
    volume, issues, notes, __ = completed
    arrived = [(each.description, each.item) for each in issues if each.arrived and each.item]
    ordinary = [each for each in issues if each.kind == "issue"] or issues
    bound = _bound_volume(completed, ordinary)
    ends = dict.fromkeys((ordinary[0].description, ordinary[-1].description))
    for description, item in arrived:
        if (state := statuses.state(item)) in ("missing", "lost", "withdrawn"):
            note = _("{issue} arrived but is recorded as {state}.")
            notes = [*notes, note.format(issue=description, state=state_in_words(state))]
    values = {
        "call_number": bound.call_number or (bound.description if use_description else ""),
        "location": bound.location,
        "subscription": subscription_of(bound),
        "volume": volume.number,
        "span": "-".join(ends),
        "issues_arrived": len(arrived),
        "arrived": [item.barcode for _description, item in arrived if item.barcode],
        "lacking": [each.description for each in issues if not each.arrived],
        "notes": notes,
        "issues": [
            {
                "description": each.description,
                "barcode": each.item.barcode if each.item else "",
                "arrived": bool(each.arrived),
            }
            for each in issues
        ],
    }
    return ReportRow(bound, values, _("Ready to bind"))


def _bound_volume(completed: CompletedVolume, ordinary: list[VolumeIssue]) -> Item:
    volume = completed.volume
    items = [each.item for each in volume.records]
    # The latest issue is often on display, so the place that most of them have is the volume's.
    placed = [item for item in items if item.call_number] or items
    place = Counter((it.collection, it.call_number) for it in placed).most_common(1)[0][0]
    model = next(it for it in placed if (it.collection, it.call_number) == place)
    shared: dict[str, Any] = {
        name: getattr(model, name) or next(filter(None, (getattr(it, name) for it in items)), "")
        for name in _SHARED_FIELDS
    }
    names = Extra.LIBRARY_NAME, Extra.COLLECTION_NAME
    extra = {key: value for key, value in model.extra.items() if key in names}
    if subscription := next(filter(None, map(subscription_of, items)), ""):
        extra[Extra.SUBSCRIPTION] = subscription
    year = volume.number if volume.level == "i" else _years(ordinary)
    number = "" if volume.number == year else volume_name(completed, ordinary)
    part = part_name(completed, ordinary) if volume.bound_parts else ""
    return Item(
        **shared,
        material="ISSBD",
        description=" ".join(filter(None, (number, part, year))),
        enumeration_a=volume.number if volume.level == "a" else "",
        chronology_i=year,
        year=year,
        extra=extra,
        file=model.file,
        row=model.row,
    )


def _years(issues: list[VolumeIssue]) -> str:
    years = {year for each in issues if "i" in each.levels for year in numbers_in(each.levels["i"])}
    years = years or {str(each.issued.year) for each in issues if each.issued}
    return "/".join(dict.fromkeys((min(years), max(years)))) if years else ""


def _by_title(row: ReportRow) -> list[tuple[str, ...]]:
    item = row.item or Item()
    title = strip_accents(item.title)
    holder = (item.record_id, subscription_of(item), item.library, item.copy)
    return [in_number_order(text) for text in (title, *holder, str(row.values["volume"]))]
