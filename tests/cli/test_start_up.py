"""The command loads only what its work needs, and can still load the rest."""

import subprocess
import sys

import pytest

from tests.printed import page_images


def loaded_by(tmp_path, *arguments):
    (tmp_path / "in.csv").write_text("barcode,call_number,title\n31234,QA76 .P9,Python\n")
    command = [sys.executable, "-X", "importtime", "-m", "renderer", *arguments, "in.csv"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip() for line in ended.stderr.splitlines()}


@pytest.mark.parametrize("command", ["labels --form internal", "report shelf-list"])
def test_a_plain_pdf_needs_no_pictures_printers_or_database(tmp_path, command):
    loaded = loaded_by(tmp_path, *command.split(), "-o", "out.pdf")
    assert "reportlab" in loaded
    assert not loaded & {"PIL._imaging", "renderer.printers", "sqlalchemy", "flask"}


def test_a_logo_still_prints(tmp_path):
    loaded_by(tmp_path, "labels", "--form", "logo", "--verify", "-o", "out.pdf")
    pdf = (tmp_path / "out.pdf").read_bytes()
    assert b"/Subtype /Image" in pdf and len(list(page_images(pdf))) == 1


@pytest.mark.parametrize(("rows", "status"), [("1,QA76\n", 0), ("1,QA76\n2,\n", 3), ("2,\n", 1)])
def test_ending_at_once_keeps_the_status_and_all_the_output(tmp_path, rows, status):
    command = [sys.executable, "-m", "renderer", "labels", "-", "-o", "-"]
    items = f"barcode,call_number\n{rows}".encode()
    ended = subprocess.run(command, cwd=tmp_path, input=items, capture_output=True)
    assert (ended.returncode, b"no call number" in ended.stderr) == (status, bool(status))
    assert ended.stdout.endswith(b"%%EOF\n") == (status != 1)
