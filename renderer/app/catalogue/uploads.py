"""Files that wait to be loaded into the catalogue, and how each one stands.

Each has a folder in the site, so that every web process and machine sees the same. Whoever works
on one holds its lock, so work that a crash has cut short is known by a lock that is free.
"""

import json
import re
import shutil
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Any, Literal
from uuid import uuid4

from filelock import BaseFileLock, FileLock, Timeout

from renderer.app.catalogue.explanation import Explanation, kept_problems
from renderer.app.inputs import Upload
from renderer.app.setup.changes import editable_folder
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.site import Site
from renderer.site.editing.files import write_whole

_UPLOADS = "data/.uploads"  # a backup leaves out what begins with a dot
_FILE_DAYS, _OUTCOME_DAYS = 1, 7
_DAY = 24 * 3600
_LOCK_SECONDS = 5


@dataclass(frozen=True)
class UploadState:
    folder: Path
    name: str  # the sender's name for the file, which is shown and is never part of a path
    who: str
    time: str  # of the latest step
    step: Literal["checking", "checked", "loading", "loaded", "failed"] = "checking"
    items_read: int = 0
    is_all_read: bool = False
    explanation: Explanation | None = None
    forecast: dict[str, dict[str, int]] | None = None  # the counts to "keep" and to "replace"
    basis: str = ""  # a fingerprint of the catalogue and settings that the forecast was made for
    counts: dict[str, int] | None = None  # of the load
    problems: dict[str, Any] = field(default_factory=lambda: kept_problems([]))

    @property
    def id(self) -> str:
        return self.folder.name

    @property
    def file(self) -> Upload:
        return Upload(self.name, self.folder / "file")

    @property
    def is_running(self) -> bool:
        return self.step in ("checking", "loading")


def receive_upload(site: Site, name: str, content: IO[bytes], who: str) -> UploadState:
    """Keep a file that was sent, under a name of our own."""
    folder = editable_folder(site) / _UPLOADS / uuid4().hex
    clear_old_uploads(site)
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))[-200:]
    try:
        folder.mkdir(parents=True)
        with (folder / "file").open("wb") as kept:
            shutil.copyfileobj(content, kept)
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise _cannot_write(error) from error
    return UploadState(folder, name or "file", who, _now())


def record(upload: UploadState, **changes: Any) -> UploadState:
    """Write down how an upload stands. The caller, or its parent process, holds the lock."""
    upload = replace(upload, time=_now(), **changes)
    values = asdict(upload)
    del values["folder"]
    for tries_left in (3, 2, 1, 0):
        try:
            write_whole(upload.folder / "state.json", json.dumps(values).encode())
            break
        except OSError as error:
            if not (tries_left and isinstance(error, PermissionError)):
                raise _cannot_write(error) from error
            time.sleep(0.1)  # Windows replaces no file while a page is reading it
    return upload


def find_upload(site: Site, upload_id: str) -> UploadState | None:
    if not (site.folder and re.fullmatch("[0-9a-f]{32}", upload_id)):
        return None
    folder = site.folder / _UPLOADS / upload_id
    if (upload := as_recorded(folder)) and upload.is_running:
        with suppress(OSError), FileLock(folder / "lock", timeout=0):  # Timeout is an OSError
            if (upload := as_recorded(folder)) and upload.is_running:
                cause = _("the work on this file was cut short, as when the service is stopped")
                return replace(upload, step="failed", problems=failure(cause))
    return upload


def as_recorded(folder: Path) -> UploadState | None:
    with suppress(OSError, ValueError, TypeError):
        return UploadState(folder, **json.loads((folder / "state.json").read_bytes()))
    return None


def failure(cause: str, advice: str = "") -> dict[str, Any]:
    return kept_problems([Problem("error", cause, advice)])


def recent_uploads(site: Site) -> list[UploadState]:
    """The uploads that are still kept, the newest first."""
    clear_old_uploads(site)
    found = (find_upload(site, folder.name) for folder in _folders(site))
    return sorted(filter(None, found), key=lambda each: each.time, reverse=True)


def take_lock(upload: UploadState) -> BaseFileLock:
    """The right to work on an upload, which another thread may release."""
    lock = FileLock(upload.folder / "lock", thread_local=False)
    try:
        lock.acquire(_LOCK_SECONDS)
    except Timeout:
        raise ShelfprintError(_("this file is being worked on"), _("Try again.")) from None
    except OSError as error:
        raise _cannot_write(error) from error
    return lock


def discard_upload(site: Site, upload: UploadState) -> None:
    editable_folder(site)
    take_lock(upload).release()
    shutil.rmtree(upload.folder, ignore_errors=True)


def clear_old_uploads(site: Site) -> None:
    """Remove the files that nobody went on to load, and the outcomes of long ago."""
    for folder in _folders(site):
        days = _FILE_DAYS if (folder / "file").exists() else _OUTCOME_DAYS
        with suppress(OSError):
            if time.time() - folder.stat().st_mtime > days * _DAY:
                with FileLock(folder / "lock", timeout=0):  # not while it is worked on
                    (folder / "file").unlink(missing_ok=True)
                shutil.rmtree(folder)


def _folders(site: Site) -> list[Path]:
    return list((site.folder / _UPLOADS).glob("*/")) if site.folder else []


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def _cannot_write(error: OSError) -> ShelfprintError:
    cause = _("the site's folder cannot be written to: {reason}").format(reason=error.strerror)
    return ShelfprintError(cause, fault="system")
