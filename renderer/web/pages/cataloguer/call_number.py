"""The tab on which a call number becomes a label, and split options are tried and saved."""

from dataclasses import replace

from flask import Blueprint, render_template

from renderer.app.labels.plan import plan_labels
from renderer.app.previews.label import try_label
from renderer.app.previews.split import option_text, option_values, try_split
from renderer.app.setup.changes import change_site, versions, why_read_only
from renderer.app.setup.rule_tables import SPLIT_RULES
from renderer.app.setup.split_saving import changed_labels, saving_split
from renderer.base.items import FIELDS, LEVEL_FIELDS, Extra, Item, filled_json
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.jobs.heavy_work import run_heavy
from renderer.rules.callnumbers.label_tables import PARTS, ParseRule
from renderer.rules.callnumbers.schemes import detect_scheme, resolve_scheme
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.rules.shelves.order import read_shelf_order
from renderer.site import read_text
from renderer.site.tables import Cells, fold
from renderer.store.catalogue.lookup import neighbours, summary
from renderer.web.access import current_user, needs
from renderer.web.errors import without_folders
from renderer.web.fields import Fields, choice, flag, text
from renderer.web.menus import libraries_and_collections
from renderer.web.pages.cataloguer.common import (
    CHOICE_FIELDS,
    Answer,
    Asked,
    attribute_error_to_field,
    find_item,
    forms_and_stocks,
    json_view,
    label_choices,
    typed_item,
)
from renderer.web.pages.cataloguer.controls import OPTIONS, PART_NAMES, SCHEME_NAMES, split_words
from renderer.web.service import current

routes = Blueprint("call_number", __name__)

_NEIGHBOURS = 4  # on each side
_TYPED = (
    *("call_number", "description", "prefix", "suffix"),
    *("copy", "scheme", "library", "collection"),
)
_SCOPES = ("library", "collection", "scheme")
_LABEL_FIELDS: Fields = {
    **CHOICE_FIELDS,
    **{name: text("A field of the item.", 1000) for name in _TYPED},
    "fetched": text("The barcode of the item that gives the other fields."),
}
_SPLIT_FIELDS: Fields = {
    **_LABEL_FIELDS,
    "part": choice("The part of the spine.", list(PARTS)),
    "routine": text("One of the part's routines."),
    **{f"only-{name}": flag("Keep the row to the item's own.") for name in _SCOPES},
    **{f"option-{name}": text("A split option.", 1000) for name in OPTIONS},
}


@routes.get("")
def page() -> str:
    return render_template(
        "cataloguer-call-number.html",
        **forms_and_stocks(),
        **libraries_and_collections(),
        why_not_saved=_why_not_saved(),
        schemes=SCHEME_NAMES,
        part_names=PART_NAMES,
        parts={part: list(routines.items()) for part, routines in PARTS.items()},
        **split_words(),
        options=OPTIONS,
    )


@routes.post("/item")
@json_view({"barcode": text("A barcode in the catalogue.")})
def fetch(asked: Asked) -> Answer:
    item = find_item(asked.get("barcode", ""))
    return {"item": {name: getattr(item, name) for name in _TYPED} | {"fetched": item.barcode}}


@routes.post("/label")
@json_view(_LABEL_FIELDS)
def label(asked: Asked) -> Answer:
    site, item = current().site, _item(asked)
    rules = read_spine_rules(site)
    scheme = resolve_scheme(item.call_number, item.scheme)
    return try_label(item, plan_labels(label_choices(asked), site), rules) | {
        "fetched": item.barcode
        and _("The other fields are those of item %(barcode)s.") % {"barcode": item.barcode},
        "item": filled_json(item),
        "scheme": scheme,
        "scheme_text": _scheme_text(scheme, asked.get("scheme", ""), item),
        "rules": {part: _rule(rules.rule_for(item, part)) for part in PARTS},
        "shelf": _shelf(item),
    }


@routes.post("/split")
@json_view(_SPLIT_FIELDS)
def split(asked: Asked) -> Answer:
    site, item = current().site, _item(asked)
    return try_split(item, label_choices(asked), site, _cells(asked, item))


@routes.post("/split/changes")
@json_view(_SPLIT_FIELDS)
def split_changes(asked: Asked) -> Answer:
    site, item = current().site, _item(asked)
    seen = versions(site, SPLIT_RULES.file)[SPLIT_RULES.file]
    found = run_heavy(site, changed_labels, site, current().database, item, _cells(asked, item))
    said = _("Labels in the catalogue that this changes: {changed} of {catalogued}.")
    if not found.catalogued:
        said = _("No catalogue is loaded, so there are no labels to compare.")
    return {"said": said.format(**vars(found)), "examples": found.examples, "seen": seen}


