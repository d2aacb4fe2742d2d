"""./run bench [NAME...]: Shelfprint beside its yardsticks. docs/performance.md has the figures."""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from batches import write_items, write_marc8, write_serials
from previews import busy_previews
from processes import Command, Cost, side_by_side

HERE = Path(__file__).parent
SHELFPRINT = Path(sys.executable).with_name("shelfprint")
GROWING = (
    "items records.mrc",
    "labels items.csv -o out.pdf",
    "labels few.csv --stock 25x38mm -o out.png",
    "labels few.csv --stock 25x38mm -o out.zpl",
    "labels items.csv -o out.xml",
    "render out.xml -o out.pdf",
    "render aleph.xml -o out.pdf",
    "report shelf-list items.csv -o out.pdf",
    "report shelf-list items.csv -o out.xlsx",
    "report shelf-reading items.csv --scans scans.txt -o out.csv",
    "report completed-volumes serials.csv -o out.csv",
    "holdings make serials.csv --as-of 2025-01-01 --library-code BEC",
    "load items.csv",
    "load items.csv --replace",
    "load alike.csv",
    "load alike.csv --replace",
    "backup out.zip",
)


def say(line: str) -> None:
    sys.stdout.write(f"{line}\n")
    sys.stdout.flush()


def measured(commands: list[Command], rounds: int) -> list[Cost]:
    costs = side_by_side(commands, rounds)
    for command, (seconds, cpu, memory, size) in zip(commands, costs, strict=True):
        figures = f"{seconds:7.3f} s {cpu:7.3f} s CPU {memory:5.0f} MB {size:9,.0f} kB file"
        say(f"  {command.title:<30}{figures}")
    return costs


def ratio(title: str, cost: Cost, beside: Cost, most: float = 0, least: float = 0) -> None:
    times, cpu = cost.seconds / beside.seconds, cost.cpu_seconds / beside.cpu_seconds
    say(f"  {title}: {times:.2f} times{verdict(times, most, least)}; {cpu:.2f} in CPU time")


def verdict(times: float, most: float = 0, least: float = 0) -> str:
    if most:
        return f" (at most {most}: {'met' if times <= most else 'MISSED'})"
    return f" (at least {least}: {'met' if times >= least else 'MISSED'})" if least else ""


def labels_of(items: Path, title: str, form: str = "internal", *more: object) -> Command:
    pdf = items.with_suffix(".pdf")
    options = ["--form", form, "--stock", "avery-5160", "-o", pdf, *more]
    return Command(title, [SHELFPRINT, "labels", items, *options], pdf)


def shelf_list_of(items: Path, title: str) -> Command:
    pdf = items.with_suffix(".pdf")
    return Command(title, [SHELFPRINT, "report", "shelf-list", items, "-o", pdf], pdf)


def script(name: str, items: Path, title: str, python: str = sys.executable) -> Command:
    pdf = items.with_name(f"{name}.pdf")
    return Command(title, [python, HERE / f"{name}.py", items, pdf], pdf)


def on_one_core(command: Command) -> Command:
    return command._replace(title=f"{command.title}, one core", one_core=True)


def labels(folder: Path) -> None:
    """3,000 internal labels on Avery 5160, from CSV"""
    items = write_items(folder / "latin.csv", 3000)
    others = write_items(folder / "others.csv", 3000, latin=False)
    (forms := folder / "site" / "forms").mkdir(parents=True)
    shutil.copy(HERE.parent / "xsl" / "item-copy-label-00.xsl", forms / "own.xsl")
    shutil.copy(HERE / "internal.design.toml", forms / "house.design.toml")
    xsl, site = labels_of(items, "XSL form"), ("--site", forms.parent)
    targets = [
        (xsl, 0.8),
        (on_one_core(xsl), 1.1),
        (labels_of(items, "A site's own form", "own", *site), 1.1),
        (labels_of(items, "A site's own design", "house", *site), 1.1),
        (labels_of(items, "Jinja form", "item-copy-label-10"), 0),
        (labels_of(others, "XSL form, non-Latin"), 0),
    ]
    loop = script("bare_labels", items, "bare reportlab loop")
    bare, *costs = measured([loop, *(command for command, _ in targets)], 11)
    for (command, most), cost in zip(targets, costs, strict=True):
        ratio(f"{command.title} / bare loop", cost, bare, most)


