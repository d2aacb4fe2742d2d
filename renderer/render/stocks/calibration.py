"""The offset and scale that undo a printer's drift."""

from dataclasses import dataclass, replace

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.render.output.marks import MM
from renderer.render.stocks.stocks import Stock, find_stock
from renderer.site import Site
from renderer.site.schema.printing import CalibrationSettings, Drift


@dataclass(frozen=True)
class Calibration:
    """What belongs at x is drawn at offset_x + x * scale_x, in points; likewise y."""

    offset_x: float = 0
    offset_y: float = 0
    scale_x: float = 1
    scale_y: float = 1


UNCALIBRATED = Calibration()


def read_calibration(site: Site, stock: Stock) -> Calibration:
    """[calibration], with whatever [calibration.STOCK-ID] sets in its place."""
    settings = site.read(CalibrationSettings)
    calibration = for_any_stock = corrected(UNCALIBRATED, settings)
    for name, own in settings.stocks.items():
        try:
            if find_stock(name, site).id == stock.id:
                calibration = corrected(for_any_stock, own)
        except ShelfprintError as error:
            raise settings.mistake(
                name, _("cannot be used: {cause}").format(cause=error.cause), error.advice
            ) from error
    return calibration


def corrected(base: Calibration, drift: Drift) -> Calibration:
    """The calibration, with the offset and the scale of a section that sets them."""
    if drift.offset:
        base = replace(base, offset_x=drift.offset[0] * MM, offset_y=drift.offset[1] * MM)
    if drift.scale:
        base = replace(base, scale_x=drift.scale[0], scale_y=drift.scale[1])
    return base
