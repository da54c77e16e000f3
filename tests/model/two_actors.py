"""Two real processes work on one store at once, and are killed at random.

Which of them comes first is not known. So after each round the model says what each record may be, and after
every few rounds an operator finishes what was left, and the store must then be exactly as the model says.
"""

import random
import signal
from itertools import count

from stook.jobs.approve import approve
from stook.jobs.check_store import check_store
from stook.jobs.reingest import Choice, reingest
from stook.jobs.remove_source import remove_source
from stook.views.status import list_sources
from tests.model.actors import DEEDS, ENRICHMENT, THING, Deed, do_together
from tests.model.model import State
from tests.model.observed import observe
from tests.model.provider import OWN, Provider
from tests.support.records import edm, ese

_OFTEN = ("harvest", "harvest", "harvest", "harvest", "rollback", "rollback", "reingest")
_CHANGE_RECORDS = ("harvest", "refetch", "approve", "rollback", "remove")


class EdmProvider(Provider):
    def record_of(self, name, state):
        # Its links lead to this server, since they are checked.
        return edm(name, state.title).replace("https://example.org", self.base)


class EseProvider(Provider):
    def record_of(self, name, state):
        """With each edit the page moves, and so the id that would be made for it."""
        return ese(name, state.title, page=f"{self.base}/{state.title.partition(' ')[2].replace(' ', '/')}")


class SourceModel:
    def __init__(self, app, name, provider):
        self.app, self.name, self.provider = app, name, provider
        self.add()

    def add(self):
        self.app.add(self.provider, self.name, retries=0, hold_items=2, hold_percent=0, language="en")
        self.ids = {}  # by name: the first id that it had
        self.titles_before = {}  # by run: the records as that run found them
        self.last = observe(self.app, self.name)

    @property
    def listed(self):
        return {name: state.title for name, state in self.provider.listed.items() if state}

    def follow(self, deeds):
        """Check the store after these deeds, and take it as the new state."""
        own = [deed for deed in deeds if deed.source == self.name and deed.outcome != "refused"]
        if self.name not in {source["name"] for source in list_sources(self.app)}:
            assert any(deed.name == "remove" for deed in own), "nobody removed it"
            return self.add()
        assert not any(deed.name == "remove" and deed.run for deed in own), "it is still there"
        now = observe(self.app, self.name)
        self._check_records(own, now)
        self._check_items(now)
        self._check_curation(deeds, now)
        latest_before = self.last.runs[0]["run"] if self.last.runs else 0
        new_runs = [run for run in now.runs if run["run"] > latest_before]
        if new_runs:
            self.titles_before[new_runs[-1]["run"]] = self.last.titles
        for run in new_runs:
            # The repository is sound, so a run may only fail by finding that it has come too late.
            is_too_late = any(words in str(run["message"]) for words in ("were pruned", "come in between"))
            assert run["status"] != "failed" or is_too_late, run
        self.last = now

    def _aim_of(self, deed):
        """The records as a deed leaves them, if it ends well."""
        if deed.name == "rollback":
            return self.titles_before[deed.value]
        return {} if deed.name == "remove" else self.listed

    def _check_records(self, own, now):
        """Nothing is lost: each record is as it was, or as one of the deeds would have it."""
        aims = [self._aim_of(deed) for deed in own if deed.name in _CHANGE_RECORDS]
        for name in OWN:
            possible = {titles.get(name) for titles in (self.last.titles, *aims)}
            if name in self.last.doomed:
                possible.add(None)  # a deletion that is staged, for any later run to apply
            assert now.titles.get(name) in possible, f"record {name}"
        for deed in own:
            later = [run for run in now.runs if run["run"] > (deed.run or 0)]
            if deed.name in ("harvest", "rollback") and deed.run and not later:
                assert now.titles == self._aim_of(deed)

    def _check_items(self, now):
        assert {name: item["title"] for name, item in now.items.items()} == now.titles
        for name, item in now.items.items():
            assert item["id"] == self.ids.setdefault(name, item["id"]) and item["id"] in now.delivered
        assert now.public == (len(now.items) if now.curation["publish"] else 0)

    def _check_curation(self, deeds, now):
        """What was accepted is stored. What is stored is in every item, but for those counted as stale."""
        for deed in deeds:
            is_alone = sum(other.name == deed.name for other in deeds) == 1
            if deed.name in now.curation and deed.source == self.name and deed.outcome == "done" and is_alone:
                stored = now.curation[deed.name]
                assert stored >= deed.value if deed.name == "enrich" and deed.value else stored == deed.value
        behind = [key for key, xml in now.delivered.items() if not self._is_curated(key, xml, now)]
        assert len(behind) <= now.status["stale_items"], behind

    def _is_curated(self, key, xml, now):
        curation = now.curation
        return (
            (f"collection/all-{self.name}" in xml) == curation["collect"]
            and (THING in xml) == curation["link"]
            and (ENRICHMENT in xml) == (key in curation["enrich"])
            and f">{curation['set language']}</dc:language>" in xml
            # A saved search takes its members when a run ends.
            and (now.owes or ("collection/mills" in xml) == (curation["save search"] and ">Mill" in xml))
        )

    def finish(self):
        """Do what `stook status` tells an operator to do."""
        app, name = self.app, self.name
        if "partly removed" in str(self.last.status["unfinished"]):
            assert remove_source(app, name)["status"] == "ok"
            self.add()
        deed = Deed("harvest", name, outcome="done", result=app.harvest(name))
        if deed.result["status"] == "held":
            deed.result = approve(app, name)
        assert deed.run, deed.result
        self.follow([deed])
        if self.last.status["stale_items"]:
            reingest(app, name, Choice(stale=True))
            self.follow([])
        status = self.last.status
        assert (status["stale_items"], status["unfinished"], self.last.owes) == (0, None, False)


