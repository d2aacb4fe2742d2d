"""Very many accents on one letter are that item's problem, and nobody else's."""

import pytest

from renderer import Item, render_labels
from tests.printed import page_texts

PILES = ["e" + "\u0301" * 80, "\u0915" + "\u093e" * 80, "\u0e01" + "\u0e49" * 200 + "\U00013000"]


@pytest.mark.parametrize("pile", PILES, ids=["above", "beside", "with a missing glyph"])
def test_a_report_prints_every_row(shelfprint, tmp_path, pile):
    books = f"barcode,call_number,title\nB1,QA1,Ta{pile}es\nB2,QA2,Rivers\n"
    result = shelfprint("report", "shelf-list", "-", "-o", "out.pdf", stdin=books)
    assert result.exit_code == 0
    assert "too many accents" in result.stderr or pile == PILES[1]  # which an ellipsis replaces
    text = "".join(page_texts((tmp_path / "out.pdf").read_bytes()))
    assert "QA1" in text and "Rivers" in text


def test_a_report_counts_a_pile_and_does_not_spell_it_out(shelfprint, tmp_path):
    books = "barcode,call_number\nB1,QA1 A" + "\u0323\u0301" * 200 + "\n"
    shelfprint("report", "shelf-list", "-", "-o", "out.pdf", stdin=books)
    (page,) = page_texts((tmp_path / "out.pdf").read_bytes())
    assert "Ạ[U+0323]×199" in page and "[U+0301]×200" in page


def test_only_that_label_is_left_out():
    marks = [f"QA1 {PILES[0]}", "QA2 Vie\u0323\u0302t"]
    document = render_labels([Item(call_number=each) for each in marks], "spine", "25x38mm")
    (problem,) = document.problems
    assert (problem.severity, problem.cause) == ("error", "a letter of 'e' has too many accents")
    assert document.page_count == 1
