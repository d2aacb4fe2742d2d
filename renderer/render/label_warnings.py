"""Say what is doubtful about an item's label, or why it has none."""

import re
from collections.abc import Iterator

from renderer.base.items import Extra, Item
from renderer.base.language import _
from renderer.base.problems import Problem, with_code
from renderer.render.label_run import LabelRun
from renderer.render.layout.markup import Node
from renderer.render.layout.sets import blank_parts
from renderer.render.transform.form import Form

_ASKS_FOR_A_NUMBER = re.compile(r"(?:^|[ /]|[^\W\d]-)\?(?![\d?\]])").search  # ABD ?, but not 1900?


def blank_part_warnings(
    labels: list[Node], item: Item, form: Form, run: LabelRun
) -> Iterator[Problem]:
    for blank in filter(None, (blank_parts(label, run.stock) for label in labels)):
        cause = _("the form '{form}' leaves part of the set {stock} blank: {parts}").format(
            form=_(form.title) or form.name, stock=run.stock.id, parts=", ".join(blank)
        )
        advice = _("Use a form that fills the set, such as spine-pocket, or another stock.")
        yield item.problem("warning", with_code(cause, "blank-part"), advice)


def unnumbered_warnings(item: Item) -> list[Problem]:
    if "?" not in item.call_number or not _ASKS_FOR_A_NUMBER(item.call_number):
        return []
    cause = _("the call number '{call_number}' has a '?' in place of its number")
    advice = _("Give it one under Cataloguer > Numbers.")
    return [item.problem("warning", cause.format(call_number=item.call_number[:80]), advice)]


def missing_field_problems(item: Item, form: Form, printed: bool) -> list[Problem]:
    lacks = [_missing_field(field) for field in form.needs_of(item) if not getattr(item, field)]
    if printed and not lacks:
        return []
    # A loaded item with no barcode has no row either, by which a problem could name it.
    name = "" if item.barcode or item.row or not lacks else item.call_number or item.title
    which = _("The item is '{name}'.").format(name=name) if name else ""
    if printed:
        if item.is_issue and not item.arrival_date and Extra.PATTERN in item.extra:
            return []  # a predicted issue gets its barcode when it arrives
        causes = (_("the item has {lack}; it prints without").format(lack=each) for each in lacks)
        return [item.problem("warning", cause, which) for cause in causes]
    reason = f" {_('and')} ".join(lacks) or _("nothing that the form prints")
    cause = _("the label would be empty, as the item has {lack}").format(lack=reason)
    return [item.problem("error", with_code(cause, "empty-label"), which)]


def _missing_field(field: str) -> str:
    usual = {"barcode": _("no barcode"), "call_number": _("no call number"), "title": _("no title")}
    return usual.get(field) or _("no {field}").format(field=field.replace("_", " "))
