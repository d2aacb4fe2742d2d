"""Share a large job's batches among the machine's cores, keeping their order."""

import gc
import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.base.processes.forks import Fork, can_fork
from renderer.base.processes.pipes import outcome_of, receive, result_of, send, take_pipes

T = TypeVar("T")
R = TypeVar("R")

BATCH = 250
FIRST_BATCH = 30  # it is done before the workers fork, and so loads what they need
_MOST_WORKERS = 4  # the process that reads and writes cannot keep more of them busy


def batches(things: Iterable[T]) -> Iterator[list[T]]:
    """Split into batches. The first are small, as the workers start only when three are ready."""
    things, size = iter(things), FIRST_BATCH
    while batch := list(islice(things, size)):
        yield batch
        size = min(2 * size, BATCH)


def on_all_cores(work: Callable[[T], R], parts: Iterator[T]) -> Iterator[R]:
    """Map `work` over parts, in order. They and their results must pickle; `work` must be pure."""
    first = list(map(work, islice(parts, 1)))
    ahead = list(islice(parts, 2))
    count = _workers_allowed() if len(ahead) == 2 else 0
    parts = chain(ahead, parts)
    with ExitStack() as stack:
        if count:
            gc.freeze()  # or the collector would touch, and so copy, the memory that they share
            stack.callback(gc.unfreeze)
        started: list[_Worker] = []
        with suppress(OSError):  # with no room for another process, this one does the work
            while len(started) < count:
                started.append(_Worker(work))
                stack.callback(started[-1].stop)
        busy: deque[_Worker] = deque()
        for worker, part in zip(started, parts, strict=False):
            worker.ask(pickle.dumps(part))
            busy.append(worker)
        yield from first
        if not busy:
            yield from map(work, parts)
        for pickled in map(pickle.dumps, parts):
            answer = busy[0].answer()
            busy[0].ask(pickled)
            busy.rotate(-1)
            yield result_of(answer)
        yield from (result_of(worker.answer()) for worker in busy)


def _workers_allowed() -> int:
    cores = len(os.sched_getaffinity(0)) if can_fork() else 1
    return min(cores, _MOST_WORKERS) if cores > 1 else 0


class _Worker:
    """A copy of this process. It has one part at a time, so neither end can block the other."""

    def __init__(self, work: Callable[[Any], object]) -> None:
        self._fork = Fork(partial(_serve, work))

    def ask(self, part: bytes) -> None:
        with suppress(BrokenPipeError):  # the missing answer tells of it
            send(self._fork.stdin, part)

    def answer(self) -> bytes:
        if answer := receive(self._fork.stdout):
            return answer
        raise ShelfprintError(
            _("a helper process was stopped"), _("Check that there is enough memory.")
        )

    def stop(self) -> None:
        self._fork.kill()
        self._fork.stdin.close()
        self._fork.stdout.close()


def _serve(work: Callable[[Any], object]) -> None:
    parts, answers = take_pipes()
    while part := receive(parts):
        send(answers, outcome_of(work, pickle.loads(part)))
