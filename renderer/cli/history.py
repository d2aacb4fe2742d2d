"""shelfprint history."""

import json

import click

from renderer.app.catalogue.barcode_lookup import loaded_catalogue, no_catalogue
from renderer.app.catalogue.history import HistoryEntry, history_json, history_of
from renderer.cli.options import site_option
from renderer.site import Site


@click.command()
@click.argument("barcode")
@click.option("--json", "as_json", is_flag=True, help="Write JSON, for a program.")
@site_option
def history(barcode: str, as_json: bool, site: Site) -> None:
    """Show what each load changed in the item with BARCODE."""
    with loaded_catalogue(site) as database:
        if database is None:
            raise no_catalogue()
        found = history_of(database, barcode)
    if as_json:
        click.echo(json.dumps(history_json(found), ensure_ascii=False, indent=2))
        return
    item = found.item
    click.echo("  ".join(filter(None, (item.barcode, item.shelf_mark, item.title))))
    if not found.is_in_catalogue:
        click.echo("No longer in the catalogue.")
    if found.kept_since:
        click.echo(f"What happened up to {found.kept_since:%Y-%m-%d %H:%M} is no longer kept.")
    for entry in found.entries:
        _show(entry)


def _show(entry: HistoryEntry) -> None:
    reasons = ", ".join(filter(None, entry.triggers.values()))
    event = f"{entry.event} ({reasons})" if reasons else entry.event
    click.echo(f"\n{entry.time:%Y-%m-%d %H:%M:%S}  {event}  {', '.join(entry.sources)}")
    width = max((len(change.field) for change in entry.changes), default=0)
    is_one_sided = not all(map(any, list(zip(*entry.changes, strict=True))[1:]))
    for field, before, after in entry.changes:
        both = f"{before or '(empty)'} → {after or '(empty)'}"
        value = before or after if is_one_sided and entry.event != "changed" else both
        click.echo(f"  {field:{width}}  {value}")
