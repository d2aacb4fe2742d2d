"""Run a form that is not built in: in a child process, and within the site's limits."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import TypeVar

from lxml import etree

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.base.processes.sandbox import OutOfTimeError, client_has_gone, run_sandboxed
from renderer.base.processes.turns import Line
from renderer.render.printout.nesting import nested_too_deeply, too_deep
from renderer.render.transform.compiled import compiled_form
from renderer.site.limits import Limits, how_to_raise

R = TypeVar("R")

_MB = 2**20
_USUAL_PRINTOUT = 5 * _MB  # each further one of this size earns the limits again
_USUAL_LAYOUT = _MB // 2  # likewise for time, where the markup is laid out too
_MEMORY_TO_START = 500 * _MB
_MEMORY_FOR_OUTPUT = 20  # times its size
_WITH_MARKUP = etree.XPath(".//text()[contains(., '<') or contains(., '>') or contains(., '&')]")

# Each form has its own line, so that one which never ends holds up no other.
_lines: dict[Path, Line] = {}


class FormStoppedError(ShelfprintError):
    """A form passed its cap on time or memory."""


def memory_for(output_mb: int) -> int:
    return _MEMORY_TO_START + _MEMORY_FOR_OUTPUT * output_mb * _MB


def run_sandboxed_form(
    path: Path, folders: Sequence[Path], printouts: Sequence[bytes], limits: Limits
) -> tuple[list[list[etree._Element]], list[Path]]:
    """Run a form in a child process. Returns each printout's markup, and the form's files."""
    size = sum(map(len, printouts))
    form = path.absolute(), [folder.absolute() for folder in folders]
    work = partial(_run, *form, printouts, limits.form_output_mb * _scale(size), limits.nesting)
    outputs, sources = _within_limits(work, path, limits, size, _scale(size))
    try:
        return [list(each) for each in _parsed(outputs)], sources
    except etree.XMLSyntaxError as error:
        cause = _("the form's output is not well-formed XML: {reason}").format(reason=error.msg)
        raise ShelfprintError(cause, file=path) from error


def run_sandboxed_layout(work: Callable[[], R], path: Path, limits: Limits, size: int) -> R:
    """Do work that both runs a form on `size` bytes of printout and lays out what it writes."""
    return _within_limits(work, path, limits, size, 1 + size // _USUAL_LAYOUT)


def _scale(size: int) -> int:
    return 1 + size // _USUAL_PRINTOUT


def _within_limits(work: Callable[[], R], path: Path, limits: Limits, size: int, runs: int) -> R:
    seconds, memory = limits.form_seconds * runs, memory_for(limits.form_output_mb * _scale(size))
    advice = _("Look for a loop or a pattern that has no end.")
    try:
        with _turn(path, limits):
            return run_sandboxed(work, seconds=seconds, memory=memory)
    except OutOfTimeError:
        cause = _("the form was stopped after {seconds} seconds").format(seconds=seconds)
        raise FormStoppedError(cause, f"{advice} {how_to_raise('form_seconds')}", path) from None
    except MemoryError:
        cause = _("the form broke off, probably for lack of memory")
        raise FormStoppedError(cause, f"{advice} {how_to_raise('form_output_mb')}", path) from None


def _turn(path: Path, limits: Limits) -> AbstractContextManager[None]:
    """Make a server's requests take turns at a form. A command has nobody to wait for."""
    if not client_has_gone.get():
        return nullcontext()
    return _lines.setdefault(path, Line()).turn(limits.work_at_once)


def _run(
    path: Path, folders: list[Path], printouts: Sequence[bytes], output_mb: int, nesting: int
) -> tuple[bytes, list[Path]]:
    """Run the form, inside the child process. Writes an <output> for each printout."""
    form = compiled_form(path, folders)
    outputs, size = [], 0
    for printout in printouts:
        tops = form.apply(_parsed(printout))
        if nested_too_deeply(tops, nesting):
            raise too_deep(nesting, path)
        outputs.append(b"<output>%b</output>" % b"".join(_serialised(top, path) for top in tops))
        size += len(outputs[-1])
        if size > output_mb * _MB:
            cause = _("the form wrote more than {size} MB").format(size=output_mb)
            raise ShelfprintError(cause, how_to_raise("form_output_mb"), path)
    return b"<outputs>%b</outputs>" % b"".join(outputs), form.sources


def _serialised(top: etree._Element, path: Path) -> bytes:
    # Text that is set anew forgets disable-output-escaping, which would turn it into tags.
    try:
        for holder in {text.getparent() for text in _WITH_MARKUP(top)}:
            holder.text, holder.tail = holder.text, holder.tail
    except ValueError as error:
        raise ShelfprintError(
            _("the form is broken: {reason}").format(reason=error), file=path
        ) from error
    return etree.tostring(top, encoding="UTF-8", with_tail=False)


def _parsed(xml: bytes) -> etree._Element:
    return etree.fromstring(xml, etree.XMLParser(huge_tree=True, resolve_entities=False))
