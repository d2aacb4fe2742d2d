"""A design that is being edited and has no file yet: its mistakes, its labels and its Jinja."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tomlkit

from renderer.app.labels.making import make_labels
from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.app.previews.label import Preview, try_label
from renderer.app.setup.changes import ChangeRefusedError
from renderer.base.items import Item
from renderer.base.problems import Problem
from renderer.printers.settings import find_printer
from renderer.render.label_run import LabelRun
from renderer.render.transform.compiled import find_file
from renderer.render.transform.design import DESIGN_SUFFIX
from renderer.render.transform.design.reading import check_design, what_is_wrong
from renderer.render.transform.design.schema import Design
from renderer.render.transform.form import form_folders
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.site import Site

Values = dict[str, Any]  # a design's keys, as its file would have them


def checked_design(values: Values, site: Site) -> Design:
    """The design, or all its mistakes raised. Each one's field is a key such as rows.0.size."""
    design, mistakes = check_design(values, site, partial(find_file, folders=form_folders(site)))
    if mistakes:
        raise ChangeRefusedError(
            [Problem("error", what_is_wrong(m), m.advice, field=m.field) for m in mistakes]
        )
    return design


@contextmanager
def draft_run(values: Values, site: Site, printer: str | None = None) -> Iterator[LabelRun]:
    """A run that prints with the design on its own stock, just as it would once saved.

    It has the printer's dots, edges and shades, unless that printer cannot take the stock.
    """
    checked_design(values, site)
    with TemporaryDirectory(prefix="shelfprint-") as folder:
        path = Path(folder).resolve() / f"draft{DESIGN_SUFFIX}"
        path.write_bytes(tomlkit.dumps(values).encode())
        run = plan_labels(LabelChoices(str(path)), site)
        if printer and find_printer(printer, site).takes(run.stock):
            run = plan_labels(LabelChoices(str(path), run.stock.id, printer=printer), site)
        yield run


def preview_draft(
    values: Values, site: Site, items: Iterable[Item], printer: str | None
) -> list[Preview]:
    """Each item's label, as a picture of its PDF, with its problems."""
    with draft_run(values, site, printer) as run:
        previews = [try_label(item, run, read_spine_rules(site)) for item in items]
    for number, each in enumerate(previews):  # what is said of the design is said only once
        kept = (p for p in each["problems"] if not number or p.file != str(run.forms.copy.path))
        each["problems"] = [replace(said, file="", row=None) for said in kept]
    return previews


def draft_pdf(values: Values, site: Site, items: list[Item], printer: str | None) -> bytes:
    """The items' labels on the design's stock, to print as a test."""
    with draft_run(values, site, printer) as run:
        return make_labels({"entries": items}, run).document.data


def draft_as_jinja(values: Values, site: Site) -> str:
    with draft_run(values, site) as run:
        return run.forms.copy.code
