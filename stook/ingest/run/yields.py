"""What a source yields after a run: whether it delivers anything, and whether much less than before."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

from store import items, records, runs, sources
from store.database import Connection

# A fall of this much in the valid share, from one run to the next, is worth a warning.
SHARP_FALL: Final = 0.2


def valid_share(census: Mapping[str, int], quarantined: int) -> float | None:
    """A quarantined record counts as one item that is not valid. None if the source holds nothing."""
    counts = sources.item_counts(census)
    total = sum(counts.values()) + quarantined
    return counts["valid"] / total if total else None


def delivers_nothing(connection: Connection, source_id: int, census: Mapping[str, int]) -> bool:
    # The census leaves out collection records, and a source may hold only those.
    return not census.get("valid") and not items.has_valid(connection, source_id)


def why_nothing(name: str, census: Mapping[str, int], quarantined: int) -> str:
    counts = {
        "invalid items": census.get("invalid"),
        "items kept back": census.get("kept_back"),
        "quarantined records": quarantined,
    }
    if reasons := ", ".join(f"{what}: {count:,}" for what, count in counts.items() if count):
        return f"the source delivers nothing ({reasons}); see why with `stook problems {name}`"
    return (
        "the source delivers nothing, for it holds no items; "
        "if that is not meant, check its address, format and set"
    )


@dataclass(frozen=True)
class Yield:
    """A source now, beside what its last good run left."""

    census: Mapping[str, int]
    quarantined: int
    is_empty: bool
    earlier: Mapping[str, Any] | None  # that run's summary

    @property
    def was_empty(self) -> bool:
        return self.earlier is not None and bool(self.earlier.get("empty"))

    @property
    def fall(self) -> tuple[float, float] | None:
        """The valid share before and now, if it has fallen sharply but not to nothing."""
        if self.earlier is None or self.is_empty:
            return None
        # The first release did not note how many were quarantined.
        before = valid_share(self.earlier["census"], self.earlier.get("quarantined", self.quarantined))
        after = valid_share(self.census, self.quarantined)
        if before is None or after is None or round(before - after, 9) < SHARP_FALL:
            return None
        return before, after

    def remark(self, name: str) -> str | None:
        if self.is_empty:
            return why_nothing(name, self.census, self.quarantined)
        if fall := self.fall:
            before, after = fall
            return f"the valid share fell from {before:.0%} to {after:.0%}; see `stook problems {name}`"
        return None


def read_yield(connection: Connection, source_id: int) -> Yield:
    census = sources.census(connection, source_id)
    return Yield(
        census,
        records.count(connection, source_id, records.QUARANTINED),
        delivers_nothing(connection, source_id, census),
        runs.last_good_summary(connection, source_id),
    )
