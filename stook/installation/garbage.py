"""When the garbage collector runs. Imports and runs make a great many objects and hardly a cycle."""

import atexit
import gc
from typing import Final

_WHILE_STARTING: Final = 300_000  # new objects between collections; more than a short command makes
_AT_WORK: Final = 100_000


def put_off_collecting() -> None:
    gc.set_threshold(_WHILE_STARTING)
    gc.callbacks.append(lambda _phase, _info: gc.set_threshold(_AT_WORK))
    atexit.register(gc.freeze)  # or the interpreter's end looks through every object again


def start_collecting() -> None:
    """What has been imported stays, so the collector need never look at it."""
    gc.freeze()
    gc.set_threshold(_AT_WORK)
