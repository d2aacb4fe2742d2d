"""One item: its details, its label and its history."""

import base64
from contextlib import suppress
from typing import Any

from flask import Blueprint, render_template, request
from werkzeug.exceptions import NotFound

from renderer.app.catalogue.history import NoHistoryError, history_of, with_bare_file_names
from renderer.app.catalogue.scan_lookup import look_up_items, raise_failure
from renderer.app.labels.making import preview_label
from renderer.base.items import Item, as_json
from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.store.catalogue.history import values_of
from renderer.store.jobs.printed_labels import last_printed
from renderer.web.errors import explain, problems_json
from renderer.web.labels import plan
from renderer.web.menus import label_forms
from renderer.web.service import current

routes = Blueprint("item", __name__)

_CAPTIONS = {
    "barcode": translatable("Barcode"),
    "call_number": translatable("Call number"),
    "scheme": translatable("Scheme"),
    "prefix": translatable("Prefix"),
    "suffix": translatable("Suffix"),
    "description": translatable("Description"),
    "copy": translatable("Copy number"),
    "library": translatable("Library"),
    "collection": translatable("Collection"),
    "material": translatable("Material"),
    "status": translatable("Status"),
    "process_status": translatable("Process status"),
    "title": translatable("Title"),
    "author": translatable("Author"),
    "imprint": translatable("Imprint"),
    "year": translatable("Year"),
    "record_id": translatable("Record number"),
    "inventory_number": translatable("Inventory number"),
    "issue_date": translatable("Issue date"),
    "expected_date": translatable("Expected date"),
    "arrival_date": translatable("Arrival date"),
    "due_date": translatable("Due date"),
    "call_number_2": translatable("Second call number"),
}
_LEVELS = {"enumeration": translatable("Enumeration"), "chronology": translatable("Chronology")}


@routes.get("/items/<path:barcode>")
def page(barcode: str) -> str:
    site, history = current().site, None
    with suppress(NoHistoryError):
        history = with_bare_file_names(history_of(current().database, barcode))
    (answer,) = look_up_items(site, current().database, [barcode], call_numbers=False)
    if not (answer.items or history):
        raise_failure([answer])
        raise NotFound(_("No item in the catalogue has this barcode."))
    # The library's system, where it is asked, knows better than the last load.
    is_old_barcode = history and answer.items and history.item.barcode != answer.items[0].barcode
    item = history.item if history and (is_old_barcode or not answer.items) else answer.items[0]
    form = request.args.get("form", "")
    return render_template(
        "item.html",
        item=item,
        details=values_of(item),
        is_gone=not answer.items and history and not history.is_in_catalogue,
        entries=history.entries[::-1] if history else [],
        kept_since=history.kept_since if history else None,
        forms=label_forms(site),
        form=form,
        printed=last_printed(current().database, item),
        caption=caption_of,
        fields=as_json(item),
        **_label(item, form),
    )


def _label(item: Item, form: str) -> dict[str, Any]:
    """The label's picture and problems. A faulty form must not hide the item's history."""
    try:
        document, png = preview_label([item], plan({"form": form}, current().site))
    except ShelfprintError as error:
        return {"problems": [{"severity": "error", "cause": explain(error)[0]["detail"]}]}
    return {
        "picture": base64.b64encode(png).decode(),
        "problems": problems_json(document.problems, current().site),
    }


def caption_of(field: str) -> str:
    """A field's caption. Other columns keep the names that the source gave them."""
    kind, __, level = field.partition("_")
    if kind in _LEVELS and len(level) == 1:
        return f"{_(_LEVELS[kind])} {level}"
    return _(_CAPTIONS[field]) if field in _CAPTIONS else field
