"""Collections that are delivered as records of their own. They pass through ingest like any record."""

import time

from harvester.oai.response import digest_of
from harvester.records import Page, Record
from mapping.writers.addresses import Address
from mapping.writers.edm import write_external
from stook.app import App
from stook.errors import Busy
from stook.ingest.conclusion import conclude
from stook.ingest.intake import Intake
from stook.ingest.lists import begin_list
from stook.ingest.running import running
from stook.ingest.vanished import stage_vanished_files
from stook.views.collections import as_item
from store import collections, sources
from store.sources import COLLECTIONS_SOURCE

_SETTINGS = {"hold": False, "set_collections": False}


def _records(app: App) -> list[Record]:
    found = []
    with app.db.read(snapshot=True) as connection:
        for row in collections.listed(connection, public=True, deliver=True):
            item = as_item(app, connection, row, public=True)
            # As a record it stands alone: a link to a collection that is not delivered would dangle.
            item.provider.proxy = [s for s in item.provider.proxy if s.origin != "hierarchy"]
            content = write_external(item, Address("", "")).encode()
            found.append(Record(row.name, content, digest_of(content)))
    return found


def publish_collections(app: App) -> None:
    with app.db.read() as connection:
        source = sources.find(connection, COLLECTIONS_SOURCE)
        if source is None and not collections.listed(connection, limit=1, deliver=True):
            return
    if source is None:
        with app.db.write() as connection:
            source = sources.find(connection, COLLECTIONS_SOURCE) or sources.add(
                connection,
                COLLECTIONS_SOURCE,
                location="",
                dataset="collection",
                settings=_SETTINGS,
                exposure="on",
            )
    for _ in range(50):
        try:
            with running(app, source, "publish") as run:
                intake, listed = Intake(run), begin_list(run, full=True)
                intake.consume(iter([Page(_records(app))]), listed)
                stage_vanished_files(intake, listed)
                conclude(intake)
            return
        except Busy:
            time.sleep(0.2)
