"""The calibration page: label outlines, gauges to read, and what to do with the readings."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.render.layout.faces import Face
from renderer.render.layout.text import typesetter
from renderer.render.output.document import Document, make_document
from renderer.render.output.glyphs import Line
from renderer.render.output.marks import MM, Group, Mark, Page, Rectangle, Text
from renderer.render.stocks.stocks import Point, Stock
from renderer.site import Site
from renderer.site.limits import read_limits
from renderer.site.schema.printing import FURTHEST, LARGEST, SMALLEST

_Shape = Callable[[str], Line]

_REACH = 6  # mm of scale on each side of an edge
_CLEAR = 9 * MM  # a scale nearer the paper's edge would be beyond the printer's reach
_SHORTEST_SPAN = 50 * MM  # over less, a slip in reading would outweigh any real stretch
_TAPE_LENGTH = 40 * MM
_HAIRLINE = 0.35
_LEADING = 1.3
_EDGES = (("left", "right"), ("top", "bottom"))


class Gauge(NamedTuple):
    """A scale across one edge of a label, or a line to measure to with a ruler."""

    letter: str
    axis: int  # 0 reads across the page, 1 down it
    at: Point
    edge: str = ""  # empty for a line

    @property
    def edge_in_words(self) -> str:
        """The edge that a scale crosses, or that a line is measured from."""
        words = {"left": _("left edge"), "right": _("right edge")}
        words |= {"top": _("top edge"), "bottom": _("bottom edge")}
        return words[self.edge or _EDGES[self.axis][0]]

    def aim(self, reading: float) -> tuple[float, float]:
        """Turn a reading into a place on the paper, and where to draw so that ink lands there."""
        drawn = self.at[self.axis]
        return (drawn, drawn + reading) if self.edge else (reading, drawn)


def gauges(stock: Stock) -> list[Gauge]:
    """List the gauges for a stock. A and C measure across the page, B and D down it.

    A roll's printer cannot print over a label's edge, so it gets two lines instead of scales.
    """
    across, down = _scales(stock, 0, "AC"), _scales(stock, 1, "BD")
    if across and down:
        return [across[0], down[0], across[1], down[1]]
    top, __, __, left = stock.margins
    inset = _CLEAR if stock.page else 2 * MM
    at = round((left + inset) / MM) * MM, round((top + inset) / MM) * MM
    return [Gauge("A", 0, at), Gauge("B", 1, at)]


def _scales(stock: Stock, axis: int, letters: str) -> list[Gauge]:
    """Scales on the two label edges that lie furthest apart along an axis."""
    if stock.page is None:
        return []
    other = 1 - axis
    edges = [
        (round(corner[axis] + side * size[axis], 3), corner[other] + size[other] / 2, name)
        for corner, size in _die_cuts(stock)
        for side, name in enumerate(_EDGES[axis])
        if _CLEAR <= corner[axis] + side * size[axis] <= stock.page[axis] - _CLEAR
    ]
    if not edges:
        return []
    scales = []
    # Near the middle, where a skewed sheet errs least, but apart, as the two may share an edge.
    for letter, outermost, share in zip(letters, (min, max), (0.42, 0.58), strict=True):
        place, middle = outermost(edges)[0], share * stock.page[other]
        __, along, name = min((abs(b - middle), b, name) for a, b, name in edges if a == place)
        scales.append(Gauge(letter, axis, (along, place) if axis else (place, along), name))
    return scales


def calibration_document(stock: Stock, site: Site, for_browser: bool = False) -> Document:
    pages, megapixels = (
        [calibration_page(stock, site, for_browser)],
        read_limits(site).raster_megapixels,
    )
    return make_document(pages, "Calibration", [], megapixels=megapixels)


def calibration_page(stock: Stock, site: Site, for_browser: bool = False) -> Page:
    """Draw the page to print on the stock. It is never calibrated, so that it shows the drift.

    It tells its reader to give the readings to the command, or to type them in the browser.
    """
    shape = typesetter(site).in_face(Face()).shape
    width, height = stock.page or _label_size(stock)
    on_page = gauges(stock)
    draw = _scales_page if on_page[0].edge else _lines_page
    marks = [*_outlines(stock), *draw(stock, on_page, (width, height), shape, for_browser)]
    return Page(width, height, marks, stock.dpi)


def _label_size(stock: Stock) -> Point:
    return stock.width, stock.height or _TAPE_LENGTH


def _outlines(stock: Stock) -> Iterator[Mark]:
    """The labels of a sheet, but for those at the paper's very edge, which no printer reaches."""
    page = stock.page or (0, 0)
    for corner, size in _die_cuts(stock):
        if all(MM < corner[axis] < page[axis] - size[axis] - MM for axis in (0, 1)):
            yield Rectangle(*corner, *size, stroke=_HAIRLINE, grey=0.6)


