"""What the settings pages share: the navigation, and the one way in which a form is saved.

A template extends settings.html and builds its forms from settings-fields.html. settings.js
posts a form, and the view answers with `save`, with `done`, or by raising a ShelfprintError,
which is shown beside the control that its `field` names.
"""

import json
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from flask import Blueprint, Response, current_app, flash, g, request
from werkzeug.exceptions import BadRequest

from renderer.app.setup.changes import (
    Change,
    ChangeRefusedError,
    change_site,
    versions,
    why_read_only,
)
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, as_problem
from renderer.site import Site, open_site
from renderer.site.editing.files import FOLDERS, SETTINGS
from renderer.site.editing.seen_settings import was_written
from renderer.site.editing.toml_text import value_at
from renderer.site.schema import Section
from renderer.web.access import current_user
from renderer.web.errors import page_error, problems_json
from renderer.web.pages import show_error
from renderer.web.service import current


def settings_page(name: str, caption: str) -> Blueprint:
    """The blueprint of /settings/NAME. The navigation leads to its view at "", named `show`."""
    page = Blueprint(name, __name__, url_prefix=f"/{name}")
    vars(page)["caption"] = caption
    return page


def add_frame(routes: Blueprint, pages: list[Blueprint]) -> None:
    navigation = [(f"settings.{page.name}", vars(page)["caption"]) for page in pages]
    for page in pages:
        routes.register_blueprint(page)
    routes.context_processor(lambda: {"settings_pages": navigation})
    routes.add_app_template_global(read_only)
    routes.add_app_template_global(seen_versions)
    routes.register_error_handler(ShelfprintError, _refuse)


def read_only() -> str:
    """Why nothing can be changed, or nothing if it can."""
    return why_read_only(current().site)


def saved_site() -> Site:
    """The site as its file stands, which is what a form shows and a change is made to."""
    if "saved_site" not in g:
        g.saved_site = site = current().site
        g.seen = versions(site, SETTINGS)
        with suppress(ShelfprintError):  # the notice on every page explains a broken file
            g.saved_site = open_site(site.folder) if site.folder else site
    saved: Site = g.saved_site
    return saved


def written(*key: str | int) -> dict[str, Any]:
    """A table of site.toml as it is written, even if it has mistakes, which a form can mend."""
    table = value_at(saved_site().settings, key)
    return table if isinstance(table, dict) else {}


def seen_versions(*names: str) -> str:
    """For a form's hidden field `seen`, by which `save` notices another editor."""
    noted = g.get("seen", {})
    return json.dumps({n: noted.get(n) or versions(current().site, n)[n] for n in names})


def posted_versions() -> dict[str, str]:
    with suppress(ValueError, AttributeError):
        seen = json.loads(request.form.get("seen") or "{}")
        return {name: str(version) for name, version in seen.items()}
    raise BadRequest


def save(change: Change, next_page: str = "", message: str = "") -> dict[str, str]:
    """Make the change as the person who is logged in, and answer the form that asked for it."""
    change = replace(change, seen={**posted_versions(), **change.seen})
    recorded = change_site(current().site, change, current_user().name)
    return done(message or (_("Saved.") if recorded else _("Nothing was changed.")), next_page)


def done(message: str, next_page: str = "") -> dict[str, str]:
    """Answer a form: go to the next page, or load this one again, and say this there."""
    if next_page != "/":  # the desk shows no such messages, so this one would turn up later
        flash(str(message))
    return {"next": next_page}


def typed(name: str) -> str:
    """What was typed in a control, without stray spaces."""
    return request.form.get(name, "").strip()


def typed_settings(section: type[Section], *keys: str, name: str = "") -> dict[Any, Any]:
    """The edits that controls named as in "labels.form" ask for; with a `name`, as in "form".

    An empty control removes its key, and a default is not written where it was only implied.
    """
    table = (section.section_name, name) if name else (section.section_name,)
    settings = {each.removesuffix("_"): setting for each, setting in section.settings().items()}
    __, is_seen, digests = posted_versions().get(SETTINGS, "").partition(":")
    edits = {}
    for key in keys:
        setting, text = settings[key], typed(key if name else f"{table[0]}.{key}")
        value = int(text) if setting.type == "whole" and re.fullmatch("[0-9]{1,15}", text) else text
        is_written = was_written(digests, (*table, key)) if is_seen else key in written(*table)
        is_implied = value == setting.default and not is_written
        edits[*table, key] = None if is_implied or not text else value
    return edits


def refusal(error: ShelfprintError) -> Response:
    """The answer to a form that cannot be saved. Each of its `problems` names a control."""
    problems = error.problems if isinstance(error, ChangeRefusedError) else [as_problem(error)]
    return page_error(error, problems=[beside_control(each) for each in problems])


def _refuse(error: ShelfprintError) -> Response:
    if request.method == "GET":
        return current_app.make_response(show_error(error))
    return refusal(error)


def beside_control(problem: Problem) -> dict[str, Any]:
    """Word a mistake in two ways: `beside` its control, without the setting's key, and `whole`."""
    shown: dict[str, Any] = problems_json([problem], current().site)[0]
    key = ".".join(part for part in problem.field.split(".") if not part.isdecimal())
    cause, advice = shown["cause"].rstrip("."), shown["advice"]
    short = cause.removeprefix(f"{key} ").removeprefix(
        _("cannot be used: {cause}").format(cause="")
    )
    if shown["file"] not in ("", SETTINGS):
        cause = f"{shown['file']}: {cause}"
    elif short == cause and not cause.startswith((SETTINGS, *FOLDERS)):
        cause = cause[:1].upper() + cause[1:]
    beside = f"{short[:1].upper()}{short[1:]}. {advice}"
    return shown | {"beside": beside.strip(), "whole": f"{cause}. {advice}".strip()}
