"""Re-ingest: map the stored originals again."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

from harvester.oai.client import Client
from harvester.oai.sweep import fetched
from stook.app import App, Data
from stook.curation.publishing import publish_collections
from stook.errors import NotFound, UsageError
from stook.ingest.conclusion import conclude
from stook.ingest.intake import Intake
from stook.ingest.lists import begin_list
from stook.ingest.remapping import remap
from stook.ingest.running import Control, running
from store import records
from store.database import Connection
from store.records import StoredRecord
from store.sources import Source


@dataclass(frozen=True)
class Choice:
    """Which records. Each part narrows it further."""

    records: Sequence[str] = ()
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


def named_records(connection: Connection, source: Source, name: str) -> list[StoredRecord]:
    found = records.named(connection, source.id, name)
    if not found:
        raise NotFound(
            f"{source.name} has no record {name!r}; `stook items {source.name}` shows each item's record"
        )
    return found


def reingest(
    app: App, name: str, choice: Choice | None = None, refetch: bool = False, control: Control | None = None
) -> Data:
    source, choice = app.source(name), choice or Choice()
    if refetch and not (source.is_remote and source.settings.get("prefix")):
        raise UsageError(
            f"--refetch needs an OAI-PMH source that has been harvested; run `stook harvest {name}`"
        )
    with app.db.read() as connection:
        choice.conditions(connection, source, "")  # a wrong name is an error of usage, not a failed run
    with running(app, source, "reingest", control) as run:
        intake = Intake(run)
        question = [intake.fingerprint, list(choice.records), *astuple(choice)[1:]]
        saved = (run.source.checkpoint or {}).get("reingest")
        after = saved["after"] if saved and saved["question"] == question and not choice.outdated else 0
        with app.db.read() as connection:
            conditions = choice.conditions(connection, source, intake.fingerprint)
            run.total = records.count(connection, source.id, records.REMAPPABLE, *conditions)

        def committed(connection: Connection, last: int) -> None:
            run.keep_checkpoint(connection, "reingest", {"question": question, "after": last})

        if refetch:
            _refetch(intake, conditions)
        else:
            remap(intake, conditions, after, committed)
        with run.transaction() as connection:
            run.keep_checkpoint(connection, "reingest", None)
        conclude(intake)
    if run.counts["rewritten"]:
        publish_collections(app)
    return run.result


def _refetch(intake: Intake, conditions: list[Any]) -> None:
    run = intake.run
    client, listed = (
        Client(run.source.location, intake.transport),
        begin_list(run, full=False, keep_problems=True),
    )
    intake.always_map = intake.deletes = True
    shared = 0
    for batch in run.walk(records.LIVE, *conditions):
        shared += sum(record.identifier is not None for record in batch)
        intake.consume(
            fetched(client, run.settings.prefix, [r.key for r in batch if r.identifier is None]), listed
        )
    if shared:
        run.message = (
            f"{shared:,} records share their identifier, so only `stook harvest --full` can fetch them"
        )
