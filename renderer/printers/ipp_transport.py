"""Carry one IPP request over HTTP or HTTPS (RFC 8010, section 4).

http.client uses no proxy and follows no redirect, so a job goes only where site.toml says.
"""

import socket
import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPResponse, HTTPSConnection
from urllib.parse import quote, urlsplit

from renderer.base.language import _, translatable
from renderer.printers.delivery import (
    CHUNK,
    CONNECT_SECONDS,
    Printer,
    PrinterOffError,
    RefusedError,
    broke_off,
    host_and_port,
    unreachable_error,
)
from renderer.printers.ipp_log_in import CHECK_LOG_IN, LogIn
from renderer.printers.ipp_messages import BadReplyError, Reply, read_reply
from renderer.printers.transfer import Transfer

_LONGEST_REPLY = 8_000_000
_TRY_LATER = (408, 429, 503)
_URI_SIGNS = "/%:=&?+,;[]"
_ADVICE = {403: CHECK_LOG_IN, 426: translatable("Start its uri with ipps://.")}


class NoAnswerError(Exception):
    """The request went out, and what the printer made of it is not known."""


def printer_uri(printer: Printer) -> str:
    """The address as a request states it."""
    return quote(printer.address, _URI_SIGNS)


def exchange(
    printer: Printer,
    body: bytes,
    seconds: float,
    before_sending: Callable[[], None] = lambda: None,
    transfer: Transfer | None = None,
) -> Reply:
    """Make a request and read its answer. A printer that first wants a log-in has taken nothing."""
    log_in, transfer = LogIn(printer, _path(printer)), transfer or Transfer()
    while True:
        with closing(_connect(printer)) as connection, transfer.over(connection.sock):
            before_sending()
            connection.sock.settimeout(seconds)
            try:
                # A printer may refuse and hang up before it has read all. Its answer still counts.
                with suppress(ConnectionError, ssl.SSLError):
                    _post(connection, _path(printer), log_in.headers, body, transfer)
                with connection.getresponse() as response:
                    if response.status != 401:
                        return read_reply(_answer(response, printer, seconds))
                    challenges = response.headers.get_all("WWW-Authenticate", [])
            except OSError as error:
                raise NoAnswerError(broke_off(error)) from error
            except (HTTPException, BadReplyError, ValueError) as error:
                raise NoAnswerError(translatable("gave an answer that is not IPP")) from error
        log_in.answer(challenges)


class _LocalConnection(HTTPConnection):
    """HTTP through a socket file, which is how CUPS listens on its own computer."""

    def __init__(self, path: str) -> None:
        super().__init__("localhost")
        self._path = path

    def connect(self) -> None:
        self.sock = socket.socket(socket.AF_UNIX)
        try:
            self.sock.settimeout(CONNECT_SECONDS)
            self.sock.connect(self._path)
        except OSError:
            self.close()
            raise


def _connect(printer: Printer) -> HTTPConnection:
    host, port = host_and_port(printer, 631)
    connection: HTTPConnection
    try:
        if printer.local_socket:
            connection = _LocalConnection(printer.local_socket)
        elif urlsplit(printer.uri).scheme == "ipps":
            context = _tls_context(printer)
            connection = HTTPSConnection(host, port, timeout=CONNECT_SECONDS, context=context)
        else:
            connection = HTTPConnection(host, port, timeout=CONNECT_SECONDS)
        connection.connect()
    except ssl.SSLCertVerificationError as error:
        raise PrinterOffError(
            _("printer '{name}' has a certificate that is not trusted: {reason}").format(
                name=printer.name, reason=error.verify_message
            ),
            _("If it is its own, name a copy of it in printers.{name}.certificate.").format(
                name=printer.name
            ),
        ) from error
    except ssl.SSLError as error:
        cause = translatable("printer '{name}' did not accept a secure connection")
        raise PrinterOffError(cause.format(name=printer.name)) from error
    except OSError as error:
        raise unreachable_error(printer, error) from error
    return connection


def _tls_context(printer: Printer) -> ssl.SSLContext:
    context = ssl.create_default_context(cafile=printer.certificate)
    if printer.certificate:
        # The file alone says who the printer is: one that it made itself seldom has its address.
        context.check_hostname = False
        context.verify_flags = ssl.VERIFY_X509_PARTIAL_CHAIN
    return context


def _path(printer: Printer) -> str:
    return quote(urlsplit(printer.uri).path or "/", _URI_SIGNS)


def _post(
    connection: HTTPConnection, path: str, log_in: dict[str, str], body: bytes, transfer: Transfer
) -> None:
    def pieces() -> Iterator[bytes]:
        # So that the time-out is for a stall, and not for the whole of a long job.
        for start in range(0, len(body), CHUNK):
            yield body[start : start + CHUNK]
            transfer.note_progress()

    headers = {"Content-Type": "application/ipp", "Content-Length": str(len(body))}
    connection.request("POST", path, pieces(), headers | log_in)


def _answer(response: HTTPResponse, printer: Printer, seconds: float) -> bytes:
    said = translatable("answered with HTTP status {status}").format(status=response.status)
    if response.status in _TRY_LATER:
        cause = translatable("printer '{name}' is busy: it {said}")
        raise PrinterOffError(cause.format(name=printer.name, said=said))
    if 300 <= response.status < 500:
        advice = _ADVICE.get(response.status, translatable("Check its uri."))
        raise RefusedError(f"printer '{printer.name}' {said}", advice)
    if response.status != 200:
        raise NoAnswerError(said)
    data, deadline = bytearray(), time.monotonic() + seconds
    while piece := response.read1(CHUNK):
        data += piece
        if len(data) > _LONGEST_REPLY or time.monotonic() > deadline:
            raise NoAnswerError(translatable("gave an answer that does not end"))
    return bytes(data)
