"""XSLT 1.0 forms. They read only from the form folders, and write nothing."""

import re
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.render.transform import Transform
from renderer.render.transform.html import MARKUP_TOPS, html_result, is_html
from renderer.site import read_bytes

# Each file gets an address under this scheme, so that libxslt can open none by itself.
_SCHEME = "form:/"
_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_READ_ONLY = etree.XSLTAccessControl(write_file=False, create_dir=False, write_network=False)


class _FormFiles(etree.Resolver):
    """Answers every include, import and document() of one form."""

    def __init__(self, path: Path, include: Callable[[str], Path | None]) -> None:
        self.path, self.include = path, include

    def path_of(self, url: str) -> Path | None:
        if not url.startswith(_SCHEME):
            return None
        name = unquote(url.removeprefix(_SCHEME)).lstrip("/")
        return self.path if name == self.path.name else self.include(name)

    def resolve(self, url: str | None, public_id: str | None, context: Any, /) -> Any:
        path = self.path_of(url or "")
        if path is None:
            name = unquote(url or "").removeprefix(_SCHEME)
            source = self.path.read_text("latin-1")
            line = source.count("\n", 0, at) + 1 if (at := source.find(name)) >= 0 else None
            advice = _("Put it beside the form, or in the site's xsl folder.")
            raise ShelfprintError(
                _("'{name}' is not in a form folder").format(name=name), advice, self.path, line
            )
        return self.resolve_string(read_bytes(path), context, base_url=url)

    def mistake(self, error: etree.LxmlError) -> Exception:
        if any(_NO_MEMORY.search(entry.message) for entry in error.error_log):
            return MemoryError()
        if isinstance(error, etree.XMLSyntaxError):
            path = self.path_of(error.filename or "") or self.path
            return ShelfprintError(
                _("not well-formed XML: {reason}").format(reason=error.msg), "", path, error.lineno
            )
        entries = list(error.error_log)
        placed = [e for e in entries if e.line > 0 and (e.filename or "").startswith(_SCHEME)]
        said = [e.message.strip() for e in entries if not e.message.startswith(_SAYS_NOTHING)]
        reason = "; ".join(dict.fromkeys(said[-3:])) or str(error)
        cause = _("the form is broken: {reason}").format(reason=reason)
        if not placed:
            return ShelfprintError(cause, file=self.path)
        return ShelfprintError(cause, "", self.path_of(placed[-1].filename), placed[-1].line)


_NO_MEMORY = re.compile("out of memory|memory allocation failed|malloc failed", re.IGNORECASE)
_SAYS_NOTHING = ("compilation error", "runtime error", "unknown error")


def compile_xsl(path: Path, include: Callable[[str], Path | None]) -> Transform:
    files = _FormFiles(path, include)
    parser = etree.XMLParser(resolve_entities="internal", no_network=True)
    parser.resolvers.add(files)
    etree.clear_error_log()
    try:
        tree = etree.fromstring(read_bytes(path), parser, base_url=_SCHEME + path.name)
        is_plain = tree.find(f"{_XSL}output[@method='text']") is not None
        if str(tree.tag).startswith(_XSL):  # the last one wins, over included files' too
            etree.SubElement(tree, f"{_XSL}output", encoding="UTF-8")
        stylesheet = etree.XSLT(tree, access_control=_READ_ONLY)
    except etree.LxmlError as error:
        raise files.mistake(error) from error

    def apply(printout: etree._Element) -> list[etree._Element]:
        try:
            result = stylesheet(printout)
        except etree.LxmlError as error:
            raise files.mistake(error) from error
        root = result.getroot()
        if root is None or root.tag not in MARKUP_TOPS:
            # Only serialising turns what disable-output-escaping wrote into tags.
            output = str(result)
            if is_plain and output.strip() and not re.search(r"</\w+>|<br", output, re.IGNORECASE):
                return html_result(f"<pre>{escape(output)}</pre>")
            if is_html(output):
                return html_result(output)
        return [] if root is None else [root, *root.itersiblings("*")]

    return apply
