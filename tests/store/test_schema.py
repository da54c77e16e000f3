import subprocess
import sys

import pytest
from alembic import command
from alembic.script import ScriptDirectory
from sqlalchemy import select

from stook.jobs.approve import approve
from stook.jobs.reingest import reingest
from stook.views.collections import list_collections
from stook.views.history import history, original
from stook.views.runs import list_runs
from store import tables
from store.copying import back_up, copy_store
from store.errors import StoreError
from store.migrate import REVISIONS, alembic_config
from tests.support.records import edm
from tests.support.releases import RELEASED, alembic, dump_named, restored


def test_the_migrations_make_the_tables_as_defined(app):
    alembic(app.db, command.check)
    assert (
        tuple(script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions())[
            ::-1
        ]
        == REVISIONS
    )


def test_a_newer_store_is_refused_untouched(app):
    with app.db.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert "newer Stook" in app.cli("db", "upgrade", status=1).stderr
    with app.db.read() as connection:
        assert connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar() == "9999"


@pytest.fixture
def released(install, new_database, backend):
    return install(db=restored(new_database(backend), RELEASED))


def assert_whole(app):
    expected = RELEASED["expected"]
    assert {name: app.exported(name) for name in expected["exports"]} == expected["exports"]
    assert [
        original(app, "s", "oai:a", version["version"]).decode() for version in history(app, "s", "oai:a")
    ] == expected["versions"]
    assert (app.found("mill"), len(list_runs(app)), [c["name"] for c in list_collections(app)]) == (
        expected["found"],
        expected["runs"],
        expected["collections"],
    )


def test_the_first_releases_store_opens_whole(released):
    assert all(RELEASED["tables"].values()) and len(RELEASED["tables"]) == 26
    assert_whole(released)
    assert (
        reingest(released, "s")["status"] == "ok"
        and released.load({"n": edm("n")}, "new")["items"]["valid"] == 1
    )


def test_corrections_keep_every_id_and_withdraw_only_through_the_guard(install, new_database, backend):
    dump = dump_named("release_1_uncorrected")
    app = install(db=restored(new_database(backend), dump))
    assert reingest(app, "s")["status"] == "held" and len(app.exported()) == 5
    approve(app, "s")
    items = app.items()
    assert {key: item["title"] for key, item in items.items()} == dump["titles"]
    assert {item["title"] for item in items.values() if not item["valid"]} == {
        "Staff cards",
        "Title reserved",
    }
    assert "master.jpg" not in "".join(app.exported(format_name="edm-internal").values())


def rows(app):
    with app.db.read() as connection:
        return {
            table.name: sorted(map(repr, connection.execute(select(table))))
            for table in tables.metadata.sorted_tables
        }


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_backup_restores_whole_to_either_database(released, install, kind):
    back_up(released.db, str(released.folder / "backup.db"))
    backup, copy = install(db=str(released.folder / "backup.db")), install(kind)
    copy_store(backup.db, copy.db)
    assert rows(copy) == rows(released)
    assert_whole(copy)
    assert copy.load({"n": edm("n")}, "new")["status"] == "ok"
    with pytest.raises(StoreError, match="not empty"):
        copy_store(backup.db, copy.db)


@pytest.mark.parametrize("fault", ["no folder", "no room"])
def test_a_backup_that_fails_blames_its_own_file(app, fault):
    app.load({"a": edm()})
    app.db.close()
    cap = 100_000 if fault == "no room" else -1
    capped = (
        f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({cap},) * 2); import stook.__main__"
    )
    file = app.folder / ("missing" if fault == "no folder" else "") / "backup.db"
    command = [sys.executable, "-c", capped, "db", "backup", file]
    said = subprocess.run(command, env=app.environment(), capture_output=True, text=True).stderr
    assert f"the backup {file} cannot be written" in said and "STOOK_DB" not in said
    assert not list(app.folder.glob("*backup*"))
