"""List the records of an uploaded file, as text that a page can show and send back."""

from itertools import islice

from pymarc import Record

from renderer.app.inputs import Inputs, Upload
from renderer.app.numbers.suggesting.records import Title, titles_in
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, as_problem
from renderer.jobs.heavy_work import run_for_file
from renderer.site import Site
from renderer.sources.marc.description import describe

_MOST_RECORDS = 500
_MNEMONICS = str.maketrans({"$": "{dollar}", "{": "{lcub}", "}": "{rcub}", "\\": "{bsol}"})

Listing = tuple[list[dict[str, str]], list[Problem]]


def list_records(file: Upload, site: Site) -> Listing:
    """The `title` and `text` of the file's first records, and the problems met in reading them."""
    try:
        return run_for_file(file.size, site, _listed, file, site)
    except ShelfprintError as error:
        return [], [as_problem(error)]


def _listed(file: Upload, site: Site) -> Listing:
    with Inputs((), site).open(file) as source:
        entries = list(islice(titles_in(source), _MOST_RECORDS + 1))
    if len(entries) > _MOST_RECORDS:
        cause = _("only the first {count} records are listed").format(count=_MOST_RECORDS)
        entries[-1] = Problem("warning", cause, _("Open the others as a file of their own."))
    titles = (each for each in entries if isinstance(each, Title))
    records = [
        {"title": f"{row}. {describe(record)[0].get('title', '')}", "text": _as_text(record)}
        for row, record, __ in titles
    ]
    return records, [each for each in entries if isinstance(each, Problem)]


def _as_text(record: Record) -> str:
    """Write a record in MarcEdit's mnemonic format."""
    lines = [f"=LDR  {record.leader}"]
    for field in record.fields:
        if field.control_field:
            content = (field.data or "").translate(_MNEMONICS).replace(" ", "\\")
        else:
            content = (field.indicator1 + field.indicator2).replace(" ", "\\")
            content += "".join(f"${code}{value.translate(_MNEMONICS)}" for code, value in field)
        lines.append(f"={field.tag}  {content}")
    return "\n".join(lines)
