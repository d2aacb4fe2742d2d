"""Routes that tell what the site has: items, forms, stocks and printers."""

import json
from functools import partial
from typing import Any

from flask import Blueprint, Response, jsonify

from renderer.app.catalogue.large_look_ups import run_on_answers
from renderer.app.catalogue.scan_lookup import Answer, raise_failure
from renderer.base.items import as_json
from renderer.base.language import translatable
from renderer.base.problems import Problem, ShelfprintError, as_problem
from renderer.render.output.marks import MM
from renderer.render.stocks.stocks import Stock, all_stocks
from renderer.render.transform.lookup import all_forms
from renderer.web.api.request_body import query
from renderer.web.errors import problems_json
from renderer.web.fields import Fields, text
from renderer.web.printers import printers_json
from renderer.web.replies import Caller, this_caller
from renderer.web.service import current

routes = Blueprint("lists", __name__)

ITEM_FIELDS: Fields = {"q": text(translatable("Give a barcode or a call number."))}


@routes.get("/items")
def items() -> Response:
    site, scans = current().site, [query(ITEM_FIELDS, ["q"])["q"]]
    found = run_on_answers(partial(_items_json, this_caller()), site, current().database, scans)
    return Response(found, mimetype="application/json")


def _items_json(caller: Caller, answers: list[Answer]) -> str:
    raise_failure(answers)
    ((found, problem, __),) = answers
    problems = problems_json(filter(None, [problem]), caller.site, caller.flags)
    return json.dumps({"items": list(map(as_json, found)), "problems": problems})


@routes.get("/forms")
def forms() -> Response:
    site, listed, problems = current().site, [], []
    for name, form in all_forms(site).items():
        try:
            title, stock = form.declared.get("title", ""), form.declared.get("stock")
            listed.append({"name": name, "title": title, "kind": form.kind, "stock": stock})
        except ShelfprintError as error:
            problems.append(as_problem(error, "warning"))
    return jsonify(forms=listed, problems=problems_json(problems, site))


@routes.get("/stocks")
def stocks() -> Response:
    site = current().site
    problems: list[Problem] = []
    listed = list(map(_stock_json, all_stocks(site, problems.append)))
    return jsonify(stocks=listed, problems=problems_json(problems, site))


@routes.get("/printers")
def printers() -> Response:
    return jsonify(printers=printers_json(current()))


def _stock_json(stock: Stock) -> dict[str, Any]:
    named = {name: getattr(stock, name) for name in ("id", "name", "kind", "dpi", "per_page")}
    lengths = ("width", "height", "margins", "page", "positions")
    return named | {name: _in_mm(getattr(stock, name)) for name in lengths}


def _in_mm(points: Any) -> Any:
    if isinstance(points, tuple):
        return list(map(_in_mm, points))
    return None if points is None else round(points / MM, 3)
