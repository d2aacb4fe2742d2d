"""Try a form on sample items."""

from dataclasses import replace
from datetime import date
from pathlib import Path

from lxml import etree

from renderer.app.labels.plan import LabelChoices, plan_labels
from renderer.base.items import Extra, Item
from renderer.base.problems import Problem
from renderer.render.labels import assemble, label_document
from renderer.render.printout.fields import item_elements
from renderer.render.printout.sections import report_xml, row_section
from renderer.render.transform.form import LABEL_FORMS, Form
from renderer.site import Site

# The samples' barcodes are not the site's, and a form may print nothing for some kinds of item.
_EXPECTED = ("failed-check", "empty-label")
SAMPLE_BOOK = Item(
    barcode="39001000000017",
    call_number="QA76.73 .P98 2019",
    scheme="lc",
    library="MAIN",
    collection="GEN",
    material="BOOK",
    status="01",
    title="A sample title",
    author="Sample, Author",
    imprint="Place : Publisher, 2019",
    year="2019",
    record_id="000000001",
    extra={Extra.SECOND_CALL_NUMBER: "005.133 SAM"},
)
SAMPLE_ISSUE = replace(
    SAMPLE_BOOK,
    barcode="39001000000025",
    material="ISSUE",
    description="v.2:no.3",
    copy="2",
    arrival_date=date(2019, 3, 1),
    extra={},
)
SAMPLES = (SAMPLE_BOOK, SAMPLE_ISSUE)


def is_label_form(form: Form) -> bool:
    return form.kind == "label" or form.name in LABEL_FORMS


def try_label_form(path: Path, site: Site) -> list[Problem]:
    """Print the samples with a form, and say why any is left out. Built-in rules split them."""
    run = plan_labels(LabelChoices(str(path)), site)
    problems: list[Problem] = []
    sections = assemble(SAMPLES, replace(run, site=Site()), problems)
    found = label_document(sections, run, problems).problems
    return [each for each in found if is_forms_fault(each)]


def is_forms_fault(problem: Problem) -> bool:
    """Whether an item was left out that another form or stock might print."""
    return problem.severity == "error" and problem.code not in _EXPECTED


def sample_printout(form: Form) -> etree._Element:
    """For a report, slip or letter: an item in section-01, and a section-02 for each sample."""
    header = {"report-title": "Sample", "report-rows": str(len(SAMPLES))}
    rows = [f"<section-01>{item_elements(SAMPLE_BOOK)}</section-01>"]
    rows += (row_section(item, {}, "") for item in SAMPLES)
    root = etree.fromstring(report_xml(form.key, header, {}, rows))
    root.remove(root.findall("section-01")[0])  # the summary, which is empty
    return root
