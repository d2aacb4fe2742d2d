"""Make jobs of the print files that arrive in a folder, each once.

A finished file is first renamed into a folder of its own under taken/. That folder's name is the
job's idempotency key, so a file found there after a crash makes no second job.
"""

import os
import re
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from uuid import uuid4

from renderer.app.print_files import problem_at_line, render_print_file
from renderer.base.problems import Problem, ShelfprintError
from renderer.jobs.queue import NewJob, Queue
from renderer.jobs.runner import log
from renderer.printers.folder import sync_folder
from renderer.printers.settings import find_printer
from renderer.render.printout.print_file_parts import is_unfinished
from renderer.render.printout.saved_printouts import Printout, read_print_file
from renderer.site import Site
from renderer.site.limits import read_limits
from renderer.site.schema.printing import WatchSettings
from renderer.store.database import StoreUnavailableError
from renderer.store.jobs.job_table import Job, JobContents

USER = "watch"
TAKEN, DONE, FAILED = "taken", "done", "failed"
_TEMPORARY = re.compile(
    r"[.~].*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload|swp|lock))|thumbs\.db|desktop\.ini",
    re.IGNORECASE,
)
_CLAIM = re.compile(r"[0-9]{20}-[0-9a-f]{32}")
Stamp = tuple[int, int, int]


@dataclass
class _SeenFile:
    stamp: Stamp
    since: float
    is_unfinished: bool = False


class Watcher:
    """Remembers a folder's files from one look to the next, to tell when each is finished."""

    def __init__(self, folder: Path, site: Site, settings: WatchSettings, queue: Queue) -> None:
        self._folder, self._queue = folder, queue
        self.use(site, settings)
        self._seen: dict[str, _SeenFile] = {}
        self._warned_of: set[str] = set()
        self.failures = 0

    def use(self, site: Site, settings: WatchSettings) -> None:
        """Take up these settings for the files to come."""
        self._site, self._settings, self._limits = site, settings, read_limits(site)
        self._most_bytes = self._limits.upload_mb * 2**20

    def look(self, trust_times: bool = False) -> Iterator[None]:
        """Go through the folder once, pausing before each file so that the caller can stop.

        StoreUnavailableError and OSError leave every file to a later look. With `trust_times`,
        a file's own time says how long it has lain unfinished.
        """
        for claim in sorted((self._folder / TAKEN).glob("*")):
            if _CLAIM.fullmatch(claim.name):
                yield
                self._print_and_file_away(claim)
        for path in self._unchanged_files():
            yield
            try:
                taken = self._claim(path) if self._is_ready(path, trust_times) else None
            except FileNotFoundError:
                continue  # another watcher has it
            except OSError as error:  # Windows refuses to move a file that is still open
                self._warn_once(path, error)
                continue
            if taken:
                self._print_and_file_away(taken)

    def _unchanged_files(self) -> list[Path]:
        """The files that have not changed for a while, oldest first."""
        now, seen = time.monotonic(), {}
        for path in self._folder.iterdir():
            with suppress(FileNotFoundError):
                if not _TEMPORARY.fullmatch(path.name) and path.is_file() and not path.is_symlink():
                    before, stamp = self._seen.get(path.name), _stamp(path)
                    is_same = before and before.stamp == stamp
                    seen[path.name] = before if before and is_same else _SeenFile(stamp, now)
        self._seen = seen
        self._warned_of &= seen.keys()
        quiet = (n for n, each in seen.items() if now - each.since >= self._settings.settle_seconds)
        return [self._folder / name for name in sorted(quiet, key=lambda n: (seen[n].stamp[0], n))]

    def _is_ready(self, path: Path, trust_times: bool) -> bool:
        sighting = self._seen[path.name]
        modified, size, _ = sighting.stamp
        if _has_a_writer(path):
            return False
        if not sighting.is_unfinished and size <= self._most_bytes:
            sighting.is_unfinished = is_unfinished(path.read_bytes())
        waited = time.time() - modified / 1e9 if trust_times else time.monotonic() - sighting.since
        if sighting.is_unfinished and waited < self._settings.give_up_seconds:
            return False
        return _stamp(path) == sighting.stamp

    def _claim(self, path: Path) -> Path:
        claim = self._folder / TAKEN / f"{time.time_ns():020}-{uuid4().hex}"
        claim.mkdir(parents=True)
        try:
            path.rename(claim / path.name)
        except OSError:
            claim.rmdir()
            raise
        del self._seen[path.name]
        for folder in (claim, claim.parent, self._folder):
            sync_folder(folder)  # or a power cut could undo the move and keep the job
        return claim

    def _print_and_file_away(self, claim: Path) -> None:
        with suppress(FileNotFoundError):  # another watcher finished it
            for path in claim.iterdir():
                jobs, errors = self._submit(path, claim.name)
                facts = {"file": path.name, "jobs": [job.id for job in jobs]}
                if errors:
                    _move(path, self._folder / FAILED, _failure_note(errors, jobs))
                    self.failures += 1
                    log.error("file failed", extra=facts | {"reason": errors[0]})
                else:
                    _move(path, self._folder / DONE)
                    log.info("file done", extra=facts)
        with suppress(OSError):
            claim.rmdir()

    def _submit(self, path: Path, key: str) -> tuple[list[Job], list[str]]:
        """Queue a job for each printer that the file goes to, and say what was left out."""
        if path.stat().st_size > self._most_bytes:
            return [], ["the file is larger than limits.upload_mb in site.toml allows"]
        data = path.read_bytes()
        if is_unfinished(data):
            return [], ["the file was never finished: it does not end with </printout>"]
        jobs: list[Job] = []
        problems: list[Problem] = []
        try:
            routes, problems = self._printouts_by_printer(data, path.name)
            for (printer, stock), printouts in routes.items():
                own_key = f"{key}:{printouts[0].line}"
                job = self._queue.job_for_key(own_key, "", USER)
                if job:
                    problems += (Problem(**each) for each in job.problems)
                elif new := self._new_job(printouts, printer, stock, problems):
                    job = self._queue.submit(new, own_key)
                jobs += [job] if job else []
        except StoreUnavailableError:
            raise
        except Exception as error:  # noqa: BLE001 - one file must not stop the whole folder
            log.exception("a fault in Shelfprint", extra={"file": path.name})
            problems.append(Problem("error", f"a fault in Shelfprint: {error!r}"))
        errors = [str(each) for each in problems if each.severity == "error"]
        return jobs, errors or ([] if jobs else ["there is nothing to print"])

    def _printouts_by_printer(
        self, data: bytes, name: str
    ) -> tuple[dict[tuple[str, str], list[Printout]], list[Problem]]:
        routes: dict[tuple[str, str], list[Printout]] = {}
        problems = []
        for each in read_print_file(data, name, self._limits.nesting):
            if isinstance(each, ShelfprintError):
                problems.append(problem_at_line(each))
            elif rule := next((r for r in self._settings.rules if r.covers(name, each.form)), None):
                routes.setdefault((rule.printer, rule.stock), []).append(each)
            else:
                cause = f"no rule names a printer for this file and the form '{each.form[0]}'"
                advice = "Add one under [[watch.rules]] in site.toml, or give --printer."
                problems.append(problem_at_line(ShelfprintError(cause, advice), each))
        return routes, problems

    def _new_job(
        self, printouts: list[Printout], printer: str, stock: str, problems: list[Problem]
    ) -> NewJob | None:
        asked = {"printer": printer, "for_zpl": find_printer(printer, self._site).format == "zpl"}
        asked |= {"stock": stock} if stock else {}
        try:
            rendered = render_print_file(printouts, asked, self._site)
        except ShelfprintError as error:
            problems.append(problem_at_line(error, printouts[0]))
            return None
        problems += rendered.document.problems
        if not rendered.document.page_count:
            return None
        document, dpi, labels, labelled = rendered
        contents = JobContents((), None, labelled)
        return NewJob(printer, document, dpi, labels, printouts[0].file, USER, contents)

    def _warn_once(self, path: Path, error: OSError) -> None:
        if path.name not in self._warned_of:
            self._warned_of.add(path.name)
            log.warning("file waiting", extra={"file": path.name, "reason": error.strerror})


