"""Send a run of labels by mail, for someone at another desk to print."""

from collections.abc import Sequence
from datetime import date

from renderer.app.mail import send_mail
from renderer.base.language import _, use_language, written_date
from renderer.render.output.document import Document
from renderer.render.report_document import report_language
from renderer.site import Site


def mail_labels(
    document: Document,
    dpi: int,
    file_name: str,
    recipients: Sequence[str],
    site: Site,
    stock: str = "",
) -> None:
    """Attach the file that was written, or else a PDF. With no labels, the message says so."""
    if file_name.lower().endswith(".zpl"):
        files = {file_name: document.zpl(dpi)}
    else:
        is_pdf = file_name.lower().endswith(".pdf")
        files = {file_name if is_pdf else f"labels-{date.today()}.pdf": document.data}
    with use_language(report_language(None, site)):
        count = _("Labels to print: {count}").format(count=document.labels)
        summary = [count, written_date(date.today())]
        if document.page_count:
            summary.append(stock and _("Label stock: {stock}").format(stock=stock))
            summary.append(_("Print the attached file at its actual size, not scaled to fit."))
        attached = files if document.page_count else {}
        send_mail(site, recipients, count, summary, document.problems, attached)
