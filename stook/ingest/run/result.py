"""A run as commands, the API and the webhook report it."""

from enum import StrEnum
from typing import Final

from stook.installation.app import Data
from stook.installation.times import iso
from store.runs import Run


class Outcome(StrEnum):
    """How a run counts a record that it has seen."""

    NEW = "new"
    CHANGED = "changed"
    UNCHANGED = "unchanged"
    DELETED = "deleted"
    QUARANTINED = "quarantined"


RECORD_COUNTS: Final = ("seen", *(outcome.value for outcome in Outcome))


def run_data(run: Run, census: dict[str, int] | None = None) -> Data:
    """`census` gives the item counts of a run that has not ended, and so has stored none."""
    totals = run.summary["census"] if run.summary else census or {}
    return {
        "run": run.id,
        "source": run.source,
        "kind": run.kind.value,
        "status": run.status.value,
        "started": iso(run.started),
        "finished": iso(run.finished),
        "duration": round((run.finished or run.heartbeat) - run.started, 3),
        "records": {name: run.counts.get(name, 0) for name in RECORD_COUNTS},
        "expected": run.total,
        "items": {name: totals.get(name, 0) for name in ("valid", "invalid")},
        "rewritten": run.counts.get("rewritten", 0),
        "changed_ids": (run.summary or {}).get("changed_ids", 0),
        "message": run.message,
    }
