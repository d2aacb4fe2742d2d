"""Enumeration: how each level counts, and how its numbers are written."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.base.text.roman import from_roman, to_roman

Numbers = list[range]  # one for each level; longer than one in a combined issue


@dataclass(frozen=True, slots=True)
class Level:
    code: str
    units: int | None  # $u, where it is a number
    varies: bool  # $u is var or und
    highest: int | None  # the last place before the level above moves on
    restarts: bool
    scheme: str  # $z
    published: frozenset[int]  # these three are places, from $y
    omitted: frozenset[int]
    combined: tuple[range, ...]
    # The start issue settles the rest.
    write: Callable[[int], str] = str
    offset: int = 0  # a continuing number that ends a unit of the level above

    def place(self, number: int) -> int:
        """Where a number stands within the level above, from 1."""
        if self.restarts or not self.highest:
            return number
        return (number - self.offset - 1) % self.highest + 1

    def run(self, number: int) -> range:
        """The number, with those that $y combines it with."""
        for run in self.combined:
            if (place := self.place(number)) in run:
                return range(number - place + run.start, number - place + run.stop)
        return range(number, number + 1)

    def step(self, number: int, by: int) -> int:
        """The next number in use, up or down, heedless of restarting."""
        if not (self.published or self.omitted):
            return number + by
        for each in range(number + by, number + by * 10_000, by):
            place = self.place(each)
            unlisted = self.published and 0 < place <= max(self.published)
            if place not in self.omitted and (place in self.published or not unlisted):
                return each
        advice = _("Remove some numbers from its list.")
        raise ShelfprintError(_("$y omits every number of ${code}").format(code=self.code), advice)

    def leaves_unit(self, number: int, neighbour: int) -> bool:
        """Whether the neighbouring number falls in another unit of the level above."""
        place = self.place(number) + neighbour - number
        if neighbour < number:
            return place < 1
        return self.highest is not None and place > self.highest

    def text(self, run: range) -> str:
        first = self.write(run.start)
        return first if len(run) == 1 else f"{first}/{self.write(run[-1])}"


def next_numbers(levels: Sequence[Level], numbers: Numbers, turns: bool | None) -> Numbers:
    """Number the next issue. `turns` says whether the top level moves on; None leaves it to $u."""
    numbers = list(numbers)
    for depth in reversed(range(len(levels))):
        level, last = levels[depth], numbers[depth][-1]
        if depth == 0 and turns is False:
            break
        number = level.step(last, 1)
        by_units = depth > 1 or (depth == 1 and turns is None)
        carries = depth > 0 and (turns or (by_units and level.leaves_unit(last, number)))
        numbers[depth] = level.run(level.step(0, 1) if carries and level.restarts else number)
        if not carries:
            break
    return numbers


def previous_numbers(levels: Sequence[Level], numbers: Numbers, by_units: bool) -> Numbers | None:
    """Number the issue before. None at the start of the top level's unit."""
    numbers = list(numbers)
    for depth in reversed(range(len(levels))):
        level, first = levels[depth], numbers[depth].start
        number = level.step(first, -1)
        if depth == 0 and len(levels) > 1:
            return None
        bounded = depth > 1 or (depth == 1 and (by_units or level.restarts))
        borrows = bounded and level.leaves_unit(first, number)
        if borrows and level.restarts:
            number = level.step((level.highest or 0) + 1, -1)
        if number < 1:
            return None
        numbers[depth] = level.run(number)
        if not borrows:
            break
    return numbers


def last_numbers_before(levels: Sequence[Level], first: Numbers) -> Numbers | None:
    """Number the last issue of the volume before, given a volume's first issue."""
    ends = []
    for depth, (level, number) in enumerate(zip(levels, first, strict=True)):
        following = (level.highest or 0) + 1 if depth and level.restarts else number.start
        if (end := level.step(following, -1)) < 1:
            return None
        ends.append(level.run(end))
    return ends


def read_number(level: Level, text: str) -> tuple[Level, range]:
    """Parse a start value such as "3/4", "XII" or "B", and set its level to write alike."""
    parts = [part.strip() for part in text.split("/")]
    (first, write), (last, __) = _read_part(level, parts[0]), _read_part(level, parts[-1])
    if write is not level.write:
        level = replace(level, write=write)
    return level, range(first, last + 1) if last > first else level.run(first)


def _read_part(level: Level, text: str) -> tuple[int, Callable[[int], str]]:
    scheme = level.scheme
    lower = scheme[1:2] == "b" or (scheme[1:2] != "c" and text.islower())
    case = str.lower if lower else str.upper
    styled = to_roman if scheme[2:4] == "rn" else _letters if scheme.startswith("b") else None
    if re.fullmatch("[0-9]{1,9}", text):
        return int(text), (lambda number: case(styled(number))) if styled else str
    if match := re.fullmatch("([^0-9]*)([0-9]{1,9})([^0-9]*)", text):  # S1, 12A
        before, digits, after = match.groups()
        return int(digits), lambda number: f"{before}{number}{after}"
    if scheme.startswith("e") and len(set(text)) == 1:  # *, **, ***
        return len(text), lambda number: text[0] * number
    # Without $z, a lone C, D, L or M is more likely a letter.
    may_be_roman = styled is to_roman or (not styled and text.upper() not in ("C", "D", "L", "M"))
    if may_be_roman and (value := from_roman(text)):
        return value, lambda number: case(to_roman(number))
    if styled is not to_roman and re.fullmatch("[A-Za-z]{1,2}", text):
        value = sum((ord(c) - 64) * 26**power for power, c in enumerate(text.upper()[::-1]))
        return value, lambda number: case(_letters(number))
    cause = _("the start's ${code} '{text}' cannot be counted on from")
    advice = _("Give a number, a Roman numeral or a letter, without its caption.")
    raise ShelfprintError(cause.format(code=level.code, text=text), advice)


def _letters(number: int) -> str:
    """Write a number as letters: A to Z, then AA."""
    text = ""
    while number > 0:
        number, letter = divmod(number - 1, 26)
        text = chr(65 + letter) + text
    return text or "0"
