"""Threads that run jobs: one for each printer, and one that sweeps the table for work."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from renderer.jobs.runner import Runner, log
from renderer.store.database import StoreUnavailableError
from renderer.store.jobs.job_table import expire_jobs
from renderer.store.jobs.leases import next_job, printers_with_work, sent_jobs

SWEEP_SECONDS = 0.5
EXPIRY_SECONDS = 600


class Worker:
    """Keeps a Runner at work on every printer's jobs, until it is stopped."""

    def __init__(self, runner: Runner) -> None:
        self._runner, self._database = runner, runner.database
        self._stopping = runner.stopping
        self._sweeper: threading.Thread | None = None
        self._printer_threads: dict[str, tuple[threading.Thread, threading.Event]] = {}
        self._lock = threading.Lock()
        self._complained_at = -float("inf")

    def start(self) -> None:
        with self._lock:
            if self._sweeper is None:
                self._sweeper = threading.Thread(target=self._sweep, name="sweep", daemon=True)
                self._sweeper.start()

    def knows(self, printer: str) -> bool:
        return printer in self._runner.printers

    def wake(self, printer: str) -> None:
        """Have this printer's jobs looked at now. It never waits, and may be called at will."""
        with self._lock:
            if self._sweeper is None or self._stopping.is_set():
                return
            if printer not in self._printer_threads:
                woken = threading.Event()
                thread = threading.Thread(target=self._serve, args=(printer, woken), daemon=True)
                thread.start()
                self._printer_threads[printer] = (thread, woken)
            self._printer_threads[printer][1].set()

    def stop(self) -> None:
        """Start no more sends, and give those under way their time to finish."""
        deadline = time.monotonic() + self._runner.settings.stop_seconds
        with self._lock:
            self._stopping.set()
        for _, woken in self._printer_threads.values():
            woken.set()
        for thread in self._threads():
            thread.join(max(0, deadline - time.monotonic()))
        if any(thread.is_alive() for thread in self._threads()):
            log.warning("stopped without waiting longer: a job being sent will be uncertain")

    def is_healthy(self) -> bool:
        return all(thread.is_alive() for thread in self._threads())

    def _threads(self) -> list[threading.Thread]:
        with self._lock:
            threads = [thread for thread, _ in self._printer_threads.values()]
            return [*threads, self._sweeper] if self._sweeper else threads

    def _sweep(self) -> None:
        expire_at = 0.0
        while not self._stopping.is_set():
            with self._log_failures():
                for printer in printers_with_work(self._database):
                    self.wake(printer)
                if time.monotonic() >= expire_at:
                    if count := expire_jobs(self._database, self._runner.settings.keep_days):
                        log.info("jobs expired", extra={"jobs": count})
                    else:
                        expire_at = time.monotonic() + EXPIRY_SECONDS
            self._stopping.wait(SWEEP_SECONDS)

    def _serve(self, printer: str, woken: threading.Event) -> None:
        follow_at = 0.0
        while not self._stopping.is_set():
            with self._log_failures():
                id = next_job(self._database, printer)
                if id and self._runner.run_job(id):
                    woken.set()  # there may be more
            if time.monotonic() >= follow_at:
                with self._log_failures():
                    self._follow(printer)
                follow_at = time.monotonic() + SWEEP_SECONDS / 2
            woken.wait()
            woken.clear()

    def _follow(self, printer: str) -> None:
        """Ask about the first few sent jobs. A printer works in order, so the rest wait too."""
        unfinished = 0
        for job in sent_jobs(self._database, printer):
            if self._stopping.is_set() or unfinished >= 10:
                return
            unfinished += not self._runner.follow(job, is_behind=unfinished > 0)

    @contextmanager
    def _log_failures(self) -> Iterator[None]:
        """Log a failure and carry on: the table still says what to do at the next sweep."""
        try:
            yield
        except Exception as error:  # noqa: BLE001
            if time.monotonic() > self._complained_at + 30:
                self._complained_at = time.monotonic()
                is_fault = not isinstance(error, StoreUnavailableError)
                log.error("jobs are held up", extra={"reason": str(error)}, exc_info=is_fault)
