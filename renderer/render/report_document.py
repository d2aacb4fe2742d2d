"""The pipeline for a report: rows → printout → page markup → pages → PDF."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, starmap
from typing import TypeVar

from lxml import etree

from renderer.base.language import _, language, written_date
from renderer.base.problems import Problem, ShelfprintError
from renderer.base.processes.parallel import FIRST_BATCH, batches, on_all_cores
from renderer.render.barcodes.symbologies import symbology_named
from renderer.render.layout.content import LayoutContext
from renderer.render.layout.flow import Band, layout_context
from renderer.render.layout.markup import Node, read_markup
from renderer.render.layout.pages import later_rows, paper_named, report_pages
from renderer.render.layout.style import MarkupError
from renderer.render.layout.text import typesetter
from renderer.render.output.document import Document, make_document
from renderer.render.output.marks import Page
from renderer.render.printout.sections import library_header, report_xml, row_section
from renderer.render.report import Report, ReportRow
from renderer.render.transform.form import Form
from renderer.render.transform.lookup import find_named_form
from renderer.site import Site
from renderer.site.limits import read_limits
from renderer.site.schema.printing import ReportSettings

R = TypeVar("R")

_DPI = 300
_ANY_SIZE = etree.XMLParser(huge_tree=True, resolve_entities=False)
Rows = tuple[list[Band], dict[str, str]]  # with their warnings


@dataclass(frozen=True)
class ReportChoices:
    """What a person chose. None leaves it to the site and the report."""

    form: str | None = None
    paper: str | None = None
    symbology: str | None = None


@dataclass(frozen=True)
class ReportRun:
    site: Site
    form: Form
    paper: str
    symbology: str


def report_language(asked: str | None, site: Site) -> str:
    """The language of a report. Keep to it until the report is written: rows may be made late."""
    return asked or site.read(ReportSettings).language or language.get()


def plan_report(usual_form: str, choices: ReportChoices, site: Site) -> ReportRun:
    """The form, paper and symbology to use: the ones chosen, or else the usual ones."""
    settings = site.read(ReportSettings)
    return ReportRun(
        site,
        find_named_form(choices.form or usual_form, site),
        paper_named(choices.paper or settings.paper),
        symbology_named(choices.symbology or settings.symbology),
    )


def report_printout(report: Report, run: ReportRun) -> bytes:
    return _printout(report, run, report.summary, _marking_groups(report.rows))


def report_document(report: Report, run: ReportRun, problems: list[Problem]) -> Document:
    """The report as pages. A form that takes batches gets the first rows, then the rest in turn."""
    count, later = len(report.rows), None
    first = FIRST_BATCH if run.form.declared.get("batches") == "yes" else count
    if first < count:
        # Workers are copies of this process, so they need only be told which rows to take.
        spans = ((each[0], each[-1] + 1) for each in batches(range(first, count)))
        later = on_all_cores(partial(_later_rows, report, run), spans)
        later = chain(list(islice(later, 1)), later)  # which sets any workers going
    rows = _marking_groups(report.rows[:first])
    printout = etree.fromstring(_printout(report, run, report.summary, rows))
    pages = printout_pages(printout, run, problems, later)
    megapixels = read_limits(run.site).raster_megapixels
    return make_document(pages, report.title, problems, megapixels=megapixels)


def printout_pages(
    printout: etree._Element,
    run: ReportRun,
    problems: list[Problem],
    later: Iterable[Rows] | None = None,
) -> Iterator[Page]:
    """A printout's pages, with any `later` rows added to its last table."""
    if not run.form.is_trusted:
        pages, warnings = _within_limits(_finished_pages, etree.tostring(printout), run)
        if later is None:  # else that was a trial, and the pages are made as the rows come
            problems += warnings
            return iter(pages)
    return _pages(printout, run, problems, later or ())


def _pages(
    printout: etree._Element, run: ReportRun, problems: list[Problem], later: Iterable[Rows]
) -> Iterator[Page]:
    def more_rows() -> Iterator[Band]:
        for rows, warnings in later:
            context.warnings.update(warnings)
            yield from rows

    with _laying_out(run) as context:
        yield from report_pages(_markup(printout, run.form), run.paper, context, more_rows())
    problems += (Problem("warning", *said) for said in context.warnings.items())


def _finished_pages(printout: bytes, run: ReportRun) -> tuple[list[Page], list[Problem]]:
    """All the pages, with the marks that waited for their count, and the warnings."""
    warnings: list[Problem] = []
    pages = list(_pages(etree.fromstring(printout, _ANY_SIZE), run, warnings, ()))
    finished = (x._replace(last=partial(list, [*x.last()])) if x.last else x for x in pages)
    return list(finished), warnings


def _later_rows(report: Report, run: ReportRun, span: tuple[int, int]) -> Rows:
    start, end = span
    rows = _marking_groups(report.rows[start:end], report.rows[start - 1].group)
    return _within_limits(_rows_of, _printout(report, run, {}, rows), run)


def _rows_of(printout: bytes, run: ReportRun) -> Rows:
    with _laying_out(run) as context:
        markup = _markup(etree.fromstring(printout), run.form)
        return later_rows(markup, run.paper, context), context.warnings


def _within_limits(lay_out: Callable[[bytes, ReportRun], R], printout: bytes, run: ReportRun) -> R:
    """Lay a printout out. If the form is the site's own, that is done in the sandbox."""
    if run.form.is_trusted:
        return lay_out(printout, run)
    from renderer.render.transform.sandboxed_form import run_sandboxed_layout

    work = partial(lay_out, printout, run)
    return run_sandboxed_layout(work, run.form.path, read_limits(run.site), len(printout))


@contextmanager
def _laying_out(run: ReportRun) -> Iterator[LayoutContext]:
    try:
        yield layout_context(typesetter(run.site), _DPI, run.symbology, run.form.image)
    except MarkupError as error:
        raise run.form.mistake(error.cause, error.advice, error.clues) from error


def _marking_groups(rows: Iterable[ReportRow], last_group: str = "") -> Iterator[ReportRow]:
    """The rows, with each group named only on its first."""
    for item, values, group in rows:
        yield ReportRow(item, values, group if group != last_group else "")
        last_group = group


def _printout(
    report: Report, run: ReportRun, summary: Mapping[str, object], rows: Iterable[ReportRow]
) -> bytes:
    header = {
        "report-title": report.title,
        "report-scope": report.scope,
        "report-date": written_date(report.day),
        "report-rows": str(len(report.rows)),
        "paper": run.paper,
        "symbology": run.symbology,
        **library_header(run.site),
    }
    return report_xml(run.form.key, header, summary, starmap(row_section, rows))


def _markup(printout: etree._Element, form: Form) -> Node:
    tops = form.apply(printout)
    if [top.tag for top in tops] != ["report"]:
        raise ShelfprintError(_("the form does not write one <report>"), file=form.path)
    return read_markup(tops[0], "reports")
