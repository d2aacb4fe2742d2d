"""What a command tells the person or the cron job that ran it."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import click

from renderer.app.results import ItemsRefusedError, check_problems, count_errors
from renderer.base.problems import Problem

T = TypeVar("T")
LEFT_OUT = 3  # the exit status of a command that worked, but left some item out


@contextmanager
def progress(things: Iterable[T], doing: str) -> Iterator[Iterator[T]]:
    """Count the things on a progress bar as they are used, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield iter(things)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), "{task.completed:,} items", TimeElapsedColumn())
    # With no thread of its own to refresh it, which would keep the job to one core.
    with Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False
    ) as bar:
        bar.console.show_cursor()  # or a command that is killed would leave it hidden
        task = bar.add_task(doing, total=None)

        def counted() -> Iterator[T]:
            for count, thing in enumerate(things, 1):
                yield thing
                bar.update(task, completed=count, refresh=count % 200 == 0)

        yield counted()


def show_problems(problems: Iterable[Problem]) -> int:
    """Print them in the order of their rows, and return how many are errors."""
    problems = sorted(problems, key=lambda problem: (problem.file, problem.row or 0))
    for problem in problems:
        click.echo(f"{problem.severity}: {problem}", err=True)
    return count_errors(problems)


def show_refusal(error: ItemsRefusedError) -> None:
    show_problems(error.problems)
    why = {"empty": "", "strict": ", as --strict asks"}.get(error.rule, f": {error.summary}")
    click.echo(f"error: nothing was written{why}", err=True)


@contextmanager
def delivering(
    problems: Sequence[Problem], empty: bool = False, strict: bool = False
) -> Iterator[None]:
    """Show the problems, run the body only if there is something to write, and set the status."""
    check_problems(problems, empty, strict)
    errors = show_problems(problems)
    yield
    if errors:
        click.get_current_context().exit(LEFT_OUT)


def show_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())
