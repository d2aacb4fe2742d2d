"""A job is suited to what its IPP printer accepts, or refused with advice."""

import hashlib
import random
from io import BytesIO
from urllib.request import parse_http_list, parse_keqv_list

import pytest
from PIL import Image

from renderer import render_labels
from renderer.app.labels.making import preview_label
from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.base.items import Item
from renderer.printers import ipp_messages as tags
from renderer.printers.delivery import Printer, RefusedError, Ticket
from renderer.printers.ipp_messages import attribute
from renderer.printers.kinds import printer_state, send
from renderer.printers.papers import Paper, PaperRange, place_page
from renderer.printers.raster_formats import as_pwg, as_urf
from renderer.render.output.raster import rasterise
from tests.printed import MM, ink_box, page_images, page_sizes
from tests.printers.arrived import BARCODE, assert_is_the_label, raster_as_pdf, raster_pages
from tests.printers.ipp_printers import (
    CANCELLED,
    IppPrinter,
    formats,
    http,
    ippeveprinter,
    media,
    reply,
)

PDF, PWG, URF = "application/pdf", "image/pwg-raster", "image/urf"
JOB_NUMBER = (tags.JOB, attribute(tags.INTEGER, "job-id", 7))


def ignoring(name, *groups):
    return reply((tags.UNSUPPORTED, attribute(0x10, name, "")), *groups, status=1)


def colour_supported(value):
    return attribute(tags.BOOLEAN, "color-supported", value)


def asked_size(job):
    (size,) = job.message.group(tags.JOB).collections("media-col")[0].collections("media-size")
    return size.number("x-dimension"), size.number("y-dimension")


def send_label(uri, form="barcode", stock="62x29mm"):
    """Send a label that was laid out with no knowledge of the printer."""
    document = render_labels([Item(barcode=BARCODE, call_number="QA76 .M37")], form, stock=stock)
    return send(Printer("desk", uri), document.data, Ticket("job", *document.page_size), lambda: 0)


@pytest.mark.parametrize(("format", "dpi"), [(PWG, 203), (URF, 300)])
def test_a_raster_only_printer_gets_the_label_on_its_own_dots(print_label, tmp_path, format, dpi):
    with ippeveprinter(tmp_path, format, dpi) as uri:
        result, pdf = print_label(uri, "62x29mm")
    assert (result.exit_code, result.output) == (0, "")
    (raster,) = (path.read_bytes() for path in (tmp_path / "spool").glob(f"*.{format[6:9]}"))
    assert page_sizes(raster_as_pdf(raster)) == [pytest.approx((29, 62), abs=0.2)]
    assert_is_the_label(*raster_pages(raster), pdf, dpi, is_turned=True)


@pytest.mark.parametrize(
    ("encode", "mode"), [(as_pwg, "L"), (as_pwg, "RGB"), (as_urf, "L"), (as_urf, "RGB")]
)
def test_a_raster_is_read_back_dot_for_dot(encode, mode):
    chance, page = random.Random(1), Image.new(mode, (700, 600), "white")
    page.paste(Image.frombytes(mode, (300, 9), chance.randbytes(2700 * len(mode))), (1, 1))
    for row, length in enumerate((1, 2, 127, 128, 129, 257, 699), 20):
        page.paste("navy", (0, row, length, row + 1))
    pages = [page, page.rotate(90, expand=True)]
    read = raster_pages(encode(pages, (300, 300) if encode is as_pwg else 300))
    assert [each.tobytes() for each in read] == [each.tobytes() for each in pages]


def test_a_pdf_is_turned_to_the_size_as_the_printer_lists_it(print_label):
    with IppPrinter(formats(PDF, URF), media((2900, 9000), (2900, 6200))) as rig:
        result, pdf = print_label(rig.uri, "62x29mm")
    (job,) = rig.jobs
    assert (result.exit_code, asked_size(job)) == (0, (2900, 6200))
    assert_is_the_label(*page_images(job.document(b"%PDF")), pdf, 300, is_turned=True)


@pytest.mark.parametrize(
    ("stock", "size"),
    [("40x20mm", (4000, 2000)), ("80x20mm", (2000, 8000)), ("50x25mm", (5080, 2540))],
)
def test_a_listed_size_comes_before_the_printers_range(print_label, stock, size):
    with IppPrinter(media((5080, 2540), ((1200, 6200), (1270, 100000)))) as rig:
        print_label(rig.uri, stock)
    assert [asked_size(job) for job in rig.jobs] == [size]