def _die_cuts(stock: Stock) -> list[tuple[Point, Point]]:
    """The corner and size of every label on a page, a set's parts each by itself."""
    parts = [part[1:] for part in stock.parts] or [(0, 0, *_label_size(stock))]
    return [
        ((x + left, y + top), (width, height))
        for x, y in stock.positions
        for left, top, width, height in parts
    ]


def _scales_page(
    stock: Stock, scales: list[Gauge], page: Point, shape: _Shape, for_browser: bool
) -> Iterator[Mark]:
    levels = sorted([0, page[1], *(scale.at[1] for scale in scales)])
    top, bottom = max(pairwise(levels), key=lambda band: band[1] - band[0])
    quoted = f'"{stock.id}"' if " " in stock.id else stock.id
    words = [
        _("Calibration of {stock}").format(stock=stock.id),
        _("1. Print this on a sheet of labels at actual size (100%), not fitted to the page."),
        _("2. At A, B, C and D, read the number where the label's real edge crosses the scale."),
        "3. Give the four numbers, with any minus signs, in place of A,B,C,D in:",
        f"shelfprint calibrate --stock {quoted} --readings A,B,C,D",
        "4. Copy the lines that it prints into site.toml.",
    ]
    if for_browser:
        words[3:] = [_("3. Type the four numbers, with any minus signs, in the browser.")]
    room = page[0] - 2 * _CLEAR, max(bottom - top - 2 * _CLEAR, 10 * MM)
    width, height, lines = _fit_words(words, room, shape)
    x, y = (page[0] - width) / 2, (top + bottom - height) / 2
    yield Rectangle(x - MM, y - MM, width + 2 * MM, height + 2 * MM, grey=1)
    yield Group(x, y, lines)
    for scale in scales:
        yield from _scale(scale, shape)


