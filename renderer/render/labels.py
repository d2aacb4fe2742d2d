"""The pipeline: items → printout → page markup → fitted labels → pages → PDF."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import count, islice
from operator import attrgetter
from typing import NamedTuple

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import ItemError, Problem, ShelfprintError, with_code
from renderer.base.processes.parallel import batches, on_all_cores
from renderer.render.design_warnings import with_design_warnings
from renderer.render.label_run import LabelRun
from renderer.render.layout.flow import layout_context
from renderer.render.layout.imposition import PlacedLabel, impose
from renderer.render.layout.labels import EmptyLabelError, fit_label
from renderer.render.layout.markup import Node, read_markup
from renderer.render.layout.sets import blank_parts
from renderer.render.layout.style import MarkupError
from renderer.render.layout.text import typesetter
from renderer.render.output.document import Document, make_document
from renderer.render.output.drawing import draw
from renderer.render.output.marks import in_black_and_white
from renderer.render.printout.fields import piece_elements
from renderer.render.printout.sections import Section, Splitter, label_section
from renderer.render.transform.batches import FormFinder, apply_forms
from renderer.render.transform.form import Form
from renderer.rules.callnumbers.shown_location import at_label_location, under_second_call_number
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.site.limits import how_to_raise, read_limits
from renderer.site.names import read_names
from renderer.site.switches import read_switches

_READ_AHEAD = 10_000  # items
_ASKS_FOR_A_NUMBER = re.compile(r"(?:^|[ /]|[^\W\d]-)\?(?![\d?\]])").search  # ABD ?, but not 1900?


class _FittedBatch(NamedTuple):
    labels: list[list[PlacedLabel]]  # item by item
    problems: list[Problem]
    about_the_form: set[str | None]  # the causes among them that are no one item's


def assemble(
    entries: Iterable[Item | Problem],
    run: LabelRun,
    problems: list[Problem],
    split: Splitter | None = None,
) -> Iterator[Section]:
    """A printout section for each item. A reader's problems pass on to the list."""
    split = split or partial(read_spine_rules(run.site).pieces, on_problem=problems.append)
    names, restore = read_names(run.site), read_switches(run.site).item_label_restore
    for item in entries:
        if isinstance(item, Problem):
            problems.append(item)
            continue
        try:
            labelled = names.named(at_label_location(item, restore, problems.append))
            section = label_section(labelled, run.form_of(item).key, split)
            second = second_spine(labelled, split)
            yield section._replace(elements=section.elements + second) if second else section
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
    work = partial(_fit_within_limits, run, cache(run.form_named))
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


def _fit_within_limits(
    run: LabelRun, form_named: FormFinder, sections: list[Section]
) -> _FittedBatch:
    """Fit a batch. If a form is the site's own, that is done in the sandbox."""
    forms = map(form_named, dict.fromkeys(section.form for section in sections))
    if not (own := [form for form in forms if not form.is_trusted]):
        return _fit_batch(run, form_named, sections)
    from renderer.render.transform.sandboxed_form import FormStoppedError, run_sandboxed_layout

    work = partial(_fit_batch, run, run.form_named, sections)
    size = sum(len(section.elements) for section in sections)
    try:
        return run_sandboxed_layout(work, own[0].path, read_limits(run.site), size)
    except FormStoppedError:
        for form in own[1:]:  # the first is named unless another fails by itself
            _fit_within_limits(run, form_named, [x for x in sections if x.form == form.key])
        raise


def _fit_batch(run: LabelRun, form_named: FormFinder, sections: list[Section]) -> _FittedBatch:
    fitted, problems, about_the_form = batch = _FittedBatch([], [], set())
    fonts, checksums = typesetter(run.site), None
    if run.site.tables("tab_checksum"):
        from renderer.rules.numbering.checksums import read_checksums

        checksums = read_checksums(run.site)
    made = apply_forms(iter(sections), cache(form_named), run.header)
    for section, form, markup in made:
        item = section.item
        context = layout_context(fonts, run.stock.dpi, run.symbology, form.image)
        try:
            if checksums:
                printed = (code.text or "" for each in markup for code in each.iter("barcode"))
                checksums.refuse_failing(printed, item)
            nodes = list(map(read_markup, markup))
            labels = [fit_label(each, item, run.stock, context) for each in nodes]
        except MarkupError as error:
            raise form.mistake(error.cause, error.advice, error.clues) from error
        except EmptyLabelError:
            labels = []
        except ItemError as error:
            problems.append(item.problem("error", error.cause, error.advice))
            continue
        if context.warnings:
            new = (said for said in context.warnings.items() if said[0] not in about_the_form)
            problems += (item.problem("warning", *said) for said in new)
            about_the_form.update(said.text for each in markup for said in each.iter("warning"))
        if run.stock.parts and labels:
            for warning in _blank_part_warnings(nodes, item, form, run):
                problems += [] if warning.cause in about_the_form else [warning]
                about_the_form.add(warning.cause)
        problems += _missing_field_problems(item, form, printed=bool(labels))
        if labels and "?" in item.call_number and _ASKS_FOR_A_NUMBER(item.call_number):
            problems.append(_unnumbered_warning(item))
        fitted.append([_drawn(label, run) for label in labels])
    return batch


def _blank_part_warnings(
    labels: list[Node], item: Item, form: Form, run: LabelRun
) -> Iterator[Problem]:
    for blank in filter(None, (blank_parts(label, run.stock) for label in labels)):
        cause = _("the form '{form}' leaves part of the set {stock} blank: {parts}").format(
            form=_(form.title) or form.name, stock=run.stock.id, parts=", ".join(blank)
        )
        advice = _("Use a form that fills the set, such as spine-pocket, or another stock.")
        yield item.problem("warning", with_code(cause, "blank-part"), advice)


def _unnumbered_warning(item: Item) -> Problem:
    cause = _("the call number '{call_number}' has a '?' in place of its number")
    advice = _("Give it one under Cataloguer > Numbers.")
    return item.problem("warning", cause.format(call_number=item.call_number[:80]), advice)


def _drawn(label: PlacedLabel, run: LabelRun) -> PlacedLabel:
    inked = [*map(in_black_and_white, label.marks)] if run.shades == "black" else label.marks
    marks = [draw(inked, run.stock.dpi, keep=run.verify)]
    return PlacedLabel(marks, label.height, label.item if run.verify else None)


def _missing_field_problems(item: Item, form: Form, printed: bool) -> list[Problem]:
    lacks = [_missing_field(field) for field in form.needs_of(item) if not getattr(item, field)]
    if printed and not lacks:
        return []
    # A loaded item with no barcode has no row either, by which a problem could name it.
    name = "" if item.barcode or item.row or not lacks else item.call_number or item.title
    which = _("The item is '{name}'.").format(name=name) if name else ""
    if printed:
        if item.is_issue and not item.arrival_date and Extra.PATTERN in item.extra:
            return []  # a predicted issue gets its barcode when it arrives
        causes = (_("the item has {lack}; it prints without").format(lack=each) for each in lacks)
        return [item.problem("warning", cause, which) for cause in causes]
    reason = f" {_('and')} ".join(lacks) or _("nothing that the form prints")
    cause = _("the label would be empty, as the item has {lack}").format(lack=reason)
    return [item.problem("error", with_code(cause, "empty-label"), which)]


def _missing_field(field: str) -> str:
    usual = {"barcode": _("no barcode"), "call_number": _("no call number"), "title": _("no title")}
    return usual.get(field) or _("no {field}").format(field=field.replace("_", " "))
