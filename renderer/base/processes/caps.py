"""How a child process caps its own memory and gives way to others, on each operating system."""

import os
import sys
from contextlib import suppress
from pathlib import Path

_NICENESS = 5


def cap_memory(most: int) -> int:
    """Refuse this process more than `most` bytes. Returns the cap, which the system may lower."""
    if sys.platform == "win32":
        from renderer.base.processes.windows_job import limit_memory

        limit_memory(most)
    else:
        import resource

        hard = resource.getrlimit(resource.RLIMIT_AS)[1]
        most = min(most, sys.maxsize if hard == resource.RLIM_INFINITY else hard)
        with suppress(ValueError, OSError):  # macOS may refuse
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (most, hard))
    return most


def peak_memory() -> int:
    """The most memory that this process has used, in bytes. Only Linux tells."""
    return _status(b"VmHWM:")


def memory_claimed() -> int:
    """The bytes of this process that would count against a cap. Only Linux tells."""
    return _status(b"VmSize:")


def _status(caption: bytes) -> int:
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_bytes().split(caption)[1].split()[0]) * 1024
    return 0


def lower_priority() -> None:
    """Let the parent have the processor first. It cannot be undone."""
    if sys.platform == "win32":
        from renderer.base.processes.windows_job import run_below_normal

        run_below_normal()
    else:
        with suppress(OSError):
            os.nice(_NICENESS)
