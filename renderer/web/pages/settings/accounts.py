"""Who may log in, with what role, and the tokens that programs use."""

from flask import render_template, request

from renderer.app.accounts import Accounts, new_password
from renderer.app.setup.changes import Change
from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.site.schema.service import ServerSettings
from renderer.store.accounts.credentials import (
    normalise_name,
)
from renderer.web import access
from renderer.web.pages.settings.frame import done, save, settings_page, typed, written
from renderer.web.service import current

routes = settings_page("accounts", translatable("Accounts"))


@routes.get("")
def show() -> str:
    accounts, tokens = _accounts().listed(), _accounts().tokens()
    names = [(each.name, each.name) for each in accounts]
    host = written("server").get("host", ServerSettings.host)
    shown = {"accounts": accounts, "names": names, "tokens": tokens, "host": host}
    return render_template("settings-accounts.html", **shown)


@routes.post("/reach")
def set_reach() -> dict[str, str]:
    host = typed("server.host")
    if not _accounts().exist():  # the service would refuse to start
        raise ShelfprintError(_("there are no accounts yet"), field="server.host")
    edits = {("server", "host"): None if host == ServerSettings.host else host}
    message = _("Saved. Stop Shelfprint and start it again for this to take effect.")
    return save(Change(_("Changed which computers can connect"), edits), message=message)


@routes.post("")
def add() -> dict[str, str]:
    name, password = typed("name"), _typed_password()
    if _accounts().add(name, password, typed("role")):
        access.log_in(name, password)  # or the next page would shut its maker out
        return done(_("You are logged in as {name}. Everyone must now log in.").format(name=name))
    return done(_("Saved."))


@routes.post("/role")
def set_role() -> dict[str, str]:
    _accounts().set_role(typed("name"), typed("role"))
    return _done_with(typed("name"), typed("role") != "administrator")


@routes.post("/password")
def set_password() -> dict[str, str]:
    name, password = typed("name"), _typed_password()
    _accounts().set_password(name, password)
    if _is_own(name):
        access.log_in(name, password)  # a new password ends the account's sessions
    return done(_("Saved."))


@routes.post("/remove")
def remove() -> dict[str, str]:
    _accounts().remove(typed("name"))
    return _done_with(typed("name"), is_shut_out=True)


@routes.post("/tokens")
def add_token() -> dict[str, str]:
    return {"token": _accounts().add_token(typed("account"), typed("note"))}


@routes.post("/tokens/revoke")
def revoke_token() -> dict[str, str]:
    _accounts().revoke_token(typed("id"))
    return done(_("The token no longer works."))


def _accounts() -> Accounts:
    return Accounts(current().site, current().database, access.current_user().name)


def _typed_password() -> str:
    return new_password(request.form.get("password", ""), request.form.get("password_again", ""))


def _is_own(name: str) -> bool:
    return normalise_name(name) == access.current_user().name


def _done_with(name: str, is_shut_out: bool) -> dict[str, str]:
    """Someone who has given up their own right to this page goes to the desk."""
    return {"next": "/"} if is_shut_out and _is_own(name) else done(_("Saved."))
