"""Manage accounts and tokens, for the command and the settings pages."""

from contextlib import AbstractContextManager, nullcontext

from renderer.app.setup.changes import recorded_elsewhere
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import Site
from renderer.store.accounts import credentials
from renderer.store.database import Database

ROLES = credentials.ROLES
ADMINISTRATOR = ROLES[-1]


class Accounts:
    """A site's accounts and tokens.

    `who` is the administrator who changes them in a browser. Such a change goes into the site's
    history, and may not leave the site without an administrator. The command names nobody: it is
    the way back in for those who are shut out, so it may do anything.
    """

    def __init__(self, site: Site, database: Database, who: str | None = None) -> None:
        self._site, self._database, self._who = site, database, who

    def exist(self) -> bool:
        return credentials.has_accounts(self._database)

    def listed(self) -> list[credentials.Account]:
        return credentials.list_accounts(self._database)

    def tokens(self) -> list[credentials.Token]:
        return credentials.list_tokens(self._database)

    def free_name(self, name: str) -> str:
        """The name as a new account would have it. Check this before asking for a password."""
        return credentials.free_name(self._database, name)

    def existing_name(self, name: str) -> str:
        """The name as its account has it. An unknown one is refused."""
        return credentials.existing_name(self._database, name)

    def add(self, name: str, password: str, role: str) -> bool:
        """Make an account, and say whether it is the first."""
        with self._recording(_("Added the account {name}"), name):
            is_first = not self.exist()
            if is_first and self._who is not None:
                role = ADMINISTRATOR
            credentials.add_account(self._database, name, password, role)
        return is_first

    def set_role(self, name: str, role: str) -> None:
        with self._recording(_("Changed the role of {name}"), name):
            if role != ADMINISTRATOR:
                self._keep_another_administrator(name)
            credentials.set_role(self._database, name, role)

    def set_password(self, name: str, password: str) -> None:
        with self._recording(_("Gave {name} a new password"), name):
            credentials.set_password(self._database, name, password)

    def remove(self, name: str) -> None:
        with self._recording(_("Removed the account {name}"), name):
            self._keep_another_administrator(name)
            credentials.remove_account(self._database, name)

    def add_token(self, name: str, note: str) -> str:
        with self._recording(_("Made a token for {name}"), name):
            return credentials.add_token(self._database, name, note)

    def revoke_token(self, token_id: str) -> None:
        with self._recording(_("Revoked the token {name}"), token_id):
            credentials.revoke_token(self._database, token_id)

    def _recording(self, summary: str, name: str) -> AbstractContextManager[None]:
        if self._who is None:
            return nullcontext()
        summary = summary.format(name=credentials.normalise_name(name))
        return recorded_elsewhere(self._site, summary, self._who)

    def _keep_another_administrator(self, name: str) -> None:
        administrators = [each.name for each in self.listed() if each.role == ADMINISTRATOR]
        if self._who is not None and administrators == [credentials.normalise_name(name)]:
            cause = _("{name} is the only administrator").format(name=name)
            raise ShelfprintError(
                cause, _("Make someone else an administrator first."), field="role"
            )


def new_password(typed: str, typed_again: str) -> str:
    """A password that was typed twice, since nobody can see a slip in it."""
    credentials.check_password_length(typed)
    if typed != typed_again:
        raise ShelfprintError(_("the two passwords differ"), field="password_again")
    return typed
