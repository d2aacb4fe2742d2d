"""Prefixes, split rules, schemes, form rules and status words: one kind of page for all of them.

Each has a template that extends settings-table.html with its columns and its controls.
"""

from collections.abc import Callable
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from werkzeug import Response

from renderer.app.setup import rule_tables
from renderer.app.setup.catalogue_words import catalogue_words, status_meanings
from renderer.app.setup.rule_tables import Rule, RuleTable, is_hidden, key_of
from renderer.base.language import _, ngettext, translatable
from renderer.rules.callnumbers.label_tables import PARTS
from renderer.rules.shelves.statuses import STATES, state_in_words
from renderer.web.pages.cataloguer.controls import OPTIONS, PART_NAMES, SCHEME_NAMES, split_words
from renderer.web.pages.settings.choices import (
    Options,
    check_chosen_form,
    form_options,
    stock_options,
)
from renderer.web.pages.settings.frame import save, saved_site, settings_page, typed
from renderer.web.service import current


def _table_page(
    name: str,
    caption: str,
    table: RuleTable,
    typed_rule: Callable[[], Rule],
    choices: Callable[[], dict[str, Any]] = dict,
) -> Blueprint:
    routes = settings_page(name, caption)

    @routes.get("")
    def show() -> str | Response:
        rules, key = table.read(saved_site()), request.args.get("row", "")
        edited = next((rule for rule in rules if key_of(rule) == key), None)
        if key and edited is None:
            return redirect(url_for(".show"))
        return render_template(
            f"settings-{name}.html",
            caption=_(caption),
            file=table.file,
            rows=[(key_of(rule), rule, is_hidden(table, rules, n)) for n, rule in enumerate(rules)],
            key=key or None,
            rule=request.args if edited is None else edited,
            offers=_offers,
            schemes={code: _(words) for code, words in SCHEME_NAMES.items()},
            **choices(),
        )

    @routes.post("")
    def change() -> dict[str, str]:
        key = request.args.get("row", "")
        return save(rule_tables.saving(table, saved_site(), typed_rule(), key), url_for(".show"))

    @routes.post("/<key>/remove")
    def remove(key: str) -> dict[str, str]:
        return save(rule_tables.removing(table, saved_site(), key))

    @routes.post("/<key>/up")
    def move_up(key: str) -> dict[str, str]:
        return save(rule_tables.moving_up(table, saved_site(), key))

    return routes


def _offers(field: str) -> Options:
    """The catalogue's own values of a field, each with its name and how many items have it."""
    offers = []
    for word in catalogue_words(current().site, current().database, field):
        count = ngettext("%(num)d item", "%(num)d items", word.items) % {"num": word.items}
        offers.append((word.code, f"{word.name} · {count}" if word.name else count))
    return offers


def _typed(*names: str) -> dict[str, str]:
    return {name: typed(name) for name in names}


def _typed_prefix() -> Rule:
    lines = map(str.strip, request.form.get("prefix", "").replace("\r", "").split("\n"))
    prefix = "\n".join(lines) if typed("prefix") else ""
    return _typed("library", "collection", "material") | {"prefix": prefix}


def _typed_split_rule() -> Rule:
    # An option's spaces count, as in a caption of "Copy ".
    options = {f"option-{name}": request.form.get(f"option-{name}", "") for name in OPTIONS}
    return _typed("library", "collection", "scheme", "part", "routine") | options


def _typed_form_rule() -> Rule:
    check_chosen_form(typed("form"), None, current().site)
    return _typed("library", "collection", "material", "scheme", "form", "stock")


def _split_choices() -> dict[str, Any]:
    parts = {part: _(words) for part, words in PART_NAMES.items()}
    return {"parts": parts, "routines": PARTS, "options": OPTIONS, **split_words()}


def _form_choices() -> dict[str, Any]:
    return {"forms": form_options(current().site), "stocks": stock_options(current().site)}


def _status_choices() -> dict[str, Any]:
    states = {state: state_in_words(state).capitalize() for state in STATES}
    return {"states": states, "meanings": status_meanings(current().site, current().database)}


pages = [
    _table_page("prefixes", translatable("Prefixes"), rule_tables.PREFIXES, _typed_prefix),
    _table_page(
        "split-rules",
        translatable("Split rules"),
        rule_tables.SPLIT_RULES,
        _typed_split_rule,
        _split_choices,
    ),
    _table_page(
        "schemes",
        translatable("Schemes"),
        rule_tables.SCHEMES,
        lambda: _typed("library", "collection", "scheme"),
    ),
    _table_page(
        "form-rules",
        translatable("Form rules"),
        rule_tables.FORM_RULES,
        _typed_form_rule,
        _form_choices,
    ),
    _table_page(
        "statuses",
        translatable("Status words"),
        rule_tables.STATUS_WORDS,
        lambda: _typed("word", "state"),
        _status_choices,
    ),
]
