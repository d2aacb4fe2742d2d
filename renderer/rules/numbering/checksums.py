"""tab_checksum: how a site makes, checks and corrects the barcodes of its items."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import ItemError, Problem, ShelfprintError, did_you_mean, with_code
from renderer.rules.numbering.check_characters import BRISTOL, CODABAR, MOD_43, Check, weighted_sum
from renderer.site import Site
from renderer.site.tables import Row, read_table

_HOOKS = {"create": "CSCR-Z30-BARCODE", "valid": "CSV-Z30-BARCODE", "correct": "CSCO-Z30-BARCODE"}
_ITEM_HOOK = re.compile(r"(CS[A-Z]+)-(?:Z30-|ITEM-)?BARCODE")
_UNPUBLISHED = re.compile(r"uea|newcastle|ncl|keio|chin|danish|denmark|dan\b|dk\b")
# As a scanner may send it: within Codabar's or Code 39's start and stop characters.
_FRAMED = re.compile(r"[A-DTNE*]([0-9$:/.+-]+)[A-DTNE*]|\*(.+)\*")
_SERIES = re.compile(r"(S9[6-9]|[CMS](?=[0-9])|(?=[0-9]))(.*)")
_SERIES_LENGTH = 12
_CODABAR_STEM = 13
_FIXED_CHECKS = {"codabar": CODABAR, "code39": MOD_43, "bristol": BRISTOL}
_WEIGHTED_OPTIONS = ("weights", "modulus", "lead", "length", "check", "from", "ten")
# Each program, with the options it takes.
_PROGRAMS: dict[str, Sequence[str]] = {
    "checksum_create_z30_by_counter": ("prefix", "digits"),
    "checksum_create_z30_by_doc_no": (),
    "checksum_create_codabar": ("prefix",),
    **{f"checksum_valid_{name}": ("prefix",) for name in _FIXED_CHECKS},
    "checksum_valid_weighted": (*_WEIGHTED_OPTIONS, "prefix"),
    "checksum_correct_z30_bar_seri": (),
}
_OTHER_NAMES = {"checksum_valid_mod43": "checksum_valid_code39"}

Options = dict[str, str]


@dataclass(frozen=True)
class Checksums:
    """A site's rules for item barcodes. With none, every barcode is good and stays as it is."""

    checks: tuple[tuple[str, Check], ...] = ()  # each for the barcodes with its prefix
    creates: str = "z30_by_counter"  # or "z30_by_doc_no" or "codabar"
    prefix: str = ""  # of new barcodes
    digits: int = 0  # to which a counter's number is padded
    pads_series: bool = False

    def create(self, stem: str) -> str:
        """The new barcode for a number, with the check character that the site wants."""
        if self.creates == "codabar":
            stem = self._codabar_stem(stem)
            return stem + CODABAR.character(stem)
        if self.creates == "z30_by_doc_no" and (key := re.fullmatch("0*([0-9]+)-0*([0-9]+)", stem)):
            return f"{key[1]}-{key[2]}"
        stem = self.prefix + stem.zfill(self.digits)
        if not (checks := self._checks_of(stem)):
            return stem
        if not (check := next((each for each in checks if each.fits(stem)), None)):
            raise _no_stem(stem, checks[0])
        return stem + check.character(stem)

    def correct(self, text: str) -> str:
        """Complete a barcode that was typed short."""
        if not self.pads_series or not (series := _SERIES.fullmatch(text)):
            return text
        return series[1] + series[2].rjust(_SERIES_LENGTH - len(series[1]), "0")

    def check_passed_by(self, barcode: str) -> Check | None:
        return next((each for each in self._checks_of(barcode) if each.passes(barcode)), None)

    def fails(self, barcode: str) -> bool:
        """Whether the barcode fails the site's check, ignoring case, spaces, start and stop."""
        if not barcode or not self.checks or self.check_passed_by(barcode):
            return False
        plain = "".join(barcode.upper().split())
        framed = _FRAMED.fullmatch(plain)
        spellings = [barcode.upper(), plain, *([framed[1] or framed[2]] if framed else [])]
        is_checked = any(map(self._checks_of, spellings))
        return is_checked and not any(map(self.check_passed_by, spellings))

    def is_misread(self, text: str) -> bool:
        """Whether typed or scanned text fails the check, allowing for its correction."""
        return self.fails(text) and self.fails(self.correct(text))

    def noting(self, entries: Iterable[Item | Problem]) -> Iterator[Item | Problem]:
        """Pass the entries on, with a warning before each item whose barcode fails."""
        for entry in entries:
            if isinstance(entry, Item) and self.is_misread(entry.barcode):
                advice = _("Compare it with the barcode on the item.")
                yield entry.problem("warning", failed_check(), advice)
            yield entry

    def refuse_failing(self, printed: Iterable[str], item: Item) -> None:
        """Stop a label that would print the item's barcode, if that fails the check."""
        own = item.barcode.strip()  # as it is printed
        if not self.fails(own) or not any(own in each for each in printed):
            return
        if self.check_passed_by(f"{own} "):
            cause = _("the barcode's check character is a space, which a label would lose")
            raise ItemError(cause, _("Use another number."))
        raise ItemError(failed_check(), _("Compare it with the barcode on the item."))

    def _checks_of(self, barcode: str) -> list[Check]:
        return [check for prefix, check in self.checks if barcode.startswith(prefix)]

    def _codabar_stem(self, number: str) -> str:
        is_whole = len(number) == _CODABAR_STEM and number.startswith(self.prefix)
        padded = self.prefix + number.zfill(_CODABAR_STEM - len(self.prefix))
        if not number or not CODABAR.fits(stem := number if is_whole else padded):
            raise _no_stem(self.prefix + number, CODABAR)
        return stem


