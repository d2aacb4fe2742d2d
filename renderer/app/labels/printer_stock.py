"""Suit a run's stock to the printer that it is for."""

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.printers.delivery import Printer
from renderer.printers.print_area import check_stock_suits, printed_shades, suited_stock
from renderer.render.output.colours import Shades
from renderer.render.stocks.stocks import Stock, find_stock
from renderer.site import Site
from renderer.site.schema.printing import LabelSettings


def as_printed(
    stock: Stock, printer: Printer, site: Site, keeps_dpi: bool, is_trial: bool
) -> tuple[Stock, Shades]:
    """The stock with the printer's margins and resolution, and the shades that it can print."""
    if printer.stock or not is_trial:  # with none of its own, each job may name one
        _check_stock(stock, printer, site)
    if is_trial:
        return stock, "colour"
    stock = suited_stock(stock, printer, keeps_dpi=keeps_dpi)
    return stock, printed_shades(stock, printer)


def _check_stock(stock: Stock, printer: Printer, site: Site) -> None:
    """Refuse a stock that the printer cannot take, naming any form rule that asks for it."""
    try:
        check_stock_suits(stock, printer)
    except ShelfprintError as error:
        rules = site.read(LabelSettings).rules
        named = [rule.stock and find_stock(rule.stock, site).id for rule in rules]
        if stock.id in named:
            advice = _("Form rule {number} asks for it: use another printer, or change the rule.")
            error.advice = advice.format(number=named.index(stock.id) + 1)
        raise
