"""Check an upload, and then load it, each in a capped child process that outlasts the request."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any

from renderer.app.catalogue.explanation import Explanation, explanation_of, kept_problems
from renderer.app.catalogue.loading import load_catalogue
from renderer.app.catalogue.uploads import UploadState, as_recorded, failure, record, take_lock
from renderer.app.inputs import Inputs, Upload
from renderer.app.setup.changes import editable_folder
from renderer.base.language import _, language, use_language
from renderer.base.problems import Problem, ShelfprintError, as_problem
from renderer.jobs.heavy_work import run_heavy
from renderer.site import Site
from renderer.site.editing.files import version_of
from renderer.sources.source import Entries
from renderer.store.catalogue.load import rehearse
from renderer.store.catalogue.lookup import summary
from renderer.store.database import Database, open_database

_LARGE_DROP, _LARGE_SHARE = 500, 0.1
_READING_SECTIONS = ("input", "marc", "call_numbers")
_PROGRESS_SECONDS = 0.5

log = logging.getLogger("shelfprint.uploads")


def explain_upload(site: Site, file: Upload) -> Explanation:
    """A file's explanation, for someone who waits for it."""
    return run_heavy(site, explanation_of, site, file)


def start_check(site: Site, upload: UploadState) -> None:
    """Begin to find out how the file reads, and what loading it would do."""
    _start(site, upload, _check, step="checking", explanation=None, forecast=None)


def start_load(
    site: Site, database: Database, upload: UploadState, who: str, drops: bool, agreed: str
) -> bool:
    """Begin the load. `agreed` is the size of a large drop, from someone who has accepted it.

    If the forecast no longer holds, the file is checked again instead, and this gives False.
    """
    if upload.step != "checked" or not upload.forecast:
        raise ShelfprintError(_("this file is not ready to be loaded"), _("Reload the page."))
    if upload.basis != _basis(site, database):
        start_check(site, upload)
        return False
    counts = upload.forecast["replace"]
    if drops and is_large_drop(counts) and agreed != str(counts["dropped"]):
        cause = _("tick the box if so many items should be dropped")
        raise ShelfprintError(cause, field="agreed", code="large-drop")
    _start(site, upload, partial(_load, drops=drops), step="loading", who=who)
    return True


def is_large_drop(counts: dict[str, int]) -> bool:
    before = counts["total"] - counts["added"] + counts["dropped"]
    return counts["dropped"] > min(_LARGE_DROP, before * _LARGE_SHARE)


def _start(
    site: Site, upload: UploadState, work: Callable[[Site, UploadState], None], **changes: Any
) -> None:
    editable_folder(site)
    lock = take_lock(upload)
    try:
        if not (upload.folder / "file").exists():
            raise ShelfprintError(_("this file has been loaded or removed"), _("Reload the page."))
        afresh = {"items_read": 0, "is_all_read": False, "problems": kept_problems([])}
        upload = record(upload, **afresh, **changes)
    except BaseException:
        lock.release()
        raise

    def watch_over(code: str) -> None:
        # If not even a failure can be recorded, the free lock tells of it.
        with use_language(code), suppress(ShelfprintError):
            try:
                run_heavy(site, work, site, upload)
            except ShelfprintError as error:
                _record_failure(upload, kept_problems([as_problem(error)]))
            except Exception:
                log.exception("the work on an upload failed")
                _record_failure(upload, failure(_("Shelfprint failed. The server's log says why.")))
        lock.release()

    threading.Thread(target=watch_over, args=[language.get()], daemon=True).start()


def _record_failure(upload: UploadState, problems: dict[str, Any]) -> None:
    """Mark the upload as failed, unless its child recorded an outcome before it ended."""
    if (latest := as_recorded(upload.folder)) and latest.is_running:
        record(latest, step="failed", problems=problems)


def _check(site: Site, upload: UploadState) -> None:
    explanation = explanation_of(site, upload.file)
    if not explanation["count"]:
        record(upload, step="checked", explanation=explanation, problems=explanation["problems"])
        return
    upload, problems = record(upload, explanation=explanation), list[Problem]()
    entries = Inputs((), site, uploads=[upload.file]).needing("status").entries()
    with closing(open_database(site)) as database, _progress(upload, entries) as counted:
        basis = _basis(site, database)
        keeping, replacing = rehearse(database, counted, site, problems)
    forecast = {"keep": keeping._asdict(), "replace": replacing._asdict()}
    has_items = keeping.added or keeping.changed or keeping.unchanged
    found = {"forecast": forecast if has_items else None, "problems": kept_problems(problems)}
    record(upload, step="checked", basis=basis, **found)


def _load(site: Site, upload: UploadState, drops: bool) -> None:
    inputs, problems = Inputs((), site, uploads=[upload.file]), list[Problem]()
    with closing(open_database(site)) as database:
        progress = partial(_progress, upload)
        counts = load_catalogue(inputs, database, problems, drops, progress=progress)._asdict()
    (upload.folder / "file").unlink()
    record(upload, step="loaded", counts=counts, problems=kept_problems(problems))


@contextmanager
def _progress(upload: UploadState, entries: Entries) -> Iterator[Entries]:
    def counted() -> Entries:
        count, due = 0, time.monotonic() + _PROGRESS_SECONDS
        for entry in entries:
            count += not isinstance(entry, Problem)
            if time.monotonic() > due:
                record(upload, items_read=count)
                due = time.monotonic() + _PROGRESS_SECONDS
            yield entry
        record(upload, items_read=count, is_all_read=True)

    yield counted()


def _basis(site: Site, database: Database) -> str:
    """A fingerprint of the catalogue and of the settings that a forecast depends on."""
    settings = [site.settings.get(name) for name in _READING_SECTIONS]
    return version_of(ascii((summary(database).loaded_at, settings)).encode())
