"""shelfprint stocks, calibrate and forms."""

import textwrap

import click

from renderer.app.outputs import PAGE_FORMATS
from renderer.base.problems import Problem, ShelfprintError
from renderer.cli.console import show_problems, show_table
from renderer.cli.files import Output
from renderer.cli.options import output_option, site_option
from renderer.render.calibration_page import calibration_document, calibration_settings
from renderer.render.output.marks import MM
from renderer.render.stocks.arrangements import ARRANGEMENTS
from renderer.render.stocks.stocks import Stock, all_stocks, find_stock, other_names
from renderer.render.transform.lookup import all_forms, find_label_forms
from renderer.site import Site


@click.command()
@site_option
def stocks(site: Site) -> None:
    """List the label stocks. Any WxHmm, such as 25x38mm, is a roll too."""
    problems: list[Problem] = []
    rows = [(s.id, _size(s), _kind(s), s.name) for s in all_stocks(site, problems.append)]
    show_table([("STOCK", "LABEL (mm)", "KIND", "NAME"), *rows])
    click.echo("\nOther names of the same labels:")
    for own, names in other_names().items():
        line = f"{own}: {', '.join(names)}"
        click.echo(textwrap.fill(line, 96, subsequent_indent="  ", break_on_hyphens=False))
    click.echo(f"\nArrangements whose sheets you measure yourself: {', '.join(ARRANGEMENTS)}")
    show_problems(problems)


@click.command()
@click.option("--stock", metavar="ID|WxHmm", required=True, help="The stock to calibrate.")
@output_option(PAGE_FORMATS, required=False)
@click.option("--readings", metavar="A,B,C,D", help="What you read from the printed page.")
@site_option
def calibrate(stock: str, output: Output | None, readings: str | None, site: Site) -> None:
    """Write a calibration page, or turn its readings into lines for site.toml."""
    if (output is None) == (readings is None):
        raise click.UsageError("Give -o to write the page, or --readings once you have read it.")
    found = find_stock(stock, site)
    if output is None:
        click.echo(calibration_settings(found, readings or ""), nl=False)
        return
    output.check([])
    output.write_document(calibration_document(found, site))


def _size(stock: Stock) -> str:
    return " x ".join(f"{round(side / MM, 1):g}" for side in (stock.width, stock.height) if side)


def _kind(stock: Stock) -> str:
    kind = f"sheet of {stock.per_page}" if stock.kind == "sheet" else stock.kind
    return f"{kind}{'' if stock.kind == 'sheet' else ' of'} sets" if stock.parts else kind


@click.command()
@click.option("--as-jinja", metavar="DESIGN", help="Write this design out as a Jinja form instead.")
@site_option
def forms(site: Site, as_jinja: str | None) -> None:
    """List the forms, each with its usual stock and its file."""
    if as_jinja:
        if not (form := find_label_forms(as_jinja, site).copy).is_design:
            raise ShelfprintError("is not a design", "Copy the file to change it.", form.path)
        click.echo(form.code.encode(), nl=False)
        return
    rows = [
        (name, form.declared.get("title", ""), form.declared.get("stock", ""), str(form.path))
        for name, form in all_forms(site).items()
    ]
    show_table([("FORM", "PRINTS", "STOCK", "FILE"), *rows])
