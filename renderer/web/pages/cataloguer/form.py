"""The tab that shows a form's source, its printout and its label side by side."""

from flask import Blueprint, render_template

from renderer.app.labels.plan import plan_labels
from renderer.app.previews.form import DRAFTS, source_of, try_form, try_source
from renderer.app.previews.samples import SAMPLE_BOOK, SAMPLE_ISSUE
from renderer.app.setup.changes import why_read_only
from renderer.app.setup.installing import install_form
from renderer.base.items import Item
from renderer.base.language import _
from renderer.render.transform.form import form_name
from renderer.render.transform.lookup import ISSUE_LABEL, find_label_forms, form_names
from renderer.web.access import current_user, needs
from renderer.web.errors import without_folders
from renderer.web.fields import Fields, choice, flag, text
from renderer.web.pages.cataloguer.common import (
    CHOICE_FIELDS,
    Answer,
    Asked,
    find_item,
    forms_and_stocks,
    json_view,
    label_choices,
)
from renderer.web.service import current

routes = Blueprint("form", __name__, url_prefix="/form")

_PREVIEW_FIELDS: Fields = {**CHOICE_FIELDS, "barcode": text("The item to print.")}
_SOURCE_FIELDS: Fields = {
    "source": text("The form's source.", 500_000),
    "syntax": choice("What the source is written in.", list(DRAFTS)),
}
_RUN_FIELDS: Fields = {**_PREVIEW_FIELDS, **_SOURCE_FIELDS}
_INSTALL_FIELDS: Fields = {
    **_SOURCE_FIELDS,
    "name": text("What the form is to be called.", 80),
    "replace": flag("Whether it may take the place of a form of that name."),
}


@routes.get("")
def page() -> str:
    return render_template(
        "cataloguer-form.html", read_only=why_read_only(current().site), **forms_and_stocks()
    )


@routes.post("/source")
@json_view(CHOICE_FIELDS)
def source(asked: Asked) -> Answer:
    site = current().site
    form, of_issues = plan_labels(label_choices(asked), site).forms
    written, syntax = source_of(form)
    return {
        "source": written,
        "syntax": syntax,
        "file": without_folders(str(form.path), site),
        "installs_as": form_name(form.path),
        "issue_form": form_name(of_issues.path) if of_issues.path != form.path else None,
    }


@routes.post("/preview")
@json_view(_PREVIEW_FIELDS)
def preview(asked: Asked) -> Answer:
    return try_form(_item(asked), label_choices(asked), current().site)


@routes.post("/run")
@needs("administrator")
@json_view(_RUN_FIELDS)
def run(asked: Asked) -> Answer:
    written, syntax = asked.get("source", ""), asked.get("syntax", "xsl")
    return try_source(_item(asked), label_choices(asked), current().site, written, syntax)


@routes.post("/install")
@needs("administrator")
@json_view(_INSTALL_FIELDS)
def install(asked: Asked) -> Answer:
    site, name = current().site, asked.get("name", "").strip()
    if name in form_names(site) and not asked.get("replace"):
        return {"replaces": name}
    written, syntax = asked.get("source", ""), asked.get("syntax", "xsl")
    path = install_form(site, name, written, syntax, current_user().name)
    titles = forms_and_stocks()["forms"]
    listed = (each for each in titles if find_label_forms(each, site).copy.path == path)
    return {
        "message": _("Installed as {file}.").format(file=without_folders(str(path), site)),
        "forms": list(titles.items()),
        "listed_as": next(listed, name),
    }


def _item(asked: Asked) -> Item:
    if barcode := asked.get("barcode", "").strip():
        return find_item(barcode)
    return SAMPLE_ISSUE if asked.get("form", "").startswith(ISSUE_LABEL) else SAMPLE_BOOK
