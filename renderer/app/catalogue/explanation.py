"""How a file was understood, as plain values that can be kept and shown in any language."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from renderer.app.inputs import Inputs, Upload
from renderer.app.reading import explain
from renderer.base.language import LANGUAGES, _, use_language
from renderer.base.problems import Problem, rename_flags
from renderer.site import Site
from renderer.store.catalogue.tables import details_of

Explanation = dict[str, Any]

_MOST_PROBLEMS, _MOST_OF_A_KIND = 50, 3


def explanation_of(site: Site, upload: Upload) -> Explanation:
    """The fields of a `Reading`. Each part has the `targets` that it can be corrected to."""
    reading = explain(Inputs((), site).needing("status"), upload)
    parts = (*reading.used, *reading.suspects, *(p for p in reading.unused if not p.seems))
    as_they_are = ("format", "kind", "encoding", "has_header", "missing", "count")
    return {name: getattr(reading, name) for name in as_they_are} | {
        "parts": [asdict(part) | {"targets": reading.targets(part)} for part in parts],
        "first_items": [details_of(item) for item in reading.first_items],
        "problems": kept_problems(reading.problems) | {"errors": reading.errors},
    }


def kept_problems(problems: Sequence[Problem]) -> dict[str, Any]:
    """A few problems of each kind: those about the whole file, then errors, then warnings."""
    first, seen = list[Problem](), Counter[str]()
    for each in sorted(problems, key=lambda each: (bool(each.row), each.severity, each.row or 0)):
        seen[each.code] += 1
        if len(first) < _MOST_PROBLEMS and (not each.row or seen[each.code] <= _MOST_OF_A_KIND):
            first.append(each)
    return {
        "first": [_kept(each) for each in first],
        "more": len(problems) - len(first),
        "errors": sum(each.severity == "error" for each in problems),
    }


def _kept(problem: Problem) -> dict[str, Any]:
    words = {}
    for code in LANGUAGES:
        with use_language(code):
            cause = rename_flags(problem.cause, {}) or problem.cause
            advice = rename_flags(problem.advice, {})
            said = (_(cause), _(advice), "", problem.row, problem.barcode)
            words[code] = str(Problem(problem.severity, *said))
    return {"severity": problem.severity, "code": problem.code, "words": words}
