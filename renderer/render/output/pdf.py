"""Write pages of marks, with their fonts and pictures, as a PDF on reportlab's canvas."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from renderer.render.output.drawing import draw
from renderer.render.output.embedding import EmbeddedFont
from renderer.render.output.fonts import Font
from renderer.render.output.marks import Mark, Page, PendingResource
from renderer.render.output.reportlab_internals import CompactCanvas


def write_pdf(pages: Iterable[Page], title: str = "") -> bytes:
    """Make a PDF, taking one page at a time. The same pages always give the same bytes."""
    writer = _Writer(title)
    for page in pages:
        writer.page(page)
    return writer.finish()


class _Writer:
    def __init__(self, title: str) -> None:
        self._canvas = canvas = CompactCanvas()
        canvas.setTitle(title.encode(errors="replace").decode())
        canvas.setAuthor("")
        canvas.setSubject("")
        canvas.setCreator("Shelfprint")
        canvas.setViewerPreference("PrintScaling", "None")
        # Plain text is in a font's first subset. Shaped text starts another when one is full.
        self._fonts: dict[str, list[EmbeddedFont]] = {}
        self._images: dict[Path, str] = {}
        self._unfinished: list[tuple[str, Page]] = []

    def page(self, page: Page) -> None:
        self._canvas.setPageSize((page.width, page.height))
        self._canvas.addLiteral(self._operators(page, page.marks))
        if page.last:  # a form XObject can be drawn now and filled in later
            name = f"Last{len(self._unfinished)}"
            self._canvas.addLiteral(f"/{name} Do")
            self._unfinished.append((name, page._replace(marks=())))
        self._canvas.showPage()

    def finish(self) -> bytes:
        canvas = self._canvas
        for name, page in self._unfinished:
            operators = self._operators(page, page.last() if page.last else ())
            canvas.add_form(name, (page.width, page.height), operators)
        if self._images:
            self._add_pictures()
        for subsets in self._fonts.values():
            for subset in subsets:
                subset.add_to(canvas)
        return bytes(canvas.getpdfdata())

    def _add_pictures(self) -> None:
        from renderer.render.output.images import draw_image

        canvas = self._canvas
        for number, path in enumerate(self._images):
            canvas.beginForm(f"Picture{number}", -1, -1, 2, 2)  # roomy, so that no edge is clipped
            draw_image(canvas, path)
            canvas.endForm()

    def _operators(self, page: Page, marks: Sequence[Mark]) -> str:
        operators, pending, plain, __ = draw(marks, page.dpi, page.height)
        if " rg " in operators:  # pages are compressed, so this is how Document.png can tell
            self._canvas.setKeywords("colour")
        for font, text in plain.items():
            self._subsets(font)[0].plain.update(text)
        return operators % tuple(self._resource_names(pending)) if pending else operators

    def _resource_names(self, pending: Iterable[PendingResource]) -> Iterator[str]:
        for each in pending:
            if isinstance(each, Path):
                if each not in self._images:
                    self._images[each] = self._canvas.share_form(f"Picture{len(self._images)}")
                yield self._images[each]
                continue
            font, clusters = each
            subsets = self._subsets(font)
            if subsets[-1].is_full:
                subsets.append(EmbeddedFont(font, f"{font.key}-{len(subsets)}"))
            yield subsets[-1].name
            yield subsets[-1].encode(clusters)

    def _subsets(self, font: Font) -> list[EmbeddedFont]:
        if font.key not in self._fonts:
            self._fonts[font.key] = [EmbeddedFont(font, font.key)]
        return self._fonts[font.key]
