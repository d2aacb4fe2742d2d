"""Make an Item from whatever a reader found, the same way for every format."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from typing import Any

from renderer.base.items import DATE_FIELDS, ISSUE_MATERIALS, LEVEL_FIELDS, Extra, Item, item_with
from renderer.base.language import _, translatable
from renderer.base.problems import Problem, with_flags
from renderer.rules.callnumbers.schemes import resolve_scheme, scheme_named
from renderer.sources.call_number_cleanup import clean_call_number, clean_other_call_numbers
from renderer.sources.item_text import tidy

EXPORT_AGAIN = translatable(
    "Export the list again and use that file as it is, or import the barcode column into "
    "the spreadsheet as Text."
)

_DATES = frozenset(DATE_FIELDS)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
# Patterns that few inputs need are left for `re` to compile, as compiling delays every command.
_INVISIBLE = "[\xad\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069]"
_WHOLE_NUMBER = r"\d{1,4}[.,]00?|\d(?:\.\d{1,9})?[Ee]\+0\d"
_FORMULA = r'="((?:[^"]|"")*+)"'
_SPOILT = r"\d(?:[.,]\d+ ?[Ee]\+?| ?[Ee]\+)\d{1,3}"
# With the separators of any country. One point or space alone could be part of the barcode.
_AS_NUMBER = (
    r"(\d{5,}|\d{1,3}(?:,\d{2,3})*,\d{3}|\d{1,3}(?: \d{3}){4}|[1-9]\d{0,2}(?:[. '’]\d{3}){2,})"
    r"(?:[.,]00?)?"
)
# Items are filed, grouped and labelled by these.
_KEYS = frozenset(
    {"call_number", "prefix", "suffix", "description", "copy", "year", "library", "collection"}
    | {"record_id", "inventory_number", *LEVEL_FIELDS.values()}
    | {Extra.SUBSCRIPTION, Extra.SECOND_CALL_NUMBER, Extra.TEMPORARY_CALL_NUMBER, Extra.ISSN}
)
_DIRECTION_MARKS = "[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]"
_FULL_WIDTH_NUMBER = "[Ａ-Ｚａ-ｚ．]*[０-９][０-９Ａ-Ｚａ-ｚ．]*"


def make_item(
    values: Mapping[str, str | date], extra: Mapping[str, str], file: str, row: int | None
) -> Item | Problem:
    """Clean the fields and make an item. A date that cannot be read stays in extra, by its name."""
    kept = _tidied(extra) if extra else {}
    fields: dict[str, Any] = (
        _tidied(values) if _DATES.isdisjoint(values) else _with_dates(values, kept)
    )
    barcode = fields.get("barcode", "")
    if not (barcode.isascii() and barcode.isalnum()) and barcode:
        barcode = fields["barcode"] = _plain_barcode(barcode)
        if re.fullmatch(_SPOILT, barcode):
            cause = _("a spreadsheet has spoilt the barcode: '{barcode}' has lost its digits")
            return Problem("error", cause.format(barcode=barcode), _(EXPORT_AGAIN), file, row)
    for name in ("copy", "year"):
        if name in fields and not (fields[name].isascii() and fields[name].isdigit()):
            fields[name] = _whole_number(fields[name])
    if "description" in fields:
        _recover_levels(fields)
    if "call_number" in fields:
        clean_call_number(fields)
    if kept:
        clean_other_call_numbers(kept)
        if Extra.SPINE_LINES in kept:
            fields.setdefault("call_number", kept[Extra.SPINE_LINES])
            lines = extra[Extra.SPINE_LINES].rstrip().splitlines()
            kept[Extra.SPINE_LINES] = "\n".join(map(tidy, lines))
    call_number = fields.get("call_number", "")
    if "\ufffd" in barcode or "\ufffd" in call_number:
        damaged = barcode if "\ufffd" in barcode else call_number
        cause = _("'{damaged}' has a damaged character").format(damaged=damaged)
        advice = with_flags(
            _("Correct it, or name the file's encoding with {--encoding}."), _("Correct it.")
        )
        return Problem("error", cause, advice, file, row, barcode)
    stated = (scheme_named(fields["scheme"]) or "") if "scheme" in fields else ""
    fields["scheme"] = resolve_scheme(call_number, stated) if call_number else stated
    if stated != fields["scheme"]:
        fields["stated_scheme"] = stated
    fields["extra"], fields["file"], fields["row"] = kept, file, row
    return item_with(fields)


def _tidied(texts: Mapping[str, Any]) -> dict[str, str]:
    """Tidy the values and drop the empty ones. One quick look shows that most rows need nothing."""
    joined = f" {' '.join(texts.values())} "
    if (
        joined.isprintable()
        and unicodedata.is_normalized("NFKC", joined)  # no loose accent or full-width figure
        and "  " not in joined
        and ("'" not in joined or " '" not in joined)  # one character is the quicker to look for
        and '"' not in joined
    ):
        return {**texts}
    plain = ((name, _plain_key(text) if name in _KEYS else text) for name, text in texts.items())
    return {name: text for name, value in plain if (text := _unwrapped(tidy(value)))}


def _plain_key(text: str) -> str:
    """Drop direction marks, and narrow full-width numbers, so that what looks alike is alike."""
    if text.isascii():
        return text
    text = re.sub(_DIRECTION_MARKS, "", text)
    return re.sub(_FULL_WIDTH_NUMBER, lambda number: number[0].translate(_FULL_WIDTH), text)


def _with_dates(values: Mapping[str, str | date], extra: dict[str, str]) -> dict[str, Any]:
    from renderer.sources.dates import read_date

    fields: dict[str, Any] = _tidied({n: v for n, v in values.items() if n not in _DATES})
    for name in filter(values.get, DATE_FIELDS):
        try:
            fields[name] = read_date(values[name])
        except ValueError:
            extra[name] = tidy(str(values[name]))
    return fields


def _recover_levels(fields: dict[str, Any]) -> None:
    from renderer.rules.serials.levels import levels_in, reads_as_issue

    description = fields["description"]
    is_issue = fields.get("material", "").upper() in ISSUE_MATERIALS or reads_as_issue(description)
    if is_issue and not any(map(fields.get, LEVEL_FIELDS.values())):
        fields |= {LEVEL_FIELDS[code]: value for code, value in levels_in(description).items()}


def _unwrapped(text: str) -> str:
    """The text inside ="…" or '…', which exports write to keep spreadsheets off a value."""
    if text[:1] == "'" and (number := text.strip("'")).isdigit() and len(number) > 2:
        return number
    if text[:1] == "=" and (formula := re.fullmatch(_FORMULA, text)):
        return formula[1].replace('""', '"').strip()
    return text


def _plain_barcode(text: str) -> str:
    text = re.sub(_INVISIBLE, "", text).translate(_FULL_WIDTH).strip(" '‘’")
    number = re.fullmatch(_AS_NUMBER, text)
    return re.sub(r"\D", "", number[1]) if number else text


def _whole_number(text: str) -> str:
    """A copy or year without the look that a number format gave it, such as 1.0."""
    text = text.translate(_FULL_WIDTH)
    return f"{float(text.replace(',', '.')):g}" if re.fullmatch(_WHOLE_NUMBER, text) else text
