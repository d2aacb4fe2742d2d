"""A job's pages as a printer's own dots, for printers that take no PDF."""

import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from PIL import Image

from renderer.base.language import translatable
from renderer.printers.delivery import Printer, RefusedError, Ticket
from renderer.printers.papers import Placement, is_one_label
from renderer.render.output.colours import BLACK_OR_WHITE, INKED
from renderer.render.output.marks import MM
from renderer.render.output.pdf_pages import text_boxes
from renderer.render.output.raster import rasterise

_FINE_DPI = 600  # from here up, a bar that is one dot out still scans well
_HAIR = 0.3 * MM  # of a letter's box may be lost, and the letter still read
# A bar's edge comes out a shade short of black, which a printer would speckle.
_CLEANED = [0] * 16 + list(range(16, 240)) + [255] * 16


class PackedImage(NamedTuple):
    """A picture that takes little room, so that a whole job's can be held or sent to a process."""

    mode: str
    size: tuple[int, int]
    data: bytes

    @classmethod
    def of(cls, image: Image.Image) -> Self:
        return cls(image.mode, image.size, zlib.compress(image.tobytes(), 1))

    def unpacked(self) -> Image.Image:
        return Image.frombytes(self.mode, self.size, zlib.decompress(self.data))


def best_resolution(dpi: int, resolutions: Sequence[int]) -> int:
    """Of a printer's resolutions, the lowest on whose dots bars drawn for `dpi` fall."""
    whole = [each for each in resolutions if each % dpi == 0]
    return min(whole) if whole else next(iter(resolutions), dpi)


def check_bars(printer: Printer, pdf: bytes, ticket: Ticket, dpi: int) -> None:
    """Refuse a label whose bars would come out uneven at this resolution."""
    if dpi % ticket.dpi == 0 or dpi >= _FINE_DPI or not is_one_label(ticket.size):
        return
    if any(map(_barcodes, rasterise(pdf, ticket.dpi, grey=True, megapixels=ticket.megapixels))):
        cause = translatable("the job was not drawn for the {dpi} dpi of printer '{name}'")
        advice = translatable("Set the printer's dpi to {dpi}, and make the labels again.")
        raise RefusedError(cause.format(dpi=dpi, name=printer.name), advice.format(dpi=dpi))


def may_lose_edges(ticket: Ticket, placement: Placement) -> bool:
    """Whether this is a label that the printer cannot print right up to its edges."""
    return is_one_label(ticket.size) and any(placement.edges) and not ticket.may_reach_edges


def check_edges(printer: Printer, pdf: bytes, ticket: Ticket, placement: Placement) -> None:
    """Refuse a label that would lose text or a barcode to the printer's unprintable edge."""
    if not may_lose_edges(ticket, placement):
        return
    top, right, bottom, left = placement.edges
    area = (left - _HAIR, top - _HAIR, ticket.width - right + _HAIR, ticket.height - bottom + _HAIR)
    if _cuts_text(pdf, area) or _cuts_barcodes(pdf, ticket, area):
        cause = translatable("printer '{name}' cannot print so near the label's edge")
        advice = translatable(
            "Make the labels again, on a stock with margins of {top}, {right}, {bottom} and {left}"
            " mm (top, right, bottom, left)."
        )
        sides = zip(("top", "right", "bottom", "left"), placement.edges, strict=True)
        margins = {side: f"{edge / MM:.1f}" for side, edge in sides}
        raise RefusedError(cause.format(name=printer.name), advice.format(**margins))


def paper_images(
    pdf: bytes, ticket: Ticket, placement: Placement, dpi: int, in_colour: bool
) -> Iterator[Image.Image]:
    """Picture each whole piece of paper, with its page turned and placed on whole dots."""
    size = [max(1, int(side * dpi / 72 + 0.01)) for side in placement.paper.size]
    x, y = (round(gap * dpi / 72) for gap in placement.corner)
    shades = BLACK_OR_WHITE if is_one_label(ticket.size) and not in_colour else _CLEANED
    for page in rasterise(pdf, dpi, grey=not in_colour, megapixels=ticket.megapixels):
        upright = page.point(shades * len(page.mode))
        paper = Image.new(page.mode, (size[0], size[1]), "white")
        paper.paste(upright.rotate(90, expand=True) if placement.is_turned else upright, (x, y))
        yield paper


def checked_paper_images(
    printer: Printer,
    pdf: bytes,
    ticket: Ticket,
    placement: Placement,
    printers_dpi: int,
    dpi: int,
    in_colour: bool,
) -> list[PackedImage]:
    """All of a job's `paper_images`, unless the printer would spoil its bars or cut its edges."""
    check_bars(printer, pdf, ticket, printers_dpi)
    check_edges(printer, pdf, ticket, placement)
    return list(map(PackedImage.of, paper_images(pdf, ticket, placement, dpi, in_colour)))


def _cuts_text(pdf: bytes, area: tuple[float, float, float, float]) -> bool:
    return not all(_is_within(box, area) for box in text_boxes(pdf))


def _cuts_barcodes(pdf: bytes, ticket: Ticket, area: tuple[float, float, float, float]) -> bool:
    left, top, right, bottom = dots = [round(each * ticket.dpi / 72) for each in area]
    for page in rasterise(pdf, ticket.dpi, grey=True, megapixels=ticket.megapixels):
        ink = page.point(INKED).getbbox()
        if ink and not _is_within(ink, dots):  # a band of colour may well run off the label
            kept = (max(left, 0), max(top, 0), min(right, page.width), min(bottom, page.height))
            printed = Image.new("L", page.size, "white")
            printed.paste(page.crop(kept), kept[:2])
            if _barcodes(page) - _barcodes(printed):
                return True
    return False


def _is_within(box: Sequence[float], area: Sequence[float]) -> bool:
    return area[0] <= box[0] and area[1] <= box[1] and box[2] <= area[2] and box[3] <= area[3]


def _barcodes(image: Image.Image) -> set[str]:
    import zxingcpp

    return {found.text for found in zxingcpp.read_barcodes(image)}
