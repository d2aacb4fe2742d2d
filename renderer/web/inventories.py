"""What the readers' page and the supervisor's pages share."""

from typing import get_args

from flask import Response

from renderer.app.inputs import Inputs
from renderer.app.inventory.findings import CAPTIONS
from renderer.app.inventory.inventories import inventory_for
from renderer.app.inventory.recording import Recorder
from renderer.app.reports.request import ReportRequest
from renderer.base.language import language
from renderer.store.catalogue.lookup import summary
from renderer.store.inventories.tables import Inventory, Progress
from renderer.web import reports
from renderer.web.access import current_user
from renderer.web.fields import Fields, choice, text
from renderer.web.menus import libraries_and_collections
from renderer.web.service import current

FORMATS = ("pdf", "xlsx", "csv", "json", "txt")
MARK_FIELDS: Fields = {
    "barcode": text("The finding's barcode."),
    "kind": choice("The finding's kind.", tuple(CAPTIONS)),
    "progress": choice("What was done.", get_args(Progress)),
}


def recorder_of(id: str) -> Recorder:
    """Records in this inventory under the name of whoever asks."""
    site, database, __ = current()
    user = current_user().name
    return Recorder(inventory_for(id, user, database), user, site, database)


def catalogue_places() -> dict[str, object]:
    """The libraries and collections for the controls that choose shelves."""
    return {"is_empty": not summary(current().database).count, **libraries_and_collections()}


def report_reply(inventory: Inventory, format: str, barcodes: str | None = None) -> Response:
    values = {"inventory": inventory, "barcodes": barcodes}
    inputs = Inputs((), current().site)
    asked = ReportRequest("shelf-reading", inputs, values, format, page_language=language.get())
    return reports.report_reply(asked, {"format": format})
