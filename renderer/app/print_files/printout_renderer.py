"""Make one document of a print file: find its form, and run it as labels or as a report."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from html import escape, unescape
from typing import Any, NamedTuple

from lxml import etree

from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.app.labels.printed import without_errors
from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.printers.settings import find_printer
from renderer.render.label_run import LabelRun
from renderer.render.labels import fitted_labels, second_spine
from renderer.render.layout.imposition import PlacedLabel
from renderer.render.output.marks import Page
from renderer.render.printout.aleph_labels import AlephLabel, aleph_labels, label_printout
from renderer.render.printout.saved_printouts import Printout
from renderer.render.printout.sections import Section, Splitter, library_header
from renderer.render.report_document import ReportChoices, plan_report, printout_pages
from renderer.render.stocks.stocks import find_stock
from renderer.render.transform.aleph_form import AlephForm
from renderer.render.transform.form import LABEL_FORMS, Form
from renderer.render.transform.lookup import (
    ALIASES,
    ISSUE_LABEL,
    LabelForms,
    find_form,
    find_label_forms,
)
from renderer.rules.callnumbers.spine import SpineRules, read_spine_rules
from renderer.site import Site
from renderer.site.schema.printing import LabelSettings
from renderer.sources.call_number_cleanup import carets_as_spaces
from renderer.sources.normalise import make_item

ChosenOptions = Mapping[str, Any]  # those fields of LabelChoices that a person chose
PLAIN = "plain"
_COLUMNS = re.compile(r'<extra name="([^"]*)">([^<]*)').findall


class RenderedPrintout(NamedTuple):
    """One rendered document: labels that are not yet placed on pages, or a report's pages."""

    run: LabelRun | None
    labels: list[PlacedLabel]
    pages: list[Page]
    labelled: Sequence[tuple[Item, str]] = ()  # each item, with each kind of label that it got


