"""shelfprint accounts, and shelfprint tokens."""

import sys

import click

from renderer.app.accounts import ROLES, Accounts
from renderer.base.problems import Problem, ShelfprintError
from renderer.cli.console import show_problems, show_table
from renderer.cli.database import site_database
from renderer.cli.options import site_option
from renderer.site import Site

_ROLE = click.Choice(ROLES)


@click.group()
def accounts() -> None:
    """Manage who may use the service."""


@accounts.command("add")
@click.argument("name")
@click.option("--role", type=_ROLE, default="desk", show_default=True, help="What it may do.")
@site_option
def add_account(name: str, role: str, site: Site) -> None:
    """Make an account. The password is asked for, or read from standard input."""
    known = _accounts(site)
    known.add(known.free_name(name), _password(), role)


@accounts.command("list")
@site_option
def list_accounts(site: Site) -> None:
    """List the accounts and their roles."""
    rows = [(each.name, each.role) for each in _accounts(site).listed()]
    show_table([("NAME", "ROLE"), *rows])


@accounts.command("remove")
@click.argument("name")
@site_option
def remove_account(name: str, site: Site) -> None:
    """Remove an account, with its tokens and sessions."""
    known = _accounts(site)
    known.remove(name)
    if not known.exist():
        advice = "A service on loopback is now open to this machine; any other refuses everyone."
        show_problems([Problem("warning", "that was the last account", advice)])


@accounts.command("password")
@click.argument("name")
@site_option
def set_password(name: str, site: Site) -> None:
    """Change a password, which ends the account's sessions."""
    known = _accounts(site)
    known.set_password(known.existing_name(name), _password())


@accounts.command("role")
@click.argument("name")
@click.argument("role", type=_ROLE)
@site_option
def set_role(name: str, role: str, site: Site) -> None:
    """Change an account's role."""
    _accounts(site).set_role(name, role)


@click.group()
def tokens() -> None:
    """Manage the API tokens that programs use."""


@tokens.command("add")
@click.argument("account")
@click.option("--note", default="", help="What the token is for.")
@site_option
def add_token(account: str, note: str, site: Site) -> None:
    """Print a new token that acts as this account. It cannot be shown again."""
    click.echo(_accounts(site).add_token(account, note))


@tokens.command("list")
@site_option
def list_tokens(site: Site) -> None:
    """List the tokens by id."""
    found = _accounts(site).tokens()
    rows = [(t.id, t.account, f"{t.made_at.astimezone():%Y-%m-%d %H:%M}", t.note) for t in found]
    show_table([("ID", "ACCOUNT", "MADE", "NOTE"), *rows])


@tokens.command("revoke")
@click.argument("token_id", metavar="ID")
@site_option
def revoke_token(token_id: str, site: Site) -> None:
    """Stop a token from working."""
    _accounts(site).revoke_token(token_id)


def _accounts(site: Site) -> Accounts:
    return Accounts(site, site_database(site))


def _password() -> str:
    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        return sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise ShelfprintError("the password on standard input is not UTF-8 text") from None
