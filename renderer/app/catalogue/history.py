"""What each load has changed in one item, for the command, the API and the item's page."""

from datetime import datetime
from pathlib import PureWindowsPath

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.store.catalogue.history import (
    History,
    HistoryEntry,
    history_json,
    history_kept_since,
    item_history,
)
from renderer.store.database import Database

__all__ = ["HistoryEntry", "NoHistoryError", "history_json", "history_of", "with_bare_file_names"]


class NoHistoryError(ShelfprintError):
    """No load that is still kept has had the barcode. Those before `since` were pruned."""

    code = "no-history"

    def __init__(self, barcode: str, since: datetime | None) -> None:
        cause = _("no load has had the barcode '{barcode}'").format(barcode=barcode)
        if since:
            cause = _("no load since {day} has had the barcode '{barcode}'")
            cause = cause.format(day=f"{since:%Y-%m-%d}", barcode=barcode)
        super().__init__(cause, _("Check the barcode, or load a newer export."))
        self.since = since


def history_of(database: Database, barcode: str) -> History:
    """The history of the item that has this barcode, or once had it."""
    if (found := item_history(database, barcode)) is None:
        raise NoHistoryError(barcode, history_kept_since(database))
    return found


def with_bare_file_names(history: History) -> History:
    """Name the loaded files without their folders, for someone who is not at the server."""
    entries = [
        entry._replace(sources=[PureWindowsPath(path).name for path in entry.sources])
        for entry in history.entries
    ]
    return history._replace(entries=entries)
