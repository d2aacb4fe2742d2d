"""Change a site's files: the one way in which a page edits settings, tables, forms and fonts."""

import os
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from renderer.app.setup.settings_check import check_settings
from renderer.app.setup.site_check import check_whole_site
from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError, as_problem, details_of
from renderer.site import Site, decoded_text, open_site, site_with_text
from renderer.site.editing import history, secrets
from renderer.site.editing.files import (
    FOLDERS,
    SETTINGS,
    content_of,
    encoded_like,
    path_in,
    version_of,
    write_whole,
)
from renderer.site.editing.history import RecordedChange
from renderer.site.editing.seen_settings import digests_of, edits_to_keep
from renderer.site.editing.toml_text import Edits, edited_toml
from renderer.site.editing.undoing import ChangedSinceError, without_change
from renderer.site.schema.service import AccessSettings

Contents = Mapping[str, bytes | None]


@dataclass(frozen=True)
class Change:
    """Everything that one press of Save alters. It is written whole or not at all."""

    summary: str  # for the history, such as _("Added the printer {name}").format(name=name)
    settings: Edits = field(default_factory=dict)  # of site.toml
    # By a name such as "forms/house.design.toml". None removes the file.
    files: Mapping[str, str | bytes | None] = field(default_factory=dict)
    secrets: Mapping[str, str] = field(default_factory=dict, repr=False)  # by section
    # The `versions` that the editor was shown. An empty one says that the file must be new.
    seen: Mapping[str, str] = field(default_factory=dict)


class ChangeRefusedError(ShelfprintError):
    """The change would bring mistakes. It reads as the first, and `problems` has them all."""

    def __init__(self, problems: list[Problem]) -> None:
        first = problems[0]
        super().__init__(first.cause, first.advice, **details_of(first))
        self.problems, self.fault = problems, "request"


class EditedMeanwhileError(ShelfprintError):
    """Somebody changed the file after this editor was shown it."""

    code = "edited-meanwhile"


def versions(site: Site, *names: str) -> dict[str, str]:
    """Note these files as an editor is shown them, for `Change.seen`."""
    contents = {name: content_of(site.folder, name) if site.folder else None for name in names}
    noted = {name: version_of(content) for name, content in contents.items()}
    if SETTINGS in noted:
        noted[SETTINGS] += f":{digests_of(contents[SETTINGS])}"
    return noted


def why_read_only(site: Site) -> str:
    """Why this site cannot be changed from a browser. It is empty if it can be."""
    if not site.folder:
        return _("The service was started without a site folder, so settings cannot be saved.")
    if not site.read(AccessSettings).browser_settings:
        return _("Changing settings in the browser is switched off for this site.")
    if not all(os.access(path, os.W_OK) for path in (site.folder, site.file) if path.exists()):
        return _("The site's folder is read-only, so settings cannot be changed here.")
    return ""


def change_site(site: Site, change: Change, who: str) -> RecordedChange | None:
    """Check, write and record a change. It gives None if everything was already so."""
    folder = editable_folder(site)
    with history.editing_lock(folder):
        old = {name: content_of(folder, name) for name in (SETTINGS, *change.files)}
        edits = dict(_unopposed_edits(site, change, old[SETTINGS]))
        files = {
            name: encoded_like(new, old[name]) if isinstance(new, str) else new
            for name, new in change.files.items()
        }
        secret_files = {section: secrets.new_secret_file(section) for section in change.secrets}
        for section, file in secret_files.items():
            edits |= {(section, "secret_file"): file, (section, "secret_env"): None}
        if edits:
            saved = open_site(folder)
            if (text := edited_toml(saved.text, edits)) != saved.text:
                edited = site_with_text(folder, text)
                secrets.refuse_redirected_secrets(saved.settings, edited.settings, change.secrets)
                files[SETTINGS] = encoded_like(text, old[SETTINGS])
        if not (files := {name: new for name, new in files.items() if new != old[name]}):
            return None
        _refuse_new_mistakes(folder, files)
        # A text editor takes no lock, and the check took time.
        refuse_if_edited(site, {name: version_of(old[name]) for name in files})
        for section, file in secret_files.items():
            write_whole(folder / file, change.secrets[section].encode(), mode=0o600)
        return _write(folder, files, who, change.summary)


def undo_change(site: Site, number: int, who: str) -> RecordedChange:
    """Take back one change and keep the later ones. The undoing is itself a recorded change."""
    folder = editable_folder(site)
    with history.editing_lock(folder):
        if not (change := history.recorded_change(folder, number)) or not change.files:
            raise ShelfprintError(_("there is no such change"))
        old = {name: content_of(folder, name) for name in change.files}
        try:
            files = {
                name: without_change(
                    name,
                    history.kept_content(folder, before),
                    history.kept_content(folder, after),
                    old[name],
                )
                for name, (before, after) in change.files.items()
            }
        except ChangedSinceError:
            cause = _("what this change set has been changed again since")
            raise ShelfprintError(cause, _("Undo the later change first.")) from None
        _refuse_new_mistakes(folder, files)
        refuse_if_edited(site, {name: version_of(old[name]) for name in files})
        summary = _("Undid change {number}").format(number=number)
        return _write(folder, files, who, summary, undoes=number)


