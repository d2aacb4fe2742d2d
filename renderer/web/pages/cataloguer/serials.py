"""The tab that predicts issues, with their labels and check-in sheet, and checks a 958."""

import base64

from flask import Blueprint, render_template

from renderer.app.inputs import Inputs
from renderer.app.reports.make import make_report
from renderer.app.reports.request import ReportRequest
from renderer.base.items import Extra, Item, filled_json
from renderer.base.language import _, language
from renderer.base.problems import Problem
from renderer.jobs.heavy_work import run_heavy
from renderer.render.output.document import Document
from renderer.rules.serials.holdings.validation import check_holdings
from renderer.rules.serials.patterns.cadence import cadence_of
from renderer.rules.serials.patterns.field_853 import read_pattern
from renderer.rules.serials.prediction import predict_issues
from renderer.rules.serials.subscriptions import LANGUAGES, PredictChoices, predicted_items
from renderer.web.fields import Fields, choice, number, text
from renderer.web.menus import libraries_and_collections
from renderer.web.pages.cataloguer.common import (
    Answer,
    Asked,
    attribute_error_to_field,
    forms_and_stocks,
    json_view,
    typed_item,
)
from renderer.web.replies import MEDIA_TYPES
from renderer.web.service import current

routes = Blueprint("serials", __name__, url_prefix="/serials")

_MOST_ISSUES = 1100  # three years of a daily
_TYPED = ("title", "call_number", "library", "collection")
_ISSUE_FIELDS: Fields = {
    **{name: text("A field of every issue.", 1000) for name in _TYPED},
    "pattern": text("An 853.", 2000),
    "start": text("An 853X.", 2000),
    "count": number("How many issues. A year's by default.", 1, _MOST_ISSUES),
    "language": choice("Of month names.", LANGUAGES),
}


@routes.get("")
def page() -> str:
    return render_template(
        "cataloguer-serials.html",
        most=_MOST_ISSUES,
        **forms_and_stocks(),
        **libraries_and_collections(),
    )


@routes.post("/issues")
@json_view(_ISSUE_FIELDS)
def issues(asked: Asked) -> Answer:
    choices = PredictChoices(count=asked.get("count"))
    made = list(predicted_items([_subscription(asked)], choices, current().site))
    return {
        "issues": [filled_json(each) for each in made if isinstance(each, Item)],
        "problems": [each for each in made if isinstance(each, Problem)],
    }


@routes.post("/sheet")
@json_view({**_ISSUE_FIELDS, "format": choice("pdf is the sheet.", ("pdf", "xlsx", "csv"))})
def sheet(asked: Asked) -> Answer:
    """The check-in sheet, or the issues as a table, in base64."""
    wanted = ReportRequest(
        "check-in-sheet",
        Inputs((), current().site),
        {"count": asked.get("count")},
        asked.get("format", "pdf"),
        page_language=language.get(),
        typed=[_subscription(asked)],
    )
    made = run_heavy(current().site, make_report, wanted)
    data = made.content.data if isinstance(made.content, Document) else made.content
    return {
        "file": f"{wanted.name if wanted.format == 'pdf' else 'issues'}.{wanted.format}",
        "type": MEDIA_TYPES[wanted.format],
        "document": base64.b64encode(data or b"").decode(),
        "problems": made.problems,
    }


def _subscription(asked: Asked) -> Item:
    """The typed subscription, once its pattern and its start have each been checked."""
    pattern, start = asked.get("pattern", ""), asked.get("start", "")
    attribute_error_to_field("pattern", lambda: cadence_of(read_pattern(pattern)))
    attribute_error_to_field("start", predict_issues, pattern, start)
    extra = {Extra.PATTERN: pattern, Extra.START: start}
    extra[Extra.PATTERN_LANGUAGE] = asked.get("language", "")
    return typed_item({name: asked.get(name, "") for name in _TYPED}, extra)


@routes.post("/holdings")
@json_view({"holdings": text("A 958.", 10_000)})
def holdings(asked: Asked) -> Answer:
    faults = check_holdings(asked.get("holdings", ""))
    listed = [
        {
            "position": each.position,
            "place": _("Character %(number)s") % {"number": each.position + 1},
            "text": ". ".join(filter(None, (each.cause, each.advice))),
        }
        for each in faults
    ]
    return {"faults": listed, "corrected": next((x.corrected for x in faults if x.corrected), None)}
