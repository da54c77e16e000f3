"""Ctrl-C and SIGTERM ask a run to stop, and the run does so at a safe point.

Raised in the middle of a statement, KeyboardInterrupt could leave a transaction open, and the run would then
wait for its own lock to record its end.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class Signals:
    # A plain flag, because a handler must take no lock: the code that it interrupts may hold it.
    received: bool = False

    def receive(self, _number: int, _frame: object) -> None:
        if self.received:
            raise KeyboardInterrupt  # a second signal: the operator will not wait for a safe point
        self.received = True

    def raise_if_received(self) -> None:
        if self.received:
            raise KeyboardInterrupt


@contextmanager
def held_back_signals() -> Iterator[Signals]:
    """Only the main thread gets signals. A handler that the calling program has set is left alone."""
    signals = Signals()
    numbers = []
    if threading.current_thread() is threading.main_thread():
        numbers = [
            n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) is signal.default_int_handler
        ]
    for number in numbers:
        signal.signal(number, signals.receive)
    try:
        yield signals
    finally:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)
