"""Read a form's picture files, and hand them to reportlab."""

import threading
from io import BytesIO
from pathlib import Path

from PIL import Image
from reportlab import rl_config
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from renderer.base.language import _
from renderer.base.problems import ShelfprintError

_SETTINGS_LOCK = threading.Lock()


def read_image(path: Path) -> Image.Image | None:
    """Load a picture. Returns None for a file that is not one."""
    try:
        return image_in(path.read_bytes())
    except OSError:
        return None


def image_in(data: bytes) -> Image.Image | None:
    try:
        image = Image.open(BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP"))
        image.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return image


def draw_image(canvas: Canvas, path: Path) -> None:
    """Draw a picture in the square from (0, 0) to (1, 1)."""
    image = _for_reportlab(path)
    # ASCII85 is slow and makes the file larger. The setting is the host program's, so it goes back.
    with _SETTINGS_LOCK:
        setting, rl_config.useA85 = rl_config.useA85, 0
        try:
            canvas.drawImage(image, 0, 0, 1, 1, mask="auto")
        finally:
            rl_config.useA85 = setting


def _for_reportlab(path: Path) -> ImageReader:
    if not (image := read_image(path)):
        raise ShelfprintError(
            _("cannot be read as a picture"), _("Use PNG, JPEG, GIF or BMP."), path
        )
    if image.format == "JPEG" and image.mode in ("L", "RGB"):
        return ImageReader(BytesIO(path.read_bytes()))  # embedded as it is
    if image.mode.startswith("I"):  # 16-bit grey, which converting would clip to white
        image = image.point(lambda level: level / 257).convert("L")
    opaque = "L" if image.mode in ("1", "L") else "RGB"
    return ImageReader(image.convert("RGBA" if image.has_transparency_data else opaque))
