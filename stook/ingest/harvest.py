"""Harvest a source, and approve a harvest that was held."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from harvester.errors import HarvestError, Stopped
from harvester.files import file_pages
from harvester.records import Page, Record
from stook.app import App, Data
from stook.curation.publishing import publish_collections
from stook.errors import Busy, UsageError
from stook.ingest.conclusion import conclude
from stook.ingest.intake import Intake
from stook.ingest.lists import Scope, begin_list, limited
from stook.ingest.media_check import check_media
from stook.ingest.oai_harvest import OaiHarvest
from stook.ingest.running import Control, running
from stook.ingest.splitting import split_records
from stook.ingest.vanished import stage_vanished_files
from stook.times import iso, typed_moment
from store import records, runs, sources
from store.database import chunks, now


def checked_scope(
    full: bool = False, since: str | None = None, until: str | None = None, limit: int | None = None
) -> Scope:
    start, end = iso(typed_moment(since)) or "", iso(typed_moment(until, end=True)) or ""
    if start and end and start > end:
        raise UsageError("--from is later than --until")
    if full and (start or end):
        raise UsageError("--full lists everything, so it cannot go with --from or --until")
    return Scope(full, start, end, limit or 0)


def harvest(app: App, name: str, scope: Scope | None = None, control: Control | None = None) -> Data:
    source, scope = app.source(name), scope or Scope()
    if not source.is_remote and (scope.since or scope.until):
        raise UsageError("--from and --until are for OAI-PMH; files are always read whole")
    with running(app, source, "harvest", control) as run:
        run.trial = scope.is_trial
        intake = Intake(run)
        if run.source.is_remote:
            try:
                OaiHarvest(intake, scope).harvest()
            except Stopped:
                raise
            except HarvestError as error:
                raise HarvestError(f"{run.source.location}: {error}") from error
        else:
            _harvest_files(intake, scope)
        conclude(intake)
    if run.counts["rewritten"]:
        publish_collections(app)
    if run.settings.check_media and run.status == "ok":
        with suppress(Busy):
            check_media(app, name, control=Control(run.control.stop, run.control.progress))
    return run.result


def _harvest_files(intake: Intake, scope: Scope) -> None:
    run = intake.run
    listed = begin_list(run, full=True)
    pages = file_pages(
        Path(run.source.location), partial(split_records, run.settings), run.settings.size_limit
    )
    # A folder of saved responses may hold several states of a record. An old one counts only if no later
    # one comes.
    older: list[Record] = []
    intake.deferred = older
    intake.consume(limited(pages, scope.limit), listed)
    intake.deferred = None
    intake.consume((Page(part) for part in chunks(older, 200)), listed)
    if listed.doubtful:
        run.message = "a file that may hold records is unreadable, so no deletions were inferred"
    elif not scope.is_trial:
        stage_vanished_files(intake, listed)
        if not listed.arrived:
            run.message = f"{run.source.location} holds no records; files must be XML or ZIP"


def approve(app: App, name: str, control: Control | None = None) -> Data:
    source = app.source(name)
    if not source.hold:
        raise UsageError(f"{name} has no held run, so there is nothing to approve")
    with running(app, source, "approve", control) as run:
        with app.db.read() as connection:
            run.counts["deleted"] = records.count(connection, source.id, records.LIVE, ~records.REMAPPABLE)
        conclude(Intake(run), approved=True)
        with run.transaction() as connection:
            runs.amend(
                connection, source.hold["run"], status="ok", message=f"held, then approved by run {run.id}"
            )
            sources.change(connection, source.id, last_success=now(connection))
    publish_collections(app)
    return run.result
