"""Random histories of one source. After each step the store must hold what the model holds."""

import os
import re
from itertools import count

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from stook import UsageError
from stook.ingest.fetch.scope import checked_scope
from stook.ingest.run.control import Control
from stook.jobs.approve import approve
from stook.jobs.harvest import harvest
from stook.jobs.prune import prune
from stook.jobs.reingest import reingest
from stook.jobs.remove_source import remove_source
from stook.jobs.rollback import rollback
from stook.views.status import source_statuses, staged_withdrawals
from store import records
from store.codec import decompress
from store.states import Staged
from tests.model.model import HOLD_ITEMS, Model, Shown, State
from tests.model.provider import NAMES, OWN, Provider
from tests.support.records import CC0

HISTORIES = int(os.environ.get("STOOK_TEST_HISTORIES", 12))
CHANGE = st.sampled_from(["edit", "delete", "vanish", "drop rights", "restore"])
# A few records change, each in its own way, or most change in the same way, which is what holds a run.
CHANGES = st.lists(st.tuples(st.sampled_from(NAMES), CHANGE), max_size=6) | st.builds(
    lambda spared, change: [(name, change) for name in NAMES if name not in spared],
    st.sets(st.sampled_from(NAMES), max_size=7),
    CHANGE,
)
PAGES = st.sampled_from([1, 0, 2])
_numbers = count()


def run_histories(app, histories=HISTORIES, shrink=True):
    phases = [Phase.generate, Phase.shrink] if shrink else [Phase.generate]
    chosen = settings(
        max_examples=histories, stateful_step_count=20, phases=phases, report_multiple_bugs=False
    )
    run_state_machine_as_test(lambda: History(app), settings=chosen)


