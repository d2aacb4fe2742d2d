"""Routes that tell what loads have changed: in one item, and in labels."""

from pathlib import PureWindowsPath

from flask import Blueprint, Response, jsonify
from werkzeug.exceptions import NotFound

from renderer.app.labels.batch import changed_batch
from renderer.app.labels.options import SINCE
from renderer.app.options import Values, read_value
from renderer.base.items import Item, as_json
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.store.catalogue.history import History, history_json, history_kept_since, item_history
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
    found = shown_history(query(HISTORY_FIELDS, ["barcode"])["barcode"])
    if found is None and (since := history_kept_since(current().database)):
        cause = _("No load since {date} has had this barcode.")
        raise NotFound(cause.format(date=f"{since:%Y-%m-%d}"))
    if found is None:
        raise NotFound(_("No load has had this barcode."))
    return jsonify(history_json(found))


@routes.get("/changed-items")
def changed() -> Response:
    return jsonify(items=list(map(as_json, changed_items(query(SINCE_FIELDS)))))


def shown_history(barcode: str) -> History | None:
    """An item's history, naming the loaded files without the server's folders."""
    if (found := item_history(current().database, barcode)) is None:
        return None
    entries = [
        entry._replace(sources=[PureWindowsPath(path).name for path in entry.sources])
        for entry in found.entries
    ]
    return found._replace(entries=entries)


def changed_items(asked: Values) -> list[Item]:
    """The items that need a new label, if they fit in one batch."""
    site, database = current().site, current().database
    changed_since, new_since = (read_value(each, asked.get(each.name)) for each in SINCE)
    if not (changed_since or new_since):
        raise ShelfprintError(_("the request must have 'changed_since' or 'new_since'"))
    return changed_batch(plan(asked, site), database, changed_since, new_since)
