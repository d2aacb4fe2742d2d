"""Write a change to a site, and remember it in history/, which every machine of the site shares.

Each change is a numbered JSON file. The files as they were before and after it are in
history/files/, named by their versions.
"""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from difflib import unified_diff
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from renderer.base.language import Message, _
from renderer.base.problems import ShelfprintError
from renderer.site import decoded_text, read_bytes
from renderer.site.editing.files import SETTINGS, content_of, path_in, version_of, write_whole
from renderer.site.editing.secrets import without_passwords

HISTORY = "history"
_UNFINISHED = "unfinished.json"
_LOCK_SECONDS = 30
_MOST_KEPT = 1000  # changes


@dataclass(frozen=True)
class RecordedChange:
    number: int
    time: str  # ISO 8601, in UTC
    who: str  # empty where the site had no accounts
    template: str  # the summary in English, with gaps for `params`
    params: dict[str, Any] = field(default_factory=dict)
    files: dict[str, list[str]] = field(default_factory=dict)  # versions before and after, by name
    undoes: int | None = None

    @property
    def summary(self) -> str:
        """What was done, in the reader's language."""
        worded = _(self.template)
        return worded.format(**self.params) if self.params else worded


@contextmanager
def editing_lock(folder: Path) -> Iterator[None]:
    """Keep out other editors, on any machine. A change that a crash cut short is taken back."""
    try:
        (folder / HISTORY).mkdir(exist_ok=True)
        with FileLock(folder / HISTORY / ".lock", timeout=_LOCK_SECONDS):
            _take_back_unfinished(folder)
            yield
    except Timeout:
        cause = _("another change is being saved")
        raise ShelfprintError(cause, _("Try again."), fault="system") from None
    except OSError as error:
        cause = _("the site's folder cannot be written to: {reason}").format(reason=error.strerror)
        raise ShelfprintError(cause, _("Nothing was changed."), fault="system") from error


def write_change(
    folder: Path,
    files: Mapping[str, bytes | None],
    who: str,
    summary: str,
    undoes: int | None = None,
) -> RecordedChange:
    """Write all of the files or none, and record it. The caller holds the `editing_lock`."""
    old = {name: content_of(folder, name) for name in files}
    template, params = str(summary), {}
    if isinstance(summary, Message) and summary.template and isinstance(summary.template, str):
        template, params = str(summary.template), dict(summary.params)
    change = RecordedChange(
        number=max(_numbers(folder), default=0) + 1,
        time=datetime.now(UTC).isoformat(timespec="seconds"),
        who=who,
        template=template,
        params=params,
        files={n: [_keep(folder, n, old[n]), _keep(folder, n, new)] for n, new in files.items()},
        undoes=undoes,
    )
    unfinished = folder / HISTORY / _UNFINISHED
    write_whole(unfinished, json.dumps(asdict(change), ensure_ascii=False, indent=1).encode())
    try:
        # site.toml is last, since it may name the others.
        for name in sorted(files, key=lambda name: name == SETTINGS):
            write_whole(path_in(folder, name), files[name])
    except OSError:
        _take_back_unfinished(folder)
        raise
    unfinished.replace(_record_path(folder, change.number))
    with suppress(OSError):  # the change is saved, and the next one prunes again
        _prune(folder)
    return change


def recorded_changes(folder: Path) -> Iterator[RecordedChange]:
    """The newest first."""
    for number in sorted(_numbers(folder), reverse=True):
        if change := recorded_change(folder, number):
            yield change


def recorded_change(folder: Path, number: int) -> RecordedChange | None:
    return _read_record(_record_path(folder, number))


def kept_content(folder: Path, version: str) -> bytes | None:
    """A file as it was at this version. None stands for no file."""
    is_version = re.fullmatch("[0-9a-f]+", version)
    return read_bytes(folder / HISTORY / "files" / version) if is_version else None


def began_empty(folder: Path) -> bool:
    """Whether site.toml held no settings before the first recorded change."""
    if not (first := recorded_change(folder, 1)):
        return False
    with suppress(ShelfprintError, ValueError):
        before = kept_content(folder, first.files.get(SETTINGS, [""])[0])
        return SETTINGS in first.files and not tomllib.loads(decoded_text(before or b""))
    return False


def changed_lines(folder: Path, change: RecordedChange) -> dict[str, list[str]]:
    """Each file's lines that went (-) and came (+). A file that is not text has none."""
    changed: dict[str, list[str]] = {name: [] for name in change.files}
    for name, both in change.files.items():
        with suppress(ShelfprintError, UnicodeDecodeError):
            old, new = (decoded_text(kept_content(folder, v) or b"").splitlines() for v in both)
            lines = list(unified_diff(old, new, n=1, lineterm=""))[3:200]
            changed[name] = ["…" if line.startswith("@@") else line for line in lines]
    return changed


def _keep(folder: Path, name: str, content: bytes | None) -> str:
    if content is not None and name == SETTINGS:
        content = without_passwords(content)
    version = version_of(content)
    if version and not (path := folder / HISTORY / "files" / version).exists():
        write_whole(path, content)
    return version


def _prune(folder: Path) -> None:
    """Drop the oldest changes and their copies of files.

    The first stays, for `began_empty`, and so does each file's last, so that it can be undone.
    """
    if len(_numbers(folder)) <= _MOST_KEPT:
        return
    files: set[str] = set()
    needed: set[str] = set()
    for age, change in enumerate(recorded_changes(folder)):
        if age < _MOST_KEPT or change.number == 1 or not files.issuperset(change.files):
            files.update(change.files)
            needed.update(*change.files.values())
        else:
            _record_path(folder, change.number).unlink()
    for copy in (folder / HISTORY / "files").iterdir():
        if copy.name not in needed:
            copy.unlink()


def _take_back_unfinished(folder: Path) -> None:
    unfinished = folder / HISTORY / _UNFINISHED
    if not (change := _read_record(unfinished)):
        return
    written = [
        name
        for name, (_before, after) in change.files.items()
        if _keep(folder, name, content_of(folder, name)) == after
    ]
    if len(written) == len(change.files):  # only its record was left to finish
        unfinished.replace(_record_path(folder, change.number))
        return
    for name in written:
        if name != SETTINGS:
            write_whole(path_in(folder, name), kept_content(folder, change.files[name][0]))
    unfinished.unlink()


def _read_record(path: Path) -> RecordedChange | None:
    with suppress(OSError, ValueError, TypeError):  # a damaged record hides no other
        return RecordedChange(**json.loads(path.read_bytes()))
    return None


def _record_path(folder: Path, number: int) -> Path:
    return folder / HISTORY / f"{number:06}.json"


def _numbers(folder: Path) -> list[int]:
    return [int(path.stem) for path in (folder / HISTORY).glob("*.json") if path.stem.isdecimal()]
