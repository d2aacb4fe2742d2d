"""How a file was understood, as the desk and Settings > Catalogue both show it."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, jsonify, render_template

from renderer.app.catalogue.background import explain_upload
from renderer.app.catalogue.explanation import Explanation
from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.app.previews.label import try_label
from renderer.base.items import LEVEL_FIELDS, Extra
from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.site.schema.inputs import UNUSED
from renderer.store.catalogue.tables import item_from
from renderer.web.errors import page_error, problems_json
from renderer.web.pages.item import caption_of
from renderer.web.service import current
from renderer.web.uploads import saved_file

routes = Blueprint("file_explanation", __name__)

# What a column can be read as, beside the fields that the item page shows.
_CAPTIONS = {
    UNUSED: translatable("Not used"),
    "author_mark": translatable("Author mark, after the call number"),
    "current_location": translatable("Where it is now"),
    "original_author": translatable("Author, in the original script"),
    Extra.ORIGINAL_TITLE: translatable("Title, in the original script"),
    Extra.TEMPORARY_LOCATION: translatable("Temporary location"),
    Extra.TEMPORARY_LIBRARY: translatable("Temporary library"),
    Extra.TEMPORARY_CALL_NUMBER: translatable("Temporary call number"),
    Extra.SUBSCRIPTION: translatable("Subscription"),
    Extra.PATTERN: translatable("Publication pattern"),
    Extra.START: translatable("First issue to predict"),
    Extra.CLAIM_DAYS: translatable("Days before a claim"),
    Extra.PATTERN_LANGUAGE: translatable("Language of the pattern"),
    Extra.SPINE_LINES: translatable("The spine's own lines"),
    Extra.ISBN: "ISBN",
    Extra.ISSN: "ISSN",
}


@routes.post("/desk/explain")
def explain_dropped_file() -> Response:
    try:
        with saved_file() as file:
            explanation = explain_upload(current().site, file)
    except ShelfprintError as error:
        return page_error(error)
    return jsonify(
        html=render_template("desk-explanation.html", explanation=shown_explanation(explanation))
    )


@routes.app_template_global()
def field_caption(name: str) -> str:
    """An item field in a librarian's words."""
    return _(_CAPTIONS[name]) if name in _CAPTIONS else caption_of(name)


@routes.app_template_global()
def field_options(names: list[str]) -> list[tuple[str, str]]:
    """The fields to choose among, with "Not used" first and the serials' many levels last."""
    ranked = sorted(names, key=lambda name: (name != UNUSED, name in LEVEL_FIELDS.values()))
    return [(name, field_caption(name)) for name in ranked]


@routes.app_template_filter()
def thousands(count: int) -> str:
    return f"{count:,}".replace(",", "\N{NARROW NO-BREAK SPACE}") if count > 9999 else str(count)


def shown_explanation(explanation: Explanation) -> dict[str, Any]:
    """The explanation with its first items, each with its label on the library's usual stock."""
    site = current().site
    samples: list[dict[str, Any]] = [
        {"item": item_from(details)} for details in explanation["first_items"]
    ]
    with suppress(ShelfprintError):  # a mistake in the labels' settings does not hide the items
        run, rules = plan_labels(LabelChoices(), site), read_spine_rules(site)
        for sample in samples:
            tried = try_label(sample["item"], run, rules)
            sample |= tried | {"problems": problems_json(tried["problems"], site)}
    return explanation | {"samples": samples}
