"""Run sections through their forms many at a time, keeping each label with its item."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

from lxml import etree

from renderer.base.processes.parallel import BATCH
from renderer.render.printout.sections import Header, Section, printout_xml
from renderer.render.transform.form import Form

FormFinder = Callable[[tuple[str, str]], Form]


def apply_forms(
    sections: Iterator[Section], form_for: FormFinder, header: Header
) -> Iterator[tuple[Section, Form, list[etree._Element]]]:
    """Run the forms. Yields each section with its form and its <label>s, in the form's order."""
    while batch := list(islice(sections, BATCH)):
        made = {}
        for key in dict.fromkeys(section.form for section in batch):
            own = [section for section in batch if section.form == key]
            made[key] = iter(_labels_by_section(own, form_for(key), header))
        for place in batch:
            section, labels = next(made[place.form])
            yield section, form_for(section.form), labels


def _labels_by_section(
    sections: list[Section], form: Form, header: Header
) -> list[tuple[Section, list[etree._Element]]]:
    printout_of = partial(printout_xml, header)
    together = _labels(form.labels_together(printout_of(sections))) if len(sections) > 1 else []
    is_one_each = len(together) == len(sections)
    if is_one_each and (form.is_trusted or _show_their_barcodes(together, sections)):
        return [(section, [label]) for section, label in zip(sections, together, strict=True)]
    # A form may skip, double or sort items: only running each alone tells whose label is whose.
    alone = list(map(_labels, form.labels_of_each([printout_of([each]) for each in sections])))
    if is_one_each and all(len(own) == 1 for own in alone):
        owners = _match_to_items(together, [own[0] for own in alone])
        return [(sections[n], [label]) for n, label in zip(owners, together, strict=True)]
    return list(zip(sections, alone, strict=True))


def _show_their_barcodes(labels: list[etree._Element], sections: list[Section]) -> bool:
    barcodes = [section.item.barcode for section in sections]
    return len(set(barcodes)) == len(barcodes) and all(
        barcode == (label.findtext(".//barcode") or "").strip()
        for barcode, label in zip(barcodes, labels, strict=True)
    )


def _labels(tops: list[etree._Element]) -> list[etree._Element]:
    return [e for top in tops for e in (top.findall("*") if top.tag == "labels" else [top])]


def _match_to_items(together: list[etree._Element], alone: list[etree._Element]) -> list[int]:
    """Find whose each label of a batch is, by comparing it with those made one at a time."""
    places = defaultdict(list)
    for number in reversed(range(len(alone))):
        places[etree.tostring(alone[number], with_tail=False)].append(number)
    with suppress(IndexError):
        return [places[etree.tostring(label, with_tail=False)].pop() for label in together]
    # Some differ, as when the form numbers them. Each is then the one that it is most like.
    left = dict(enumerate(map(_words, alone)))
    owners = []
    for words in map(_words, together):
        shared = [len(words & each) for each in left.values()]
        owners.append(list(left)[shared.index(max(shared))])
        del left[owners[-1]]
    return owners


def _words(label: etree._Element) -> set[str]:
    return set(" ".join(label.itertext()).split())