def rivals(folder: Path) -> None:
    """The same 3,000 labels by other programs"""
    items = write_items(folder / "items.csv", 3000)
    ours = labels_of(items, "Shelfprint")
    if glabels := shutil.which("glabels-3-batch"):
        pdf = folder / "glabels.pdf"
        options = ["--input", items, "--output", pdf, HERE / "internal.glabels"]
        own, other = measured([ours, Command("glabels-3-batch", [glabels, *options], pdf)], 5)
        ratio("glabels / Shelfprint", other, own, least=6)
    else:
        say("  glabels-3-batch is not installed")
    if python := os.environ.get("BLABEL_PYTHON") or (find_spec("blabel") and sys.executable):
        (own,) = measured([ours], 3)
        (other,) = measured([script("blabel_labels", items, "blabel", python)], 0)
        ratio("blabel / Shelfprint", other, own, least=25)
    else:
        say("  blabel is not installed; set BLABEL_PYTHON to a Python that has it")


def shelf_list(folder: Path) -> None:
    """A 10,000-row shelf list"""
    items = write_items(folder / "items.csv", 10_000)
    ours = shelf_list_of(items, "Shelfprint")
    commands = [script("bare_table", items, "platypus LongTable"), ours, on_one_core(ours)]
    table, own, alone = measured(commands, 5)
    ratio("LongTable / Shelfprint", table, own, least=5)
    ratio("LongTable / Shelfprint, one core", table, alone)


def load(folder: Path) -> None:
    """The first load of 100,000 items, from CSV"""
    items = write_items(folder / "items.csv", 100_000)
    (data := folder / "data").mkdir()
    database = folder / "bare.db"
    loop = [sys.executable, HERE / "bare_load.py", items, database]
    ours = [SHELFPRINT, "load", items, "--site", folder]
    commands = [
        Command("bare executemany", loop, database),
        Command("Shelfprint", ours, data / "shelfprint.db"),
    ]
    bare, own = measured(commands, 5)
    ratio("Shelfprint / executemany", own, bare, most=5)


def marc8(folder: Path) -> None:
    """Reading 10,000 MARC-8 records"""
    records = write_marc8(folder / "records.mrc", 10_000)
    readers = {
        "pymarc, records": "import pymarc; read = pymarc.MARCReader(open(path, 'rb'))",
        "Shelfprint, items": "import renderer; read = renderer.read_items(path)",
    }
    programs = {
        title: f"path = {str(records)!r}; {start}; assert sum(1 for each in read if each) == 10_000"
        for title, start in readers.items()
    }
    log = folder / "said.log"
    commands = [
        Command(title, [sys.executable, "-c", code], log) for title, code in programs.items()
    ]
    bare, own = measured(commands, 2)
    ratio("Shelfprint / pymarc", own, bare, most=0.8)


def busy_preview(folder: Path) -> None:
    """A preview during eight reports of 10,000 rows, at the 95th percentile"""
    idle, busy = busy_previews()
    said = f"{busy / idle:.2f} times{verdict(busy / idle, most=5)}"
    say(f"  {busy:.1f} ms / {idle:.1f} ms when idle: {said}")


def growth(folder: Path) -> None:
    """The commands that take items, on 10,000 beside 1,000 (pictures and ZPL: 2,000 beside 200)"""
    small, large = (_every_command(folder / str(count), count) for count in (1000, 10_000))
    for pair in zip(small, large, strict=True):
        tenth, whole = side_by_side(list(pair), 0)
        ratio(f"{pair[0].title}, {whole.seconds:.1f} s", whole, tenth, most=11)


