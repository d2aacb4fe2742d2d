"""Add, edit, test, calibrate and remove printers."""

from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from flask import Response, abort, render_template, request, url_for

from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.app.printing import list_installed_printers
from renderer.app.setup import printers as setup
from renderer.app.setup.changes import Change, ChangeRefusedError
from renderer.app.setup.measuring import drawing_of_stock, read_number
from renderer.base.language import _, translatable
from renderer.base.problems import Problem, ShelfprintError
from renderer.printers.folder import folder_path
from renderer.printers.settings import IN_SITE, whole_uri
from renderer.render.calibration_page import calibration_document, gauges
from renderer.render.output.marks import MM
from renderer.render.stocks.stocks import Stock
from renderer.site.editing.files import plain_name
from renderer.site.editing.secrets import without_passwords
from renderer.site.schema.printing import PrinterSettings
from renderer.web.access import current_user
from renderer.web.pages.settings.choices import check_chosen_form, form_options, stock_options
from renderer.web.pages.settings.frame import (
    save,
    saved_site,
    settings_page,
    typed,
    typed_settings,
    written,
)
from renderer.web.service import current

routes = settings_page("printers", translatable("Printers"))
_INSTALLED = "system:"


@routes.get("")
def show() -> str:
    printers = {name: _shown(name) for name in written("printers")}
    forms = dict(form_options(current().site))
    return render_template("settings-printers.html", printers=printers, forms=forms)


@routes.get("/edit")
def edit() -> str:
    site, name = current().site, request.args.get("name", "")
    if name and name not in written("printers"):
        abort(404)
    return render_template(
        "settings-printer.html",
        name=name,
        printer=_shown(name),
        installed=_installed(),
        forms=form_options(site),
        stocks=stock_options(site),
    )


@routes.post("/edit")
def change() -> dict[str, str]:
    name, summary = request.args.get("name", ""), _("Changed the printer {name}")
    if not name:
        name, summary = _new_name(), _("Added the printer {name}")
    uri = _typed_uri(name)
    edits: dict[Any, Any] = {("printers", name, "uri"): uri}
    edits |= typed_settings(PrinterSettings, "format", "dpi", "stock", "form", "colours", name=name)
    if typed("format") == "zpl":  # whose labels cannot be stretched
        edits["printers", name, "scale"] = None
    check_chosen_form(typed("form"), written("printers", name).get("form"), current().site)
    message = _("{name} is saved. Print a test label to check it.").format(name=name)
    answer = save(Change(summary.format(name=name), edits), url_for(".show"), message)
    if uri.startswith(IN_SITE):
        with suppress(OSError):  # the printer's state will say so
            Path(folder_path(whole_uri(uri, current().site))).mkdir(parents=True, exist_ok=True)
    return answer


@routes.post("/remove")
def remove() -> dict[str, str]:
    return save(setup.removal(request.args.get("name", ""), current().queue))


@routes.post("/test")
def print_test_label() -> dict[str, str]:
    return {"job": setup.print_test_label(_choices(), *current(), current_user().name).id}


@routes.get("/calibrate")
def calibrate() -> str:
    stock = _stock()
    return render_template(
        "settings-calibrate.html",
        name=request.args.get("name", ""),
        stock=stock,
        stocks=stock_options(current().site),
        drawing=drawing_of_stock(stock),
        gauges=[(gauge, [round(each / MM, 1) for each in gauge.at]) for gauge in gauges(stock)],
    )


@routes.get("/calibrate.pdf")
def calibration_pdf() -> Response:
    document = calibration_document(_stock(), current().site, for_browser=True)
    return Response(document.data, mimetype="application/pdf")


@routes.post("/calibrate/print")
def print_calibration_page() -> dict[str, str]:
    (site, __, queue), name = current(), request.args.get("name", "")
    return {
        "job": setup.print_calibration_page(name, _stock(), site, queue, current_user().name).id
    }


@routes.post("/calibrate")
def save_readings() -> dict[str, str]:
    stock, cause = _stock(), _("must be a number, such as 25 or 1.5")
    letters = [gauge.letter for gauge in gauges(stock)]
    readings = {each: read_number(typed(each).lower().removesuffix("mm")) for each in letters}
    if unread := [letter for letter, number in readings.items() if number is None]:
        raise ChangeRefusedError([Problem("error", cause, field=letter) for letter in unread])
    numbers = [number or 0 for number in readings.values()]
    change = setup.calibration(request.args.get("name", ""), stock, numbers, current().site)
    message = _("The calibration is saved. Print a test label to check it.")
    return save(change, url_for(".show"), message)


def _choices() -> LabelChoices:
    asked = request.args
    return LabelChoices(stock=asked.get("stock") or None, printer=asked.get("name") or None)


def _stock() -> Stock:
    return plan_labels(_choices(), current().site).stock


def _installed() -> list[tuple[str, str]]:
    return [(each.name, each.description or each.name) for each in list_installed_printers()]


def _shown(name: str) -> dict[str, Any]:
    """A printer's settings for a page, with the way it is reached and no password."""
    own = written("printers", name)
    uri = without_passwords(str(own.get("uri", "")).encode()).decode()
    if uri.startswith(IN_SITE):
        return own | {"uri": "", "way": "folder", "folder": unquote(uri.removeprefix(IN_SITE))}
    if uri.startswith(_INSTALLED):
        return own | {"uri": "", "way": "installed", "installed": uri.removeprefix(_INSTALLED)}
    return own | {"uri": uri, "way": "network" if uri else ""}


def _new_name() -> str:
    if not (name := typed("name")):
        raise ShelfprintError(_("is missing"), field="name")
    if name.casefold() in map(str.casefold, saved_site().section("printers")):
        raise ShelfprintError(_("there is already a printer of this name"), field="name")
    return plain_name(name, "name")


def _typed_uri(name: str) -> str:
    if typed("way") == "folder":
        return setup.folder_uri(typed("folder") or name)
    if typed("way") == "installed":
        if not typed("installed"):
            raise ShelfprintError(_("is missing"), field="installed")
        return _INSTALLED + typed("installed")
    if typed("uri") and typed("uri") == _shown(name)["uri"]:  # as a hand edit may have left it
        return str(written("printers", name)["uri"])
    return setup.network_uri(typed("uri"), typed("format"))
