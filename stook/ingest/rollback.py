"""Undo runs by adding earlier versions again, so that history only grows; and prune that history."""

from dataclasses import replace

from mapping.model import Problem
from stook.app import App, Data
from stook.curation.publishing import publish_collections
from stook.errors import NotFound, UsageError
from stook.ingest.conclusion import conclude
from stook.ingest.intake import Intake
from stook.ingest.running import Control, running
from stook.ingest.writing import Writing
from store import problems, records, runs, sources
from store.database import now
from store.records import StoredRecord


def _target(app: App, which: str) -> runs.Run:
    """A run's number, or a source's name for its latest harvest."""
    with app.db.read() as connection:
        if which.isdecimal():
            found = runs.get(connection, int(which))
        else:
            found = next(iter(runs.recent(connection, app.source(which).id, 1, ("harvest",))), None)
        if found is None:
            raise NotFound(f"there is no run {which}; `stook runs` lists them")
        if lost := records.lost_to_pruning(connection, found.source_id, found.id):
            raise UsageError(
                f"the versions of {lost:,} records before run {found.id} were pruned, so it cannot be undone"
            )
        if found.kind not in ("harvest", "rollback") and not records.count(
            connection, found.source_id, records.changed_since(found.id)
        ):
            raise UsageError(
                f"run {found.id} ({found.kind}) changed no record; to undo a setting, "
                "change it back and re-ingest"
            )
    return found


def rollback(app: App, which: str, control: Control | None = None) -> Data:
    """Return the source's records to what they were before this run."""
    target = _target(app, which)
    with running(app, app.source(target.source), "rollback", control) as run:
        with run.transaction() as connection:
            # Without a watermark the next harvest is full, and so compares every record again.
            sources.change(connection, run.source.id, paused=True, watermark=None, checkpoint=None)
            run.source = replace(run.source, checkpoint=None)
        intake = Intake(run)
        for batch in run.walk(records.changed_since(target.id), size=50):
            with intake.writing() as writing:
                _restore(writing, batch, target.id)
        conclude(intake, approved=True)
        run.message = (
            f"undid run {target.id} and all since; "
            f"the source is paused until `stook source resume {target.source}`"
        )
    publish_collections(app)
    return run.result


def _restore(writing: Writing, batch: list[StoredRecord], run_id: int) -> None:
    connection, counts = writing.connection, writing.run.counts
    gone, back = [], []
    for record in batch:
        earlier = records.version_of_run(connection, record.id, run_id - 1)
        if earlier is None or not earlier.digest:
            counts.update(("seen", "unchanged" if record.deleted else "deleted"))
            gone += [record] * (not record.deleted)
            continue
        same = earlier.digest == record.digest
        counts.update(("seen", "unchanged" if same else "new" if record.deleted else "changed"))
        record.datestamp, record.sets, record.fault = (
            earlier.datestamp,
            earlier.sets,
            "read" if earlier.fault else None,
        )
        if not same:
            usable = records.version_of_run(connection, record.id, run_id - 1, readable=True)
            # An unreadable version left the copy before it in use, so that comes back too.
            wanted = [usable, earlier] if earlier.fault and usable and usable.digest else [earlier]
            records.add_versions(
                connection,
                [writing.new_version(record, v.digest, v.content, v.received, v.fault) for v in wanted],
            )
            problems.clear_records(connection, [record.id])
            writing.report(
                [(record.id, Problem("record.unreadable", detail=earlier.fault))] if earlier.fault else []
            )
        back.append(record)
    writing.delete(gone)
    writing.remap(back, force=True)
    writing.settle_twins(writing.items.withdrawn_paths)


def prune(app: App, name: str, keep: int = 1, older_than: float | None = None, really: bool = False) -> Data:
    """Old versions beyond the newest `keep`, and stored over `older_than` seconds ago if that is given."""
    source = app.source(name)
    with app.db.write() if really else app.db.read() as connection:
        before = None if older_than is None else now(connection) - older_than
        versions, size = records.prune(connection, source.id, max(keep, 1), before, really)
    return {"source": name, "versions": versions, "bytes": size, "pruned": really}
