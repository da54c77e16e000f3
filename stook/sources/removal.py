"""Remove a source, leaving a tombstone for every item that was delivered."""

from stook.app import App, Data
from stook.curation.publishing import publish_collections
from stook.ingest.intake import Intake
from stook.ingest.running import running
from store import collections, records, sources


def remove_source(app: App, name: str) -> Data:
    with running(app, app.source(name), "remove") as run:
        intake = Intake(run)
        for batch in run.walk(records.LIVE):
            with intake.writing() as writing:
                writing.delete(batch)
        with run.transaction() as connection:
            collections.remove(connection, collections.listed(connection, source_id=run.source.id))
            sources.clear_out(connection, run.source.id)
    publish_collections(app)
    return run.result
