"""The child's side of the sandbox: do each piece of work that is sent, within its caps."""

import faulthandler
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from queue import SimpleQueue
from typing import IO, NamedTuple

from renderer.base.language import use_language
from renderer.base.processes.caps import cap_memory, lower_priority, peak_memory
from renderer.base.processes.pipes import outcome_of, receive, send, take_pipes

REUSE, RETIRE = b"reuse", b"retire"  # one of them follows each reply
# A process keeps much of the memory that large work took, so it is not reused after such work.
_LARGE_SECONDS, _LARGE_MEMORY = 5, 250 * 2**20

is_sandbox = False  # whether this process is a child that keeps all its work under one cap


class Task(NamedTuple):
    work: Callable[..., object]
    arguments: tuple[object, ...]
    seconds: float
    memory: int
    # The parent's, which may have changed since the child was started.
    language: str
    folder: str
    environment: dict[str, str]


def serve(in_background: bool) -> None:
    """Answer requests. Lack of memory ends the process, as it cannot be trusted after."""
    global is_sandbox
    is_sandbox = not in_background
    if in_background:
        lower_priority()
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a parent that is told to stop may finish first
    requests, replies = take_pipes()
    waiting: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    send(replies, b"ready")
    while request := waiting.get():
        started = time.process_time()
        send(replies, _outcome(pickle.loads(request)))
        is_large = time.process_time() - started > _LARGE_SECONDS or peak_memory() > _LARGE_MEMORY
        send(replies, RETIRE if is_large else REUSE)


def _outcome(task: Task) -> bytes:
    faulthandler.dump_traceback_later(task.seconds, exit=True)  # it works even inside C code
    cap, peak = cap_memory(task.memory), peak_memory()
    with _as_the_parent(task):
        outcome = outcome_of(task.work, *task.arguments)
    # libxslt may carry on after it is refused memory, so a form that came near has failed too.
    if is_sandbox and peak_memory() > max(peak, cap / 3):
        os._exit(1)
    faulthandler.cancel_dump_traceback_later()
    cap_memory(sys.maxsize)
    return outcome


@contextmanager
def _as_the_parent(task: Task) -> Iterator[None]:
    for name in os.environ.keys() - task.environment.keys():
        del os.environ[name]
    os.environ.update(task.environment.items() - os.environ.items())
    with chdir(os.curdir), use_language(task.language):  # an idle child holds no folder open
        with suppress(OSError):
            os.chdir(task.folder)
        yield


def _listen(requests: IO[bytes], waiting: SimpleQueue[bytes]) -> None:
    try:
        while request := receive(requests):
            waiting.put(request)
        waiting.put(b"")
        time.sleep(0.5)  # an idle child ends in good order meanwhile
    finally:
        os._exit(1)