class History(RuleBasedStateMachine):
    def __init__(self, app):
        super().__init__()
        self.app, self.name = app, f"s{next(_numbers)}"
        self.provider, self.model = Provider(), Model()
        self.edits = count()
        self.earlier_states = {}  # by name: what the record said before it was deleted or vanished
        self.is_unfinished = False  # the latest harvest
        self.pruned_after = 0  # the latest run at the time of the latest prune
        app.add(self.provider, self.name, retries=0, hold_items=HOLD_ITEMS, hold_percent=0)

    def teardown(self):
        self.provider.close()
        remove_source(self.app, self.name)

    # What the provider does.

    def _new_state(self, name, has_rights=True):
        self.earlier_states[name] = State(f"Title {name} {next(self.edits)}", has_rights)
        return self.earlier_states[name]

    def _change(self, changes):
        self.provider.behave()
        for name, change in changes:
            if change == "vanish":
                self.provider.forget(name)
            elif change == "delete":
                self.provider.set(name, None)
            elif change == "restore":
                self.provider.set(name, self.earlier_states.get(name) or self._new_state(name))
            else:
                self.provider.set(name, self._new_state(name, has_rights=change == "edit"))

    # Harvests.

    @initialize(absent=st.sets(st.sampled_from(OWN + "z"), max_size=7))
    def first_harvest(self, absent):
        self.harvest([(name, "edit") for name in NAMES if name not in absent], full=False)

    @rule(changes=CHANGES, full=st.booleans())
    def harvest(self, changes, full):
        self._change(changes)
        self._harvest_whole(full)

    @rule(changes=CHANGES, full=st.booleans(), name=st.sampled_from(OWN), older_first=st.booleans())
    def harvest_a_record_twice(self, changes, full, name, older_first):
        self._change([*changes, (name, "restore")])
        self.provider.repeat(name, self._new_state(name), older_first)
        self._harvest_whole(full)

    @rule(changes=CHANGES, full=st.booleans(), page=PAGES, identifiers_too=st.booleans())
    def harvest_a_cut_list(self, changes, full, page, identifiers_too):
        self._change(changes)
        self.provider.end_lists_at(
            page, ["ListRecords", "ListIdentifiers"] if identifiers_too else ["ListRecords"]
        )
        self._harvest_in_trouble(full, Control(), "ok")

    @rule(changes=CHANGES, full=st.booleans(), page=PAGES)
    def harvest_until_a_page_fails(self, changes, full, page):
        self._change(changes)
        self.provider.fail_at(page)
        self._harvest_in_trouble(full, Control(), "failed")

    @rule(changes=CHANGES, full=st.booleans(), page=PAGES)
    def harvest_until_stopped(self, changes, full, page):
        self._change(changes)
        control = Control()
        self.provider.stop_at(page, control)
        self._harvest_in_trouble(full, control, "interrupted")

    @precondition(lambda self: self.is_unfinished)
    @rule(full=st.booleans())
    def resume(self, full):
        """With no change, the repository still takes the saved token."""
        self.harvest([], full)

    def _run_harvest(self, full, control):
        before = dict(self.model.received)
        self.model.begin_run()
        result = harvest(self.app, self.name, checked_scope(full=full), control)
        assert not (full and self.provider.was_asked_for_dates())
        self.model.before_run[result["run"]] = before
        self.is_unfinished = result["status"] in ("failed", "interrupted")
        self.provider.wait_days(2)  # more than the overlap, so that a dated list holds only what is new
        return result

    def _harvest_whole(self, full):
        """Whatever went wrong before, one sound harvest brings all that the repository lists."""
        result, listed = self._run_harvest(full, Control()), self.provider.listed
        is_full = not self.provider.was_asked_for_dates()
        for name in NAMES:
            # A deleted header for a shared identifier does not say which record it means.
            if is_full or listed.get(name) or (name in listed and name in OWN):
                self.model.receive(name, listed.get(name))
        assert result["status"] == self.model.conclude(), result["message"]

    def _harvest_in_trouble(self, full, control, status_if_met):
        """Each record may have arrived or not, but it is never in a third state."""
        result = self._run_harvest(full, control)
        received, doomed = self._stored()
        for name in NAMES:
            listed = self.provider.listed.get(name)
            has_gone = name in doomed or name not in received
            if has_gone if listed is None else (received.get(name) == listed and not has_gone):
                self.model.receive(name, listed)
        if self.is_unfinished:
            assert result["status"] == status_if_met, result["message"]
        else:
            assert result["status"] == self.model.conclude(), result["message"]

    # What the operator does.

    @rule(default_rights=st.booleans())
    def reingest(self, default_rights):
        model = self.model
        self.app.edit(self.name, rights=CC0 if default_rights else "")
        model.default_rights = default_rights
        model.begin_run()
        for name in model.received.keys() - model.doomed:
            model.remap(name)
        # Deletions that a failed harvest has staged wait for a harvest.
        assert reingest(self.app, self.name)["status"] == model.conclude(with_deletions=model.held)

    @precondition(lambda self: self.model.held)
    @rule()
    def approve(self):
        assert approve(self.app, self.name)["status"] == "ok"
        self.model.apply_staged()

    @rule(back=st.integers(0, 3))
    def rollback(self, back):
        runs = sorted(self.model.before_run, reverse=True)
        target, before = runs[min(back, len(runs) - 1)], dict(self.model.received)
        try:
            result = rollback(self.app, str(target))
        except UsageError:
            assert target <= self.pruned_after, "nothing that this run needs was pruned"
            return
        assert result["status"] == "ok", result["message"]
        self.model.roll_back(target)
        self.model.before_run[result["run"]] = before

    @rule(keep=st.integers(1, 2))
    def prune(self, keep):
        prune(self.app, self.name, keep, really=True)
        self.pruned_after = source_statuses(self.app, self.name)[0]["last_run"]["run"]

    # What must hold after every step.

    def _stored(self):
        """The state in each live record's newest version, and the records whose deletion is staged."""
        source = self.app.source(self.name)
        with self.app.db.read() as connection:
            live = records.walk(connection, source.id, 0, 100, records.LIVE)
            versions = records.newest_readable(connection, [record.id for record in live])
        received, doomed = {}, set()
        for record in live:
            xml = decompress(versions[record.id].content).decode()
            title, name = re.search(r"Title (\w) \d+", xml).group(0, 1)
            assert name not in received, f"two records describe {name}"
            received[name] = State(title, CC0 in xml)
            if record.pending is Staged.DELETE:
                doomed.add(name)
        return received, doomed

    @invariant()
    def the_records_are_the_models(self):
        assert self._stored() == (self.model.received, self.model.doomed)

    @invariant()
    def the_items_are_the_models(self):
        items = self.app.items(self.name)
        assert {key: Shown(item["title"], item["valid"]) for key, item in items.items()} == {
            f"/{self.name}/{name}": shown for name, shown in self.model.shown.items()
        }
        assert set(self.app.exported(self.name)) == {f"{self.name}/{name}" for name in self.model.delivered()}
        assert sorted(self.app.found("title", source=self.name)) == sorted(
            shown.title for shown in self.model.shown.values()
        )

    @invariant()
    def the_status_is_the_models(self):
        [status], delivered = source_statuses(self.app, self.name), len(self.model.delivered())
        assert status["items"] == {"valid": delivered, "invalid": len(self.model.shown) - delivered}
        assert (status["health"] == "held") == self.model.held
        staged = {item["id"] for item in staged_withdrawals(self.app, self.name)}
        assert staged == {f"/{self.name}/{name}" for name in self.model.at_risk()}
