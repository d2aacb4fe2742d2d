"""Do the service's long or large work in child processes, so that the server only answers."""

import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from tempfile import TemporaryDirectory
from typing import TypeVar

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.base.processes.sandbox import OutOfTimeError, run_sandboxed
from renderer.base.processes.turns import Line, LineFullError
from renderer.site import Site
from renderer.site.limits import how_to_raise, read_limits
from renderer.store.database import Database

R = TypeVar("R")

# So much is done sooner than a child is started.
_FEW_ITEMS = 100
_SMALL_FILE = 20_000  # bytes
_DOTS_OF_A_LABEL = 200_000  # about a spine label's, at 300 dpi

# A desk never waits for a cataloguer's reports, nor a printer for either.
_REPORTS_AND_LOADS, _BATCHES, _JOBS = Line(longest=32), Line(longest=32), Line(longest=32)


class TooBusyError(ShelfprintError):
    """Nothing was done, and the same request may well succeed later."""

    code = "too-busy"
    fault = "system"


class BrokeOffError(ShelfprintError):
    """The child process ended without an answer: it ran out of memory, or was killed."""


def run_heavy(site: Site, work: Callable[..., R], *arguments: object) -> R:
    """Call `work(*arguments)`, for a report or a load, in a child process when its turn comes.

    They and the result must pickle. A Database among the arguments is opened anew in the child.
    """
    return _run_in_turn(_REPORTS_AND_LOADS, site, work, arguments)


def run_for_items(count: int, site: Site, work: Callable[..., R], *arguments: object) -> R:
    """Work on `count` items, labels or scans: here if they are few, or else as a batch."""
    return run_batch(site, work, *arguments) if is_many(count) else work(*arguments)


def run_for_file(size: int, site: Site, work: Callable[..., R], *arguments: object) -> R:
    """Work on a file of `size` bytes: here if it is small, or else as a batch."""
    return run_batch(site, work, *arguments) if size > _SMALL_FILE else work(*arguments)


def run_batch(site: Site, work: Callable[..., R], *arguments: object) -> R:
    """As `run_heavy`, for work that someone waits for at a desk or among the shelves."""
    return _run_in_turn(_BATCHES, site, work, arguments)


def run_for_job(site: Site, work: Callable[..., R], *arguments: object) -> R:
    """As `run_heavy`, for converting a job that has been accepted."""
    return _run_in_turn(_JOBS, site, work, arguments)


def is_many(count: int) -> bool:
    """Whether so many items are worth a child process."""
    return count > _FEW_ITEMS


def drawing_cost(pages: int, size: tuple[float, float], dpi: int) -> int:
    """How many labels are as much work as drawing these pages in dots. `size` is in points."""
    dots = size[0] * size[1] * (dpi / 72) ** 2
    return round(pages * max(1, dots / _DOTS_OF_A_LABEL))


def _run_in_turn(
    line: Line, site: Site, work: Callable[..., R], arguments: tuple[object, ...]
) -> R:
    limits = read_limits(site)
    seconds, memory = limits.work_seconds, limits.work_memory_mb * 2**20
    try:
        with line.turn(limits.work_at_once), _scratch_folder() as scratch:
            task = partial(_run, work, arguments, scratch)
            return run_sandboxed(task, seconds=seconds, memory=memory, in_background=True)
    except LineFullError:
        cause = _("too much other work is waiting")
        raise TooBusyError(cause, _("Try again in a moment.")) from None
    except OutOfTimeError:
        cause = _("the work was stopped after {seconds} seconds").format(seconds=seconds)
        raise ShelfprintError(cause, _advice("work_seconds")) from None
    except MemoryError:
        cause = _("the work broke off, probably for lack of memory")
        raise BrokeOffError(cause, _advice("work_memory_mb")) from None


def _advice(limit: str) -> str:
    return _("Ask for less at a time.") + " " + how_to_raise(limit)


def _scratch_folder() -> AbstractContextManager[str | None]:
    """A folder for a child's temporary files, which one that is stopped would leave behind."""
    try:
        return TemporaryDirectory(prefix="shelfprint-", ignore_cleanup_errors=True)
    except OSError:  # most work needs none, and must go on while the disk is full
        return nullcontext()


def _run(work: Callable[..., R], arguments: tuple[object, ...], scratch: str | None) -> R:
    """In the child, which must not keep a database open while it is idle."""
    tempfile.tempdir = scratch
    try:
        return work(*arguments)
    finally:
        for each in arguments:
            if isinstance(database := getattr(each, "database", each), Database):
                database.close()
