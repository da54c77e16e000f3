"""Do the work that any change may leave owing, whoever began it. Every job ends with this."""

from stook.installation.app import App
from stook.jobs.publish_collections import publish_collections
from store import delivery, owed
from store.states import Owed


def catch_up(app: App) -> None:
    with app.db.read() as connection:
        unstamped = [
            source_id for source_id, work in owed.by_source(connection).items() if Owed.STAMPS in work
        ]
    for source_id in unstamped:
        with app.db.write() as connection:
            delivery.stamp_if_owed(connection, source_id)
    publish_collections(app)
