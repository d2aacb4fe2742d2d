"""The supervisor's pages: start an inventory, follow it, and deal with its findings."""

import time
from collections.abc import Callable
from datetime import datetime
from typing import TypeVar

from flask import Blueprint, Response, flash, jsonify, redirect, render_template, request, url_for
from markupsafe import Markup
from werkzeug import Response as AnyResponse
from werkzeug.exceptions import NotFound

from renderer.app.inventory.findings import CAPTIONS
from renderer.app.inventory.inventories import delete_inventory, set_closed, start_inventory
from renderer.app.inventory.overview import inventory_overview
from renderer.app.inventory.recording import ALL_LINES, Recorder, SentMark
from renderer.app.inventory.stretch_page import set_removed, stretch_page
from renderer.app.reports.options import BARCODES, PLACES, RANGE
from renderer.app.reports.request import selection_of
from renderer.base.language import _, written_date
from renderer.base.problems import ShelfprintError
from renderer.jobs.heavy_work import run_for_items, run_heavy
from renderer.store.inventories import queries
from renderer.web.access import current_user, needs
from renderer.web.api.request_body import body, query
from renderer.web.fields import checked, choice, fields_of, from_texts, number, text
from renderer.web.inventories import (
    FORMATS,
    MARK_FIELDS,
    catalogue_places,
    recorder_of,
    report_reply,
)
from renderer.web.service import current

routes = needs("cataloguer")(Blueprint("inventories", __name__, url_prefix="/inventories"))

R = TypeVar("R")

_NEW = {"name": text("The inventory's name.", 100), **fields_of(*PLACES, *RANGE)}
_LINE = number("A scan's number in its stretch.", 1, ALL_LINES.stop)


@routes.app_template_filter("day_and_time")
def day_and_time(seconds: float) -> str:
    """The page's script writes it again, in the reader's own time zone."""
    moment = datetime.fromtimestamp(seconds).astimezone().replace(microsecond=0)
    written = f"{written_date(moment.date())} {moment:%H:%M}"
    return Markup('<time datetime="{}">{}</time>').format(moment.isoformat(), written)


@routes.route("", methods=["GET", "POST"])
def index() -> str | AnyResponse:
    site, database, __ = current()
    error = None
    if request.method == "POST":
        try:
            given = {k: v for k, v in from_texts(request.form, _NEW).items() if k in _NEW and v}
            scope = checked(given, _NEW)
            name = scope.pop("name", "")
            started = start_inventory(name, scope, current_user().name, site, database)
            return redirect(url_for(".page", id=started.id), 303)
        except ShelfprintError as refusal:
            error = refusal
    return render_template(
        "inventories.html",
        inventories=[(x, selection_of(x.scope)) for x in queries.named_inventories(database)],
        scans=queries.scan_counts(database),
        error=error,
        **catalogue_places(),
    )


@routes.get("/<id>")
def page(id: str) -> str:
    inventory, (site, database, __) = _recorder(id).inventory, current()
    shown = request.args.get("show", "")
    wanted = {shown} if shown in CAPTIONS else CAPTIONS.keys() - {"put_right", "on_loan"}
    overview = run_heavy(site, inventory_overview, inventory, site, database, wanted)
    return render_template(
        "inventory.html",
        inventory=inventory,
        selection=selection_of(inventory.scope),
        shown=shown if shown in CAPTIONS else "",
        **overview._asdict(),
    )


@routes.get("/<id>/report")
def report(id: str) -> Response:
    asked = query({"format": choice("The file's.", FORMATS), **fields_of(BARCODES)}, ("format",))
    inventory, format = _recorder(id).inventory, asked["format"]
    reply = report_reply(inventory, format, asked.get("barcodes"))
    name = f"inventory-{asked.get('barcodes', 'report')}.{format}"
    reply.headers["Content-Disposition"] = f'attachment; filename="{name}"'
    return reply


@routes.post("/<id>/marks")
def mark(id: str) -> Response:
    asked = body(MARK_FIELDS, tuple(MARK_FIELDS))
    _recorder(id).mark([SentMark(asked["barcode"], asked["kind"], asked["progress"], time.time())])
    return jsonify()


@routes.post("/<id>/gaps")
def vouch(id: str) -> Response:
    """Settle a doubt: the books of a gap are really not there."""
    asked = body({"stretch": text("The stretch's id."), "line": _LINE}, ("stretch", "line"))
    _recorder(id).vouch(asked["stretch"], asked["line"])
    return jsonify()


@routes.post("/<id>/state")
def change_state(id: str) -> AnyResponse:
    inventory, database = _recorder(id).inventory, current().database
    action = request.form.get("action")
    if action == "delete" and delete_inventory(inventory, database):
        flash(_("The inventory {name} is deleted.").format(name=inventory.name), "inventory")
        return redirect(url_for(".index"), 303)
    if action in ("close", "reopen"):
        set_closed(inventory, action == "close", database)
    return redirect(url_for(".page", id=id), 303)


@routes.get("/<id>/stretches/<key>/<int:start>")
def stretch(id: str, key: str, start: int) -> str:
    """A stretch's scans, a page at a time."""
    recorder = _recorder(id)
    at = request.args.get("at", 0, int)
    if not (shown := _in_turn(recorder, stretch_page, key, start, at)):
        raise NotFound
    return render_template(
        "inventory-stretch.html", inventory=recorder.inventory, stretch=shown, at=at
    )


@routes.post("/<id>/stretches/<key>/<int:start>")
def remove_scans(id: str, key: str, start: int) -> AnyResponse:
    """Remove one scan or the whole stretch, or put it back, and say what went."""
    recorder, is_removed = _recorder(id), "remove" in request.form
    named = request.form.get("remove" if is_removed else "restore", "")
    if named != "all" and not (named.isdecimal() and len(named) <= 12):
        raise NotFound
    line = None if named == "all" else int(named)
    if (what := _in_turn(recorder, set_removed, key, start, line, is_removed)) is None:
        raise NotFound
    said = _("Removed: {what}") if is_removed else _("Put back: {what}")
    flash(said.format(what=what[:300]), "inventory")
    return redirect(
        url_for(".stretch", id=id, key=key, start=start, at=request.args.get("at")), 303
    )


def _recorder(id: str) -> Recorder:
    try:
        recorder = recorder_of(id)
    except ShelfprintError as error:
        if error.code == "no-inventory":
            raise NotFound(str(error)) from error
        raise
    if recorder.inventory.is_quick:
        raise NotFound
    return recorder


def _in_turn(recorder: Recorder, work: Callable[..., R], *arguments: object) -> R:
    """Do work that reads all the inventory's scans."""
    scans = queries.count_scans(recorder.database, recorder.inventory.id)
    return run_for_items(scans, recorder.site, work, recorder, *arguments)
