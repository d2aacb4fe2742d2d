"""Send a report or labels by mail, with a short summary and the files attached."""

import mimetypes
import smtplib
import ssl
from collections.abc import Mapping, Sequence
from contextlib import suppress
from email.message import EmailMessage
from email.utils import formatdate, make_msgid, parseaddr

from renderer.base.language import _
from renderer.base.problems import Problem, ShelfprintError
from renderer.site import Site, read_secret
from renderer.site.schema.library import LibrarySettings
from renderer.site.schema.mail import USUAL_PORTS, MailSettings, mail_address

_PATIENCE = 30  # seconds
_MOST_PROBLEMS = 20  # listed in a message


def mail_settings(site: Site) -> MailSettings:
    """The site's mail settings. Ask before the work is done, to hear early that there are none."""
    settings = site.read(MailSettings)
    if not settings.host:
        raise ShelfprintError(
            _("no mail server is set"),
            _("Set one under Settings, Mail, or as [mail] in site.toml."),
        )
    return settings


def send_mail(
    site: Site,
    recipients: Sequence[str],
    subject: str,
    summary: Sequence[str],
    problems: Sequence[Problem],
    files: Mapping[str, bytes],
) -> None:
    """Hand the message to the site's server, or raise one line that says why not."""
    settings = mail_settings(site)
    message = EmailMessage()
    message["From"], message["To"] = settings.from_, ", ".join(recipients)
    library = site.read(LibrarySettings).name
    message["Subject"] = _plain_line(f"{library}: {subject}" if library else subject)
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain=parseaddr(settings.from_)[1].rpartition("@")[2])
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(_body(summary, problems), cte="quoted-printable")
    for name, content in files.items():
        kind, __, subtype = (mimetypes.guess_type(name)[0] or "").partition("/")
        kind, subtype = (kind, subtype) if kind else ("application", "octet-stream")
        message.add_attachment(content, kind, subtype, filename=_plain_line(name))
    try:
        refused = _hand_over(message, settings, site)
    except (OSError, UnicodeError) as error:  # smtplib's and ssl's errors are OSErrors
        cause = _("the mail was not sent through {host}: {reason}")
        cause = cause.format(host=settings.host, reason=_reason(error))
        raise ShelfprintError(cause, fault="system") from error
    if refused:
        cause = _("the mail was sent to the others, but {refused}").format(
            refused=_refusals(refused)
        )
        raise ShelfprintError(cause, fault="system")


def send_test_message(site: Site, recipient: str) -> None:
    """Try the site's mail settings. A failure is the answer to the trial, not a breakdown."""
    summary = [_("Shelfprint can send reports and labels to this address.")]
    try:
        send_mail(site, [mail_address(recipient)], _("Test message"), summary, [], {})
    except ShelfprintError as error:
        error.field, error.fault = "to", "request"
        raise


def _body(summary: Sequence[str], problems: Sequence[Problem]) -> str:
    lines = [_plain_line(each) for each in summary if each]
    errors = [each for each in problems if each.severity == "error"]
    warnings = [each for each in problems if each.severity != "error"]
    for heading, found in ((_("Left out: {count}"), errors), (_("Warnings: {count}"), warnings)):
        if found:
            lines += ["", heading.format(count=len(found))]
            lines += [f"- {each}" for each in found[:_MOST_PROBLEMS]]
            lines += ["- …"] * (len(found) > _MOST_PROBLEMS)
    return "\n".join(lines)


def _plain_line(text: str) -> str:
    """Text that can start no header of its own, not even from inside an encoded word."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return " ".join(printable.replace("=?", "= ?").split())[:200]


def _hand_over(
    message: EmailMessage, settings: MailSettings, site: Site
) -> Mapping[str, tuple[int, bytes]]:
    password = read_secret(site.file.parent, settings.secret_env, settings.secret_file)
    if settings.user and not password:
        key = "secret_file" if settings.secret_file else "secret_env"
        raise settings.mistake(key, _("leads to no password, so the mail was not sent"))
    trusted = site.file.parent / settings.certificate if settings.certificate else None
    if trusted and not trusted.is_file():
        raise settings.mistake("certificate", _("names no file, so the mail was not sent"))
    context = ssl.create_default_context(cafile=trusted)
    place = settings.host, settings.port or USUAL_PORTS[settings.security]
    if settings.security == "tls":
        server: smtplib.SMTP = smtplib.SMTP_SSL(*place, timeout=_PATIENCE, context=context)
    else:
        server = smtplib.SMTP(*place, timeout=_PATIENCE)
    try:
        if settings.security == "starttls":
            server.starttls(context=context)
        if settings.user:
            server.login(settings.user, password)
        return server.send_message(message)
    finally:
        with suppress(OSError):  # a poor goodbye does not unsend the mail
            server.quit()
        server.close()


def _reason(error: Exception) -> str:
    match error:
        case ssl.SSLCertVerificationError():
            return _("its certificate is not trusted ({reason})").format(
                reason=error.verify_message
            )
        case ssl.SSLError():
            return _("no secure connection could be made; check mail.security and mail.port")
        case smtplib.SMTPAuthenticationError():
            return _("it refused the user or the password")
        case smtplib.SMTPRecipientsRefused():
            return _refusals(error.recipients)
        case smtplib.SMTPResponseException():
            return _("it answered {answer}").format(
                answer=_answer(error.smtp_code, error.smtp_error)
            )
        case UnicodeError():
            return _("its name, the user and the password must be plain ASCII")
        case OSError() if error.strerror:
            return error.strerror.lower()
    return str(error)


def _refusals(refused: Mapping[str, tuple[int, bytes]]) -> str:
    return "; ".join(
        _("{address} was refused ({answer})").format(address=each, answer=_answer(*said))
        for each, said in refused.items()
    )


def _answer(code: int, said: bytes | str) -> str:
    return _plain_line(f"{code} {said if isinstance(said, str) else said.decode(errors='replace')}")
