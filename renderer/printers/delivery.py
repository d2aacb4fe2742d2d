"""What every kind of printer shares: what it is handed, what it answers, and how it fails."""

import errno
import re
import socket
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple
from urllib.parse import urlsplit

from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.printers.transfer import Transfer
from renderer.render.stocks.stocks import Stock
from renderer.site.limits import Limits

CONNECT_SECONDS = 3
STALL_SECONDS = 300  # a printer stops reading while someone changes the roll
CHUNK = 16384

UriFault = tuple[str, str | None]  # a cause and advice; None advises the usual forms of URI
Size = tuple[float, float]  # width and height, in points
Edges = tuple[float, float, float, float]  # top, right, bottom and left, in points
NO_EDGES: Edges = (0, 0, 0, 0)

USE_ITS_DRIVER = translatable("Install the printer on this computer, and name it as system:NAME.")
_CLOSED = translatable("the connection was cut")
_NO_ROUTE = translatable("it is not on the network")
_ERRORS_IN_WORDS: tuple[tuple[type[Exception], str], ...] = (
    (TimeoutError, translatable("no answer in time")),
    (PermissionError, translatable("permission denied")),
    (ConnectionRefusedError, translatable("it refused the connection")),
    (ConnectionError, _CLOSED),
    (socket.gaierror, translatable("its name is not known on the network")),
    (FileNotFoundError, translatable("it was not found")),
)
_NUMBERS_IN_WORDS = {
    errno.ENOTCONN: _CLOSED,
    errno.ENETRESET: _CLOSED,
    errno.EHOSTUNREACH: _NO_ROUTE,
    errno.EHOSTDOWN: _NO_ROUTE,
    errno.ENETUNREACH: _NO_ROUTE,
    errno.ENETDOWN: _NO_ROUTE,
    errno.EADDRNOTAVAIL: _NO_ROUTE,
    errno.ENOSPC: translatable("the disk is full"),
}


@dataclass(frozen=True)
class Printer:
    """A printer as site.toml names it."""

    name: str
    uri: str = field(repr=False)  # it may hold a password: show `address` instead
    format: str = "pdf"
    stock: str | None = None
    form: str | None = None
    dpi: int | None = None  # None leaves it to the stock; a ZPL printer always has one
    certificate: Path | None = None
    has_tape: bool = False  # its stock is continuous, so no cut label's size is the right one
    local_socket: str = ""  # the file through which this computer's CUPS is reached
    colours: str = ""  # "black" or "all"; if empty, the printer is asked

    @property
    def address(self) -> str:
        """The URI without its user, password and options."""
        parts = urlsplit(self.uri)
        if parts.scheme == "system":  # all the rest is a name, whatever signs it has
            return self.uri
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"

    def takes(self, stock: Stock) -> bool:
        """A ZPL printer would silently drop the columns of a sheet that overhang its head."""
        return not (self.format == "zpl" and stock.kind == "sheet")


def convert_here(dpi: int, work: Callable[..., Any], *arguments: object) -> Any:
    return work(*arguments)


class Ticket(NamedTuple):
    """What a printer is told about a job, besides its document."""

    name: str  # unique to the job
    width: float  # of the page, in points
    height: float
    user: str = ""
    dpi: int = 300  # of the dots on which its bars were drawn
    megapixels: int = Limits.raster_megapixels
    may_reach_edges: bool = False  # a calibration page is meant to run off the label
    transfer: Transfer | None = None
    # Runs work that draws the job's pages at some dpi. A service hands a long job's to a child.
    convert: Callable[..., Any] = convert_here

    def for_child(self) -> "Ticket":
        """Without the parts that cannot cross to another process."""
        return self._replace(transfer=None, convert=convert_here)

    @property
    def size(self) -> Size:
        return self.width, self.height


class PrintArea(NamedTuple):
    """How a printer would print a page of some size."""

    resolutions: tuple[int, ...] = ()  # in dpi, its usual one first
    edges: Edges = NO_EDGES  # of the page, which it cannot reach
    has_colour: bool = True  # as is supposed of one that does not say


class Progress(NamedTuple):
    state: Literal["printing", "done", "failed", "cancelled", "unknown"]
    reason: str  # while printing, only what holds the job up


class PrinterState(NamedTuple):
    is_ready: bool
    reason: str


@dataclass(frozen=True)
class PrinterKind:
    """One way of reaching a printer. The functions of kinds.py say what each part must do."""

    example: str  # of its URI
    uri_fault: Callable[[str], UriFault | None]
    send: Callable[[Printer, bytes, Ticket, Callable[[], None]], str]
    state: Callable[[Printer], PrinterState]
    follow: Callable[[Printer, str], Progress]
    find_sent: Callable[[Printer, str], str | None] = lambda printer, ticket_name: None
    cancel: Callable[[Printer, str], None] | None = None
    print_area: Callable[[Printer, Size], PrintArea] | None = None
    local_path: Callable[[str], str] = lambda uri: ""  # as the system's errors would quote it
    takes_certificate: bool = False
    may_answer_busy: bool = False  # only after it has been sent the job, and at every try


class PrinterOffError(ShelfprintError):
    """Nothing was taken. Try again later."""


class RefusedError(ShelfprintError):
    """Certainly not printed, and trying again will not help."""


class UncertainError(ShelfprintError):
    """It may have printed, in whole or in part."""


class MisprintError(ShelfprintError):
    """The printer took the job, but whatever it printed is not to be used."""


def network_uri_fault(uri: str) -> UriFault | None:
    """Check the URI of a printer that has a host and a port."""
    parts = urlsplit(uri)
    if re.search(r"[\x00-\x20\x7f#]", uri) or "@" in parts.path + parts.query:
        return _("has a character out of place"), _("Write a space as %20, # %23, / %2F and @ %40.")
    if not parts.hostname or parts.port == 0:
        return _("lacks a host or a port"), None
    return (_("is too long"), "") if len(uri) > 1000 else None


def host_and_port(printer: Printer, usual_port: int) -> tuple[str, int]:
    parts = urlsplit(printer.uri)
    return parts.hostname or "", parts.port or usual_port


def unreachable_error(printer: Printer, error: Exception) -> PrinterOffError:
    cause = translatable("printer '{name}' cannot be reached: {error}")
    return PrinterOffError(cause.format(name=printer.name, error=describe_error(error)))


def uncertain_error(printer: Printer, what: str) -> UncertainError:
    cause = translatable("printer '{name}' {what}, so the job may or may not have printed")
    advice = translatable("Look at the printer before you print it again.")
    return UncertainError(cause.format(name=printer.name, what=what), advice)


def broke_off(error: Exception) -> str:
    """What a printer did when its connection failed midway, for `uncertain_error`."""
    return translatable("broke off ({error})").format(error=describe_error(error))


def describe_error(error: Exception) -> str:
    """Say what went wrong in words for the desk, or failing those in the system's own."""
    for kind, plain in _ERRORS_IN_WORDS:
        if isinstance(error, kind):
            return plain
    if isinstance(error, OSError) and error.errno in _NUMBERS_IN_WORDS:
        return _NUMBERS_IN_WORDS[error.errno]
    words = getattr(error, "strerror", None) or str(error)[:100] or type(error).__name__
    return words[:1].lower() + words[1:]
