"""The model-based test is worth something only if it fails when Stook is wrong."""

import os

import pytest

from tests.model.machine import run_histories

# What is replaced, and by what.
FAULTS = {
    "a cut list is taken for whole": ("stook.ingest.fetch.judgement._flaw", lambda plan: None),
    "vanished records stay": ("stook.ingest.fetch.repository.stage_vanished", lambda plan, receiver: None),
    "the guard lets all pass": ("stook.ingest.write.guard.is_too_many", lambda *_: False),
    "an older state wins": ("stook.ingest.decide.decision._is_overtaken", lambda *_: False),
    "two objects become one": ("stook.ingest.decide.decision.is_different_object", lambda *_: False),
    "a record that is back is deleted": ("stook.ingest.decide.decision._items_may_change", lambda *_: False),
    "a rollback restores nothing": ("stook.ingest.write.restoring._bring_back", lambda *_: None),
    "a rollback ignores pruning": ("store.records.lost_to_pruning", lambda *_: 0),
    "a dated list is resumed as a full one": ("stook.ingest.fetch.plan._can_resume", lambda *_: True),
}
FOUND_AT_ONCE = ("two objects become one", "the guard lets all pass")


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_found(lite, monkeypatch, fault):
    monkeypatch.setattr(*FAULTS[fault])
    if fault not in FOUND_AT_ONCE and "STOOK_TEST_HISTORIES" not in os.environ:
        pytest.skip("STOOK_TEST_HISTORIES is not set")
    with pytest.raises(AssertionError):
        run_histories(lite, histories=200, shrink=False)
