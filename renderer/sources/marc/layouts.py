"""Which subfield holds what in each library system's item field, and in a site's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from pymarc import Field

from renderer.base.language import _
from renderer.site.schema.inputs import MarcItemField
from renderer.sources.marc.text import sourced


@dataclass(frozen=True)
class ItemFieldLayout:
    tag: str
    # Systems share tags, so a field must have every subfield of one of these groups.
    signs: tuple[str, ...]
    # "ab" is $a and $b together; "c|8" is $c, or $8 where there is no $c.
    codes: Mapping[str, str]
    indicators: str = ""
    is_stated: bool = False  # by the site, so its values are not doubted

    def fits(self, field: Field) -> bool:
        if self.indicators and self.indicators != field.indicator1 + field.indicator2:
            return False
        present = {code for code, value in field.subfields if value.strip()}
        return any(map(present.issuperset, self.signs))

    def read(self, field: Field) -> dict[str, str]:
        present = {code for code, value in field.subfields if value.strip()}
        values = {}
        for name, codes in self._choices:
            if not present.isdisjoint(codes) and name not in values:
                values[name] = sourced(field, codes)
        return values

    @cached_property
    def _choices(self) -> list[tuple[str, str]]:
        return [(name, codes) for name, each in self.codes.items() for codes in each.split("|")]


def _layout(tag: str, signs: str, codes: str, indicators: str = "") -> ItemFieldLayout:
    pairs = (pair.partition("=") for pair in codes.split())
    by_name = {name: code for name, __, code in pairs}
    return ItemFieldLayout(tag, tuple(signs.split()), by_name, indicators)


_SIRSI = """barcode=i call_number=ab scheme=w description=v copy=c library=m collection=l
    material=t current_location=k"""
_Z30 = _layout(
    "Z30",
    "5 3 1 m",
    "barcode=5 call_number=3 library=1 collection=2 description=h material=m status=f",
)
MARC21 = (
    _Z30,
    _layout(  # Koha
        "952",
        "p ao bo oy ay by ab9",
        """barcode=p call_number=o scheme=2 library=a|b collection=c|8 collection_code=8
        description=h copy=t material=y inventory_number=i withdrawn=0 lost=1 damaged=4
        not_for_loan=7 due_date=q""",
    ),
    _layout("999", "ai iw aw ilm", _SIRSI),
    _layout("949", "ai iw aw ilm", _SIRSI),
    _layout(  # Sierra's and Millennium's usual export
        "945", "ily lytz", "barcode=i call_number=ab collection=l description=c copy=g status=s"
    ),
    _layout(  # Polaris, whose $r and $w are not in the standard
        "852",
        "prw",
        """barcode=p call_number=hi prefix=k suffix=m library=a collection=b description=v
        material=w status=r""",
    ),
    _layout(  # Aleph's items, where a site exports them under the standard tag
        "876", "15m", "barcode=5 call_number=h library=1 collection=2 material=m", "-1"
    ),
)
UNIMARC = (
    _Z30,
    _layout(  # Koha and the French Recommandation 995
        "995",
        "f k br be",
        """barcode=f call_number=k library=b|a collection=e|8 description=v copy=6 material=r
        withdrawn=0 lost=2 due_date=n""",
    ),
    _layout(
        "852", "j m", "barcode=m call_number=j prefix=g suffix=l library=a collection=b copy=t"
    ),
    _layout(  # RUSMARC
        "899",
        "p j h ax bx",
        """barcode=p call_number=j|h author_mark=i prefix=k suffix=m library=a collection=b|c copy=t
        inventory_number=x""",
    ),
)
# Alma's summary of a holding. It has no barcodes, so it counts only where nothing else does.
ALMA_HOLDING = _layout("AVA", "d bj", "call_number=d scheme=k library=b|q collection=j|c")


def site_layout(table: MarcItemField) -> ItemFieldLayout:
    """The layout in one [[marc.items]] section of site.toml."""
    tag, codes = table.tag, table.extra | table.subfields
    if tag == _Z30.tag:
        # The usual codes stay, unless the site gives them another use.
        taken = set("".join(codes.values()))
        codes = {name: code for name, code in _Z30.codes.items() if code not in taken} | codes
    known_by = codes.get("barcode", "") + codes.get("call_number", "")
    if not known_by:
        advice = _('Give its subfield, as in barcode = "i", or that of call_number.')
        raise table.mistake("barcode", _("is missing for tag {tag}").format(tag=tag), advice)
    signs = table.needs.split("|") if table.needs else known_by.replace("|", "")
    return ItemFieldLayout(tag, tuple(signs), codes, is_stated=True)
