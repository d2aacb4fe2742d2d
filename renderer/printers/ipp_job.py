"""Put a job in a form that an IPP printer accepts, and will print at its true size."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from PIL.Image import Resampling

from renderer.base.language import translatable
from renderer.printers import ipp_messages as tags
from renderer.printers.delivery import USE_ITS_DRIVER, Printer, RefusedError, Ticket
from renderer.printers.ipp_abilities import (
    ANY_TYPE,
    PDF,
    PWG,
    UNIT,
    place_on_paper,
    raster_modes,
    read_abilities,
    resolutions,
    usable_formats,
)
from renderer.printers.ipp_messages import Group, Pair, Reply, attribute, collection, request
from renderer.printers.ipp_operations import VALIDATE_JOB, ask_with, target
from renderer.printers.page_images import (
    best_resolution,
    check_bars,
    check_edges,
    may_lose_edges,
    paper_images,
)
from renderer.printers.papers import Paper, Placement, no_paper_error
from renderer.printers.raster_formats import as_pwg, as_urf
from renderer.render.output.colours import INKED
from renderer.render.output.pdf_pages import has_colour, on_paper

# CUPS would take ZPL of no stated type for plain text, and typeset it.
_RAW_TYPES = ("application/vnd.cups-raw", "application/vnd.zebra-zpl")


class IppJob(NamedTuple):
    about: list[bytes]  # the operation's attributes
    settings: list[bytes]  # the job's
    document: bytes


def prepare_job(printer: Printer, data: bytes, ticket: Ticket) -> IppJob:
    """Ask what the printer accepts, and suit the job to it. Nothing is printed."""
    abilities = read_abilities(printer)
    if printer.format != "pdf":
        listed = abilities.texts("document-format-supported")
        format = next((each for each in _RAW_TYPES if each in listed), ANY_TYPE)
        return IppJob(_about(ticket, format), _user(ticket), data)
    placement = place_on_paper(printer, abilities, ticket.size)
    *better, last = usable_formats(printer, abilities)
    for format in better:
        with suppress(RefusedError):  # a printer that would scale a PDF leaves a raster alone
            return _job_as(format, printer, abilities, data, ticket, placement)
    return _job_as(last, printer, abilities, data, ticket, placement)


def ignored_setting_error(printer: Printer, ticket: Ticket, reply: Reply) -> RefusedError | None:
    """The error for a reply which says that the size, or printing unscaled, is passed over."""
    ignored = reply.group(tags.UNSUPPORTED).values.keys()
    if ignored & {"media", "media-col", "media-size"}:
        return no_paper_error(printer, ticket.size)
    return _scaling_error(printer) if "print-scaling" in ignored else None


def _scaling_error(printer: Printer) -> RefusedError:
    cause = translatable("printer '{name}' cannot be told to print without scaling")
    return RefusedError(cause.format(name=printer.name), USE_ITS_DRIVER)


def _job_as(
    format: str, printer: Printer, abilities: Group, pdf: bytes, ticket: Ticket, place: Placement
) -> IppJob:
    scalings = abilities.texts("print-scaling-supported")
    if format == PDF and scalings and "none" not in scalings:
        raise _scaling_error(printer)
    offered = resolutions(abilities, format) or [(ticket.dpi, ticket.dpi)]
    chosen = best_resolution(ticket.dpi, [min(each) for each in offered])
    dpi = next(each for each in offered if min(each) == chosen)
    settings = [_media(place.paper), attribute(tags.KEYWORD, "sides", "one-sided"), *_user(ticket)]
    if format == PDF or "none" in scalings:
        settings.append(attribute(tags.KEYWORD, "print-scaling", "none"))
    if format == PDF:
        settings.append(attribute(tags.ENUM, "orientation-requested", 3))  # portrait
        settings.append(attribute(tags.BOOLEAN, "pdfAutoRotate", False))  # CUPS's own
    elif dpi in abilities.pairs("printer-resolution-supported"):
        settings.append(attribute(tags.RESOLUTION, "printer-resolution", dpi))
    about = _about(ticket, format)
    _validate(printer, ticket, request(VALIDATE_JOB, [*target(printer), *about], settings))
    if format == PDF and not (place.is_turned or may_lose_edges(ticket, place)):
        return IppJob(about, settings, pdf)
    modes = () if format == PDF else tuple(raster_modes(abilities, format))
    job = printer, pdf, ticket.for_child(), place, format, dpi, modes
    document = _converted(ticket.convert, min(dpi), *job)
    return IppJob(about, settings, document)


def _validate(printer: Printer, ticket: Ticket, question: bytes) -> None:
    """Ask whether the printer would pass over the job's size, before any label is spoilt."""
    try:
        reply = ask_with(printer, question)
    except RefusedError:
        return  # it may only lack this operation; if not, it refuses the job with its reason
    if error := ignored_setting_error(printer, ticket, reply):
        raise error


@lru_cache(maxsize=2)  # a busy printer is offered the same job twice a second
def _converted(convert: Callable[..., bytes], dpi: int, *job: object) -> bytes:
    return convert(dpi, _document, *job)


def _document(
    printer: Printer,
    pdf: bytes,
    ticket: Ticket,
    placement: Placement,
    format: str,
    dpi: Pair,
    modes: tuple[str, ...],
) -> bytes:
    check_edges(printer, pdf, ticket, placement)
    if format == PDF:
        if not placement.is_turned:
            return pdf
        return on_paper(pdf, placement.paper.size, placement.corner, placement.is_turned)
    least = min(dpi)
    check_bars(printer, pdf, ticket, least)
    mode = "RGB" if "RGB" in modes and has_colour(pdf) else modes[0]
    pages = paper_images(pdf, ticket, placement, least, in_colour=mode == "RGB")
    if dpi[0] != dpi[1]:
        sized = (
            (page, (page.width * dpi[0] // least, page.height * dpi[1] // least)) for page in pages
        )
        pages = (page.resize(size, Resampling.NEAREST) for page, size in sized)
    if mode == "1":
        pages = (page.point(INKED, "1") for page in pages)
    return as_pwg(pages, dpi) if format == PWG else as_urf(pages, least)


def _about(ticket: Ticket, format: str) -> list[bytes]:
    return [
        attribute(tags.NAME, "job-name", ticket.name),
        attribute(tags.MEDIA_TYPE, "document-format", format),
    ]


def _user(ticket: Ticket) -> list[bytes]:
    return [attribute(tags.NAME, "job-accounting-user-id", ticket.user)] if ticket.user else []


def _media(paper: Paper) -> bytes:
    if paper.name:
        return attribute(tags.KEYWORD, "media", paper.name)
    size = {
        name: attribute(tags.INTEGER, "", round(points / UNIT))
        for name, points in (("x-dimension", paper.width), ("y-dimension", paper.height))
    }
    return collection("media-col", {"media-size": collection("", size)})
