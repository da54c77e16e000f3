"""No secret reaches the terminal, a log or the store."""

import re
import subprocess
import sys
from base64 import b64encode
from pathlib import Path

import pytest

from harvester.secrets import scrubbed
from store.address import store_url
from store.errors import StoreError
from tests.support.repository import Reply

PASSWORD = "pl0ver@Egg/s"


@pytest.mark.parametrize("variable", ["PROXY", "http_proxy"])
@pytest.mark.parametrize("scheme", ["", "http://"])
def test_a_proxy_is_taken_as_curl_takes_it(lite, repo, new_repository, monkeypatch, variable, scheme):
    proxy = new_repository(2)
    monkeypatch.setenv(variable, f"{scheme}ann:{PASSWORD}@127.0.0.1:{proxy.port}")
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    lite.add(repo, proxy_env="PROXY" if variable == "PROXY" else "")
    assert lite.harvest()["items"]["valid"] == 2 and not repo.asked
    assert (
        proxy.asked[0].headers["Proxy-Authorization"]
        == f"Basic {b64encode(f'ann:{PASSWORD}'.encode()).decode()}"
    )


@pytest.mark.parametrize("proxy", [f"socks5://ann:{PASSWORD}@127.0.0.1:1", f"ann:{PASSWORD}@127.0.0.1:port"])
def test_a_proxy_that_cannot_be_used_is_refused_without_its_password(lite, repo, monkeypatch, proxy):
    monkeypatch.setenv("PROXY", proxy)
    lite.add(repo, proxy_env="PROXY")
    assert "write it as http://host:port" in lite.harvest()["message"]


def test_a_secret_that_the_server_echoes_is_blanked(lite, repo, monkeypatch):
    monkeypatch.setenv("KEY", "k3y-0f-the-door")
    repo.fault = lambda asked, _: Reply(f"<p>{'x' * 180} Bad key {asked.headers['X-Key']}</p>".encode(), 403)
    lite.add(repo, secret_headers="X-Key: KEY")
    message = lite.harvest()["message"]
    assert "Bad key [secret]" in message and "k3y" not in message


CRASH = """
import os, runpy, harvester.oai.client
def crash(*_):
    raise ValueError(f"cannot use {os.environ['KEY']!r} or bob:hunter2@proxy.example:80")
harvester.oai.client.Client._fetch = crash
runpy.run_module("stook", run_name="__main__")
"""


@pytest.mark.parametrize("manner", [{}, {"log_format": "json"}], ids=["terminal", "log"])
def test_an_unexpected_error_shows_and_stores_no_secret(lite, repo, monkeypatch, manner):
    monkeypatch.setenv("KEY", "k3y-0f-the-door")
    lite.add(repo, secret_headers="X-Key: KEY")
    lite.close()
    command = [sys.executable, "-c", CRASH, "harvest", "s", "--debug"]
    done = subprocess.run(command, env=lite.environment(**manner), capture_output=True)
    assert done.returncode == 1 and b"Traceback" in done.stderr and b"cannot use" in done.stderr
    assert not re.search(b"k3y|hunter2", done.stdout + done.stderr + Path(lite.db.location).read_bytes())


@pytest.mark.parametrize("password", ["a@b", "p@ss/w?rd#1", "@@", "x:y@z", "100%", "a@b?c=d"])
def test_a_database_password_may_hold_any_character(password):
    url = store_url(f"postgresql://ann:{password}@db.example:5433/stook?application_name=a@b")
    assert (url.username, url.password, url.host, url.database) == ("ann", password, "db.example", "stook")
    assert url.query == {"application_name": "a@b"}


@pytest.mark.parametrize("location", [f"ann:{PASSWORD}@db/stook", f"host=db password={PASSWORD}"])
def test_a_server_that_is_not_given_as_a_url_is_not_taken_for_a_file(location):
    with pytest.raises(StoreError, match="is not a URL") as error:
        store_url(location)
    assert "Egg" not in str(error.value)


def test_a_database_that_does_not_answer_is_named_without_its_password(lite, repo):
    pytest.importorskip("psycopg")
    repo.close()
    said = lite.cli(
        "status", "--debug", status=1, db=f"postgresql://ann:{PASSWORD}@127.0.0.1:{repo.port}/x"
    ).stderr
    assert f"127.0.0.1:{repo.port}/x" in said and not re.search("pl0ver|Egg", said)


@pytest.mark.parametrize(
    "text",
    [
        "http://host:8080/oai?mail=a@b.example",
        "write to ann@example.org: now",
        "oai:repo:12@3",
        "at 10:30 @ home",
    ],
)
def test_text_without_a_secret_stays_as_it_is(text):
    assert scrubbed(text) == text
