"""Run work that may be long, large or endless in a child process, capped in time and memory.

Children are started when first needed and then reused. Each keeps its own time, so that a command
needs no thread, and ends when its pipe from the parent closes. child.py is the other side.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import Context, ContextVar
from functools import partial
from pathlib import Path
from typing import IO, TypeVar, cast

from renderer.base.language import _, language
from renderer.base.problems import ShelfprintError
from renderer.base.processes import child as child_side
from renderer.base.processes.caps import memory_claimed
from renderer.base.processes.forks import Fork, can_fork
from renderer.base.processes.pipes import receive, result_of, send

R = TypeVar("R")

# A server sets this for each request, to a function that tells whether its client has gone.
client_has_gone: ContextVar[Callable[[], bool] | None] = ContextVar("client has gone", default=None)

CHECK_SECONDS = 1.0  # between looks at the client; quicker work is left to finish
_MOST_IDLE = 4
_LARGEST_COPY = 200 * 2**20  # a fork starts with the parent's memory, which counts against its cap
_LONGEST_WAIT = 7 * 24 * 3600
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {child_side.__name__} import serve; serve"


class OutOfTimeError(Exception):
    """The work was stopped."""


class AbandonedError(Exception):
    """The work was stopped, as nobody is waiting for it any more."""


class NotStartedError(ShelfprintError):
    """The system would not start a child process, so the work was not begun."""


class _Child:
    def __init__(self, in_background: bool) -> None:
        try:
            self.process = _started(in_background)
        except OSError as error:
            raise _not_started(error.strerror) from error
        self.requests = cast(IO[bytes], self.process.stdin)
        self.replies = cast(IO[bytes], self.process.stdout)
        _children.add(self)

    def close(self) -> None:
        _children.discard(self)
        self.requests.close()
        self.replies.close()

    def stop(self, grace: float = 0) -> None:
        self.close()
        if isinstance(self.process, Fork):
            self.process.kill()
            return
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(grace)
        self.process.kill()
        self.process.wait()


def _started(in_background: bool) -> "Fork | subprocess.Popen[bytes]":
    if can_fork() and memory_claimed() < _LARGEST_COPY:
        return Fork(partial(Context().run, child_side.serve, in_background))
    home = Path(__file__).resolve().parents[3]
    paths = [str(Path(each).absolute()) for each in (*sys.path, str(home))]
    return subprocess.Popen(
        [sys.executable, "-S", "-P", "-c", f"{_START}({in_background})", *paths],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        cwd=home.anchor,
        # Ctrl+C is for the parent to answer. A new session would keep it away too, but
        # Linux may share the processor between sessions without regard to priority.
        process_group=None if sys.platform == "win32" else 0,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


_children: set[_Child] = set()
# By whether they run in the background. A deque's pop and append are thread-safe.
_idle: dict[bool, deque[_Child]] = {False: deque(), True: deque()}


@contextmanager
def abandoned_when(has_gone: Callable[[], bool] | None) -> Iterator[None]:
    """Stop this block's work in child processes once `has_gone` says that nobody waits for it."""
    token = client_has_gone.set(has_gone)
    try:
        yield
    finally:
        client_has_gone.reset(token)


def run_sandboxed(
    work: Callable[..., R],
    *arguments: object,
    seconds: float,
    memory: int,
    in_background: bool = False,
) -> R:
    """Call `work(*arguments)` in a capped child. They and the result must pickle.

    Work `in_background` has a lower priority, and may put parts of itself under tighter caps.
    Raises OutOfTimeError, MemoryError (also for a crash), AbandonedError or the work's own
    ShelfprintError.
    """
    if child_side.is_sandbox:  # already under a cap
        return work(*arguments)
    seconds = min(seconds, _LONGEST_WAIT)
    surroundings = language.get(), _current_folder(), dict(os.environ)
    request = pickle.dumps(child_side.Task(work, arguments, seconds, memory, *surroundings))
    child, idle, is_reusable = _free_child(in_background), _idle[in_background], False
    try:
        started = time.monotonic()
        with _stopped_if_abandoned(child):
            with suppress(OSError):  # the missing reply tells of it
                send(child.requests, request)
            reply = receive(child.replies)
        if not reply:
            raise OutOfTimeError if time.monotonic() - started >= seconds else MemoryError
        is_reusable = receive(child.replies) == child_side.REUSE and len(idle) < _MOST_IDLE
    finally:
        if is_reusable:
            idle.append(child)
        else:
            child.stop()
    return cast(R, result_of(reply))


def _current_folder() -> str:
    with suppress(OSError):  # it may have been deleted
        return str(Path.cwd())
    return os.curdir


@contextmanager
def _stopped_if_abandoned(child: _Child) -> Iterator[None]:
    """Watch the client from a thread, since Windows cannot wait on a pipe with a time limit."""
    if not (has_gone := client_has_gone.get()):
        yield
        return
    ended, killed = threading.Event(), threading.Event()

    def watch() -> None:
        while not ended.wait(CHECK_SECONDS):
            if has_gone():
                killed.set()
                child.process.kill()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()
    if killed.is_set():
        raise AbandonedError


def _free_child(in_background: bool) -> _Child:
    with suppress(IndexError):
        while (child := _idle[in_background].pop()).process.poll() is not None:
            child.close()
        return child
    child = _Child(in_background)
    if not receive(child.replies):
        child.stop()
        raise _not_started(sys.executable)
    return child


def _not_started(reason: str | None) -> NotStartedError:
    return NotStartedError(_("a child process cannot be started: {reason}").format(reason=reason))


@atexit.register
def _stop_all() -> None:
    for child in list(_children):
        child.stop(grace=1 if any(child in idle for idle in _idle.values()) else 0)


def _disown_all() -> None:
    """Forget the children in a forked copy of the parent, which must start its own."""
    for idle in _idle.values():
        idle.clear()
    for child in list(_children):
        child.close()
        child.process.poll()  # finds that it is not ours, and so will not warn of it


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown_all)
