"""A form: a file that turns a printout into page markup."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import cache, cached_property, lru_cache
from html import unescape
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from lxml import etree

from renderer.base.items import FIELDS, Item
from renderer.base.language import _
from renderer.base.problems import ShelfprintError, did_you_mean
from renderer.render.transform.compiled import XSL_SUFFIXES, compiled_form, find_file
from renderer.render.transform.design import DESIGN_SUFFIX
from renderer.render.transform.html import HTML_RESULT
from renderer.site import BUILT_IN, Site, read_text
from renderer.site.stamps import stamp

if TYPE_CHECKING:
    from renderer.render.transform.design.schema import Design

Xml = bytes | etree._Element

JINJA_SUFFIXES = (".xml.j2", ".xml.jinja", ".j2", ".jinja", ".jinja2")
SUFFIXES = (*XSL_SUFFIXES, *JINJA_SUFFIXES, DESIGN_SUFFIX)
_BUILT_IN_FOLDERS = (BUILT_IN / "xsl", BUILT_IN / "forms")
_INCLUDED = re.compile(r"""(?:href=|extends |include |import |from )["']([\w./-]+)""")
LABEL_FORMS = ("item-copy-label", "item-issue-label")


def form_name(path: Path) -> str | None:
    """Get a form's name from its file's. Returns None for a file that is not a form."""
    suffix = next((each for each in SUFFIXES if path.name.lower().endswith(each)), None)
    return path.name[: -len(suffix)] if suffix else None


def form_folders(site: Site) -> list[Path]:
    """Where forms are looked for, the site's folders first."""
    return list(_form_folders(site, site.folder and stamp(site.folder)))


@lru_cache(maxsize=16)
def _form_folders(site: Site, _stamp: object) -> list[Path]:
    folders = site.folders("xsl") + site.folders("forms")
    return sorted(folders, key=lambda folder: folder.parent != site.folder)


