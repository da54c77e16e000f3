"""What an actor can do to a store. Each deed is done by a process of its own, which may be killed."""

import json
import logging
import multiprocessing
import os
import pkgutil
import random
import signal
import threading
import time
import traceback
from contextlib import closing
from dataclasses import dataclass
from itertools import count

from sqlalchemy import event

from stook import Busy, NotFound, UsageError
from stook.curation.collections import Change
from stook.curation.vocabularies import add_vocabulary, remove_vocabulary
from stook.jobs.approve import approve
from stook.jobs.cancel import cancel_run
from stook.jobs.check_media import check_media
from stook.jobs.check_store import check_store, repair_store
from stook.jobs.prune import prune
from stook.jobs.refresh import import_enrichments, remove_collection, remove_enrichments, save_collection
from stook.jobs.reingest import Choice, reingest
from stook.jobs.remove_source import remove_source
from stook.jobs.rollback import rollback
from tests.support.installation import Installation
from tests.support.moments import before_each_transaction

THING = "http://vocabulary.example/thing"
ENRICHMENT = "Ferries"
# Forked from a server that has imported Stook, a process starts at once.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload([__name__, "psycopg", "psutil"])


def _enrich(app, _source, paths):
    row = {"property": "dc:subject", "value": ENRICHMENT, "agent": "person", "name": "Curator"}
    import_enrichments(app, app.file("e.jsonl", "\n".join(json.dumps(row | {"item": p}) for p in paths)))


def _check(app, _source, _):
    assert check_store(app) == []


# Each gets the installation, a source's name and one more value.
DEEDS = {
    "harvest": lambda app, source, full: app.harvest(source, full=full),
    "reingest": lambda app, source, stale: reingest(app, source, Choice(stale=stale)),
    "refetch": lambda app, source, _: reingest(app, source, refetch=True),
    "approve": lambda app, source, _: approve(app, source),
    "rollback": lambda app, _, run: rollback(app, str(run)),
    "remove": lambda app, source, _: remove_source(app, source),
    "check media": lambda app, source, _: check_media(app, source),
    "prune": lambda app, source, _: prune(app, source, really=True),
    "cancel": lambda app, source, _: cancel_run(app, source),
    "publish": lambda app, source, wanted: app.edit(source, published=wanted),
    "set language": lambda app, source, language: app.edit(source, language=language),
    "collect": lambda app, source, wanted: (
        save_collection(app, f"all-{source}", Change(sources=[source], deliver=True), new=True)
        if wanted
        else remove_collection(app, f"all-{source}")
    ),
    "save search": lambda app, _, wanted: (
        save_collection(app, "mills", Change(search="mill"), new=True)
        if wanted
        else remove_collection(app, "mills")
    ),
    "link": lambda app, _, wanted: (
        add_vocabulary(app, "things", app.file("v.csv", f"label,uri\nthing,{THING}\n"), ["dc:type"])
        if wanted
        else remove_vocabulary(app, "things")
    ),
    "enrich": lambda app, source, paths: (
        _enrich(app, source, paths) if paths else remove_enrichments(app, [], source, None, None)
    ),
    "check": _check,
    "repair": lambda app, _source, _: repair_store(app),
}


@dataclass
class Deed:
    name: str
    source: str
    value: object = None
    signal: int = 0  # it gets this signal at its SQL statement of the number below
    statement: int = 0
    seed: int = 0  # for its pauses
    # These are known when it has ended.
    outcome: str = ""  # done, refused or killed
    result: object = None

    @property
    def run(self):
        """Its run's number, if it was a run and ended well."""
        is_ok = isinstance(self.result, dict) and self.result.get("status") == "ok"
        return self.result["run"] if is_ok else None


def do_together(app, deeds, planted_fault=None):
    """Notes the outcome on each. `planted_fault` is the dotted name of a function that is to do nothing."""
    started = []
    for number, deed in enumerate(deeds):
        ours, theirs = _PROCESSES.Pipe(duplex=False)
        arguments = (app.db.location, app.folder / f"actor-{number}", deed, planted_fault, theirs)
        (process := _PROCESSES.Process(target=_act, args=arguments)).start()
        theirs.close()
        started.append((deed, process, ours))
    try:
        for deed, process, pipe in started:
            assert pipe.poll(120), f"{deed} hangs"
            try:
                deed.outcome, deed.result = pipe.recv()
            except EOFError:
                deed.outcome = "killed"
            process.join()
            assert deed.outcome != "crashed", deed.result
            assert deed.outcome != "killed" or deed.signal, f"{deed} ended with {process.exitcode}"
    finally:
        for _, process, pipe in started:
            process.kill()
            pipe.close()


def _act(location, folder, deed, planted_fault, pipe):
    logging.disable()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a test in the background ignores it
    if planted_fault:
        owner, _, name = planted_fault.rpartition(".")
        setattr(pkgutil.resolve_name(owner), name, lambda *_: None)
    chance, statements = random.Random(deed.seed), count(1)
    try:
        with closing(Installation(location, folder)) as app:

            @event.listens_for(app.db.engine, "after_cursor_execute")
            def maybe_die(*_):
                is_ours = threading.current_thread() is threading.main_thread()
                if is_ours and deed.signal and next(statements) == deed.statement:
                    os.kill(os.getpid(), deed.signal)

            time.sleep(chance.random() * chance.choice([0, 0.1, 0.4]))
            with before_each_transaction(app, lambda: time.sleep(chance.choice([0, 0, 0.01, 0.05]))):
                result = DEEDS[deed.name](app, deed.source, deed.value)
        ending = "done", result if isinstance(result, dict) else None
    except (Busy, NotFound, UsageError) as error:
        ending = "refused", str(error)
    except KeyboardInterrupt:
        ending = "killed", None
    except Exception:
        ending = "crashed", traceback.format_exc()
    pipe.send(ending)
