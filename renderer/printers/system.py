"""A printer that is installed on this computer: system:NAME. Windows has a spooler, others CUPS."""

import sys

from renderer.base.language import _
from renderer.printers.delivery import PrinterKind, UriFault
from renderer.printers.installed import InstalledPrinter, system_name

if sys.platform == "win32":
    from renderer.printers import windows as spooler
else:
    from renderer.printers import cups as spooler


def installed_printers() -> list[InstalledPrinter]:
    """This computer's printers, by name. Raises PrinterOffError if its spooler does not answer."""
    return sorted(spooler.installed_printers(), key=lambda each: each.name.casefold())


def uri_fault(uri: str) -> UriFault | None:
    name = system_name(uri)
    if not name or not name.isprintable() or len(name) > 250:
        return _("lacks the name of an installed printer"), _("Write system: and then its name.")
    return None


KIND = PrinterKind(
    "system:NAME",
    uri_fault,
    spooler.send,
    spooler.state,
    spooler.follow,
    spooler.find_sent,
    spooler.cancel,
    spooler.print_area,
    may_answer_busy=sys.platform != "win32",
)
