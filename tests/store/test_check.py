"""`stook db check` names each kind of damage, and `--repair` mends what can be derived."""

from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import inspect, text

from stook.curation.collections import Change
from stook.jobs.check_store import check_store, repair_store
from stook.jobs.refresh import save_collection
from stook.jobs.reingest import reingest
from stook.views.collections import collection_data
from store.check.damage import Kind
from store.codec import compress
from store.copying import back_up, copy_store
from store.database import Database
from store.errors import StoreError
from store.migrate import known_revision, open_store
from tests.support.records import FILLED, component, ead, edm, ese
from tests.support.releases import RELEASED, as_released

ITEM = "(SELECT id FROM item WHERE path = 's/a')"
RECORD = "(SELECT id FROM record WHERE key = 'oai:a')"
# SQL that damages the store, and what must then be found.
REPAIRABLE = {
    f"DELETE FROM layer WHERE item_id = {ITEM} AND layer = 'aggregator'": Kind.LAYERS,
    f"UPDATE layer SET statements = '[[' WHERE item_id = {ITEM}": Kind.LAYERS,
    "UPDATE item SET naming = '' WHERE path IN ('s/a', 's/b')": Kind.LAYERS,
    "DELETE FROM item WHERE path = 's/a'": Kind.NO_ITEMS,
    "DELETE FROM item WHERE title = 'Letter'": Kind.CENSUS,
    "UPDATE census SET count = count + 1 WHERE what = 'valid'": Kind.CENSUS,
    "UPDATE record SET fingerprint = 'other' WHERE key = 'oai:a'": Kind.UNCOUNTED_STALE,
    "UPDATE tally SET count = count + 1": Kind.TALLY,
    f"DELETE FROM indexed WHERE item_id = {ITEM}": Kind.ENTRY,
    f"UPDATE indexed SET entry = :junk WHERE item_id = {ITEM}": Kind.ENTRY,
    "DELETE FROM period": Kind.ENTRY,
    "INSERT INTO search (rowid, words) VALUES (999, 'stray')": Kind.WORDS,
    "DELETE FROM parent": Kind.PARENTS,
    f"DELETE FROM member WHERE item_id = {ITEM}": Kind.MEMBERSHIP,
    "DELETE FROM choice": Kind.CHOICES,
    "INSERT INTO member VALUES (999, 999)": Kind.ORPHAN,
}
LOST_ORIGINALS = (
    f"DELETE FROM version WHERE record_id = {RECORD}",
    f"UPDATE version SET content = :junk WHERE record_id = {RECORD}",
    f"UPDATE version SET content = :other WHERE record_id = {RECORD}",
    "DELETE FROM record WHERE key = 'oai:a'",
)


@pytest.fixture
def hub(app, new_repository):
    app.repo = new_repository()
    app.repo.put("a", edm("a", "The old mill", "<dcterms:created>1900</dcterms:created>"))
    app.repo.put("b", ese("b"))
    app.repo.put("c", ead(component("Series", component("Letter") + component("Map"))))
    app.repo.wait_days(5)
    app.add(app.repo, **FILLED)
    app.harvest()
    save_collection(app, "mills", Change(search="mill"), new=True)
    save_collection(app, "all", Change(sources=["s"]), new=True)
    return app


FOREIGN_KEYS = (
    "SELECT conrelid::regclass, conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'"
)


