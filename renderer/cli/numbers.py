"""shelfprint numbers."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

import click

from renderer.app.inputs import Inputs
from renderer.app.numbers import counters, taking
from renderer.app.options import Option
from renderer.app.reports.exports import EXPORTS
from renderer.base.items import FIELDS, Item
from renderer.base.problems import Problem
from renderer.cli.console import delivering, show_problems, show_table
from renderer.cli.database import site_database, user_name
from renderer.cli.files import Output, json_lines
from renderer.cli.inputs import files_argument
from renderer.cli.options import click_options, output_option, site_option, strict_option
from renderer.render.report import Report, ReportRow
from renderer.rules.numbering.requests import MOST_AT_ONCE
from renderer.rules.numbering.shelf_marks import HIGHEST
from renderer.site import Site

_KEY = Option("key", "The same key gets the same numbers again.")
_COUNT = Option("count", "How many numbers.", "number", limits=(1, MOST_AT_ONCE), default=1)


@click.group()
def numbers() -> None:
    """Give shelf marks and inventory numbers, each only once."""


@numbers.command("next")
@click.argument("request")
@click_options(*taking.MARK_OPTIONS, _COUNT, taking.PREVIEW, _KEY)
@site_option
def take_next(site: Site, **asked: Any) -> None:
    """Print the next number.

    REQUEST is 'ABD ?' for a running shelf mark, '?' for a closed-stack mark, or '?NAME' for an
    inventory number. In a mark, a number in place of the ? moves the counter up to it.
    """
    asked["user"], database = user_name(), site_database(site)
    taken, problems = taking.take_with_doubts(asked, site, database, anyway=True)
    for number in taken:
        click.echo(number.value)
    show_problems(problems)


@numbers.command()
@output_option(("jsonl", "csv", "xlsx"))
@click_options(taking.PREVIEW, _KEY)
@strict_option
@files_argument
def assign(inputs: Inputs, output: Output, **asked: Any) -> None:
    """Fill each ? in the call numbers and inventory numbers of INPUT, and write the items."""
    output.check(inputs.paths)
    problems: list[Problem] = []
    site, items = inputs.site, list(inputs.items(problems))
    asked["user"] = user_name()
    items = taking.assign_numbers(items, asked, site, site_database(site), problems)
    with delivering(problems):
        output.write(_items_file(items, output.format))


def _items_file(items: Sequence[Item], format: str) -> bytes:
    if format == "jsonl":
        return json_lines(items)
    used = [name for name in FIELDS if any(getattr(item, name) for item in items)]
    others = dict.fromkeys(name for item in items for name in item.extra if name not in used)
    rows = [ReportRow(item, {name: item.extra.get(name) for name in others}) for item in items]
    heading: dict[str, Any] = {"form": "", "title": "Items", "scope": "", "day": date.today()}
    return EXPORTS[format](Report(**heading, key="", rows=rows, columns=[*used, *others]))


@numbers.command("set")
@click.argument("counter")
@click.argument("last", type=click.IntRange(0, HIGHEST))
@click_options(*taking.COUNTER_OPTIONS)
@site_option
def set_counter(site: Site, **asked: Any) -> None:
    """Make or move a counter, so that its next number follows LAST.

    COUNTER is 'ABD ?' for a running shelf mark, '?' for closed stacks, or a name.
    """
    counters.set_counter(site_database(site), **asked)


@numbers.command()
@click.argument("series")
@click.argument("span", metavar="FIRST..LAST")
@click_options(taking.LIBRARY)
@site_option
def pool(series: str, span: str, library: str, site: Site) -> None:
    """Add a range of inventory numbers to a pool."""
    if not (ends := re.fullmatch(r"([0-9]{1,9})\.\.([0-9]{1,9})", span)):
        raise click.BadParameter(f"'{span}' must be like 95..200, with nine digits at most")
    first, last = map(int, ends.groups())
    added = counters.add_to_pool(site_database(site), site, series, first, last, library)
    if had := last - first + 1 - added:
        cause = f"the pool already had {had:,} of these numbers, which stay as they were"
        show_problems([Problem("warning", cause)])


@numbers.command()
@click.argument("number")
@click_options(taking.RECOVER)
@site_option
def release(number: str, recover: bool, site: Site) -> None:
    """Take a pool number, such as 'UEDUCSER1 000000095', from its item."""
    counters.release(site_database(site), number, recover)


@numbers.command("list")
@site_option
def list_counters(site: Site) -> None:
    """List the counters and the pools."""
    database = site_database(site)
    rows = [("KIND", "LIBRARY", "NAME", "LAST", "PREFIX", "WIDTH", "FREE")]
    for kind, library, name, last, prefix, width in counters.list_counters(database):
        rows.append((kind, library, name, str(last), prefix, str(width or ""), ""))
    for library, series, size, free in counters.list_pools(database):
        rows.append(("pool", library, series, "", "", "", f"{free} of {size}"))
    show_table(rows)


@numbers.command()
@output_option(tuple(EXPORTS))
@click_options(taking.SINCE)
@site_option
def export(output: Output, since: date | None, site: Site) -> None:
    """Write the numbers given: for which barcode, when and by whom."""
    output.check(())
    output.write(counters.export_numbers(site_database(site), since, output.format))
