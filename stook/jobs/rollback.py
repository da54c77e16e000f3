"""Undo a run, and all of its source's runs since."""

from stook.ingest.run.control import Control
from stook.ingest.run.lease import start_run
from stook.ingest.write.conclusion import conclude
from stook.ingest.write.restoring import restore
from stook.ingest.write.writer import Writer
from stook.installation.app import App, Data
from stook.installation.errors import NotFound, UsageError
from stook.installation.numbers import counted
from stook.jobs.catch_up import catch_up
from store import owed, records, runs, sources
from store.database import Connection
from store.states import Owed, RunKind


def check_rollback(app: App, which: str) -> runs.Run:
    """The run that would be undone. Raises UsageError if it cannot be."""
    with app.db.read() as connection:
        target = _named_run(app, connection, which)
        _check_that_it_can_be_undone(connection, target)
    return target


def rollback(app: App, which: str, control: Control | None = None) -> Data:
    """`which` is a run's number, or a source's name for its latest harvest."""
    target = check_rollback(app, which)
    with start_run(
        app, app.source(target.source), RunKind.ROLLBACK, control, {"undoes_run": target.id}
    ) as run:
        with run.transaction() as connection:
            # Again, for a prune may have come in between. From here on, none can.
            _check_that_it_can_be_undone(connection, target)
            # Without a watermark the next harvest is full, and so compares every record again.
            sources.change(connection, run.source.id, paused=True, watermark=None)
            run.save_checkpoint(connection, harvest=None, reingest=None, guard=None)
            owed.note(connection, run.source.id, Owed.ROLLBACK)
            owed.strike(connection, run.source.id, Owed.REMOVAL)
        writer = Writer(run)
        for batch in run.walk(records.changed_since(target.id), size=50):
            writer.run_mapper.keep_up()
            with writer.transaction() as transaction:
                restore(transaction, batch, last_good_run=target.id - 1)
        conclude(writer, approved=True)
        with run.transaction() as connection:
            owed.strike(connection, run.source.id, Owed.ROLLBACK)
        run.message = (
            f"undid run {target.id} and all since; "
            f"the source is paused until `stook source resume {target.source}`"
        )
    catch_up(app)
    return run.result


def _named_run(app: App, connection: Connection, which: str) -> runs.Run:
    if which.isdecimal():
        found = runs.get(connection, int(which))
    else:
        found = next(iter(runs.recent(connection, app.source(which).id, 1, (RunKind.HARVEST,))), None)
    if found is None:
        raise NotFound(f"there is no run {which}; `stook runs` lists them")
    return found


def _check_that_it_can_be_undone(connection: Connection, run: runs.Run) -> None:
    if lost := records.lost_to_pruning(connection, run.source_id, run.id):
        raise UsageError(
            f"the versions of {counted(lost, 'record')} before run {run.id} were pruned, "
            "so it cannot be undone"
        )
    adds_versions = run.kind in (RunKind.HARVEST, RunKind.ROLLBACK)
    if not adds_versions and not records.exist(connection, run.source_id, records.changed_since(run.id)):
        raise UsageError(
            f"run {run.id} ({run.kind}) changed no record; to undo a setting, change it back and re-ingest"
        )
