"""A folder as a printer: each job appears in it as one whole file."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from threading import Lock
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from renderer.base.language import _, translatable
from renderer.printers.delivery import (
    Printer,
    PrinterKind,
    PrinterOffError,
    PrinterState,
    Progress,
    Ticket,
    UriFault,
    describe_error,
    uncertain_error,
)


class _Clock:
    """Stamps files so that they sort in order, even where the clock ticks slowly, as on Windows."""

    def __init__(self) -> None:
        self._lock, self._last = Lock(), datetime.now(UTC)

    def stamp(self) -> str:
        with self._lock:
            self._last = max(datetime.now(UTC), self._last + timedelta(microseconds=1))
            return f"{self._last:%Y%m%dT%H%M%S-%f}"


_CLOCK = _Clock()


def folder_path(uri: str) -> str:
    """The path in file:///srv/out, file:///C:/out, or a Windows share's file://server/share/out."""
    parts = urlsplit(uri)
    path = unquote(parts.path)
    if re.fullmatch("[A-Za-z]:", parts.netloc):
        return parts.netloc + path
    if parts.netloc.lower() not in ("", "localhost"):
        return f"//{parts.netloc}{path}"
    return path[1:] if re.match("/[A-Za-z]:", path) else path


def uri_fault(uri: str) -> UriFault | None:
    parts = urlsplit(uri)
    if not parts.path.startswith("/") or "@" in parts.netloc or re.search("\0|%00", uri):
        return _("must name a folder by its whole path"), _("Write file:///out or file:///C:/out.")
    if parts.query or parts.fragment:
        return _("has ? or # in a folder's name"), _("Write ? as %3F and # as %23.")
    return None


def send(printer: Printer, data: bytes, ticket: Ticket, before_sending: Callable[[], None]) -> str:
    folder, mark = _folder(printer), _file_stem(ticket.name)
    draft = folder / f".{mark}.part"
    try:
        try:
            # Not its parents: where they are missing, a share is not mounted.
            folder.mkdir(exist_ok=True)
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise _unwritable_error(printer, describe_error(error)) from error
        before_sending()
        try:
            draft.replace(folder / f"{_CLOCK.stamp()}-{mark}.{printer.format}")
        except OSError as error:
            with suppress(OSError):
                if draft.exists():
                    raise _unwritable_error(printer, describe_error(error)) from error
            what = translatable("lost its folder ({error})").format(error=describe_error(error))
            raise uncertain_error(printer, what) from error
    finally:
        with suppress(OSError):
            draft.unlink()
    sync_folder(folder)
    return ""


def find_sent(printer: Printer, ticket_name: str) -> str | None:
    with suppress(OSError, PrinterOffError):
        for path in _folder(printer).glob(f"[0-9]*-{_file_stem(ticket_name)}.*"):
            return path.name
    return None


def state(printer: Printer) -> PrinterState:
    folder = _folder(printer)
    try:
        nearest = folder if folder.exists() else folder.parent
        if not nearest.is_dir():
            raise _unwritable_error(printer, translatable("there is no such folder"))
    except OSError as error:
        raise _unwritable_error(printer, describe_error(error)) from error
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise _unwritable_error(printer, translatable("permission denied"))
    return PrinterState(True, "")


def _folder(printer: Printer) -> Path:
    folder = Path(folder_path(printer.uri))
    if not folder.is_absolute():
        raise _unwritable_error(printer, translatable("it is not a whole path on this system"))
    return folder


def _file_stem(ticket_name: str) -> str:
    """Make a ticket's name safe for a file, keeping apart names that only look alike."""
    readable = re.sub("[^A-Za-z0-9]+", "-", ticket_name)[:60].strip("-")
    digest = hashlib.sha256(ticket_name.encode(errors="backslashreplace")).hexdigest()
    return f"{readable}-{digest[:12]}"


def sync_folder(folder: Path) -> None:
    """Put the names of the folder's files on disk."""
    with suppress(OSError):  # Windows and some shares cannot sync a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _unwritable_error(printer: Printer, why: str) -> PrinterOffError:
    cause = translatable("printer '{name}' cannot write to its folder: {why}")
    return PrinterOffError(cause.format(name=printer.name, why=why))


KIND = PrinterKind(
    "file:///FOLDER",
    uri_fault,
    send,
    state,
    follow=lambda printer, file_name: Progress("done", ""),
    find_sent=find_sent,
    local_path=lambda uri: url2pathname(urlsplit(uri).path).rstrip("/\\"),
)
