"""A run's means of mapping: its source's recipe, a mapper in this process, and a pool for many records."""

from typing import Final

from stook.ingest.map.full_recipe import read_recipe
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.pool import Pool
from stook.ingest.run.active import ActiveRun
from store import sources
from store.sources import Source

# No recipe has this fingerprint, and the run maps such records again before it ends.
OUTDATED: Final = ""


class RunMapper:
    """A run keeps the settings and stylesheets that it began with, but takes up curation as that comes."""

    def __init__(self, run: ActiveRun) -> None:
        self._run = run
        with run.app.db.read() as connection:
            self._stylesheets = sources.stylesheets(connection, run.source.id) if run.settings.xslt else {}
        self._load()
        run.exit_stack.callback(lambda: self.pool.close())

    @property
    def mapper(self) -> Mapper:
        return self.pool.mapper

    def fingerprint_for(self, source: Source) -> str:
        """What a transaction that has just read the source's row notes on the records that it writes."""
        self.is_behind = source.edition != self._edition
        return OUTDATED if self.is_behind else self.fingerprint

    def keep_up(self) -> None:
        """Reload if a transaction has found the recipe out of date. No task may be under way."""
        if self.is_behind:
            self.reload()

    def reload(self) -> None:
        """Read the recipe again. No task may be under way."""
        self.pool.close()
        self._load()

    def _load(self) -> None:
        app = self._run.app
        with app.db.read(snapshot=True) as connection:
            self._edition = sources.by_id(connection, self._run.source.id).edition
            recipe = read_recipe(connection, self._run.source, app.settings)
        recipe.stylesheets = self._stylesheets
        self.pool = Pool(Mapper(recipe, app.db), app.db.location, app.settings.workers)
        self.fingerprint = recipe.fingerprint
        self.is_behind = False
