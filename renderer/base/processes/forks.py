"""Start a child as a copy of this process. That is far quicker than starting Python again."""

import gc
import os
import signal
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

# Only the command sets this: a program that imports Shelfprint does not expect to be forked.
may_fork = ContextVar("may_fork", default=False)


def can_fork() -> bool:
    """Whether it is allowed, and safe: that is only on Linux, in a process with one thread."""
    threads = Path("/proc/self/task")
    return may_fork.get() and threads.is_dir() and len(list(threads.iterdir())) == 1


class Fork:
    """A copy that runs `serve`, with pipes as its standard input and output. It is used as a Popen.

    It holds none of this process's files open, and leaves Ctrl+C for this process to answer.
    """

    def __init__(self, serve: Callable[[], object]) -> None:
        requests, self.stdin = _pipe()
        self.stdout, replies = _pipe()
        with requests, replies:
            self._pid = os.fork()
            if not self._pid:
                try:
                    _leave_parent(requests, replies)
                    serve()
                finally:
                    os._exit(0)

    @property
    def pipe_size(self) -> int:
        """How many bytes can be sent to it while it is not reading."""
        import fcntl

        return fcntl.fcntl(self.stdin, fcntl.F_GETPIPE_SZ)

    def poll(self) -> int | None:
        """None while it is running."""
        with suppress(ChildProcessError):  # in a later copy, whose child it is not
            if self._pid and not os.waitpid(self._pid, os.WNOHANG)[0]:
                return None
        self._pid = 0
        return 0

    def kill(self) -> None:
        """Stop it at once, and wait until it has gone. It has nothing to tidy."""
        if self.poll() is None:
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
            self._pid = 0


def _leave_parent(requests: IO[bytes], replies: IO[bytes]) -> None:
    os.setpgid(0, 0)
    gc.freeze()  # the parent's garbage is the parent's to finalise
    reading, writing = (_above_standard(each.fileno()) for each in (requests, replies))
    os.dup2(reading, 0)
    os.dup2(writing, 1)
    # The others are not closed: their numbers would be used again while objects still hold them.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for number in {2, *(int(each.name) for each in Path("/proc/self/fd").iterdir())} - {0, 1}:
        os.dup2(nowhere, number)


def _above_standard(number: int) -> int:
    """Another number for a file. A command whose input is closed may have a pipe in its place."""
    import fcntl

    return fcntl.fcntl(number, fcntl.F_DUPFD, 3)


def _pipe() -> tuple[IO[bytes], IO[bytes]]:
    import fcntl

    reading, writing = os.pipe()
    with suppress(OSError):  # with room for a whole batch, neither end waits for the other
        fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 1 << 20)
    return os.fdopen(reading, "rb", 0), os.fdopen(writing, "wb", 0)
