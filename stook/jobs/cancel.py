"""Ask a source's run to stop."""

from stook.installation.app import App
from store import runs


def cancel_run(app: App, name: str) -> int | None:
    source = app.source(name)
    with app.db.write() as connection:
        return runs.ask_to_stop(connection, source.id)
