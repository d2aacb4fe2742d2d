"""Colours, and the ink that stays legible on one when a printer has only black."""

import re
from typing import Literal, NamedTuple

from renderer.base.language import _

# What a printer makes of a colour. One for labels has no greys: a dot is black or blank.
Shades = Literal["colour", "grey", "black"]

# A one-colour printer inks a dot whose grey is below this, of 255, and leaves the rest blank.
DARKEST_BLANK = 128
# By grey, 255 where it inks a dot. Dithering would fray bars and words.
INKED = [255] * DARKEST_BLANK + [0] * (256 - DARKEST_BLANK)
BLACK_OR_WHITE = [255 - ink for ink in INKED]  # the same, as the greys of a picture
_LEAST_CONTRAST = 125  # in grey, between words and what they stand on
_LIGHTEST_INK, _DARKEST_LIGHT_INK = 88, 200  # beyond these, thin strokes drop out at 203 dpi


class Colour(NamedTuple):
    red: int
    green: int
    blue: int

    @property
    def grey(self) -> int:
        """How light it is without colour, from 0 to 255, as PDFium rasterises it."""
        return (30 * self.red + 59 * self.green + 11 * self.blue) // 100

    @property
    def is_dark(self) -> bool:
        return self.grey < DARKEST_BLANK

    @property
    def code(self) -> str:
        return f"#{bytes(self).hex()}"


BLACK, WHITE = Colour(0, 0, 0), Colour(255, 255, 255)
NAMED_COLOURS = {
    "black": BLACK,
    "white": WHITE,
    "grey": Colour(200, 200, 200),
    "red": Colour(198, 40, 40),
    "orange": Colour(255, 160, 50),
    "yellow": Colour(255, 224, 60),
    "green": Colour(27, 110, 50),
    "blue": Colour(31, 78, 158),
    "purple": Colour(122, 46, 142),
    "pink": Colour(248, 170, 200),
    "brown": Colour(110, 70, 40),
}


def read_colour(text: str) -> Colour:
    """Read a name, #rgb or #rrggbb. Raises ValueError, with what is wanted, for anything else."""
    text = text.strip().lower().replace("gray", "grey")
    if text in NAMED_COLOURS:
        return NAMED_COLOURS[text]
    if not re.fullmatch("#([0-9a-f]{3}){1,2}", text):
        raise ValueError(
            _("a colour such as #1f4e9e, or one of {named_colours}").format(
                named_colours=", ".join(NAMED_COLOURS)
            )
        )
    digits = text[1:] if len(text) == 7 else "".join(digit * 2 for digit in text[1:])
    return Colour(*bytes.fromhex(digits))


def legible_ink(asked: Colour | None, ground: Colour) -> Colour:
    """The ink for words on a ground: light on a dark one, and dark on a light one.

    An ink that is asked for is made darker or lighter if a one-colour printer would lose it.
    """
    extreme = WHITE if ground.is_dark else BLACK
    if asked is None or (asked.is_dark and ground.is_dark) or asked == WHITE:
        return extreme
    if ground.is_dark:
        wanted = max(asked.grey, ground.grey + _LEAST_CONTRAST, _DARKEST_LIGHT_INK)
    else:
        wanted = min(asked.grey, ground.grey - _LEAST_CONTRAST, _LIGHTEST_INK)
    if wanted == asked.grey:
        return asked
    share = (wanted - asked.grey) / (extreme.grey - asked.grey)
    return Colour(*(round(own + (extreme.red - own) * share) for own in asked))
