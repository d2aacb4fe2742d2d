"""All that Shelfprint uses of waitress beyond its public interface.

waitress has no public way to finish the requests in hand before it stops, to word the errors
that it answers by itself, or to change its limits while it runs. requirements.txt bounds its
version, and tests/web/test_serving.py tests these.
"""

import json
import time
from collections.abc import Callable
from typing import Any

from flask import Flask
from waitress import create_server, wasyncore
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask

from renderer.base.processes.turns import threads_held
from renderer.site.limits import read_limits
from renderer.site.schema.service import ServerSettings
from renderer.web.errors import PROBLEM_JSON, problem_document, too_large
from renderer.web.service import service_of

_GRACE = 15  # seconds for the requests in hand to finish


def run_waitress(app: Flask, should_stop: Callable[[], bool], **options: object) -> None:
    """Answer requests until told to stop, then finish those in hand."""

    class Refusal(ErrorTask):  # type: ignore[misc]
        """What waitress refuses by itself is a problem document too."""

        def execute(self: Any) -> None:
            error = self.request.error
            detail = too_large(service_of(app).site) if error.code == 413 else error.body
            body = json.dumps(problem_document(error.code, detail)).encode()
            self.status, self.content_length = f"{error.code} {error.reason}", len(body)
            self.response_headers.append(("Content-Type", PROBLEM_JSON))
            self.set_close_on_finish()
            self.write(body)

    class Channel(HTTPChannel):  # type: ignore[misc]
        error_task_class = Refusal

    channels: dict[int, Any] = {}
    server = create_server(app, channels, **options)
    server.channel_class = Channel
    site = None
    while not should_stop():
        if (latest := service_of(app).site) is not site:
            site, limits = latest, read_limits(latest)
            # Room to spare: a client that is cut off while it sends may never read the refusal.
            server.adj.max_request_body_size = (max(limits.request_mb, limits.upload_mb) + 64) << 20
        # A thread in a long wait is made up for, so that quick requests find one free.
        server.task_dispatcher.set_thread_count(site.read(ServerSettings).threads + threads_held())
        wasyncore.loop(0.2, True, channels, 1)
    wasyncore.dispatcher.close(server)  # the listener alone: replies still need the trigger
    deadline = time.monotonic() + _GRACE
    while time.monotonic() < deadline and any(map(_is_busy, channels.values())):
        wasyncore.loop(0.05, True, channels, 1)
    server.task_dispatcher.shutdown(timeout=1)
    wasyncore.close_all(channels)


def _is_busy(channel: Any) -> bool:
    return isinstance(channel, HTTPChannel) and bool(
        channel.requests or channel.request or channel.total_outbufs_len
    )
