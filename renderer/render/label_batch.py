"""Turn a batch of printout sections into drawn labels: the part of a run that cores can share."""

from functools import cache, partial
from typing import NamedTuple

from lxml import etree

from renderer.base.problems import ItemError, Problem
from renderer.render.label_run import LabelRun
from renderer.render.label_warnings import (
    blank_part_warnings,
    missing_field_problems,
    unnumbered_warnings,
)
from renderer.render.layout.flow import layout_context
from renderer.render.layout.imposition import PlacedLabel
from renderer.render.layout.labels import EmptyLabelError, fit_label
from renderer.render.layout.markup import Node, read_markup
from renderer.render.layout.style import MarkupError
from renderer.render.layout.text import typesetter
from renderer.render.output.drawing import draw
from renderer.render.output.marks import in_black_and_white
from renderer.render.printout.sections import Section
from renderer.render.transform.batches import FormFinder, apply_forms
from renderer.render.transform.form import Form
from renderer.site.limits import read_limits


class FittedBatch(NamedTuple):
    labels: list[list[PlacedLabel]]  # item by item
    problems: list[Problem]
    about_the_form: set[str | None]  # the causes among them that are no one item's


def fit_batch(run: LabelRun, form_named: FormFinder, sections: list[Section]) -> FittedBatch:
    """Fit a batch. If a form is the site's own, that is done in the sandbox."""
    forms = map(form_named, dict.fromkeys(section.form for section in sections))
    if not (own := [form for form in forms if not form.is_trusted]):
        return _fit(run, form_named, sections)
    from renderer.render.transform.sandboxed_form import FormStoppedError, run_sandboxed_layout

    work = partial(_fit, run, run.form_named, sections)
    size = sum(len(section.elements) for section in sections)
    try:
        return run_sandboxed_layout(work, own[0].path, read_limits(run.site), size)
    except FormStoppedError:
        for form in own[1:]:  # the first is named unless another fails by itself
            fit_batch(run, form_named, [x for x in sections if x.form == form.key])
        raise


def _fit(run: LabelRun, form_named: FormFinder, sections: list[Section]) -> FittedBatch:
    """Each stage takes the whole batch before the next, which is a tenth quicker than by item."""
    made = list(apply_forms(iter(sections), cache(form_named), run.header))
    read = [_read(markup, form) for __, form, markup in made]
    fitted, problems, about_the_form = batch = FittedBatch([], [], set())
    fonts, checksums = typesetter(run.site), None
    if run.site.tables("tab_checksum"):
        from renderer.rules.numbering.checksums import read_checksums

        checksums = read_checksums(run.site)
    stock = run.stock
    for (section, form, markup), nodes in zip(made, read, strict=True):
        item = section.item
        context = layout_context(fonts, stock.dpi, run.symbology, form.image)
        try:
            if checksums:
                printed = (code.text or "" for each in markup for code in each.iter("barcode"))
                checksums.refuse_failing(printed, item)
            labels = [fit_label(each, item, stock, context) for each in nodes]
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
        if stock.parts and labels:
            for warning in blank_part_warnings(nodes, item, form, run):
                problems += [] if warning.cause in about_the_form else [warning]
                about_the_form.add(warning.cause)
        problems += missing_field_problems(item, form, printed=bool(labels))
        problems += unnumbered_warnings(item) if labels else ()
        fitted.append(labels)
    fitted[:] = [[_drawn(label, run) for label in labels] for labels in fitted]
    return batch


def _read(markup: list[etree._Element], form: Form) -> list[Node]:
    try:
        return list(map(read_markup, markup))
    except MarkupError as error:
        raise form.mistake(error.cause, error.advice, error.clues) from error


def _drawn(label: PlacedLabel, run: LabelRun) -> PlacedLabel:
    inked = [*map(in_black_and_white, label.marks)] if run.shades == "black" else label.marks
    marks = [draw(inked, run.stock.dpi, keep=run.verify)]
    return PlacedLabel(marks, label.height, label.item if run.verify else None)
