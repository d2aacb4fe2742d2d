"""Aleph's switches, from its own tab100 and pc_server_defaults, under site.toml's [switches]."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import Site
from renderer.site.schema.cataloguing import LONGEST_BIND_PERIOD as LONGEST_BIND_PERIOD
from renderer.site.schema.cataloguing import Switches as Switches
from renderer.site.tables import aleph_text

_SPELLINGS = "|".join(name.replace("_", "[-_]") for name in Switches.settings())
_NAME = rf"(?P<name>(?a:{_SPELLINGS}))(?![\w-])"
# Each file's way of setting a switch. Aleph's hundreds of other settings are passed over.
_SYNTAX = {"tab100": "{}=VALUE", "pc_server_defaults": "setenv {} VALUE"}
_MENTION = re.compile(rf"\s*(?:setenv\s+|set\s+)?{_NAME}", re.IGNORECASE)
_SETTING = {
    "tab100": re.compile(rf"\s*{_NAME}\s*=(?P<value>[^!#]*)", re.IGNORECASE),
    "pc_server_defaults": re.compile(rf"\s*setenv\s+{_NAME}(?P<value>[^#;]*)", re.IGNORECASE),
}


def read_switches(site: Site) -> Switches:
    own = site.read(Switches)
    values: dict[str, Any] = {}
    for name in _SYNTAX:
        for path in site.tables(name)[:1]:
            values.update(_aleph_switches(path))
    return replace(own, **{name: values[name] for name in values.keys() - own.written})


def _aleph_switches(path: Path) -> Iterator[tuple[str, int | bool]]:
    for number, line in enumerate(aleph_text(path).split("\n"), 1):
        if not (mention := _MENTION.match(line)):
            continue
        written = mention["name"]
        if not (setting := _SETTING[path.name].match(line)):
            advice = f"Write {_SYNTAX[path.name].format(written)}."
            raise ShelfprintError(
                _("cannot read the setting of {written}").format(written=written),
                advice,
                path,
                number,
            )
        name, value = (
            Switches.usual_spelling(written),
            setting["value"].strip().strip("\"'").strip(),
        )
        if not value:
            continue  # Aleph's way of leaving the default
        if name == "serial_bind_period":
            if not re.fullmatch("0*[0-9]{1,4}", value):
                cause = _(
                    "{written} must be from 0 to {longest_bind_period} days, not '{value}'"
                ).format(written=written, longest_bind_period=LONGEST_BIND_PERIOD, value=value)
                raise ShelfprintError(cause, "", path, number)
            yield name, int(value[-4:])
        elif value.upper() in ("Y", "N"):
            yield name, value.upper() == "Y"
        else:
            raise ShelfprintError(
                _("{written} must be Y or N, not '{value}'").format(written=written, value=value),
                "",
                path,
                number,
            )
