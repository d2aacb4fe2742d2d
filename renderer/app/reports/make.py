"""Make any report in the registry: build its rows, write them, and refuse what must not go out."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from renderer.app.options import read_value
from renderer.app.reports.exports import EXPORTS, report_barcodes
from renderer.app.reports.registry import REPORTS
from renderer.app.reports.request import ReportRequest
from renderer.app.results import ItemsRefusedError, check_problems, count_errors
from renderer.base.language import _, language, use_language
from renderer.base.problems import Problem, ShelfprintError
from renderer.render.barcodes.symbologies import symbology_named
from renderer.render.layout.pages import paper_named
from renderer.render.output.document import Document
from renderer.render.report import Report
from renderer.render.report_document import (
    ReportChoices,
    plan_report,
    report_document,
    report_language,
    report_printout,
)
from renderer.site.names import naming_in, table_language

if TYPE_CHECKING:
    from renderer.render.label_run import LabelRun
    from renderer.store.database import Database


@dataclass(frozen=True)
class MadeReport:
    content: Document | bytes | None  # pages for pdf and png; None if it was skipped as empty
    problems: Sequence[Problem]
    language: str
    companions: Mapping[str, Document | bytes] = field(default_factory=dict)  # by their names
    pages: Document | None = None  # to print, whatever the format, if a printer was named
    dpi: int = 300
    title: str = ""
    scope: str = ""
    day: date = date.min
    rows: int = 0
    in_brief: Sequence[str] = ()


def make_report(request: ReportRequest, database: "Database | None" = None) -> MadeReport:
    """The finished report. A service passes the database that it keeps open."""
    problems: list[Problem] = []
    with _in_its_language(request):
        report = build_report(request, problems, database)
        met = [*problems]  # with what writing adds to them
        plain = replace(
            request, values={**request.values, "form": None}, format="pdf", printer=None
        )
        companions = {
            name: _written(report, replace(plain, name=name), met) for name in request.companions
        }
        content = _written(report, request, met)  # even if empty, to check the choices
        if request.skip_empty and not report.rows:
            if count_errors(problems):
                raise ItemsRefusedError(_("the rows that could be read gave none"), problems)
            return MadeReport(None, problems, language.get())
        if isinstance(content, Document) and not content.page_count:
            raise ItemsRefusedError(_("there is no label to print"), met)
        check_problems(met, False, bool(request.values.get("strict")))
        made = MadeReport(content, met, language.get(), companions)
        if request.printer:
            is_paged = isinstance(content, Document)
            pages = content if is_paged else _written(report, replace(request, format="pdf"), met)
            assert isinstance(pages, Document)
            made = replace(made, pages=pages, problems=[*dict.fromkeys(met)])
            if REPORTS[request.name].is_labels:
                made = replace(made, dpi=_plan_labels(request).stock.dpi)
        made = replace(made, title=_(REPORTS[request.name].title), in_brief=report.in_brief)
        return replace(made, scope=report.scope, day=report.day, rows=len(report.rows))


def build_report(
    request: ReportRequest, problems: list[Problem], database: "Database | None" = None
) -> Report:
    """A report's rows, before they are written in any format."""
    kind = REPORTS[request.name]
    unsaid = (option for option in kind.options if option.name not in request.values)
    values = {option.name: read_value(option, None) for option in unsaid} | dict(request.values)
    needs = (*kind.needs, "status") if values.get("status") else kind.needs
    inputs = request.inputs._replace(database=database).needing(*dict.fromkeys(needs))
    request = replace(request, values=values, inputs=inputs)
    report: Report = resolve_name(f"{__package__}.{kind.builder}")(request, problems)
    request.check_rows(len(report.rows))
    return report


@contextmanager
def _in_its_language(request: ReportRequest) -> Iterator[None]:
    """A language that was asked for also picks the tables that name libraries and collections."""
    asked = request.values.get("language")
    spoken = report_language(asked or request.page_language, request.inputs.site)
    with use_language(spoken), naming_in(table_language(asked or "") or ""):
        yield


def _plan_labels(request: ReportRequest) -> "LabelRun":
    from renderer.app.labels.plan import LabelChoices, plan_labels

    form, stock, symbology = map(request.values.get, ("form", "stock", "symbology"))
    choices = LabelChoices(form or REPORTS[request.name].form, stock, symbology=symbology)
    return plan_labels(replace(choices, printer=request.printer), request.inputs.site)


def _written(report: Report, request: ReportRequest, problems: list[Problem]) -> Document | bytes:
    kind, site = REPORTS[request.name], request.inputs.site
    form, paper, symbology = map(request.values.get, ("form", "paper", "symbology"))
    if kind.form:
        report = replace(report, form=kind.form, title=_(kind.title), summary={})
    said: list[Problem] = []
    if kind.is_labels:
        from renderer.render.labels import assemble, label_document

        labels = _plan_labels(request)
        items = [row.item for row in report.rows if row.item]
        document = label_document(assemble(items, labels, said), labels, said)
    else:
        choices = ReportChoices(
            form, paper and paper_named(paper), symbology and symbology_named(symbology)
        )
        try:
            run = plan_report(report.form, choices, site)
        except ShelfprintError as error:
            error.fault = error.fault if form else "site"  # the other choices have been checked
            raise
        if request.format in EXPORTS:
            return EXPORTS[request.format](report)
        if request.format == "txt":
            return report_barcodes(report)
        if request.format == "xml":
            return report_printout(report, run)
        document = report_document(report, run, said)
    problems += document.problems
    return document
