"""Change sources. Publishing or unpublishing one moves its items' datestamps, so that takes a run."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from stook.ingest.run.lease import start_run
from stook.installation.app import App
from stook.installation.errors import Busy
from stook.sources.manage import add_source, edit_in, find_by_location, free_name
from stook.sources.settings import wanted_exposure
from stook.sources.transfer import store_sources
from store.sources import Source
from store.states import RunKind


def edit_source(app: App, name: str, changes: Mapping[str, Any], location: str | None = None) -> Source:
    with app.db.write() as connection:
        edit_in(connection, name, changes, location)
    return _update_exposure(app, name)


def import_sources(app: App, path: Path, encoding: str | None = None) -> dict[str, list[str]]:
    """Returns the names of the sources that were "added" and "updated"."""
    done = store_sources(app, path, encoding)
    for name in done["updated"]:
        _update_exposure(app, name)
    return done


def source_for(app: App, location: str, name: str | None, changes: Mapping[str, Any]) -> tuple[Source, bool]:
    """The source for a URL or path given in place of a name, and whether it is new."""
    source = find_by_location(app, location, name, changes)
    if source is None:
        return add_source(app, name or free_name(app, location), location, changes), True
    return edit_source(app, source.name, changes) if changes else source, False


def _update_exposure(app: App, name: str) -> Source:
    """Every run acts on the `published` setting as it ends. If none is under way, an empty one is done."""
    source = app.source(name)
    if wanted_exposure(source) is not source.exposure:
        with suppress(Busy), start_run(app, source, RunKind.PUBLISH):
            pass
    return app.source(name)
