"""Read a whole site, to find its mistakes before a job does."""

import io
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path

from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.app.previews.samples import is_label_form, sample_printout, try_label_form
from renderer.app.reports.export_table import read_export_table
from renderer.app.setup.file_check import Check, first_mistake, mistakes_in_files
from renderer.app.setup.settings_check import examine_settings
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, as_problem, did_you_mean
from renderer.render.layout.faces import font_files
from renderer.render.layout.text import typesetter
from renderer.render.output.fonts import read_fonts
from renderer.render.report_document import ReportChoices, plan_report, printout_pages
from renderer.render.stocks.stocks import all_stocks
from renderer.render.transform.form import form_name
from renderer.render.transform.lookup import find_named_form
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.rules.heritage.models import check_models
from renderer.rules.numbering.author_settings import AUTHOR_TABLES, CONF, check_author_tables
from renderer.rules.numbering.checksums import read_checksums
from renderer.rules.shelves.order import read_shelf_order
from renderer.site import Site
from renderer.site.names import COLUMNS, name_rows, name_tables, read_names
from renderer.site.print_ini import read_form_numbers
from renderer.site.switches import read_switches
from renderer.sources.readers import entries_of
from renderer.sources.source import Source
from renderer.store.catalogue.history_triggers import read_triggers

_TABLES = (
    *COLUMNS,
    *AUTHOR_TABLES,
    "tab_checksum",
    "tab_iccd",
    *("tab_label", "tab_label_parse", "tab_filing_call_no", "tab_z30_sort", "tab_headers"),
    *("tab100", "pc_server_defaults", "print.ini", "tab_export_03", "tab_item_history"),
)
# Aleph has hundreds of numbered tables, and these, whose names are near to ours by right.
_OTHER_TABLES = re.compile(r"tab\d+|tab_export_\d\d|tab_iccd_\w+|tab_filing|tab_z\d+_sort")
_KEPT_COPY = re.compile(r".*(~|\.(bak|old|orig|new|sav|tmp|\d+))")


def check_site(site: Site) -> list[Problem]:
    """Check a site quickly: all of site.toml, and each everyday table up to its first mistake."""
    problems, sound = examine_settings(site)
    mistakes = filter(None, (first_mistake(check, sound) for check in _everyday_checks()))
    return [*dict.fromkeys([*problems, *_outside_settings(map(as_problem, mistakes), site)])]


def _everyday_checks() -> Iterator[Check]:
    yield from (read_checksums, read_switches, read_names, _check_tab_headers)
    yield from (read_spine_rules, read_shelf_order, typesetter)
    yield partial(plan_labels, LabelChoices())
    yield partial(plan_report, "shelf-list", ReportChoices())


def _outside_settings(problems: Iterable[Problem], site: Site) -> list[Problem]:
    """Keep the problems of other files, since site.toml has been checked by itself."""
    return [each for each in problems if each.file not in ("", str(site.file))]


def check_whole_site(site: Site, only: Collection[Path] | None = None) -> list[Problem]:
    """List every mistake, by file and line. A problem's row is its line.

    Fonts and forms are slow to try, so `only` can name those to be tried.
    """
    if (folder := site.folder) is None:
        return check_site(site)
    in_settings, sound = examine_settings(site)
    tables = sorted(path for path in (folder / "tab").glob("*") if path.is_file())
    read = [path for path in tables if path.name.lower().startswith(_TABLES)]
    mistakes = mistakes_in_files(folder, read, _table_checks())
    problems = [*map(as_problem, mistakes), *filter(None, map(_misnamed_table, tables))]
    problems += [*_template_mistakes(folder), *check_site(sound)]

    def chosen(paths: Iterable[Path]) -> list[Path]:
        return [path for path in paths if only is None or path in only]

    for path in chosen(font_files(folder / "fonts")):
        try:
            read_fonts(path)
        except ShelfprintError as error:
            problems.append(as_problem(error))
    for path in chosen(sorted([*(folder / "xsl").rglob("*"), *(folder / "forms").rglob("*")])):
        if path.is_file() and form_name(path) and not path.name.startswith(("funcs", "_", ".")):
            problems += _form_mistakes(path, sound)
    problems = in_settings + _outside_settings(problems, site)
    return sorted(dict.fromkeys(problems), key=lambda each: (each.file, each.row or 0))