def failed_check() -> str:
    """The one cause, wherever the barcode was met."""
    cause = _("the barcode fails its check, so it was mistyped or misread")
    return with_code(cause, "failed-check")


def _no_stem(stem: str, check: Check) -> ShelfprintError:
    cause = _("tab_checksum cannot make a barcode of '{stem}'").format(stem=stem)
    advice = _("It takes a number like {example}, without the check character.")
    return ShelfprintError(cause, advice.format(example=check.example))


def read_checksums(site: Site) -> Checksums:
    checksums, seen = Checksums(), set()
    for path in site.tables("tab_checksum")[:1]:
        for row in read_table(path, ("hook", "program"), alephs_ruler="!-!>", makes_sense=_is_row):
            hook, program, words = _parts(row.cells)
            if not _is_for_items(hook, row):
                continue
            name = _program_named(program, hook, row)
            kind = name.split("_")[1]
            if kind in seen and kind != "valid":
                raise row.mistake(
                    _("a second program is set to {kind} barcodes").format(kind=kind),
                    _("Keep one."),
                )
            seen.add(kind)
            checksums = _with_program(checksums, name, _options(words, _PROGRAMS[name], row), row)
    return checksums


def _with_program(so_far: Checksums, name: str, options: Options, row: Row) -> Checksums:
    __, kind, method = name.split("_", 2)
    prefix = options.get("prefix", "")
    if kind == "correct":
        return replace(so_far, pads_series=True)
    if kind == "valid":
        check = _FIXED_CHECKS.get(method) or _weighted(options, row)
        return replace(so_far, checks=(*so_far.checks, (prefix, check)))
    if method == "codabar" and not re.fullmatch("[0-9]{0,12}", prefix):
        raise row.mistake(_("prefix must be up to 12 digits, not '{prefix}'").format(prefix=prefix))
    digits = _number(options.get("digits", "0"), "digits", 0, 80, row)
    return replace(so_far, creates=method, prefix=prefix, digits=digits)


