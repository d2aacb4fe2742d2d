"""Errors and problems as JSON. An error is an RFC 9457 problem document."""

import json
import math
import os
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from pathlib import Path
from typing import Any

from flask import Response, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from renderer.app.reports.registry import REPORTS
from renderer.app.results import ItemsRefusedError
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, details_of, rename_flags
from renderer.base.processes.sandbox import AbandonedError
from renderer.jobs.heavy_work import TooBusyError
from renderer.jobs.queue import KeyReusedError, NoSuchJobError, WrongStateError
from renderer.site import BUILT_IN, Site
from renderer.site.limits import how_to_raise, read_limits
from renderer.sources.live.failures import NoAnswerError, SystemDownError
from renderer.store.database import StoreUnavailableError
from renderer.web.logs import log
from renderer.web.service import current

PROBLEM_JSON = "application/problem+json"
_STATUSES = {NoSuchJobError: 404, WrongStateError: 409, KeyReusedError: 422}
_CODES = {413: "too-large", 422: "invalid"}  # Python's phrases for these differ by version


def problems_json(
    problems: Iterable[Problem | Mapping[str, Any]],
    site: Site,
    flags: Mapping[str, str] | None = None,
) -> list[Any]:
    """Problems as the caller sees them, by file and row. A mapping is one that a job stored.

    A child process has no request, so it is given the `flag_names` as `flags`.
    """
    flags = flag_names() if flags is None else flags
    listed = (each if isinstance(each, Problem) else Problem(**each) for each in problems)
    shown = (
        {"severity": each.severity, "row": each.row, "barcode": each.barcode}
        | _public_parts(each, site, flags)
        for each in listed
    )
    return sorted(shown, key=lambda each: (each["file"], each["row"] or 0))


def without_folders(text: str, site: Site) -> str:
    """Hide where the site and Shelfprint are on the server."""
    for folder in filter(None, (site.folder, BUILT_IN)):
        if folder.name:
            text = text.replace(f"{folder}{os.sep}", "")
    return text


def problem_document(status: int, detail: str, **more: object) -> dict[str, Any]:
    """Unless `more` says otherwise, the code and the fault follow from the status."""
    title, fault = HTTPStatus(status).phrase, "request" if status < 500 else "system"
    standard = {"type": "about:blank", "title": title, "status": status, "detail": detail}
    code = _CODES.get(status) or title.lower().replace(" ", "-")
    return standard | {"code": code, "params": {}, "field": "", "fault": fault} | more


def explain(error: Exception) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """Make an error's problem document and headers. Log it unless it is the caller's mistake."""
    site = current().site
    if isinstance(error, RequestEntityTooLarge):
        return problem_document(413, too_large(site)), []
    if isinstance(error, HTTPException):
        headers = [pair for pair in error.get_headers() if pair[0] != "Content-Type"]
        return problem_document(error.code or 500, error.description or ""), headers
    if isinstance(error, StoreUnavailableError):
        log.error("the database cannot be used", extra={"reason": str(error)})
        detail = _("The database is full, locked or out of reach. Try again shortly.")
        return problem_document(503, detail, code=error.code), [("Retry-After", "5")]
    if isinstance(error, TooBusyError):
        return problem_document(503, str(error), code=error.code), [("Retry-After", "30")]
    if isinstance(error, AbandonedError):  # only the log will see this
        return problem_document(408, "The client has gone."), []
    if isinstance(error, NoAnswerError):
        log.error("the library's system gave no answer", extra={"reason": str(error)})
        if isinstance(error, SystemDownError):
            return problem_document(503, str(error), code="system-down"), [("Retry-After", "30")]
        return problem_document(502, str(error), code="look-up-refused"), []
    if not isinstance(error, ShelfprintError):
        log.error("a request failed", exc_info=error, extra={"path": request.path[:300]})
        return problem_document(500, _("Shelfprint failed. The server's log says why.")), []
    more = _public_parts(error, site, flag_names())
    shown = ShelfprintError(more.pop("cause"), more.pop("advice"), more.pop("file"), error.line)
    status, detail = _STATUSES.get(type(error), 422), without_folders(str(shown), site)
    if error.fault == "site":
        log.error("the site has a mistake", extra={"reason": str(error)})
        status, detail = 500, _("The site has a mistake: {detail}").format(detail=detail)
    elif isinstance(error, ItemsRefusedError):
        more["problems"] = problems_json(error.problems, site)
    return problem_document(status, detail, **more), []


def error_reply(error: Exception) -> Response:
    problem, headers = explain(error)
    return Response(json.dumps(problem), problem["status"], headers, PROBLEM_JSON)


def page_error(error: ShelfprintError, **more: object) -> Response:
    """The problem document for a page's script, which `ask` in common.js throws as a Refusal.

    A mistake is an everyday answer on a page, so it goes as 200, which a browser does not log.
    """
    problem, headers = explain(error)
    status = 503 if problem["status"] == 503 else 200
    return Response(json.dumps(problem | more), status, headers, PROBLEM_JSON)


def too_large(site: Site) -> str:
    limits = read_limits(site)
    cause = _(
        "The request is too large: the limit is {request_mb} MB, or {upload_mb} MB for "
        "uploaded files."
    ).format(request_mb=limits.request_mb, upload_mb=limits.upload_mb)
    return f"{cause} {how_to_raise('request_mb / upload_mb')}"


def _public_parts(
    problem: Problem | ShelfprintError, site: Site, names: Mapping[str, str]
) -> dict[str, Any]:
    """What problems and errors share, without the server's folders or the command's flags."""
    file = without_folders(problem.file, site)
    return details_of(problem) | {
        "cause": without_folders(rename_flags(problem.cause, names) or problem.cause, site),
        "advice": rename_flags(problem.advice, names),
        "file": Path(file).name if Path(file).is_absolute() else file,
        "params": {name: _public_value(value, site) for name, value in problem.params.items()},
    }


def _public_value(value: object, site: Site) -> object:
    is_number = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
    return value if is_number else without_folders(str(value), site)


def flag_names() -> dict[str, str]:
    """What this caller knows each flag as, for advice: a field's name, or a page's caption."""
    options = (option for kind in REPORTS.values() for option in kind.all_options)
    if request.path.startswith("/api/v1/reports/"):
        return {option.command_flag: option.name for option in options}
    if request.path.startswith("/reports/"):
        return {option.command_flag: _(option.caption) for option in options if option.caption}
    return {"--start": "start"}
