"""A site's designs, with their fonts and logos: open, save, make the default, and go back."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from renderer.app.designs.drafts import Values, checked_design
from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.app.setup.changes import Change, change_site, versions
from renderer.app.setup.installing import name_for_form
from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError, as_problem
from renderer.jobs.heavy_work import TooBusyError, run_batch, run_for_file
from renderer.render.output.fonts import Font
from renderer.render.output.images import image_in
from renderer.render.transform.design import DESIGN_SUFFIX
from renderer.render.transform.design.reading import read_design
from renderer.render.transform.design.schema import Design, Row, in_full
from renderer.render.transform.form import form_folders
from renderer.render.transform.lookup import all_forms, find_label_forms, form_names
from renderer.site import Site, read_text, toml_values
from renderer.site.editing import history
from renderer.site.editing.files import plain_name
from renderer.site.editing.toml_text import edited_toml
from renderer.site.schema.printing import LabelSettings, PrinterSettings

PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".bmp")
FONTS = (".ttf", ".ttc", ".otf")
_LARGEST_LOGO = 4096  # every PDF that shows it carries it whole
_SPINE_ROLL = "25x38mm"  # of the built-in spine designs, which suit any stock
_WENT_BACK = translatable("Went back to an earlier version of the design {name}")


def designs_of(site: Site) -> list[dict[str, Any]]:
    """Every design by name and title, the site's own first."""
    listed = [
        {"name": name, "title": form.title, "is_own": not form.is_ours}
        for name, form in all_forms(site).items()
        if form.is_design
    ]
    return sorted(listed, key=lambda each: not each["is_own"])


def logos_of(site: Site) -> list[str]:
    files = (path for folder in form_folders(site) for path in folder.iterdir())
    return sorted({path.name for path in files if path.suffix.lower() in PICTURES})


def open_design(site: Site, name: str) -> dict[str, Any]:
    """A design's values for editing, even if they have mistakes, and what can be done with it."""
    if name not in form_names(site) or not (form := find_label_forms(name, site).copy).is_design:
        raise ShelfprintError(_("there is no design '{name}'").format(name=name))
    version = "" if form.is_ours else _version(site, name)
    values = _editable(in_full(toml_values(form.source, form.path)))
    if form.is_ours:
        values.pop("title", None)  # a copy is listed by its own name until it has a title
        if values.get("stock") == _SPINE_ROLL:
            values["stock"] = _usual_stock(site)  # a new font must not change the labels in use
    problems = []
    try:
        read_design(form.source, form.path, site, form.image)
    except ShelfprintError as error:
        problems.append(as_problem(error, "warning"))
    return {
        "name": name,
        "design": values,
        "problems": problems,  # of the file as it stands
        "is_own": not form.is_ours,
        "version": version,
        "is_default": site.read(LabelSettings).form == name,
        "has_earlier": not form.is_ours and _earlier_version(site, name) is not None,
    }


def save_design(site: Site, name: str, values: Values, seen: str, who: str) -> None:
    """Write a design, keeping its file's comments. `seen` is empty for one that is new."""
    file = _file(name)
    _refuse_taken_name(site, name, is_new=not seen)
    checked_design(values, site)
    path = (site.folder or Path()) / file
    text = read_text(path) if seen and path.is_file() else ""
    written = toml_values(text, path)
    old = in_full(written)
    edits = {(key,): None for key in written if key not in values}
    changed = {(key,): value for key, value in values.items() if value != old.get(key)}
    renamed = {(key,): values[key] for key in values.keys() - written.keys()}  # as min-size was
    new_text = edited_toml(text, {**edits, **changed, **renamed})
    summary = _("Saved the design {name}").format(name=name)
    change_site(site, Change(summary, files={file: new_text}, seen={file: seen}), who)


def make_default(site: Site, name: str, who: str) -> list[str]:
    """Make a design the site's form, on its own stock. Returns the printers that differ."""
    open_design(site, name)
    design = find_label_forms(name, site).copy.design
    edits: dict[tuple[str | int, ...], str | None] = {("labels", "form"): name}
    if design.stock.casefold() not in ("", site.read(LabelSettings).stock.casefold()):
        edits["labels", "stock"] = None  # it went with the form before
    change_site(site, Change(_("Made {name} the default form").format(name=name), edits), who)
    printers = {each: site.read(PrinterSettings, each) for each in site.section("printers")}
    return [
        each
        for each, own in printers.items()
        if own.form not in ("", name) or own.stock.casefold() not in ("", design.stock.casefold())
    ]


