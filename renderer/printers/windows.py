"""The Windows spooler. A job is known there by its ticket's name, as its numbers are reused."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pywintypes
import win32print

from renderer.base.language import _, translatable
from renderer.printers import windows_status
from renderer.printers.delivery import (
    CHUNK,
    PrintArea,
    Printer,
    PrinterState,
    Progress,
    RefusedError,
    Size,
    Ticket,
    broke_off,
    uncertain_error,
    unreachable_error,
)
from renderer.printers.installed import InstalledPrinter, find_installed, no_service_error
from renderer.printers.windows_driver import Queue, open_canvas

_LOCAL_AND_SHARED = win32print.PRINTER_ENUM_LOCAL | win32print.PRINTER_ENUM_CONNECTIONS
_MOST_JOBS = 10_000
_history = windows_status.JobHistory()


def installed_printers() -> list[InstalledPrinter]:
    try:
        # At level 4 Windows answers from its own records, and waits for no print server.
        listed = win32print.EnumPrinters(_LOCAL_AND_SHARED, None, 4)
    except pywintypes.error as error:
        raise no_service_error("Print Spooler") from error
    return [InstalledPrinter(each["pPrinterName"]) for each in listed]


def send(printer: Printer, data: bytes, ticket: Ticket, before_sending: Callable[[], None]) -> str:
    with _open_queue(printer) as queue:
        if printer.format != "pdf":
            before_sending()
            _write_raw(printer, queue, data, ticket)
            return ticket.name
        with open_canvas(printer, queue, ticket.size) as canvas:
            pictures = canvas.pictures(printer, data, ticket)
            before_sending()
            with _starting(printer):
                win32print.StartDoc(canvas.context, (ticket.name, None, None, 0))
            with _spooling(printer, lambda: win32print.AbortDoc(canvas.context)):
                canvas.draw(pictures, ticket)
                win32print.EndDoc(canvas.context)
    return ticket.name


def state(printer: Printer) -> PrinterState:
    with _open_queue(printer) as queue:
        reason = _hindrance(printer, queue)
    return PrinterState(not reason, reason)


def follow(printer: Printer, ticket_name: str) -> Progress:
    with _open_queue(printer) as queue:
        job = _find_job(queue, ticket_name)
        status = None if job is None else job["Status"]
        return _history.progress(printer, ticket_name, status, _hindrance(printer, queue))


def find_sent(printer: Printer, ticket_name: str) -> str | None:
    with _open_queue(printer) as queue:
        job = _find_job(queue, ticket_name)
    # One that was still being written when its sender stopped is not whole.
    return ticket_name if job and not job["Status"] & windows_status.SPOOLING else None


def cancel(printer: Printer, ticket_name: str) -> None:
    with _open_queue(printer) as queue:
        if (job := _find_job(queue, ticket_name)) is None:
            raise RefusedError(
                _("printer '{name}' cannot give back what it was sent").format(name=printer.name)
            )
        win32print.SetJob(queue.handle, job["JobId"], 0, None, win32print.JOB_CONTROL_DELETE)
        _history.note_cancelled(printer, ticket_name)


def print_area(printer: Printer, page: Size) -> PrintArea:
    with _open_queue(printer) as queue, open_canvas(printer, queue, page) as canvas:
        return PrintArea((min(canvas.dpi),), canvas.placement.edges, canvas.has_colour)


@contextmanager
def _open_queue(printer: Printer) -> Iterator[Queue]:
    """Open a printer's queue. Any error of Windows within counts as the printer being off."""
    name = find_installed(printer, installed_printers())
    try:
        handle = win32print.OpenPrinter(name)
        try:
            yield Queue(name, handle, win32print.GetPrinter(handle, 2))
        finally:
            with suppress(pywintypes.error):  # by now the job may be in, and must not go again
                win32print.ClosePrinter(handle)
    except pywintypes.error as error:
        raise unreachable_error(printer, error) from error


def _write_raw(printer: Printer, queue: Queue, data: bytes, ticket: Ticket) -> None:
    with _starting(printer):
        win32print.StartDocPrinter(queue.handle, 1, (ticket.name, None, "RAW"))
    with _spooling(printer, lambda: win32print.AbortPrinter(queue.handle)):
        win32print.StartPagePrinter(queue.handle)
        sent = 0
        while sent < len(data):
            if not (taken := win32print.WritePrinter(queue.handle, data[sent : sent + CHUNK])):
                raise uncertain_error(printer, translatable("hung up before it had read the job"))
            sent += taken
        win32print.EndPagePrinter(queue.handle)
        win32print.EndDocPrinter(queue.handle)


@contextmanager
def _starting(printer: Printer) -> Iterator[None]:
    """A job that Windows will not even begin has not printed."""
    try:
        yield
    except pywintypes.error as error:
        cause = translatable("printer '{name}' refused: {said}")
        said = error.strerror.rstrip(".")
        raise RefusedError(cause.format(name=printer.name, said=said)) from error


@contextmanager
def _spooling(printer: Printer, withdraw: Callable[[], None]) -> Iterator[None]:
    """Withdraw a job that fails midway. Windows may have begun to print it."""
    try:
        yield
    except BaseException as error:
        with suppress(pywintypes.error):
            withdraw()
        if isinstance(error, pywintypes.error):
            raise uncertain_error(printer, broke_off(error)) from error
        raise


def _find_job(queue: Queue, ticket_name: str) -> dict[str, Any] | None:
    try:
        jobs = win32print.EnumJobs(queue.handle, 0, _MOST_JOBS, 1)
    except pywintypes.error:
        if queue.details["cJobs"]:
            raise
        return None  # Wine cannot list jobs, but does count them
    return next((job for job in jobs if job["pDocument"] == ticket_name), None)


def _hindrance(printer: Printer, queue: Queue) -> str:
    return windows_status.printer_hindrance(
        printer, queue.details["Status"], queue.details["Attributes"]
    )
