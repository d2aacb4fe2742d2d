"""Plan a run of labels: what was asked for, over the printer's and the site's defaults."""

import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.render.barcodes.symbologies import symbology_named
from renderer.render.label_run import LabelRun, RuledLabels
from renderer.render.output.colours import Shades
from renderer.render.stocks.calibration import Calibration, corrected, read_calibration
from renderer.render.stocks.stocks import Stock, find_stock
from renderer.render.transform.lookup import (
    COPY_LABEL,
    ISSUE_LABEL,
    LabelForms,
    find_form,
    find_label_forms,
)
from renderer.site import Site
from renderer.site.limits import how_to_raise, read_limits
from renderer.site.print_ini import read_form_numbers
from renderer.site.schema.printing import ZPL_DPIS, LabelSettings, PrinterSettings

if TYPE_CHECKING:
    from renderer.printers.delivery import Printer

_ANY_STOCK = "avery-5160"  # for a form that names none
_BARE_SIZE = re.compile(r"[\d.]+[a-z]*[x×][\d.]+[a-z]+")


@dataclass(frozen=True)
class LabelChoices:
    """What a person chose. None leaves it to the printer, the site and the form."""

    form: str | None = None
    stock: str | None = None
    start: int = 1
    copies: int = 1
    symbology: str | None = None
    verify: bool = False
    dpi: int | None = field(default=None, kw_only=True)
    for_zpl: bool = field(default=False, kw_only=True)  # a ZPL printer implies it
    printer: str | None = None
    follows_rules: bool = field(default=False, kw_only=True)  # though a form is named


def plan_labels(choices: LabelChoices, site: Site, *, is_trial: bool = False) -> LabelRun:
    """Check the choices before any item is read. A trial, of settings, contacts no printer."""
    if not 1 <= choices.copies <= (most := read_limits(site).copies):
        cause = _("cannot print {copies} copies of each label").format(copies=choices.copies)
        advice = _("Ask for 1 to {most_copies}.").format(most_copies=most)
        raise ShelfprintError(cause, f"{advice} {how_to_raise('copies')}")
    defaults = site.read(LabelSettings)
    printer = chosen_printer(choices.printer, site)
    chosen_form = choices.form or (printer and printer.form) or defaults.form
    form = chosen_form or defaults.usual_form
    in_print_ini = None if chosen_form else _forms_in_print_ini(site)
    forms = in_print_ini or find_label_forms(form, site)
    # A printer's stock is what is loaded in it, whatever the form.
    chosen_stock = choices.stock or (printer and printer.stock)
    # The site's stock goes with the site's form; another form has a stock that suits it.
    sites_stock = defaults.stock if form == defaults.usual_form else ""
    stock = find_stock(chosen_stock or sites_stock or _usual_stock(forms), site)
    if len(stock.parts) > 1 and not (chosen_form or in_print_ini):
        forms = find_label_forms("spine-pocket", site)  # a spine alone would waste the rest
    for_zpl = choices.for_zpl or (printer is not None and printer.format == "zpl")
    stock = replace(stock, dpi=_dpi(choices.dpi, printer, stock, for_zpl, site))
    shades: Shades = "colour"
    if printer:
        from renderer.app.labels import printer_stock

        keeps_dpi = bool(for_zpl or choices.dpi or printer.dpi)
        stock, shades = printer_stock.as_printed(stock, printer, site, keeps_dpi, is_trial)
    symbology = symbology_named(choices.symbology or defaults.symbology)
    calibration = _calibration(stock, printer, for_zpl, site)
    run = LabelRun(
        site, forms, stock, calibration, choices.start, choices.copies, symbology, choices.verify
    )
    ruled = []
    for rule in defaults.rules if choices.follows_rules or not choices.form else ():
        its_forms = find_label_forms(rule.form, site)
        name = choices.stock or rule.stock or chosen_stock
        if (
            not name
            and defaults.stock
            and _is_spine(its_forms)
            and "barcode" not in forms.copy.needs
        ):
            name = defaults.stock
        its = find_stock(name or _usual_stock(its_forms), site)
        if printer and not name and not printer.takes(its):
            its = stock  # the form's usual sheet gives way to the printer's roll
        if its.id == stock.id or for_zpl or printer or choices.dpi:
            its = replace(its, dpi=stock.dpi)
        ruled.append(RuledLabels(its_forms, its, _calibration(its, printer, for_zpl, site)))
    needs_other_printer = printer and not all(printer.takes(x.stock) for x in ruled)
    return replace(
        run,
        shades="black" if for_zpl else shades,
        is_form_asked=bool(choices.form),
        ruled=(*ruled,),
        is_stock_loaded=bool(chosen_stock or needs_other_printer),
    )


def chosen_printer(name: str | None, site: Site) -> "Printer | None":
    if name is None:
        return None
    from renderer.printers.settings import find_printer

    return find_printer(name, site)


def _usual_stock(forms: LabelForms) -> str:
    return forms.copy.usual_stock or _ANY_STOCK


def _is_spine(forms: LabelForms) -> bool:
    """Whether it is a built-in spine form, which suits any stock that another spine is put on."""
    return forms.copy.is_ours and "barcode" not in forms.copy.needs


def _calibration(stock: Stock, printer: "Printer | None", for_zpl: bool, site: Site) -> Calibration:
    calibration = read_calibration(site, stock)
    if printer:
        calibration = corrected(calibration, site.read(PrinterSettings, printer.name))
    # Stretched bars would not be whole dots.
    return replace(calibration, scale_x=1, scale_y=1) if for_zpl else calibration


def _forms_in_print_ini(site: Site) -> LabelForms | None:
    numbers = read_form_numbers(site)
    if not numbers.copy_label:
        return None
    copy = find_form(COPY_LABEL, numbers.copy_label, site)
    return LabelForms(copy, find_form(ISSUE_LABEL, numbers.issue_label, site))


def _dpi(
    asked: int | None, printer: "Printer | None", stock: Stock, for_zpl: bool, site: Site
) -> int:
    if printer and printer.format == "zpl" and asked not in (None, printer.dpi):
        cause = _("printer '{name}' has {dpi} dpi, not {asked}")
        cause = cause.format(name=printer.name, dpi=printer.dpi, asked=asked)
        raise ShelfprintError(cause, _("Its labels would come out at the wrong size."))
    dpi = asked or (printer and printer.dpi) or None
    if not for_zpl:
        return dpi or stock.dpi
    # A size says nothing of the printer, and most ZPL printers have the lowest resolution.
    is_bare_size = _BARE_SIZE.fullmatch(stock.id) and stock.id not in site.section("stocks")
    dpi = dpi or (ZPL_DPIS[0] if is_bare_size else stock.dpi)
    if dpi not in ZPL_DPIS:
        cause = _("ZPL cannot be made at {dpi} dpi").format(dpi=dpi)
        raise ShelfprintError(cause, _("Choose 203, 300 or 600."))
    return dpi
