"""Lists of items that a page has counted, kept for a while so that its numbers can lead to them."""

import threading
from collections import OrderedDict
from hashlib import sha256
from typing import Final, NamedTuple

from stook.installation.errors import NotFound

_MOST_IDS: Final = 500_000  # in all lists together


class KeptList(NamedTuple):
    source: str
    title: str
    ids: list[str]
    counted: int  # more than the ids, if those are a sample or the first of many


class KeptLists:
    """They are in memory, since most are of a trial, which stores nothing."""

    def __init__(self, most_ids: int = _MOST_IDS) -> None:
        self._lists: OrderedDict[str, KeptList] = OrderedDict()  # the oldest first
        self._room = most_ids
        self._lock = threading.Lock()

    def address(self, source: str, title: str, ids: list[str], counted: int) -> str:
        """Keep a list, and return the address of its page. An empty one has none."""
        if not ids:
            return ""
        kept = KeptList(source, title, ids, counted)
        key = sha256(repr(kept).encode()).hexdigest()[:24]
        with self._lock:
            if self._lists.pop(key, None) is None:
                self._room -= len(ids)
            self._lists[key] = kept
            while self._room < 0 and len(self._lists) > 1:
                self._room += len(self._lists.popitem(last=False)[1].ids)
        return f"/sources/{source}/counted?list={key}"

    def get(self, source: str, key: str) -> KeptList:
        kept = self._lists.get(key)
        if kept is None or kept.source != source:
            raise NotFound(
                "this list is no longer kept; go back, load that page again, and follow the number"
            )
        return kept
