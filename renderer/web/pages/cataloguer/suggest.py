"""The tab that proposes a call number for a record."""

import io
from dataclasses import fields, replace

from flask import Blueprint, render_template
from pymarc import Record

from renderer.app.numbers.suggesting.listing import list_records
from renderer.app.numbers.suggesting.proposals import Proposal, Proposer, Typed
from renderer.app.numbers.suggesting.records import Title, headings_of, titles_in
from renderer.base.items import Item, filled_json
from renderer.base.language import _, translatable
from renderer.base.problems import Problem, ShelfprintError, as_problem
from renderer.rules.numbering.lc_shelflist import Work
from renderer.sources.marc.description import describe
from renderer.sources.marc.text import printed
from renderer.sources.source import Source
from renderer.store.database import StoreUnavailableError
from renderer.web.fields import Fields, several, text
from renderer.web.menus import libraries_and_collections
from renderer.web.pages.cataloguer.common import (
    Answer,
    Asked,
    forms_and_stocks,
    json_view,
    typed_item,
)
from renderer.web.service import current
from renderer.web.uploads import saved_file

routes = Blueprint("suggest", __name__, url_prefix="/suggest")

_TYPED: Fields = {each.name: text("In place of the record's.", 500) for each in fields(Typed)}
_FIELDS: Fields = {
    **_TYPED,
    "record": text("A record, as text.", 200_000),
    "kept": several(several(text("A number not yet catalogued, its name and its titles.", 2000))),
}
_CAPTIONS = {
    "prefix": translatable("Prefix"),
    "class": translatable("Class"),
    "author": translatable("Author number"),
    "chronology": translatable("Chronology number"),
    "suffix": translatable("Suffix"),
}


@routes.get("")
def page() -> str:
    return render_template(
        "cataloguer-suggest.html", **forms_and_stocks(), **libraries_and_collections()
    )


@routes.post("/records")
def records() -> Answer:
    """An uploaded file's records, as text that the page can show and send back."""
    with saved_file() as file:
        listed, problems = list_records(file, current().site)
    return {
        "records": listed,
        "problems": [{"severity": each.severity, "text": str(each)} for each in problems],
    }


@routes.post("/call-number")
@json_view(_FIELDS)
def call_number(asked: Asked) -> Answer:
    proposer = Proposer(current().site, current().database)
    for kept in asked.get("kept", ()):
        number, *work = [*kept, "", "", "", ""][:4]
        proposer.remember(number, Work(*work))
    typed, record = Typed(**{name: asked.get(name, "") for name in _TYPED}), None
    answer: Answer = {}
    if asked.get("record", "").strip():
        __, record, sublibrary = _pasted(asked["record"])
        typed = replace(typed, sublibrary=typed.sublibrary.strip() or sublibrary)
        headings = headings_of(record, proposer.settings(typed.sublibrary))
        answer = {"headings": [each._asdict() for each in headings], "sublibrary": sublibrary}
    try:
        proposal = proposer.propose(record, typed)
    except StoreUnavailableError:
        raise
    except ShelfprintError as error:  # the headings are still wanted, to pick another
        return answer | {"problems": [as_problem(error)]}
    return answer | {
        "call_number": proposal.call_number,
        "work": proposal.work,
        "item": filled_json(_item(proposal, record, typed)),
        "subfields": proposal.subfields,
        "parts": [[_(_CAPTIONS[part]), text, reason] for part, text, reason in proposal.parts],
        "problems": proposal.warnings,
    }


def _item(proposal: Proposal, record: Record | None, typed: Typed) -> Item:
    """The book under its new number, with all that its record or the cataloguer says of it."""
    values, extra = describe(record) if record else ({}, {})
    own = {"author": typed.name, "title": printed(typed.title), "year": typed.year}
    values = {name: text for name, text in own.items() if text} | values
    around = {"prefix": typed.prefix, "suffix": typed.suffix, "library": typed.sublibrary}
    return typed_item(values | around | {"call_number": proposal.bare_number}, extra)


def _pasted(record: str) -> Title:
    try:
        entries = list(titles_in(Source("", io.BytesIO(record.encode()), current().site)))
    except ShelfprintError as error:
        raise ShelfprintError(error.cause, error.advice, field="record") from error
    for entry in entries:
        if isinstance(entry, Problem) and entry.severity == "error":
            raise ShelfprintError(entry.cause, field="record")
    titles = [entry for entry in entries if isinstance(entry, Title)]
    if len(titles) != 1:
        raise ShelfprintError(_("paste one record, or open a file of several"), field="record")
    return titles[0]
