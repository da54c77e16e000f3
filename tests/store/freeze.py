"""Freeze a sample store for the tests: python -m tests.store.freeze NAME [CHECKOUT]

It is made by the commands of the Stook in CHECKOUT, or else of this one. It has versions, a held run, an
interrupted run, a vocabulary, an enrichment and a collection, and rules, a user and an erasure where Stook has them.
"""

import json
import os
import subprocess
import sys
from base64 import b64encode
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import MetaData, select

from store.database import Database
from tests.support.installation import ROOT, eventually
from tests.support.records import component, ead, edm
from tests.support.repository import Repository

HERE = Path(__file__).parent
_NOT_ROWS = ("search", "alembic_version")  # the index is built again from the rows


class Release:
    def __init__(self, checkout, db, folder):
        self.db, self.folder = db, folder
        self.environment = os.environ | {
            "PYTHONPATH": str(checkout),
            "STOOK_DB": db,
            "STOOK_AGGREGATOR": "Hub",
            "LOGNAME": "stook",
        }

    def start(self, *arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.Popen(
            command, cwd=self.folder, env=self.environment, stdout=subprocess.PIPE, text=True
        )

    def stook(self, *arguments, status=0):
        process = self.start("-m", "stook", *arguments)
        output = process.communicate()[0]
        assert process.returncode == status, arguments
        return output

    def file(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_text(text, "utf-8")
        return name

    def facts(self):
        return json.loads(self.start("-P", HERE / "facts.py", self.db).communicate()[0])


def fill(release, repository):
    """The source "cut" is left half harvested from the repository, which must have eight records."""
    stook, file = release.stook, release.file
    stook("vocabulary", "add", "terms", file("terms.csv", "label,uri\nmills,http://example.org/mills"))
    file("s/aid.xml", ead(component("Series", component("Letter"), link=False)))
    for title in ("The mill", "Die Mühle"):
        file("s/a.xml", edm("a", title, "<dc:subject>mills</dc:subject><dc:date>ca. 1900</dc:date>"))
        stook(
            "harvest",
            "./s",
            "--name",
            "s",
            "--rights",
            "CC0",
            "--type",
            "IMAGE",
            "--data-provider",
            "Archive",
        )
    stook("enrichment", "import", file("e.csv", "item,property,value\n/s/a,dc:subject,enriched"))
    stook("collection", "add", "mills", "--title", "Mills", "--source", "s")
    file("held/h.xml", edm("h"))
    stook("harvest", "./held", "--name", "held")
    (release.folder / "held/h.xml").unlink()
    stook("harvest", "held", status=3)
    if "erase" in stook("--help"):
        file("s/private.xml", edm("private"))
        stook(
            "rules", "add", "r", file("r.toml", '[[rule]]\non = "dc:subject"\nsplit = ";"'), "--source", "s"
        )
        stook("harvest", "s")
        stook("reingest", "s")
        stook("erase", "s", "private.xml", "--yes")
        stook("user", "add", "archive", "--role", "provider", "--source", "s")
    stook("source", "add", "cut", repository.url, "--prefix", "edm")
    repository.on_page(2, lambda _: repository.released.wait() and None, times=1)
    harvest = release.start("-m", "stook", "harvest", "cut")
    eventually(lambda: stook("items", "cut", "--json"))
    harvest.terminate()
    harvest.communicate()
    repository.released.set()


def _written(value):
    return {"$bytes": b64encode(value).decode()} if isinstance(value, bytes) else value


def dumped(db):
    with closing(Database(db)) as database, database.read() as connection:
        (schema := MetaData()).reflect(connection, only=lambda name, _: not name.startswith(_NOT_ROWS))
        tables = {
            table.name: [
                {key: _written(value) for key, value in row.items()}
                for row in connection.execute(select(table)).mappings()
            ]
            for table in schema.sorted_tables
        }
        return {
            "revision": connection.exec_driver_sql("SELECT * FROM alembic_version").scalar(),
            "tables": tables,
        }


def freeze(name, checkout=ROOT):
    with TemporaryDirectory() as scratch, closing(Repository(8)) as repository:
        release = Release(Path(checkout).resolve(), f"{scratch}/s.db", Path(scratch))
        fill(release, repository)
        dump = dumped(release.db) | {"facts": release.facts()}
    for run in dump["tables"]["run"]:
        run["holder"] = {}  # it names the machine
    text = json.dumps(dump, ensure_ascii=False, indent=1).replace(scratch, "/data")
    (HERE / f"{name}.json").write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    freeze(*sys.argv[1:])
