"""Write a command's output whole or not at all."""

import json
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

import click

from renderer.app.outputs import PICTURE_DPI
from renderer.base.items import Item, as_json
from renderer.base.problems import ShelfprintError

if TYPE_CHECKING:
    from renderer.render.output.document import Document


_PLACEHOLDERS = {
    "{date}": "%Y-%m-%d",
    "{time}": "%H%M%S",
    "{year}": "%Y",
    "{month}": "%m",
    "{day}": "%d",
    **{f"%{letter}": f"%{letter}" for letter in "YymdHMSF"},
}


class Output(NamedTuple):
    path: Path | None  # None is standard output
    format: str

    @classmethod
    def named(cls, name: str, formats: Sequence[str]) -> "Output":
        if name == "-":
            return cls(None, formats[0])
        extension = Path(name).suffix.lower().removeprefix(".")
        if extension not in formats:
            raise click.BadParameter(f"'{name}' must end in one of .{', .'.join(formats)}")
        return cls(Path(dated(name)), extension)

    def check(self, inputs: Sequence[str]) -> None:
        """Refuse, before the work is done, a place that cannot or must not be written."""
        if self.path is None:
            return
        if not os.path.isdir(self.path.parent):  # noqa: PTH112 (Path raises if it is too long)
            raise ShelfprintError(f"there is no folder '{self.path.parent}' to write into")
        if self.path.resolve() in [Path(name).resolve() for name in inputs]:
            raise ShelfprintError("is also an input", "Write to another name.", self.path)

    def write(self, data: bytes) -> None:
        if self.path is None:
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
        else:
            replace_files([(self.path, data)])

    def write_document(self, document: "Document", dpi: int = PICTURE_DPI) -> None:
        """A PNG holds one page, so later pages go beside it as NAME-2.png, NAME-3.png…"""
        if self.path is None or self.format != "png":
            self.write(document.zpl(dpi) if self.format == "zpl" else document.data)
            return
        from renderer.render.output.document import pages_as_png

        later = range(2, document.page_count + 1)
        paths = [self.path, *(self.path.with_stem(f"{self.path.stem}-{page}") for page in later)]
        replace_files(zip(paths, pages_as_png(document, dpi), strict=True))
        if later and sys.stderr.isatty():
            click.echo(f"{len(paths)} pages: {paths[0]} to {paths[-1]}", err=True)


def json_lines(items: Iterable[Item]) -> bytes:
    return "".join(json.dumps(as_json(item), ensure_ascii=False) + "\n" for item in items).encode()


def dated(name: str) -> str:
    """Fill in a file name's placeholders, such as {date}."""
    now = time.localtime()
    placeholder = "|".join(map(re.escape, _PLACEHOLDERS))
    return re.sub(placeholder, lambda found: time.strftime(_PLACEHOLDERS[found[0]], now), name)


def replace_files(files: Iterable[tuple[Path, bytes | Callable[[IO[bytes]], object]]]) -> None:
    """Write each file's bytes, or have a function write them. None is replaced until all are."""
    drafts: dict[Path, Path] = {}
    try:
        for path, data in files:
            target = path.resolve()
            drafts[target] = target.with_name(f".shelfprint-{os.urandom(6).hex()}.part")
            with drafts[target].open("xb") as draft:
                if callable(data):
                    data(draft)
                else:
                    draft.write(data)
                draft.flush()
                os.fsync(draft.fileno())
            if target.exists():
                shutil.copymode(target, drafts[target])
        for path, draft_path in drafts.items():
            draft_path.replace(path)
    except OSError as error:
        raise ShelfprintError(f"cannot be written: {error.strerror}", file=path) from error
    finally:
        for draft_path in drafts.values():
            draft_path.unlink(missing_ok=True)
