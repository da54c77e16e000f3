"""Set up the demo's store by the same functions that the commands call."""

import os
import shlex
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from stook.curation.collections import Change
from stook.curation.vocabularies import add_vocabulary
from stook.demo.repository import PREFIXES, RECORDS, sample_repository
from stook.installation.app import App, Data
from stook.installation.settings import Settings, load_settings
from stook.jobs.check_media import check_media
from stook.jobs.harvest import harvest
from stook.jobs.refresh import import_enrichments, save_collection
from stook.jobs.reingest import reingest
from stook.sources.manage import add_source
from stook.sources.rule_sets import add_rule_set

SHOWPIECE = "/museum/harvest_moon"
DIRTY_ITEM = "/village/books_reapers"
_AGGREGATOR = "Demo Aggregator"
_SOURCES = {
    "museum": {"schedule": "@daily"},
    "library": {"schedule": "@weekly", "data_provider": "Pretend Public Library", "rights": "CC0"},
    "archive": {"metadata_language": "en", "ead_ids": "unitid"},
    "gallery": {"schedule": "@weekly"},
    "village": {"data_provider": "Imaginary Village Archive"},
}
_COLLECTION = Change(
    [("title", "Bringing in the grain"), ("description", "A year in the countryside, from sowing to flour.")],
    items=[SHOWPIECE, "/museum/sickle", "/library/books_almanac", "/archive/MILL_2_1"],
    highlights=[SHOWPIECE],
)


@contextmanager
def demo_installation(folder: Path, on_run: Callable[[Data], None]) -> Iterator[App]:
    """A fresh store in `folder`. The operator's own settings and store are not touched."""
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("demo.db*"):
        old.unlink()
    settings = Settings.model_construct(
        db=str(folder / "demo.db"), aggregator=_AGGREGATOR, admin_token=load_settings().admin_token
    )
    with sample_repository() as base, closing(App(settings)) as app:
        add_vocabulary(app, "sample-terms", RECORDS / "terms.csv")
        for name in PREFIXES:
            add_source(app, name, f"{base}/{name}", _SOURCES[name] | {"aggregator": _AGGREGATOR})
            on_run(harvest(app, name))
        import_enrichments(app, RECORDS / "translations.csv")
        save_collection(app, "grain", _COLLECTION, new=True)
        check_media(app, "museum")
        yield app


def mend_the_dirty_item(app: App) -> Data:
    """Returns the result of the re-ingest."""
    add_rule_set(app, "village", RECORDS / "village.toml", ["village"])
    return reingest(app, "village")


def next_steps(app: App) -> str:
    own = Path(sys.executable).with_name("stook")
    activate = own.with_name("activate")
    setup = (
        []
        if shutil.which("stook") == str(own) or not activate.exists()
        else [f". {shlex.quote(os.path.relpath(activate))}"]
    )
    steps = [
        *setup,
        f"export STOOK_DB={shlex.quote(app.settings.db)}",
        "stook status",
        "stook problems museum",
        f"stook explain {SHOWPIECE} dc:title",
        "stook rules show village",
        "stook items gallery",
        "stook tree /archive/MILL_1_1",
        "stook search milling",
        "stook export museum --format edm --out museum.zip",
        "stook demo --serve",
    ]
    own_steps = [
        'export STOOK_DB=stook.db STOOK_AGGREGATOR="Your organisation"',
        "stook probe https://repository.example.org/oai",
        "stook harvest https://repository.example.org/oai --name mine",
    ]
    return "\n  ".join(["\nNext, look around:", *steps]) + "\n  ".join(
        ["\n\nTo harvest an endpoint of your own:", *own_steps]
    )
