"""Share printers' answers between threads, so that a printer that hangs holds none of them up."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from renderer.base.processes.turns import long_wait

A = TypeVar("A")
_MOST_KEPT = 500


@dataclass
class Question(Generic[A]):
    answer: A | None  # until it is answered, the answer to the one before it
    is_first: bool
    asked_at: float = field(default_factory=time.monotonic)
    answered_at: float | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    def latest(self, patience: float) -> A | None:
        """The newest answer, after waiting until the question is at most `patience` seconds old."""
        with long_wait():
            self.ended.wait(max(0, self.asked_at + patience - time.monotonic()))
        return self.answer


class RecentAnswers(Generic[A]):
    """Puts each question once at a time, on a thread of its own, however many want the answer."""

    def __init__(self) -> None:
        self._lock = threading.Lock()  # for the dict alone: never held while a printer is asked
        self._questions: dict[Hashable, Question[A]] = {}

    def ask(self, key: Hashable, work: Callable[[], A | None], oldest: float) -> Question[A]:
        """Start `work`, unless it is under way or ended under `oldest` seconds ago. Never waits.

        Where it gives None, the answer before it stands.
        """
        with self._lock:
            last = self._questions.get(key)
            if last and (last.answered_at is None or time.monotonic() - last.answered_at < oldest):
                return last
            if len(self._questions) >= _MOST_KEPT:
                self._questions.clear()
            question = self._questions[key] = Question(last.answer if last else None, not last)
        threading.Thread(target=_answer, args=(question, work), name="ask", daemon=True).start()
        return question


def _answer(question: Question[A], work: Callable[[], A | None]) -> None:
    try:
        if (answer := work()) is not None:
            question.answer = answer
    finally:
        question.answered_at = time.monotonic()
        question.ended.set()
