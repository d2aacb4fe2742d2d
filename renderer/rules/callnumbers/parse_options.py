"""The options of a tab_label_parse row."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, get_args

from renderer.base.language import _
from renderer.base.problems import did_you_mean
from renderer.site.tables import Row

if TYPE_CHECKING:
    from renderer.rules.callnumbers.site_patterns import SitePattern

_OPTION = re.compile(r"""([^\s=]++)(?:\s*+=(?:"([^"]*+)"(?!\S)|'([^']*+)'(?!\S)|(\S*+)))?|=""")


def _one_of(*choices: str) -> Callable[[str], str]:
    def read(value: str) -> str:
        if value.lower() not in choices:
            advice = _("It takes {choices}.").format(choices=", ".join(choices))
            raise ValueError(f"{did_you_mean(value, choices)} {advice}")
        return value.lower()

    return read


def _count(value: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,3}", value):
        raise ValueError(_("Give a whole number from 1 up."))
    return int(value)


def _spaces(value: str) -> int:
    if re.fullmatch("[0-9]{1,4}", value):
        return int(value)
    return {"all": 10**9, "none": 0}[_one_of("all", "none")(value)]


def _line_range(value: str) -> tuple[int, int]:
    match = re.fullmatch("([1-9][0-9]?)-([1-9][0-9]?)", value)
    if not match or int(match[1]) >= int(match[2]):
        raise ValueError(_("Give the first and last line to join, such as 2-3."))
    return int(match[1]), int(match[2])


_SIDE = _one_of("before", "after", "none")
_SHOWN = _one_of("show", "hide")


@dataclass(frozen=True)
class SplitOptions:
    """Each option, with the function that reads it from the table, and its default."""

    class_: Annotated[str, _one_of("two-lines", "one-line")] = "two-lines"
    decimal: Annotated[str, _SIDE] = "none"
    cutters: Annotated[str, _one_of("each", "together", "none")] = "each"
    cutter_period: Annotated[str, _SHOWN] = "show"
    prefix: Annotated[str, _one_of("own-line", "same-line")] = "own-line"
    break_after_digit: Annotated[int, _count] = 0
    digits_per_line: Annotated[int, _count] = 0
    colon: Annotated[str, _SIDE] = "after"
    slash: Annotated[str, _SIDE] = "none"
    dash: Annotated[str, _SIDE] = "none"
    level_colon: Annotated[str, _SHOWN] = "show"
    spaces: Annotated[int | None, _spaces] = None
    break_before: Annotated[str, str] = ""
    break_after: Annotated[str, str] = ""
    pattern: "SitePattern | None" = None
    keep: "SitePattern | None" = None
    join: Annotated[tuple[int, int] | None, _line_range] = None
    max_chars: Annotated[int, _count] = 0
    max_lines: Annotated[int, _count] = 0
    caption: Annotated[str, str] = "c."
    show: Annotated[str, _one_of("collection", "library", "both")] = "collection"


DEFAULTS = SplitOptions()


def _value(field: str, text: str, row: Row) -> object:
    if field in ("pattern", "keep"):
        from renderer.rules.callnumbers.site_patterns import SitePattern

        return SitePattern(text, row)
    __, read = get_args(SplitOptions.__annotations__[field])
    return read(text)


def read_options(text: str, allowed: Collection[str], routine: str, row: Row) -> SplitOptions:
    """Parse a row's options: name=value, with quotes round a value that has spaces."""
    values: dict[str, Any] = {}
    for match in _OPTION.finditer(text):
        name, value = (match[1] or "=").lower(), match[2] or match[3] or match[4]
        if name not in allowed:
            advice = did_you_mean(name, allowed) or _("It takes none.")
            raise row.mistake(
                _("the routine '{routine}' has no option '{name}'").format(
                    routine=routine, name=name
                ),
                advice,
            )
        field = "class_" if name == "class" else name.replace("-", "_")
        if field in values:
            raise row.mistake(
                _("the option '{name}' is given twice").format(name=name), _("Keep one.")
            )
        if not value:
            raise row.mistake(
                _("the option '{name}' has no value").format(name=name),
                _("Write {name}=VALUE.").format(name=name),
            )
        if match[4] and len(value) > 1 and value[0] in "\"'":
            raise row.mistake(
                _("the quotes of the option '{name}' are not closed").format(name=name),
                _("Close them."),
            )
        try:
            values[field] = _value(field, value, row)
        except ValueError as error:
            cause = _("the option '{name}' cannot be '{value}'").format(name=name, value=value)
            raise row.mistake(cause, str(error)) from error
    return SplitOptions(**values) if values else DEFAULTS
