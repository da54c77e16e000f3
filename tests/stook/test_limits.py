"""Each limit refuses with a clear word, and before the work is done."""

import gzip
import random
import socket
import subprocess
import sys
import threading
from contextlib import closing, suppress

import httpx
import pytest
from sqlalchemy import make_url, text

from stook import UsageError
from stook.curation.collections import Change
from stook.curation.vocabularies import add_vocabulary
from stook.jobs.edit_source import import_sources
from stook.jobs.refresh import import_enrichments, save_collection
from store.database import Database
from store.errors import StoreError, TookTooLong
from store.migrate import open_store
from store.time_limit import time_limit
from tests.support.installation import TOKEN
from tests.support.records import edm
from tests.support.repository import Reply


@pytest.fixture
def dripping(stack):
    """The URL of a server that sends its headers a byte at a time, without end."""
    listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    stop = threading.Event()
    stack.callback(stop.set)

    def drip():
        with suppress(OSError), listener.accept()[0] as client:
            client.sendall(b"HTTP/1.1 200 OK\r\nX-Slow: ")
            for _ in range(400):
                stop.wait(0.05)
                client.sendall(b"a")

    threading.Thread(target=drip, daemon=True).start()
    return f"http://127.0.0.1:{listener.getsockname()[1]}/oai"


def test_the_timeout_covers_headers_that_drip(lite, dripping):
    lite.add(dripping, prefix="edm", timeout=0.5, retries=0)
    assert "timed out after 0.5 seconds" in lite.harvest()["message"]


def test_a_webhook_that_drips_does_not_keep_a_run_from_ending(install, dripping, monkeypatch, caplog):
    monkeypatch.setattr("stook.ingest.run.announcement._WEBHOOK_SECONDS", 0.5)
    install(webhook=dripping).load({})
    assert [record.reason for record in caplog.records if record.msg == "webhook.failed"] == ["ReadTimeout"]


def test_a_search_takes_ten_values_and_no_more(app):
    app.load({"a": edm(more="<dc:date>1905</dc:date><dc:creator>Ann</dc:creator>")})
    years = [f"{1900 - number}/1910" for number in range(50)]
    assert app.found(has_met=";".join(years[:9]), who="ann") == ["Title a"]
    for typed in ({"has_met": ";".join(years)}, {"has_met": ";".join(years[:10]), "who": "ann"}):
        with pytest.raises(UsageError, match="at most 10 values"):
            app.found(**typed)


ENDLESS = (
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20000000) SELECT max(i) FROM n"
)


def test_the_public_gets_only_so_much_of_the_stores_time(install, backend):
    app = install(backend, public_timeout=0.2)
    app.load({"a": edm()})
    app.stays_sound = False
    with app.db.write() as connection:
        connection.execute(text("ALTER TABLE period RENAME TO real_period"))
        slow = f"SELECT 1 AS item_id, ({ENDLESS}) AS first, 0 AS last"
        connection.execute(text(f"CREATE VIEW period AS {slow}"))
    with httpx.Client(base_url=app.serve("--no-scheduler").url, timeout=60) as client:
        refused = client.get("/api/search?when=-5")
        assert refused.status_code == 503 and "took too long" in refused.text
        assert client.get("/api/search?q=title").json()["total"] == 1


def test_the_time_limit_does_not_stay_with_a_pooled_connection(app):
    earlier = time_limit.set(0.01)
    try:
        with pytest.raises(TookTooLong), app.db.read(snapshot=True) as connection:
            connection.execute(text(ENDLESS))
    finally:
        time_limit.reset(earlier)
    with app.db.read() as connection:
        assert connection.execute(text(ENDLESS.replace("20000000", "500000"))).scalar() == 500000


def test_no_route_takes_a_large_body(lite):
    def endless():
        yield b"token="
        for _ in range(4):
            yield b"a" * 2**15

    form = {"Content-Type": "application/x-www-form-urlencoded"}
    with httpx.Client(base_url=lite.serve("--no-scheduler").url, headers=form) as client:
        for path in ("/login", "/oai", "/sources/s/rollback"):
            assert client.post(path, content=b"".join(endless())).status_code == 413
        assert client.post("/login", content=endless()).status_code == 413
        assert client.post("/login", content=f"token={TOKEN}").status_code == 303


