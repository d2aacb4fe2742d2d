"""Draw a job's pages through a Windows printer's driver, on its paper of the right size."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import pywintypes
import win32con
import win32gui
import win32print
from PIL import ImageWin

from renderer.base.language import translatable
from renderer.printers.delivery import Printer, RefusedError, Size, Ticket
from renderer.printers.page_images import PackedImage, checked_paper_images
from renderer.printers.papers import (
    Paper,
    PaperRange,
    Placement,
    best_placement,
    is_one_label,
    no_paper_error,
    place_page,
)
from renderer.render.output.marks import MM
from renderer.render.output.pdf_pages import has_colour

_UNIT = MM / 10  # in which Windows gives sizes of paper
_SAME_PAPER = 3 * MM  # a driver's canvas may differ a little from the size that it lists
_SIZE_FIELDS = win32con.DM_PAPERWIDTH | win32con.DM_PAPERLENGTH
_FINEST_DPI = 600
_COLOUR_DEVICE = 32  # DC_COLORDEVICE, which win32con lacks


class Queue(NamedTuple):
    """An open printer."""

    name: str
    handle: Any
    details: dict[str, Any]  # PRINTER_INFO_2


@dataclass(frozen=True)
class Canvas:
    """A driver's device context, and where the job's page lies on it."""

    context: int
    dpi: tuple[int, int]  # across and down
    origin: tuple[int, int]  # its first dot, counted from the paper's corner
    placement: Placement
    has_colour: bool

    def pictures(self, printer: Printer, pdf: bytes, ticket: Ticket) -> list[PackedImage]:
        """Check the job and picture its pages, before any of it is sent."""
        dpi, in_colour = self._picture_dpi(ticket), self.has_colour and has_colour(pdf)
        job = printer, pdf, ticket.for_child(), self.placement, min(self.dpi), dpi, in_colour
        return list(ticket.convert(dpi, checked_paper_images, *job))

    def _picture_dpi(self, ticket: Ticket) -> int:
        dpi = min(self.dpi)
        if dpi > _FINEST_DPI or not is_one_label(ticket.size):  # such pictures would be huge
            dpi = ticket.dpi if dpi % ticket.dpi == 0 else min(dpi, _FINEST_DPI)
        return dpi

    def draw(self, pictures: list[PackedImage], ticket: Ticket) -> None:
        """Draw every page, each dot of its picture on a whole number of the printer's."""
        dpi = self._picture_dpi(ticket)
        left, top = (-dots for dots in self.origin)
        for paper in map(PackedImage.unpacked, pictures):
            width, height = paper.width * self.dpi[0] // dpi, paper.height * self.dpi[1] // dpi
            win32print.StartPage(self.context)
            ImageWin.Dib(paper).draw(self.context, (left, top, left + width, top + height))
            win32print.EndPage(self.context)
            if ticket.transfer:
                ticket.transfer.note_progress()
                if ticket.transfer.is_stopped:
                    raise InterruptedError


@contextmanager
def open_canvas(printer: Printer, queue: Queue, page: Size) -> Iterator[Canvas]:
    papers = _papers(queue)
    wanted = place_page(printer, page, papers, _ranges(queue)).paper
    context = win32gui.CreateDC("WINSPOOL", queue.name, _settings(printer, queue, wanted, papers))
    try:
        canvas = _measure(context, page, _capability(queue, _COLOUR_DEVICE) == 1)
        if canvas.placement.misfit > _SAME_PAPER:  # a driver swaps an unknown size for its usual
            raise no_paper_error(printer, page, papers)
        yield canvas
    finally:
        with suppress(pywintypes.error):
            win32gui.DeleteDC(context)


def _papers(queue: Queue) -> list[Paper]:
    numbers = _capability(queue, win32con.DC_PAPERS) or ()
    sizes = _capability(queue, win32con.DC_PAPERSIZE) or ()
    return [
        Paper(size["x"] * _UNIT, size["y"] * _UNIT, name=number)
        for number, size in zip(numbers, sizes, strict=False)
    ]


def _ranges(queue: Queue) -> list[PaperRange]:
    ends = [_capability(queue, each) for each in (win32con.DC_MINEXTENT, win32con.DC_MAXEXTENT)]
    sizes = [(end["Width"] * _UNIT, end["Length"] * _UNIT) for end in ends if end]
    return [PaperRange(*sizes)] if len(sizes) == 2 else []


def _capability(queue: Queue, which: int) -> Any:
    with suppress(pywintypes.error):  # a driver need not answer every question
        return win32print.DeviceCapabilities(queue.name, queue.details["pPortName"], which)
    return None


def _settings(printer: Printer, queue: Queue, paper: Paper, papers: list[Paper]) -> Any:
    """The printer's own settings, such as darkness, with one upright copy on this paper."""
    settings = queue.details["pDevMode"]
    if settings is None:
        cause = translatable("printer '{name}' has no driver that can draw a label")
        advice = translatable("Install it with its maker's driver first.")
        raise RefusedError(cause.format(name=printer.name), advice)
    settings.Orientation, settings.Duplex = win32con.DMORIENT_PORTRAIT, win32con.DMDUP_SIMPLEX
    settings.Copies, settings.Scale = 1, 100
    fields = settings.Fields & ~(_SIZE_FIELDS | win32con.DM_FORMNAME)
    if paper.name is None:
        is_taken = any(each.name == win32con.DMPAPER_USER for each in papers)
        settings.PaperSize = 0 if is_taken else win32con.DMPAPER_USER
        settings.PaperWidth, settings.PaperLength = (round(side / _UNIT) for side in paper.size)
        fields |= _SIZE_FIELDS
    else:
        settings.PaperSize = paper.name
    settings.Fields = fields | win32con.DM_PAPERSIZE | win32con.DM_ORIENTATION
    # The driver brings its private settings into line with these.
    both_ways = win32con.DM_IN_BUFFER | win32con.DM_OUT_BUFFER
    win32print.DocumentProperties(0, queue.handle, queue.name, settings, settings, both_ways)
    return settings


def _measure(context: int, page: Size, in_colour: bool) -> Canvas:
    """Ask the driver what paper it really has, and how much of it can be printed on."""

    def pair(across: int, down: int) -> tuple[int, int]:
        return win32print.GetDeviceCaps(context, across), win32print.GetDeviceCaps(context, down)

    dpi = pair(win32con.LOGPIXELSX, win32con.LOGPIXELSY)
    origin = pair(win32con.PHYSICALOFFSETX, win32con.PHYSICALOFFSETY)
    whole = pair(win32con.PHYSICALWIDTH, win32con.PHYSICALHEIGHT)
    printable = pair(win32con.HORZRES, win32con.VERTRES)
    (width, height), (left, top), (wide, high) = (
        (x * 72 / dpi[0], y * 72 / dpi[1]) for x, y in (whole, origin, printable)
    )
    paper = Paper(width, height, (top, width - left - wide, height - top - high, left))
    return Canvas(context, dpi, origin, best_placement(page, [paper]), in_colour)
