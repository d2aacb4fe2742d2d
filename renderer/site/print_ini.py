"""Aleph's print.ini, which gives each printing function its form number."""

import re
from typing import NamedTuple

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import Site
from renderer.site.tables import aleph_text

_FUNCTIONS = ("itemlabel", "itemlabelprint", "completedvolumsprint")


class FormNumbers(NamedTuple):
    """The form that print.ini gives each kind of printout. It is empty if there is none."""

    copy_label: str
    issue_label: str
    completed_volumes: str


def read_form_numbers(site: Site) -> FormNumbers:
    """Read print.ini. A function's first line counts, and other functions are passed over."""
    numbers: dict[str, str] = {}
    for path in site.tables("print.ini")[:1]:
        for line, text in enumerate(aleph_text(path).split("\n"), 1):
            function, number, *__ = [*text.split(), "", ""]
            if function.lower() not in _FUNCTIONS:
                continue
            if not re.fullmatch("[0-9]{1,2}", number):
                cause = _(
                    "the form number of {function} must be from 00 to 99, not '{number}'"
                ).format(function=function, number=number)
                raise ShelfprintError(
                    cause,
                    _("Write a line such as: {function} 00").format(function=function),
                    path,
                    line,
                )
            numbers.setdefault(function.lower(), number.zfill(2))
    copy, issue, volumes = (numbers.get(function, "") for function in _FUNCTIONS)
    return FormNumbers(copy or issue, issue or copy, volumes)