@contextmanager
def recorded_elsewhere(site: Site, summary: str, who: str) -> Iterator[None]:
    """Record a change that is made in the database, such as to an account. It has no Undo."""
    folder = editable_folder(site)
    with history.editing_lock(folder):
        yield
        history.write_change(folder, {}, who, summary)


def refuse_if_edited(site: Site, seen: Mapping[str, str]) -> None:
    """Refuse to go on if a file is no longer as its editor saw it."""
    for name, version in seen.items():
        content = content_of(site.folder, name) if site.folder else None
        if version_of(content) != version.partition(":")[0]:
            raise _edited_meanwhile(name)


def _unopposed_edits(site: Site, change: Change, settings: bytes | None) -> Edits:
    """The edits of site.toml, unless somebody has changed the same settings or files meanwhile."""
    version, has_digests, digests = change.seen.get(SETTINGS, "").partition(":")
    if not has_digests or SETTINGS in change.files or version == version_of(settings):
        refuse_if_edited(site, change.seen)
        return change.settings
    refuse_if_edited(site, {name: each for name, each in change.seen.items() if name != SETTINGS})
    # A password was typed for the address that was shown, so its whole section must be as seen.
    if (edits := edits_to_keep(change.settings, digests, settings, change.secrets)) is None:
        raise _edited_meanwhile(SETTINGS)
    return edits


def _edited_meanwhile(file: str) -> EditedMeanwhileError:
    cause = _("{file} was changed while you were editing, so nothing was saved")
    advice = _("What you typed is still here. Check it, then save again.")
    return EditedMeanwhileError(cause.format(file=file), advice)


def editable_folder(site: Site) -> Path:
    """The site's folder, or a refusal if it cannot be changed from a browser."""
    if (reason := why_read_only(site)) or not site.folder:
        raise ShelfprintError(reason, code="read-only")
    return site.folder


def _write(
    folder: Path, files: Contents, who: str, summary: str, undoes: int | None = None
) -> RecordedChange:
    old = open_site(folder).settings if SETTINGS in files else None
    recorded = history.write_change(folder, files, who, summary, undoes)
    if old is not None:
        secrets.remove_unused_secrets(folder, old, open_site(folder).settings)
    return recorded


def _refuse_new_mistakes(folder: Path, files: Contents) -> None:
    """A mistake that the site has already does not stand in the way of another change."""
    if not (after := _mistakes_with(folder, files)):
        return
    before = _mistakes_with(folder, {name: content_of(folder, name) for name in files})
    known = Counter((each.file, each.cause) for each in before)
    brought = []
    for each in after:
        known[each.file, each.cause] -= 1
        if known[each.file, each.cause] < 0:
            brought.append(each)
    if brought:
        raise ChangeRefusedError(brought)


def _mistakes_with(folder: Path, files: Contents) -> list[Problem]:
    """The errors that the site would have with these files. A `file` is its name in the site."""
    if files.keys() == {SETTINGS}:
        site = site_with_text(folder, decoded_text(files[SETTINGS] or b""))
        return [replace(each, file=SETTINGS) for each in check_settings(site)]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        copy = Path(scratch).resolve()
        _copy_site(folder, copy)
        for name, content in files.items():
            write_whole(path_in(copy, name), content)
        # Any form may have used a file that is removed.
        only = None if None in files.values() else [path_in(copy, name) for name in files]
        try:
            found = check_whole_site(open_site(copy), only)
        except ShelfprintError as error:
            found = [as_problem(error)]
    return [_without_folder(each, copy) for each in found if each.severity == "error"]


def _copy_site(folder: Path, copy: Path) -> None:
    """Copy what a check reads, and leave the database, the history and the secrets."""
    for name in (*FOLDERS, "stocks"):
        if (folder / name).is_dir():
            shutil.copytree(folder / name, copy / name, copy_function=shutil.copyfile)
            (copy / name).chmod(0o700)
    for path in (*folder.glob("*"), *folder.glob("data/*.xml"), *folder.glob("data/*.template")):
        if path.is_file() and path.stat().st_size < 5_000_000:
            write_whole(copy / path.relative_to(folder), path.read_bytes())


def _without_folder(problem: Problem, copy: Path) -> Problem:
    start = f"{copy}{os.sep}"
    cause = problem.cause.replace(start, "") if start in problem.cause else problem.cause
    return replace(problem, cause=cause, file=problem.file.removeprefix(start).replace(os.sep, "/"))
