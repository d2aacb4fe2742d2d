"""Strips: the pieces of a report between which a page may end."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from renderer.render.output.marks import MM, Group, Mark

TALLEST_UNBROKEN = 100 * MM  # a taller row or box may run on to the next page


@dataclass(slots=True)
class Strip:
    """A piece that stays on one page. Its marks are from its own top and the page's left."""

    height: float
    marks: Sequence[Mark]
    keep: bool = False  # on one page with the next strip
    repeat: Sequence["Strip"] = ()  # what goes above it if it opens a page
    new_page: bool = False
    overhang: float = 0  # how far its marks reach below it, beside those of the next strips

    def __reduce__(self) -> tuple[object, ...]:  # several times as quick as pickling slots
        fields = self.height, self.marks, self.keep, self.repeat, self.new_page, self.overhang
        return Strip, fields


def stacked(some: Iterable[Strip], y: float = 0) -> Strip:
    """Join strips, one under another, into one."""
    marks: list[Mark] = []
    return Strip(stack(some, y, marks), marks)


def stack(some: Iterable[Strip], y: float, marks: list[Mark]) -> float:
    """Add the strips' marks one under another, and return where they end."""
    for strip in some:
        if strip.marks:
            marks.append(Group(0, y, strip.marks))
        y += strip.height
    return y


def height_of(some: Iterable[Strip]) -> float:
    height = 0.0
    for strip in some:  # quicker than sum(), as there is seldom more than one
        height += strip.height
    return height
