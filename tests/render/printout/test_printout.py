from datetime import date

import pytest
from lxml import etree

from renderer import Item, ShelfprintError, render_labels
from renderer.render.printout.saved_printouts import read_print_file
from renderer.render.printout.sections import label_section, printout_xml
from renderer.rules.callnumbers.spine import read_spine_rules
from renderer.site import Site

FORM = ("item-copy-label", "20")


def read_printout(data, file):
    (document,) = read_print_file(data, file)
    if isinstance(document, ShelfprintError):
        raise document
    return document


def split(item):
    return read_spine_rules(Site()).pieces(item, print)


def section_of(item):
    return etree.fromstring(printout_xml({}, [label_section(item, FORM, split(item))])).find(
        "section-01"
    )


def test_a_section_has_alephs_names_and_the_pieces():
    item = Item(
        barcode="007",
        call_number="QA76 .P9",
        prefix="Ref",
        description="v.2",
        title="R & D <now>",
        author="Doe, J.",
        imprint="Leeds, 2013",
        arrival_date=date(2013, 5, 16),
        extra={'Say "hi"': "a&b"},
    )
    section = section_of(item)
    assert {child.tag: child.text for child in section}.items() >= {
        "z30-barcode": "007",
        "z13-title": "R & D <now>",
        "bib-info": "Doe, J. R & D <now>\nLeeds, 2013",
        "z30-arrival-date": "05/16/2013",
        "prefix-piece-01": "Ref",
        "call-no-piece-03": ".P9",
        "desc-piece-01": "v.2",
        "call-no-line": "Ref QA76 .P9",
    }.items()
    assert section.find("extra").attrib == {"name": 'Say "hi"'}


@pytest.mark.parametrize("prefix", ["", "Oversize"])
def test_a_prefix_in_the_call_number_stands_once_in_the_running_line(prefix):
    section = section_of(Item(call_number="Oversize PL1459.F8", prefix=prefix))
    assert section.findtext("call-no-line") == "Oversize PL1459.F8"


def test_a_control_character_in_a_call_number_is_refused():
    (problem,) = render_labels([Item(call_number="QA\x0176")]).problems
    assert "U+0001" in problem.cause


def test_alephs_printout_gets_pieces_and_line_breaks():
    printout = read_printout(
        b'## - XML_XSL\n<?xml version="1.0"?>\n<printout><form-name>item-copy-label</form-name>'
        b"<form-format>20</form-format><section-01><z30-call-no>QA76 .P9</z30-call-no>"
        b"<bib-info>One##Two</bib-info></section-01></printout>",
        "f",
    )
    (section,) = printout.sections(split)
    assert "<call-no-piece-02>76<" in section.elements
    assert "One\nTwo" in section.elements


def test_our_own_printout_keeps_hash_signs():
    item = Item(call_number="BOX ##4")
    xml = printout_xml({}, [label_section(item, FORM, split(item))])
    assert next(read_printout(xml, "f").sections(split)).item.call_number == "BOX ##4"


@pytest.mark.parametrize(
    ("xml", "said"),
    [
        (b"<printout>\n<a></printout>", "line 2"),
        (b"<record/>", "not a printout"),
        (
            b'<!DOCTYPE printout [<!ENTITY e SYSTEM "other.txt">]>'
            b"<printout><form-name>x</form-name><section-01>&e;</section-01></printout>",
            "entity",
        ),
    ],
)
def test_a_bad_printout_is_explained(xml, said):
    with pytest.raises(ShelfprintError, match=said):
        read_printout(xml, "f")
