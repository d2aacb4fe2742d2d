"""What the tabs share: the choice of form and stock, and mistakes as answers."""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any

from flask import Response, g

from renderer.app.catalogue.scan_lookup import look_up_items
from renderer.app.labels.plan import LabelChoices
from renderer.app.previews.form import DRAFTS
from renderer.app.setup.changes import ChangeRefusedError
from renderer.base.items import Item
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, as_problem
from renderer.render.stocks.stocks import all_stocks, find_stock
from renderer.render.transform.form import Form
from renderer.render.transform.lookup import all_forms, distinct_titles
from renderer.sources.normalise import make_item
from renderer.store.database import StoreUnavailableError
from renderer.web.api.request_body import body
from renderer.web.errors import page_error, problems_json
from renderer.web.fields import Fields, text
from renderer.web.forms import check_form
from renderer.web.service import current

Asked = Mapping[str, Any]
Answer = dict[str, Any]
Reply = Answer | Response

CHOICE_FIELDS: Fields = {
    "form": text("An installed form."),
    "stock": text("A stock or a size."),
    "printer": text("The printer whose own form and stock apply."),
}


def json_view(
    fields: Fields, usual_field: str = ""
) -> Callable[[Callable[[Asked], Answer]], Callable[[], Reply]]:
    """Give a view its checked body, and word its problems, or its error, as lines for the page.

    An error that names neither a field nor a file is shown beside `usual_field`.
    """

    def decorate(view: Callable[[Asked], Answer]) -> Callable[[], Reply]:
        @wraps(view)
        def answer() -> Reply:
            asked = body(fields)
            try:
                made = view(asked)
            except ShelfprintError as error:
                error.field = error.field or ("" if error.file else usual_field)
                return refusal(error)
            return made | {"problems": problem_lines(made.get("problems", []))}

        return answer

    return decorate


def refusal(error: ShelfprintError) -> Response:
    if isinstance(error, StoreUnavailableError):
        raise error
    problems = error.problems if isinstance(error, ChangeRefusedError) else [as_problem(error)]
    return page_error(error, problems=problem_lines(problems))


def label_choices(asked: Asked) -> LabelChoices:
    site, form, stock = current().site, asked.get("form"), asked.get("stock", "").strip()
    if form:
        attribute_error_to_field("form", check_form, form, "label", site)
    if stock:
        attribute_error_to_field("stock", find_stock, stock, site)
    return LabelChoices(form or None, stock or None, printer=asked.get("printer") or None)


def attribute_error_to_field(field: str, work: Callable[..., Any], *arguments: object) -> Any:
    """Do the work, and have any mistake that is not in a file shown beside this field."""
    try:
        return work(*arguments)
    except ShelfprintError as error:
        if not error.file:
            error.field = field
        raise


def find_item(barcode: str) -> Item:
    """Look up a barcode. Any warning is kept, to be shown with the view's problems."""
    ((found, problem, __),) = look_up_items(current().site, current().database, [barcode])
    if found:
        g.look_up_warnings = [problem] if problem else []
        return found[0]
    if problem:
        raise ShelfprintError(problem.cause, problem.advice, field="barcode")
    cause = _("the catalogue has no item '%(barcode)s'") % {"barcode": barcode.strip()}
    raise ShelfprintError(cause, _("Check the barcode, or load a newer export."), field="barcode")


def typed_item(values: Mapping[str, Any], extra: Mapping[str, str]) -> Item:
    item = make_item(values, extra, "", None)
    if isinstance(item, Problem):
        raise ShelfprintError(item.cause, field="call_number")
    return item


def forms_and_stocks() -> dict[str, Any]:
    """List the stocks, and the label forms' titles. A form with several names is listed once."""
    site = current().site
    forms: dict[Path, tuple[str, Form]] = {}
    for name, form in all_forms(site).items():
        if form.kind != "report":
            forms.setdefault(form.path, (name, form))
    titles = distinct_titles({name: form.title or name for name, form in forms.values()})
    return {"forms": titles, "stocks": all_stocks(site, lambda problem: None)}


def problem_lines(problems: Iterable[Problem]) -> list[Answer]:
    every = [*problems, *g.get("look_up_warnings", [])]
    return list(map(_problem_line, problems_json(every, current().site)))


def _problem_line(problem: Mapping[str, Any]) -> Answer:
    file, line = problem["file"], problem["row"]
    line = line if file else None
    file = "" if file in DRAFTS.values() else file  # a line with no file is the typed source's
    place = file, _("line %(line)s") % {"line": line} if line else ""
    cause = str(Problem("error", problem["cause"][:2000], problem["advice"]))
    where = ", ".join(filter(None, place))
    sentence = f"{where}: {cause}" if where else cause
    return {
        "severity": problem["severity"],
        "text": sentence if file else sentence[:1].upper() + sentence[1:],
        "field": problem["field"],
        "file": file,
        "line": line,
    }
