"""shelfprint watch."""

import logging
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import click

from renderer.app.print_files.watcher import Watcher
from renderer.app.setup.settings_check import check_settings, refuse_mistakes
from renderer.base.problems import ShelfprintError
from renderer.cli.console import LEFT_OUT
from renderer.cli.options import site_option
from renderer.jobs.queue import Queue
from renderer.jobs.runner import log
from renderer.printers.settings import find_printer
from renderer.site import Site
from renderer.site.limits import read_limits
from renderer.site.live import LiveSite
from renderer.site.schema.printing import WatchRule, WatchSettings
from renderer.site.schema.service import JobSettings
from renderer.store.database import Database, StoreUnavailableError, open_database

_PAUSE = 0.25
IsStopped = Callable[[], bool]


@click.command()
@click.argument("folder", metavar="FOLDER", type=click.Path(path_type=Path))
@click.option("--printer", metavar="NAME", help="For files that no rule in site.toml covers.")
@click.option("--once", is_flag=True, help="Print what is there and stop, as from cron.")
@site_option
def watch(folder: Path, printer: str | None, once: bool, site: Site) -> None:
    """Print the Aleph print files that arrive in FOLDER.

    Each then moves to FOLDER/done, or to FOLDER/failed with the reason beside it.
    """
    from renderer.web.logs import start_logging

    if not folder.is_dir():
        raise ShelfprintError("there is no such folder", file=folder)
    refuse_mistakes(site, "watch")
    if printer is not None:
        find_printer(printer, site)
    live, settings = LiveSite(site, None if once else check_settings), _settings(site, printer)
    if not settings.rules:
        advice = "Give --printer, or write [[watch.rules]] in site.toml."
        raise ShelfprintError("no printer is named for the files", advice)
    start_logging()
    if once:
        logging.getLogger("shelfprint").setLevel(logging.WARNING)
    with _stop_signals() as is_stopped:
        database = open_database(site) if once else _wait_for_database(site, is_stopped)
        if database is None:
            return
        with closing(database):
            queue = Queue(live, database)
            watcher = Watcher(folder, site, settings, queue)
            queue.start()
            try:
                if once:
                    _look_once(watcher, settings, is_stopped)
                    _wait_for_printers(site, queue, is_stopped)
                else:
                    log.info("watching", extra={"folder": str(folder)})
                    _keep_looking(watcher, live, printer, is_stopped)
            finally:
                queue.stop()
    log.info("watch stopped")
    if once and watcher.failures:
        click.get_current_context().exit(LEFT_OUT)


def _settings(site: Site, printer: str | None) -> WatchSettings:
    """The site's watch settings, with a last rule that gives every other file to --printer."""
    settings = site.read(WatchSettings)
    return replace(settings, rules=(*settings.rules, WatchRule(printer))) if printer else settings


@contextmanager
def _stop_signals() -> Iterator[IsStopped]:
    """Give a function that tells of a signal to stop, so that the file in hand can be finished."""
    caught: list[int] = []
    numbers = [getattr(signal, n) for n in ("SIGTERM", "SIGINT", "SIGBREAK") if hasattr(signal, n)]
    before = [signal.signal(each, lambda number, _: caught.append(number)) for each in numbers]
    try:
        yield lambda: bool(caught)
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)


def _wait_for_database(site: Site, is_stopped: IsStopped) -> Database | None:
    """Open the database as soon as it can be. None means that the command was stopped first."""
    said = ""
    while not is_stopped():
        try:
            return open_database(site)
        except StoreUnavailableError as error:
            said = _log_if_new(error, said)
            time.sleep(1)
    return None


def _keep_looking(
    watcher: Watcher, live: LiveSite, printer: str | None, is_stopped: IsStopped
) -> None:
    said = ""
    while not is_stopped():
        try:
            with live.held() as site:
                watcher.use(site, _settings(site, printer))
                any(is_stopped() for _ in watcher.look())
            said = ""
        except (StoreUnavailableError, OSError) as error:
            said = _log_if_new(error, said)
        time.sleep(_PAUSE)


def _log_if_new(error: Exception, said: str) -> str:
    """Log why files wait, unless that is what was `said` last. Returns the reason."""
    if str(error) != said:
        log.error("files are held up", extra={"reason": str(error)})
    return str(error)


def _look_once(watcher: Watcher, settings: WatchSettings, is_stopped: IsStopped) -> None:
    """Print what the folder holds. Only a second look tells which files have stopped changing."""
    try:
        any(is_stopped() for _ in watcher.look(trust_times=True))
        until = time.monotonic() + settings.settle_seconds
        while time.monotonic() < until and not is_stopped():
            time.sleep(_PAUSE / 5)
        any(is_stopped() for _ in watcher.look(trust_times=True))
    except OSError as error:
        raise ShelfprintError(f"cannot be used: {error.strerror}", file=error.filename) from error


def _wait_for_printers(site: Site, queue: Queue, is_stopped: IsStopped) -> None:
    """Wait while the jobs move on. Those of a printer that is off are kept for the next run."""
    settings = site.read(JobSettings)
    before, moved_at = None, time.monotonic()
    while not settings.broker and not is_stopped():
        jobs = queue.unfinished()
        now = queue.waits(), [job.id for job in jobs]
        if not jobs:
            return
        if now != before:
            before, moved_at = now, time.monotonic()
        # A job with no reason to wait is being prepared; one left by a crash waits out its lease.
        is_held = all(job.reason or job.step == "sent" for job in jobs)
        patience = 1 if is_held else read_limits(site).work_seconds
        if time.monotonic() - moved_at > settings.lease + patience:
            return
        time.sleep(_PAUSE / 5)
