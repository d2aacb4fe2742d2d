"""shelfprint init, and shelfprint check."""

import os
import sys
from pathlib import Path

import click

from renderer.app.setup.new_site import make_site
from renderer.base.problems import Problem, ShelfprintError, as_problem
from renderer.site import Site, open_site


@click.command()
@click.argument("folder", metavar="[DIR]", required=False)
@click.option("--site", metavar="DIR", help="The same as DIR.")
def init(folder: str | None, site: str | None) -> None:
    """Write a new site, with its settings commented. No file is overwritten."""
    if not (folder := folder or site):
        raise click.UsageError("Name the folder to write the site in.")
    make_site(Path(folder))
    if sys.stdout.isatty():
        click.echo(f"To set it up in the browser: shelfprint start --site {folder}")


@click.command()
@click.option("--site", "folder", metavar="DIR", help="Default: SHELFPRINT_SITE.")
def check(folder: str | None) -> None:
    """Read the whole site and list its mistakes."""
    from renderer.app.setup.site_check import check_whole_site

    site, problems = _opened(folder or os.environ.get("SHELFPRINT_SITE"))
    problems += check_whole_site(site)
    for each in problems:
        placed = ShelfprintError(each.cause, each.advice, each.file, each.row)
        click.echo(f"{each.severity}: {placed}", err=True)
    if any(each.severity == "error" for each in problems):
        sys.exit(1)
    if sys.stdout.isatty() and not problems:
        click.echo("No mistakes were found.")


def _opened(folder: str | None) -> tuple[Site, list[Problem]]:
    """Open the site even if site.toml cannot be read, to check its other files."""
    try:
        return open_site(folder), []
    except ShelfprintError as error:
        if not folder or not Path(folder).is_dir():
            raise
        return Site(Path(folder).resolve()), [as_problem(error)]
