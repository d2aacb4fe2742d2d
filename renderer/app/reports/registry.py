"""Every report and its options. The command, the route, OpenAPI and the Reports page follow it.

To add a report, write a builder and a form, and give it an entry in REPORTS.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from renderer.app.inputs import READING_OPTIONS
from renderer.app.options import Option
from renderer.app.outputs import PAGE_FORMATS
from renderer.app.reports import options as shared
from renderer.base.language import translatable


@dataclass(frozen=True)
class ReportKind:
    title: str
    summary: str
    # "module:function" in this package, imported only when the report is made.
    # It is given the ReportRequest and a list for problems, and returns a Report.
    builder: str
    options: tuple[Option, ...] = ()
    uses_catalogue: bool = True  # where no file is given
    typed: str = ""  # an option that, given alone, needs no items
    form: str = ""  # prints another report's rows in this form, and under this title
    is_labels: bool = False  # the form is a label's, and is given each row's item
    needs: tuple[str, ...] = ()  # item fields without which it would be wrong, not just poorer
    lists_barcodes: bool = False  # as a .txt file, for the library's system
    companions: Mapping[str, str] = field(default_factory=dict)  # flag: report of the same rows

    @property
    def formats(self) -> tuple[str, ...]:
        if self.is_labels:
            return PAGE_FORMATS
        return (*PAGE_FORMATS, "csv", "xlsx", "json", "xml") + ("txt",) * self.lists_barcodes

    @property
    def document_options(self) -> tuple[Option, ...]:
        return (shared.STOCK if self.is_labels else shared.PAPER, *shared.DOCUMENT)

    @property
    def all_options(self) -> tuple[Option, ...]:
        return (*self.options, *READING_OPTIONS, *self.document_options)


REPORTS = {
    "shelf-list": ReportKind(
        translatable("Shelf list"),
        translatable("Every item, in shelf order."),
        "shelf_lists:shelf_list",
        (*shared.SHELVES, shared.STATUS, shared.COMPACT),
    ),
    "shelf-reading": ReportKind(
        translatable("Shelf reading"),
        translatable("What scans of the shelves show to be misplaced or missing."),
        "shelf_reading:build",
        (shared.SCANS, shared.INVENTORY, shared.BARCODES, *shared.SHELVES),
        needs=("status",),
        lists_barcodes=True,
    ),
    "missing-items": ReportKind(
        translatable("Missing items"),
        translatable("Missing and lost items, as a list to search the shelves with."),
        "shelf_lists:missing_items",
        (*shared.SHELVES, shared.STATUS),
        needs=("status",),
    ),
    "range-signs": ReportKind(
        translatable("Range signs"),
        translatable("A sign for the end of each bay, from a scan of its first book."),
        "range_signs:range_signs",
        shared.SIGNS,
        typed="range",
    ),
    "completed-volumes": ReportKind(
        translatable("Completed volumes"),
        translatable("Serial volumes that are ready to bind."),
        "completed_volumes:build",
        shared.BINDING,
        companions={"slips": "bindery-slips", "labels": "volume-labels"},
        needs=("arrival_date",),
    ),
    "bindery-slips": ReportKind(
        translatable("Bindery slips"),
        translatable("A slip to go with each completed volume."),
        "completed_volumes:build",
        shared.BINDING,
        form="item-completed-volumes-01",
        needs=("arrival_date",),
    ),
    "volume-labels": ReportKind(
        translatable("Volume labels"),
        translatable("A spine label for each completed volume."),
        "completed_volumes:build",
        shared.BINDING,
        form="spine",
        is_labels=True,
        needs=("arrival_date",),
    ),
    "holdings-list": ReportKind(
        translatable("Serial holdings"),
        translatable("Each serial title, with the years and issues held."),
        "holdings_list:holdings_list",
        (*shared.PLACES, *shared.HOLDINGS, shared.STAFF),
        needs=("arrival_date",),
    ),
    "check-in-sheet": ReportKind(
        translatable("Check-in sheet"),
        translatable("The issues to expect, to tick off as they arrive."),
        "check_in:check_in_sheet",
        (*shared.PLACES, *shared.PREDICTION),
    ),
    "late-issues": ReportKind(
        translatable("Late issues"),
        translatable("Issues that are past their expected date and have not come."),
        "late_issues:late_issues",
        (*shared.PLACES, shared.AS_OF),
        needs=("arrival_date",),
    ),
    "record-sheet": ReportKind(
        translatable("Record sheet"),
        translatable("Every field of each ICCD record of a heritage object."),
        "record_sheets:record_sheets",
        (shared.PUBLIC,),
        uses_catalogue=False,
    ),
}
