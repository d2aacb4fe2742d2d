"""Routes that answer with a document: labels and reports."""

from flask import Blueprint, Response, request
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest, NotFound, UnsupportedMediaType

from renderer.app.reports.registry import REPORTS
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.web.access import needs
from renderer.web.api.request_body import body
from renderer.web.fields import checked, from_texts
from renderer.web.labels import RENDER_FIELDS, labels_reply
from renderer.web.reports import report_fields, report_reply, report_request
from renderer.web.service import current
from renderer.web.uploads import saved_uploads

routes = Blueprint("documents", __name__)

_FORM_TYPES = ("multipart/form-data", "application/x-www-form-urlencoded")


@routes.post("/render")
def render() -> Response:
    return labels_reply(body(RENDER_FIELDS), current())


@routes.route("/reports/<name>", methods=["GET", "POST"])
@needs("cataloguer")
def report(name: str) -> Response:
    if name not in REPORTS:
        advice = did_you_mean(name, REPORTS)
        raise NotFound(_("There is no such report. {name}").format(name=advice))
    fields = report_fields(REPORTS[name])
    file_parts = ["file", *(each.name for each in REPORTS[name].options if each.type == "file")]
    if request.content_length and request.mimetype not in _FORM_TYPES:
        raise UnsupportedMediaType(
            _("Send multipart/form-data, with the items in the part 'file'.")
        )
    # Werkzeug reads a damaged upload as none, which would here mean the catalogue.
    if (request.content_length or 0) > 100 and not (request.form or request.files):
        raise BadRequest(_("The upload is damaged: none of its parts can be read."))
    if not all([*request.form, *request.files]):
        raise BadRequest(_("The upload is damaged: a part has no name."))
    for part in request.files:
        if part not in file_parts:
            cause = _("'{part}' cannot be a file").format(part=part[:60])
            raise ShelfprintError(cause, _("Send the items as 'file'."))
    if request.form.get("file"):
        raise ShelfprintError(_("'file' must be an uploaded file, with a file name"))
    texts = MultiDict([*request.args.items(multi=True), *request.form.items(multi=True)])
    asked = checked(from_texts(texts, fields), fields)
    with saved_uploads() as uploads:
        return report_reply(report_request(name, asked, uploads), asked)
