"""Remove a source, leaving a tombstone for every item that was delivered."""

from stook.ingest.run.lease import start_run
from stook.ingest.write.writer import Writer
from stook.installation.app import App, Data
from stook.jobs.publish_collections import publish_collections
from store import collections, records, sources
from store.states import RunKind


def remove_source(app: App, name: str) -> Data:
    with start_run(app, app.source(name), RunKind.REMOVE) as run:
        writer = Writer(run)
        for batch in run.walk(records.LIVE):
            with writer.transaction() as transaction:
                transaction.delete(batch)
        with run.transaction() as connection:
            collections.remove(connection, collections.listed(connection, source_id=run.source.id))
            sources.clear_out(connection, run.source.id)
    publish_collections(app)
    return run.result
