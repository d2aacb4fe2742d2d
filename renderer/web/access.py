"""Who may use the service, and for what."""

import hmac
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

from flask import Blueprint, Flask, current_app, g, request, session
from flask.sessions import SecureCookieSessionInterface
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, Unauthorized

from renderer.base.language import _, translatable
from renderer.base.problems import ShelfprintError
from renderer.site.live import LiveSite
from renderer.site.schema.service import AccessSettings
from renderer.store.accounts import credentials as accounts
from renderer.store.accounts.credentials import ROLES, Account
from renderer.store.accounts.failed_log_ins import LogInAttempt
from renderer.store.database import Database
from renderer.web import origins
from renderer.web.passwords import PasswordChecker

View = TypeVar("View", bound=Callable[..., Any] | Blueprint)

_MAKE_ONE = "Make one with 'shelfprint accounts add NAME --role administrator'."
_ROLE_NAMES = {
    "desk": translatable("Desk"),
    "cataloguer": translatable("Cataloguer"),
    "administrator": translatable("Administrator"),
}
_WRONG_PASSWORD = translatable("The name or the password is wrong.")


class User(NamedTuple):
    name: str  # empty where there are no accounts
    role: str

    def may_act_as(self, role: str) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


@dataclass(frozen=True)
class _Access:
    site: LiveSite
    database: Database
    is_loopback: bool
    passwords: PasswordChecker

    @property
    def settings(self) -> AccessSettings:
        return self.site.now().read(AccessSettings)


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return request.is_secure


def guard(app: Flask, site: LiveSite, database: Database, is_loopback: bool) -> None:
    """Check the host, origin and credentials of every request but those for /healthz."""
    if not is_loopback and not accounts.has_accounts(database):
        cause = "the service cannot listen beyond this machine while there are no accounts"
        raise ShelfprintError(cause, _MAKE_ONE)
    app.extensions[__name__] = _Access(site, database, is_loopback, PasswordChecker(database))
    app.secret_key = accounts.signing_key(database)
    app.session_interface = _Cookies()
    app.config.update(
        SESSION_COOKIE_NAME="shelfprint_session",
        SESSION_COOKIE_HTTPONLY=True,
        SESSION_COOKIE_SAMESITE="Lax",
    )
    app.wsgi_app = origins.behind_proxies(app.wsgi_app, site)  # type: ignore[method-assign,assignment]
    app.before_request(_admit)


def needs(role: Literal["desk", "cataloguer", "administrator"]) -> Callable[[View], View]:
    """Mark a view, or a whole blueprint, with the least role that may use it; else it is desk."""
    if role not in ROLES:
        raise ValueError(f"there is no role {role!r}")

    def mark(view: View) -> View:
        vars(view)["needed_role"] = role
        return view

    return mark


def open_to_all(view: View) -> View:
    """Mark a view that needs no credentials. Its host and origin are still checked."""
    vars(view)["needed_role"] = None
    return view


def known_user() -> User | None:
    """The user, or None if nobody has logged in. It is for a view that is open to all."""
    user: User | None = g.get("user")
    return user


def current_user() -> User:
    if user := known_user():
        return user
    raise _unauthorized(_("Log in, or send an API token or a name and password."))


def log_in(name: str, password: str) -> User:
    """Start a browser session. Raises Unauthorized or TooManyRequests."""
    access = _access()
    account = access.passwords.check(_attempt(name), password, remembering=False)
    seconds = access.settings.session_hours * 3600
    if not account or not (secret := accounts.start_session(access.database, account, seconds)):
        raise Unauthorized(_(_WRONG_PASSWORD))  # with no challenge, which would open a dialog
    log_out()
    session["secret"] = secret
    g.user = User(account.name, account.role)
    return current_user()


def log_out() -> None:
    if "secret" in session:
        accounts.end_session(_access().database, session["secret"])
    session.clear()
    g.user = None


def csrf_token() -> str:
    """The token for a form's csrf_token field or the X-CSRF-Token header. A log-in changes it."""
    return str(session.setdefault("csrf", secrets.token_hex(32)))


def _access() -> _Access:
    access: _Access = current_app.extensions[__name__]
    return access


def _admit() -> None:
    if request.path == "/healthz":
        return
    access = _access()
    if access.is_loopback or access.settings.hosts:
        origins.check_host(access.settings)
    origins.check_origin()
    role = _needed_role()
    if not accounts.has_accounts(access.database):
        if not (access.is_loopback and origins.is_from_this_machine()):
            raise Forbidden(
                _("With no accounts, the service is closed to the network. Make one in Settings.")
            )
        g.user = User("", "administrator")
        return
    # A browser repeats a password that has gone stale, and must still reach the open pages.
    has_header = role is not None and "Authorization" in request.headers
    account = _account_of_header(access) if has_header else _account_of_cookie(access)
    g.user = User(account.name, account.role) if account else None
    if role and not current_user().may_act_as(role):
        sentence = _("This needs the {role} role, and yours is {other_role}.")
        needed, own = (_(_ROLE_NAMES[each]).lower() for each in (role, current_user().role))
        raise Forbidden(sentence.format(role=needed, other_role=own))


def _needed_role() -> str | None:
    endpoint = request.endpoint or ""
    if endpoint.rpartition(".")[2] == "static":
        return None
    blueprints = map(current_app.blueprints.get, request.blueprints)  # the innermost first
    marked = (current_app.view_functions.get(endpoint), *blueprints)
    return next((vars(x)["needed_role"] for x in marked if hasattr(x, "needed_role")), "desk")


def _account_of_header(access: _Access) -> Account:
    given = request.authorization
    if given is not None and given.type == "basic":
        attempt = _attempt(given.username or "")
        if account := access.passwords.check(attempt, given.password or "", remembering=True):
            return account
        raise _unauthorized(_(_WRONG_PASSWORD))
    if given is not None and given.type == "bearer":
        if account := accounts.account_of_token(access.database, given.token or ""):
            return account
        raise _unauthorized(_("The API token is wrong, or has been revoked."))
    raise _unauthorized(_("The Authorization header is neither Basic nor Bearer."))


def _account_of_cookie(access: _Access) -> Account | None:
    if "secret" not in session:
        return None
    account = accounts.account_of_session(access.database, session["secret"])
    if account and request.method not in ("GET", "HEAD", "OPTIONS"):
        given = request.headers.get("X-CSRF-Token") or request.form.get("csrf_token", "")
        if not hmac.compare_digest(given.encode(errors="replace"), csrf_token().encode()):
            raise Forbidden(_("The page is out of date: its CSRF token is wrong. Load it again."))
    return account


def _attempt(name: str) -> LogInAttempt:
    return LogInAttempt(name, origins.client_address())


def _unauthorized(sentence: str) -> Unauthorized:
    challenges = [
        WWWAuthenticate("basic", token='realm="Shelfprint", charset="UTF-8"'),
        WWWAuthenticate("bearer", token='realm="Shelfprint"'),
    ]
    return Unauthorized(sentence, www_authenticate=challenges)
