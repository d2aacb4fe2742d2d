"""Ask a system for many barcodes, and leave it alone for a while when it fails."""

import atexit
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import partial
from importlib import import_module

from renderer.base.items import Item
from renderer.base.problems import Problem
from renderer.base.processes.turns import long_wait
from renderer.rules.shelves.barcode_matching import spellings
from renderer.sources.live.failures import OutageError, RefusalError, RequestError
from renderer.sources.live.http import Client, in_background
from renderer.sources.live.items import within_limits
from renderer.sources.live.settings import LiveSettings

REST = 30  # seconds before a system that is down is tried again
_REST_WHEN_REFUSED = 300  # longer, as repeated log-ins with a wrong password lock the account
_PATIENCE = 1  # seconds that a caller waits for a system that was down
_MOST_FAULTS = 5  # in a row; fewer may be the fault of single records
_LONGEST_BARCODE = 100

Outcome = list[Item | Problem] | RequestError  # an empty list is "not found"

_connections: dict[LiveSettings, "Connection"] = {}
_connecting = threading.Lock()


class Connection:
    def __init__(self, settings: LiveSettings) -> None:
        self.client = Client(settings)
        self._system = import_module(f"renderer.sources.live.{settings.system}")
        self._turns = threading.Semaphore(settings.concurrency)  # for all callers together
        self._lock = threading.Lock()
        self._faults = 0
        self._failure: RequestError | None = None
        self._rests_until = 0.0
        self._failed_secret = 0

    @long_wait()
    def look_up(self, barcodes: Sequence[str]) -> list[Outcome]:
        """Fetch the barcodes' items, in order. A second try drops what a scanner put around one."""
        found = self._outcomes(barcodes)
        unframed = {
            each: each[1:-1]
            for each, outcome in found.items()
            if outcome == [] and len(set(spellings(each))) > 1
        }
        again = self._outcomes(list(unframed.values()))
        return [again[unframed[each]] if each in unframed else found[each] for each in barcodes]

    def _outcomes(self, barcodes: Sequence[str]) -> dict[str, Outcome]:
        found: dict[str, Outcome] = {each: [] for each in barcodes}
        wanted = [
            each for each in found if 0 < len(each) <= _LONGEST_BARCODE and each.isprintable()
        ]
        size = self._system.BATCH
        batches = [wanted[start : start + size] for start in range(0, len(wanted), size)]
        if not batches:
            return found
        # The first goes alone, so that a wrong password is sent only once.
        found |= self._first(batches[0])
        with ThreadPoolExecutor(self.client.settings.concurrency) as pool:
            try:
                fetches = [pool.submit(copy_context().run, self._fetch, b) for b in batches[1:]]
                for fetch in fetches:
                    found |= fetch.result()
            finally:
                pool.shutdown(cancel_futures=True)  # on Ctrl-C
        return found

    def _first(self, batch: list[str]) -> dict[str, Outcome]:
        """After a rest, one caller tries the system again, but does not wait out a time-out."""
        with self._lock:
            failure = self._failure
            is_due = failure is not None and (
                time.monotonic() >= self._rests_until or self._secret() != self._failed_secret
            )
            if is_due:
                self._rest(REST + self.client.settings.timeout)
        if failure is None or not is_due:
            return self._fetch(batch)
        trial = in_background(partial(copy_context().run, self._fetch, batch, True))
        wait([trial], _PATIENCE if isinstance(failure, OutageError) else None)
        return trial.result() if trial.done() else dict.fromkeys(batch, failure)

    def _fetch(self, batch: list[str], is_trial: bool = False) -> dict[str, Outcome]:
        with self._turns:
            if (failure := self._failure) and not is_trial:
                return dict.fromkeys(batch, failure)
            try:
                entries = self._system.fetch(self.client, batch)
            except RequestError as fault:
                self._note(fault, is_trial)
                return dict.fromkeys(batch, fault)
        with self._lock:
            self._faults = 0
            if is_trial:
                self._failure = None
        entries = [within_limits(each, self.client.settings.limits) for each in entries]
        return {barcode: _with_barcode(barcode, entries) for barcode in batch}

    def _note(self, fault: RequestError, is_trial: bool) -> None:
        with self._lock:
            self._faults += 1
            if isinstance(fault, RefusalError):
                self._rest(_REST_WHEN_REFUSED)
            elif isinstance(fault, OutageError):
                self._rest(max(fault.wait, REST))
            elif is_trial or self._faults >= _MOST_FAULTS:
                self._rest(REST)
            else:
                return
            self._failure = fault

    def _rest(self, seconds: float) -> None:
        self._rests_until, self._failed_secret = time.monotonic() + seconds, self._secret()

    def _secret(self) -> int:
        return hash(self.client.settings.secret())


def connection_to(settings: LiveSettings) -> Connection:
    """Get the process's one connection to a system, so that all desks share its token and state."""
    with _connecting:
        if settings not in _connections:
            _connections[settings] = Connection(settings)
        return _connections[settings]


@atexit.register
def close_connections() -> None:
    with _connecting:
        while _connections:
            _connections.popitem()[1].client.close()


def _with_barcode(barcode: str, entries: Sequence[Item | Problem]) -> list[Item | Problem]:
    """Keep only the entries with this barcode, so that no other item gets its label."""
    return [each for each in entries if each.barcode == barcode] or [
        each for each in entries if each.barcode.casefold() == barcode.casefold()
    ]
