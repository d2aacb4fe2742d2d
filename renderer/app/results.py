"""When a result is refused: it is empty, or it leaves out an item and the caller is strict."""

from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Literal

from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError

_MOST_PROBLEMS = 10_000


class ItemsRefusedError(ShelfprintError):
    """Nothing was made, because of these problems. Each front end shows them in its own way."""

    def __init__(
        self, summary: str, problems: Sequence[Problem], rule: Literal["empty", "strict", ""] = ""
    ) -> None:
        first = next((each for each in problems if each.severity == "error"), None)
        super().__init__(
            f"{summary}: {first.cause}" if first else summary,
            first.advice if first else "",
            code="items-refused",
            fault="data",
        )
        self.summary, self.problems, self.rule = summary, problems, rule


def count_errors(problems: Iterable[Problem]) -> int:
    return sum(each.severity == "error" for each in problems)


def check_problems(problems: Sequence[Problem], is_empty: bool, strict: bool) -> None:
    """Refuse a result that must not be handed over."""
    if is_empty and not count_errors(problems):
        raise ItemsRefusedError(_("the input has no items"), problems)
    if is_empty:
        raise ItemsRefusedError(_("nothing can be printed"), problems, "empty")
    if strict and count_errors(problems):
        summary = _("an item would be left out, which 'strict' forbids")
        raise ItemsRefusedError(summary, problems, "strict")


def items_among(
    entries: Iterable[Item | Problem], problems: list[Problem], required: bool = True
) -> Iterator[Item]:
    """The items alone, with the problems added to the list.

    Having no item is refused unless `required` is off, lest a failed export pass for a report.
    """
    for entry in entries:
        if isinstance(entry, Problem):
            problems.append(entry)
        else:
            required = False
            yield entry
    if required:
        raise ItemsRefusedError(_("the input has no items"), problems)


def not_too_many(problems: Sequence[Problem]) -> Sequence[Problem]:
    """The problems that a server is to hold and word: errors first, then a count of the rest."""
    if len(problems) <= _MOST_PROBLEMS:
        return problems
    ordered = sorted(problems, key=attrgetter("severity"))
    cause = _("{count:,} more problems are not listed").format(count=len(ordered) - _MOST_PROBLEMS)
    return [*ordered[:_MOST_PROBLEMS], Problem(ordered[_MOST_PROBLEMS].severity, cause)]
