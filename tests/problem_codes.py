"""Find every code that a problem can have. `python -m tests.problem_codes` lists the new ones.

It adds them to problem_codes.txt, and never takes one out.
"""

import ast
import re
from pathlib import Path

from renderer.base.built_in import BUILT_IN
from renderer.base.language import translatable
from renderer.base.problems import Problem

LISTED = Path(__file__).with_name("problem_codes.txt")
_TRANSLATES = ("_", "translatable", "ngettext")
_TAKES_A_CAUSE = re.compile(r".*Error|Problem|problem|mistake")


def listed_codes():
    return set(LISTED.read_text("utf-8").split())


def source_nodes():
    for path in sorted((BUILT_IN / "renderer").rglob("*.py")):
        yield from ast.walk(ast.parse(path.read_bytes()))


def given_codes(nodes):
    """The codes that the source spells out, which no rewording can change."""
    values = []
    for node in nodes:
        if isinstance(node, ast.keyword) and node.arg == "code":
            values.append(node.value)
        elif isinstance(node, ast.Assign) and _name(node.targets[0]) == "code":
            values.append(node.value.body if isinstance(node.value, ast.IfExp) else node.value)
        elif isinstance(node, ast.Call) and _name(node.func) == "with_code":
            values.append(node.args[1])
    return {text for text in map(_text, values) if re.fullmatch(r"[a-z]+(-[a-z]+)+", text)}


def worded_codes(nodes):
    """The codes made from causes. Those start in lower case, or go straight into an error."""
    causes = []
    for node in nodes:
        if not (template := _template(node))[:1].isupper():
            causes.append(template)
        if isinstance(node, ast.Call) and _TAKES_A_CAUSE.fullmatch(_name(node.func)):
            place = int(_name(node.func).lower() == "problem")  # after the severity
            causes += (_template(x) for cause in node.args[place:][:1] for x in ast.walk(cause))
    return {Problem("error", translatable(each)).code for each in set(causes)} - {""}


def _template(node):
    is_message = isinstance(node, ast.Call) and _name(node.func) in _TRANSLATES and node.args
    return _text(node.args[0]) if is_message else ""


def _name(node):
    return getattr(node, "id", "") or getattr(node, "attr", "")


def _text(node):
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


if __name__ == "__main__":
    nodes = list(source_nodes())
    codes = listed_codes() | given_codes(nodes) | worded_codes(nodes)
    LISTED.write_text("".join(f"{code}\n" for code in sorted(codes)), "utf-8")
