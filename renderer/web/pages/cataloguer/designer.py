"""The designer: make a label with ordinary controls, and see it as it will print."""

import json
from base64 import b64encode
from contextlib import suppress

from flask import Blueprint, Response, render_template, request
from werkzeug.exceptions import BadRequest

from renderer.app.designs import drafts, files, survey
from renderer.app.setup.changes import why_read_only
from renderer.base.items import Item
from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.printers.settings import read_printers
from renderer.render.barcodes.symbologies import SYMBOLOGIES
from renderer.render.layout.text import typesetter
from renderer.render.output.colours import NAMED_COLOURS
from renderer.render.stocks.stocks import all_stocks, find_stock
from renderer.site import open_site
from renderer.web.access import current_user
from renderer.web.fields import Fields, number, several, text
from renderer.web.pages.cataloguer.common import (
    Answer,
    Asked,
    find_item,
    json_view,
    problem_lines,
    refusal,
)
from renderer.web.service import current

routes = Blueprint("designer", __name__, url_prefix="/designer")

_MOST_CASES = 12
_NAME: Fields = {"name": text("A design's name.", 80)}
_SEEN: Fields = {**_NAME, "version": text("Of the design, as it was opened.")}
# As text, so that its numbers stay numbers.
_DRAFT: Fields = {"design": text("The design's keys, as JSON.", 50_000)}
_PRINTED: Fields = {**_DRAFT, "printer": text("The printer whose labels are wanted.")}
_ITEMS: Fields = {
    **_PRINTED,
    "barcode": text("The item to print."),
    "cases": several(number("The ids of the hardest items.", -100, 2**62)),
}
_FIELD_CAPTIONS = {
    "spine": translatable("Spine: the call number, a piece to a line"),
    "shelf_mark": translatable("Call number with prefix, volume and copy"),
    "call_number": translatable("Call number alone"),
    "second_call_number": translatable("Second call number"),
    "barcode": translatable("Barcode"),
    "library_name": translatable("The library's name"),
    "branch_and_name": translatable("The item's branch, and the library's name"),
    "title": translatable("Title"),
    "author": translatable("Author"),
    "year": translatable("Year"),
    "description": translatable("Description"),
    "copy": translatable("Copy"),
    "library": translatable("Library"),
    "collection": translatable("Collection"),
    "material": translatable("Material"),
    "inventory_number": translatable("Inventory number"),
    "issue_date": translatable("Date of the issue"),
}
_FONT_CAPTIONS = {
    "sans": translatable("Wide (DejaVu Sans)"),
    "condensed": translatable("Narrow (DejaVu Sans Condensed)"),
    "arial": translatable("Like Arial (Liberation Sans)"),
    "clear": translatable("Like Arial, with distinct 0 O 1 l I (Go)"),
    "mono": translatable("Monospaced, with distinct 0 O 1 l I (Hack)"),
}


@routes.get("")
def page() -> str:
    site = current().site
    return render_template(
        "cataloguer-designer.html",
        stocks=all_stocks(site, lambda problem: None),
        printers=list(read_printers(site)),
        fields=_FIELD_CAPTIONS,
        symbologies=SYMBOLOGIES,
        colours={name: colour.code for name, colour in NAMED_COLOURS.items()},
        read_only=why_read_only(site),
        lists=_lists(),
        font_files=",".join(files.FONTS),
        logo_files=",".join(files.PICTURES),
    )


@routes.post("/open")
@json_view(_NAME)
def open_design(asked: Asked) -> Answer:
    return _opened(asked)


@routes.post("/preview")
@json_view(_ITEMS)
def preview(asked: Asked) -> Answer:
    site, design = current().site, _design(asked)
    chosen, cases = _items(asked)
    first, *others = drafts.preview_draft(
        design, site, [chosen, *cases.values()], asked.get("printer")
    )
    shown = {
        number: {"pictures": each["pictures"], "problems": problem_lines(each["problems"])}
        | {"item": item.shelf_mark or item.title}
        for (number, item), each in zip(cases.items(), others, strict=True)
    }
    return first | {"cases": shown}


