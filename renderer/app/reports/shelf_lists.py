"""The shelf list, and the search list of missing items."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from renderer.app.reports.request import ReportRequest
from renderer.base.items import Item, name_or_code
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.render.report import Report, ReportRow
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.rules.shelves.order import read_shelf_order
from renderer.rules.shelves.selection import selected
from renderer.rules.shelves.statuses import Statuses, read_statuses, unknown_statuses

_COLUMNS = (
    *("library", "collection", "prefix", "call_number", "suffix", "description", "copy"),
    *("barcode", "title", "author", "status", "process_status", "note", "inventory_number"),
)


def shelf_list(request: ReportRequest, problems: list[Problem]) -> Report:
    form = "shelf-list-compact" if request.values.get("compact") else "shelf-list"
    report = _listed(form, _("Shelf list"), _chosen(request, problems), request, problems)
    statuses = read_statuses(request.inputs.site)
    items = (row.item for row in report.rows)
    listed = (item for item in items if item and (item.status or item.process_status))
    unknown = Counter(word for item in listed for word in statuses.unknown_words(item))
    return _with_unknown_statuses(report, unknown)


def missing_items(request: ReportRequest, problems: list[Problem]) -> Report:
    statuses = read_statuses(request.inputs.site)
    items = _chosen(request, problems)
    unknown = Counter[str]()
    items = statuses.noting_unknown(items, unknown)
    gone = (item for item in items if statuses.state(item) in ("missing", "lost"))
    report = _listed("missing-item-report", _("Missing items"), gone, request, problems)
    problems += unknown_statuses(unknown)  # any of them may mean missing
    return _with_unknown_statuses(report, unknown)


def _chosen(request: ReportRequest, problems: list[Problem]) -> Iterable[Item]:
    """The items that pass the filters. A status such as "lost" may be said by a collection."""
    selection, statuses = request.selection, read_statuses(request.inputs.site)
    items = selected(request.inputs.items(problems), replace(selection, statuses=()), problems)
    if not selection.statuses:
        return items
    meant = {statuses.status(Item(status=word)) for word in selection.statuses} - {"on_shelf"}
    return (x for x in items if selection.covers(x) or statuses.said_by_collection(x) in meant)


def _with_unknown_statuses(report: Report, unknown: Counter[str]) -> Report:
    if not unknown:
        return report
    notes = [each.cause[0].upper() + each.cause[1:] for each in unknown_statuses(unknown)]
    summary = {**report.summary, "unknown_statuses": sorted(unknown), "notes": notes}
    return replace(report, summary=summary)


def _note(item: Item, statuses: Statuses) -> dict[str, object]:
    notes = []
    if (said := statuses.said_by_collection(item)) != "on_shelf" and said != statuses.status(item):
        notes.append(name_or_code(item, "collection"))
    if scheme := item.stated_scheme:
        notes.append(_("Does not fit the scheme {scheme}").format(scheme=scheme))
    return {"note": ". ".join(notes)} if notes else {}


def _listed(
    form: str, title: str, chosen: Iterable[Item], request: ReportRequest, problems: list[Problem]
) -> Report:
    """Those of the items that are in the range, in shelf order."""
    selection, order = request.selection, read_shelf_order(request.inputs.site)
    if selection.first or selection.last:
        scheme = selection.schemes[0] if len(selection.schemes) == 1 else None
        in_range = order.range(selection.first, selection.last, scheme)
        chosen = (item for item in chosen if in_range(item, order.place(item)))
    spines, statuses = read_spine_rules(request.inputs.site), read_statuses(request.inputs.site)
    items = list(map(spines.with_prefix, order.sorted(request.counted(chosen), problems.append)))
    return Report(
        form=form,
        title=title,
        scope=selection.in_words() or _("All items"),
        day=date.today(),
        key="items",
        rows=[ReportRow(item, _note(item, statuses), item.location) for item in items],
        columns=_COLUMNS,
        summary={"count": len(items)},
    )
