"""Let a held run withdraw its items."""

from stook.ingest.run.control import Control
from stook.ingest.run.lease import start_run
from stook.ingest.run.result import Outcome
from stook.ingest.write.conclusion import conclude
from stook.ingest.write.writer import Writer
from stook.installation.app import App, Data
from stook.installation.errors import UsageError
from stook.jobs.catch_up import catch_up
from store import records, runs, sources
from store.database import now
from store.sources import Source
from store.states import RunKind, RunStatus


def hold_of(source: Source) -> Data:
    """Raises UsageError if the source is not held."""
    if not source.hold:
        raise UsageError(f"{source.name} has no held run, so there is nothing to approve")
    return source.hold


def approve(app: App, name: str, control: Control | None = None) -> Data:
    source = app.source(name)
    hold = hold_of(source)
    with start_run(app, source, RunKind.APPROVE, control) as run:
        if run.source.hold != hold:
            raise UsageError(
                f"another run of {name} has come in between; see `stook approve {name} --dry-run` again"
            )
        with run.transaction() as connection:
            run.count_unseen(Outcome.DELETED, records.ids(connection, source.id, records.TO_BE_DELETED))
        conclude(Writer(run), approved=True)
        with run.transaction() as connection:
            message = f"held, then approved by run {run.id}"
            runs.amend(connection, hold["run"], status=RunStatus.OK, message=message)
            sources.change(connection, source.id, last_success=now(connection))
    catch_up(app)
    return run.result
