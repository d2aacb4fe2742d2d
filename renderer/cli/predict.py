"""shelfprint predict."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from renderer.app.catalogue.barcode_lookup import has_catalogue
from renderer.app.inputs import Inputs, take_read_choices
from renderer.app.reports.check_in import predicted_issues
from renderer.app.reports.options import FORM, LANGUAGE, PAPER, PREDICTION, STRICT
from renderer.app.reports.request import ReportRequest
from renderer.base.items import Extra, Item
from renderer.base.problems import Problem
from renderer.cli.console import delivering
from renderer.cli.files import Output, json_lines
from renderer.cli.inputs import reading_options
from renderer.cli.options import click_options, output_option, together
from renderer.cli.reports import write_report
from renderer.site import Site
from renderer.sources.normalise import make_item

_TYPED = ("title", "call_number", "library", "collection", "record_id", "subscription")
_typed_options = together(
    click.option(
        "--pattern", metavar="853", help="Such as '$av.$bno.$u12$vr$i(year)$j(month)$wm'."
    ),
    click.option("--start", metavar="853X", help="The first issue, such as '$a1$b1$i2025$j01'."),
    *(click.option(f"--{x.replace('_', '-')}", help="For a typed pattern.") for x in _TYPED),
)


@click.command()
@click.argument("paths", metavar="[INPUT... | PATTERN START]", nargs=-1)
@_typed_options
@click.option("--catalogue", is_flag=True, help="Use the loaded catalogue, as with no arguments.")
@click_options(*PREDICTION, LANGUAGE, FORM, PAPER, STRICT)
@output_option(("jsonl", "json", "csv", "xlsx", "pdf", "png", "xml"), required=False)
@reading_options
def predict(paths: Sequence[str], site: Site, output: Output | None, **values: Any) -> None:
    """The issues to expect: as items, or with -o NAME.pdf as a check-in sheet."""
    if values.pop("catalogue") and (paths or values["pattern"]):
        raise click.UsageError("--catalogue stands in place of INPUT: give one or the other")
    output = output or Output(None, "jsonl")
    given = {name: values.pop(name) for name in ("pattern", "start", *_TYPED)}
    is_filter = not (given["pattern"] or given["start"] or paths)  # of the catalogue
    for place in ("library", "collection") if is_filter else ():
        values[place], given[place] = list(filter(None, [given[place]])), None
    typed = _typed_subscription(paths, given, site)
    output.check(paths)
    inputs = Inputs(() if typed else paths, site, take_read_choices(values))
    request = ReportRequest("check-in-sheet", inputs, values, output.format, typed=typed)
    if output.format != "jsonl":
        write_report(request, output, {})
        return
    problems: list[Problem] = []
    issues = predicted_issues(request, problems)
    with delivering(problems, False, values["strict"]):
        output.write(json_lines(issues))


def _typed_subscription(
    paths: Sequence[str], given: dict[str, Any], site: Site
) -> list[Item | Problem]:
    """The subscription that the arguments describe. None is typed if they name files instead."""
    typed = [given["pattern"], given["start"]]
    is_pattern = paths and re.match(r"(85[345]\W*\w{0,2}\s*)?[$‡|]", paths[0])
    if is_pattern and not Path(paths[0]).is_file():
        typed, paths = [*paths, *filter(None, typed)], ()
    if paths or (not any(typed) and has_catalogue(site)):
        if named := [name for name, value in given.items() if value]:
            raise click.UsageError(f"--{named[0].replace('_', '-')} is for a typed pattern")
        return []
    if len(typed) != 2 or not all(text and text.strip() for text in typed):
        raise click.UsageError(
            "give an INPUT file, or a pattern and a start, in single quotes; or load a catalogue"
        )
    values = {name: given[name] for name in _TYPED if given[name]}
    subscription = values.pop("subscription", "")
    extra = {Extra.PATTERN: typed[0], Extra.START: typed[1], Extra.SUBSCRIPTION: subscription}
    return [make_item(values, extra, "", None)]