def go_back(site: Site, name: str, seen: str, who: str) -> None:
    """Put back the version before this one. Doing so again goes further back."""
    if (earlier := _earlier_version(site, name)) is None:
        raise ShelfprintError(_("the design has no earlier version"))
    file, summary = _file(name), _(_WENT_BACK).format(name=name)
    change_site(site, Change(summary, files={file: earlier}, seen={file: seen}), who)


def add_font(site: Site, filename: str, data: bytes, who: str) -> str:
    """Keep an uploaded font. Returns the name by which a design asks for it."""
    name = _uploaded_name(filename, FONTS, "font")
    try:
        family = run_for_file(len(data), site, _family_of, name, data)
    except TooBusyError:
        raise
    except ShelfprintError as error:
        raise ShelfprintError(error.cause, _("Choose a TrueType font."), field="font") from error
    summary = _("Added the font {name}").format(name=name)
    change_site(site, Change(summary, files={f"fonts/{name}": data}), who)
    return family


def add_logo(site: Site, filename: str, data: bytes, who: str) -> str:
    """Keep an uploaded picture. Returns the name by which a design asks for it."""
    name = _uploaded_name(filename, PICTURES, "logo")
    # Whatever the file's size, as a small one can unpack to a huge picture.
    if not (size := run_batch(site, _size_of_picture, data)):
        raise ShelfprintError(_("this is not a PNG, JPEG, GIF or BMP picture"), field="logo")
    if max(size) > _LARGEST_LOGO:
        cause = _("a logo can be at most {most} dots wide and high").format(most=_LARGEST_LOGO)
        raise ShelfprintError(cause, field="logo")
    summary = _("Added the logo {name}").format(name=name)
    change_site(site, Change(summary, files={f"forms/{name}": data}), who)
    return name


def _family_of(name: str, data: bytes) -> str:
    return Font(Path(name), data).family


def _size_of_picture(data: bytes) -> tuple[int, int] | None:
    return image.size if (image := image_in(data)) else None


def _usual_stock(site: Site) -> str:
    with suppress(ShelfprintError):  # the designer must open to mend a faulty default design
        return plan_labels(LabelChoices(), site).stock.id
    return _SPINE_ROLL


def _file(name: str) -> str:
    return f"forms/{name_for_form(name)}{DESIGN_SUFFIX}"


def _version(site: Site, name: str) -> str:
    with suppress(ShelfprintError):  # a name that only a text editor could give
        return "".join(versions(site, _file(name)).values())
    return ""


def _refuse_taken_name(site: Site, name: str, is_new: bool) -> None:
    """A new design must not replace or hide another form, nor lie hidden behind one."""
    taken = next((each for each in form_names(site) if each.casefold() == name.casefold()), None)
    if taken and (is_new or not find_label_forms(taken, site).copy.is_design):
        cause = _("there is already a form named '{name}'").format(name=taken)
        raise ShelfprintError(cause, _("Choose another name."), field="name")


def _uploaded_name(filename: str, suffixes: tuple[str, ...], field: str) -> str:
    if not filename.lower().endswith(suffixes):
        cause = _("the file's name must end in one of {endings}")
        raise ShelfprintError(cause.format(endings=", ".join(suffixes)), field=field)
    return plain_name(filename, field)


def _earlier_version(site: Site, name: str) -> bytes | None:
    if not site.folder or not (now := _version(site, name)):
        return None
    file = _file(name)
    changes = [each for each in history.recorded_changes(site.folder) if file in each.files]
    saves = (each.files[file] for each in changes if each.template != _WENT_BACK)
    # A file that was edited by hand goes back to what was last saved.
    last = changes[0].files[file][1] if changes else ""
    earlier = next((before for before, after in saves if after == now), last)
    return history.kept_content(site.folder, earlier) if earlier != now else None


def _editable(values: Values) -> Values:
    """Keep what the designer has a control for, since nothing else could be corrected there."""

    def known(table: Values, kind: type[Design | Row]) -> Values:
        keys = {name.removesuffix("_") for name in kind.settings()}
        return {key: value for key, value in table.items() if key in keys}

    written = values.get("rows")
    rows = [known(r, Row) for r in written if type(r) is dict] if type(written) is list else []
    as_json = json.dumps(known(values, Design) | {"rows": rows}, default=str)
    editable: Values = json.loads(as_json, parse_constant=str)
    return editable
