"""The pipeline: items → printout → page markup → fitted labels → pages → PDF."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import count, islice
from operator import attrgetter

from renderer.base.items import Item, Piece
from renderer.base.language import _
from renderer.base.problems import ItemError, Problem, ShelfprintError
from renderer.base.processes.parallel import batches, on_all_cores
from renderer.base.read_ahead import read_ahead
from renderer.render.design_warnings import with_design_warnings
from renderer.render.label_batch import fit_batch
from renderer.render.label_run import LabelRun
from renderer.render.layout.imposition import PlacedLabel, impose
from renderer.render.output.document import Document, make_document
from renderer.render.printout.fields import piece_elements
from renderer.render.printout.sections import Section, Splitter, label_section
from renderer.rules.callnumbers.shown_location import at_label_location, under_second_call_number
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.site.limits import how_to_raise, read_limits
from renderer.site.names import read_names
from renderer.site.switches import read_switches

_READ_AHEAD = 10_000  # items


def assemble(
    entries: Iterable[Item | Problem],
    run: LabelRun,
    problems: list[Problem],
    split: Splitter | None = None,
) -> Iterator[Section]:
    """A printout section for each item. A reader's problems pass on to the list."""
    split = split or partial(read_spine_rules(run.site).pieces, on_problem=problems.append)
    for item, labelled, pieces, second in read_ahead(_split_items(entries, run, problems, split)):
        try:
            section = label_section(labelled, run.form_of(item).key, pieces)
            yield section._replace(elements=section.elements + second) if second else section
        except ItemError as error:
            problems.append(item.problem("error", error.cause, error.advice))


def _split_items(
    entries: Iterable[Item | Problem], run: LabelRun, problems: list[Problem], split: Splitter
) -> Iterator[tuple[Item, Item, list[Piece], str]]:
    """Each item as read and as its label shows it, with its spine and any second one."""
    names, restore = read_names(run.site), read_switches(run.site).item_label_restore
    for item in read_ahead(iter(entries)):
        if isinstance(item, Problem):
            problems.append(item)
            continue
        try:
            labelled = names.named(at_label_location(item, restore, problems.append))
            yield item, labelled, split(labelled), second_spine(labelled, split)
        except ItemError as error:
            problems.append(item.problem("error", error.cause, error.advice))


def second_spine(item: Item, split: Splitter) -> str:
    """The pieces of the second call number, if the item has one."""
    second = under_second_call_number(item)
    return f"<call-no-2>\n{piece_elements(second, split(second))}</call-no-2>\n" if second else ""


def label_document(sections: Iterator[Section], run: LabelRun, problems: list[Problem]) -> Document:
    """Lay the sections' labels out on the stock, and write the PDF."""
    tally = count()
    labels = (
        label for label, __ in zip(fitted_labels(sections, run, problems), tally, strict=False)
    )
    pages = impose(labels, run.stock, run.start, run.calibration)
    megapixels = read_limits(run.site).raster_megapixels
    document = make_document(pages, "Labels", problems, run.verify, megapixels)
    document.problems[:] = _each_fault_once(document.problems)
    return replace(document, labels=next(tally), shades=run.shades)


def _each_fault_once(problems: list[Problem]) -> list[Problem]:
    """Drop a reader's warning where an error left the item out for the same cause."""
    fault = attrgetter("cause", "file", "row", "barcode")
    errors = {fault(each) for each in problems if each.severity == "error"}
    return [each for each in problems if each.severity == "error" or fault(each) not in errors]


def fitted_labels(
    sections: Iterator[Section],
    run: LabelRun,
    problems: list[Problem],
    said: set[str | None] | None = None,
) -> Iterator[PlacedLabel]:
    """Each label, fitted. `said` gathers the form's own warnings, which are given only once."""
    work = partial(fit_batch, run, cache(run.form_named))
    said = set() if said is None else said
    sections = with_design_warnings(sections, run, problems)
    for batch in on_all_cores(work, batches(_within_limit(sections, run))):
        problems += (problem for problem in batch.problems if problem.cause not in said)
        said |= batch.about_the_form
        for labels in batch.labels:
            yield from labels * run.copies


def _within_limit(sections: Iterator[Section], run: LabelRun) -> Iterator[Section]:
    """Refuse a run with too many labels: before drawing any, if it takes few items to tell."""
    most = read_limits(run.site).labels_per_run
    allowed = islice(sections, most // run.copies)
    ahead = list(allowed) if most // run.copies <= _READ_AHEAD else []
    yield from allowed
    if next(sections, None):
        cause = _("the run has more than {most:,} labels, counting copies").format(most=most)
        raise ShelfprintError(cause, _("Print it in parts.") + " " + how_to_raise("labels_per_run"))
    yield from ahead
