"""Read files of ICCD records, and check each record against its model."""

from collections.abc import Collection, Iterator

from renderer.app.inputs import Inputs
from renderer.app.results import ItemsRefusedError
from renderer.base.language import _
from renderer.base.problems import Problem
from renderer.rules.heritage.models import model_for
from renderer.rules.heritage.records import Record
from renderer.rules.heritage.validation import Validator
from renderer.sources.iccd import read_records
from renderer.sources.readers import format_of


def heritage_records(inputs: Inputs, problems: list[Problem]) -> Iterator[tuple[Record, Validator]]:
    """The files' ICCD records, each with its model's validator. There must be at least one."""
    validators: dict[tuple[str, str], Validator] = {}
    for file in inputs.files:
        with inputs.open(file) as source:
            if format_of(source) != "iccd":
                raise source.mistake(_("this is not a file of ICCD records"), _("Give their XML."))
            for record in read_records(source):
                if isinstance(record, Problem):
                    problems.append(record)
                    continue
                if (kind := (record.type, record.version)) not in validators:
                    validators[kind] = Validator(model_for(*kind, inputs.site))
                yield record, validators[kind]
    if not validators:
        raise ItemsRefusedError(_("the input has no record that can be read"), problems)


def check_records(inputs: Inputs, problems: list[Problem]) -> Iterator[Problem]:
    """The records' faults. What could not be read or checked goes in `problems`."""
    used: dict[Validator, None] = {}
    for record, validator in heritage_records(inputs, problems):
        used[validator] = None
        yield from validator.problems(record, "error")
    problems += _unchecked(used)


def _unchecked(validators: Collection[Validator]) -> Iterator[Problem]:
    """Warn once of what could not be checked, so that silence does not pass for a full check."""
    if codes := ", ".join(sorted({code for each in validators for code in each.without_terms})):
        cause = _("no terms are supplied for the closed vocabulary of {codes}: not checked").format(
            codes=codes
        )
        yield Problem("warning", cause, _("List them in the site's tab/tab_iccd_terms."))
    for name in dict.fromkeys(each.model.name for each in validators):
        if paths := {p for each in validators if each.model.name == name for p in each.unknown}:
            cause = _("the model {name} does not have {paths}: not checked").format(
                name=name, paths=", ".join(sorted(paths))
            )
            yield Problem("warning", cause, _("Put the full model in the site's tab folder."))
