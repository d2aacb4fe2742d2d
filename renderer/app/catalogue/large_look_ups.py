"""Decide where a service looks scans up: a few in the server, many in a child process."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from renderer.app.catalogue.scan_lookup import Answer, is_like_a_call_number, look_up_items
from renderer.jobs.heavy_work import is_many, run_batch
from renderer.site import Site
from renderer.sources.live.settings import read_live_settings
from renderer.store.catalogue.lookup import count_with_call_numbers
from renderer.store.database import Database

R = TypeVar("R")

_FEW_MATCHES = 1000  # so many are read sooner than a child is started


def run_on_answers(
    work: Callable[[list[Answer]], R],
    site: Site,
    database: Database,
    scans: Sequence[str],
    call_numbers: bool = True,
) -> R:
    """Look the scans up, and do the work on their answers. It must pickle."""
    if not needs_a_child(site, database, scans):
        return _look_up_and_run(work, site, database, scans, call_numbers)
    made: R = run_batch(site, _look_up_and_run, work, site, database, scans, call_numbers)
    return made


def needs_a_child(site: Site, database: Database, scans: Sequence[str]) -> bool:
    """Whether the scans are many, or stand for many items, as the call number FIC may.

    The library's system is asked only from the server, which keeps the connections to it.
    """
    if read_live_settings(site):
        return False
    if is_many(len(asked := list(filter(None, scans)))):
        return True
    call_numbers = list(filter(is_like_a_call_number, asked))
    return bool(call_numbers) and count_with_call_numbers(database, call_numbers) > _FEW_MATCHES


def _look_up_and_run(
    work: Callable[[list[Answer]], R],
    site: Site,
    database: Database,
    scans: Sequence[str],
    call_numbers: bool,
) -> R:
    return work(look_up_items(site, database, scans, call_numbers))
