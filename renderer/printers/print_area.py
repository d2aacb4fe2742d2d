"""Suit a stock to its printer's dots and unprintable edge, before any label is laid out."""

from contextlib import suppress
from dataclasses import replace

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.printers.delivery import Edges, PrintArea, Printer
from renderer.printers.papers import is_one_label
from renderer.printers.recent_answers import RecentAnswers
from renderer.render.output.colours import Shades
from renderer.render.output.marks import MM
from renderer.render.stocks.stocks import Stock

_KEPT_SECONDS = 10
_PATIENCE = 2  # seconds; a printer that is off or hangs must not hold up a preview or a job
_ROUNDING = 0.2 * MM  # drivers and stocks give the same margins in different units
# Generic drivers claim half an inch, which would take most of each label on a borderless sheet.
_WIDEST_SHEET_EDGE = 6.35 * MM
_areas: RecentAnswers[PrintArea] = RecentAnswers()


def check_stock_suits(stock: Stock, printer: Printer) -> None:
    if not printer.takes(stock):
        cause = _("stock '{id}' is a sheet, and printer '{name}' is a ZPL printer for rolls")
        advice = _("Choose the roll that is loaded in it, such as 25x38mm.")
        raise ShelfprintError(cause.format(id=stock.id, name=printer.name), advice, field="stock")


def suited_stock(stock: Stock, printer: Printer, keeps_dpi: bool) -> Stock:
    """The stock with the printer's resolution and margins, as far as the printer tells them."""
    if not _can_be_asked(printer):
        return stock
    area = _print_area(printer, _page(stock))
    if area.resolutions and not keeps_dpi and all(each % stock.dpi for each in area.resolutions):
        stock = replace(stock, dpi=area.resolutions[0])
    return stock if stock.height is None else replace(stock, margins=_margins(stock, area.edges))


def printed_shades(stock: Stock, printer: Printer) -> Shades:
    """What the printer makes of colours on this stock, as its settings or it itself say."""
    has_colour = printer.colours != "black"
    if not printer.colours and _can_be_asked(printer):
        has_colour = _print_area(printer, _page(stock)).has_colour
    if has_colour:
        return "colour"
    return "black" if is_one_label(_page(stock)) else "grey"


def _can_be_asked(printer: Printer) -> bool:
    return printer.format == "pdf" and printer.uri.lower().startswith(("ipp", "system"))


def _page(stock: Stock) -> tuple[float, float]:
    return stock.page or (stock.width, stock.height or stock.width)


def _print_area(printer: Printer, page: tuple[float, float]) -> PrintArea:
    from renderer.printers.kinds import kind_of  # it loads ssl and http.client

    def ask() -> PrintArea | None:
        with suppress(ShelfprintError):
            return print_area(printer, page) if print_area else None
        return None

    print_area = kind_of(printer.uri).print_area
    question = _areas.ask((printer, page), ask, _KEPT_SECONDS)
    return question.latest(_PATIENCE if question.is_first else 0) or PrintArea()


def _margins(stock: Stock, edges: Edges) -> Edges:
    """Widen the margins by what the outermost labels of a page would lose."""
    label = (stock.width, stock.height or 0)
    width, height = stock.page or label
    xs, ys = zip(*stock.positions, strict=True)
    spare = (min(ys), width - max(xs) - label[0], height - max(ys) - label[1], min(xs))
    lost = [min(edge, _WIDEST_SHEET_EDGE) for edge in edges] if stock.page else edges
    top, right, bottom, left = (
        edge - gap if edge - gap > margin + _ROUNDING else margin
        for edge, gap, margin in zip(lost, spare, stock.margins, strict=True)
    )
    return top, right, bottom, left
