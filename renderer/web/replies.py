"""A finished document as a reply, with the problems that were met in making it."""

import base64
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO, NamedTuple

from flask import Response, request
from werkzeug.datastructures import MIMEAccept

from renderer.app.outputs import PAGE, SERVED_DPI
from renderer.base.problems import Problem
from renderer.render.output.document import Document
from renderer.site import Site
from renderer.web.errors import flag_names, problems_json
from renderer.web.fields import Fields, fields_of
from renderer.web.service import current

MEDIA_TYPES = {
    "pdf": "application/pdf",
    "png": "image/png",
    "zpl": "text/plain",
    "txt": "text/plain",
    "xml": "application/xml",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}
PICTURE_FIELDS: Fields = fields_of(PAGE, SERVED_DPI)
_LONGEST_HEADER = 3000  # nginx allows 4 kB for all of a reply's headers
_HEADER_KEYS = ("severity", "cause", "advice", "file", "row", "barcode")


class Made(NamedTuple):
    name: str
    format: str
    data: bytes
    pages: int | None
    problems: Sequence[Problem]
    rows: int | None = None  # of a report


def made_of(name: str, document: Document, asked: Mapping[str, Any], usual_dpi: int) -> Made:
    format, dpi, data = asked.get("format", "pdf"), asked.get("dpi", usual_dpi), document.data
    if format == "png":
        data = document.png(asked.get("page", 1), dpi)
    elif format == "zpl":
        data = document.zpl(dpi)
    return Made(name, format, data, document.page_count, document.problems)


class Caller(NamedTuple):
    """What a reply depends on besides its document, as data that a child process can be given."""

    site: Site
    flags: Mapping[str, str]
    accepted: MIMEAccept

    def prefers_json(self, media_type: str) -> bool:
        """Whether it ranks JSON higher. Many always send 'application/json, */*', a tie."""
        return self.accepted["application/json"] > self.accepted[media_type]


class ReplyHead(NamedTuple):
    media_type: str
    headers: dict[str, str]


def this_caller() -> Caller:
    return Caller(current().site, flag_names(), request.accept_mimetypes)


def document_reply(made: Made) -> Response:
    body = io.BytesIO()
    head = write_reply(made, this_caller(), body)
    return Response(body.getvalue(), mimetype=head.media_type, headers=head.headers)


def write_reply(made: Made, caller: Caller, body: BinaryIO) -> ReplyHead:
    """The document itself, or JSON that holds it and every problem if the caller prefers that."""
    problems = problems_json(made.problems, caller.site, caller.flags)
    media_type, headers = MEDIA_TYPES[made.format], {"Vary": "Accept"}
    if made.format == "json":
        body.write(memoryview(made.data)[: made.data.rindex(b"}")])
        body.write(f', "problems": {json.dumps(problems)}}}\n'.encode())
    elif caller.prefers_json(media_type):
        about = {"media_type": media_type, "pages": made.pages, "problems": problems}
        begin_json(made.data, body)
        end_json(about, body)
        media_type = "application/json"
    else:
        body.write(made.data)
        headers["Content-Disposition"] = f'inline; filename="{made.name}.{made.format}"'
    errors = sum(each["severity"] == "error" for each in problems)
    headers["Shelfprint-Errors"] = str(errors)
    headers["Shelfprint-Warnings"] = str(len(problems) - errors)
    if problems:
        headers["Shelfprint-Problems"] = _as_header(problems)
    if made.pages:
        headers["Shelfprint-Pages"] = str(made.pages)
    return ReplyHead(media_type, headers)


def begin_json(document: bytes, body: BinaryIO) -> None:
    """Open a JSON object with the document in base64. `end_json` adds the rest and closes it."""
    body.writelines([b'{"document": "', base64.b64encode(document), b'", '])


def end_json(rest: Mapping[str, object], body: BinaryIO) -> None:
    body.write(json.dumps(rest).removeprefix("{").encode())


def _as_header(problems: list[dict[str, Any]]) -> str:
    """Write as many problems as fit in a header, errors first, as JSON in printable ASCII."""
    parts, room = [], _LONGEST_HEADER
    for problem in sorted(problems, key=lambda each: each["severity"]):
        given = ((key, problem[key]) for key in _HEADER_KEYS if problem[key])
        short = {key: value[:100] if isinstance(value, str) else value for key, value in given}
        part = json.dumps(short, separators=(",", ":"))
        if (room := room - len(part) - 1) < 0:
            break
        parts.append(part)
    return f"[{','.join(parts)}]"