def test_tape_is_not_taken_for_a_cut_label_of_the_same_size():
    papers, ranges = [Paper(29 * MM, 62 * MM)], [PaperRange((12 * MM, 12 * MM), (62 * MM, 999))]
    printers = [Printer("desk", "", has_tape=has_tape) for has_tape in (False, True)]
    placed = [place_page(each, (62 * MM, 29 * MM), papers, ranges) for each in printers]
    assert [each.is_turned for each in placed] == [True, False]


def test_a_borderless_sheet_is_kept_clear_of_the_edge_and_still_has_room(print_label):
    sheet = "[stocks.full]\npage = [210, 297]\nlabel = [70, 37.125]\ngrid = [3, 8]\n"
    sheet += "corner = [0, 0]"
    with IppPrinter(media((21000, 29700), margins=(1270, 635, 1270, 635))) as rig:
        result, pdf = print_label(rig.uri, "full", form="internal", settings=sheet)
    assert (result.exit_code, result.output) == (0, "")
    assert min(ink_box(*page_images(pdf))[:2]) > 6.3


def test_an_older_printer_is_asked_for_its_paper_by_name(print_label):
    names = attribute(tags.KEYWORD, "media-supported", "iso_a4_210x297mm", "na_letter_8.5x11in")
    with IppPrinter(names) as rig:
        print_label(rig.uri, "avery-5160")
    assert rig.jobs[0].message.group(tags.JOB).texts("media") == ["na_letter_8.5x11in"]


@pytest.mark.parametrize(
    ("printer", "words"),
    [
        (lambda: IppPrinter(media((2900, 9000))), "no paper of 62 × 29 mm. Choose the stock"),
        (lambda: IppPrinter(to_validate=ignoring("media-col")), "no paper of 62 × 29 mm"),
        (lambda: IppPrinter(to_validate=ignoring("print-scaling")), "without scaling. Install"),
        (lambda: IppPrinter(attribute(tags.KEYWORD, "print-scaling-supported", "fit")), "scaling"),
        (lambda: IppPrinter(formats("image/jpeg")), "takes no PDF, PWG raster or URF"),
    ],
)
def test_what_would_print_wrongly_is_not_sent(print_label, printer, words):
    with printer() as rig:
        result, _ = print_label(rig.uri, "62x29mm")
    assert (result.exit_code, rig.jobs) == (1, [])
    assert "nothing was printed" in result.stderr
    assert words in " ".join(result.stderr.split())


def test_a_printer_that_takes_no_format_is_not_ready():
    with IppPrinter(formats("application/octet-stream", "image/jpeg")) as rig:
        assert not printer_state(Printer("desk", rig.uri)).is_ready
        assert printer_state(Printer("desk", rig.uri, "zpl")).is_ready


def test_a_size_ignored_only_once_the_job_is_sent_is_cancelled_and_fails(print_label):
    with IppPrinter(to_print=ignoring("media-col", JOB_NUMBER)) as rig:
        result, _ = print_label(rig.uri, "62x29mm")
    assert (result.exit_code, rig.job_state) == (1, CANCELLED)
    assert "throw away" in result.stderr


def test_an_ignored_setting_that_changes_no_size_is_no_fault(print_label):
    with IppPrinter(to_print=ignoring("sides", JOB_NUMBER), to_validate=ignoring("sides")) as rig:
        assert print_label(rig.uri, "62x29mm")[0].exit_code == 0


def test_a_printer_that_would_scale_a_pdf_gets_a_raster(print_label):
    scaling = attribute(tags.KEYWORD, "print-scaling-supported", "fit")
    with IppPrinter(formats(PDF, URF), scaling) as rig:
        _, pdf = print_label(rig.uri, "62x29mm")
    assert_is_the_label(*raster_pages(rig.jobs[0].document(b"UNIRAST")), pdf, 300)


