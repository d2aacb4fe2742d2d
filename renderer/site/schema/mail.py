"""The settings for sending reports and labels by mail."""

import re
from collections.abc import Iterator
from email.utils import parseaddr

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site.schema import Section, SettingError, text, whole

USUAL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_ADDRESS = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w-]+(\.[\w-]+)*")


def mail_address(written: str) -> str:
    """Check one address, which may come with a name: Front desk <desk@example.org>."""
    address = parseaddr(written)[1]
    is_whole = written.strip() == address or written.strip().endswith(f"<{address}>")
    if not (written.isprintable() and is_whole and _ADDRESS.fullmatch(address)):
        cause = _("'{text}' is not one mail address").format(text=written[:80])
        raise ShelfprintError(cause, _("Write it as desk@example.org."))
    return written.strip()


class MailSettings(Section, name="mail"):
    """The server through which --mail-to sends."""

    host: str = text("Its name.", example="smtp.example.org", check=str.strip)
    port: int | None = whole("If not the usual one for its security.", None, 1, 65535, example=587)
    security: str = text("How it is reached.", "starttls", choices=(*USUAL_PORTS,), any_case=True)
    from_: str = text("The sender.", example="labels@example.org", check=mail_address)
    user: str = text("If the server wants a log-in.")
    secret_env: str = text("The variable that holds the password.", is_secret=True)
    secret_file: str = text("Or a file that holds it.", is_secret=True)
    certificate: str = text("A PEM file by which to trust the server, if the system does not.")

    def conflicts(self) -> Iterator[SettingError]:
        for key in sorted({"host", "from"} - self.written) if self.written else ():
            yield self.mistake(key, _("is missing"))
        if self.secret_env and self.secret_file:
            yield self.mistake("secret_file", _("and secret_env cannot both be given"))
        if bool(self.user) != bool(self.secret_env or self.secret_file):
            yield self.mistake(
                "user", _("goes with secret_env or secret_file: give both or neither")
            )
        is_here = self.host in ("localhost", "127.0.0.1", "::1")
        if self.user and self.security == "none" and not is_here:
            yield self.mistake(
                "security", _("cannot be none, or the password would be sent openly")
            )
