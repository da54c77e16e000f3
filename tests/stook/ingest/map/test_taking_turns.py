"""Records take turns at each stage of mapping, which must not change what any of them gives."""

import pytest

from mapping import finding_aid_items
from mapping.settings import MappingSettings
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.recipe import Recipe
from stook.ingest.map.tasks import Task
from store.errors import StoreError
from tests.support.records import FILLED, component, ead, edm, ese

LETTERS = "".join(component(f"Letter {n}") for n in range(45))
AID = ead(component("Sries", LETTERS, link=False) + component("Map") + component("Box", LETTERS))
RULES = """
[[rule]]
on = "dc:title"
contains = "Sries"
replace = "Series"

[[rule]]
xpath = ".//title"
add = { "dc:relation" = "{value}" }
"""


def new_mapper(**recipe):
    settings = MappingSettings(dataset="d", aggregator="Us", **FILLED).model_dump()
    return Mapper(Recipe(1, settings, **recipe), None)


def tasks_of(*documents):
    return [Task(f"key-{number}", xml.encode(), compress=True) for number, xml in enumerate(documents)]


@pytest.mark.parametrize("rule_sets", [{}, {"r": RULES}])
def test_records_give_together_what_each_gives_alone(monkeypatch, rule_sets):
    mapper = new_mapper(rule_sets=rule_sets)
    tasks = tasks_of(edm("a"), "<broken", AID, f"<two>{ese('b')}{ese('c')}</two>", "<other/>", edm("d"))
    together = mapper.all_packed(tasks)
    assert [len(packed.items) for packed in together] == [1, 0, 94, 2, 0, 1]
    assert [bool(packed.fault) for packed in together] == [False, True, False, False, True, False]
    assert (b"Series" in together[2].items[5].contents.layers[0]) == bool(rule_sets)
    assert (b"dc:relation" in together[0].items[0].contents.layers[1]) == bool(rule_sets)
    monkeypatch.setattr(finding_aid_items, "_UNITS_IN_TURN", 1)
    assert together == [mapper.packed(task) for task in tasks]


def failing_for(name, error):
    def look_up(local_id):
        if local_id.endswith(name):
            raise error
        return []

    return look_up


def test_a_failure_in_a_late_stage_costs_only_its_own_record():
    mapper = new_mapper()
    mapper.inputs.enrichments = failing_for("bad", KeyError("x"))
    before, failed, after = mapper.all_packed(
        tasks_of(edm("a"), f"<two>{edm('b')}{edm('bad')}</two>", edm("c"))
    )
    assert (failed.fault, failed.items) == ("the mapper failed (KeyError: 'x')", [])
    assert failed.content and before.items[0].sound and after.items[0].sound


def test_a_failing_store_is_not_blamed_on_a_record():
    mapper = new_mapper()
    mapper.inputs.enrichments = failing_for("b", StoreError("gone"))
    with pytest.raises(StoreError):
        mapper.all_packed(tasks_of(edm("a"), edm("b")))
