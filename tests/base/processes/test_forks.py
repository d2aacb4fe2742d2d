"""A command's children are copies of it, and are held to the same limits as any other."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

OPENING = """
import os, sys, time
from renderer.base.processes.forks import may_fork
from renderer.base.processes.sandbox import *
may_fork.set(True)
CAPS = {"seconds": 30, "memory": 2**30}
def is_copy():
    return run_sandboxed(eval, "__import__('sys').flags.no_site", **CAPS) == 0
"""


def printed_by(script):
    command = [sys.executable, "-X", "dev", "-W", "error", "-c", OPENING + script]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.stderr == ""
    return ended.stdout.split()


def test_a_copy_is_capped_in_time_and_memory_and_then_replaced():
    script = """
for work, much, caps in ((time.sleep, 30, {"seconds": 0.1}), (bytearray, 2**30, {})):
    print(is_copy())
    try:
        run_sandboxed(work, much, **CAPS | caps)
    except (OutOfTimeError, MemoryError) as error:
        print(type(error).__name__)
"""
    assert printed_by(script) == ["True", "OutOfTimeError", "True", "MemoryError"]


def test_a_copy_keeps_none_of_the_commands_files_open():
    script = """
reading, writing = os.pipe()
print(is_copy())
os.close(writing)
os.set_blocking(reading, False)
print(os.read(reading, 1))
"""
    assert printed_by(script) == ["True", "b''"]


def test_a_command_with_no_standard_input_can_be_copied():
    assert printed_by("os.close(0); print(is_copy())") == ["True"]


@pytest.mark.parametrize(
    "burden",
    [
        "large = bytearray(2**28)",
        "import threading; threading.Thread(target=time.sleep, args=[30], daemon=True).start()",
    ],
)
def test_a_command_that_is_large_or_has_threads_starts_python_again(burden):
    assert printed_by(f"{burden}; print(is_copy())") == ["False"]