class Form:
    """XSL, Jinja or a design, compiled when first used. `name` and `number` head its printout."""

    def __init__(self, path: Path, name: str, number: str, site: Site) -> None:
        self.path, self.name, self.number = path, name, number
        self.key = (name, number)
        self.is_design = path.name.lower().endswith(DESIGN_SUFFIX)
        self.folders = form_folders(site)
        if path.parent not in self.folders:
            self.folders.insert(0, path.parent)
        self._site = site
        self._sources = [path]
        self._images: dict[str, Path | None] = {}
        self._font_errors: dict[str, ShelfprintError | None] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """Cross to another process without what has been read and compiled."""
        return Form, (self.path, self.name, self.number, self._site)

    @property
    def is_ours(self) -> bool:
        return self.path.parent in _BUILT_IN_FOLDERS

    @cached_property
    def is_trusted(self) -> bool:
        """Whether it is a design, or built in with all it includes. Others run in a child."""
        if self.is_design:
            return True
        own = [folder for folder in self.folders if folder not in _BUILT_IN_FOLDERS]
        return self.is_ours and not any(
            (folder / name).exists() for folder in own for name in _built_in_parts(self.path)
        )

    @cached_property
    def declared(self) -> dict[str, str]:
        """What the form says of itself in <?form title="…" stock="…" needs="…"?>."""
        if not self.is_design:
            return _declared_in(self.source)
        with suppress(ValueError, RecursionError):  # a faulty design is listed all the same
            values = tomllib.loads(self.source)
            return {key: values[key] for key in ("title", "stock") if type(values.get(key)) is str}
        return {}

    @property
    def title(self) -> str:
        """As a list of forms shows it. It is empty if the form has none, or cannot be read."""
        with suppress(ShelfprintError):
            return str(_(title)) if (title := self.declared.get("title")) else ""
        return ""

    @property
    def usual_stock(self) -> str | None:
        return self.design.stock if self.is_design else self.declared.get("stock")

    @cached_property
    def design(self) -> "Design":
        """The checked design, for a form that is one."""
        from renderer.render.transform.design.reading import read_design

        return read_design(self.source, self.path, self._site, self.image)

    @cached_property
    def code(self) -> str:
        """The XSL or Jinja that is run. A design is written out as Jinja."""
        if not self.is_design:
            return self.source
        from renderer.render.transform.design.as_jinja import as_jinja

        return as_jinja(self.design, self._site)

    @cached_property
    def kind(self) -> str | None:
        """Whether it writes a "label" or a "report", where it or a form it builds on shows that."""
        if self.is_design:
            return "label"
        parts = filter(None, (find_file(n, self.folders) for n in _INCLUDED.findall(self.source)))
        sources = chain([self.source], map(_source_of, parts))
        tags = (set(re.findall(r"[<_](label|report)(?:-parts|[\s>])", each)) for each in sources)
        found = next(filter(None, tags), set())
        return found.pop() if len(found) == 1 else None

    def needs_of(self, item: Item) -> list[str]:
        """The fields whose absence from this item deserves a warning."""
        return self._needs[item.is_issue]

    @property
    def needs(self) -> list[str]:
        """The fields whose absence from a book deserves a warning."""
        return self._needs[0]

    @cached_property
    def _needs(self) -> tuple[list[str], list[str]]:
        """Of a book, and of an issue."""
        declared = _declared_in(self.code)
        of_books = declared.get("needs", "barcode call_number")
        fields = of_books.split(), declared.get("issue_needs", of_books).split()
        for unknown in set(chain(*fields)) - set(FIELDS):
            cause = _("the form needs '{unknown}', which is not an item field").format(
                unknown=unknown
            )
            raise self.mistake(cause, did_you_mean(unknown, FIELDS), ["needs="])
        return fields

    @cached_property
    def counts_as(self) -> list[str]:
        """The kinds of label that it prints, which the record of printing counts apart."""
        if self.is_design:
            return self.design.counts_as
        if "counts" in self.declared:
            return self.declared["counts"].split()
        # As in Aleph, forms from 20 on are spine labels.
        is_spine = (self.name in LABEL_FORMS and self.number >= "20") or "barcode" not in self.needs
        return ["spine" if is_spine else "internal"]

    @property
    def source(self) -> str:
        return _source_of(self.path)

    def apply(self, printout: etree._Element) -> list[etree._Element]:
        """Run the form, and return its page markup. HTML becomes a report, or labels."""
        if self.name in LABEL_FORMS:
            return self.labels(printout)
        (tops,) = self._run([printout])
        for top in () if self.is_trusted else tops:
            for font in dict.fromkeys(each.get("font", "") for each in top.xpath("//*[@font]")):
                if error := self._font_error(font):
                    raise self.mistake(error.cause, error.advice, [f'"{font}"', "font="])
        return self._html_to_markup(tops, as_label=False)

    def labels(self, printout: etree._Element) -> list[etree._Element]:
        """Run the form to make labels. One that writes HTML is run once for each item."""
        (tops,) = self._run([printout])
        if not _is_html(tops) or len(printout.findall("section-01")) < 2:
            return self._html_to_markup(tops, as_label=True)
        return list(chain.from_iterable(self.labels_of_each(list(_split_by_item(printout)))))

    def labels_of_each(self, printouts: Sequence[Xml]) -> list[list[etree._Element]]:
        """Run the form on several printouts, which hold one item each."""
        return [self._html_to_markup(tops, as_label=True) for tops in self._run(printouts)]

    def labels_together(self, printout: Xml) -> list[etree._Element]:
        """Run the form on many items at once. Gives nothing if it must take them singly."""
        (tops,) = self._run([printout])
        return [] if _is_html(tops) else tops

    def image(self, name: str) -> Path | None:
        if name not in self._images:  # the search takes longer than laying out a label
            self._images[name] = find_file(name, self.folders)
        return self._images[name]

    def _run(self, printouts: Sequence[Xml]) -> list[list[etree._Element]]:
        trees = (etree.fromstring(p) if isinstance(p, bytes) else p for p in printouts)
        if self.is_design:
            from renderer.render.transform.jinja import compile_jinja_text

            return list(map(compile_jinja_text(self.code, self.path), trees))
        if self.is_trusted:
            form = compiled_form(self.path, self.folders)
            self._sources = form.sources
            return list(map(form.apply, trees))
        from renderer.render.transform.sandboxed_form import run_sandboxed_form
        from renderer.site.limits import read_limits

        data = [p if isinstance(p, bytes) else etree.tostring(p) for p in printouts]
        limits = read_limits(self._site)
        made, self._sources = run_sandboxed_form(self.path, self.folders, data, limits)
        return made

    def _html_to_markup(self, tops: list[etree._Element], as_label: bool) -> list[etree._Element]:
        if not _is_html(tops):
            return tops
        from renderer.render.transform.html.adapter import adapt
        from renderer.render.transform.html.column_markup import FormResources

        resources = FormResources(self.image, lambda font: not self._font_error(font))
        return [adapt(tops[0].text or "", resources, as_label)]

    def _font_error(self, font: str) -> ShelfprintError | None:
        from renderer.render.layout.faces import Face
        from renderer.render.layout.text import typesetter

        if font not in self._font_errors:
            try:
                typesetter(self._site).in_face(Face(font))
            except ShelfprintError as error:
                self._font_errors[font] = error
        return self._font_errors.setdefault(font, None)

    def mistake(self, cause: str, advice: str, clues: Sequence[str]) -> ShelfprintError:
        """Make an error about the form's output, at the first line of its files that has a clue."""
        for clue in clues:
            for path in self._sources:
                source = _source_of(path).replace("'", '"')
                if (at := source.find(clue)) >= 0:
                    return ShelfprintError(cause, advice, path, source.count("\n", 0, at) + 1)
        return ShelfprintError(cause, advice, self.path)


def _declared_in(code: str) -> dict[str, str]:
    found = re.search(r"<\?form\s([^>]*)\?>", code)
    pairs = re.findall(r"""(\w+)=(["'])(.*?)\2""", found[1]) if found else []
    return {name: unescape(value) for name, __, value in pairs}


@cache
def _built_in_parts(path: Path) -> frozenset[str]:
    """List the files that a built-in form includes, directly or through others."""
    names = _INCLUDED.findall(_source_of(path))
    parts = filter(None, (find_file(name, _BUILT_IN_FOLDERS) for name in names))
    return frozenset(names).union(*map(_built_in_parts, parts))


def _is_html(tops: list[etree._Element]) -> bool:
    return bool(tops) and tops[0].tag == HTML_RESULT


def _split_by_item(printout: etree._Element) -> Iterator[etree._Element]:
    """Make a printout for each item, with everything that is not another item."""
    shared = [child for child in printout if child.tag != "section-01"]
    for section in printout.iterchildren("section-01"):
        single = etree.Element(printout.tag)
        single.extend(map(deepcopy, [*shared, section]))
        yield single


def _source_of(path: Path) -> str:
    return _read_source(path, stamp(path))


@lru_cache(maxsize=128)
def _read_source(path: Path, _stamp: object) -> str:
    try:
        return read_text(path)
    except ShelfprintError:
        if path.suffix.lower() not in XSL_SUFFIXES or not path.is_file():
            raise
        return path.read_text("latin-1")  # XML may declare an encoding of its own