def test_labels_are_laid_out_clear_of_the_unprintable_edge(print_label):
    with IppPrinter(formats(URF), media((2900, 6200), margins=(600, 100, 100, 500))) as rig:
        result, _ = print_label(rig.uri, "62x29mm", form="internal")
        with pytest.raises(RefusedError, match="so near the label's edge"):
            send_label(rig.uri, "internal")
    (job,) = rig.jobs
    left, top, _, _ = ink_box(*raster_pages(job.document(b"UNIRAST")))
    assert (result.exit_code, left >= 4.9, top >= 5.9) == (0, True, True)


@pytest.mark.parametrize(
    ("stock", "said", "band"),
    [
        ("25x38mm", [formats(PDF), colour_supported(1)], (0x1F, 0x4E, 0x9E)),
        ("25x38mm", [formats(PDF), colour_supported(0)], (0, 0, 0)),
        ("25x38mm", [formats(URF), attribute(tags.KEYWORD, "urf-supported", "W8")], (0, 0, 0)),
        ("avery-L7160", [formats(PDF), colour_supported(0)], (72, 72, 72)),
    ],
)
def test_a_band_is_previewed_in_the_shades_that_the_printer_has(make_site, stock, said, band):
    with IppPrinter(*said) as rig:
        site = make_site({"site.toml": f'[printers.desk]\nuri = "{rig.uri}"'})
        run = plan_labels(LabelChoices("genre-spine", stock, printer="desk"), site)
    document, png = preview_label([Item(call_number="FIC SMI", extra={"Genre": "Mystery"})], run)
    assert Image.open(BytesIO(png)).convert("RGB").getpixel((25, 25)) == band
    if band == (0, 0, 0):  # in the PDF too, which a driver would otherwise dither
        assert next(rasterise(document.data, 300)).getpixel((25, 25)) == band


def test_a_printer_that_cannot_be_asked_has_the_colours_of_its_settings(make_site, tmp_path):
    site = make_site(
        {"site.toml": f'[printers.desk]\nuri = "{tmp_path.as_uri()}"\ncolours = "black"'}
    )
    run = plan_labels(LabelChoices("genre-spine", printer="desk"), site)
    __, png = preview_label([Item(call_number="FIC SMI", extra={"Genre": "Mystery"})], run)
    assert Image.open(BytesIO(png)).convert("RGB").getpixel((25, 25)) == (0, 0, 0)


def test_bars_drawn_for_other_dots_are_refused_and_words_are_not():
    with IppPrinter(formats(URF), attribute(tags.KEYWORD, "urf-supported", "W8", "RS203")) as rig:
        with pytest.raises(RefusedError, match="not drawn for the 203 dpi"):
            send_label(rig.uri)
        assert send_label(rig.uri, "spine") == "7"


def digest_guard(request):
    """Let in only ann, with the password "p@ss" (RFC 7616, section 3.4.1)."""
    method, _, fields = request.headers.get("Authorization", "").partition(" ")
    if method == "Digest":
        given = parse_keqv_list(parse_http_list(fields))
        secret, what = (
            hashlib.md5(each).hexdigest() for each in (b"ann:desk:p@ss", b"POST:/ipp/print")
        )
        proof = f"{secret}:abc:{given['nc']}:{given['cnonce']}:auth:{what}"
        if given["response"] == hashlib.md5(proof.encode()).hexdigest():
            return None
    return http(b"", 401, 'WWW-Authenticate: Digest realm="desk", nonce="abc", qop="auth"\r\n')


def test_digest_logs_in_and_the_job_prints_once():
    with IppPrinter(guard=digest_guard) as rig:
        assert send_label(rig.uri.replace("//", "//ann:p%40ss@")) == "7"
        with pytest.raises(RefusedError, match="did not accept the user and password"):
            send_label(rig.uri.replace("//", "//ann:wrong@"))
        with pytest.raises(RefusedError, match="asks for a user and a password"):
            send_label(rig.uri)
    assert len(rig.jobs) == 1


@pytest.mark.parametrize("demand", ["Negotiate", 'Digest realm="a", nonce="b", algorithm=NEW'])
def test_a_log_in_that_cannot_be_met_is_named(demand):
    answer = http(b"", 401, f"WWW-Authenticate: {demand}\r\n")
    with IppPrinter(guard=lambda request: answer) as rig:
        state = printer_state(Printer("desk", rig.uri.replace("//", "//ann:secret@")))
    assert f"a kind of {demand.split()[0]} log-in" in state.reason
