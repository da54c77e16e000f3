"""Runs."""

from stook.app import App, Data
from stook.times import iso
from store import runs, sources
from store.runs import Run

RECORD_COUNTS = ("seen", "new", "changed", "unchanged", "deleted", "quarantined")


def run_data(run: Run, census: dict[str, int] | None = None) -> Data:
    """`census` stands in for a run that has left none."""
    totals = run.summary["census"] if run.summary else census or {}
    return {
        "run": run.id,
        "source": run.source,
        "kind": run.kind,
        "status": run.status,
        "started": iso(run.started),
        "finished": iso(run.finished),
        "duration": round((run.finished or run.heartbeat) - run.started, 3),
        "records": {name: run.counts.get(name, 0) for name in RECORD_COUNTS},
        "expected": run.total,
        "items": {name: totals.get(name, 0) for name in ("valid", "invalid")},
        "rewritten": run.counts.get("rewritten", 0),
        "message": run.message,
    }


def list_runs(app: App, name: str | None = None, limit: int | None = None) -> list[Data]:
    """Newest first."""
    source_id = app.source(name).id if name else None
    with app.db.read() as connection:
        found = runs.recent(connection, source_id, limit)
        return [
            run_data(run, None if run.summary else sources.census(connection, run.source_id)) for run in found
        ]


def trends(app: App, names: list[str], length: int = 12) -> dict[str, list[int]]:
    """Each source's valid items after its latest runs, oldest first."""
    with app.db.read() as connection:
        ids = {source.name: source.id for source in sources.listed(connection)}
        latest = {name: runs.recent(connection, ids[name], length) for name in names if name in ids}
    return {
        name: [r.summary["census"].get("valid", 0) for r in found[::-1] if r.summary]
        for name, found in latest.items()
    }
