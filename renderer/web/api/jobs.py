"""Routes for print jobs."""

from functools import partial
from typing import Any

from flask import Blueprint, Response, jsonify, request, url_for
from werkzeug.exceptions import BadRequest

from renderer.app.labels.jobs import submit_labels
from renderer.app.labels.reprinting import reprint_job
from renderer.app.outputs import PICTURE_DPI, PRINTED_FORMATS, format_option
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.jobs.heavy_work import drawing_cost, run_for_items
from renderer.jobs.queue import NoSuchJobError
from renderer.render.output.document import Document
from renderer.site.limits import read_limits
from renderer.store.jobs import job_table as store
from renderer.web.access import current_user
from renderer.web.api.request_body import body, query
from renderer.web.errors import problems_json
from renderer.web.fields import Fields, choice, fields_of, flag, number, text
from renderer.web.labels import LABEL_FIELDS, plan_request
from renderer.web.printers import public_reason
from renderer.web.replies import PICTURE_FIELDS, document_reply, made_of
from renderer.web.service import current

routes = Blueprint("jobs", __name__, url_prefix="/jobs")

LONGEST_KEY = 255
JOB_FIELDS: Fields = {**LABEL_FIELDS, "title": text("What the list of jobs calls it.")}
LIST_FIELDS: Fields = {
    "state": choice("Only jobs in this state.", store.STATES),
    "printer": text("Only this printer's jobs."),
    "limit": number("50 by default.", 1, 500),
    "before": text("The id of the last job on the previous page."),
}
DOCUMENT_FIELDS: Fields = {**fields_of(format_option(PRINTED_FORMATS)), **PICTURE_FIELDS}
REPRINT_FIELDS: Fields = {
    "printer": text("Another printer than the job's own."),
    "start": LABEL_FIELDS["start"],
}
SETTLE_FIELDS: Fields = {"printed": flag("Say whether the labels came out.")}


@routes.post("")
def submit() -> Response:
    service, user = current(), current_user().name
    asked, key = body(JOB_FIELDS, ["printer"]), _key()
    plan = partial(plan_request, site=service.site)
    return _accepted(submit_labels(asked, plan, service.database, service.queue, user, key))


@routes.get("")
def listing() -> Response:
    jobs = store.list_jobs(current().database, **query(LIST_FIELDS))
    return jsonify(jobs=list(map(job_json, jobs)))


@routes.get("/<id>")
def show(id: str) -> Response:
    return jsonify(job_json(current().queue.find(id)))


@routes.get("/<id>/document")
def document(id: str) -> Response:
    asked, job = query(DOCUMENT_FIELDS), current().queue.find(id)
    if asked.get("format") == "zpl" and (dpi := asked.get("dpi", job.dpi)) != job.dpi:
        cause = _("the job was not drawn for ZPL at {dpi} dpi, so its bars would be spoilt")
        advice = _("Leave out 'dpi', or render the labels again at that resolution.")
        raise ShelfprintError(cause.format(dpi=dpi), advice)
    if (pdf := store.job_document(current().database, id)) is None:
        raise NoSuchJobError(_("the job has expired"))
    megapixels = read_limits(current().site).raster_megapixels
    stored = Document(pdf, job.pages, [], raster_megapixels=megapixels)
    dpi = asked.get("dpi", job.dpi or PICTURE_DPI)
    drawn = {"png": 1, "zpl": job.pages}.get(asked.get("format", ""), 0)
    cost = drawing_cost(drawn, (job.width, job.height), dpi)
    made = run_for_items(cost, current().site, made_of, job.id, stored, asked, dpi)
    return document_reply(made)


@routes.post("/<id>/cancel")
def cancel(id: str) -> Response:
    return jsonify(job_json(current().queue.cancel(id)))


@routes.post("/<id>/reprint")
def reprint(id: str) -> Response:
    asked = body(REPRINT_FIELDS)
    return _accepted(reprint_job(id, *current(), current_user().name, key=_key(), **asked))


@routes.post("/<id>/settle")
def settle(id: str) -> Response:
    printed = body(SETTLE_FIELDS, ["printed"])["printed"]
    return jsonify(job_json(current().queue.settle(id, printed)))


def job_json(job: store.Job) -> dict[str, Any]:
    site = current().site
    plain = ("id", "state", "printer", "title", "user", "pages", "labels", "reprint_of")
    return {name: getattr(job, name) for name in plain} | {
        "reason": public_reason(job.reason, job.printer, site),
        "problems": problems_json(job.problems, site),
        "created_at": job.created_at.isoformat(timespec="milliseconds"),
        "finished_at": job.finished_at and job.finished_at.isoformat(timespec="milliseconds"),
    }


def _accepted(job: store.Job) -> Response:
    reply = jsonify(job_json(job))
    reply.status_code, reply.location = 202, url_for(".show", id=job.id)
    return reply


def _key() -> str | None:
    key = request.headers.get("Idempotency-Key")
    if key is not None and not 0 < len(key) <= LONGEST_KEY:
        sentence = _("An Idempotency-Key must have 1 to {longest_key} characters.")
        raise BadRequest(sentence.format(longest_key=LONGEST_KEY))
    return key