class TwoActors:
    def __init__(self, app, stack, seed, planted_fault=None):
        self.app, self.planted_fault = app, planted_fault
        self.chance, self.edits = random.Random(seed), count()
        self.sources = []
        for name, provider in (("edm", EdmProvider()), ("ese", EseProvider())):
            stack.callback(provider.close)
            self.sources.append(SourceModel(app, name, provider))
            self._change(provider, OWN, deleting=0)
        self.done = []  # every deed so far
        self.finish()

    def _change(self, provider, names, deleting):
        for name in names:
            title = f"{self.chance.choice(['Mill', 'Barn'])} {name} {next(self.edits)}"
            provider.set(name, None if self.chance.random() < deleting else State(title, has_rights=True))
        provider.wait_days(2)

    def _deed(self, source):
        chance = self.chance
        name = chance.choice([*DEEDS, *_OFTEN])
        curation, runs = source.last.curation, sorted(source.titles_before)[-4:]
        ids = sorted(source.last.delivered)
        values = {
            "rollback": chance.choice(runs) if runs else 0,
            "set language": chance.choice(["en", "de", "fi"]),
            "enrich": set(chance.sample(ids, min(len(ids), chance.choice([0, 2, 5])))),
        }
        is_switch = name in curation and name not in values
        value = not curation[name] if is_switch else values.get(name, chance.random() < 0.5)
        how = chance.choice([0, 0, 0, 0, signal.SIGKILL, signal.SIGKILL, signal.SIGKILL, signal.SIGINT])
        statement = chance.randint(1, chance.choice([20, 100, 250]))
        return Deed(name, source.name, value, how, statement, chance.getrandbits(32))

    def round(self):
        chance = self.chance
        for source in self.sources:
            names = chance.sample(OWN, chance.choice([0, 2, 7]))
            self._change(source.provider, names, deleting=chance.choice([0, 0.2, 0.6]))
        first = chance.choice(self.sources)
        deeds = [self._deed(first), self._deed(chance.choice([first, *self.sources]))]
        do_together(self.app, deeds, self.planted_fault)
        self.done += deeds
        print(*deeds, sep="\n", end="\n\n")
        assert check_store(self.app) == []
        for source in self.sources:
            source.follow(deeds)
        if chance.random() < 0.2:
            self.finish()

    def finish(self):
        for source in self.sources:
            source.finish()
        for source in self.sources:
            source.follow([])
        assert check_store(self.app) == []
