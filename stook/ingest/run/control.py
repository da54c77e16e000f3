"""How a caller watches a run and stops it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Control:
    stop: threading.Event = field(default_factory=threading.Event)
    # Gets the number of records seen and the number expected, after each transaction.
    progress: Callable[[int, int | None], None] = lambda seen, total: None
    say: Callable[[str], None] = lambda text: None
    only_if_due: bool = False  # for the scheduler: another process may have done this run already
