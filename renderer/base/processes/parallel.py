"""Share a large job's batches among the machine's cores, keeping their order."""

import gc
import os
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, islice
from select import select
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
_MOST_WAITING = 16  # parts that have been begun, and not yet passed on


def batches(things: Iterable[T]) -> Iterator[list[T]]:
    """Split into batches. The first are small, as the workers start only when three are ready."""
    things, size = iter(things), FIRST_BATCH
    while batch := list(islice(things, size)):
        yield batch
        size = min(2 * size, BATCH)


def on_all_cores(work: Callable[[T], R], parts: Iterator[T]) -> Iterator[R]:
    """Map `work` over parts, in order. They and their results must pickle; `work` must be pure.

    Workers take what they can, and this process does the rest.
    """
    first = list(map(work, islice(parts, 1)))
    ahead = list(islice(parts, 2))
    with ExitStack() as stack:
        workers = _started(work, stack) if len(ahead) == 2 else []
        parts = chain(ahead, parts)
        if not workers:
            yield from chain(first, map(work, parts))
            return
        waiting: deque[R | _Worker] = deque(first)  # each a result, or who will give it
        for part in parts:
            if worker := _one_with_room(workers):
                worker.ask(pickle.dumps(part))
                waiting.append(worker)
            else:
                try:
                    waiting.append(work(part))
                except Exception:
                    yield from map(_result, waiting)  # an earlier part's fault comes first
                    raise
            # Results are passed on only while every worker has enough to do.
            while len(waiting) > _MOST_WAITING or (
                waiting and _is_ready(waiting[0]) and not _one_with_room(workers)
            ):
                yield _result(waiting.popleft())
        yield from map(_result, waiting)


def _started(work: Callable[[Any], object], stack: ExitStack) -> list["_Worker"]:
    """A worker for each core but this process's own."""
    count = min(len(os.sched_getaffinity(0)) - 1, _MOST_WORKERS) if can_fork() else 0
    workers: list[_Worker] = []
    if count:
        gc.freeze()  # or the collector would touch, and so copy, the memory that they share
        stack.callback(gc.unfreeze)
    with suppress(OSError):  # with no room for another process, this one does the work
        while len(workers) < count:
            workers.append(_Worker(work))
            stack.callback(workers[-1].stop)
    return workers


def _one_with_room(workers: list["_Worker"]) -> "_Worker | None":
    """A worker should have one part in hand and the next waiting, so that it is never idle."""
    least_busy = min(workers, key=_Worker.parts_left)
    return least_busy if least_busy.parts_left() < 2 else None


def _is_ready(waiting: object) -> bool:
    return not isinstance(waiting, _Worker) or waiting.has_answered()


def _result(waiting: Any) -> Any:
    return result_of(waiting.answer()) if isinstance(waiting, _Worker) else waiting


class _Worker:
    """A copy of this process, which answers the parts that it is sent in their order."""

    def __init__(self, work: Callable[[Any], object]) -> None:
        self._fork = Fork(partial(_serve, work))
        self._unanswered = 0
        self._answers: deque[bytes] = deque()

    def parts_left(self) -> int:
        while self._unanswered and select([self._fork.stdout], [], [], 0)[0]:
            self._collect()
        return self._unanswered

    def ask(self, part: bytes) -> None:
        # Were the pipe to fill while it is sending a long answer, each would wait for the other.
        if self._unanswered and len(part) > self._fork.pipe_size // 2:
            self._collect()
        with suppress(BrokenPipeError):  # the missing answer tells of it
            send(self._fork.stdin, part)
        self._unanswered += 1

    def has_answered(self) -> bool:
        self.parts_left()
        return bool(self._answers)

    def answer(self) -> bytes:
        if not self._answers:
            self._collect()
        if answer := self._answers.popleft():
            return answer
        advice = _("Check that there is enough memory.")
        raise ShelfprintError(_("a helper process was stopped"), advice)

    def stop(self) -> None:
        self._fork.kill()
        self._fork.stdin.close()
        self._fork.stdout.close()

    def _collect(self) -> None:
        self._answers.append(receive(self._fork.stdout))
        self._unanswered -= 1


def _serve(work: Callable[[Any], object]) -> None:
    parts, answers = take_pipes()
    while part := receive(parts):
        send(answers, outcome_of(work, pickle.loads(part)))
