"""The settings of the running service: its address, who may reach it, its jobs and database."""

import re
from ipaddress import IPv4Network, IPv6Network, ip_network

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site.schema import Section, flag, text, texts, whole
from renderer.site.schema.inputs import address_parts

HOST_NAME = r"[a-z0-9_.-]+|\[[0-9a-f:.]+\]"
LONGEST_LEASE = 600  # seconds


def _listening_address(host: str) -> str:
    if not host.strip():
        raise ShelfprintError(_("is empty"), _('Write "0.0.0.0" for every address.'))
    return host.strip()


class ServerSettings(Section, name="server"):
    """Where the service listens."""

    host: str = text(
        "Any other needs an account.", "127.0.0.1", check=_listening_address, needs_restart=True
    )
    port: int = whole("The port.", 8000, 1, 65535, needs_restart=True)
    threads: int = whole("Requests handled at once.", 8, 1, 24)


def _host_name(name: str) -> str:
    if not re.fullmatch(HOST_NAME, name.lower()):
        advice = _('Write the name alone, with no scheme or port: "labels.example.org".')
        raise ShelfprintError(_("cannot hold {name}").format(name=repr(name)), advice)
    return name.lower().rstrip(".")


def _network(address: str) -> IPv4Network | IPv6Network:
    try:
        return ip_network(address)
    except ValueError:
        advice = _('Write an address or a network: "127.0.0.1" or "10.1.2.0/24".')
        raise ShelfprintError(
            _("cannot hold {address}").format(address=repr(address)), advice
        ) from None


class AccessSettings(Section, name="access"):
    """How the service is reached."""

    hosts: tuple[str, ...] = texts(
        "Further names that it answers to.", ["labels.example.org"], check=_host_name
    )
    proxies: tuple[IPv4Network | IPv6Network, ...] = texts("Proxies to believe.", check=_network)
    session_hours: int = whole("How long a log-in lasts.", 12, 1, 24 * 30)
    browser_settings: bool = flag("Whether administrators may change settings on the pages.", True)


def _broker(url: str) -> str:
    if not address_parts(url, ("redis", "rediss")):
        raise ShelfprintError(_("is not a Redis URL"), _("Write redis://HOST:6379/0."))
    return url


class JobSettings(Section, name="jobs"):
    """How print jobs are sent and kept."""

    keep_days: int = whole("Then a finished job and its document are deleted.", 30, 1, 36_500)
    lease_seconds: int | None = whole("A silent worker's hold on its job.", None, 2, LONGEST_LEASE)
    stop_seconds: int = whole("How long a stop waits for a job being sent.", 20, 1, 3600)
    broker: str = text(
        "Redis, for several machines.", check=_broker, is_secret=True, needs_restart=True
    )

    @property
    def lease(self) -> int:
        """A server alone waits out its own lease after a crash; among several, others carry on."""
        return self.lease_seconds or (10 if self.broker else 3)


class DatabaseSettings(Section, name="database"):
    """What is kept, and for several machines, PostgreSQL in place of SQLite."""

    url: str = text(
        "Its address.",
        example="postgresql://shelfprint@db.example.org/shelfprint",
        is_secret=True,
        needs_restart=True,
    )
    history_days: int | None = whole("Then a load deletes old versions of items.", None, 1, 36_500)