@routes.post("/parts")
@json_view({"stock": text("A stock.")})
def parts(asked: Asked) -> Answer:
    with suppress(ShelfprintError):  # the preview says what is wrong with it
        return {"parts": [p.name for p in find_stock(asked.get("stock", ""), current().site).parts]}
    return {"parts": []}


@routes.post("/survey")
@json_view({**_PRINTED, "after": number("The id at which the last slice ended.", 0, 2**62)})
def survey_slice(asked: Asked) -> Answer:
    service = current()
    return survey.survey_slice(
        _design(asked), service.site, service.database, asked.get("after", 0), asked.get("printer")
    )


@routes.post("/pdf")
@json_view(_ITEMS)
def pdf(asked: Asked) -> Answer:
    chosen, cases = _items(asked)
    made = drafts.draft_pdf(
        _design(asked), current().site, [chosen, *cases.values()], asked.get("printer")
    )
    return {"pdf": b64encode(made).decode()}


@routes.post("/jinja")
@json_view(_DRAFT)
def jinja(asked: Asked) -> Answer:
    return {"source": drafts.draft_as_jinja(_design(asked), current().site)}


@routes.post("/save")
@json_view({**_SEEN, **_DRAFT})
def save(asked: Asked) -> Answer:
    name, seen = _name(asked), asked.get("version", "")
    files.save_design(current().site, name, _design(asked), seen, current_user().name)
    return _opened(asked)


@routes.post("/default")
@json_view(_NAME)
def make_default(asked: Asked) -> Answer:
    printers = files.make_default(current().site, _name(asked), current_user().name)
    return _opened(asked) | {"printers": printers}


@routes.post("/back")
@json_view(_SEEN)
def go_back(asked: Asked) -> Answer:
    files.go_back(current().site, _name(asked), asked.get("version", ""), current_user().name)
    return _opened(asked)


@routes.post("/upload/font", defaults={"kind": "font"})
@routes.post("/upload/logo", defaults={"kind": "logo"})
def upload(kind: str) -> Answer | Response:
    if not (file := request.files.get("file")):
        raise BadRequest
    add = files.add_font if kind == "font" else files.add_logo
    try:
        name = add(current().site, file.filename or "", file.read(), current_user().name)
    except ShelfprintError as error:
        return refusal(error)
    return {"added": name, "lists": _lists(), "problems": []}


def _name(asked: Asked) -> str:
    return str(asked.get("name", "")).strip()


def _design(asked: Asked) -> drafts.Values:
    with suppress(ValueError, RecursionError):
        if isinstance(values := json.loads(asked.get("design", "")), dict):
            return values
    raise BadRequest


def _items(asked: Asked) -> tuple[Item, dict[int, Item]]:
    """The item that was chosen, and the hardest ones."""
    site, database = current().site, current().database
    design, barcode = _design(asked), asked.get("barcode", "").strip()
    drafts.checked_design(design, site)  # its mistakes come before the barcode's
    chosen = find_item(barcode) if barcode else survey.typical_item(design, site, database)
    return chosen, survey.surveyed_items(database, asked.get("cases", [])[:_MOST_CASES])


def _opened(asked: Asked) -> Answer:
    site = current().site
    with suppress(ShelfprintError):  # this request may have changed the settings that it holds
        site = open_site(site.folder) if site.folder else site
    return files.open_design(site, _name(asked)) | {"lists": _lists()}


def _lists() -> Answer:
    """What the menus offer, which saving and uploading add to."""
    site = current().site
    fonts = {name: _(caption) for name, caption in _FONT_CAPTIONS.items()}
    return {
        "designs": files.designs_of(site),
        "fonts": list((fonts | {name: name for name in typesetter(site).site_families}).items()),
        "logos": [(name, name) for name in files.logos_of(site)],
    }
