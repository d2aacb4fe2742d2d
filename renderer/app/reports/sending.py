"""Send a finished report to a printer, or by mail."""

from collections.abc import Mapping, Sequence

from renderer.app.mail import send_mail
from renderer.app.printing import print_document
from renderer.app.reports.make import MadeReport
from renderer.app.reports.registry import REPORTS
from renderer.base.language import _, written_date
from renderer.base.problems import Problem, ShelfprintError
from renderer.printers.delivery import Printer
from renderer.printers.settings import find_printer
from renderer.render.stocks.stocks import find_stock
from renderer.site import Site


def report_printer(name: str, report: str, site: Site) -> Printer:
    """The printer of this name, unless the report's pages would go on a roll of labels."""
    printer = find_printer(name, site)
    has_roll = printer.format == "zpl" or (
        printer.stock and not find_stock(printer.stock, site).page
    )
    if has_roll and not REPORTS[report].is_labels:
        raise ShelfprintError(
            _("printer '{name}' prints labels, and a report needs sheets of paper").format(
                name=name
            )
        )
    return printer


def print_report(made: MadeReport, printer: Printer) -> None:
    assert made.pages
    print_document(made.pages, printer, made.dpi)


def mail_report(
    made: MadeReport,
    files: Mapping[str, bytes],
    recipients: Sequence[str],
    problems: Sequence[Problem],
    site: Site,
) -> None:
    day = written_date(made.day)
    counts = made.in_brief or [_("Rows: {count}").format(count=made.rows)]
    summary = [f"{made.title}, {day}", made.scope, *counts]
    send_mail(site, recipients, f"{made.title}, {day} ({made.rows})", summary, problems, files)
