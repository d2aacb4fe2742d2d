import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(
    not hasattr(os, "sched_getaffinity") or len(os.sched_getaffinity(0)) < 2,
    reason="needs Linux and two cores",
)


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)


def on_all_cores(work, parts="iter(range(20))", shown="str"):
    return python(
        "-c",
        "import os; from renderer.base.processes.parallel import *\n"
        "from renderer.base.processes.forks import may_fork; may_fork.set(True)\n"
        f"def work(n):\n {work}\n"
        f"print(*map({shown}, on_all_cores(work, {parts})))",
    )


def test_parts_are_shared_among_processes_and_keep_their_order():
    made = [each.split(":") for each in on_all_cores("return f'{n}:{os.getpid()}'").stdout.split()]
    assert [int(number) for number, _ in made] == list(range(20))
    assert len({process for _, process in made}) > 1


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("raise ShelfprintError('bad form', file='f.xsl', line=3)", "f.xsl, line 3: bad form"),
        ("os.kill(os.getpid(), 9)", "a helper process was stopped"),
        ("1 / 0", "ZeroDivisionError"),
    ],
)
def test_a_fault_in_a_worker_stops_the_job(fault, said):
    result = on_all_cores(f"if n == 2: {fault}")  # parts 1 and 2 always go to a worker
    assert (result.returncode, result.stdout) == (1, "")
    assert said in result.stderr


def test_the_first_fault_is_the_one_that_is_told():
    slow_then_quick = "if n > 1: __import__('time').sleep(n == 2); raise ShelfprintError(f'at {n}')"
    assert on_all_cores(slow_then_quick).stderr.endswith("ShelfprintError: at 2\n")


def test_parts_and_results_may_be_larger_than_a_pipe():
    large = on_all_cores("return n * 2", "(bytes([n]) * 3_000_000 for n in range(8))", "max")
    assert large.stdout.split() == list("01234567")


@pytest.mark.parametrize(
    "command", ["labels --form logo", "labels --copies 2", "report shelf-list"]
)
def test_several_cores_give_the_same_bytes_and_problems_as_one(shelfprint, examples, command):
    header, *rows = (examples / "items.csv").read_text("utf-8").splitlines()
    Path("in.csv").write_text("\n".join([header, *[*rows, "é,𓀀" + "," * 11] * 25]), "utf-8")
    alone = shelfprint(*command.split(), "in.csv", "-o", "one.pdf")
    shared = python("-m", "renderer", *command.split(), "in.csv", "-o", "several.pdf")
    assert (shared.returncode, shared.stderr) == (alone.exit_code, alone.stderr)
    assert "U+13000" in shared.stderr
    assert Path("several.pdf").read_bytes() == Path("one.pdf").read_bytes()
