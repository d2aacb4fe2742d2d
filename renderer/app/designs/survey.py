"""Try a design on the whole catalogue, a slice at a time, and find its hardest items."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from renderer.app.designs.drafts import Values, checked_design, draft_run
from renderer.app.previews.samples import SAMPLE_BOOK, SAMPLE_ISSUE, is_forms_fault
from renderer.base.items import Item, name_or_code
from renderer.base.problems import Problem
from renderer.jobs.heavy_work import run_heavy
from renderer.render.label_run import LabelRun
from renderer.render.labels import assemble, fitted_labels
from renderer.render.printout.sections import Section
from renderer.site import Site
from renderer.store.catalogue.lookup import summary
from renderer.store.catalogue.slices import items_after, items_with_ids
from renderer.store.database import Database

SLICE = 500  # items
_FIRST_ITEMS = 200
_MOST_EXAMPLES = 10
_MOST_VALUES = 40  # of one column, to offer for bands
_SPINE_LINES = re.compile(r"-piece-\d+>([^<\n]+)<").findall
_NOT_LATIN = re.compile("[\u0370-\u1dff\u2e80-\ud7ff\uf900-\ufdff]").findall
# How hard an item is in each way. One that scores 0 is not a case at all.
_HARDNESS: dict[str, Callable[[Item, list[str]], int]] = {
    "longest": lambda item, lines: len(item.shelf_mark),
    "widest": lambda item, lines: max(map(len, lines), default=0),
    "lines": lambda item, lines: len(lines),
    "title": lambda item, lines: len(item.title),
    "script": lambda item, lines: len(_NOT_LATIN(item.shelf_mark * 100 + item.title)),
    "issue": lambda item, lines: item.is_issue and 1 + len(lines),
}
# These stand in for a catalogue that has not been loaded.
_STAND_INS = dict(
    enumerate(
        (
            replace(SAMPLE_BOOK, inventory_number="10234", extra={"Genre": "Mystery"}),
            replace(
                SAMPLE_BOOK, call_number="KFN5225.A7 N49 1998", description="v.3 pt.2", copy="2"
            ),
            replace(SAMPLE_BOOK, call_number="599.757222096 MON", scheme="dewey"),
            replace(SAMPLE_BOOK, call_number="84(2)1 Толс", scheme="other", title="Война и мир"),
            SAMPLE_ISSUE,
        ),
        -5,
    )
)


def typical_item(values: Values, site: Site, database: Database) -> Item:
    """An early item of the catalogue, of middling length, with most of what the design prints."""
    rows = checked_design(values, site).rows
    names = {name.casefold() for row in rows for name in (row.field, row.band_by)}

    def filled(item: Item) -> int:
        own = {name for name, value in {**vars(item), **item.extra}.items() if value}
        return len(names & set(map(str.casefold, own))) + bool(item.call_number)

    if not (first := items_after(database, 0, _FIRST_ITEMS).values()):
        return max(_STAND_INS.values(), key=filled)
    most = max(map(filled, first))
    fullest = [each for each in first if filled(each) == most]
    fullest.sort(key=lambda item: len(item.shelf_mark))
    return fullest[(len(fullest) - 1) // 2]


def surveyed_items(database: Database, ids: Sequence[int]) -> dict[int, Item]:
    """The items that a survey has named, as far as the catalogue still has them."""
    found = _STAND_INS | items_with_ids(database, ids)
    return {each: found[each] for each in ids if each in found}


def survey_slice(
    values: Values, site: Site, database: Database, after: int, printer: str | None
) -> dict[str, Any]:
    """Lay out the next items' labels in a child process. `next` is None after the last slice."""
    total = summary(database).count
    items = items_after(database, after, SLICE) if total else _STAND_INS
    with draft_run(values, site, printer) as run:
        found = run_heavy(site, _survey, run, items)
    next_id = max(items) if len(items) == SLICE else None
    return found | {"total": total, "tried": len(items), "next": next_id}


def _survey(run: LabelRun, items: dict[int, Item]) -> dict[str, Any]:
    problems: list[Problem] = []
    numbered = [replace(item, file="", row=number) for number, item in items.items()]
    sections = list(assemble(numbered, run, []))
    for __ in fitted_labels(iter(sections), run, problems):
        pass
    of_items = [each for each in problems if each.row is not None]
    unfit = {each.row: each for each in of_items if is_forms_fault(each)}
    warned = {each.row: each for each in of_items if each.severity == "warning"}
    return {
        "unfit": _counted(unfit, items),
        "warned": _counted(warned, items),
        # What is said of the run as a whole, and not already by one item's preview.
        "notes": [each.cause for each in problems if each.row is None and not each.advice],
        "hardest": _hardest(sections),
        "columns": _columns(list(items.values())),
    }


def _counted(problems: dict[Any, Problem], items: dict[int, Item]) -> dict[str, Any]:
    examples = [
        {"id": number, "item": items[number].shelf_mark or items[number].title, "why": said.cause}
        for number, said in list(problems.items())[:_MOST_EXAMPLES]
    ]
    return {"count": len(problems), "examples": examples}


def _hardest(sections: list[Section]) -> dict[str, dict[str, Any]]:
    spines = [(s.item, _SPINE_LINES(s.elements.partition("<call-no-2>")[0])) for s in sections]
    hardest = {}
    for way, hardness in _HARDNESS.items():
        score, number = max(((hardness(*each), each[0].row) for each in spines), default=(0, 0))
        if score:
            hardest[way] = {"id": number, "score": score}
    return hardest


def _columns(items: list[Item]) -> dict[str, list[str]]:
    """The columns that a row may name, with some of the values that a band may be picked by."""
    values: defaultdict[str, set[str]] = defaultdict(set)
    for item in items:
        coded = {name: name_or_code(item, name) for name in ("library", "collection", "material")}
        for name, value in {**coded, **item.extra}.items():
            if value and len(values[name]) < _MOST_VALUES:
                values[name].add(value[:80])
    return {name: sorted(each) for name, each in values.items()}
