"""The printers named in site.toml."""

from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.printers.delivery import Printer
from renderer.render.stocks.stocks import find_stock
from renderer.site import Site
from renderer.site.editing.files import plain_name
from renderer.site.schema.printing import ZPL_DPIS, PrinterSettings

IN_SITE = "file:printed/"  # a folder in the site, wherever a machine has that


def read_printers(site: Site) -> dict[str, Printer]:
    return {name: _read_printer(name, site) for name in site.section("printers")}


def find_printer(name: str, site: Site) -> Printer:
    names = site.section("printers")
    if name not in names:
        advice = did_you_mean(name, names) or _("Add it under Settings > Printers.")
        raise ShelfprintError(_("there is no printer '{name}'").format(name=name), advice)
    return _read_printer(name, site)


def whole_uri(uri: str, site: Site) -> str:
    """The uri with the whole path of a folder that is in the site. Any other is left as it is."""
    if not (uri.startswith(IN_SITE) and site.folder):
        return uri
    return (site.folder / "printed" / plain_name(unquote(uri.removeprefix(IN_SITE)))).as_uri()


def _read_printer(name: str, site: Site) -> Printer:
    from renderer.printers.kinds import uri_fault  # it loads ssl and http.client

    own = site.read(PrinterSettings, name)
    uri = whole_uri(own.uri, site)
    if fault := uri_fault(uri):
        raise own.mistake("uri", *fault)
    dpi = own.dpi or (ZPL_DPIS[0] if own.format == "zpl" else None)
    stock, form = own.stock or None, own.form or None
    certificate, has_tape = _certificate(own, site), _is_tape(own.stock, site)
    return Printer(
        name, uri, own.format, stock, form, dpi, certificate, has_tape, colours=own.colours
    )


def _is_tape(stock: str, site: Site) -> bool:
    with suppress(ShelfprintError):  # a faulty stock is reported when labels are planned
        return bool(stock) and find_stock(stock, site).kind == "continuous"
    return False


def _certificate(table: PrinterSettings, site: Site) -> Path | None:
    if not (name := table.certificate):
        return None
    import ssl

    from renderer.printers.kinds import kind_of

    if not kind_of(table.uri).takes_certificate:
        raise table.mistake("certificate", _("is only for a printer whose uri starts with ipps://"))
    path = (site.folder or Path()) / name
    try:
        ssl.create_default_context(cafile=path)
    except (OSError, ValueError) as error:
        cause = _("names '{name}', which is not a certificate file that can be read").format(
            name=name
        )
        raise table.mistake("certificate", cause, _("Save it in PEM format.")) from error
    return path
