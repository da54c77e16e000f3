"""A large record's tree is freed while it is mapped, which must not change what it gives."""

import pytest

from stook.ingest.map import tasks
from stook.sources.rule_sets import save_rule_set
from tests.support.records import FILLED, component, ead

SERIES = "".join(
    component(f"Series {s}", "".join(component(f"Letter {s} {n}") for n in range(60)), link=s == 0)
    for s in range(2)
)
UNDESCRIBED = component("Album", '<c><did><dao href="https://example.org/leaf.jpg"/></did></c>')
BY_XPATH = '[[rule]]\nxpath = "did/unittitle"\nadd = { "dc:relation" = "{value}" }'


@pytest.mark.parametrize(("parts", "rules"), [("skip", ""), ("landing-page", ""), ("skip", BY_XPATH)])
def test_it_gives_the_same_items_as_a_small_one(install, monkeypatch, parts, rules):
    results = []
    for limit in (tasks.LARGE_RECORD, 0):
        monkeypatch.setattr(tasks, "LARGE_RECORD", limit)
        app = install()
        save_rule_set(app, "r", rules, [])
        app.load({"aid": ead(SERIES + UNDESCRIBED)}, missing_parts=parts, **FILLED)
        results.append((app.exported(), app.items().keys(), app.found("letter 1 59")))
    assert results[0] == results[1] and len(results[0][0]) > 120 and "Letter 1 59" in results[0][2]
    assert ("<dc:relation" in "".join(results[1][0].values())) == bool(rules)