def _failure_note(errors: list[str], jobs: list[Job]) -> str:
    sent = [f"The rest is job {job.id}, for printer '{job.printer}'." for job in jobs]
    return "\n".join([*errors, "", *(sent or ["Nothing was printed."]), ""])


def _move(path: Path, folder: Path, reason: str = "") -> None:
    """Move a file under a free name. The reason is written first, so it is never missing."""
    folder.mkdir(exist_ok=True)
    said = reason.encode(errors="replace")
    # Room is left for a number and the reason's suffix.
    stem, suffix = (
        os.fsencode(each)[:most].decode(errors="ignore")
        for each, most in ((path.stem, 180), (path.suffix, 40))
    )
    for number in count(1):
        target = folder / f"{stem}{f'-{number}' if number > 1 else ''}{suffix}"
        note = target.with_name(f"{target.name}.reason.txt")
        if not os.path.lexists(target) and (not note.exists() or note.read_bytes() == said):
            break
    if reason:
        note.write_bytes(said)
    path.rename(target)


def _stamp(path: Path) -> Stamp:
    found = path.stat()
    return found.st_mtime_ns, found.st_size, found.st_ino


def _has_a_writer(path: Path) -> bool:
    """Whether the file is open for writing. Linux says so by refusing a read lease.

    Windows is not asked, since it refuses to move such a file.
    """
    if sys.platform != "linux":
        return False
    import fcntl

    with path.open("rb") as file:
        try:
            # A writer that opens the file meanwhile must not end us with SIGIO.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except OSError as error:
            # A network share refuses in the same words, whoever has the file.
            return isinstance(error, BlockingIOError) and _is_on_local_disk(path)
    return False


def _is_on_local_disk(path: Path) -> bool:
    device = path.stat().st_dev
    wanted = f" {os.major(device)}:{os.minor(device)} "
    mounts: list[str] = []
    with suppress(OSError):
        mounts = Path("/proc/self/mountinfo").read_text(errors="replace").splitlines()
    return not any(wanted in each and re.search(" - (nfs|cifs|smb)", each) for each in mounts)
