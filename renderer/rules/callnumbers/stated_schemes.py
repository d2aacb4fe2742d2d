"""The schemes that a site states for its libraries and collections."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from renderer.base.items import Extra, Item
from renderer.base.problems import Problem
from renderer.rules.callnumbers.locations import read_location_names
from renderer.rules.callnumbers.schemes import resolve_scheme
from renderer.site import Site
from renderer.site.schema.cataloguing import CallNumberSettings


class StatedSchemes:
    """Gives an item its location's scheme, wherever its call number fits that scheme."""

    def __init__(self, site: Site) -> None:
        self._stated = site.read(CallNumberSettings).schemes
        self._names = read_location_names(site if self._stated else Site())
        self._of_location: dict[tuple[str, ...], str] = {}

    def applied(self, item: Item) -> Item:
        """The item with the scheme that the site states today, whatever it was stored with."""
        if not self._stated and Extra.SCHEME_AS_READ not in item.extra:
            return item
        own = item.extra.get(Extra.SCHEME_AS_READ, item.scheme)
        stated = self.scheme_at(item)
        fits = stated and item.call_number and resolve_scheme(item.call_number, stated) == stated
        scheme = stated if fits else own
        if scheme == item.scheme and not (fits and item.stated_scheme):
            return item
        extra = {key: value for key, value in item.extra.items() if key != Extra.SCHEME_AS_READ}
        if scheme != own:
            extra[Extra.SCHEME_AS_READ] = own
        return replace(item, scheme=scheme, stated_scheme="", extra=extra)

    def entries(self, entries: Iterable[Item | Problem]) -> Iterator[Item | Problem]:
        return (self.applied(each) if isinstance(each, Item) else each for each in entries)

    def scheme_at(self, item: Item) -> str:
        """The scheme that is stated for the item's location, if any."""
        library = item.extra.get(Extra.LIBRARY_NAME, item.library)
        collection = item.extra.get(Extra.COLLECTION_NAME, item.collection)
        key = item.library, item.collection, library, collection
        if key not in self._of_location:
            tests = [self._names.row_test(a, b) for a in key[::2] for b in key[1::2]]
            matching = (
                each.scheme
                for each in self._stated
                if any(test((each.library or "#", each.collection or "#")) for test in tests)
            )
            self._of_location[key] = next(matching, "")
        return self._of_location[key]
