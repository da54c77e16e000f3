"""The public API. Results are the same plain data that the commands print with --json."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self, cast

from mapping.model import Problem
from stook import results
from stook.delivery.export import Wanted, export
from stook.delivery.files import converted
from stook.delivery.outputs import checked_format
from stook.delivery.validation import validate_file
from stook.ingest.fetch.scope import checked_scope
from stook.installation.app import App, Data
from stook.installation.errors import StookError
from stook.installation.settings import load_settings
from stook.jobs.approve import approve
from stook.jobs.edit_source import edit_source
from stook.jobs.harvest import harvest
from stook.jobs.reingest import Choice, reingest
from stook.jobs.resolve import resolve
from stook.jobs.rollback import rollback
from stook.jobs.suggest_rules import suggest_rules
from stook.jobs.try_rules import try_rules
from stook.sources.manage import add_source, set_paused
from stook.sources.rule_sets import add_rule_set, list_rule_sets, remove_rule_set
from stook.views.items import explain, item_data, list_items
from stook.views.problems import list_problems
from stook.views.report import report
from stook.views.runs import list_runs
from stook.views.search import search_items
from stook.views.status import source_data, source_statuses
from store.errors import StoreError

Location = str | PathLike[str]


@contextmanager
def _public_errors() -> Iterator[None]:
    """Turn the store's errors into StookError, which is the only kind that callers need to know."""
    try:
        yield
    except StoreError as error:
        raise StookError(str(error)) from error


def _public_rows(rows: Iterator[Data]) -> Iterator[Data]:
    """These are read from the store only as the caller asks for them, after the method has returned."""
    with _public_errors():
        yield from rows


