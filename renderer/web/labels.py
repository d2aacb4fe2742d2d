"""Read a request for labels, and answer it."""

from dataclasses import replace
from functools import partial

from flask import Response

from renderer.app.labels.large_batches import Found, run_on_entries
from renderer.app.labels.making import make_labels
from renderer.app.labels.options import LABEL_OPTIONS, ORDER, RANGE, label_choices
from renderer.app.labels.plan import plan_labels
from renderer.app.options import Values
from renderer.app.outputs import LABEL_FORMATS, format_option
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.printers.settings import find_printer
from renderer.render.barcodes.symbologies import symbology_named
from renderer.render.label_run import LabelRun
from renderer.render.stocks.stocks import find_stock
from renderer.site import Site
from renderer.site.limits import read_limits
from renderer.web.fields import Fields, fields_of, several, text
from renderer.web.forms import check_form
from renderer.web.replies import PICTURE_FIELDS, Made, document_reply, made_of
from renderer.web.service import Service

LABEL_FIELDS: Fields = {
    "items": several({"description": "The items, as a JSON file would list them."}),
    "barcodes": several(text("Barcodes in the catalogue.") | {"type": ["string", "integer"]}),
    **fields_of(RANGE, *LABEL_OPTIONS, ORDER),
    **fields_of(format_option(LABEL_FORMATS, note="A job takes its printer's.")),
}
RENDER_FIELDS: Fields = {**LABEL_FIELDS, **PICTURE_FIELDS}


def labels_reply(asked: Values, service: Service) -> Response:
    run = plan_request(asked, service.site)
    output = {name: asked[name] for name in ("strict", "format", *PICTURE_FIELDS) if name in asked}
    made = run_on_entries(partial(_rendered, output, run), asked, run, service.database)
    return document_reply(made)


def _rendered(asked: Values, run: LabelRun, entries: Found) -> Made:
    document, printout = make_labels({**asked, "entries": entries}, run)
    if printout:
        return Made("labels", "xml", printout, None, document.problems)
    return made_of("labels", document, asked, run.stock.dpi)


def plan_request(asked: Values, site: Site) -> LabelRun:
    """Plan a request that must say what to print."""
    if len(asked.keys() & {"items", "barcodes", "range"}) != 1:
        raise ShelfprintError(_("the request must have either 'items' or 'barcodes', or a 'range'"))
    if [] in (asked.get("items"), asked.get("barcodes")):
        raise ShelfprintError(_("the request lists nothing to print"))
    return plan(asked, site)


def plan(asked: Values, site: Site) -> LabelRun:
    """Plan labels with installed forms only, and tell the site's mistakes from the caller's."""
    choices = replace(label_choices(asked), dpi=None)
    if choices.form:
        check_form(choices.form, "label", site)
    if "printer" in asked:
        find_printer(asked["printer"], site)
    try:
        run = plan_labels(choices, site)
    except ShelfprintError as error:
        # If the caller's own choices are good, the mistake is the site's.
        if choices.copies > read_limits(site).copies or (choices.stock and error.field == "stock"):
            raise
        if choices.stock:
            find_stock(choices.stock, site)
        if choices.symbology:
            symbology_named(choices.symbology)
        error.fault = "site"
        raise
    if asked.get("format") == "zpl":  # laid out at the caller's dpi, so that bars are whole dots
        return plan_labels(replace(choices, dpi=asked.get("dpi"), for_zpl=True), site)
    return run
