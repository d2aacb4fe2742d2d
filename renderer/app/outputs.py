"""The forms that a finished document can take, declared once for the commands and the API."""

from collections.abc import Sequence
from dataclasses import replace

from renderer.app.options import Option

PAGE_FORMATS = ("pdf", "png")
PRINTED_FORMATS = (*PAGE_FORMATS, "zpl")
LABEL_FORMATS = (*PRINTED_FORMATS, "xml")
PICTURE_DPI = 300  # of a PNG, unless another is asked for

PAGE = Option("page", "For png: the page, counted from 1.", "number", limits=(1, 1_000_000))
DPI = Option(
    "dpi", "The printer's resolution. ZPL takes 203, 300 or 600.", "number", limits=(72, 2400)
)
# A service also draws thumbnails, and is not to be asked for the finest pictures.
SERVED_DPI = replace(DPI, help="For png and zpl: dots to the inch.", limits=(36, 600))


def format_option(formats: Sequence[str], usual: str = "pdf", note: str = "") -> Option:
    """The choice of a format, for a request. A command takes it from its output's file name."""
    return Option("format", f"{usual} by default. {note}".strip(), choices=formats)
