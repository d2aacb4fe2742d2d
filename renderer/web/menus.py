"""What several pages offer to choose from: libraries, collections, forms and stocks."""

from collections.abc import Iterable

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.render.output.marks import MM
from renderer.render.stocks.stocks import Stock, all_stocks, find_stock
from renderer.render.transform.lookup import all_forms, distinct_titles
from renderer.site import Site
from renderer.store.catalogue.lookup import summary
from renderer.web.service import current

_USUAL_ROLL = "25x38mm"


def libraries_and_collections() -> dict[str, list[str]]:
    locations = summary(current().database).locations
    return {
        "libraries": sorted({each.library for each in locations} - {""}),
        "collections": sorted({each.collection for each in locations} - {""}),
    }


def usable_stocks(site: Site) -> list[Stock]:
    """The usual roll, then every named stock that has no mistake."""
    return [find_stock(_USUAL_ROLL, site), *all_stocks(site, lambda problem: None)]


def label_forms(site: Site) -> dict[str, str]:
    """The label forms' titles by name. A faulty form is listed, and says why when it is chosen."""
    titles, seen = {}, set()
    for name, form in all_forms(site).items():
        try:
            is_label, title = form.kind != "report", form.declared.get("title", "")
        except ShelfprintError:
            is_label, title = True, ""
        # An issue gets its own form unasked.
        if is_label and form.path not in seen and form.name != "item-issue-label":
            titles[name] = _(title) or name
        seen.add(form.path)
    return distinct_titles(titles)


def size_in_mm(lengths: Iterable[float | None]) -> str:
    sides = (f"{round(side / MM, 1):g}" for side in lengths if side)
    return f"{' × '.join(sides)} mm"
