"""The shelfprint command."""

import errno
import gc
import io
import sys
from contextlib import nullcontext
from importlib import import_module
from typing import Any

import click

from renderer.app.results import ItemsRefusedError
from renderer.base.problems import ShelfprintError
from renderer.base.processes.forks import may_fork
from renderer.cli.console import show_refusal
from renderer.cli.endings import check_standard_output, tidying_when_stopped
from renderer.cli.repeated_options import refuse_repeated_options
from renderer.cli.start_up import quick_start_and_end

# As --help lists them, by who uses them.
_GROUPS = {
    "Everyone": "start labels items",
    "Shelves and serials": "report predict holdings",
    "Cataloguers": "suggest numbers barcodes history heritage forms stocks",
    "Nightly jobs and other systems": "load export render watch",
    "Administrators": "init check printers calibrate accounts tokens backup restore serve worker",
}
COMMANDS = tuple(" ".join(_GROUPS.values()).split())
# A command's module has its name, but for these. It is imported only to be run or listed.
_MODULES = {"report": "reports", "calibrate": "stocks", "forms": "stocks", "tokens": "accounts"}
_MODULES |= {"init": "site", "check": "site", "worker": "serve", "restore": "backup"}
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def _summarise(command: click.Command) -> None:
    """List a command by its help's first paragraph, which click would cut to one line."""
    command.short_help = (command.help or "").partition("\n\n")[0]
    if isinstance(command, click.Group):
        for inner in command.commands.values():
            _summarise(inner)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = import_module(f"{__name__}.{_MODULES.get(cmd_name, cmd_name)}")
        command: click.Command = getattr(module, cmd_name)
        _summarise(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, COMMANDS))
        for heading, names in _GROUPS.items():
            commands = ((name, self.get_command(ctx, name)) for name in names.split())
            with formatter.section(heading):
                formatter.write_dl([(n.ljust(width), c.short_help or "") for n, c in commands if c])

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            refuse_repeated_options(self, args)
        return super().parse_args(ctx, args)

    def main(self, *args: Any, **options: Any) -> Any:
        try:
            try:
                return super().main(*args, **options)
            finally:
                if sys.stdout:
                    sys.stdout.flush()  # while a failure can still be told
        except ItemsRefusedError as error:
            show_refusal(error)
        except ShelfprintError as error:
            click.echo(f"error: {error}", err=True)
        except BrokenPipeError:
            pass
        except OSError as error:
            if error.errno not in _NO_ROOM:
                raise
            name = error.filename or "a working file"
            click.echo(f"error: {name}: cannot be written: {error.strerror}", err=True)
        sys.exit(1)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="shelfprint")
def main() -> None:
    """Labels and reports for libraries.

    Exit status: 0 done, perhaps with warnings; 1 nothing written; 2 wrong usage;
    3 written, but items were left out.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a pipe on Windows cannot hold every script


def run() -> None:
    """The command as a process of its own, which it may arrange to suit itself."""
    may_fork.set(True)
    makes_pages = sys.argv[1:2] in (["labels"], ["report"])
    check_standard_output()
    try:
        with quick_start_and_end() if makes_pages else nullcontext(), tidying_when_stopped():
            main(prog_name="shelfprint")
    finally:
        gc.freeze()
