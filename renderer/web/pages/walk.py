"""Shelf reading as you walk. The phone keeps each scan until the service has stored it."""

import time
from collections.abc import Mapping
from typing import Any

from flask import Blueprint, Response, current_app, jsonify, render_template, request
from werkzeug.exceptions import Forbidden

from renderer.app.inventory.inventories import (
    check_scope,
    delete_inventory,
    open_quick_reading,
    storable,
)
from renderer.app.inventory.overview import inventory_overview, stretch_overview
from renderer.app.inventory.recording import ALL_LINES, Recorder, SentMark, SentScan
from renderer.app.inventory.verdicts import REVISED, judge
from renderer.app.reports.options import PLACES, RANGE
from renderer.app.reports.request import selection_of
from renderer.base.language import _, ngettext
from renderer.base.problems import ShelfprintError
from renderer.jobs.heavy_work import run_for_file, run_for_items, run_heavy
from renderer.store.inventories import queries
from renderer.store.inventories.tables import Inventory
from renderer.web.access import current_user
from renderer.web.api.request_body import body
from renderer.web.errors import page_error
from renderer.web.fields import Fields, checked, choice, fields_of, flag, number, several, text
from renderer.web.inventories import (
    FORMATS,
    MARK_FIELDS,
    catalogue_places,
    recorder_of,
    report_reply,
)
from renderer.web.service import current
from renderer.web.uploads import saved_uploads

routes = Blueprint("walk", __name__)
routes.register_error_handler(ShelfprintError, page_error)

