"""The settings of printers, labels, stocks and reports."""

import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from itertools import combinations

from renderer.base.items import SCHEMES
from renderer.base.language import LANGUAGES, _
from renderer.site.schema import (
    Section,
    Setting,
    SettingError,
    named,
    numbers,
    sections,
    text,
    whole,
)

FORMATS = ("pdf", "zpl")
ZPL_DPIS = (203, 300, 600)  # the commonest first
SHORTEST = 3  # mm, for a side of a label or a page
MOST_ON_A_SHEET = 2000
FURTHEST = 50  # mm, of an offset
SMALLEST, LARGEST = 0.8, 1.25  # of a scale
SLACK = 0.3  # mm; makers round their figures, so labels that touch can seem to overlap
_LONGEST = 99_999  # mm; the site's page_mm is checked when the stock is used
Numbers = tuple[float, ...] | None


class Drift(Section):
    """What undoes a printer's drift. The calibration page gives the figures."""

    offset: Numbers = numbers(
        "In mm, from the calibration page.", "right down", -FURTHEST, FURTHEST, example=[0, 0]
    )
    scale: Numbers = numbers("1 is true size.", "across down", SMALLEST, LARGEST)


class PrinterSettings(Drift, name="printers", example_name="desk"):
    """Desks can print only to the printers named here."""

    uri: str = text(
        "Write system:NAME, socket://HOST:9100, ipp://HOST/PATH, ipps://… or file:///FOLDER.",
        example="socket://192.0.2.20:9100",
        refers_to="printer address",
        is_required=True,
        is_secret=True,
    )
    format: str = text("What it takes.", "pdf", choices=FORMATS, any_case=True)
    dpi: int | None = whole("Its resolution, if not the stock's.", None, 72, 2400, example=203)
    stock: str = text("The labels loaded in it.", example="25x38mm", refers_to="stock")
    form: str = text("Its usual form.", example="spine", refers_to="label form")
    colours: str = text(
        "If it cannot tell Shelfprint itself.", example="black", choices=("black", "all")
    )
    certificate: str = text("A PEM file by which to trust an ipps:// printer.")

    def conflicts(self) -> Iterator[SettingError]:
        if self.format == "zpl" and self.dpi not in (None, *ZPL_DPIS):
            cause = _("must be 203, 300 or 600 for ZPL, not {dpi}").format(dpi=self.dpi)
            yield self.mistake("dpi", cause)
        if self.format == "zpl" and self.scale not in (None, (1, 1)):
            yield self.mistake("scale", _("cannot be used with ZPL, whose bars are whole dots"))


class FormRule(Section):
    """The form for the items that match every condition which the rule gives."""

    library: str = text("Its code or name. # stands for any character, or any ending.")
    collection: str = text("Likewise.", example="PAM")
    material: str = text("Likewise.")
    scheme: str = text("Of the call number.", choices=SCHEMES, any_case=True)
    form: str = text(
        "Each rule names its form.",
        example="narrow-spine",
        refers_to="label form",
        is_required=True,
    )
    stock: str = text("The labels to print on, if not the form's usual ones.", refers_to="stock")

    def conflicts(self) -> Iterator[SettingError]:
        if self.written <= {"form", "stock"}:
            advice = _("Give a library, a collection, a material or a scheme.")
            yield self.mistake("collection", _("is missing"), advice)


class LabelSettings(Section, name="labels"):
    """How labels are made when nobody chooses otherwise."""

    form: str = text('"shelfprint forms" lists them.', example="spine", refers_to="label form")
    stock: str = text('"shelfprint stocks" lists them.', example="25x38mm", refers_to="stock")
    symbology: str = text("The kind of barcode.", "code128", refers_to="symbology")
    spine_direction: str = text(
        "Which way a narrow spine reads.", "down", choices=("down", "up"), any_case=True
    )
    rules: tuple[FormRule, ...] = sections(
        "The first rule that matches an item picks its form.", FormRule, example=True
    )

    @property
    def usual_form(self) -> str:
        return self.form or "spine"


class ReportSettings(Section, name="reports"):
    """How reports are made when nobody chooses otherwise."""

    paper: str = text('Or "a5", "letter".', "a4", refers_to="paper")
    symbology: str = text("The kind of barcode.", "code128", refers_to="symbology")
    language: str = text("If not the reader's own.", example="en", choices=tuple(LANGUAGES))


class Grid(Section):
    """Rows and columns of labels on a sheet."""

    grid: Numbers = numbers("Of labels.", "columns rows", 1, MOST_ON_A_SHEET, example=[7, 7])
    corner: Numbers = numbers("Of the first, in mm.", "left top", 0, _LONGEST, example=[10, 9.5])
    pitch: Numbers = numbers(
        "Corner to corner, in mm.", "across down", 0, _LONGEST, example=[27, 40]
    )

    def conflicts(self) -> Iterator[SettingError]:
        for key in sorted({"grid", "corner"} - self.written):
            yield self.mistake(
                key, _("is missing"), _("A sheet needs a grid and its first corner.")
            )
        columns, rows = self.grid or (1, 1)
        if columns % 1 or rows % 1 or columns * rows > MOST_ON_A_SHEET:
            cause = _("must be whole numbers, for {most} labels at most")
            yield self.mistake("grid", cause.format(most=MOST_ON_A_SHEET))


