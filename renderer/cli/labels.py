"""shelfprint labels."""

import re
import sys
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from renderer.app.inputs import Inputs
from renderer.app.labels.making import Labels, make_labels, make_labels_by_stock
from renderer.app.labels.options import (
    COUNTER,
    LABEL_OPTIONS,
    ONLY_STOCK,
    ORDER,
    RANGE,
    SINCE,
    UNPRINTED,
    label_choices,
)
from renderer.app.labels.plan import chosen_printer, plan_labels
from renderer.app.labels.printed import PrintingRecord, printing_record
from renderer.app.outputs import DPI, LABEL_FORMATS, PICTURE_DPI
from renderer.app.reports.options import PLACES
from renderer.app.results import ItemsRefusedError, check_problems, count_errors
from renderer.base.problems import Problem
from renderer.cli.console import delivering, progress, show_problems
from renderer.cli.database import site_database, user_name
from renderer.cli.files import Output
from renderer.cli.inputs import inputs_argument, names_option
from renderer.cli.options import click_options, mail_option, output_option, together
from renderer.render.label_run import LabelRun
from renderer.render.output.document import Document
from renderer.site import Site

if TYPE_CHECKING:
    from renderer.printers.delivery import Printer

_SOURCES = ("range", "counter", "changed_since", "new_since", "unprinted")  # in place of INPUT
label_options = together(
    output_option(LABEL_FORMATS, required=False),
    click_options(*LABEL_OPTIONS, DPI),
    click.option("--verify", is_flag=True, help="Decode every barcode before writing."),
)


class Destination(NamedTuple):
    """Where the labels go: a file, a printer, mail, or several of these."""

    output: Output | None
    printer: "Printer | None"
    png_dpi: int
    site: Site
    mail_to: Sequence[str] = ()
    stock: str = ""  # to be named in the mail

    @property
    def wants_zpl(self) -> bool:
        return any(each and each.format == "zpl" for each in (self.output, self.printer))

    @property
    def is_preview(self) -> bool:
        is_sent = self.printer or self.mail_to
        return not is_sent and self.output is not None and self.output.format in ("png", "xml")

    @property
    def is_one_stock(self) -> bool:
        """A printer or a pipe takes one stock. Files and mail can be one for each."""
        return bool(self.printer or (self.output and not self.output.path))

    def beside_first(self) -> "Destination":
        """Where a further stock's labels go: new.pdf becomes new-avery-5167.pdf."""
        if not (self.output and (first := self.output.path)):
            return self
        path = first.with_stem(first.stem + "-" + re.sub(r"[^\w.-]", "_", self.stock))
        if not self.mail_to:
            show_problems([Problem("warning", f"the labels on {self.stock} go in {path}")])
        return self._replace(output=self.output._replace(path=path))

    def deliver(self, document: Document, dpi: int) -> None:
        self.save(document, dpi)
        self.send(document, dpi)

    def save(self, document: Document, dpi: int) -> None:
        if self.output:
            is_png = self.output.format == "png" and not self.wants_zpl
            self.output.write_document(document, self.png_dpi if is_png else dpi)

    def send(self, document: Document, dpi: int) -> None:
        if self.printer:
            from renderer.app.printing import print_document

            print_document(document, self.printer, dpi)
        self.mail(document, dpi)

    def mail(self, document: Document, dpi: int) -> None:
        if self.mail_to:
            from renderer.app.labels.mailing import mail_labels

            name = self.output.path.name if self.output and self.output.path else ""
            mail_labels(document, dpi, name, self.mail_to, self.site, self.stock)


