import gzip
import shutil
import ssl
import subprocess
import tracemalloc
from base64 import b64encode
from contextlib import closing

import pytest

from harvester.errors import Refused
from harvester.http.guard import is_public
from harvester.http.transport import Transport
from harvester.settings import HarvestSettings
from stook.installation.errors import UsageError
from tests.support.repository import Reply


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_the_request_keeps_the_base_urls_query_and_says_who_asks(install, repo, method):
    app = install(admin_email="admin@example.org")
    app.add(repo.url + "?page=oai&k=a%20b", method=method, prefix="edm", headers="X-Ours: 1")
    assert app.harvest()["items"]["valid"] == 8
    for asked in repo.asked:
        assert (
            asked.method == method
            and asked.path.startswith("/oai?page=oai&k=a%20b")
            and ("verb=" in asked.path) == (method == "GET")
        )
        assert asked.headers["User-Agent"].startswith("Stook/") and (
            asked.headers["From"],
            asked.headers["X-Ours"],
        ) == ("admin@example.org", "1")


def test_retries_back_off_and_requests_pause(repo, monkeypatch):
    waits = []
    monkeypatch.setattr(Transport, "wait", lambda self, seconds: waits.append(round(seconds)))
    replies = [Reply(b"", 500), Reply(b"", 500), Reply(b"x")]
    repo.answer = lambda asked: replies.pop(0)
    with closing(Transport(repo.url, HarvestSettings(pause=100))) as transport:
        assert transport.fetch_whole(repo.url) == b"x"
    assert waits[1:] == [1, 100, 2, 100]


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_secrets_reach_the_source_and_nothing_else(lite, repo, new_server, monkeypatch, method):
    monkeypatch.setenv("THE_PASSWORD", "hunter2-pässword")
    monkeypatch.setenv("THE_KEY", "key-8842")
    front = new_server(lambda asked: Reply(b"", 302, {"Location": repo.base + asked.path}))
    lite.add(
        front, username="kim", password_env="THE_PASSWORD", secret_headers="X-Key: THE_KEY", method=method
    )
    output = lite.cli("harvest", "s", log_format="json").stderr + lite.cli("source", "export").stdout
    basic = b64encode("kim:hunter2-pässword".encode()).decode()
    assert len(lite.items()) == 8 and (
        front.asked[0].headers["Authorization"],
        front.asked[0].headers["X-Key"],
    ) == (f"Basic {basic}", "key-8842")
    assert not any(name in asked.headers for asked in repo.asked for name in ("Authorization", "X-Key"))
    front.answer = lambda asked: repo.envelope('<error code="badVerb">key-8842 is wrong</error>')
    assert "[secret] is wrong" in lite.harvest()["message"]
    stored = b"".join(path.read_bytes() for path in lite.folder.parent.glob("*.db*")) + output.encode()
    assert not any(secret.encode() in stored for secret in ("hunter2", "key-8842", basic))


def test_secrets_cannot_be_typed_in_and_a_missing_one_is_named(lite, repo):
    for url, settings in (
        ("http://kim:pw@example.org/oai", {}),
        (repo.url, {"headers": "Authorization: x"}),
        (repo.url, {"password_env": "p@ss"}),
    ):
        with pytest.raises(UsageError):
            lite.add(url, **settings)
    lite.add(repo, password_env="NOT_SET_ANYWHERE")
    assert "NOT_SET_ANYWHERE is not set" in lite.harvest()["message"]


def test_a_proxy_gets_the_requests(lite, repo):
    lite.add("http://repository.invalid/oai", prefix="edm", proxy=repo.base)
    assert lite.harvest()["items"]["valid"] == 8 and repo.asked[0].path.startswith(
        "http://repository.invalid/oai?"
    )


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_a_private_ca_must_be_named(lite, new_repository):
    key, certificate = lite.folder / "key.pem", lite.folder / "ca.pem"
    command = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -days 2"
    ).split()
    subprocess.run([*command, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    lite.add(new_repository(2, tls=context))
    assert "ca_bundle" in lite.harvest()["message"]
    lite.edit(ca_bundle=str(certificate))
    assert lite.harvest()["items"]["valid"] == 2


def test_a_response_past_the_limit_is_refused_in_bounded_memory(new_server):
    bomb = gzip.compress(b" " * 2**20) * 300
    server = new_server(lambda asked: Reply(bomb))
    with closing(Transport(server.url, HarvestSettings(max_response_mb=2))) as transport:
        tracemalloc.start()
        with pytest.raises(Refused, match="max_response_mb"):
            transport.fetch_whole(server.url)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 30 * 2**20 and len(server.asked) == 1


@pytest.mark.parametrize(
    "location", ["http://inside.invalid:{}/", "file:///nowhere", "ftp://inside.invalid/"]
)
def test_a_redirect_to_a_forbidden_address_is_not_followed(new_server, location):
    inside = new_server(lambda asked: Reply(b"inside"))
    front = new_server(lambda asked: Reply(b"", 302, {"Location": location.format(inside.port)}))
    with (
        closing(Transport(front.url, HarvestSettings(), resolver=lambda host: ["127.0.0.1"])) as transport,
        pytest.raises(Refused, match="not followed"),
    ):
        transport.fetch_whole(front.url)
    assert not inside.asked


def test_the_connection_goes_to_the_address_that_was_checked(new_server, monkeypatch):
    server = new_server(lambda asked: Reply(b"x"))
    monkeypatch.setattr("harvester.http.guard.is_public", lambda address: True)
    with closing(Transport("", HarvestSettings(), resolver=lambda host: ["127.0.0.1"])) as transport:
        assert transport.fetch_whole(f"http://media.invalid:{server.port}/") == b"x"
    assert server.asked[0].headers["Host"] == f"media.invalid:{server.port}"


def test_which_addresses_are_public():
    private = (
        "127.0.0.2 10.1.2.3 172.16.0.1 192.168.0.1 169.254.0.9 100.64.0.1 "
        "0.0.0.0 224.0.0.1 ::1 fe80::1%eth0 fd00::1 ::ffff:10.0.0.1 64:ff9b::a00:1"
    )
    assert (
        not any(map(is_public, private.split())) and is_public("93.184.215.14") and is_public("2a00:1450::1")
    )
