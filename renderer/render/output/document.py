"""The finished document."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain

from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.render.output.colours import BLACK_OR_WHITE, Shades
from renderer.render.output.marks import Page
from renderer.site.limits import Limits


@dataclass(frozen=True)
class Document:
    """A PDF and what went wrong on the way. With nothing to print, it has no data or pages."""

    data: bytes = field(repr=False)
    page_count: int
    problems: list[Problem]
    page_size: tuple[float, float] = (0, 0)  # in points; on tape, the longest page's
    raster_megapixels: int = field(default=Limits.raster_megapixels, kw_only=True, repr=False)
    labels: int = field(default=0, kw_only=True, repr=False)  # the places on the stock that it uses
    shades: Shades = field(default="colour", kw_only=True, repr=False)  # that its printer has

    def __bytes__(self) -> bytes:
        return self.data

    def png(self, page: int = 1, dpi: int = 300) -> bytes:
        """One page, rasterised from the PDF itself."""
        if not 1 <= page <= self.page_count:
            cause = _("there is no page {page}: the document has {page_count}").format(
                page=page, page_count=self.page_count
            )
            raise ShelfprintError(cause, field="page")
        (picture,) = pages_as_png(self, dpi, [page - 1])
        return picture

    def zpl(self, dpi: int) -> bytes:
        """Every page as a ZPL label. Bars are whole dots only at the dpi it was laid out for."""
        from renderer.render.output.zpl import pdf_as_zpl

        return pdf_as_zpl(self.data, dpi, self.raster_megapixels) if self.page_count else b""


def pages_as_png(
    document: Document, dpi: int, pages: Iterable[int] | None = None
) -> Iterator[bytes]:
    """A PNG of every page, or of the given ones counted from 0, in its printer's shades."""
    from renderer.render.output.pdf_pages import has_colour
    from renderer.render.output.raster import as_png, rasterise

    is_coloured, limit = has_colour(document.data), document.raster_megapixels
    grey = not is_coloured or document.shades != "colour"
    loses_greys = is_coloured and document.shades == "black"
    for image in rasterise(document.data, dpi, pages, grey=grey, megapixels=limit):
        yield as_png(image.point(BLACK_OR_WHITE) if loses_greys else image, dpi)


def make_document(
    pages: Iterable[Page],
    title: str,
    problems: list[Problem],
    verify: bool = False,
    megapixels: int = Limits.raster_megapixels,
) -> Document:
    """Draw pages as a PDF, and scan its barcodes if asked. `problems` may grow meanwhile."""
    pages = iter(pages)
    first = next(pages, None)
    if first is None:
        return Document(b"", 0, problems)
    # Not before the first page, so that any workers are busy while reportlab is loaded.
    from renderer.render.output.pdf import write_pdf

    if verify:
        from renderer.render.output import verify as verifier

    barcodes: list[Sequence[verifier.PlacedBarcode]] = []
    sizes: set[tuple[float, float]] = set()

    def note_page(page: Page) -> Page:
        barcodes.append(verifier.placed_barcodes(page) if verify else ())
        sizes.add((page.width, page.height))
        return page

    data = write_pdf(map(note_page, chain([first], pages)), title)
    if verify and (failures := verifier.verify(data, barcodes, max(first.dpi, 300), megapixels)):
        return Document(b"", 0, problems + failures)  # a wrong label is worse than none
    return Document(data, len(barcodes), problems, max(sizes), raster_megapixels=megapixels)
