"""Routes that tell what loads have changed: in one item, and in labels."""

from flask import Blueprint, Response, jsonify
from werkzeug.exceptions import NotFound

from renderer.app.catalogue.history import (
    NoHistoryError,
    history_json,
    history_of,
    with_bare_file_names,
)
from renderer.app.labels.batch import changed_batch
from renderer.app.labels.options import SINCE
from renderer.app.options import Values, read_value
from renderer.base.items import Item, as_json
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.web.api.request_body import query
from renderer.web.fields import Fields, fields_of, text
from renderer.web.labels import LABEL_FIELDS, plan
from renderer.web.service import current

routes = Blueprint("history", __name__)

HISTORY_FIELDS: Fields = {"barcode": text("Give a barcode that the item has, or once had.")}
SINCE_FIELDS: Fields = {
    **fields_of(*SINCE),
    **{name: LABEL_FIELDS[name] for name in ("form", "stock", "printer", "symbology")},
}


@routes.get("/history")
def history() -> Response:
    try:
        found = history_of(current().database, query(HISTORY_FIELDS, ["barcode"])["barcode"])
    except NoHistoryError as error:
        if not error.since:
            raise NotFound(_("No load has had this barcode.")) from None
        cause = _("No load since {date} has had this barcode.")
        raise NotFound(cause.format(date=f"{error.since:%Y-%m-%d}")) from None
    return jsonify(history_json(with_bare_file_names(found)))


@routes.get("/changed-items")
def changed() -> Response:
    return jsonify(items=list(map(as_json, changed_items(query(SINCE_FIELDS)))))


def changed_items(asked: Values) -> list[Item]:
    """The items that need a new label, if they fit in one batch."""
    site, database = current().site, current().database
    changed_since, new_since = (read_value(each, asked.get(each.name)) for each in SINCE)
    if not (changed_since or new_since):
        raise ShelfprintError(_("the request must have 'changed_since' or 'new_since'"))
    return changed_batch(plan(asked, site), database, changed_since, new_since)
