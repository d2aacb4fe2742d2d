"""Fill a report's pages with strips, under its page header and over its page footer."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain

from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.render.layout.content import LayoutContext
from renderer.render.layout.flow import Band, bands, strips, table_strips
from renderer.render.layout.markup import PAGE_COUNT, PAGE_NUMBER, Node
from renderer.render.layout.strips import Strip, height_of, stacked
from renderer.render.layout.style import MarkupError
from renderer.render.output.drawing import draw
from renderer.render.output.marks import MM, Mark, Page

PAPERS = {"a4": (210 * MM, 297 * MM), "a5": (148 * MM, 210 * MM), "letter": (612, 792)}
_MARGINS = (14 * MM,) * 4
_MOST_KEPT = 12  # strips that must share a page; a longer run is broken


def paper_named(name: str) -> str:
    if name.lower() not in PAPERS:
        cause = _("there is no paper '{name}'").format(name=name)
        raise ShelfprintError(cause, did_you_mean(name, PAPERS))
    return name.lower()


def later_rows(report: Node, paper: str, context: LayoutContext) -> list[Band]:
    """Lay out the rows of a report's last table, to be appended to that table's first rows."""
    (page_width, _height), (_top, right, _bottom, left) = _geometry(report, paper)
    table = _last_table(report)
    # All are laid out before any is drawn, which is quicker than taking them by turns.
    made = list(bands(table, left, page_width - left - right, context)) if table else ()
    return [band for band in _draw_bands(made, context, keep=False) if band[0] != "header"]


def report_pages(
    report: Node, paper: str, context: LayoutContext, more_rows: Iterable[Band] = ()
) -> Iterator[Page]:
    (page_width, page_height), (top, right, bottom, left) = _geometry(report, paper)
    width = page_width - left - right
    count = 0

    def header_or_footer(tag: str, number: int, total: int, y: float = 0) -> Strip:
        nodes = [each for node in report.children if node.tag == tag for each in node.children]
        return stacked(strips(_with_page_numbers(nodes, number, total), left, width, context), y)

    def footer(number: int) -> Sequence[Mark]:
        return header_or_footer("page-footer", number, count, body_bottom + 2 * MM).marks

    def header_and_footer(number: int) -> Sequence[Mark]:
        return [*header_or_footer("page-header", number, count, top).marks, *footer(number)]

    body_top = top + header_or_footer("page-header", 99999, 99999).height
    body_bottom = page_height - bottom - header_or_footer("page-footer", 99999, 99999).height
    if width < 20 * MM or body_bottom - body_top < 30 * MM:
        cause = _("the margins, page header and page footer leave no room on the page")
        raise MarkupError(cause, _("Make them smaller."), "<page-header", "<report")
    # What shows the number of pages is drawn once that is known.
    headers = [node for node in report.children if node.tag == "page-header"]
    header_waits, is_numbered = (_shows(each, headers) for each in (PAGE_COUNT, PAGE_NUMBER))
    header: Sequence[Mark] = ()
    body = _body(report, left, width, context, more_rows)
    for filled in _fill_pages(body, body_bottom - body_top):
        count += 1
        if not header_waits and (count == 1 or is_numbered):
            header = header_or_footer("page-header", count, 0, top).marks
        last = partial(header_and_footer if header_waits else footer, count)
        marks = [*header, *stacked(filled, body_top).marks]
        yield Page(page_width, page_height, marks, context.dpi, last)


def _geometry(report: Node, paper: str) -> tuple[Sequence[float], Sequence[float]]:
    """The page's size and margins."""
    margins = report.style.padding if any(report.style.padding) else _MARGINS
    return sorted(PAPERS[paper], reverse=report.style.landscape), margins


def _last_table(report: Node) -> Node | None:
    return next((node for node in reversed(report.children) if node.tag == "table"), None)


def _body(
    report: Node, x: float, width: float, context: LayoutContext, more_rows: Iterable[Band]
) -> Iterator[Strip]:
    last_table = _last_table(report)
    for node in report.children:
        if node is last_table:
            own_rows = _draw_bands(bands(node, x, width, context), context, keep=True)
            yield from table_strips(chain(own_rows, more_rows))
        elif node.tag not in ("page-header", "page-footer"):
            yield from strips([node], x, width, context)


def _draw_bands(made: Iterable[Band], context: LayoutContext, keep: bool) -> Iterator[Band]:
    for tag, some in made:
        yield tag, [Strip(s.height, [draw(s.marks, context.dpi, keep=keep)]) for s in some]


def _fill_pages(flowing: Iterable[Strip], room: float) -> Iterator[list[Strip]]:
    page: list[Strip] = []
    used, is_first = 0.0, True
    for run in _kept_together(flowing, room):
        height = height_of(run)
        if height > room:
            cause = _("something {height} mm high cannot be broken and does not fit a page").format(
                height=f"{height / MM:.0f}"
            )
            raise MarkupError(cause, _("Give it a smaller height."), "height=")
        reach = height + run[-1].overhang
        if (run[0].new_page or used + reach > room) and any(strip.marks for strip in page):
            yield page
            is_first = False
            page = list(run[0].repeat)
            used = height_of(page)
        if used + reach > room:
            page, used = [], 0
        page += run
        used += height
    if is_first or any(strip.marks for strip in page):
        yield page


def _kept_together(flowing: Iterable[Strip], room: float) -> Iterator[list[Strip]]:
    run: list[Strip] = []
    for strip in flowing:
        reach = strip.height + strip.overhang
        if run and (strip.new_page or height_of(run) + reach > room):
            yield run
            run = []
        run.append(strip)
        if not strip.keep or len(run) == _MOST_KEPT:
            yield run
            run = []
    if run:
        yield run


def _shows(number: str, nodes: Iterable[Node]) -> bool:
    return any(number in node.text or _shows(number, node.children) for node in nodes)


def _with_page_numbers(nodes: Iterable[Node], number: int, count: int) -> list[Node]:
    return [
        Node(
            node.tag,
            node.style,
            node.text.replace(PAGE_NUMBER, str(number)).replace(PAGE_COUNT, str(count)),
            _with_page_numbers(node.children, number, count),
        )
        for node in nodes
    ]
