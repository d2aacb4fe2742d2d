"""Send a reply that a child process has written to a file, without holding it in memory."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkstemp
from typing import BinaryIO

from flask import Response, request
from werkzeug.wsgi import wrap_file

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.jobs.heavy_work import run_heavy
from renderer.web.replies import Caller, Made, ReplyHead, this_caller, write_reply
from renderer.web.service import current

_SMALL = 2**20  # bytes
_DELETE_ON_CLOSE = getattr(os, "O_TEMPORARY", 0)  # Windows may not delete a file that is open


@contextmanager
def reply_file() -> Iterator[Path]:
    """A temporary file for a reply's body. Call `file_reply` before the block ends."""
    descriptor, name = mkstemp(prefix="shelfprint-")
    os.close(descriptor)
    try:
        yield Path(name)
    finally:
        with suppress(OSError):
            Path(name).unlink()


@contextmanager
def adding_to(path: Path) -> Iterator[BinaryIO]:
    """Open a reply's file to write at its end."""
    try:
        with path.open("r+b") as body:  # not "ab", as a ZIP file's writer must seek
            body.seek(0, os.SEEK_END)
            yield body
    except OSError as error:
        cause = _("the temporary folder cannot be written: {reason}").format(reason=error.strerror)
        raise ShelfprintError(cause, fault="site") from error


def file_reply(path: Path, head: ReplyHead) -> Response:
    if (size := path.stat().st_size) <= _SMALL:
        return Response(path.read_bytes(), mimetype=head.media_type, headers=head.headers)
    flags = os.O_RDONLY | getattr(os, "O_BINARY", 0) | _DELETE_ON_CLOSE
    body = wrap_file(request.environ, os.fdopen(os.open(path, flags), "rb"))
    headers = head.headers | {"Content-Length": str(size)}
    return Response(body, mimetype=head.media_type, headers=headers, direct_passthrough=True)


def reply_made_in_child(make: Callable[..., Made], *arguments: object) -> Response:
    """Answer with what `make(*arguments)` gives, which is made as heavy work."""
    with reply_file() as path:
        head = run_heavy(current().site, _write, this_caller(), path, make, *arguments)
        return file_reply(path, head)


def _write(caller: Caller, path: Path, make: Callable[..., Made], *arguments: object) -> ReplyHead:
    made = make(*arguments)
    with adding_to(path) as body:
        return write_reply(made, caller, body)
