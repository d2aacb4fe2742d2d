"""A site's own regular expressions, which may not run for ever.

Python's `re` cannot be stopped, so it only judges their syntax; `regex` runs them.
"""

import re
import warnings
from math import prod

import regex

from renderer.base.language import _
from renderer.site.tables import Row

_SECONDS = 1
_MOST_REPEATS = 20_000


class SitePattern:
    def __init__(self, text: str, row: Row) -> None:
        """Compile the expression, or raise ValueError with advice if it cannot be used."""
        self._row = row
        try:
            with warnings.catch_warnings(action="ignore"):  # of how later Pythons may read [[
                re.compile(text)
            if _repeats(text) > _MOST_REPEATS:
                raise ValueError(_("its repeat counts are too large"))
            self._compiled = regex.compile(text)
        except (re.error, regex.error, ValueError, OverflowError, RecursionError) as error:
            advice = _("Correct the regular expression: {error}.").format(error=error)
            raise ValueError(advice) from error

    def __str__(self) -> str:
        return self._compiled.pattern

    def matches(self, text: str) -> list[regex.Match[str]]:
        try:
            return list(self._compiled.finditer(text, timeout=_SECONDS))
        except (TimeoutError, MemoryError) as error:
            cause = _("the regular expression '{pattern}' takes over {seconds} s on '{text}'")
            shown = text if len(text) <= 60 else f"{text[:60]}…"
            raise self._row.mistake(
                cause.format(pattern=self, seconds=_SECONDS, text=shown),
                _("Simplify it: avoid a repeat inside a repeat, as in (a+)+."),
            ) from error


def _repeats(text: str) -> int:
    """Estimate how often `regex` would copy one part, since compiling has no time limit."""
    of_groups = re.findall(r"\)\s*+(?:\+|\{(\d+))", text)
    of_others = re.findall(r"(?<!\))\{(\d+)", text)
    return prod(int(count or 1) + 1 for count in of_groups) * max(map(int, ["1", *of_others]))
