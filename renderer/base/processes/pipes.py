"""How a process and its child talk: each message is its length in eight bytes, then its bytes."""

import os
import pickle
from collections.abc import Callable
from typing import IO, Any

from renderer.base.problems import ItemError, ShelfprintError


def send(pipe: IO[bytes], message: bytes) -> None:
    rest = memoryview(len(message).to_bytes(8) + message)
    while rest:
        rest = rest[pipe.write(rest) :]
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """Read one message. It is empty if the other end has closed."""
    return _read(pipe, int.from_bytes(_read(pipe, 8)))


def take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """In the child: move the pipes from standard input and output, where a library might write."""
    requests, replies = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    for standard in (0, 1):
        os.dup2(2, standard)
    return requests, replies


def outcome_of(work: Callable[..., object], *arguments: object) -> bytes:
    """In the child: do the work, and make a message of its result or its error."""
    try:
        return pickle.dumps((work(*arguments), None))
    except MemoryError:
        os._exit(1)  # nothing in this process can be trusted afterwards
    except (ShelfprintError, ItemError) as error:
        return pickle.dumps((None, error))
    except Exception:  # noqa: BLE001 - raised again in the parent
        import traceback

        return pickle.dumps((None, RuntimeError(traceback.format_exc())))


def result_of(outcome: bytes) -> Any:
    """In the parent: return the work's result, or raise its error."""
    result, error = pickle.loads(outcome)
    if error:
        raise error
    return result


def _read(pipe: IO[bytes], size: int) -> bytes:
    parts = []
    while size and (part := pipe.read(min(size, 1 << 16))):
        parts.append(part)
        size -= len(part)
    return b"" if size else b"".join(parts)