class PrintoutRenderer:
    """Makes the documents of one file, which share the site's rules and one resolution."""

    def __init__(self, asked: ChosenOptions, site: Site) -> None:
        self._asked, self._site = dict(asked), site
        self._warned: set[str | None] = set()
        # A wrong option is said once, not for each document.
        if asked.get("stock"):
            find_stock(asked["stock"], site)

    @cached_property
    def _spine(self) -> SpineRules:
        return read_spine_rules(self._site)

    def make(self, printout: Printout, problems: list[Problem]) -> RenderedPrintout:
        forms = self._forms(printout)
        if not self._is_labels(printout, forms.copy):
            return RenderedPrintout(None, [], self._report_pages(printout, forms.copy, problems))
        run = self._plan(printout, forms)
        if printout.is_alephs:
            run, sections = self._aleph_sections(printout, run, problems)
        else:
            sections = self._own_sections(printout, run, problems)
        said = self._warned if printout.is_alephs else None
        listed, before = list(sections), len(problems)
        labels = list(fitted_labels(iter(listed), run, problems, said))
        kinds = {key: run.form_named(key).counts_as for key in {each.form for each in listed}}
        labelled = ((_with_columns(each), kind) for each in listed for kind in kinds[each.form])
        return RenderedPrintout(run, labels, [], without_errors(labelled, problems[before:]))

    def sections(
        self, printout: Printout, problems: list[Problem]
    ) -> tuple[LabelRun, list[Section]]:
        forms = self._forms(printout)
        if not self._is_labels(printout, forms.copy):
            raise ShelfprintError("only labels can be written as .xml", "Write a .pdf or .png.")
        run = self._plan(printout, forms)
        if not printout.is_alephs:
            return run, list(self._own_sections(printout, run, problems))
        split = partial(self._spine.pieces, on_problem=problems.append)
        return run, [
            Section(item, run.form_of(item).key, _elements(label, item, split))
            for label, item in _items(printout, problems)
        ]

    def _forms(self, printout: Printout) -> LabelForms:
        (name, number), language = printout.form, printout.header.get("form-language", "")
        if self._asked.get("form") or (name in ALIASES and not number):
            return find_label_forms(self._asked.get("form") or name, self._site, language)
        try:
            form = find_form(name, number, self._site, language)
        except ShelfprintError as error:
            if not printout.is_alephs:
                raise
            advice = "Put it in the site's xsl folder, or print the text with '--form plain'."
            raise ShelfprintError(error.cause, advice) from error
        # Our reports share some names with Aleph's, but not their elements.
        is_foreign = printout.is_alephs and "report-title" not in printout.header
        if is_foreign and form.is_ours and form.name not in LABEL_FORMS:
            form = find_form(PLAIN, "", self._site, language)
        return LabelForms(form, form)

    def _is_labels(self, printout: Printout, form: Form) -> bool:
        if form.name == PLAIN or "report-title" in printout.header:
            return False
        if form.kind or not printout.is_alephs:
            return form.kind == "label" or (not printout.is_alephs and form.kind != "report")
        return form.name in LABEL_FORMS or printout.form[0] in LABEL_FORMS

    def _plan(self, printout: Printout, forms: LabelForms) -> LabelRun:
        site, saved = self._site, printout.choices
        printer = self._asked.get("printer")
        loaded = find_printer(printer, site).stock if printer else None
        is_other = loaded and loaded.casefold() != (saved["stock"] or "").casefold()
        if is_other and "stock" not in self._asked:
            saved |= {"stock": None, "start": 1}  # the printer has other labels in it
        # The site's stock goes with the site's form, if that is asked for by the site's name.
        settings, form = site.read(LabelSettings), forms.copy
        usual = settings.usual_form
        is_its_alias = form.name in LABEL_FORMS and form.number == ALIASES.get(usual)
        is_usual = is_its_alias or usual == "-".join(filter(None, form.key))
        name = usual if is_usual and settings.stock else str(form.path)
        choices = replace(LabelChoices(**saved | self._asked), form=name)
        run = replace(plan_labels(choices, site), forms=forms)
        if choices.for_zpl:
            self._asked.setdefault("dpi", run.stock.dpi)
        return run

    def _own_sections(
        self, printout: Printout, run: LabelRun, problems: list[Problem]
    ) -> Iterator[Section]:
        sections = printout.sections(partial(self._spine.pieces, on_problem=problems.append))
        if not self._asked.get("form"):
            return sections
        return (each._replace(form=run.form_of(each.item).key) for each in sections)

    def _aleph_sections(
        self, printout: Printout, run: LabelRun, problems: list[Problem]
    ) -> tuple[LabelRun, Iterator[Section]]:
        """Make sections of Aleph's labels: as they are for a form made for them, else our own."""
        split = partial(self._spine.pieces, on_problem=problems.append)
        header, is_for_issues = {**printout.header, **run.header}, printout.form[0] == ISSUE_LABEL
        sections = []
        for label, item in _items(printout, problems):
            form = run.forms.issue if is_for_issues else run.form_of(item)
            is_for_aleph = not form.is_design and "section-02" in form.source
            body = label.as_written(item, split) if is_for_aleph else _elements(label, item, split)
            named = {"form-name": form.name, "form-format": form.number}
            own = label_printout(header | named, body)
            text = escape(etree.tostring(own, encoding="unicode"), quote=False)
            sections.append(Section(item, form.key, f"<aleph>{text}</aleph>"))

        ready = (AlephForm(form, self._site, holds_printouts=True) for form in run.forms)
        return replace(run, forms=LabelForms(*ready)), iter(sections)

    def _report_pages(self, printout: Printout, form: Form, problems: list[Problem]) -> list[Page]:
        if self._asked.get("for_zpl"):
            raise ShelfprintError(
                _("a report cannot be made as ZPL"), _("Use a PDF printer or file.")
            )
        header = printout.header
        symbology = self._asked.get("symbology") or header.get("symbology")
        run = plan_report(PLAIN, ReportChoices(None, header.get("paper"), symbology), self._site)
        form = AlephForm(form, self._site) if printout.is_alephs else form
        for name, value in library_header(self._site).items():
            if name not in header:
                etree.SubElement(printout.root, name).text = value
        warnings: list[Problem] = []
        pages = list(printout_pages(printout.root, replace(run, form=form), warnings))
        problems += (each for each in warnings if each.cause not in self._warned)
        if printout.is_alephs:  # a file of letters would repeat each warning for every letter
            self._warned.update(each.cause for each in warnings)
        return pages


def _with_columns(section: Section) -> Item:
    """The section's item with its other columns, which a form may print too."""
    columns = {unescape(name): unescape(value) for name, value in _COLUMNS(section.elements)}
    return replace(section.item, extra=columns | dict(section.item.extra))


def _items(printout: Printout, problems: list[Problem]) -> Iterator[tuple[AlephLabel, Item]]:
    labels = list(aleph_labels(printout))
    if not labels:
        raise ShelfprintError(_("the printout has no items"))
    for label in labels:
        fields, extra = carets_as_spaces(label.fields), carets_as_spaces(label.extra)
        item = make_item(fields, extra, printout.file, label.line)
        if isinstance(item, Problem):
            problems.append(item)
        else:
            yield label, item


def _elements(label: AlephLabel, item: Item, split: Splitter) -> str:
    return label.elements(item, split) + second_spine(item, split)
