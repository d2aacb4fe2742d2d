"""Turn a request's fields and uploads into a request for a report, and the report into a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from flask import Response

from renderer.app.inputs import Inputs, Upload, take_read_choices
from renderer.app.options import read_value
from renderer.app.outputs import PAGE, PICTURE_DPI, SERVED_DPI, format_option
from renderer.app.reports.make import make_report
from renderer.app.reports.registry import REPORTS, ReportKind
from renderer.app.reports.request import ReportRequest
from renderer.app.results import ItemsRefusedError, not_too_many
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.jobs.heavy_work import run_heavy
from renderer.render.output.document import Document
from renderer.site.limits import read_limits
from renderer.store.catalogue.lookup import summary
from renderer.store.database import Database
from renderer.web.fields import Fields, fields_of
from renderer.web.forms import check_form
from renderer.web.replies import (
    Made,
    begin_json,
    made_of,
)
from renderer.web.reply_files import adding_to, reply_made_in_child
from renderer.web.service import current
from renderer.web.uploads import Uploads


def report_fields(kind: ReportKind) -> Fields:
    return fields_of(format_option(kind.formats), PAGE, SERVED_DPI, *kind.all_options)


def report_request(
    name: str, asked: Mapping[str, Any], uploads: Uploads, page_language: str | None = None
) -> ReportRequest:
    """What was asked, once checked against the fields. With no "file", the catalogue is used."""
    kind, service, values = REPORTS[name], current(), {}
    for option in kind.all_options:
        given = asked.get(option.name)
        if option.type == "file":
            typed = [Upload(option.name, text.encode()) for text in given or ()]
            given = [*typed, *uploads.get(option.name, [])]
        values[option.name] = read_value(option, given)
    if values["form"]:
        check_form(values["form"], "label" if kind.is_labels else "report", service.site)
    if not (files := uploads.get("file", [])) and not values.get(kind.typed):
        if not kind.uses_catalogue:
            raise ShelfprintError(_("'{name}' is missing").format(name="file"), field="file")
        if not summary(service.database).count:  # lest it pass for a clean report
            advice = _("Upload a file, or load the catalogue first.")
            raise ShelfprintError(_("the catalogue is empty"), advice, field="file")
    inputs = Inputs((), service.site, take_read_choices(values), fills_in=True, uploads=files)
    format = asked.get("format", "pdf")
    return ReportRequest(name, inputs, values, format, page_language=page_language)


class PageReport(NamedTuple):
    """What a page says of a report whose document is in a file."""

    rows: int | None
    pages: int | None
    problems: Sequence[Problem]


def report_reply(wanted: ReportRequest, asked: Mapping[str, Any]) -> Response:
    """The report, made in a child process and sent from a file."""
    return reply_made_in_child(_finished, wanted, asked, current().database)


def report_for_page(wanted: ReportRequest, asked: Mapping[str, Any], path: Path) -> PageReport:
    """Make the report in a child process, which begins a JSON reply in the file."""
    site, database, __ = current()
    return run_heavy(site, _write_for_page, wanted, asked, database, path)


def _write_for_page(
    wanted: ReportRequest, asked: Mapping[str, Any], database: Database, path: Path
) -> PageReport:
    made = _finished(wanted, asked, database)
    with adding_to(path) as body:
        begin_json(made.data, body)
    return PageReport(made.rows, made.pages, not_too_many(made.problems))


def _finished(wanted: ReportRequest, asked: Mapping[str, Any], database: Database) -> Made:
    name, most = wanted.name, read_limits(wanted.inputs.site).report_rows
    try:
        made = make_report(replace(wanted, most_rows=most), database)
    except ItemsRefusedError as error:
        error.problems = not_too_many(error.problems)
        raise
    if isinstance(made.content, Document):
        pages = made_of(name, made.content, asked, PICTURE_DPI)
        return pages._replace(problems=made.problems, rows=made.rows)
    return Made(name, wanted.format, made.content or b"", None, made.problems, made.rows)
