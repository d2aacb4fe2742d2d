"""The pipeline for a print file: its printouts → each one's form → pages → one PDF."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple, TypeVar

from renderer.app.print_files.printout_renderer import (
    ChosenOptions,
    PrintoutRenderer,
    RenderedPrintout,
)
from renderer.base.items import Item
from renderer.base.language import use_language
from renderer.base.problems import Problem, ShelfprintError, details_of
from renderer.render.layout.imposition import impose
from renderer.render.output.document import Document, make_document
from renderer.render.output.marks import Page
from renderer.render.printout.saved_printouts import Printout
from renderer.render.printout.sections import printout_xml
from renderer.site import Site
from renderer.site.limits import read_limits

T = TypeVar("T")
Documents = Sequence[Printout | ShelfprintError]
_REPORT_DPI = 300


class RenderedFile(NamedTuple):
    document: Document
    dpi: int
    labels: int
    labelled: list[tuple[Item, str]]  # for the record of printing


class LineProblem(Problem):
    """A problem that names its place as a line, since a print file has no rows."""

    def __str__(self) -> str:
        return str(ShelfprintError(self.cause, self.advice, self.file, self.row))


def render_print_file(documents: Documents, asked: ChosenOptions, site: Site) -> RenderedFile:
    """Make one PDF of a print file. A document that cannot be printed is a problem."""
    problems: list[Problem] = []
    made = _render_each(documents, PrintoutRenderer(asked, site).make, problems)
    first = list(islice(made, 1))
    counts: list[tuple[int, int]] = []  # each label document's resolution and labels
    labelled: list[tuple[Item, str]] = []

    def counted(each: RenderedPrintout) -> RenderedPrintout:
        if each.run:
            counts.append((each.run.stock.dpi, len(each.labels)))
            labelled.extend(each.labelled)
        return each

    header = documents[0].header if isinstance(documents[0], Printout) else {}
    title = header.get("report-title") or header.get("form-name", "")
    title = "Labels" if first and first[0].run else title
    pages = _pages(map(counted, chain(first, made)))
    megapixels = read_limits(site).raster_megapixels
    document = make_document(pages, title, problems, asked.get("verify", False), megapixels)
    dpi = counts[0][0] if counts else _REPORT_DPI
    return RenderedFile(document, dpi, sum(labels for _, labels in counts), labelled)


def label_xml(
    documents: Documents, asked: ChosenOptions, site: Site
) -> tuple[bytes, list[Problem]]:
    """Write the labels of all the documents as one printout of our own."""
    problems: list[Problem] = []
    made = list(_render_each(documents, PrintoutRenderer(asked, site).sections, problems))
    sections = (section for _, some in made for section in some)
    return printout_xml(made[0][0].header if made else {}, sections), problems


def problem_at_line(error: ShelfprintError, printout: Printout | None = None) -> Problem:
    """Make an error a problem at its document's line, naming any form or table at fault."""
    cause, advice, file, line = error.cause, error.advice, error.file, error.line
    if printout is not None:
        if file not in ("", printout.file):
            cause, advice = str(error), ""
        file, line = printout.file, printout.line
    return LineProblem("error", cause, advice, file, line, **details_of(error))


def _render_each(
    documents: Documents, make: Callable[[Printout, list[Problem]], T], problems: list[Problem]
) -> Iterator[T]:
    """Render one document at a time. The problems are added after the last."""
    found: list[Problem] = []
    for each in documents:
        if isinstance(each, ShelfprintError):
            if len(documents) == 1:
                raise each
            found.append(problem_at_line(each))
            continue
        if each.warning:
            found.append(LineProblem("warning", each.warning, "", each.file, each.line))
        try:
            with use_language(each.language):
                made = make(each, found)
        except ShelfprintError as error:
            if len(documents) == 1 and error.file not in ("", each.file):
                raise
            found.append(problem_at_line(error, each))
        else:
            yield made
    problems += dict.fromkeys(found)


def _pages(made: Iterable[RenderedPrintout]) -> Iterator[Page]:
    """Place the labels on pages. Those that follow one another on one stock share sheets."""
    is_first = True
    for _, group in groupby(made, lambda each: each.run and each.run.stock):
        opening = next(group)
        some = chain([opening], group)  # noqa: B031 - the rest of the group
        if run := opening.run:
            labels = (label for each in some for label in each.labels)
            yield from impose(labels, run.stock, run.start if is_first else 1, run.calibration)
            is_first = False
        else:
            yield from (page for each in some for page in each.pages)
