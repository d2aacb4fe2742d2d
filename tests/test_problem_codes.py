"""Programs go by a problem's code, so rewording a message must not change one unnoticed."""

import re

import pytest

from renderer.base.built_in import BUILT_IN
from tests.problem_codes import given_codes, listed_codes, source_nodes, worded_codes

_COMPARED = re.compile(r"""\bcode\b[^\n=]{0,8}(?:[=!]==?|"eq",) "([a-z]+(?:-[a-z]+)+)\"""")


@pytest.fixture(scope="module")
def codes():
    nodes = list(source_nodes())
    return given_codes(nodes), worded_codes(nodes)


def test_no_code_is_lost_and_each_new_one_is_listed(codes):
    present = set.union(*codes)
    assert not listed_codes() - present, "Keep it with code=, or unlist it if it can never arise."
    assert not present - listed_codes(), "Run python -m tests.problem_codes."


def test_the_source_and_the_manual_rely_only_on_codes_that_are_spelt_out(codes):
    from renderer.app.previews.samples import _EXPECTED

    files = (x for end in ("py", "js", "html") for x in (BUILT_IN / "renderer").rglob(f"*.{end}"))
    compared = {code for file in files for code in _COMPARED.findall(file.read_text("utf-8"))}
    (row,) = re.findall(r"\| `code` \|.*", (BUILT_IN / "docs" / "api.md").read_text("utf-8"))
    named = set(re.findall(r"`(\w+-[\w-]+)`", row))
    assert {"edited-meanwhile", "unused-key-field", "no-inventory"} <= compared and named
    assert compared | named | set(_EXPECTED) <= codes[0]
