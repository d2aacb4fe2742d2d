"""A request's files, kept on disk so that a child process can read them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import request
from werkzeug.exceptions import BadRequestKeyError

from renderer.app.inputs import Upload
from renderer.web.repeated_fields import only_value

Uploads = Mapping[str, list[Upload]]  # by the name of their part; "file" has the items


@contextmanager
def saved_uploads(only_named: bool = False) -> Iterator[Uploads]:
    """The request's files, until the block ends.

    A browser sends a part with no name for each file that was not chosen.
    """
    uploads: dict[str, list[Upload]] = {}
    with TemporaryDirectory() as folder:
        for number, (part, file) in enumerate(request.files.items(multi=True)):
            if file.filename or not only_named:
                file.save(path := Path(folder, str(number)))
                name = re.split(r"[/\\]", file.filename or "")[-1][-200:] or "upload"
                uploads.setdefault(part, []).append(Upload(name, path))
        yield uploads


@contextmanager
def saved_file() -> Iterator[Upload]:
    """The request's one file, from its part "file"."""
    with saved_uploads() as uploads:
        if "file" not in uploads:
            raise BadRequestKeyError("file")
        yield only_value("file", uploads["file"])
