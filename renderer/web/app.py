"""Put the web application together."""

from collections.abc import Iterable
from contextlib import suppress
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, current_app, request

from renderer.app.setup.settings_check import check_settings
from renderer.base.processes.sandbox import abandoned_when
from renderer.jobs.queue import Queue
from renderer.site import Site
from renderer.site.limits import read_limits
from renderer.site.live import LiveSite
from renderer.store.accounts.credentials import has_accounts
from renderer.store.database import StoreUnavailableError, open_database
from renderer.store.disk_space import has_room
from renderer.store.jobs.job_table import list_jobs
from renderer.web.access import guard
from renderer.web.api import api
from renderer.web.logs import log_requests
from renderer.web.pages import add_pages
from renderer.web.repeated_fields import CarefulRequest
from renderer.web.service import current, live_site_of, service_of

MB = 1024 * 1024


def create_app(site: Site, is_loopback: bool | None = True, start_worker: bool = True) -> Flask:
    """Make the service. `is_loopback` is None under another server, whose address is not known."""
    app = Flask(__package__)
    app.request_class = CarefulRequest
    app.url_map.merge_slashes = False
    app.json.sort_keys = False  # type: ignore[attr-defined]
    log_requests(app)
    add_pages(app)
    app.before_request(_limit_request)
    live = LiveSite(site, check_settings)
    database = open_database(site)
    try:
        app.extensions["shelfprint"] = (live, database, Queue(live, database))
        if is_loopback is None:
            # Without accounts, the guard admits only clients on this machine.
            is_loopback = not has_accounts(database)
        guard(app, live, database, is_loopback)
    except BaseException:
        database.close()
        raise
    _follow_edits(app, live)
    _watch_clients(app)
    app.register_blueprint(api)
    app.add_url_rule("/healthz", view_func=health)
    if start_worker:
        start_working(app)
    return app


def start_working(app: Flask) -> None:
    service_of(app).queue.start()
    app.config["HAS_WORKER"] = True


def health() -> tuple[dict[str, str], int]:
    """Say whether the service is well. Anyone may ask, so the answer gives no reasons."""
    service, parts = current(), {"database": "down"}
    with suppress(StoreUnavailableError):
        list_jobs(service.database, limit=1)
        parts["database"] = "ok" if has_room(service.database) else "down"
    if current_app.config.get("HAS_WORKER"):
        parts["worker"] = "ok" if service.queue.is_healthy() else "down"
    live = live_site_of(current_app)
    if live.mistakes or live.awaiting_restart:  # the last good settings serve on
        parts["settings"] = "mistaken" if live.mistakes else "restart"
    is_well = "down" not in parts.values()
    return {"status": "ok" if is_well else "down", **parts}, 200 if is_well else 503


def _follow_edits(app: Flask, live: LiveSite) -> None:
    """Give each request the settings in force at its start, and pages the reasons for a banner."""
    answer = app.wsgi_app

    def with_settings(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with live.held():
            return answer(environ, start_response)

    app.wsgi_app = with_settings  # type: ignore[method-assign]
    app.jinja_env.globals["live_site"] = live


def _watch_clients(app: Flask) -> None:
    """Let work in child processes be stopped when its client has gone. Only waitress tells."""
    answer = app.wsgi_app

    def watched(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with abandoned_when(environ.get("waitress.client_disconnected")):
            return answer(environ, start_response)

    app.wsgi_app = watched  # type: ignore[method-assign]


def _limit_request() -> None:
    limits = read_limits(current().site)
    is_upload = request.mimetype == "multipart/form-data"
    request.max_content_length = (limits.upload_mb if is_upload else limits.request_mb) * MB
    request.max_form_memory_size = limits.request_mb * MB
