"""Let only a few pieces of heavy work run at a time, in the order in which they were asked for."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from renderer.base.processes.sandbox import CHECK_SECONDS, AbandonedError, client_has_gone

_long_waits: list[object] = []


@contextmanager
def long_wait() -> Iterator[None]:
    """Mark a wait for a child, a printer or another system. A server adds a thread meanwhile."""
    _long_waits.append(wait := object())
    try:
        yield
    finally:
        _long_waits.remove(wait)


def threads_held() -> int:
    """How many threads are in a long wait, and so can answer nobody else."""
    return len(_long_waits)


class LineFullError(Exception):
    """Too many are waiting already."""


class Line:
    """A waiting line for threads. Its length counts those that are running and those that wait."""

    def __init__(self, longest: float = math.inf) -> None:
        self._longest = longest
        self._places: list[object] = []
        self._moved = threading.Condition()

    def __len__(self) -> int:
        return len(self._places)

    @contextmanager
    def turn(self, at_once: int) -> Iterator[None]:
        """Wait to be among the first `at_once`. One whose client has gone leaves the line."""
        place = object()
        try:
            with long_wait():
                self._wait_in(place, at_once)
                yield
        finally:
            with self._moved:
                self._places = [each for each in self._places if each is not place]
                self._moved.notify_all()

    def _wait_in(self, place: object, at_once: int) -> None:
        has_gone = client_has_gone.get()
        with self._moved:
            if len(self) >= self._longest:
                raise LineFullError
            self._places.append(place)
            while not (has_gone and has_gone()):
                if place in self._places[:at_once]:
                    break
                self._moved.wait(CHECK_SECONDS)
            else:
                raise AbandonedError
