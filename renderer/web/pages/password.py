"""Everyone's page for changing their own password."""

from flask import Blueprint, redirect, render_template, request
from werkzeug import Response
from werkzeug.exceptions import Unauthorized

from renderer.app.accounts import Accounts, new_password
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.web import access
from renderer.web.pages.settings.frame import done, refusal
from renderer.web.service import current

routes = Blueprint("password", __name__, url_prefix="/password")


@routes.get("")
def show() -> Response | str:
    if not access.current_user().name:
        return redirect("/settings/accounts", 303)
    return render_template("password.html")


@routes.post("")
def change() -> Response | dict[str, str]:
    name, typed = access.current_user().name, request.form
    try:
        password = new_password(typed.get("password", ""), typed.get("password_again", ""))
        access.log_in(name, typed.get("present", ""))
    except Unauthorized:
        return refusal(ShelfprintError(_("this is not your password"), field="present"))
    except ShelfprintError as error:
        return refusal(error)
    Accounts(current().site, current().database).set_password(name, password)
    access.log_in(name, password)  # a new password ends the account's sessions
    return done(_("Your password is changed. Any other browser must log in again."))
