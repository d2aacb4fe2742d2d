"""Spare a command the loading of a library that it may never use."""

import sys
from importlib.util import LazyLoader, find_spec, module_from_spec


def put_off_pillow() -> None:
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