@routes.post("/split/save")
@needs("administrator")
@json_view({**_SPLIT_FIELDS, "seen": text("The table's version when the changes were counted.")})
def save_split(asked: Asked) -> Answer:
    site, item = current().site, _item(asked)
    change = saving_split(site, item, _cells(asked, item))
    change = replace(change, seen={SPLIT_RULES.file: asked.get("seen", "")})
    recorded = change_site(site, change, current_user().name)
    return {"done": _("Saved.") if recorded else _("Nothing was changed.")}


def _why_not_saved() -> str:
    if not current_user().may_act_as("administrator"):
        return _("An administrator can save these options. They stay in this browser meanwhile.")
    return why_read_only(current().site)


def _item(asked: Asked) -> Item:
    """Make an item of what was typed. Its other fields are those of any fetched item."""
    known = find_item(asked["fetched"]) if asked.get("fetched") else Item()
    typed = {name: asked.get(name, "") for name in _TYPED}
    values = {name: getattr(known, name) for name in FIELDS} | typed
    if typed["description"] != known.description:
        values |= dict.fromkeys(LEVEL_FIELDS.values(), "")
    extra = dict(known.extra)
    for name in ("library", "collection"):
        if typed[name] != getattr(known, name):
            extra.pop(Extra.name_key(name), None)
    return typed_item(values, extra)


def _scheme_text(scheme: str, stated: str, item: Item) -> str:
    detected = detect_scheme(item.call_number)
    names = {"scheme": _(SCHEME_NAMES[scheme]), "detected": _(SCHEME_NAMES[detected])}
    if not stated:
        return _("%(scheme)s (detected)") % names
    if stated != scheme:
        return _("%(scheme)s (detected: the call number does not fit the chosen scheme)") % names
    if detected != scheme:
        return _("%(scheme)s (chosen; it would be detected as %(detected)s)") % names
    return names["scheme"]


def _rule(rule: ParseRule) -> Answer:
    site, row = current().site, rule.row
    place = {"file": without_folders(str(row.file), site), "line": row.line}
    is_built_in = row.file == site.tables("tab_label_parse")[-1]
    where = _("built-in %(file)s, line %(line)s") if is_built_in else _("%(file)s, line %(line)s")
    return {
        "where": where % place,
        "text": read_text(row.file).split("\n")[row.line - 1].rstrip(),
        "routine": rule.routine,
        "options": option_values(rule.options),
    }


def _shelf(item: Item) -> Answer:
    """List the item among its neighbours, in the largest location that fits what was typed."""
    service = current()
    fitting = [
        each
        for each in summary(service.database).locations
        if fold(item.library) in ("", fold(each.library))
        and fold(item.collection) in ("", fold(each.collection))
    ]
    if not fitting:
        return {"where": _("The catalogue has no items in this location."), "items": []}
    exact = [each for each in fitting if _location(item) == tuple(map(fold, each[:2]))]
    library, collection, _count = max(exact or fitting, key=lambda each: each.items)
    item = replace(item, library=library, collection=collection)
    key = read_shelf_order(service.site).key(item)
    # One more, for a fetched item may still stand nearby under its old call number.
    before, after = (
        [
            each
            for each in side
            if _location(each) == _location(item)
            and not (item.barcode and each.barcode == item.barcode)
        ]
        for side in neighbours(service.database, key, _NEIGHBOURS + 1)
    )
    return {
        "where": item.location,
        "items": [
            {"mark": each.shelf_mark, "title": each.title, "is_this": each is item}
            for each in (*before[-_NEIGHBOURS:], item, *after[:_NEIGHBOURS])
        ],
    }


def _location(item: Item) -> tuple[str, str]:
    return fold(item.library), fold(item.collection)


def _cells(asked: Asked, item: Item) -> Cells:
    """Make the cells of a tab_label_parse row from the page's controls."""
    part, routine = asked.get("part", "call-no"), asked.get("routine", "")
    if routine not in PARTS[part]:
        cause = _("this part has no routine '%(routine)s'") % {"routine": routine}
        raise ShelfprintError(cause, did_you_mean(routine, PARTS[part]))
    own = item.library, item.collection, resolve_scheme(item.call_number, item.scheme)
    library, collection, scheme = (
        value if value and asked.get(f"only-{name}") else "#"
        for name, value in zip(_SCOPES, own, strict=True)
    )
    if library.startswith("!"):  # which would make the row a comment
        library = f"#{library[1:]}"
    options = (
        attribute_error_to_field(f"option-{name}", option_text, name, value, part, routine)
        for name in OPTIONS
        if (value := asked.get(f"option-{name}"))
    )
    return library, collection, scheme, part, routine, " ".join(options)
