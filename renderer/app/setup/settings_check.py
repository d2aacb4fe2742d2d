"""List every mistake in site.toml, whether it is on disk or only proposed.

The schema judges each value. What only a higher tier can judge is added by the two tables here.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, as_problem, did_you_mean
from renderer.printers.kinds import uri_fault
from renderer.printers.settings import find_printer, whole_uri
from renderer.render.barcodes.symbologies import symbology_named
from renderer.render.layout.pages import paper_named
from renderer.render.stocks.stocks import find_stock
from renderer.render.transform.lookup import find_label_forms
from renderer.rules.shelves.statuses import read_statuses
from renderer.site import Site
from renderer.site.key_lines import key_lines
from renderer.site.schema import Key, Place, Setting, SettingError, all_sections
from renderer.site.schema.cataloguing import StatusSettings
from renderer.site.schema.inputs import MarcItemField
from renderer.site.schema.printing import LabelSettings, PrinterSettings, StockSettings
from renderer.site.schema.reading import Reading
from renderer.site.schema.service import DatabaseSettings
from renderer.sources.marc.layouts import site_layout
from renderer.store.database import database_url


def _printer_address(uri: str, site: Site) -> None:
    if fault := uri_fault(whole_uri(uri, site)):
        raise ShelfprintError(_("it {fault}").format(fault=fault[0]), fault[1])


# By a setting's `refers_to`. Each raises ShelfprintError for a value that cannot be used.
_LOOK_UPS: dict[str, Callable[[str, Site], object]] = {
    "stock": find_stock,
    "label form": find_label_forms,
    "printer": find_printer,
    "printer address": _printer_address,
    "symbology": lambda name, site: symbology_named(name),
    "paper": lambda name, site: paper_named(name),
}
# By a section's class. Each tries a section whose values are sound, and contacts nothing.
_TRIALS: dict[type, Callable[[Any, Site], object]] = {
    StockSettings: lambda stock, site: find_stock(stock.place.key[1], site),
    PrinterSettings: lambda printer, site: plan_labels(
        LabelChoices(printer=printer.place.key[1]), site, is_trial=True
    ),
    LabelSettings: lambda labels, site: plan_labels(LabelChoices(), site),
    StatusSettings: lambda statuses, site: read_statuses(site),
    DatabaseSettings: lambda database, site: database_url(site),
    MarcItemField: lambda field, site: site_layout(field),
}


def check_settings(site: Site) -> list[Problem]:
    """The mistakes in the order of their lines. Each has its dotted key in `field`."""
    return examine_settings(site)[0]


def refuse_mistakes(site: Site, section: str = "") -> None:
    """Raise the first mistake in site.toml, or in one section of it."""
    for each in check_settings(site):
        if section in ("", each.field.partition(".")[0]):
            raise ShelfprintError(each.cause, each.advice, site.file, each.row, field=each.field)


def examine_settings(site: Site) -> tuple[list[Problem], Site]:
    """The mistakes, and the site without them, with which its other files can be tried."""
    reading = _read_all(site)
    found = {each.key: each for each in reversed(reading.mistakes)}
    sound = _without(site, found)

    def attempt(place: Place, use: Callable[[], object]) -> None:
        if any(key[: len(place.key)] == place.key for key in found):
            return
        try:
            use()
        except SettingError as error:
            if error.key[: len(place.key)] == place.key:  # else its own check reports it
                found[error.key] = error
        except ShelfprintError as error:
            if not error.file:  # a form or a table answers for its own mistakes
                cause = _("cannot be used: {cause}").format(cause=error.cause)
                found[place.key] = SettingError(place, cause, error.advice)

    for kind, name, place in reading.references:
        attempt(place, partial(_LOOK_UPS[kind], name, sound))
    sound = _without(site, found)
    for section in reading.sections:
        if trial := _TRIALS.get(type(section)):
            attempt(section.place, partial(trial, section, sound))
    lines = key_lines(site.text) if found else {}
    problems = [replace(as_problem(each), row=_line(key, lines)) for key, each in found.items()]
    return sorted(dict.fromkeys(problems), key=lambda each: each.row or 0), _without(site, found)


def _read_all(site: Site) -> Reading:
    reading, sections = Reading(), all_sections()
    # A section that is not written is tried too, since its defaults may not suit the site.
    for name in dict.fromkeys([*sections, *site.settings]):
        table, place = site.settings.get(name, {}), Place(site.file, (name,))
        if section := sections.get(name):
            one = Setting("section", each=section)
            reading.value(Setting("named", each=one) if section.example_name else one, table, place)
        else:
            advice = did_you_mean(name, sections)
            reading.mistakes.append(SettingError(place, _("is not a section"), advice))
    return reading


def _line(key: Key, lines: dict[Key, int]) -> int | None:
    """A missing key has the line of its section."""
    return next((lines[key[:n]] for n in range(len(key), 0, -1) if key[:n] in lines), None)


def _without(site: Site, keys: Iterable[Key]) -> Site:
    """The site with these keys at their defaults, so that one mistake hides no other."""
    left_out = set(keys)

    def rest(value: Any, key: Key) -> Any:
        if isinstance(value, list):
            return [rest(v, (*key, n)) for n, v in enumerate(value) if (*key, n) not in left_out]
        if isinstance(value, dict):
            return {n: rest(v, (*key, n)) for n, v in value.items() if (*key, n) not in left_out}
        return value

    return replace(site, settings=rest(site.settings, ())) if left_out else site
