"""The items behind counts that are worked out on the spot, so that a page can link each to its list."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Final

LONGEST_LIST: Final = 10_000


class ItemLists:
    def __init__(self) -> None:
        self._ids: dict[Hashable, list[str]] = defaultdict(list)

    def add(self, item_id: str, *counts: Hashable) -> None:
        """Note that the item is in each of these counts."""
        for count in counts:
            if len(self._ids[count]) < LONGEST_LIST:
                self._ids[count].append(item_id)

    def __getitem__(self, count: Hashable) -> list[str]:
        return self._ids.get(count, [])
