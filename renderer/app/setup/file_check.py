"""List every mistake in a site's tables and templates, though a reader stops at its first.

The reader is run again and again, on a copy from which the mistakes found so far are left out.
"""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import Site, read_text

Check = Callable[[Site], object]


def mistakes_in_files(
    folder: Path, paths: Sequence[Path], checks: Iterable[Check]
) -> Iterator[ShelfprintError]:
    """List what the checks find. After each mistake a table loses that row; XML goes whole."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Site(Path(scratch).resolve())
        originals = {Path(scratch).resolve() / path.relative_to(folder): path for path in paths}
        for new, path in originals.items():
            new.parent.mkdir(parents=True, exist_ok=True)
            try:
                new.write_bytes(_content(path))
            except OSError as failure:
                yield ShelfprintError(
                    _("cannot be read: {reason}").format(reason=failure.strerror), file=path
                )
        for check in checks:
            shortened = set()
            while error := first_mistake(check, copy):
                at_fault = Path(error.file)
                original = originals.get(at_fault)
                is_table = original and original.parent.name == "tab"
                is_row = is_table and _blank_line(at_fault, error.line)
                if is_row or at_fault not in shortened:  # a table that we emptied is not a mistake
                    file = original or error.file
                    yield ShelfprintError(error.cause, error.advice, file, error.line)
                if not original:
                    break
                shortened.add(at_fault)
                if not is_row:
                    at_fault.unlink()


def first_mistake(check: Check, site: Site) -> ShelfprintError | None:
    try:
        check(site)
    except ShelfprintError as error:
        return error
    return None


def _content(path: Path) -> bytes:
    """Read a file to be copied. A table becomes UTF-8, so that its lines can be told apart."""
    if path.parent.name == "tab":
        with suppress(ShelfprintError):
            return read_text(path).encode()
    return path.read_bytes()


def _blank_line(path: Path, line: int | None) -> bool:
    """Empty the line, if there is anything on it."""
    lines = path.read_bytes().splitlines()
    if not line or line > len(lines) or not lines[line - 1]:
        return False
    lines[line - 1] = b""
    path.write_bytes(b"\n".join(lines))
    return True
