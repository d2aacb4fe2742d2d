"""The desk: scan, check and print. The batch lives in the browser, and prints through the API."""

import base64
import json
from functools import partial

from flask import Blueprint, Response, jsonify, render_template, request

from renderer.app.catalogue.large_look_ups import run_on_answers
from renderer.app.catalogue.scan_lookup import Answer, is_like_a_call_number
from renderer.app.labels.batch import (
    FileBatch,
    can_look_up,
    example_batch,
    fields_to_type,
    one_batch,
    read_batch,
    rows_in_shelf_order,
    stock_of_each,
    unprinted_batch,
)
from renderer.app.labels.batch_check import rows_in_catalogue, rows_to_check
from renderer.app.labels.jobs import labels_to_print_here
from renderer.app.labels.making import preview_label
from renderer.app.labels.sources import entries_to_label, read_json_items
from renderer.app.results import items_among
from renderer.base.items import Item, filled_json
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.jobs.heavy_work import run_for_items
from renderer.printers.settings import read_printers
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.rules.numbering.ranges import barcode_items, read_range
from renderer.rules.shelves.selection import Selection
from renderer.site.limits import read_limits
from renderer.store.catalogue.lookup import summary
from renderer.store.jobs.job_table import get_jobs, reprinted_among
from renderer.web.access import current_user
from renderer.web.api.history import SINCE_FIELDS, changed_items
from renderer.web.api.request_body import body
from renderer.web.errors import explain, page_error, problems_json
from renderer.web.fields import Fields, flag, several, text
from renderer.web.labels import LABEL_FIELDS, plan, plan_request
from renderer.web.menus import label_forms, size_in_mm, usable_stocks
from renderer.web.printers import public_reason
from renderer.web.service import current
from renderer.web.uploads import saved_file

routes = Blueprint("desk", __name__)

_CHOICES: Fields = {name: LABEL_FIELDS[name] for name in ("form", "stock", "printer")}
_ITEMS: Fields = {"items": LABEL_FIELDS["items"]}
_SCANS: Fields = {"scans": several({"type": "string", "description": "What was scanned."})}
_RUN: Fields = {"range": LABEL_FIELDS["range"], "bars": flag("Whether they print as barcodes.")}
_PLACE: Fields = {name: text(f"Only this {name}.") for name in ("library", "collection")}
_JOBS: Fields = {"ids": several(text("The jobs that the desk is following."))}
_MOST_FOLLOWED = 500


@routes.get("/")
def page() -> str:
    site, catalogue = current().site, summary(current().database)
    stocks = usable_stocks(site)
    return render_template(
        "desk.html",
        has_catalogue=can_look_up(site, current().database),
        loaded_at=catalogue.loaded_at,
        locations=catalogue.locations,
        forms=label_forms(site),
        stocks=[
            (stock.id, stock.kind, size_in_mm((stock.width, stock.height))) for stock in stocks
        ],
        printers=printer_names(),
        most_copies=read_limits(site).copies,
    )


@routes.app_template_global()
def printer_names() -> list[str]:
    """For label-actions.html, which any page may include."""
    return list(read_printers(current().site))


@routes.errorhandler(ShelfprintError)
def refusal(error: ShelfprintError) -> Response | tuple[str, int]:
    """An unreadable file is an everyday answer here, to be shown beside its cause."""
    if request.method == "POST":
        return page_error(error)
    problem = explain(error)[0]
    return render_template("error.html", problem=problem), problem["status"]


@routes.post("/desk/look-up")
def look_up() -> Response:
    """Each scan's items, a note on it, and for an unknown call number the item as it was typed."""
    scans = body(_SCANS, ["scans"])["scans"]
    found = run_on_answers(partial(_answers_json, scans), current().site, current().database, scans)
    return Response(found, mimetype="application/json")


def _answers_json(scans: list[str], answers: list[Answer]) -> str:
    unknown = [not answer.items and scan for scan, answer in zip(scans, answers, strict=True)]
    reply = {
        "found": [list(map(filled_json, answer.items)) for answer in answers],
        "notes": [answer.problem and _note(answer.problem) for answer in answers],
        "typed": [{"call_number": x} if x and is_like_a_call_number(x) else None for x in unknown],
    }
    return json.dumps(reply)


@routes.post("/desk/read")
def read() -> Response:
    with saved_file() as file:
        return _batch_reply(read_batch(file, current().site, current().database))


@routes.post("/desk/examples")
def examples() -> Response:
    return _batch_reply(example_batch(current().site, current().database))


@routes.post("/desk/run")
def numbered_run() -> Response:
    asked, site = body(_RUN, ["range"]), current().site
    numbers = read_range(asked["range"], site, asked.get("bars", True))
    items = one_batch(barcode_items(numbers), site, _("Print it in parts."))
    return jsonify(items=list(map(filled_json, items)))