def damage(app, statement):
    with app.db.write_unchecked() as connection:
        # PostgreSQL's foreign keys are taken off meanwhile, and put back for the rows to come.
        keys = [] if app.db.is_sqlite else connection.exec_driver_sql(FOREIGN_KEYS).all()
        for table, name, _ in keys:
            connection.exec_driver_sql(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
        changed = connection.execute(text(statement), {"junk": b"\x01junk", "other": compress(b"<other/>")})
        assert changed.rowcount > 0
        for table, name, definition in keys:
            unchecked = definition.removesuffix(" NOT VALID") + " NOT VALID"
            connection.exec_driver_sql(f"ALTER TABLE {table} ADD CONSTRAINT {name} {unchecked}")


def found(app):
    return {entry["problem"] for entry in check_store(app)}


def state(app):
    collections = [collection_data(app, name) for name in ("mills", "all")]
    for collection in collections:
        collection["members"].sort(key=lambda item: item["id"])
    return app.items(), app.exported(), app.found("mill"), app.found("stray"), collections


def test_what_can_be_derived_is_found_and_rebuilt(hub):
    before = state(hub)
    for statement, kind in REPAIRABLE.items():
        assert not found(hub)
        damage(hub, statement)
        assert kind.problem in found(hub), statement
        assert repair_store(hub) == [] and check_store(hub) == [], statement
        if kind is Kind.UNCOUNTED_STALE:
            reingest(hub, "s")
        assert state(hub) == before, statement


def test_a_lost_original_is_fetched_again_and_its_items_stay_meanwhile(hub):
    before = state(hub)
    for statement in LOST_ORIGINALS:
        damage(hub, statement)
        assert found(hub) & {Kind.ORIGINAL.problem, Kind.ORPHAN.problem}, statement
        repair_store(hub)
        assert hub.exported() == before[1], statement
        assert hub.harvest()["status"] == "ok" and check_store(hub) == [], statement
        assert state(hub) == before, statement


def test_a_damaged_original_fails_a_reingest_until_the_repair_sets_it_aside(hub):
    before = hub.exported()
    damage(hub, f"UPDATE version SET content = :junk WHERE record_id = {RECORD}")
    assert "stook db check" in reingest(hub, "s")["message"]
    repair_store(hub)
    assert reingest(hub, "s")["status"] == "ok" and hub.exported() == before
    hub.harvest()


def test_damaged_clues_move_no_id(hub):
    before = hub.exported()
    damage(hub, "UPDATE known_id SET clues = :junk")
    assert reingest(hub, "s")["status"] == "ok" and hub.exported() == before


def test_damage_that_cannot_be_mended_is_still_named_after_a_repair(hub):
    hub.stays_sound = False
    hub.repo.put("a", edm("a", "The new mill"))
    hub.harvest()
    damage(hub, f"UPDATE version SET content = :other WHERE record_id = {RECORD} AND number = 1")
    damage(hub, "DELETE FROM run WHERE id = 1")
    repair_store(hub)
    assert found(hub) == {Kind.OLD_ORIGINAL.problem, Kind.NO_RUN.problem}


@pytest.mark.parametrize(
    "statement",
    ["DELETE FROM record", "INSERT INTO member VALUES (999, 999)", "UPDATE layer SET layer = layer || 's'"],
)
def test_the_database_itself_refuses_damage(app, statement):
    app.load({"a": edm()})
    with pytest.raises(StoreError, match="constraint"), app.db.write() as connection:
        connection.exec_driver_sql(statement)


def test_the_command_exits_1_on_damage_and_says_what_it_has_repaired(lite):
    lite.load({"a": edm()})
    damage(lite, "DELETE FROM layer WHERE layer = 'europeana'")
    said = lite.cli("db", "check", status=1).stdout
    assert "lacks a layer" in said and "/s/a" in said and "--repair" in said
    [result] = lite.json("db", "check", "--repair")
    assert result["ok"] and [entry["check"] for entry in result["repaired"]] == ["layers"]


def test_a_corrupt_file_is_named_and_left_as_it_is(lite):
    lite.stays_sound = False
    lite.load({"a": edm()})
    with lite.db.read() as connection:
        page = connection.scalar(text("SELECT rootpage FROM sqlite_master WHERE name = 'item_path'"))
    lite.db.close()
    with Path(lite.db.location).open("r+b") as file:
        file.seek(page * 16384 - 3)
        file.write(b"zzz")
    assert found(lite) == {Kind.FILE.problem} and repair_store(lite) == []


DAMAGE_IN_THE_FIRST_RELEASE = (
    "DELETE FROM record WHERE key = 'oai:a'",
    "INSERT INTO layer VALUES (999, 'provider', '[]')",
    "INSERT INTO layer SELECT min(item_id), 'fourth', '[]' FROM layer",
    "INSERT INTO member VALUES (999, 999)",
    "UPDATE item SET stamp = NULL WHERE id = (SELECT max(id) FROM item WHERE valid)",
)


def row_counts(location):
    with closing(Database(location)) as database, database.read() as connection:
        names = set(inspect(connection).get_table_names()) & set(RELEASED["tables"])
        return {name: connection.scalar(text(f'SELECT count(*) FROM "{name}"')) for name in names}


def test_a_damaged_store_of_the_first_release_upgrades_with_every_row(install, new_database, backend):
    location = as_released(new_database(backend), RELEASED, *DAMAGE_IN_THE_FIRST_RELEASE)
    before = row_counts(location)
    open_store(location, upgrade=True).close()
    assert row_counts(location) == before
    app = install(db=location)
    examples = [example for entry in check_store(app) for example in entry["examples"]]
    assert {Kind.ORPHAN.problem, Kind.CONTRADICTION.problem} <= found(app)
    assert any("layer_name" in one for one in examples) and any("item_valid" in one for one in examples)
    repair_store(app)
    assert app.exported() == RELEASED["expected"]["exports"]["s"]


def test_a_damaged_store_is_not_copied_into_postgresql(lite, install):
    lite.stays_sound = False
    lite.load({"a": edm()})
    damage(lite, "INSERT INTO member VALUES (999, 999)")
    target = install("postgresql")
    with pytest.raises(StoreError, match="stook db check"):
        copy_store(lite.db, target.db)
    assert row_counts(target.db.location)["source"] == 0


def test_a_store_can_be_backed_up_before_its_upgrade(new_database, backend, tmp_path):
    location = as_released(new_database(backend), RELEASED, *DAMAGE_IN_THE_FIRST_RELEASE)
    backup = str(tmp_path / "backup.db")
    with closing(Database(location)) as database, closing(Database(backup)) as copy:
        back_up(database, backup)
        assert known_revision(database) == known_revision(copy) == "0001"
    assert row_counts(backup) == row_counts(location)