def _parts(cells: Sequence[str]) -> tuple[str, str, list[str]]:
    """Split a row by its words and not its columns, since no cell has a space in it."""
    hook, *rest = " ".join(cells).partition(" !")[0].split()
    return hook.upper(), rest[0].lower() if rest else "", rest[1:]


def _is_row(cells: Sequence[str]) -> bool:
    return len(cells[0]) > 2


def _is_for_items(hook: str, row: Row) -> bool:
    """Whether a row is about items. Aleph's table also has rows for patrons and loans."""
    if _ITEM_HOOK.fullmatch(hook):
        return True
    is_near = get_close_matches(hook, _HOOKS.values(), 1, 0.92)
    if is_near or not re.match("CS[A-Z]+-", hook):
        raise row.mistake(
            _("there is no hook '{hook}'").format(hook=hook), did_you_mean(hook, _HOOKS.values())
        )
    return False


def _program_named(written: str, hook: str, row: Row) -> str:
    if not written:
        raise row.mistake(
            _("{hook} names no program").format(hook=hook), _("Name one, or put ! before the row.")
        )
    name = _OTHER_NAMES.get(written, written)
    if name not in _PROGRAMS:
        if _UNPUBLISHED.search(name.replace("_", " ")):
            advice = _("Use the configurable weighted check, checksum_valid_weighted, instead.")
            raise row.mistake(
                _("the rule of '{written}' is unpublished").format(written=written), advice
            )
        raise row.mistake(
            _("there is no program '{written}'").format(written=written),
            did_you_mean(written, _PROGRAMS),
        )
    kind = name.split("_")[1]
    if kind != "correct" and hook.partition("-")[0] != _HOOKS[kind].partition("-")[0]:
        raise row.mistake(
            _("'{written}' cannot serve {hook}").format(written=written, hook=hook),
            _("Put it under {hooks}.").format(hooks=_HOOKS[kind]),
        )
    return name


def _options(words: Sequence[str], allowed: Sequence[str], row: Row) -> Options:
    options = {}
    for word in words:
        key, __, value = word.partition("=")
        if key.lower() not in allowed or not value:
            takes = ", ".join(f"{each}=…" for each in allowed) or _("no options")
            raise row.mistake(
                _("cannot read the option '{word}'").format(word=word),
                _("The program takes {takes}.").format(takes=takes),
            )
        options[key.lower()] = value
    return options


def _number(text: str, name: str, least: int, most: int, row: Row) -> int:
    if not re.fullmatch("[0-9]{1,3}", text) or not least <= int(text) <= most:
        raise row.mistake(
            _("{name} must be a whole number from {least} to {most}, not '{text}'").format(
                name=name, least=least, most=most, text=text
            )
        )
    return int(text)


def _is_second(options: Options, key: str, choices: tuple[str, str], row: Row) -> bool:
    if (value := options.get(key, choices[0]).lower()) not in choices:
        raise row.mistake(
            _("{key} must be {choices}, not '{value}'").format(
                key=key, choices=" or ".join(choices), value=value
            )
        )
    return value == choices[1]


def _weighted(options: Options, row: Row) -> Check:
    if not {"weights", "modulus"} <= options.keys():
        advice = _("Write, for example, weights=7,8,4,6,3,5,2,1 modulus=11.")
        raise row.mistake(_("the weighted check needs weights and a modulus"), advice)
    weights = [_number(each, "a weight", 0, 999, row) for each in options["weights"].split(",")]
    lead, ten = options.get("lead", ""), options.get("ten", "X")
    if len(ten) != 1:
        raise row.mistake(_("ten must be one character, not '{ten}'").format(ten=ten))
    length = options.get("length")
    return weighted_sum(
        weights,
        _number(options["modulus"], "modulus", 2, 11, row),
        lead=lead,
        length=_number(length, "length", len(lead) + 2, 80, row) if length else 0,
        remainder=_is_second(options, "check", ("complement", "remainder"), row),
        from_right=_is_second(options, "from", ("left", "right"), row),
        ten=ten,
    )
