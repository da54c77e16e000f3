"""Every route, as each role and as nobody. What is expected is stated here apart from the table in the code."""

import re
import threading

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from stook.accounts import users
from stook.curation.collections import Change
from stook.jobs.refresh import save_collection
from stook.sources.rule_sets import save_rule_set
from stook.web.access import NEEDS
from stook.web.site import create_site
from tests.support.installation import TOKEN
from tests.support.records import FILLED, component, ead, edm
from tests.support.visitors import Client, signed_in, with_token

PUBLIC = re.compile(
    r"/(oai|healthz|metrics|login|welcome|search|collections|item|tree|proxy|aggregation|layer|static)(/|$)"
    r"|/api(/(search|items|collections|openapi.json)(/|$)|$)"
)
FOR_PROVIDERS = re.compile(
    r"/(|logout|account.*|api/(sources|runs))$"
    r"|(/api)?/sources/{name}(|/(problems|problems.csv|items|report|record|records|counted|progress|versions|original|harvest|try))$"
)
FOR_ADMINS = re.compile(r"/users|/sources/{name}/(erase|lift)$")
PARTS = {
    "dataset": "own",
    "local_id": "a",
    "layer": "provider",
    "action": "resume",
    "secret": "x",
    "user": "eve",
    "run": 1,
    "rule_set": "r",
}
QUERY = "?key=a.xml&record=a.xml&run=1&list=x&verb=Identify"
QUERIES = {"/export": "?source=own"}
NEEDS_A_KEY = re.compile("^/welcome|^/static|/counted$")
HIDDEN = re.compile("covert|Secret", re.IGNORECASE)


def routes_of(site):
    for route in iter_route_contexts(site.routes):
        yield from ((method, route.path) for method in sorted(route.methods or ["GET"]))


def rank_needed(path):
    return 0 if PUBLIC.match(path) else 1 if FOR_PROVIDERS.match(path) else 3 if FOR_ADMINS.match(path) else 2


@pytest.fixture
def url(app):
    linked = (
        '<owl:sameAs rdf:resource="http://example.org/a"/><dc:relation rdf:resource="http://example.org/a"/>'
    )
    own = edm("a", more='<dc:relation rdf:resource="http://example.org/x"/>')
    app.load({"a": own, "bad": edm("bad", rights="")}, "own")
    app.load({"a": edm("d", "Draft")}, "draft", published=False)
    secret = edm("x", "Secret title", "<dc:subject>Secret subject</dc:subject>", holder="Secret holder")
    app.load({"a": secret.replace("<edm:type>", linked + "<edm:type>")}, "covert", published=False)
    save_collection(app, "all", Change(sources=["own", "covert"]), new=True)
    aid = ead(component("Secret letter"), eadid="secret").replace("The fonds", "Secret fonds")
    app.load({"aid": aid}, "covert-archive", published=False, **FILLED)
    save_rule_set(app, "r", "", ["own"])
    return app.serve().url


def test_every_route_as_each_role_and_as_nobody(app, url):
    routes = list(routes_of(create_site(app, threading.Event())))
    assert len(routes) > 70 and set(NEEDS) <= set(routes)
    visitors = [
        (0, Client(url, Accept="*/*")),
        (0, Client(url, Cookie="stook_session=u0", Accept="*/*")),
        (1, with_token(app, url, "pia", "provider", "own", "draft")),
        (2, with_token(app, url, "olaf", "operator")),
        (3, with_token(app, url, "ada", "admin")),
        (3, Client(url, Authorization=f"Bearer {TOKEN}", Accept="*/*")),
    ]
    for rank, client in visitors:
        for method, path in routes:
            if not any(user["name"] == "eve" for user in users.list_users(app)):
                users.add_user(app, "eve", "operator")
            name = "all" if "collections" in path else "own"
            reply = client.request(method, path.format_map(PARTS | {"name": name}) + QUERIES.get(path, QUERY))
            case = (rank, method, path, reply.status_code)
            if rank < rank_needed(path):
                assert reply.status_code == (403 if rank else 401), case
            elif method == "GET" and not NEEDS_A_KEY.search(path):
                assert reply.status_code in (200, 303), case
            else:
                assert reply.status_code < 500 and reply.status_code != 403, case
                assert reply.status_code != 401 or path == "/login", case
            if rank < 2:
                assert not HIDDEN.search(reply.text.replace("{secret}", "")), case
            if rank == 1 and "/sources/{name}" in path:
                hidden, absent = (
                    client.request(method, path.format_map(PARTS | {"name": other}) + QUERY)
                    for other in ("covert", "absent")
                )
                assert hidden.status_code == absent.status_code in (403, 404), case
                assert hidden.text.replace("covert", "absent") == absent.text, case


def test_a_route_that_is_not_listed_is_closed_to_all(lite):
    site = create_site(lite, threading.Event())
    site.get("/forgotten")(lambda: "open")
    assert ("GET", "/forgotten") in routes_of(site)
    assert TestClient(site).get("/forgotten", headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 403


def test_anothers_unpublished_source_does_not_exist(app, url):
    provider = signed_in(app, url, "pia", "provider", "own", "draft")
    operator = with_token(app, url, "olaf", "operator")
    telling = (
        "/api/search?q=title",
        "/search?q=title",
        "/api/search?collection=all",
        "/api/items/own/a?merged=true",
        "/item/own/a?format=html",
        "/api/collections",
        "/api/collections/all",
        "/api/sources",
        "/api/runs",
        "/metrics",
        "/",
    )
    for path in telling:
        assert HIDDEN.search(operator.get(path).text), path
        assert not HIDDEN.search(provider.get(path).text), path
    found = provider.get("/api/search?q=thing").json()
    assert {item["source"] for item in found["items"]} == {"own", "draft"}
    assert found["total"] == len(found["items"]) == operator.get("/api/search?q=thing").json()["total"] - 1
    assert [client.get("/api/collections/all").json()["items"] for client in (provider, operator)] == [1, 2]
    [fonds] = {found["name"] for found in operator.get("/api/collections").json()} - {"all"}
    for path in (
        "/api/items/covert/x",
        "/api/items/covert/x/tree",
        "/item/covert/x",
        "/api/runs?source=covert",
        "/api/search?source=covert",
        "/api/search?within=/covert/x",
        f"/api/collections/{fonds}",
        f"/api/search?collection={fonds}",
        "/api/sources/own/versions?record=/covert/x",
    ):
        hidden, absent = provider.get(path), provider.get(HIDDEN.sub("absent", path))
        assert (hidden.status_code, HIDDEN.sub("absent", hidden.text)) == (absent.status_code, absent.text), (
            path
        )
    assert (
        provider.get("/api/items/draft/d").status_code
        == provider.get("/api/items/own/bad").status_code
        == 200
    )
