"""shelfprint render."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from renderer.app.labels.printed import record_print_file
from renderer.app.print_files import label_xml, render_print_file
from renderer.base.language import use_language
from renderer.base.problems import ShelfprintError
from renderer.cli.console import delivering, show_problems
from renderer.cli.database import user_name
from renderer.cli.files import Output
from renderer.cli.labels import destination, given, label_options
from renderer.cli.options import site_option
from renderer.render.printout.saved_printouts import Printout, read_print_file
from renderer.site import Site
from renderer.site.limits import how_to_raise, read_limits


@click.command()
@click.argument("path", metavar="PRINTOUT.xml")
@label_options
@site_option
def render(path: str, site: Site, output: Output | None, strict: bool, **choices: Any) -> None:
    """Print a saved printout, or an Aleph print file, through its forms.

    Each document names its form, stock and so on; options override it.
    '--form plain' prints the text of any document.
    """
    to = destination(output, choices, [path], site)
    limits = read_limits(site)
    documents = read_print_file(_read(path, limits.file_mb), path, limits.nesting)
    if isinstance(documents[0], Printout):
        click.get_current_context().with_resource(use_language(documents[0].language))
    asked = given(choices) | {"for_zpl": to.wants_zpl}
    if output and output.format == "xml":
        xml, problems = label_xml(documents, asked, site)
        with delivering(problems, not xml, strict):
            output.write(xml)
        return
    document, dpi, _, labelled = render_print_file(documents, asked, site)
    with delivering(document.problems, not document.page_count, strict):
        to.deliver(document, dpi)
        if labelled and not to.is_preview:
            show_problems(record_print_file(labelled, site, user_name()))


def _read(path: str, file_mb: int) -> bytes:
    too_large = ShelfprintError(f"is larger than {file_mb} MB", how_to_raise("file_mb"), path)
    megabytes: list[bytes] = []
    try:
        if path != "-" and Path(path).stat().st_size > file_mb * 2**20:
            raise too_large
        with nullcontext(sys.stdin.buffer) if path == "-" else Path(path).open("rb") as file:
            while megabyte := file.read(2**20):  # a pipe has no size to ask for
                if len(megabytes) == file_mb:
                    raise too_large
                megabytes.append(megabyte)
    except OSError as error:
        raise ShelfprintError(f"cannot be read: {error.strerror}", file=path) from error
    return b"".join(megabytes)
