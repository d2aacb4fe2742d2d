"""shelfprint report: a command for each report in the registry."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from renderer.app.inputs import Inputs
from renderer.app.outputs import PAGE_FORMATS
from renderer.app.reports.registry import REPORTS
from renderer.app.reports.request import ReportRequest
from renderer.base.language import use_language
from renderer.base.problems import Problem, ShelfprintError
from renderer.cli.console import delivering
from renderer.cli.files import Output
from renderer.cli.inputs import files_argument, inputs_argument
from renderer.cli.options import (
    Command,
    click_options,
    mail_option,
    output_named,
    output_option,
    together,
)

if TYPE_CHECKING:
    from renderer.render.output.document import Document


def report_command(name: str, command_name: str = "") -> click.Command:
    kind = REPORTS[name]
    # An option that only a companion has, with that companion's flag.
    borrowed = {
        option.name: (option, flag)
        for flag, other in kind.companions.items()
        for option in REPORTS[other].document_options
        if option not in kind.document_options
    }

    typed = [kind.typed] if kind.typed else []
    with_inputs: Callable[[Command], Command] = partial(inputs_argument, other_sources=typed)

    @click.command(command_name or name, help=kind.summary)
    @click_options(*kind.options)
    @together(*(_companion_option(flag, other) for flag, other in kind.companions.items()))
    @click_options(*(option for option, _flag in borrowed.values()))
    @(with_inputs if kind.uses_catalogue else files_argument)
    @output_option(kind.formats, required=False)
    @click.option("--printer", metavar="NAME", help="Print it on one of the site's printers.")
    @mail_option
    @click_options(*kind.document_options)
    @click.option("--skip-empty", is_flag=True, help="Write and send nothing if it has no rows.")
    def command(inputs: Inputs, output: Output | None, skip_empty: bool, **values: Any) -> None:
        printer, mail_to = values.pop("printer"), values.pop("mail_to")
        if not (output or printer or mail_to):
            raise click.UsageError("Missing option '-o' / '--output', '--printer' or '--mail-to'.")
        for option, flag in borrowed.values():
            if values[option.name] and not values[flag]:
                raise click.UsageError(f"--{option.name} is for the {flag}: add --{flag} FILE")
        others = {each: to for flag, each in kind.companions.items() if (to := values.pop(flag))}
        files = (values[option.name] for option in kind.options if option.type == "file")
        read = [*inputs.paths, *(name for names in files for name in names)]
        outputs = [*filter(None, [output]), *others.values()]
        for each in outputs:
            each.check(read)
        if len({each.path and each.path.resolve() for each in outputs}) < len(outputs):
            cause = "the report, the slips and the labels each need a file of their own"
            raise ShelfprintError(cause)
        format = output.format if output else "pdf"
        request = ReportRequest(name, inputs, values, format, skip_empty, list(others))
        write_report(replace(request, printer=printer), output, others, mail_to)

    return command


def write_report(
    request: ReportRequest,
    output: Output | None,
    others: Mapping[str, Output],
    mail_to: Sequence[str] = (),
) -> None:
    """Make the report and show its problems. Then write, print and mail it, in that order."""
    from renderer.app.reports.make import make_report

    site, printer = request.inputs.site, None
    if request.printer or mail_to:
        from renderer.app.mail import mail_settings
        from renderer.app.reports import sending

        if mail_to:
            mail_settings(site)
        if request.printer:
            printer = sending.report_printer(request.printer, request.name, site)
    made = make_report(request)
    problems = list(made.problems)
    files = [] if made.content is None else [(output, made.content)]
    for name, content in made.companions.items():
        if isinstance(content, bytes) or content.page_count:
            files.append((others[name], content))
        else:
            cause = "was not written, as there is no label to print"
            problems.append(Problem("warning", cause, file=str(others[name].path or "-")))
    with use_language(made.language), delivering(problems):
        for to, content in files:
            if to and isinstance(content, bytes):
                to.write(content)
            elif to and not isinstance(content, bytes):
                to.write_document(content)
        if files and printer:
            sending.print_report(made, printer)
        if files and mail_to:
            attached = dict(_attachment(*each, f"{request.name}-{made.day}") for each in files)
            sending.mail_report(made, attached, mail_to, problems, site)


def _attachment(to: Output | None, content: "Document | bytes", usual: str) -> tuple[str, bytes]:
    """A file's name and bytes. Pages go as one PDF, even where they were written as pictures."""
    stem = to.path.stem if to and to.path else usual
    if isinstance(content, bytes):
        return f"{stem}.{to.format if to else 'pdf'}", content
    return f"{stem}.pdf", content.data


def _companion_option(flag: str, name: str) -> Any:
    callback = output_named(PAGE_FORMATS)
    help = f"Also write the {REPORTS[name].title.lower()}."
    return click.option(f"--{flag}", metavar="FILE", callback=callback, help=help)


report = click.Group(
    "report",
    [report_command(name) for name in REPORTS],
    help="Write a report as PDF, CSV, XLSX, JSON or XML.",
)
