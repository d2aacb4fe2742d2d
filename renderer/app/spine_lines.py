"""Show how each item of an input would be split on a spine, without laying out any label."""

from collections.abc import Iterator

from renderer.app.inputs import Inputs
from renderer.app.results import items_among
from renderer.base.items import Item
from renderer.base.problems import Problem
from renderer.rules.callnumbers.shown_location import at_label_location
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.site.names import read_names
from renderer.site.switches import read_switches


def items_with_spines(inputs: Inputs, problems: list[Problem]) -> Iterator[tuple[Item, list[str]]]:
    """Each item as it was read, with the lines of its spine."""
    rules = read_spine_rules(inputs.site)
    names, restore = read_names(inputs.site), read_switches(inputs.site).item_label_restore
    for item in items_among(inputs.entries(), problems, required=False):
        labelled = names.named(at_label_location(item, restore, problems.append))
        yield item, [piece.text for piece in rules.pieces(labelled, problems.append)]
