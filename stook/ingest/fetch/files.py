"""Harvest a file, a folder or a ZIP. Files are always read whole."""

from functools import partial
from pathlib import Path

from harvester.files import file_pages
from stook.ingest.fetch.lists import begin_list, limited
from stook.ingest.fetch.receiver import Receiver
from stook.ingest.fetch.scope import Scope
from stook.ingest.fetch.splitting import split_records
from stook.ingest.fetch.vanished import stage_unlisted
from stook.ingest.run.active import ActiveRun


def harvest_files(run: ActiveRun, scope: Scope, receiver: Receiver) -> None:
    listed = begin_list(run, full=True)
    split = partial(split_records, run.settings)
    pages = file_pages(Path(run.source.location), split, run.settings.size_limit)
    receiver.take_files(limited(pages, scope.limit), listed)
    if listed.doubtful:
        run.remark("a file that may hold records is unreadable, so no deletions were inferred")
    elif not scope.is_partial:
        stage_unlisted(run, listed, receiver)
        if not listed.arrived:
            run.remark(f"{run.source.location} holds no records; files must be XML or ZIP")
