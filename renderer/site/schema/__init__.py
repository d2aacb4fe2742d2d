"""What site.toml may hold. Each module declares a group of sections, and `all_sections` lists them.

A section is a class, and a setting is one line in it. `site.read(TheSection)` gives its checked
values; `shelfprint check` and the site.toml that `init` writes follow from the same line.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import MISSING, FrozenInstanceError, dataclass, field, fields
from importlib import import_module
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, dataclass_transform

from renderer.base.problems import ShelfprintError

_GROUPS = ("library", "printing", "inputs", "cataloguing", "mail", "service", "limits")
Key = tuple[str | int, ...]  # a number is a position among [[sections]] of one name, from 0


class SettingError(ShelfprintError):
    """A mistake in site.toml. Its `field` is the dotted key, such as watch.rules.0.printer."""

    def __init__(self, place: "Place", cause: str, advice: str = "") -> None:
        named = ".".join(part for part in place.key if isinstance(part, str))
        alone = ShelfprintError(cause)
        super().__init__(
            f"{named} {cause}", advice, place.file, code=alone.code, params=alone.params
        )
        self.key, self.field = place.key, ".".join(map(str, place.key))


class Place(NamedTuple):
    """Where a setting or a section is written."""

    file: Path = Path("site.toml")
    key: Key = ()

    def at(self, *names: str | int) -> "Place":
        return Place(self.file, (*self.key, *names))


@dataclass(frozen=True)
class Setting:
    """One key: what it holds, and what a person is told about it."""

    type: Literal["text", "whole", "number", "flag", "numbers", "list", "named", "section"]
    help: str = ""
    default: Any = None
    least: float = 0
    most: float = 0
    parts: Sequence[str] = ()  # what each of a list of numbers means
    last_is_optional: bool = False  # of those parts
    choices: Sequence[str] = ()
    any_case: bool = False  # of a choice
    each: Any = None  # the Setting of a list's or a table's entries, or the class of a section
    # Gives the value to use, or raises ShelfprintError with words that follow the key.
    check: Callable[[Any], Any] | None = None
    refers_to: str = ""  # such as "stock": app/setup/settings_check.py looks the value up
    example: Any = None  # for a new site.toml, in place of the default
    is_required: bool = False
    is_secret: bool = False  # it may hold a password, so no message quotes it
    needs_restart: bool = False
    is_inline: bool = False  # a table whose entries are written among the section's own keys

    def declared(self) -> Any:
        usual: Any = (
            {"default_factory": dict} if self.type == "named" else {"default": self.default}
        )
        return field(**usual, repr=not self.is_secret, metadata={"setting": self})


@dataclass_transform()
@dataclass(init=False, repr=False, eq=False, kw_only=True)
class Section:
    """The checked values of one [section]. A subclass's docstring is its help.

    Each behaves as a frozen dataclass. They share their methods, as having those generated for
    every section would slow the start of each command.
    """

    section_name: ClassVar[str]
    example_name: ClassVar[str]  # only where there are several, as in [printers.NAME]
    place: Place = field(default=Place(), compare=False, repr=False)
    written: frozenset[str] = field(default=frozenset(), compare=False, repr=False)  # its keys

    def __init_subclass__(cls, name: str = "", example_name: str = "") -> None:
        cls.section_name, cls.example_name = name, example_name
        dataclass(init=False, repr=False, eq=False)(cls)

    def __init__(self, *in_order: Any, **values: Any) -> None:
        values |= zip(self.settings(), in_order, strict=False)
        for each in fields(self):
            usual = each.default if each.default_factory is MISSING else each.default_factory()
            vars(self)[each.name] = values.pop(each.name, usual)
        if values:
            raise TypeError(f"{type(self).__name__} has no setting {min(values)}")

    def __setattr__(self, name: str, value: object) -> None:
        raise FrozenInstanceError(name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __repr__(self) -> str:
        shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
        return f"{type(self).__name__}({', '.join(shown)})"

    def _values(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in self.settings())

    @classmethod
    def settings(cls) -> dict[str, Setting]:
        """By attribute. The key is the same, less any last underscore: `from_` is `from`."""
        return {each.name: each.metadata["setting"] for each in fields(cls) if each.metadata}

    @staticmethod
    def usual_spelling(key: str) -> str:
        return key

    def conflicts(self) -> Iterator[SettingError]:
        """The mistakes that lie between keys. A faulty value is here at its default."""
        return iter(())

    def mistake(self, key: str, cause: str, advice: str = "") -> SettingError:
        return SettingError(self.place.at(key), cause, advice)


def all_sections() -> dict[str, type[Section]]:
    """Every section of site.toml by name, in the order in which a new site shows them."""
    modules = [import_module(f"{__name__}.{group}") for group in _GROUPS]
    found = (each for module in modules for each in vars(module).values())
    return {each.section_name: each for each in found if getattr(each, "section_name", "")}


def text(help: str, default: str = "", **more: Any) -> Any:
    return Setting("text", help, default, **more).declared()


def whole(help: str, default: int | None, least: int, most: int, **more: Any) -> Any:
    return Setting("whole", help, default, least, most, **more).declared()


def number(help: str, default: float | None, least: float, most: float, **more: Any) -> Any:
    return Setting("number", help, default, least, most, **more).declared()


def flag(help: str, default: bool | None, **more: Any) -> Any:
    return Setting("flag", help, default, **more).declared()


def numbers(help: str, parts: str, least: float, most: float, **more: Any) -> Any:
    """A list with a number for each of the parts, such as "width height"."""
    return Setting("numbers", help, least=least, most=most, parts=parts.split(), **more).declared()


def texts(help: str, example: Sequence[str] | None = None, **of_each: Any) -> Any:
    return Setting("list", help, (), each=Setting("text", **of_each), example=example).declared()


def sections(help: str, each: type[Section], **more: Any) -> Any:
    """Any number of [[sections]] of one name."""
    return Setting("list", help, (), each=Setting("section", each=each), **more).declared()


def named(help: str, each: Setting, **more: Any) -> Any:
    """A table whose keys the site chooses. `choices` and `refers_to` apply to those keys."""
    return Setting("named", help, each=each, **more).declared()
