"""Take one job from the table to its printer, at most once."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from renderer.base.language import translatable
from renderer.base.problems import ShelfprintError
from renderer.base.processes.sandbox import AbandonedError, abandoned_when
from renderer.jobs.converting import convert_job
from renderer.jobs.stalls import PrinterWaits, Supervisor
from renderer.printers import kinds
from renderer.printers.delivery import MisprintError, Printer, PrinterOffError, RefusedError, Ticket
from renderer.printers.settings import read_printers
from renderer.site.limits import read_limits
from renderer.site.live import LiveSite
from renderer.site.schema.service import JobSettings
from renderer.store.database import Database, StoreUnavailableError
from renderer.store.jobs.job_table import Job, get_job, job_document, move_job
from renderer.store.jobs.leases import Lease, claim

log = logging.getLogger("shelfprint.jobs")

MOST_CRASHES = 5
_CANCEL_SECONDS = 2
_CRASHING = translatable("Shelfprint stopped each time it prepared the job, so it was not sent")
_STOPPED = translatable("Shelfprint stopped while sending the job")
_CHANGED = translatable("printer '{printer}' has changed in site.toml")
_REMOVED = translatable(
    "printer '{printer}' is no longer in site.toml; add it under Settings, or cancel the job"
)
_FORGOTTEN = translatable("the printer no longer knows the job")
_FAULT = translatable("a fault in Shelfprint")
_NOT_STOPPED = translatable("the printer did not confirm that it stopped, so it may yet print")
_WITH_ADVICE = translatable("{cause}. {advice}")
_GO_AND_SEE = translatable("{cause}; see whether it printed")


class _CalledOffError(Exception):
    """The job must not be sent after all."""


def log_job(level: int, message: str, job: Job, **more: object) -> None:
    log.log(level, message, extra={"job": job.id, "printer": job.printer, **more})


def ticket_name(job: Job) -> str:
    return f"shelfprint-{job.id}"


class Runner:
    """Sends jobs to their printers and follows them there. A Worker says when."""

    def __init__(self, site: LiveSite, database: Database) -> None:
        self.site, self.database = site, database
        site.now().once(read_printers)  # a faulty printer stops the start, and not a job
        self.stopping = threading.Event()
        self._waits = PrinterWaits()
        # By printer, so that a job is not rasterised again for each try while its printer is off.
        self._prepared: dict[str, tuple[Printer, bytes, Ticket]] = {}

    @property
    def settings(self) -> JobSettings:
        return self.site.now().read(JobSettings)

    @property
    def printers(self) -> dict[str, Printer]:
        return self.site.now().once(read_printers)

    def run_job(self, id: str) -> bool:
        """Send the job if it is its turn. Says whether the printer's next job may follow.

        Any number of workers may call this for one job, at any time.
        """
        with self.site.held():
            job = get_job(self.database, id)
            lease = claim(self.database, job, self.settings.lease) if job else None
            if lease is None:
                return False
            printer = self.printers.get(lease.job.printer)
            with Supervisor(lease) as supervisor:
                if lease.job.step == "sending":
                    return self._ask_if_sent(lease, printer, _STOPPED)
                if lease.job.crashes >= MOST_CRASHES:  # lest it hold up its printer for ever
                    return self._end(lease, "failed", _CRASHING)
                if printer is None:
                    return self._put_back(lease, _REMOVED.format(printer=lease.job.printer))
                return self._send(lease, printer, supervisor)

    def follow(self, job: Job, is_behind: bool | None = None) -> bool:
        """Ask the printer about a job that it has taken. Says whether that has ended.

        `is_behind` is whether the printer has an earlier job to finish, if the caller knows.
        """
        printer = self._printer_that_has(job)
        if printer is None:
            state, reason = "uncertain", _CHANGED.format(printer=job.printer)
        else:
            try:
                state, reason = kinds.follow(printer, job.printers_id or "")
            except PrinterOffError as error:
                state, reason = "printing", error.cause
            except ShelfprintError as error:
                state, reason = "uncertain", error.cause
        if state == "unknown":
            state, reason = "uncertain", reason or _FORGOTTEN
        if state == "printing" and is_behind is not None:
            reason = self._waits.reason(job, reason, is_behind)
        elif state == "printing":
            reason = reason or job.reason
        is_news = (state, reason) != (job.state, job.reason)
        if is_news and move_job(self.database, job, state, reason):
            _log_state(job, state, reason)
        return state != "printing"

    def cancel_at_printer(self, job: Job) -> None:
        """Ask the printer to stop the job, and record what it then says.

        A job that a hung printer does not give up is cancelled here all the same.
        """
        try:
            if printer := self._printer_that_has(job):
                kinds.cancel(printer, job.printers_id or "")
        except RefusedError:
            if not self.follow(job):  # else it was refused because the job had ended
                raise
        except PrinterOffError:
            self._give_up(job)
        else:
            if not self._ends_soon(job) and job.is_held_up:
                self._give_up(job)

    def dpi_mismatch(self, job: Job, printer: Printer) -> str:
        """Why this printer would spoil the job's bars, if it would."""
        if printer.format == "zpl" and job.dpi != printer.dpi:
            cause = translatable("the job was not drawn for the {dpi} dpi of printer '{name}'")
            return cause.format(dpi=printer.dpi, name=printer.name)
        return ""

    def _ends_soon(self, job: Job) -> bool:
        deadline = time.monotonic() + _CANCEL_SECONDS
        while not (has_ended := self.follow(job)) and time.monotonic() < deadline:
            time.sleep(0.2)
        return has_ended

    def _give_up(self, job: Job) -> None:
        if move_job(self.database, job, "cancelled", _NOT_STOPPED):
            _log_state(job, "cancelled", _NOT_STOPPED)

    def _send(self, lease: Lease, printer: Printer, supervisor: Supervisor) -> bool:
        job, has_begun = lease.job, False

        def before_sending() -> None:
            nonlocal has_begun
            is_shown = not kinds.kind_of(printer.uri).may_answer_busy  # lest its state flicker
            if self.stopping.is_set() or not lease.begin_sending(printer.address, is_shown):
                raise _CalledOffError
            has_begun = True
            supervisor.note_sending()

        try:
            with abandoned_when(lambda: self.stopping.is_set() or supervisor.has_lost_job):
                data, ticket = self._prepare(job, printer)
                ticket = ticket._replace(transfer=supervisor.transfer)
                printers_id = kinds.send(printer, data, ticket, before_sending)
        except PrinterOffError as error:
            return self._put_back(lease, error.cause)
        except (_CalledOffError, AbandonedError, StoreUnavailableError):
            return self._put_back(lease, job.reason)
        except Exception as error:  # noqa: BLE001
            if supervisor.transfer.is_stopped:
                return self._withdraw(job, printer)
            if self.stopping.is_set() and not has_begun:  # the stop may have ended its child
                return self._put_back(lease, job.reason)
            return self._failed(lease, printer, error, has_begun)
        if supervisor.was_cancelled():
            return self._withdraw(job, printer)
        return self._delivered(lease, printers_id)

    def _failed(self, lease: Lease, printer: Printer, error: Exception, has_begun: bool) -> bool:
        if not isinstance(error, ShelfprintError):
            log.error("a fault in Shelfprint", extra={"job": lease.job.id}, exc_info=error)
            error = ShelfprintError(_FAULT)
        if has_begun and not isinstance(error, RefusedError | MisprintError):
            return self._ask_if_sent(lease, printer, error.cause)
        advised = _WITH_ADVICE.format(cause=error.cause, advice=error.advice)
        return self._end(lease, "failed", advised if error.advice else error.cause)

    def _withdraw(self, job: Job, printer: Printer) -> bool:
        """Take back, if the printer can give it, a job that was cancelled while being sent."""
        self._prepared.pop(job.printer, None)
        with suppress(ShelfprintError):
            if printers_id := kinds.find_sent(printer, ticket_name(job)):
                kinds.cancel(printer, printers_id)
        return True

    def _prepare(self, job: Job, printer: Printer) -> tuple[bytes, Ticket]:
        prepared = self._prepared.get(job.printer)
        if prepared and prepared[0] == printer and prepared[2].name == ticket_name(job):
            return prepared[1:]
        if mismatch := self.dpi_mismatch(job, printer):
            raise RefusedError(mismatch)
        data = job_document(self.database, job.id)
        if data is None:
            raise RefusedError(translatable("the job's document is missing"))
        site = self.site.now()
        most = read_limits(site).raster_megapixels
        ticket = Ticket(ticket_name(job), job.width, job.height, job.user, job.dpi or 300, most)
        ticket = ticket._replace(convert=partial(convert_job, job, site))
        if printer.format == "zpl":
            from renderer.render.output.zpl import pdf_as_zpl

            data = ticket.convert(job.dpi, pdf_as_zpl, data, job.dpi, most)
        self._prepared[job.printer] = (printer, data, ticket)
        return data, ticket

    def _ask_if_sent(self, lease: Lease, printer: Printer | None, cause: str) -> bool:
        """Ask the printer for a job that may have printed. It is never sent again."""
        printers_id = None
        if printer and lease.job.sent_to in (None, printer.address):
            with suppress(ShelfprintError):
                printers_id = kinds.find_sent(printer, ticket_name(lease.job))
        if printers_id is None:
            return self._end(lease, "uncertain", _GO_AND_SEE.format(cause=cause))
        return self._delivered(lease, printers_id)

    def _delivered(self, lease: Lease, printers_id: str) -> bool:
        if not printers_id:
            return self._end(lease, "done", "")
        self._prepared.pop(lease.job.printer, None)
        if _record_outcome(lease, partial(lease.hand_over, printers_id)):
            log_job(logging.INFO, "job sent", lease.job, printers_id=printers_id)
        return True

    def _end(self, lease: Lease, state: str, reason: str) -> bool:
        self._prepared.pop(lease.job.printer, None)
        if _record_outcome(lease, partial(lease.end, state, reason)):
            _log_state(lease.job, state, reason)
        return True

    def _put_back(self, lease: Lease, reason: str) -> bool:
        if _record_outcome(lease, partial(lease.put_back, reason)) and reason != lease.job.reason:
            log_job(logging.WARNING, "job waiting", lease.job, reason=reason)
        return False

    def _printer_that_has(self, job: Job) -> Printer | None:
        """The job's printer, unless it has moved: its id for the job means nothing elsewhere."""
        printer = self.printers.get(job.printer)
        return printer if printer and printer.address == job.sent_to else None


def _log_state(job: Job, state: str, reason: str) -> None:
    level = logging.WARNING if state in ("failed", "uncertain") else logging.INFO
    log_job(level, f"job {state}", job, reason=reason)


def _record_outcome(lease: Lease, write: Callable[[], bool]) -> bool:
    """Store what became of a job, waiting for the database, as only this thread knows it."""
    has_complained = False
    while True:
        try:
            is_held = write()
        except StoreUnavailableError as error:
            if not has_complained:
                log_job(logging.ERROR, "job not yet recorded", lease.job, reason=error.cause)
            has_complained = True
            time.sleep(0.25)
        else:
            if not is_held:
                log_job(logging.WARNING, "job was cancelled or taken over", lease.job)
            return is_held
