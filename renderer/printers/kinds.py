"""The kinds of printer, by their URI's scheme, and what can be asked of any of them."""

import re
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

from renderer.base.language import _
from renderer.printers import folder, ipp, raw_socket, system
from renderer.printers.delivery import (
    Printer,
    PrinterKind,
    PrinterOffError,
    PrinterState,
    Progress,
    RefusedError,
    Ticket,
)

KINDS = {
    "system": system.KIND,
    "socket": raw_socket.KIND,
    "ipp": ipp.KIND,
    "ipps": ipp.SECURE_KIND,
    "file": folder.KIND,
}


def kind_of(uri: str) -> PrinterKind:
    return KINDS[urlsplit(uri).scheme]


def uri_fault(uri: str) -> tuple[str, str] | None:
    """Why a URI cannot be printed to, and advice. Neither quotes it: it may hold a password."""
    *others, last = (kind.example for kind in KINDS.values())
    advice = _("Write {others} or {last}.").format(others=", ".join(others), last=last)
    try:
        parts = urlsplit(uri)
        _port, _host = parts.port, (parts.hostname or "").encode("idna")
    except ValueError:
        return _("has a host or port that cannot be read"), advice
    if parts.scheme not in KINDS:
        return _("is not a kind of address that can be printed to"), advice
    if fault := kind_of(uri).uri_fault(uri):
        return fault[0], advice if fault[1] is None else fault[1]
    return None


def send(printer: Printer, data: bytes, ticket: Ticket, before_sending: Callable[[], None]) -> str:
    """Send a job. Gives the printer's id for it, to follow, or "" if the delivery is complete.

    `before_sending` is called once the way is open and before the printer can have any of
    the job; again, if a log-in was asked for in between. If it raises, nothing is sent.
    """
    return kind_of(printer.uri).send(printer, data, ticket, before_sending)


def follow(printer: Printer, printers_id: str) -> Progress:
    """Ask how far a job has come. Raises PrinterOffError if the printer cannot say just now."""
    return kind_of(printer.uri).follow(printer, printers_id)


def find_sent(printer: Printer, ticket_name: str) -> str | None:
    """Find the printer's id for the job of this name. None does not prove that it never came."""
    return kind_of(printer.uri).find_sent(printer, ticket_name)


def cancel(printer: Printer, printers_id: str) -> None:
    """Stop a job. Raises RefusedError if it is too late, and PrinterOffError if none answers."""
    if not (cancel_job := kind_of(printer.uri).cancel):
        raise RefusedError(
            _("printer '{name}' cannot give back what it was sent").format(name=printer.name)
        )
    cancel_job(printer, printers_id)


def printer_state(printer: Printer) -> PrinterState:
    """Ask whether a printer would take a job, without printing anything."""
    try:
        return kind_of(printer.uri).state(printer)
    except (PrinterOffError, RefusedError) as error:
        return PrinterState(False, error.cause)


def printer_states(printers: Iterable[Printer]) -> list[PrinterState]:
    """Ask several printers at once, so that those which are off time out together."""
    with ThreadPoolExecutor(32) as pool:
        return list(pool.map(printer_state, printers))


def without_address(text: str, printer: Printer) -> str:
    """Put the printer's name wherever a text quotes its URI, host or folder."""
    uri, path = urlsplit(printer.uri), kind_of(printer.uri).local_path(printer.uri)
    for part in filter(None, (printer.uri, uri.netloc.rpartition("@")[2], uri.hostname, path)):
        text = re.sub(rf"(?<!\w){re.escape(part)}(:\d+)?(?!\w)", lambda __: printer.name, text)
    return text
