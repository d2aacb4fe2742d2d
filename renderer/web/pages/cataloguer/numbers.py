"""The tab that gives shelf marks and inventory numbers, and keeps their counters and pools."""

from typing import Any

from flask import Blueprint, render_template

from renderer.app.numbers import counters, taking
from renderer.app.numbers.doubts import unknown_library
from renderer.base.items import filled_json
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.web.access import current_user
from renderer.web.api import numbers as api
from renderer.web.fields import Fields, checked, choice, flag, text
from renderer.web.menus import libraries_and_collections
from renderer.web.pages.cataloguer.common import (
    Answer,
    Asked,
    forms_and_stocks,
    json_view,
)
from renderer.web.service import current

routes = Blueprint("numbers", __name__, url_prefix="/numbers")

_LATEST = 15
_ANYWAY: Fields = {"anyway": flag("Go on in spite of the warnings that were shown.")}
# How each kind of counter is asked for, given its name.
_REQUESTS = {"shelf-mark": "{} ?", "named": "?{}", "closed-stack": "?"}


@routes.get("")
def page() -> str:
    database = current().database
    libraries = {each.library for each in counters.list_counters(database)} - {""}
    libraries.update(libraries_and_collections()["libraries"])
    return render_template(
        "cataloguer-numbers.html", lists=_lists(), libraries=sorted(libraries), **forms_and_stocks()
    )


@routes.post("/take")
@json_view({**api.TAKE_FIELDS, **_ANYWAY, "key": text("As an Idempotency-Key.")}, "request")
def take(asked: Asked) -> Answer:
    site, database = current().site, current().database
    asked = {"request": "", **asked, "user": current_user().name}
    given, doubts = taking.take_with_doubts(asked, site, database, anyway=bool(asked.get("anyway")))
    if not given:
        return _doubtful(doubts)
    if asked.get("preview"):
        return {"numbers": api.listed(given)}
    items = list(map(filled_json, taking.items_to_label(given, database)))
    return {"numbers": api.listed(given), "items": items, "lists": _lists()}


@routes.post("/counter")
@json_view({**api.COUNTER_FIELDS, **_ANYWAY, "kind": choice("", list(_REQUESTS))}, "counter")
def counter(asked: Asked) -> Answer:
    kind, name = asked.get("kind", "shelf-mark"), asked.get("counter", "").strip()
    request = name if "?" in name or not (name or kind == "closed-stack") else _REQUESTS[kind]
    values = _required(asked, api.COUNTER_FIELDS, "last")
    values["counter"] = request.replace("{}", name)
    if doubts := _new_library(asked):
        return _doubtful(doubts)
    made = counters.set_counter(current().database, **values)
    request = _REQUESTS[made.kind].format(made.name)
    done = _("The counter {counter} is set. Its next number follows {last}.").format(
        counter=f"{request} ({made.library})" if made.library else request, last=made.last
    )
    return {"done": done, "lists": _lists()}


@routes.post("/pool")
@json_view({**api.POOL_FIELDS, **_ANYWAY}, "series")
def pool(asked: Asked) -> Answer:
    span = _required(asked, api.POOL_FIELDS, "series", "first", "last")
    if doubts := _new_library(asked):
        return _doubtful(doubts)
    added = counters.add_to_pool(current().database, current().site, **span)
    return {"done": _("Numbers added to the pool: {count}.").format(count=added), "lists": _lists()}


@routes.post("/release")
@json_view(api.RELEASE_FIELDS, "value")
def release(asked: Asked) -> Answer:
    counters.release(current().database, **checked(asked, api.RELEASE_FIELDS, ["value"]))
    return {"done": _("The number is released."), "lists": _lists()}


def _required(asked: Asked, fields: Fields, *required: str) -> dict[str, Any]:
    return checked({name: asked.get(name) for name in fields}, fields, required)


def _new_library(asked: Asked) -> list[Problem]:
    library = "" if asked.get("anyway") else asked.get("library", "")
    return list(unknown_library(library, current().database))


def _doubtful(doubts: list[Problem]) -> Answer:
    """Nothing is done until the cataloguer has seen these and says to go on."""
    return {"problems": doubts, "is_doubtful": True}


def _lists() -> str:
    database = current().database
    return render_template(
        "cataloguer-numbers-lists.html",
        counters=counters.list_counters(database),
        pools=counters.list_pools(database),
        latest=counters.given_numbers(database, latest=_LATEST)[::-1],
    )
