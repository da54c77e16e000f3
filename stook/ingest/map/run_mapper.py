"""A run's means of mapping: its source's recipe, a mapper in this process, and a pool for many records."""

from stook.ingest.map.mapper import Mapper
from stook.ingest.map.pool import Pool
from stook.ingest.map.recipe import read_recipe
from stook.ingest.run.active import ActiveRun


class RunMapper:
    def __init__(self, run: ActiveRun) -> None:
        self._run = run
        self.pool = self._new_pool()
        self.fingerprint = self.mapper.recipe.fingerprint
        run.exit_stack.callback(lambda: self.pool.close())

    @property
    def mapper(self) -> Mapper:
        return self.pool.mapper

    def reload(self) -> None:
        """Read the recipe again, after the run itself has changed it. No task may be under way."""
        self.pool.close()
        self.pool = self._new_pool()
        self.fingerprint = self.mapper.recipe.fingerprint

    def _new_pool(self) -> Pool:
        app = self._run.app
        with app.db.read() as connection:
            recipe = read_recipe(connection, self._run.source, app.settings)
        return Pool(Mapper(recipe, app.db), app.db.location, app.settings.workers)
