"""Jinja forms. They see the same printout as XSL forms do, from inside a sandbox."""

import difflib
import re
import traceback
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any

from jinja2 import FunctionLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.environment import TemplateModule
from jinja2.runtime import Context, Macro
from jinja2.sandbox import ImmutableSandboxedEnvironment
from lxml import etree

from renderer.base.language import _, written_date
from renderer.base.problems import ShelfprintError
from renderer.render.printout.fields import as_date, item_from
from renderer.render.printout.nesting import DEEPEST, too_deep
from renderer.render.transform import Transform
from renderer.render.transform.html import html_result, is_html
from renderer.site import read_text


class Fields:
    """A printout or a section. `z30_barcode` is <z30-barcode>; what is absent is empty."""

    def __init__(self, element: etree._Element) -> None:
        self._element = element
        self._values: dict[Any, str] = {child.tag: child.text or "" for child in element}

    def __getitem__(self, name: str) -> str:
        return self._values.get(name.replace("_", "-"), "")

    def sections(self, name: str = "section-01") -> list["Fields"]:
        return [Fields(section) for section in self._element.iterchildren(name)]

    def pieces(self, part: str = "") -> list[str]:
        """The lines of the spine in printing order, or only those of one part."""
        return [text for name, text in self._values.items() if f"{part}-piece-" in name]

    def pieces_by_part(self) -> list[tuple[str, str]]:
        """The lines of the spine in printing order, each after its part, such as desc."""
        named = self._values.items()
        return [(name.partition("-piece-")[0], text) for name, text in named if "-piece-" in name]

    def extra(self, name: str) -> str:
        """The value of another column. Its name may be in any case."""
        extras = {e.get("name", ""): e.text or "" for e in self._element.iterchildren("extra")}
        if name in extras:
            return extras[name]
        return next((extras[key] for key in extras if key.casefold() == name.casefold()), "")

    def written_date(self, name: str) -> str:
        """A date as the reader's language writes it."""
        return written_date(day) if (day := as_date(self[name])) else self[name]

    def is_issue(self) -> bool:
        return item_from(self._values, "", None).is_issue


_METHODS = frozenset(name for name in vars(Fields) if not name.startswith("_"))


class _Sandbox(ImmutableSandboxedEnvironment):
    """Jinja's sandbox, made quicker at what a form does most: read a field, call a macro."""

    def getattr(self, obj: Any, attribute: str) -> Any:
        if type(obj) is Fields and not attribute.startswith("_"):
            return getattr(obj, attribute) if attribute in _METHODS else obj[attribute]
        if type(obj) is TemplateModule and type(found := vars(obj).get(attribute)) is Macro:
            return found
        return super().getattr(obj, attribute)

    def call(self, context: Context, obj: Any, /, *args: Any, **kwargs: Any) -> Any:
        if type(obj) is not Macro:
            return super().call(context, obj, *args, **kwargs)
        kwargs.pop("_loop_vars", None)
        kwargs.pop("_block_vars", None)
        return obj(context.eval_ctx, *args, **kwargs)


@lru_cache(maxsize=32)
def compile_jinja_text(text: str, path: Path) -> Transform:
    """Compile the text that stands for a design's file. It can include nothing."""
    return compile_jinja(path, lambda name: None, lambda file: text)


def compile_jinja(
    path: Path, include: Callable[[str], Path | None], read: Callable[[Path], str] = read_text
) -> Transform:
    files: set[str] = set()

    def load(name: str) -> tuple[str, str, None] | None:
        found = path if name == path.name else include(name)
        if found is None:
            return None
        files.add(str(found))
        return read(found), str(found), None

    environment = _Sandbox(loader=FunctionLoader(load), autoescape=True, undefined=StrictUndefined)

    def apply(printout: etree._Element) -> list[etree._Element]:
        try:
            output = environment.get_template(path.name).render(printout=Fields(printout))
        except (ShelfprintError, MemoryError):
            raise
        except Exception as error:  # a form's expressions can raise anything
            raise _mistake(error, path, files) from error
        return html_result(output) if is_html(output) else _parse(output, path)

    return apply


def _mistake(error: Exception, path: Path, files: set[str]) -> ShelfprintError:
    if isinstance(error, TemplateSyntaxError):
        cause = _("the form is broken: {reason}").format(reason=error.message)
        return ShelfprintError(cause, "", Path(error.filename or path), error.lineno)
    cause = _("the form is broken: {reason}").format(reason=error)
    if isinstance(error, TemplateNotFound):
        cause = _("'{name}' is not in a form folder").format(name=error.name)
    frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename in files]
    if not frames:
        return ShelfprintError(cause, file=path)
    return ShelfprintError(cause, "", Path(frames[-1].filename), frames[-1].lineno)


def _parse(output: str, path: Path) -> list[etree._Element]:
    output = re.sub(r"<\?xml\s[^>]*>", "", output, count=1)
    xml = f"<output>{output}</output>".encode(errors="surrogatepass")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
    try:
        return list(etree.fromstring(xml, parser).iterchildren("*"))
    except etree.XMLSyntaxError as error:
        if error.code == etree.ErrorTypes.ERR_NO_MEMORY:
            raise MemoryError from error
        if "Excessive depth" in error.msg:
            raise too_deep(DEEPEST, path) from error
        # An unclosed element is noticed late; the message says where it was opened.
        opened = re.search(r"mismatch: \S+ line (\d+)", error.msg)
        at_fault = output.split("\n")[int(opened[1] if opened else error.lineno or 1) - 1]
        said = re.sub(r",? line \d+(, column \d+)?", "", error.msg)
        cause = _("the form's output is not well-formed XML: {reason}").format(reason=said)
        raise ShelfprintError(cause, "", path, _line_that_wrote(at_fault, path)) from error


def _line_that_wrote(output_line: str, path: Path) -> int:
    def likeness(source_line: str) -> float:
        literal = re.sub(r"\{[{%].*?[%}]\}", "", source_line).strip()
        return difflib.SequenceMatcher(None, literal, output_line.strip()[:500]).ratio()

    lines = read_text(path).split("\n")
    return lines.index(max(lines, key=likeness)) + 1
