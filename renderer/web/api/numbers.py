"""Routes for counters, pools and the numbers they give."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from flask import Blueprint, Response, request

from renderer.app.numbers import counters, taking
from renderer.app.options import read_value
from renderer.app.outputs import format_option
from renderer.app.reports.exports import EXPORTS
from renderer.app.reports.numbers import number_json
from renderer.rules.numbering.shelf_marks import HIGHEST
from renderer.store.counters.tables import Number
from renderer.store.database import Database
from renderer.web.access import current_user, needs
from renderer.web.api.request_body import body, query
from renderer.web.fields import Fields, fields_of, number, text
from renderer.web.replies import Made
from renderer.web.reply_files import reply_made_in_child
from renderer.web.service import current

routes = needs("cataloguer")(Blueprint("numbers", __name__))

TAKE_FIELDS: Fields = {
    "request": text("'ABD ?', 'ABD 120', '?' for closed stacks, or '?NAME'."),
    "count": number("1 by default.", 1, 1000),
    **fields_of(*taking.MARK_OPTIONS, taking.PREVIEW),
}
EXPORT_FIELDS: Fields = fields_of(format_option(tuple(EXPORTS), usual="json"), taking.SINCE)
RELEASE_FIELDS: Fields = {
    "value": text("A pool number, such as 'UEDUCSER1 000000095'."),
    **fields_of(taking.RECOVER),
}
COUNTER_FIELDS: Fields = {
    "counter": text("'ABD ?', '?' for closed stacks, or a name."),
    "last": number("The next number follows this one.", 0, HIGHEST),
    **fields_of(*taking.COUNTER_OPTIONS),
}
POOL_FIELDS: Fields = {
    "series": text("The pool's name."),
    "first": number("The start of the range.", 0, counters.HIGHEST_IN_POOL),
    "last": number("Its end.", 0, counters.HIGHEST_IN_POOL),
    **fields_of(taking.LIBRARY),
}


@routes.post("/numbers")
def take() -> dict[str, Any]:
    asked = body(TAKE_FIELDS, ["request"])
    asked = {**asked, "user": current_user().name, "key": request.headers.get("Idempotency-Key")}
    given = taking.take_numbers(asked, current().site, current().database)
    return {"numbers": listed(given), "preview": asked.get("preview", False)}


def listed(given: Sequence[Number]) -> list[dict[str, object]]:
    return [number_json(each) | {"repeated": each.is_repeat} for each in given]


@routes.get("/numbers")
def export() -> Response:
    asked = query(EXPORT_FIELDS)
    since = read_value(taking.SINCE, asked.get("since"))
    return reply_made_in_child(_exported, current().database, since, asked.get("format", "json"))


def _exported(database: Database, since: date | None, format: str) -> Made:
    return Made("numbers", format, counters.export_numbers(database, since, format), None, [])


@routes.post("/numbers/release")
def release() -> dict[str, object]:
    return number_json(counters.release(current().database, **body(RELEASE_FIELDS, ["value"])))


@routes.get("/counters")
def listing() -> dict[str, Any]:
    database = current().database
    return {
        "counters": [each._asdict() for each in counters.list_counters(database)],
        "pools": [each._asdict() for each in counters.list_pools(database)],
    }


@routes.post("/counters")
def set_counter() -> dict[str, Any]:
    asked = body(COUNTER_FIELDS, ["counter", "last"])
    return counters.set_counter(current().database, **asked)._asdict()


@routes.post("/pools")
def add_to_pool() -> dict[str, int]:
    asked = body(POOL_FIELDS, ["series", "first", "last"])
    return {"added": counters.add_to_pool(current().database, current().site, **asked)}
