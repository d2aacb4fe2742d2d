"""The forms and stocks that the settings pages offer, as (value, caption) pairs."""

from renderer.base.language import _, ngettext
from renderer.base.problems import ShelfprintError
from renderer.render.stocks.stocks import Stock
from renderer.site import Site
from renderer.web.forms import check_form
from renderer.web.menus import label_forms, size_in_mm, usable_stocks

Options = list[tuple[str, str]]


def form_options(site: Site) -> Options:
    return list(label_forms(site).items())


def offered_stocks(site: Site) -> list[Stock]:
    """Every stock that can be used, the site's own first."""
    stocks = {stock.id: stock for stock in usable_stocks(site)}.values()
    return sorted(stocks, key=lambda stock: stock.id not in site.section("stocks"))


def stock_options(site: Site) -> Options:
    return [(stock.id, f"{stock.id} · {stock_in_words(stock)}") for stock in offered_stocks(site)]


def stock_in_words(stock: Stock) -> str:
    kind = _("roll") if stock.kind == "roll" else _("continuous tape")
    if stock.page:
        count = stock.per_page
        kind = ngettext("%(num)d on a sheet", "%(num)d on a sheet", count) % {"num": count}
    return f"{size_in_mm((stock.width, stock.height))}, {kind}"


def check_chosen_form(name: str | None, was: object, site: Site) -> None:
    """A page may pick an installed form. Only a hand edit may name one by its path."""
    if name and name != was:
        try:
            check_form(name, "label", site)
        except ShelfprintError as error:
            raise ShelfprintError(error.cause, error.advice, field="form") from error