class StockSettings(Grid, name="stocks", example_name="our-spines"):
    """A stock of your own. Without a page it is a roll."""

    label: tuple[float, ...] = numbers(
        "Its size in mm. Continuous tape has a width alone.",
        "width height",
        SHORTEST,
        _LONGEST,
        example=[25, 38],
        last_is_optional=True,
        is_required=True,
    )
    page: Numbers = numbers("In mm.", "width height", SHORTEST, _LONGEST, example=[210, 297])
    margins: tuple[float, ...] = numbers(
        "Kept blank on each label, in mm.", "top right bottom left", 0, _LONGEST, default=(0,) * 4
    )
    name: str = text("As lists show it.", "The site's own")
    dpi: int = whole("The resolution that bars are drawn for.", 300, 72, 2400)
    more_grids: tuple[Grid, ...] = sections("Further grids on the same sheet.", Grid)
    parts: dict[str, tuple[float, ...]] = named(
        "A set's labels, in mm from its corner: { spine = [left, top, width, height], … }",
        Setting("numbers", most=_LONGEST, parts=("left", "top", "width", "height")),
    )

    def conflicts(self) -> Iterator[SettingError]:
        top, right, bottom, left = self.margins
        margins = zip((left + right, top + bottom), self.label or (), strict=False)
        if any(both >= side for both, side in margins):
            yield self.mistake("margins", _("leave no room on the label"), _("Give them in mm."))
        if "page" in self.written:
            if self.label and len(self.label) == 1:
                yield self.mistake("label", _("cannot be a width alone on a sheet"))
            yield from super().conflicts()
        elif self.written & {"grid", "corner", "pitch", "more_grids"}:
            yield self.mistake("page", _("is missing"), _("A sheet needs page = [width, height]."))
        yield from self._mistakes_in_parts()

    def _mistakes_in_parts(self) -> Iterator[SettingError]:
        parts = {name: part for name, part in (self.parts or {}).items() if part}
        if not parts or not self.label:
            return
        if len(self.label) == 1:
            advice = _("Give the whole set's width and height as its label.")
            yield self.mistake("parts", _("cannot be cut from continuous tape"), advice)
            return
        for name in parts:
            if cause := self._fault_of_part(name):
                advice = _("A part is [left, top, width, height], in mm from the set's corner.")
                yield SettingError(self.place.at("parts", name), cause, advice)
        for (earlier, a), (name, b) in combinations(parts.items(), 2):
            shared = (min(a[n] + a[n + 2], b[n] + b[n + 2]) - max(a[n], b[n]) for n in (0, 1))
            if min(shared) > SLACK:
                cause = _("overlaps the part '{name}'").format(name=earlier)
                yield SettingError(self.place.at("parts", name), cause)

    def _fault_of_part(self, name: str) -> str:
        left, top, width, height = self.parts[name]
        if not re.fullmatch(r"[\w-]+", name):
            return _("must be named with letters, digits and hyphens")
        if min(width, height) < SHORTEST:
            return _("must be at least {least} mm wide and high").format(least=SHORTEST)
        if (excess := left + width - self.label[0]) > SLACK:
            return _("runs {excess:.1f} mm off the right of the set").format(excess=excess)
        if (excess := top + height - self.label[1]) > SLACK:
            return _("runs {excess:.1f} mm off the bottom of the set").format(excess=excess)
        return ""


class CalibrationSettings(Drift, name="calibration"):
    """What undoes drift on every printer. A printer's own offset and scale come first."""

    stocks: dict[str, Drift] = named(
        "[calibration.STOCK-ID] holds the same for one stock.",
        Setting("section", each=Drift),
        refers_to="stock",
        is_inline=True,
    )


class WatchRule(Section):
    """Which printer takes which of the files that arrive."""

    printer: str = text(
        "Each rule names its printer.", example="desk", refers_to="printer", is_required=True
    )
    file: str = text("A pattern for the file's name.", "*")
    print_id: str = text("Aleph's print ID, which is the file's extension.")
    form: str = text("A pattern for the form's name.", "*", example="item-*-label")
    stock: str = text("The labels to print on, if not the printer's.", refers_to="stock")

    def covers(self, file: str, form: tuple[str, str]) -> bool:
        def matches(name: str, pattern: str) -> bool:
            return fnmatchcase(name.casefold(), pattern.casefold())

        return (
            matches(file, self.file)
            and (not self.print_id or matches(file, f"*.{self.print_id.lstrip('.')}"))
            and any(matches(name, self.form) for name in (form[0], "-".join(form)))
        )


class WatchSettings(Section, name="watch"):
    """For "shelfprint watch"."""

    settle_seconds: int = whole("How long a file must lie unchanged.", 2, 1, 3600)
    give_up_seconds: int = whole("How long to wait for the rest of a file.", 30, 1, 86_400)
    rules: tuple[WatchRule, ...] = sections(
        "The first rule that covers a file applies.", WatchRule, example=True
    )
