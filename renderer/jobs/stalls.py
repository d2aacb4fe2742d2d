"""Notice a printer that has been handed a job and hangs, and say so on its jobs."""

import threading
import time
from contextlib import suppress
from typing import Self

from renderer.base.language import translatable
from renderer.printers.transfer import Transfer
from renderer.store.database import StoreUnavailableError
from renderer.store.jobs.job_table import Job, get_job
from renderer.store.jobs.leases import Lease

SILENT_SECONDS = 5  # for which a printer may take no byte of a job that is being sent
SLOW_SECONDS = 15  # for which it may have a whole job, and so much more for each page:
PAGE_SECONDS = 2
_STALLED = translatable("printer '{name}' has taken the job, but has not finished it")
_BEHIND = translatable("printer '{name}' has not finished an earlier job")


class Supervisor:
    """While a worker holds a job: renews its lease, reports a stall, and obeys a cancellation."""

    def __init__(self, lease: Lease) -> None:
        self.transfer = Transfer()
        self.has_lost_job = False  # it was cancelled, or another worker has taken it over
        self._lease = lease
        self._is_sending = self._is_stalled = self._has_stalled = False
        self._is_over = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="lease", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._is_over.set()
        self._thread.join()

    def note_sending(self) -> None:
        self.transfer.note_progress()
        self._is_sending = True

    def was_cancelled(self) -> bool:
        """Whether a person cancelled the sending, which can be done only once it has stalled."""
        with suppress(StoreUnavailableError):
            job = get_job(self._lease.database, self._lease.job.id) if self._has_stalled else None
            return job is not None and job.state == "cancelled"
        return False

    def _watch(self) -> None:
        while not self._is_over.wait(min(self._lease.seconds / 5, 1)):
            with suppress(StoreUnavailableError):
                if self._lease.renew():
                    self._report()
                    continue
                self.has_lost_job = True
                if self.was_cancelled():
                    self.transfer.stop()

    def _report(self) -> None:
        was_stalled, name = self._is_stalled, self._lease.job.printer
        self._is_stalled = self._is_sending and self.transfer.idle_seconds > SILENT_SECONDS
        if self._is_stalled:  # each time, for the sake of jobs that have come since
            self._has_stalled = True
            self._lease.note_stall(_STALLED.format(name=name), _BEHIND.format(name=name))
        elif was_stalled:
            self._lease.note_stall("", "")


class PrinterWaits:
    """How long each printer has had the whole of the job that it is working on."""

    def __init__(self) -> None:
        self._first_in_line: dict[str, tuple[str, float, bool]] = {}  # job, since, is held up

    def reason(self, job: Job, said: str, is_behind: bool) -> str:
        """Why an unfinished job waits: what its printer said, or else what the wait shows."""
        first, since, is_held_up = self._first_in_line.get(job.printer, ("", 0, False))
        if is_behind:
            return said or (_BEHIND.format(name=job.printer) if is_held_up else "")
        if first != job.id or said:  # once a fault is put right, the printer starts afresh
            since = time.monotonic()
        is_slow = time.monotonic() - since > SLOW_SECONDS + PAGE_SECONDS * job.pages
        self._first_in_line[job.printer] = job.id, since, bool(said or is_slow)
        return said or (_STALLED.format(name=job.printer) if is_slow else "")
