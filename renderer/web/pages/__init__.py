"""The pages that people use in a browser."""

from importlib import import_module

from flask import Flask, Response, g, redirect, render_template, request, url_for
from werkzeug import Response as AnyResponse

from renderer.base import language
from renderer.web.access import csrf_token, known_user
from renderer.web.errors import error_reply, explain

_PAGES = (
    "desk",
    "file_explanation",
    "cataloguer",
    "item",
    "walk",
    "inventories",
    "reports",
    "jobs",
    "account",
    "password",
    "settings",
)
_POLICY = (
    "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'; frame-src blob:"
)


def add_pages(app: Flask) -> None:
    app.jinja_env.add_extension("jinja2.ext.i18n")
    app.jinja_env.policies["ext.i18n.trimmed"] = True
    install = app.jinja_env.install_gettext_callables  # type: ignore[attr-defined]
    install(language.gettext, language.ngettext, newstyle=True)
    app.jinja_env.globals.update(
        csrf_token=csrf_token,
        known_user=known_user,
        language=language.language.get,
        languages=language.LANGUAGES,
    )
    app.before_request(_choose_language)
    app.teardown_request(_forget_language)
    app.after_request(_add_security_headers)
    app.register_error_handler(Exception, show_error)
    for name in _PAGES:
        app.register_blueprint(import_module(f"{__name__}.{name}").routes)


def _choose_language() -> None:
    """Answer in the language that was picked on a page, or else in the browser's."""
    picked = request.cookies.get("shelfprint_language", "")
    usual = request.accept_languages.best_match(list(language.LANGUAGES)) or "en"
    g.language_token = language.language.set(picked if picked in language.LANGUAGES else usual)


def _forget_language(error: BaseException | None) -> None:
    if token := g.pop("language_token", None):
        language.language.reset(token)


def _add_security_headers(reply: Response) -> Response:
    reply.headers["X-Content-Type-Options"] = "nosniff"
    reply.headers["Referrer-Policy"] = "same-origin"
    if reply.mimetype != "application/pdf":  # a browser's own viewer is a plug-in
        reply.headers["Content-Security-Policy"] = _POLICY
    if reply.mimetype == "text/html":
        reply.headers["Cache-Control"] = "no-store"
    return reply


def show_error(error: Exception) -> AnyResponse:
    """Show an error as a page to a person, and as a problem document to a program."""
    is_script = request.headers.get("Sec-Fetch-Mode") in ("cors", "same-origin")
    wants_page = "text/html" in request.headers.get("Accept", "")
    if request.path.startswith("/api/") or is_script or not wants_page:
        return error_reply(error)
    problem, headers = explain(error)
    if problem["status"] == 401:
        return redirect(url_for("account.log_in", next=request.full_path.rstrip("?")))
    return Response(render_template("error.html", problem=problem), problem["status"], headers)
