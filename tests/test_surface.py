"""What programs may rely on. surface.txt only grows."""

import inspect
import re
import runpy
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import get_args, get_type_hints

import msgspec
import pytest

import stook
from stook.curation.collections import Change
from stook.installation.catalogue import CATALOGUE
from stook.jobs.refresh import import_enrichments, save_collection
from stook.service.logs import EVENTS
from stook.service.metrics import METRICS
from stook.views.settings import setting_rows
from stook.web.site import routes
from tests.support.installation import ROOT
from tests.support.records import CC0, edm

REPORTING = (
    "harvest s,reingest s,reingest s --dry-run,runs,status,source show s,items s,search title,show /s/a,explain /s/a,tree /s/a,problems s,"
    "history s a.xml,diff s a.xml,report s,collection list,collection show c,enrichment list,values s dc:type,validate files-s/a.xml,rollback 2,db check"
)


def json_keys(app):
    for title in ("One", "Two"):
        app.load({"a": edm("a", f"Title {title}"), "b": edm("b", rights="")})
    app.edit(rights=CC0)
    save_collection(app, "c", Change(sources=["s"]), new=True)
    import_enrichments(app, app.file("e.csv", "item,property,value\n/s/a,dc:subject,x"))
    for command in REPORTING.split(","):
        for key, value in app.json(*command.split())[0].items():
            yield f"json {command}: {key}"
            if key in ("records", "items") and isinstance(value, dict):
                yield from (f"json {command}: {key}.{inner}" for inner in value)


def surface(app):
    for name, command in runpy.run_path(str(ROOT / "docs/generate.py"))["commands"]():
        yield f"command {name}"
        yield from (
            f"flag {name} {flag}"
            for p in command.params
            for flag in (*p.opts, *p.secondary_opts)
            if flag[0] == "-"
        )
    yield from (f"setting {row['scope']} {row['name']}" for row in setting_rows())
    yield from (
        f"event {event} {field}".strip() for event, fields in EVENTS.items() for field in ("", *fields)
    )
    yield from (f"metric {name} {label}".strip() for name, (_, label) in METRICS.items())
    yield from (f"problem {code}" for code in CATALOGUE)
    yield from (f"route {method} {path}" for method, path in routes())
    yield from (f"python {name}" for name in stook.__all__)
    calls = {
        f"Stook.{name}": call
        for name, call in vars(stook.Stook).items()
        if name[0] != "_" or name == "__init__"
    }
    for name, call in (calls | {"convert": stook.convert, "validate": stook.validate}).items():
        yield from (
            f"python {name} {place} {parameter}"
            for place, parameter in enumerate(inspect.signature(call).parameters)
        )
    yield from json_keys(app)


def is_present_elsewhere(line, present):
    return any(re.sub(r" \d+ ", f" {place} ", line) in present for place in range(9))


def test_nothing_public_has_disappeared_or_is_unrecorded(lite):
    recorded, present = (
        set(Path(__file__).with_name("surface.txt").read_text().splitlines()),
        set(surface(lite)),
    )
    # A new keyword may come before **settings, whose place means nothing to a caller.
    moved = {line for line in recorded if line.endswith(" settings") and is_present_elsewhere(line, present)}
    assert recorded - present - moved == set(), "a release promised these"
    assert present - recorded == set(), "add these to surface.txt"


def is_plain(value):
    if type(value) is dict:
        return is_plain(list(value.items()))
    if type(value) in (list, tuple):
        return all(map(is_plain, value))
    return type(value) in (str, int, float, bool, type(None))


def test_the_python_api_mends_and_undoes_and_each_result_is_plain_data_of_its_type(tmp_path):
    examples, called = ROOT / "docs/examples", set()

    def call(function, *arguments, **options):
        result = function(*arguments, **options)
        kind = get_type_hints(function)["return"]
        if isinstance(result, Iterator):
            result, kind = list(result), list[get_args(kind)[0]]
        # Converting checks each value's type, and drops the keys that the type lacks.
        assert is_plain(result) and msgspec.convert(result, kind) == result, function.__name__
        called.add(function.__name__)
        return result

    with stook.Stook(tmp_path / "s.db", aggregator="Hub") as api:
        call(api.add_source, "s", examples / "sounds.xml")
        call(api.edit_source, "s", data_provider="Archive")
        first = call(api.harvest, "s")
        assert "type.missing" in {problem["code"] for problem in call(api.problems, "s")}
        assert call(api.suggest_rules, "s", all_items=True)["questions"] == 2
        trial = call(api.try_rules, examples / "sounds.toml", "s")
        assert (trial["before"]["valid"], trial["after"]["valid"], call(api.rule_sets)) == (0, 3, [])
        assert [call(api.add_rules, "r", examples / "sounds.toml", "s")] == call(api.rule_sets)
        assert call(api.reingest, "s")["delivered"] == len(call(api.items, "s")) == 3
        assert call(api.resolve, "s")["entities"]["links"] == 0
        assert call(api.item, "/s/item_1")["title"] == call(api.search, "lied veerman")[0]["title"]
        assert call(api.explain, "/s/item_1", "edm:rights")
        assert call(api.export, "s", tmp_path / "s.zip")["items"] == 3
        assert call(stook.validate, tmp_path / "s.zip")["valid"]
        call(api.add_source, "cards", examples / "postcards.xml")
        call(api.harvest, "cards")
        assert call(api.report, "cards")["steps"] and call(api.report, "s")["change"]["delivered"] == 3

        call(api.remove_rules, "r")
        assert call(api.reingest, "s")["status"] == "held" and call(api.approve, "s")["delivered"] == 0
        assert call(api.rollback, first["run"])["records"]["deleted"] == 3
        assert call(api.runs, "s", limit=1)[0]["kind"] == "rollback"
        call(api.resume, "s")
        call(api.pause, "cards")
        assert {one["source"]: one["paused"] for one in call(api.status)} == {"s": False, "cards": True}
    assert called >= {name for name in vars(stook.Stook) if name[0] != "_"} - {"close"}


@pytest.mark.parametrize("listing", ["items", "problems"])
def test_a_store_that_fails_during_a_listing_raises_the_public_error(tmp_path, listing):
    with stook.Stook(tmp_path / "s.db") as api, closing(sqlite3.connect(tmp_path / "s.db")) as store:
        api.add_source("s", tmp_path)
        store.execute("ALTER TABLE record RENAME TO lost")
        with pytest.raises(stook.StookError, match="no such table"):
            list(getattr(api, listing)("s"))