def _scale(gauge: Gauge, shape: _Shape) -> Iterator[Mark]:
    x, y = gauge.at
    for half in range(-2 * _REACH, 2 * _REACH + 1):
        step = half / 2 * MM
        length = (1 if half % 2 else 1.8 if half % 4 else 2.6) * MM
        if gauge.axis:
            yield Rectangle(x - length, y + step - _HAIRLINE / 2, length, _HAIRLINE)
        else:
            yield Rectangle(x + step - _HAIRLINE / 2, y - length, _HAIRLINE, length)
        if half % 4 == 0:
            number = shape(str(half // 2))
            if gauge.axis:
                yield Text(x + 6 - number.width * 5, y + step + 1.8, 5, number)
            else:
                yield Text(x + step - number.width * 2.5, y + 5.5, 5, number)
    # The caption sits on the label whose edge is meant: its neighbour's may cross the scale too.
    caption = shape(f"{gauge.letter}: {gauge.edge_in_words}")
    is_near_edge = gauge.edge == _EDGES[gauge.axis][0]
    if gauge.axis:
        yield Text(x + 9, y + (9 if is_near_edge else -4), 7, caption)
    else:
        yield Text(x + (3 if is_near_edge else -3 - caption.width * 7), y - 10, 7, caption)


def _lines_page(
    stock: Stock, lines: list[Gauge], page: Point, shape: _Shape, for_browser: bool
) -> Iterator[Mark]:
    x, y = lines[0].at
    __, right, bottom, __ = (_CLEAR,) * 4 if stock.page else stock.margins
    width, height = max(page[0] - right - MM - x, MM), max(page[1] - bottom - MM - y, MM)
    yield Rectangle(x - _HAIRLINE, y, 2 * _HAIRLINE, height)
    yield Rectangle(x, y - _HAIRLINE, width, 2 * _HAIRLINE)
    words = [
        _("Measure in mm"),
        _("from edge to line:"),
        _("A, left (ideal: {mm})").format(mm=round(x / MM)),
        _("B, top (ideal: {mm})").format(mm=round(y / MM)),
    ]
    if not for_browser:
        words += ["Then calibrate with", "--readings A,B"]
    room = max(width - MM, MM), max(height - MM, MM)
    yield Group(x + MM, y + MM, _fit_words(words, room, shape)[2])


def _fit_words(words: Sequence[str], room: Point, shape: _Shape) -> tuple[float, float, list[Mark]]:
    """Set words as large as the room allows, up to 11 points. Returns width, height and marks."""
    lines = [shape(each) for each in words]
    widest = max(line.width for line in lines)
    size = min(11, room[0] / widest, room[1] / (len(lines) * _LEADING))
    marks: list[Mark] = [
        Text(0, (row * _LEADING + 1) * size, size, line) for row, line in enumerate(lines)
    ]
    return widest * size, len(lines) * _LEADING * size, marks


def calibration_settings(stock: Stock, readings: str) -> str:
    """Turn the calibration page's readings, such as "1,-0.5,2,0", into lines for site.toml."""
    on_page = gauges(stock)
    letters = ",".join(gauge.letter for gauge in on_page)
    try:
        numbers = [float(each) for each in readings.replace("−", "-").replace(",", " ").split()]
    except ValueError:
        numbers = []
    if len(numbers) != len(on_page):
        cause = _("the readings '{readings}' are not the {on_page} numbers {letters}").format(
            readings=readings, on_page=len(on_page), letters=letters
        )
        advice = _("Put commas between them and write halves with a point, as in 1.5.")
        raise ShelfprintError(cause, advice)
    offset, scale = drift_from_readings(stock, numbers)
    is_bare = re.fullmatch(r"[A-Za-z0-9_-]+", stock.id)
    return (
        f"[calibration.{stock.id if is_bare else json.dumps(stock.id, ensure_ascii=False)}]\n"
        f"offset = [{offset[0]:.2f}, {offset[1]:.2f}]\n"
        f"scale = [{scale[0]:.4f}, {scale[1]:.4f}]\n"
    )


def drift_from_readings(stock: Stock, readings: Sequence[float]) -> tuple[list[float], list[float]]:
    """The offset in mm and the scale that undo what was read, one reading for each gauge."""
    pairs = [gauge.aim(each * MM) for gauge, each in zip(gauges(stock), readings, strict=True)]
    _refuse_lines_off_the_label(stock, readings)
    offsets, scales = zip(*map(_offset_and_scale, (pairs[0::2], pairs[1::2])), strict=True)
    is_near = all(abs(offset) <= FURTHEST * MM for offset in offsets)
    if not (is_near and all(SMALLEST <= scale <= LARGEST for scale in scales)):
        cause = _("the readings are further out than a printer drifts")
        advice = _("Check the stock, print the page at actual size and read it again.")
        raise ShelfprintError(cause, advice)
    # Adding 0 turns -0.0 into 0.0.
    return [round(each / MM, 2) + 0 for each in offsets], [round(each, 4) for each in scales]


def _refuse_lines_off_the_label(stock: Stock, readings: Sequence[float]) -> None:
    """A slip such as 40 for 4.0 would otherwise move every label's text off the label."""
    for gauge, reading in zip(gauges(stock), readings, strict=True):
        size = (stock.page or _label_size(stock))[gauge.axis] / MM
        if not gauge.edge and reading >= size:
            cause = _("a line at {reading} mm would be off the label, which measures {size} mm")
            raise ShelfprintError(
                cause.format(reading=f"{reading:g}", size=f"{size:.4g}"),
                _("Check the stock, print the page at actual size and read it again."),
                field=gauge.letter,
            )


def _offset_and_scale(pairs: list[tuple[float, float]]) -> tuple[float, float]:
    """Fit one axis to pairs of (a place on the paper, where to draw to hit it)."""
    (first, first_drawn), (last, last_drawn) = pairs[0], pairs[-1]
    span = last - first
    scale = (last_drawn - first_drawn) / span if span >= _SHORTEST_SPAN else 1
    return (first_drawn + last_drawn - scale * (first + last)) / 2, scale
