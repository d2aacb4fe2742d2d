"""Spare a command that only makes pages some of Python's work at its start and its end."""

import atexit
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import LazyLoader, find_spec, module_from_spec


@contextmanager
def quick_start_and_end() -> Iterator[None]:
    """Put off Pillow, and end without freeing each object, which takes a fiftieth of a run."""
    _put_off_pillow()
    status: list[object] = []
    atexit.register(_end_at_once, status)  # first, so that it runs after any other tidying
    try:
        yield
    except SystemExit as ending:
        status.append(ending.code)
        raise


def _end_at_once(status: list[object]) -> None:
    if status and isinstance(status[0], int):
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(status[0])


def _put_off_pillow() -> None:
    """Load Pillow only when a picture is first handled.

    reportlab and python-barcode both import it, which takes a tenth of the time of one label.
    Python cannot do this safely among threads, so it is not for the service.
    """
    import PIL

    for name in ("Image", "ImageDraw", "ImageFont"):
        spec = None if hasattr(PIL, name) else find_spec(f"PIL.{name}")
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[spec.name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(PIL, name, module)