@click.command()
@label_options
@click_options(ORDER, ONLY_STOCK, UNPRINTED, *SINCE, *PLACES, RANGE, *COUNTER)
@mail_option
@click.option("--skip-empty", is_flag=True, help="Send and write nothing if there is no label.")
@names_option
@partial(inputs_argument, other_sources=_SOURCES)
def labels(inputs: Inputs, output: Output | None, **choices: Any) -> None:
    """Print labels for the items in INPUT, or for a range, a counter or the changes in loads."""
    asked = given(choices)
    asked |= _source(asked, inputs)
    to = destination(output, choices, inputs.paths, inputs.site)
    run = plan_labels(label_choices(asked | {"for_zpl": to.wants_zpl}), inputs.site)
    if "counter" in asked and not to.is_preview:
        from renderer.app.labels.counter import print_from_counter

        database = site_database(inputs.site)
        save, send = (partial(step, dpi=run.stock.dpi) for step in (to.save, to.send))
        show_problems(print_from_counter(asked, run, database, output and save, send).problems)
        return
    asked["format"] = output and output.format
    with printing_record(asked, run, to.is_preview) as record:
        try:
            made = _make(asked, run, to, record)
        except ItemsRefusedError as error:
            to.mail(Document(b"", 0, list(error.problems)), run.stock.dpi)
            raise
        problems = [each for labels in made.values() for each in labels.document.problems]
        with delivering(problems):
            for place, (stock, labels) in enumerate(made.items()):
                its = to._replace(stock=stock)
                is_further = place and not labels.is_empty
                _deliver(labels, asked, its.beside_first() if is_further else its, run.stock.dpi)
            if not count_errors(problems) and all(each.is_empty for each in made.values()):
                _say_nothing_changed(asked)
            show_problems(record.keep(problems))


def _make(
    asked: dict[str, Any], run: LabelRun, to: Destination, record: PrintingRecord
) -> dict[str, Labels]:
    """The labels by their stock. Only --unprinted makes more than one document, or names it."""
    watching: dict[str, Any] = {
        "progress": partial(progress, doing="Labels"),
        "on_item": record.note,
    }
    if not asked["unprinted"]:
        database = site_database(run.site) if "counter" in asked else None
        return {"": make_labels(asked, run, database, **watching)}
    made = make_labels_by_stock(asked, run, to.is_one_stock, **watching)
    problems = [each for labels in made.values() for each in labels.document.problems]
    check_problems(problems, False, asked["strict"])
    return made


def _deliver(labels: Labels, asked: dict[str, Any], to: Destination, dpi: int) -> None:
    if labels.is_empty:
        # Someone must hear of an item that was left out.
        if count_errors(labels.document.problems) or not asked["skip_empty"]:
            to.mail(labels.document, dpi)
    elif to.output and labels.printout:
        to.output.write(labels.printout)
    else:
        to.deliver(labels.document, dpi)


def _source(asked: dict[str, Any], inputs: Inputs) -> dict[str, Any]:
    """Check that the items come from one source, and return what else that source needs."""
    flags = [
        f"--{name.replace('_', '-')}" for name in _SOURCES if asked.get(name) not in (None, False)
    ]
    if len(flags) > 1 and flags != ["--changed-since", "--new-since"]:
        raise click.UsageError(f"{flags[0]} and {flags[1]} both give the items: choose one")
    if asked.keys() & {"count", "key"} and "counter" not in asked:
        raise click.UsageError("--count and --key go with --counter NAME.")
    if flags and inputs.paths:
        raise click.UsageError(f"{flags[0]} stands in place of INPUT: give one or the other")
    if asked.keys() & {"range", "counter"} and (asked["library"] or asked["collection"]):
        raise click.UsageError("--library and --collection choose among items, and a run has none")
    return {"user": user_name(), **({} if flags else {"entries": inputs.entries()})}


def _say_nothing_changed(asked: dict[str, Any]) -> None:
    """Tell a person why nothing was written. Cron is told nothing, as it would send a mail."""
    sentences = {
        "changed_since": "No label has changed since {:%Y-%m-%d %H:%M}.",
        "new_since": "No item is new since {:%Y-%m-%d %H:%M}; the first load does not count.",
        "unprinted": "Every label has been printed; those of the first load are taken to be.",
    }
    if _is_watched():
        said = (each.format(asked[name]) for name, each in sentences.items() if asked.get(name))
        click.echo(" ".join([*said, "Nothing was written."]), err=True)


def _is_watched() -> bool:
    return sys.stderr.isatty()


def destination(
    output: Output | None, choices: dict[str, Any], inputs: Sequence[str], site: Site
) -> Destination:
    """Check -o and --printer before any work is done."""
    name, mail_to = choices["printer"], choices.get("mail_to", ())
    if mail_to:
        from renderer.app.mail import mail_settings

        mail_settings(site)
    if output is None and name is None and not mail_to:
        raise click.UsageError("Missing option '-o' / '--output', or '--printer'.")
    if output:
        if output.format == "xml" and (name is not None or mail_to):
            raise click.UsageError("Write the printout first, then 'render' it with --printer.")
        output.check(inputs)
    printer = chosen_printer(name, site)
    return Destination(output, printer, choices["dpi"] or PICTURE_DPI, site, mail_to)


def given(choices: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in choices.items() if value is not None}
