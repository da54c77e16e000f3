"""Re-ingest: map the stored records again, or fetch them again one by one."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from harvester.oai.client import Client
from harvester.oai.sweep import fetched
from stook.ingest.fetch.lists import begin_list
from stook.ingest.map.full_recipe import read_recipe
from stook.ingest.pipeline import Pipeline
from stook.ingest.run.checkpoint import ReingestCheckpoint, ReingestQuestion
from stook.ingest.run.control import Control
from stook.ingest.run.lease import start_run
from stook.ingest.run.result import Outcome, no_run_data
from stook.ingest.write.conclusion import conclude
from stook.ingest.write.languages import learn_languages
from stook.ingest.write.remapping import remap
from stook.ingest.write.writer import Writer
from stook.installation.app import App, Data
from stook.installation.errors import UsageError
from stook.installation.lookup import named_records
from stook.jobs.catch_up import catch_up
from store import owed, records, sources
from store.database import Connection
from store.sources import Source
from store.states import RunKind


@dataclass(frozen=True)
class Choice:
    """Which records. Each part narrows it further."""

    records: Sequence[str] = ()
    _: KW_ONLY
    invalid: bool = False
    quarantined: bool = False
    stale: bool = False
    outdated: bool = False  # marked one by one, after a change to enrichments, collections or media facts

    def conditions(self, connection: Connection, source: Source, fingerprint: str) -> list[Any]:
        ids = [record.id for name in self.records for record in named_records(connection, source, name)]
        options = (
            (ids, records.with_ids(connection, ids)),
            (self.invalid, records.INVALID),
            (self.quarantined, records.QUARANTINED),
            (self.stale, records.stale(fingerprint)),
            (self.outdated, records.OUTDATED),
        )
        return [condition for wanted, condition in options if wanted]

    def question(self, fingerprint: str) -> ReingestQuestion:
        return ReingestQuestion(
            fingerprint,
            tuple(self.records),
            invalid=self.invalid,
            quarantined=self.quarantined,
            stale=self.stale,
            outdated=self.outdated,
        )


def reingest(
    app: App,
    name: str,
    choice: Choice | None = None,
    *,
    refetch: bool = False,
    control: Control | None = None,
) -> Data:
    source = app.source(name)
    choice = choice or Choice()
    if refetch and not (source.is_remote and source.settings.get("prefix")):
        raise UsageError(
            f"--refetch needs an OAI-PMH source that has been harvested; run `stook harvest {name}`"
        )
    with app.db.read() as connection:
        choice.conditions(connection, source, "")  # a wrong name is an error of usage, not a failed run
    with start_run(app, source, RunKind.REINGEST, control, {"refetch": True} if refetch else None) as run:
        learn_languages(run)  # now, so that a source that has just got the setting is mapped only once
        writer = Writer(run)
        with app.db.read() as connection:
            conditions = choice.conditions(connection, source, writer.run_mapper.fingerprint)
            run.total = records.count(connection, source.id, records.REMAPPABLE, *conditions)
        if refetch:
            _refetch(writer, conditions)
        else:
            _remap(writer, conditions, choice.question(writer.run_mapper.fingerprint))
        with run.transaction() as connection:
            run.save_checkpoint(connection, reingest=None)
        conclude(writer, offline=not refetch)
    catch_up(app)
    return run.result


def result_if_current(app: App, name: str) -> Data | None:
    """A result with no run, if no record is stale and no earlier run has left anything to finish."""
    source = app.source(name)
    with app.db.read() as connection:
        fingerprint = read_recipe(connection, source, app.settings).fingerprint
        is_stale = source.settled != fingerprint and records.exist(
            connection, source.id, records.stale(fingerprint)
        )
        if is_stale or source.hold or owed.of_source(connection, source.id):
            return None
        return no_run_data(name, RunKind.REINGEST, sources.census(connection, source.id))


def _remap(writer: Writer, conditions: list[Any], question: ReingestQuestion) -> None:
    """Goes on from where an interrupted re-ingest of the same records stopped."""
    run = writer.run
    saved = writer.run.checkpoint.reingest
    # Records may have become outdated since, among those that the interrupted run had passed.
    after = saved.after if saved and saved.question == question and not question.outdated else 0

    def note_progress(connection: Connection, outcomes: dict[int, Outcome]) -> None:
        for record_id, outcome in outcomes.items():
            run.count(outcome, record_id)
        run.save_checkpoint(connection, reingest=ReingestCheckpoint(question, after=max(outcomes)))

    remap(writer, conditions, after, note_progress)


def _refetch(writer: Writer, conditions: list[Any]) -> None:
    run = writer.run
    pipeline = Pipeline(writer, map_unchanged=True)
    client = Client(run.source.location, run.transport)
    listed = begin_list(run, full=False, keep_problems=True)
    shared = 0
    for batch in run.walk(records.LIVE, *conditions):
        identifiers = [record.key for record in batch if record.identifier is None]
        shared += len(batch) - len(identifiers)
        pipeline.take(fetched(client, run.settings.prefix, identifiers), listed)
    if shared:
        run.message = (
            f"{shared:,} records share their identifier, so only `stook harvest --full` can fetch them"
        )