@routes.post("/desk/print-here")
def print_here() -> Response:
    """The PDF for the browser's print dialog. It is no job: nothing here can follow it."""
    asked = body({**_CHOICES, **_ITEMS, "start": LABEL_FIELDS["start"]}, ["items"])
    run = plan_request(asked, current().site)
    document = labels_to_print_here(asked, run, current().database, current_user().name)
    return jsonify(
        document=base64.b64encode(document.data).decode(),
        labels=document.labels,
        problems=problems_json(document.problems, run.site),
    )


@routes.post("/desk/jobs")
def job_states() -> Response:
    """How these jobs stand. One that has expired or been printed again is `gone`."""
    ids, (site, database, __) = body(_JOBS, ["ids"])["ids"][:_MOST_FOLLOWED], current()
    reprinted = reprinted_among(database, ids)
    states = {
        job.id: {"state": job.state, "reason": public_reason(job.reason, job.printer, site)}
        for job in get_jobs(database, ids)
        if job.state == "done" or job.id not in reprinted
    }
    return jsonify(jobs=[{"id": id, **states.get(id, {"gone": True})} for id in ids])


@routes.post("/desk/changed")
def changed() -> Response:
    return jsonify(items=list(map(filled_json, changed_items(body(SINCE_FIELDS)))))


@routes.post("/desk/unprinted")
def unprinted() -> Response:
    asked, (site, database, __) = body({**_CHOICES, **_PLACE}), current()
    libraries, collections = (list(filter(None, [asked.get(name)])) for name in _PLACE)
    batch = unprinted_batch(plan(asked, site), database, Selection(libraries, collections))
    return jsonify(items=list(map(filled_json, batch)))


@routes.post("/desk/plan")
def chosen_form_and_stock() -> Response:
    """The form and stock that the choices come to, for a batch that begins with the given item."""
    asked, site = body({**_CHOICES, **_ITEMS}), current().site
    run = plan(asked, site)
    entries = read_json_items(asked["items"][:1], site) if asked.get("items") else ()
    first = next((each for each in entries if isinstance(each, Item)), None)
    stock, form = (run.for_item(first) if first else run).stock, run.forms.copy
    return jsonify(
        form=form.title or form.name,
        stock=stock.id,
        paper=size_in_mm(stock.page or (stock.width, stock.height)),
        columns=fields_to_type(form, site),
        varies_by_item=any(each.stock.id != run.stock.id for each in run.ruled),
        is_loaded=run.is_stock_loaded,
        has_barcode="barcode" in form.needs,
        page=stock.page,
        label=(stock.width, stock.height),
        positions=stock.positions,
    )


@routes.post("/desk/stocks")
def stocks_of_items() -> Response:
    """The stock that the site's rules give each item."""
    asked, site = body({**_CHOICES, **_ITEMS}, ["items"]), current().site
    return jsonify(stocks=stock_of_each(asked["items"], plan(asked, site)))


@routes.post("/desk/check")
def check() -> Response:
    """Which of the items would be left out or warned of, and which have a page of their own."""
    asked, (site, database, __) = body({**_CHOICES, **_ITEMS}, ["items"]), current()
    run = plan_request(asked, site)
    entries = list(entries_to_label(asked, run, is_limited=True))
    items = [each for each in entries if isinstance(each, Item)]
    return jsonify(
        to_check=run_for_items(len(entries), site, rows_to_check, entries, run),
        known=rows_in_catalogue(items, run, database),
    )


@routes.post("/desk/preview")
def preview() -> Response:
    """One item's label, laid out as for the job, on a page of its own size."""
    asked = body({**_CHOICES, **_ITEMS}, ["items"])
    run = plan_request(asked, current().site)
    problems: list[Problem] = []
    entries = entries_to_label(asked, run, is_limited=True)
    items = list(items_among(entries, problems, required=False))
    if items and (own := run.stock_of(items[0]).id) != run.for_item(items[0]).stock.id:
        run = plan_request({**asked, "stock": own}, run.site)  # as it will be printed in its turn
    document, png = preview_label([*problems, *items[:1]], run)
    pieces = read_spine_rules(run.site).pieces(items[0], lambda problem: None) if items else []
    return jsonify(
        picture=f"data:image/png;base64,{base64.b64encode(png).decode()}" if png else None,
        labels=document.page_count,
        lines=[piece.text for piece in pieces],
        problems=problems_json(document.problems, run.site),
    )


@routes.post("/desk/sort")
def sort() -> Response:
    """The items' places in the list, from 1, in shelf order."""
    return jsonify(rows=rows_in_shelf_order(body(_ITEMS, ["items"])["items"], current().site))


def _batch_reply(batch: FileBatch) -> Response:
    """A file's items and problems, as the page adds them to its batch."""
    listed = [each if isinstance(each, str) else filled_json(each) for each in batch.items]
    return jsonify(items=listed, problems=problems_json(batch.problems, current().site))


def _note(problem: Problem) -> tuple[str, str]:
    """The tone and the words that stand beside a scan."""
    words = str(Problem(problem.severity, problem.cause, problem.advice))
    return problem.severity, words[:1].upper() + words[1:]
