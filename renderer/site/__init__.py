"""A library's own folder of settings, tables, forms and fonts, over the built-in defaults."""

import os
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from renderer.base.built_in import BUILT_IN as BUILT_IN
from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site.schema import Place, SettingError
from renderer.site.schema.reading import S, read_section

T = TypeVar("T")


@dataclass(frozen=True)
class Site:
    """A folder, with its site.toml as it was when read. `LiveSite` follows edits to that."""

    folder: Path | None = None
    settings: dict[str, Any] = field(default_factory=dict, compare=False)
    text: str = field(default="", compare=False, repr=False)  # of site.toml
    _kept: dict[object, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """Cross to another process without what was read from the settings, or opened for them."""
        return Site, (self.folder, self.settings, self.text)

    @property
    def file(self) -> Path:
        return (self.folder or Path()) / "site.toml"

    def folders(self, name: str) -> list[Path]:
        """The site's folder of this name, then the built-in one, where they exist."""
        roots = [self.folder, BUILT_IN] if self.folder else [BUILT_IN]
        return [root / name for root in roots if (root / name).is_dir()]

    def tables(self, name: str) -> list[Path]:
        """The site's rule table of this name, then the built-in one, where they exist."""
        own = [self.folder / "tab" / name] if self.folder else []
        return [path for path in (*own, BUILT_IN / "forms" / "tab" / name) if path.is_file()]

    def read(self, section: type[S], *name: str) -> S:
        """A section's checked values. One of several, as in [printers.NAME], needs its name.

        It raises that section's first mistake, so one elsewhere stops nothing.
        """
        key = (section.section_name, *name)
        if key not in self._kept:
            table = self.section(key[0])[name[0]] if name else self.section(key[0])
            self._kept[key] = read_section(section, table, Place(self.file, key))
        values: S = self._kept[key]
        return values

    def once(self, reader: Callable[["Site"], T]) -> T:
        """What a reader makes of these settings, kept for the next caller."""
        if reader not in self._kept:
            self._kept[reader] = reader(self)
        made: T = self._kept[reader]
        return made

    def section(self, name: str) -> dict[str, Any]:
        """One [section] as it is written, as for the names of the printers."""
        table: dict[str, Any] = self.settings.get(name, {})
        if not isinstance(table, dict):
            raise SettingError(
                Place(self.file, (name,)),
                _("must be a section, written [{name}]").format(name=name),
            )
        return table


def open_site(folder: Site | str | os.PathLike[str] | None = None) -> Site:
    """The site in this folder, or in SHELFPRINT_SITE, or the built-in defaults alone."""
    if isinstance(folder, Site):
        return folder
    folder = folder or os.environ.get("SHELFPRINT_SITE")
    if not folder:
        return Site()
    if not os.path.isdir(folder):  # noqa: PTH112 (Path raises if the name is too long)
        raise ShelfprintError(
            "there is no such site folder", "Check --site or SHELFPRINT_SITE.", folder
        )
    file = Path(folder).resolve() / "site.toml"
    return site_with_text(file.parent, read_text(file) if file.exists() else "")


def usual_site_folder() -> Path:
    """Where a person's site is kept if they name none: in their own data folder."""
    from platformdirs import user_data_path

    return user_data_path("shelfprint", appauthor=False)


def site_with_text(folder: Path, text: str) -> Site:
    """The site as it would be with this text as its site.toml."""
    return Site(folder, toml_values(text, folder / "site.toml"), text)


def toml_values(text: str, file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError as error:
        at = re.search(r"\(at line (\d+)", str(error))  # tomllib gives it in no other way
        line = int(at[1]) if at else None
        raise ShelfprintError(
            _("not valid TOML: {error}").format(error=error), "", file, line
        ) from error
    except RecursionError as error:
        raise ShelfprintError(_("its lists or tables are nested too deeply"), file=file) from error


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ShelfprintError(
            _("cannot be read: {strerror}").format(strerror=error.strerror), file=path
        ) from error


def read_secret(folder: Path, variable: str, file: str | Path | None) -> str:
    """A password or key, from its file if it has one, or else its variable. It may be empty."""
    try:
        secret = (folder / file).read_text("utf-8-sig") if file else os.environ.get(variable, "")
    except (OSError, ValueError):
        return ""
    return secret.strip() if secret.strip().isprintable() else ""


def read_text(path: Path) -> str:
    """A site's text file, as any editor on Windows or Unix saves Unicode."""
    data = read_bytes(path)
    try:
        return decoded_text(data)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ShelfprintError(_("is not UTF-8 text"), _("Save it as UTF-8."), path, line) from error


def decoded_text(data: bytes) -> str:
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    return text.replace("\r\n", "\n").replace("\r", "\n")