_TIME = number("Milliseconds, by the phone's clock.", 0, 10**14)
_SCOPE = fields_of(*PLACES, *RANGE)
_INVENTORY = {"inventory": text("The inventory's id, or the phone's for a quick reading.")}
_STRETCH = {**_INVENTORY, "stretch": text("The phone's id for the stretch.")}
_SCAN: Fields = {
    "line": number("Its number in the stretch.", 1, len(ALL_LINES) // 2),
    "text": text("What was scanned."),
    "at": _TIME,
    "jump": choice("Whether a new stretch begins here, if the reader has said.", ("new", "same")),
    "removed": flag("Whether the reader has taken it out."),
}
_MARK: Fields = {**MARK_FIELDS, "at": _TIME}
_UPDATE: Fields = {
    **_STRETCH,
    **_SCOPE,
    "reader": text("Who was logged in when the scans were made."),
    "quick": flag("Whether this is a quick reading, with the scope given here."),
    "now": _TIME,
    "scans": several({"description": "The scans that are new or changed."}),
    "marks": several({"description": "What was done about findings."}),
    "finished": flag("Whether the stretch is over."),
}


@routes.get("/shelf-reading")
def page() -> str:
    inventories = queries.named_inventories(current().database)
    return render_template(
        "walk.html",
        inventories=[
            (each, selection_of(each.scope)) for each in inventories if not each.is_closed
        ],
        revised=REVISED,
        **catalogue_places(),
    )


@routes.get("/shelf-reading-offline.js")
def offline_worker() -> Response:
    """A service worker governs only the paths beside and below its own."""
    return current_app.send_static_file("walk-worker.js")


@routes.post("/shelf-reading/scans")
def scans() -> Response:
    """Store what the phone has not yet had confirmed, and answer with the verdicts around it."""
    asked = body(_UPDATE, ("inventory", "stretch", "reader", "now"))
    site, database, __ = current()
    if asked["reader"] != current_user().name:
        cause = _("someone else has logged in since these scans were made")
        raise ShelfprintError(cause, _("They are kept for their reader. Load the page again."))
    scope_error = ""
    if asked.get("quick"):
        scope = {name: asked[name] for name in _SCOPE if asked.get(name)}
        try:
            check_scope(scope, site, database)
        except ShelfprintError as error:
            # A range that was typed offline is first checked here. The scans must not wait on it.
            scope_error = str(error)
            scope = {name: value for name, value in scope.items() if name not in ("from", "to")}
        open_quick_reading(storable(asked["inventory"]), scope, asked["reader"], database)
    recorder, key, now = recorder_of(asked["inventory"]), storable(asked["stretch"]), time.time()

    def when(entry: Mapping[str, Any]) -> float:
        """A phone's clock may be wrong, so only how long ago it was is taken from it."""
        return now - max(int(asked["now"] - entry["at"]), 0) / 1000

    sent = [
        SentScan(x["line"], x["text"], when(x), x.get("jump", ""), x.get("removed", False))
        for x in _entries(asked, "scans", _SCAN, ("line", "text", "at"))
    ]
    marks = _entries(asked, "marks", _MARK, tuple(_MARK))
    is_finished = asked.get("finished", False)
    run_for_items(len(sent), site, Recorder.add_scans, recorder, key, sent, is_finished)
    recorder.mark([SentMark(x["barcode"], x["kind"], x["progress"], when(x)) for x in marks])
    around = max((scan.line for scan in sent), default=None)
    verdicts = judge(recorder.inventory, key, site, database, around)
    return jsonify(verdicts=[vars(verdict) for verdict in verdicts], scope_error=scope_error)


@routes.post("/shelf-reading/scope")
def scope() -> Response:
    check_scope(body(_SCOPE), current().site, current().database)
    return jsonify()


@routes.post("/shelf-reading/findings")
def findings() -> Response:
    """Of a whole quick reading, or of one stretch of an inventory."""
    asked = body(_STRETCH, tuple(_STRETCH))
    inventory = recorder_of(asked["inventory"]).inventory
    site, database, __ = current()
    if inventory.is_quick:
        overview = run_heavy(site, inventory_overview, inventory, site, database)
    else:
        key, scans = storable(asked["stretch"]), queries.count_scans(database, inventory.id)
        overview = run_for_items(scans, site, stretch_overview, inventory, key, site, database)
    html = render_template("walk-findings.html", inventory=inventory, **overview._asdict())
    return jsonify(html=html)


@routes.post("/shelf-reading/report")
def report() -> Response:
    asked = body({**_INVENTORY, "format": choice("The file's.", FORMATS)}, ("inventory", "format"))
    return report_reply(_own_quick_reading(asked["inventory"]), asked["format"])


@routes.post("/shelf-reading/discard")
def discard() -> Response:
    reading = _own_quick_reading(body(_INVENTORY, ("inventory",))["inventory"])
    delete_inventory(reading, current().database)
    return jsonify()


@routes.post("/shelf-reading/files")
def files() -> Response:
    """Add files of scans to an inventory, and say what became of each."""
    recorder, said = recorder_of(request.form.get("inventory", "")), []
    may_name_reader = current_user().may_act_as("cataloguer")
    reader = request.form.get("reader", "").strip() if may_name_reader else ""
    with saved_uploads(only_named=True) as uploads:
        if "scans" not in uploads:
            raise ShelfprintError(_("Choose one or more files of scans."), field="scans")
        for file in uploads["scans"]:
            try:
                count, is_new = run_for_file(
                    file.size, recorder.site, Recorder.add_file, recorder, file, reader
                )
            except ShelfprintError as error:
                said.append({"tone": "error", "text": str(error)})
                continue
            words = _("{file} is in the inventory already, and counts once.")
            if is_new:
                words = ngettext(
                    "{file}: {count} scan added.", "{file}: {count} scans added.", count
                )
            tone = "success" if is_new else "warning"
            said.append({"tone": tone, "text": words.format(file=file.name, count=count)})
    return jsonify(files=said)


@routes.post("/shelf-reading/camera")
def camera() -> Response:
    from renderer.app.inventory.camera import barcodes_in_picture

    return jsonify(barcodes=barcodes_in_picture(request.files["picture"].stream))


def _own_quick_reading(id: str) -> Inventory:
    if not (inventory := recorder_of(id).inventory).is_quick:
        raise Forbidden
    return inventory


def _entries(
    asked: Mapping[str, Any], name: str, fields: Fields, required: tuple[str, ...]
) -> list[dict[str, Any]]:
    given = asked.get(name, ())
    return [checked(each if isinstance(each, dict) else {}, fields, required) for each in given]