def _every_command(site: Path, count: int) -> list[Command]:
    """They are to be run once each, in this order."""
    (site / "other").mkdir(parents=True)
    rows = write_items(site / "items.csv", count).read_text(encoding="utf-8").splitlines()
    write_items(site / "few.csv", count // 5)
    write_serials(site / "serials.csv", count)
    write_marc8(site / "records.mrc", count)
    (site / "scans.txt").write_text("".join(f"{row.split(',')[0]}\n" for row in rows[1:]))
    (site / "alike.csv").write_text("call_number,title\n" + "QA76 .P98,Class set\n" * count)
    section = "<section-01><z30-call-no>QA{} .P98</z30-call-no></section-01>"
    labels = "<form-name>item-copy-label</form-name>" + "".join(map(section.format, range(count)))
    (site / "aleph.xml").write_text(f"<printout>{labels}</printout>")
    files = (".csv", ".mrc", ".txt", ".pdf", ".png", ".zpl", ".xml", ".xlsx", ".zip")
    commands = []
    for line in GROWING:
        words = [site / word if word.endswith(files) else word for word in line.split()]
        own_site = site / "other" if "alike" in line else site
        commands.append(Command(line, [SHELFPRINT, *words, "--site", own_site], site / "said.log"))
    return commands


def one_label(folder: Path) -> None:
    """One label from the command line"""
    item = write_items(folder / "item.csv", 1)
    commands = [script("bare_labels", item, "bare reportlab loop"), labels_of(item, "Shelfprint")]
    bare, own = measured(commands, 15)
    ratio("Shelfprint / bare loop", own, bare, most=1.5)


def scaling(folder: Path) -> None:
    """Very large jobs: 300,000 labels, and a shelf list of 100,000 rows"""
    files = {n: write_items(folder / f"{n}.csv", n) for n in (3000, 30_000, 300_000)}
    small, large, huge = measured([labels_of(f, f"{n:,} labels") for n, f in files.items()], 1)
    ratio("30,000 / 3,000", large, small, most=11)
    ratio("300,000 / 30,000", huge, large, most=11)
    say(f"  300,000 labels in under 500 MB: {'met' if huge.peak_mb < 500 else 'MISSED'}")
    files = {n: write_items(folder / f"{n}.csv", n) for n in (10_000, 100_000)}
    small, large = measured([shelf_list_of(f, f"{n:,} rows") for n, f in files.items()], 1)
    ratio("100,000 / 10,000", large, small, most=11)


def preview(folder: Path) -> None:
    """A warm one-label preview over HTTP (at most 1.5 times the bare route), and jobs"""
    subprocess.run([sys.executable, HERE / "previews.py"], check=True)


def look_up(folder: Path) -> None:
    """Loading a catalogue, and looking items up in it"""
    subprocess.run([sys.executable, HERE / "look_up.py"], check=True)


def shelf_reading(folder: Path) -> None:
    """100,000 scans against 500,000 items"""
    subprocess.run([sys.executable, HERE / "shelf_reading.py"], check=True)


def verdicts(folder: Path) -> None:
    """A scan's verdict, early and late in an inventory of a million items"""
    subprocess.run([sys.executable, HERE / "verdicts.py"], check=True)


USUAL = (labels, shelf_list, load, marc8, busy_preview, growth)
OTHERS = (one_label, rivals, scaling, preview, look_up, shelf_reading, verdicts)
BY_NAME = {each.__name__.replace("_", "-"): each for each in (*USUAL, *OTHERS)}


def main(names: list[str]) -> None:
    if not set(names) <= set(BY_NAME):
        listed = "".join(f"\n  {name:<15}{each.__doc__}" for name, each in BY_NAME.items())
        sys.exit(f"Usage: ./run bench [NAME...]\nWith no name, the first six.{listed}")
    if not find_spec("_rl_accel"):
        say("rl_accel is not installed, so the yardsticks are slower than they should be.")
    for benchmark in [BY_NAME[name] for name in names] or USUAL:
        say(str(benchmark.__doc__))
        with tempfile.TemporaryDirectory() as folder:
            benchmark(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
