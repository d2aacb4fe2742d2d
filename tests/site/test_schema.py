from dataclasses import FrozenInstanceError, replace

import pytest

from renderer.site.schema import Place
from renderer.site.schema.printing import PrinterSettings, WatchRule


def test_a_section_is_a_frozen_value_that_never_shows_a_secret():
    printer = PrinterSettings(uri="ipp://me:secret@desk/", dpi=203)
    elsewhere = replace(printer, place=Place(key=("printers", "desk")))
    assert {printer} == {elsewhere} != {replace(printer, dpi=300)}
    assert "dpi=203" in repr(printer) and "secret" not in repr(printer)
    assert WatchRule("desk").printer == "desk"
    with pytest.raises(FrozenInstanceError):
        printer.dpi = 300
    with pytest.raises(TypeError, match="no setting colour"):
        PrinterSettings(colour=True)
