"""Upload a file of items, check how it was understood, and load it into the catalogue."""

from typing import Any

from flask import render_template, request, url_for
from werkzeug.exceptions import NotFound

from renderer.app.catalogue.background import is_large_drop, start_check, start_load
from renderer.app.catalogue.uploads import (
    UploadState,
    discard_upload,
    find_upload,
    receive_upload,
    recent_uploads,
)
from renderer.app.reading import corrections
from renderer.app.setup.changes import Change
from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.site import open_site
from renderer.site.schema.inputs import UNUSED, InputSettings
from renderer.store.catalogue.lookup import summary
from renderer.web.access import current_user
from renderer.web.pages.file_explanation import field_caption, shown_explanation
from renderer.web.pages.settings.frame import (
    done,
    save,
    saved_site,
    settings_page,
    typed,
    typed_settings,
    written,
)
from renderer.web.service import current

routes = settings_page("catalogue", translatable("Catalogue"))


@routes.get("")
def show() -> str:
    remembered = {"columns": written("input", "columns"), "marc": written("marc", "fields")}
    return render_template(
        "settings-catalogue.html",
        catalogue=summary(current().database),
        uploads=recent_uploads(current().site),
        is_live=bool(written("catalogue")),
        input=written("input"),
        remembered=[
            (kind, name, field_caption(str(target)))
            for kind, table in remembered.items()
            for name, target in table.items()
        ],
    )


@routes.post("/reading")
def change_reading() -> dict[str, str]:
    return save(Change(_("Changed how files are read"), _reading_edits()))


@routes.post("/forget")
def forget() -> dict[str, str]:
    edits = corrections(typed("kind"), {request.form.get("part", ""): None})
    return save(Change(_("Changed how files are read"), edits))


@routes.post("/uploads")
def receive() -> dict[str, str]:
    if not (file := request.files.get("file")):
        raise ShelfprintError(_("choose a file"), field="file")
    site = saved_site()
    upload = receive_upload(site, file.filename or "", file.stream, current_user().name)
    start_check(site, upload)
    return {"next": url_for(".upload", upload_id=upload.id)}


@routes.get("/uploads/<upload_id>")
def upload(upload_id: str) -> str:
    found = _find(upload_id)
    is_shown = found.explanation and found.step == "checked"
    return render_template(
        "settings-upload.html",
        upload=found,
        explanation=shown_explanation(found.explanation)
        if found.explanation and is_shown
        else None,
        is_large_drop=bool(found.forecast and is_large_drop(found.forecast["replace"])),
        has_items=bool(summary(current().database).count),
        input=written("input"),
    )


@routes.get("/uploads/<upload_id>/progress")
def progress(upload_id: str) -> dict[str, Any]:
    found = _find(upload_id)
    return {"step": found.step, "html": render_template("settings-progress.html", upload=found)}


@routes.post("/uploads/<upload_id>/correct")
def correct(upload_id: str) -> dict[str, str]:
    """Remember the corrections, and read the file again with them."""
    found, edits = _find(upload_id), _reading_edits()
    if found.explanation and (chosen := _chosen_fields(found.explanation)):
        edits |= corrections(found.explanation["kind"], chosen)
    message = _("The file is read again. Later loads follow these choices too.")
    answer = save(Change(_("Changed how files are read"), edits), message=message)
    start_check(open_site(current().site.folder), found)
    return answer


@routes.post("/uploads/<upload_id>/check")
def check_again(upload_id: str) -> dict[str, str]:
    start_check(saved_site(), _find(upload_id))
    return {"next": ""}


@routes.post("/uploads/<upload_id>/load")
def load(upload_id: str) -> dict[str, str]:
    found, who, drops = _find(upload_id), current_user().name, typed("mode") == "replace"
    if found.step == "checked" and typed("checked_at") != found.time:
        return done(_("The file was checked again meanwhile. Look at it once more."))
    if start_load(saved_site(), current().database, found, who, drops, typed("agreed")):
        return {"next": ""}
    return done(_("The catalogue or its settings have changed, so the file is checked again."))


@routes.post("/uploads/<upload_id>/discard")
def discard(upload_id: str) -> dict[str, str]:
    discard_upload(current().site, _find(upload_id))
    return done(_("The file was discarded, and nothing was loaded."), url_for(".show"))


def _find(upload_id: str) -> UploadState:
    if found := find_upload(current().site, upload_id):
        return found
    raise NotFound(_("This file is no longer kept. Upload it again under Settings > Catalogue."))


def _reading_edits() -> dict[Any, Any]:
    return typed_settings(InputSettings, "date_order", "encoding")


def _chosen_fields(explanation: dict[str, Any]) -> dict[str, str | None]:
    """The parts whose lists were changed. A column gives up a field that another has taken."""
    chosen: dict[str, str | None] = {}
    for part in explanation["parts"]:
        target = typed(f"part.{part['name']}.{part['field']}")
        if part["targets"] and target and target != (part["field"] or UNUSED):
            chosen[part["name"]] = target
    if explanation["kind"] == "columns":
        taken = set(chosen.values())
        return {p["name"]: None for p in explanation["parts"] if p["field"] in taken} | chosen
    return chosen