class Stook:
    """An installation. `db` and other keywords outrank stook.toml and STOOK_* variables."""

    @_public_errors()
    def __init__(self, db: Location | None = None, **settings: Any) -> None:
        self._app = App(load_settings(**settings, **({"db": fspath(db)} if db else {})))
        self._db = self._app.db

    def close(self) -> None:
        """Close the store's connections."""
        self._db.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @_public_errors()
    def add_source(self, name: str, location: Location, **settings: Any) -> results.Source:
        """Add an OAI-PMH base URL, or a file, folder or ZIP, with any source settings."""
        return cast(results.Source, source_data(add_source(self._app, name, fspath(location), settings)))

    @_public_errors()
    def edit_source(self, name: str, **settings: Any) -> results.Source:
        """Change settings. None puts one back to its default."""
        return cast(results.Source, source_data(edit_source(self._app, name, settings)))

    @_public_errors()
    def pause(self, name: str) -> None:
        """Stop a source's scheduled harvests."""
        set_paused(self._app, name, paused=True)

    @_public_errors()
    def resume(self, name: str) -> None:
        """Let a paused source's scheduled harvests go on."""
        set_paused(self._app, name, paused=False)

    @_public_errors()
    def suggest_rules(self, name: str, *, all_items: bool = False) -> results.Suggestions:
        """Rules that would mend a source, from a sample of its items or from all. Nothing is stored."""
        return cast(results.Suggestions, suggest_rules(self._app, name, whole=all_items))

    @_public_errors()
    def try_rules(
        self, path: Location, source: str, *, name: str | None = None, all_items: bool = False
    ) -> results.Trial:
        """What a file of rules would change in a source, in place of any loaded set of the same name."""
        return cast(results.Trial, try_rules(self._app, Path(path), source, name, whole=all_items))

    @_public_errors()
    def rule_sets(self) -> list[results.RuleSet]:
        """The rule sets in force."""
        return cast(list[results.RuleSet], list_rule_sets(self._app))

    @_public_errors()
    def add_rules(self, name: str, path: Location, sources: Iterable[str] | None = None) -> results.RuleSet:
        """Load a rule set, or replace one of that name, for these sources or else for all."""
        names = [sources] if isinstance(sources, str) else list(sources or ())
        return cast(results.RuleSet, add_rule_set(self._app, name, Path(path), names))

    @_public_errors()
    def remove_rules(self, name: str) -> None:
        """Take a rule set out of force. Its versions are kept."""
        remove_rule_set(self._app, name)

    @_public_errors()
    def harvest(self, name: str, *, full: bool = False, limit: int | None = None) -> results.Run:
        """Harvest a source. A run that fails or is held is a result with that status, not an exception."""
        return cast(results.Run, harvest(self._app, name, checked_scope(full=full, limit=limit)))

    @_public_errors()
    def approve(self, name: str) -> results.Run:
        """Let a held run withdraw its items."""
        return cast(results.Run, approve(self._app, name))

    @_public_errors()
    def reingest(self, name: str, *, stale: bool = False) -> results.Run:
        """Map the stored records again, offline."""
        return cast(results.Run, reingest(self._app, name, Choice(stale=stale)))

    @_public_errors()
    def resolve(self, name: str, *, again: bool = False) -> results.Run:
        """Fetch the entities that a source's links name, and rebuild the items concerned."""
        return cast(results.Run, resolve(self._app, name, again=again))

    @_public_errors()
    def rollback(self, run: int | str) -> results.Run:
        """Undo a run and all since, and pause the source. A source's name stands for its latest harvest."""
        return cast(results.Run, rollback(self._app, str(run)))

    @_public_errors()
    def runs(self, name: str | None = None, *, limit: int | None = 20) -> list[results.Run]:
        """The runs of one source or of all, newest first."""
        return cast(list[results.Run], list_runs(self._app, name, limit))

    @_public_errors()
    def report(self, name: str) -> results.Report:
        """A source's counts, tiers and problems, and the steps that would raise its tiers."""
        return cast(results.Report, report(self._app, name))

    @_public_errors()
    def status(self) -> list[results.Status]:
        """Each source's health and counts, worst first."""
        return cast(list[results.Status], source_statuses(self._app))

    def items(self, name: str) -> Iterator[results.ItemSummary]:
        """A source's live items, in order of id."""
        return cast(Iterator[results.ItemSummary], _public_rows(list_items(self._app, name)))

    @_public_errors()
    def item(self, item_id: str) -> results.Item:
        """An item with its three layers and its problems."""
        return cast(results.Item, item_data(self._app, item_id))

    @_public_errors()
    def explain(self, item_id: str, property: str | None = None) -> list[results.Explanation]:
        """Each of an item's statements with its layer and origin."""
        return cast(list[results.Explanation], explain(self._app, item_id, property))

    def problems(self, name: str, *, code: str | None = None) -> Iterator[results.Problem]:
        """A source's problems."""
        return cast(Iterator[results.Problem], _public_rows(list_problems(self._app, name, code)))

    @_public_errors()
    def search(self, words: str, *, limit: int | None = 20) -> list[results.ItemSummary]:
        """The items that have all these words, best first."""
        return cast(list[results.ItemSummary], list(search_items(self._app, {"q": words}, limit)["items"]))

    @_public_errors()
    def export(
        self, name: str, out: Location, *, format: str = "edm", include_invalid: bool = False
    ) -> results.Export:
        """Write a source's items to a folder, a file or a .zip."""
        return cast(
            results.Export,
            export(self._app, Wanted(name, include_invalid=include_invalid), format, fspath(out)),
        )


def convert(
    path: Location, *, format: str = "edm", rules: Location | None = None, **settings: Any
) -> Iterator[tuple[str, str]]:
    """Each item of a file as its id and document, with no store. `rules` is the file of a rule set.

    Raises StookError for an unmappable record.
    """

    def tell(where: str, problem: Problem) -> None:
        if problem.code == "record.unmappable":
            raise StookError(f"{where}: {problem.detail}")

    files = [Path(rules)] if rules else []
    documents = converted(
        Path(path), checked_format(format), settings, load_settings(), tell, Counter(), files
    )
    return (("/" + name, text) for name, text in documents)


def validate(path: Location) -> results.Verdict:
    """Europeana's verdict on an EDM file or a ZIP of them, and its lowest tiers."""
    return cast(results.Verdict, validate_file(Path(path)))
