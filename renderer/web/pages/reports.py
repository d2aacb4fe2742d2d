"""The page that runs a report."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from flask import Blueprint, Response, render_template, request
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import NotFound

from renderer.app.inputs import READING_OPTIONS
from renderer.app.options import Option
from renderer.app.reports.options import PLACES
from renderer.app.reports.registry import REPORTS, ReportKind
from renderer.app.results import ItemsRefusedError
from renderer.base.language import _, language
from renderer.base.problems import ShelfprintError
from renderer.store.catalogue.lookup import summary
from renderer.web.access import needs
from renderer.web.errors import page_error, problems_json
from renderer.web.fields import checked, from_texts
from renderer.web.replies import MEDIA_TYPES, ReplyHead, end_json
from renderer.web.reply_files import adding_to, file_reply, reply_file
from renderer.web.reports import (
    report_fields,
    report_for_page,
    report_request,
)
from renderer.web.service import current
from renderer.web.uploads import Uploads, saved_uploads

routes = needs("cataloguer")(Blueprint("reports", __name__, url_prefix="/reports"))

_FILTERS = ("library", "collection", "scheme", "status", "from", "to")
_PREVIEW = {"format": "png", "page": 1, "dpi": 110}


@routes.get("")
def page() -> str:
    catalogue = summary(current().database)
    libraries: Counter[str] = Counter()
    collections: dict[str, dict[str, int]] = {}
    for library, collection, count in catalogue.locations:
        libraries[library] += count
        collections.setdefault(collection, {})[library] = count
    return render_template(
        "reports.html",
        reports=REPORTS,
        reading=_controls(lambda kind: READING_OPTIONS),
        own=_controls(lambda kind: kind.options),
        document=_controls(lambda kind: kind.document_options),
        places=PLACES,
        count=catalogue.count,
        libraries=libraries,
        collections=collections,
    )


@routes.post("/<name>")
def run(name: str) -> dict[str, Any] | Response:
    """The document in base64 with an account of it, or an error and the field it belongs to."""
    if name not in REPORTS:
        raise NotFound
    with saved_uploads(only_named=True) as uploads, reply_file() as path:
        try:
            asked = _asked(REPORTS[name], uploads) | (_PREVIEW if "preview" in request.args else {})
            sources = uploads if asked.get(REPORTS[name].typed) else _with_source(uploads)
            wanted = report_request(name, asked, sources, language.get())
            made = report_for_page(wanted, asked, path)
        except ShelfprintError as error:
            refused = error.problems if isinstance(error, ItemsRefusedError) else ()
            listed = problems_json(refused, current().site)
            html = render_template("reports-problems.html", problems=listed)
            return page_error(error, field=_field_at_fault(error, uploads), html=html)
        problems = problems_json(made.problems, current().site)
        if not made.rows and any(map(asked.get, _FILTERS)):  # more likely a slip than a result
            return {"html": render_template("reports-none.html", problems=problems)}
        file = f"{name}.{wanted.format}"
        html = render_template("reports-made.html", file=file, made=made, problems=problems)
        with adding_to(path) as body:
            end_json({"file": file, "type": MEDIA_TYPES[wanted.format], "html": html}, body)
        return file_reply(path, ReplyHead("application/json", {}))


def _controls(
    options_of: Callable[[ReportKind], Iterable[Option]],
) -> list[tuple[Option, str, str]]:
    """Each option that the page shows, its control's id, and the names of the reports that have it.

    Reports that share an option share its control, so its value is kept from one to the next.
    """
    controls: list[tuple[Option, str, str]] = []
    for first, kind in REPORTS.items():
        for option in options_of(kind):
            namesakes = [shown for shown, *__ in controls if shown.name == option.name]
            if option.caption and option not in namesakes:
                names = " ".join(name for name, x in REPORTS.items() if option in options_of(x))
                id = f"{first}-{option.name}" if namesakes else option.name
                controls.append((option, id, names))
    return controls


def _asked(kind: ReportKind, uploads: Uploads) -> dict[str, Any]:
    fields = report_fields(kind)
    texts = MultiDict([pair for pair in request.form.items(multi=True) if pair[0] in fields])
    asked = checked(from_texts(texts, fields), fields)
    for option in (each for each in kind.options if each.type == "file"):
        if not "".join(asked.get(option.name, ())).strip():
            asked.pop(option.name, None)
        ways = (option.name in asked) + (option.name in uploads)
        if ways > 1 or not (ways or asked.get(kind.typed)):
            raise ShelfprintError(_(option.hint or option.caption), field=option.name)
    return asked


def _with_source(uploads: Uploads) -> Uploads:
    """The uploads to use. A file that is missing must not give a report of the whole catalogue."""
    if request.form.get("source") == "catalogue":
        return {**uploads, "file": []}
    if "file" not in uploads:
        raise ShelfprintError(_("Choose a file of items."), field="file")
    return uploads


def _field_at_fault(error: ShelfprintError, uploads: Uploads) -> str:
    """The error's own field, or else the one that gave its file or one of its parameters."""
    if error.fault in ("site", "system"):
        return ""
    if error.field:
        return error.field
    if isinstance(error, ItemsRefusedError):
        return "file"
    # From the last, so that a reversed range is laid to its end.
    for field, text in reversed(list(request.form.items(multi=True))):
        if text and text in error.params.values():
            return field
    sent = (part for part, files in uploads.items() if error.file in (x.name for x in files))
    return next(sent, error.file if error.file in request.form else "")