def test_no_value_is_too_large_for_the_store(app, new_repository):
    chance = random.Random(1)

    def thai(letters):
        return "".join(chance.choices([chr(code) for code in range(0xE01, 0xE2F)], k=letters))

    words = " ".join(thai(58) for _ in range(6_500))
    names = "dc:subject dc:creator dc:format dc:coverage dc:identifier dcterms:isPartOf edm:hasMet".split()
    fields = f"<dc:description>{words}</dc:description>"
    fields += "".join(f"<{name}>{words[:70_000]}</{name}><{name}>{thai(3000)}</{name}>" for name in names)
    repo = new_repository()
    repo.sets = {(spec := thai(3000)): (words, words)}
    repo.put(
        thai(3000), edm("a", f"Large {thai(3000)}", fields, about=f"http://example.org/{thai(3000)}"), (spec,)
    )
    repo.put("b")
    app.add(repo)
    save_collection(app, "all", Change(sources=["s"]), new=True)
    add_vocabulary(app, "v", app.file("v.csv", f"label,uri\n{thai(3000)},http://example.org/1\n"))
    result = app.harvest()
    assert (result["status"], len(app.items())) == ("ok", 2), result["message"]
    assert len(app.found("large")) == 1


DEEP = {
    "arrays.toml": (import_sources, "source = " + "[" * 5000 + "]" * 5000),
    "tables.toml": (import_sources, "source = " + "{a = " * 5000 + "1" + "}" * 5000),
    "keys.toml": (import_sources, "a" + ".a" * 50_000 + " = 1"),
    "lines.jsonl": (import_enrichments, '{"a": ' * 5000 + "1" + "}" * 5000),
    "terms.jsonld": (lambda app, path: add_vocabulary(app, "v", path), '{"a": ' * 5000 + "1" + "}" * 5000),
    "terms.ttl": (lambda app, path: add_vocabulary(app, "v", path), "<a> <b> " + "[ <b> " * 5000),
}


@pytest.mark.parametrize("name", DEEP)
def test_a_file_that_is_nested_too_deeply_is_refused(lite, name):
    read, content = DEEP[name]
    with pytest.raises(UsageError, match="nested too deeply"):
        read(lite, lite.file(name, content))


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_database_that_is_not_utf8_is_refused(new_database, encoding):
    url = make_url(new_database("postgresql"))
    server = url.set(database="postgres").render_as_string(False)
    with closing(Database(server)) as database, database.read() as connection:
        connection.execute(text(f"DROP DATABASE {url.database}"))
        connection.execute(
            text(f"CREATE DATABASE {url.database} ENCODING {encoding} LOCALE 'C' TEMPLATE template0")
        )
    with pytest.raises(StoreError, match=f"has the encoding {encoding}.*createdb --encoding=UTF8"):
        open_store(url.render_as_string(False))


CAPPED = (
    "import resource; resource.setrlimit(resource.RLIMIT_DATA, (700 * 2**20,) * 2); import stook.__main__"
)


def test_what_would_fill_the_memory_is_refused_under_a_cap(lite, new_server):
    megabytes = gzip.compress(bytes(2**24)) * 128
    lite.add(new_server(lambda asked: Reply(megabytes)))
    with (large := lite.folder / "large.csv").open("wb") as file:
        file.truncate(2**31)
    for command, refusal in (
        (["harvest", "s"], "the response is over 256 MB"),
        (["source", "import", large], "is over 256 MB"),
        (["source", "import", lite.file("keys.toml", DEEP["keys.toml"][1])], "nested too deeply"),
    ):
        done = subprocess.run(
            [sys.executable, "-c", CAPPED, *command], env=lite.environment(), capture_output=True
        )
        assert refusal in done.stderr.decode()
