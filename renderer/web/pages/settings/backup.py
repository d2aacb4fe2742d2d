"""Download the site and its database as one file."""

from datetime import date
from pathlib import Path

from flask import Response, render_template
from werkzeug.exceptions import Forbidden

from renderer.app.setup.backup import sqlite_file, write_backup
from renderer.base.language import translatable
from renderer.jobs.heavy_work import run_heavy
from renderer.site import Site
from renderer.site.schema.service import AccessSettings
from renderer.web.pages.settings.frame import read_only, settings_page
from renderer.web.replies import ReplyHead
from renderer.web.reply_files import adding_to, file_reply, reply_file
from renderer.web.service import current

routes = settings_page("backup", translatable("Backup"))


@routes.get("")
def show() -> str:
    has_database = sqlite_file(current().site) is not None
    return render_template("settings-backup.html", has_database=has_database, is_on=_is_on())


@routes.get("/download")
def download() -> Response:
    if not _is_on():
        raise Forbidden(read_only())
    name, site = f"shelfprint-backup-{date.today()}.zip", current().site
    headers = {"Content-Disposition": f"attachment; filename={name}", "Cache-Control": "no-store"}
    with reply_file() as path:
        run_heavy(site, _write_backup, site, path)
        return file_reply(path, ReplyHead("application/zip", headers))


def _write_backup(site: Site, path: Path) -> None:
    with adding_to(path) as body:
        write_backup(site, body)


def _is_on() -> bool:
    """A site whose folder is merely read-only can still be backed up."""
    site = current().site
    return bool(site.folder) and site.read(AccessSettings).browser_settings
