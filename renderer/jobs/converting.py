"""Convert a job's PDF to what its printer takes: a long job in a child, a short one at once."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from renderer.base.processes.sandbox import NotStartedError
from renderer.jobs.heavy_work import BrokeOffError, TooBusyError, drawing_cost, is_many, run_for_job
from renderer.printers.delivery import PrinterOffError
from renderer.site import Site
from renderer.store.jobs.job_table import Job

R = TypeVar("R")


def convert_job(job: Job, site: Site, dpi: int, work: Callable[..., R], *arguments: object) -> R:
    """Do work that draws the job's pages at this resolution. It is a Ticket's `convert`."""
    if not is_many(drawing_cost(job.pages, (job.width, job.height), dpi)):
        return work(*arguments)
    try:
        with suppress(BrokeOffError):  # the child may have been killed through no fault of the job
            return run_for_job(site, work, *arguments)
        return run_for_job(site, work, *arguments)
    except (TooBusyError, NotStartedError) as error:
        raise PrinterOffError(error.cause) from error  # so the job waits, and is tried again
