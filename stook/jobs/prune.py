"""Drop old versions of records."""

from stook.installation.app import App, Data
from store import records
from store.database import now


def prune(
    app: App, name: str, keep: int = 1, older_than: float | None = None, *, really: bool = False
) -> Data:
    """Old versions beyond the newest `keep`, and stored over `older_than` seconds ago if that is given."""
    source = app.source(name)
    with app.db.write() if really else app.db.read() as connection:
        before = None if older_than is None else now(connection) - older_than
        versions, size = records.prune(connection, source.id, max(keep, 1), before, really=really)
    return {"source": name, "versions": versions, "bytes": size, "pruned": really}