def _table_checks() -> Iterator[Check]:
    yield from (check_author_tables, read_triggers, read_checksums, _check_name_tables)
    yield from (read_switches, read_form_numbers, check_models)
    yield from (read_spine_rules, read_shelf_order, read_export_table, _check_tab_headers)


def _check_name_tables(site: Site) -> None:
    for name, paths in name_tables(site).items():
        for path in paths.values():
            for row in name_rows(name, path):
                cells = dict(zip(COLUMNS[name], row.cells, strict=False))
                if len(cells["alpha"]) > 1 or not row.cells[0] or not cells["name"]:
                    advice = _("Give the row these columns: {name}.").format(
                        name=", ".join(COLUMNS[name])
                    )
                    raise row.mistake(_("the row lacks its code, its alpha or its name"), advice)


def _misnamed_table(path: Path) -> Problem | None:
    """Warn of a file that looks meant for a table, but is not read."""
    name = path.name
    stem, __, ending = name.lower().partition(".")
    is_in_language = stem in (*COLUMNS, "tab_item_history") and re.fullmatch("([a-z]{3})?", ending)
    if name in _TABLES or is_in_language or _KEPT_COPY.fullmatch(name):
        return None
    if name.startswith(f"{CONF}."):  # a sublibrary's own
        return None
    if stem not in _TABLES and _OTHER_TABLES.fullmatch(stem):
        return None
    near = [x for typed in (stem, name.lower()) for x in get_close_matches(typed, _TABLES, 1, 0.8)]
    if not near:
        return None
    language = ending[:3] if re.match(r"(?!txt)[a-z]{3}\b", ending) else "eng"
    meant = f"{near[0]}.{language}" if near[0] in COLUMNS else near[0]
    cause = _("is not read, as no table has this name")
    return Problem("warning", cause, did_you_mean(name, [meant]), str(path))


def _template_mistakes(folder: Path) -> list[Problem]:
    """List the mistakes in gLabels files. One that cannot be read hides no other."""
    files = (path for name in ("", "forms", "stocks", "data") for path in (folder / name).glob("*"))
    paths = [path for path in files if path.suffix.lower() in (".xml", ".template")]
    # A site's other XML may be a whole catalogue.
    paths = [path for path in paths if path.is_file() and path.stat().st_size < 5_000_000]
    faulty: list[Problem] = []

    def read(copy: Site) -> None:
        said: list[Problem] = []
        all_stocks(copy, said.append)
        for each in said:
            file = folder / Path(each.file).relative_to(copy.folder or "")
            faulty.append(replace(each, severity="error", file=str(file)))

    return [*map(as_problem, mistakes_in_files(folder, paths, [read])), *faulty]


def _form_mistakes(path: Path, site: Site) -> list[Problem]:
    try:
        form = find_named_form(str(path), site)
        apply = form.apply
        if is_label_form(form):
            said, left_out = _("a sample item is left out"), try_label_form(path, site)
            return [Problem("warning", f"{said}: {x.cause}", x.advice, str(path)) for x in left_out]
        if form.kind == "report":
            run = plan_report(str(path), ReportChoices(), site)
            list(printout_pages(sample_printout(form), run, []))
        else:
            apply(sample_printout(form))
    except ShelfprintError as error:
        if error.file:
            return [as_problem(error)]
        # Such as the stock that the form declares.
        clues = [value for value in error.params.values() if isinstance(value, str)]
        form = find_named_form(str(path), site)
        return [as_problem(form.mistake(error.cause, error.advice, clues))]
    return []


def _check_tab_headers(site: Site) -> None:
    """Read a small sample, which makes the reader go through all of tab_headers."""
    table = io.BytesIO(b"barcode,title,due_date\n1,caf\xe9,01/02/2003\n")
    list(entries_of(Source("", table, site)))
