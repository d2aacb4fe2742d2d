"""Keep a batch on one stock, when the site's rules give its items forms that have their own."""

from collections.abc import Iterable, Iterator
from itertools import chain

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, with_flags
from renderer.render.label_run import LabelRun
from renderer.render.stocks.stocks import find_stock

Entries = Iterable[Item | Problem]


def on_one_stock(entries: Entries, run: LabelRun, only: str = "") -> tuple[Entries, LabelRun]:
    """Move the run to its first item's stock. The entries raise an error at one for another.

    With `only`, the items for any other stock are passed over.
    """
    if only:
        wanted = find_stock(only, run.site).id
        entries = (e for e in entries if isinstance(e, Problem) or run.stock_of(e).id == wanted)
    if all(ruled.stock.id == run.stock.id for ruled in run.ruled):
        return entries, run
    rest, read = iter(entries), []
    for entry in rest:
        read.append(entry)
        if isinstance(entry, Item):
            moved = run.for_item(entry)
            return _all_for(moved, chain(read, rest), run, entry), moved
    return read, run


def by_stock(
    entries: Entries, run: LabelRun, is_one_stock: bool
) -> dict[str, list[Item | Problem]]:
    """Share the entries out by stock, with the run's own first. The problems go with the first.

    Where the labels' destination `is_one_stock`, each item for another becomes an error.
    """
    batches: dict[str, list[Item | Problem]] = {run.stock.id: []}
    problems: list[Item | Problem] = []
    for entry in entries:
        if isinstance(entry, Item):
            batches.setdefault(run.stock_of(entry).id, []).append(entry)
        else:
            problems.append(entry)
    if len(batches) > 1 and not (batches[run.stock.id] or run.is_stock_loaded):
        del batches[run.stock.id]
    first, *others = batches
    for other in others if is_one_stock else ():
        problems += (_left_out(x, other, first) for x in batches.pop(other) if isinstance(x, Item))
    batches[first] += problems
    return batches


def _left_out(item: Item, needed: str, stock: str) -> Problem:
    cause = _("'{name}' needs the stock {needed}, and these labels are on {stock}")
    advice = with_flags(_("Print it separately, with {--only-stock} {stock}."), stock=needed)
    return item.problem("error", cause.format(name=_name(item), needed=needed, stock=stock), advice)


def _name(item: Item) -> str:
    return (item.shelf_mark or item.barcode or item.title)[:80]


def _all_for(
    moved: LabelRun, entries: Entries, run: LabelRun, first: Item
) -> Iterator[Item | Problem]:
    for entry in entries:
        if isinstance(entry, Item) and (needed := run.stock_of(entry).id) != moved.stock.id:
            raise _two_stocks(moved, first, needed, entry)
        yield entry


def _two_stocks(run: LabelRun, first: Item, needed: str, item: Item) -> ShelfprintError:
    if run.is_stock_loaded:
        cause = _("'{other}' needs the stock {needed}, and the printer has {stock}")
        advice = _("Print it on another printer, or choose one stock for the whole batch.")
    else:
        cause = _("the batch needs two stocks: {stock} for '{first}', and {needed} for '{other}'")
        advice = with_flags(
            _("Print each in turn with {--only-stock}, or put them all on one with {--stock}."),
            otherwise=_("Print them separately, or choose one stock for the whole batch."),
        )
    cause = cause.format(stock=run.stock.id, needed=needed, first=_name(first), other=_name(item))
    return ShelfprintError(cause, advice, code="two-stocks", field="stock")
