"""Where a request comes from: its client, its proxy, and the web page that made it."""

import re
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import request
from werkzeug.exceptions import Forbidden

from renderer.base.language import _
from renderer.site.live import LiveSite
from renderer.site.schema.service import HOST_NAME, AccessSettings

_FROM_PROXY = "shelfprint.from_proxy"
_PROXY_HEADERS = ("HTTP_FORWARDED", "HTTP_X_FORWARDED_", "HTTP_X_REAL_IP", "HTTP_VIA")
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


def behind_proxies(app: WSGIApplication, site: LiveSite) -> WSGIApplication:
    """Take the client's address and scheme from the site's own proxies, and from nobody else."""

    def is_proxy(text: str) -> bool:
        address = _parse_address(text)
        proxies = site.now().read(AccessSettings).proxies
        return address is not None and any(address in each for each in proxies)

    def forwarded(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if is_proxy(environ.get("REMOTE_ADDR", "")):
            environ[_FROM_PROXY] = True
            # Each proxy adds its own client at the end. What comes before may be made up.
            hops = environ.get("HTTP_X_FORWARDED_FOR", "").split(",")
            while hops and is_proxy(environ["REMOTE_ADDR"]) and (hop := _parse_address(hops.pop())):
                environ["REMOTE_ADDR"] = str(hop)
            scheme = environ.get("HTTP_X_FORWARDED_PROTO", "").split(",")[-1].strip().lower()
            if scheme in _DEFAULT_PORTS:
                environ["wsgi.url_scheme"] = scheme
        return app(environ, start_response)

    return forwarded


def is_from_this_machine() -> bool:
    address = _parse_address(request.remote_addr or "")
    is_forwarded = any(key.startswith((_FROM_PROXY, *_PROXY_HEADERS)) for key in request.environ)
    return address is not None and address.is_loopback and not is_forwarded


def client_address() -> str:
    """The address to count failed log-ins by. For IPv6 it is the client's whole network."""
    address = _parse_address(request.remote_addr or "")
    if isinstance(address, IPv6Address):
        return str(ip_network((int(address) >> 64 << 64, 64)) if int(address) >> 64 else address)
    return str(address or "")


def check_host(settings: AccessSettings) -> None:
    """Refuse an unknown host name: another site can point its own name at this machine."""
    host = re.fullmatch(rf"({HOST_NAME})(:[0-9]+)?", request.headers.get("Host", "").lower())
    name = host[1].rstrip(".") if host else ""
    address = _parse_address(name)
    if name != "localhost" and name not in settings.hosts and not (address and address.is_loopback):
        sentence = _(
            "The service does not answer to this host name. Add it to [access] hosts in site.toml."
        )
        raise Forbidden(sentence)


def check_origin() -> None:
    """Refuse what another site's page makes a browser send, unless it is only a link."""
    origin = request.headers.get("Origin")
    own_origin = _normal_origin(f"{request.scheme}://{request.headers.get('Host', '')}")
    is_foreign = origin is not None and _normal_origin(origin) != own_origin
    # "same-site" is no safer than "cross-site": it covers every other port of this machine.
    is_own = request.headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none")
    if is_foreign or not (is_own or _is_plain_navigation()):
        raise Forbidden(_("The service takes no requests from another site's pages."))


def _is_plain_navigation() -> bool:
    return (
        request.method in ("GET", "HEAD")
        and request.headers.get("Sec-Fetch-Mode") == "navigate"
        and request.headers.get("Sec-Fetch-Dest", "document") == "document"
    )


def _normal_origin(origin: str) -> str:
    origin = origin.lower()
    return origin.removesuffix(_DEFAULT_PORTS.get(origin.partition(":")[0], ""))


def _parse_address(text: str) -> IPv4Address | IPv6Address | None:
    """Read an IP address, without the port that some proxies add."""
    with_port = re.fullmatch(r"\[(.*)\](?::[0-9]+)?|([0-9.]+):[0-9]+", text.strip())
    try:
        address = ip_address((with_port[1] or with_port[2] or "") if with_port else text.strip())
    except ValueError:
        return None
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address
