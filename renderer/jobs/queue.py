"""Accept, cancel, reprint and settle jobs."""

import logging
from dataclasses import asdict
from typing import NamedTuple

from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError, rename_flags
from renderer.jobs.broker import BrokerNotifier
from renderer.jobs.runner import Runner, log_job
from renderer.jobs.worker import Worker
from renderer.printers.settings import find_printer
from renderer.render.output.document import Document
from renderer.site import Site
from renderer.site.live import LiveSite
from renderer.store.database import Database
from renderer.store.jobs import job_table as store
from renderer.store.jobs.job_items import items_of_job
from renderer.store.jobs.job_table import Job, JobContents, JobDraft, PrinterWait
from renderer.store.jobs.leases import held_up_jobs
from renderer.store.jobs.printed_labels import labels_of_job


class KeyReusedError(ShelfprintError):
    """The idempotency key came before, with another request."""

    code = "key-reused"


class NoSuchJobError(ShelfprintError):
    """The job never existed, or has expired."""

    code = "no-such-job"


class WrongStateError(ShelfprintError):
    """The job's state does not allow this."""

    code = "wrong-state"


class NewJob(NamedTuple):
    printer: str
    document: Document
    dpi: int
    labels: int
    title: str
    user: str
    contents: JobContents | None = None
    reprint_of: str | None = None


class Queue:
    """A site's print jobs. Threads may share it, and several processes may each have one."""

    def __init__(self, site: Site | LiveSite, database: Database) -> None:
        self._site = site if isinstance(site, LiveSite) else LiveSite(site)
        self._database, self._runner = database, Runner(self._site, database)
        broker = self._runner.settings.broker
        self._worker = BrokerNotifier(broker) if broker else Worker(self._runner)

    def start(self) -> None:
        self._worker.start()

    def stop(self) -> None:
        self._worker.stop()

    def is_healthy(self) -> bool:
        return self._worker.is_healthy()

    def waits(self) -> dict[str, PrinterWait]:
        return store.printer_waits(self._database)

    def unfinished(self) -> list[Job]:
        """The latest of the jobs that are queued, and of those that are printing."""
        states = "queued", "printing"
        return [job for state in states for job in store.list_jobs(self._database, state)]

    def held_up(self) -> dict[str, list[Job]]:
        return held_up_jobs(self._database)

    def job_for_key(self, key: str, fingerprint: str, user: str) -> Job | None:
        """The job that this user's key has already made."""
        job = store.keyed_job(self._database, key, user)
        return _same_request(job, fingerprint) if job else None

    def submit(self, new: NewJob, key: str | None = None, fingerprint: str = "") -> Job:
        """Accept a job. It is on disk when this returns."""
        find_printer(new.printer, self._site.now())
        document = new.document
        if not document.page_count:
            raise ShelfprintError(_("there is nothing to print"))
        problems = [  # whoever reads a job has no command to give flags to
            asdict(each) | {"advice": rename_flags(each.advice, {})} for each in document.problems
        ]
        sizes = (document.page_count, new.labels, new.dpi or 0, *document.page_size)
        draft = JobDraft(new.printer, new.title, new.user, *sizes, problems, document.data)
        draft = draft._replace(reprint_of=new.reprint_of, contents=new.contents)
        return self._add(draft, key, fingerprint)

    def reprint(
        self, id: str, user: str, printer: str | None = None, key: str | None = None
    ) -> Job:
        """Print a job's document again, as a new job. An uncertain one is settled as failed."""
        fingerprint = store.digest("reprint", id, printer or "")
        if key is not None and (first := self.job_for_key(key, fingerprint, user)):
            return first
        job = self.find_ended(id)
        target = find_printer(printer or job.printer, self._site.now())
        if mismatch := self._runner.dpi_mismatch(job, target):
            raise WrongStateError(_(mismatch), _("Send the labels as a new job."))
        pdf = store.job_document(self._database, id)
        if pdf is None:
            raise no_such_job()
        sizes = (job.pages, job.labels, job.dpi, job.width, job.height)
        draft = JobDraft(target.name, job.title, user, *sizes, job.problems, pdf, reprint_of=id)
        kept = JobContents(items_of_job(self._database, id), store.job_choices(self._database, id))
        kept = kept._replace(labelled=labels_of_job(self._database, id))
        return self._add(draft._replace(contents=kept), key, fingerprint)

    def cancel(self, id: str) -> Job:
        """Cancel a job. One that its printer has reads as printing until the printer stops it."""
        while (job := self.find(id)).state != "cancelled":
            if job.step == "sent":
                self._runner.cancel_at_printer(job)
                job = self.find(id)
                if job.state in ("printing", "cancelled"):
                    return job
            if job.step == "sending" and not job.can_be_cancelled:
                raise WrongStateError(_("the job is being sent"), _("Stop it at the printer."))
            if job.state in store.FINISHED:
                raise WrongStateError(_("the job has ended: it is {state}").format(state=job.state))
            may_have_printed = job.state == "uncertain" or job.step == "sending"
            reason = translatable("it may have printed") if may_have_printed else ""
            self._move(job, "cancelled", reason)
        return job

    def settle(self, id: str, printed: bool) -> Job:
        """Record what a person found at the printer."""
        state, reason = "failed", translatable("a person found it did not print")
        if printed:
            state, reason = "done", translatable("a person found it printed")
        job = self.find(id)
        if job.state != "uncertain" or not self._move(job, state, reason):
            cause = _("the job is {state}, not uncertain")
            raise WrongStateError(cause.format(state=self.find(id).state))
        return self.find(id)

    def _add(self, draft: JobDraft, key: str | None, fingerprint: str) -> Job:
        job = _same_request(store.add_job(self._database, draft, key, fingerprint), fingerprint)
        log_job(logging.INFO, "job accepted", job, user=job.user, labels=job.labels)
        self._worker.wake(job.printer)
        return job

    def _move(self, job: Job, state: str, reason: str) -> bool:
        if is_moved := store.move_job(self._database, job, state, reason):
            log_job(logging.INFO, f"job {state}", job, reason=reason)
        return is_moved

    def find(self, id: str) -> Job:
        if job := store.get_job(self._database, id):
            return job
        raise no_such_job()

    def find_ended(self, id: str) -> Job:
        """A job that may be reprinted, because no more of it will be sent."""
        job = self.find(id)
        if job.step != "over":
            advice = _("Wait for it to end, or cancel it first.")
            raise WrongStateError(_("the job is still {state}").format(state=job.state), advice)
        return job


def no_such_job() -> NoSuchJobError:
    advice = _("A finished job is kept for a limited time.")
    return NoSuchJobError(_("there is no such job"), advice)


def _same_request(job: Job, fingerprint: str) -> Job:
    if job.fingerprint != fingerprint:
        cause = _("this Idempotency-Key was used before, with a different request")
        raise KeyReusedError(cause, _("Use a new key for each new job."))
    return job
