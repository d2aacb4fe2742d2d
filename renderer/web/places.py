"""The catalogue's libraries and collections, for the pages' lists to choose from."""

from renderer.store.catalogue.lookup import summary
from renderer.web.service import current


def libraries_and_collections() -> dict[str, list[str]]:
    locations = summary(current().database).locations
    return {
        "libraries": sorted({each.library for each in locations} - {""}),
        "collections": sorted({each.collection for each in locations} - {""}),
    }
