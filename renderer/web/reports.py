"""Turn a request's fields and uploads into a request for a report, and the report into a file."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from flask import Response, request

from renderer.app.inputs import Inputs, Upload, take_read_choices
from renderer.app.options import read_value
from renderer.app.reports.make import make_report
from renderer.app.reports.registry import REPORTS, ReportKind
from renderer.app.reports.request import ReportRequest
from renderer.app.results import ItemsRefusedError
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.jobs.heavy_work import run_heavy
from renderer.render.output.document import Document
from renderer.site.limits import read_limits
from renderer.store.catalogue.lookup import summary
from renderer.store.database import Database
from renderer.web.fields import Fields, choice, fields_of
from renderer.web.forms import check_form
from renderer.web.replies import (
    PICTURE_FIELDS,
    Caller,
    Made,
    ReplyHead,
    begin_json,
    made_of,
    this_caller,
    write_reply,
)
from renderer.web.reply_files import adding_to, file_reply, reply_file
from renderer.web.service import current

Uploads = Mapping[str, list[Upload]]  # by the name of their part; "file" has the items
_MOST_PROBLEMS = 10_000


def report_fields(kind: ReportKind) -> Fields:
    format = choice("pdf by default.", kind.formats)
    return {"format": format, **PICTURE_FIELDS, **fields_of(*kind.all_options)}


@contextmanager
def saved_uploads(only_named: bool = False) -> Iterator[Uploads]:
    """The request's files, on disk until the report is made: they can be large.

    A browser sends a part with no name for each file that was not chosen.
    """
    uploads: dict[str, list[Upload]] = {}
    with TemporaryDirectory() as folder:
        for number, (part, file) in enumerate(request.files.items(multi=True)):
            if file.filename or not only_named:
                file.save(path := Path(folder, str(number)))
                name = re.split(r"[/\\]", file.filename or "")[-1][-200:] or "upload"
                uploads.setdefault(part, []).append(Upload(name, path))
        yield uploads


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
    site, database, __ = current()
    with reply_file() as path:
        head = run_heavy(site, _write_reply, wanted, asked, database, this_caller(), path)
        return file_reply(path, head)


def report_for_page(wanted: ReportRequest, asked: Mapping[str, Any], path: Path) -> PageReport:
    """Make the report in a child process, which begins a JSON reply in the file."""
    site, database, __ = current()
    return run_heavy(site, _write_for_page, wanted, asked, database, path)


def _write_reply(
    wanted: ReportRequest, asked: Mapping[str, Any], database: Database, caller: Caller, path: Path
) -> ReplyHead:
    made = _finished(wanted, asked, database)
    with adding_to(path) as body:
        return write_reply(made, caller, body)


def _write_for_page(
    wanted: ReportRequest, asked: Mapping[str, Any], database: Database, path: Path
) -> PageReport:
    made = _finished(wanted, asked, database)
    with adding_to(path) as body:
        begin_json(made.data, body)
    return PageReport(made.rows, made.pages, _not_too_many(made.problems))


def _finished(wanted: ReportRequest, asked: Mapping[str, Any], database: Database) -> Made:
    name, most = wanted.name, read_limits(wanted.inputs.site).report_rows
    try:
        made = make_report(replace(wanted, most_rows=most), database)
    except ItemsRefusedError as error:
        error.problems = _not_too_many(error.problems)
        raise
    if isinstance(made.content, Document):
        pages = made_of(name, made.content, asked, 300)
        return pages._replace(problems=made.problems, rows=made.rows)
    return Made(name, wanted.format, made.content or b"", None, made.problems, made.rows)


def _not_too_many(problems: Sequence[Problem]) -> Sequence[Problem]:
    """The problems that the server is to hold and word: errors first, then a count of the rest."""
    if len(problems) <= _MOST_PROBLEMS:
        return problems
    ordered = sorted(problems, key=attrgetter("severity"))
    cause = _("{count:,} more problems are not listed").format(count=len(ordered) - _MOST_PROBLEMS)
    return [*ordered[:_MOST_PROBLEMS], Problem(ordered[_MOST_PROBLEMS].severity, cause)]
