"""shelfprint items."""

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from renderer.app.inputs import Inputs
from renderer.app.spine_lines import items_with_spines
from renderer.base.items import as_json
from renderer.base.problems import Problem, ShelfprintError
from renderer.cli.console import LEFT_OUT, show_problems
from renderer.cli.inputs import inputs_argument, names_option

if TYPE_CHECKING:
    from renderer.app.reading import Reading
    from renderer.sources.notes import Part


@click.command()
@names_option
@click.option(
    "--explain", is_flag=True, help="Say how INPUT was understood, and what was not used."
)
@inputs_argument
def items(inputs: Inputs, explain: bool) -> None:
    """Show what was read from INPUT, as JSON Lines, with each item's spine lines."""
    if explain:
        _explain(inputs)
        return
    problems: list[Problem] = []
    count = 0
    try:
        for item, spine in items_with_spines(inputs, problems):
            line = json.dumps(as_json(item) | {"spine": spine}, ensure_ascii=False)
            sys.stdout.write(f"{line}\n")
            count += 1
    finally:
        errors = show_problems(problems)
    _set_status(count, errors)


def _explain(inputs: Inputs) -> None:
    from renderer.app.reading import explain

    if not inputs.files:
        raise click.UsageError("--explain needs INPUT: name the file to explain.")
    errors = count = 0
    for file in inputs.files:
        reading = explain(inputs, file)
        click.echo("\n".join(_explanation(reading)))
        show_problems(reading.problems)
        errors, count = errors + reading.errors, count + reading.count
    _set_status(count, errors)


def _set_status(count: int, errors: int) -> None:
    if not count:
        raise ShelfprintError("no item could be read" if errors else "the input has no items")
    if errors:
        sys.exit(LEFT_OUT)


def _explanation(reading: "Reading") -> Iterator[str]:
    yield f"{reading.file}: {reading.count:,} item{'s' * (reading.count != 1)}"
    yield f"Format: {reading.format}" + (
        f", separated by {reading.separator!r}" * bool(reading.separator)
        + ", with no header" * (not reading.has_header)
    )
    if reading.encoding:
        yield f"Encoding: {reading.encoding}"
    width = max((len(part.name) for part in (*reading.used, *reading.unused)), default=0)

    def line(part: "Part", note: str) -> str:
        sample = repr(part.sample[:60]) if part.sample else "(empty)"
        return f"{part.name:{min(width, 36)}}  {sample}  {note}".rstrip()

    yield "Read:" if reading.used else "Read: nothing"
    longest = max((len(part.field) for part in reading.used), default=0)
    for part in reading.used:
        yield f"  {part.field:{longest}}  from {line(part, '(a guess)' * part.is_guess)}"
    yield "Not used:" if reading.unused else "Not used: nothing"
    for part in reading.unused:
        yield "  " + line(part, f"(seems to be {part.seems})" * bool(part.seems))
    if reading.missing:
        yield f"No item has: {', '.join(reading.missing)}"
