import re
import threading
import time
from base64 import urlsafe_b64encode
from concurrent.futures import wait
from datetime import datetime
from zlib import crc32

import httpx
import pytest
from lxml import etree
from msgspec import msgpack
from oaipmh_scythe import Scythe
from sickle import Sickle

from stook.curation.collections import Change
from stook.delivery.oai.ahead import PagesAhead
from stook.delivery.oai.repository import answer
from stook.ingest.run.lease import start_run
from stook.ingest.write.writer import Writer
from stook.jobs.refresh import save_collection
from stook.jobs.reingest import reingest
from stook.jobs.remove_source import remove_source
from store import records
from store.states import RunKind
from tests.support.records import CC0, edm, said

BASE = "https://hub.example.org/oai"
LIST = "verb=ListIdentifiers&metadataPrefix=edm"


def ask(app, query):
    return etree.fromstring(
        answer(app, [tuple(pair.split("=", 1)) for pair in query.split("&") if pair], BASE).encode()
    )


def headers(page):
    return {
        h.findtext("{*}identifier")[10:]: (h.findtext("{*}datestamp"), h.get("status"))
        for h in page.iter("{*}header")
    }


def walk(app, query=LIST, between=lambda: None):
    found = headers(page := ask(app, query))
    while token := page.findtext("*/{*}resumptionToken"):
        between()
        found |= headers(page := ask(app, f"verb=ListIdentifiers&resumptionToken={token}"))
    return found


def next_second():
    time.sleep(1.01 - time.time() % 1)


@pytest.fixture
def hub(install, backend, repo):
    app = install(backend, page_size=3, admin_email="admin@example.org")
    repo.put("invalid", edm("invalid", rights=""))
    app.add(repo)
    app.harvest()
    return app


def test_three_harvesters_get_everything(hub):
    url = hub.serve().url + "/oai"
    expected = [f"oai:stook:s/{number}" for number in range(8)]
    for prefix in ("edm", "edm-internal", "ese", "oai_dc"):
        assert (
            sorted(
                record.header.identifier
                for record in Sickle(url, http_method="POST").ListRecords(metadataPrefix=prefix)
            )
            == expected
        )
    with Scythe(url) as scythe:
        assert (
            sorted(
                record.header.identifier for record in scythe.list_records(metadata_prefix="oai_dc", set_="s")
            )
            == expected
        )
    for header in Sickle(url).ListIdentifiers(metadataPrefix="edm"):  # as Europeana does
        reply = httpx.get(f"{url}?verb=GetRecord&metadataPrefix=edm&identifier={header.identifier}")
        assert reply.headers["content-encoding"] == "gzip" and len(said(reply.content, "//rdf:RDF")) == 1
    assert f"<baseURL>{url}</baseURL>" in httpx.post(url, data={"verb": "Identify"}).text
    hub.stays_sound = False
    with hub.db.write() as connection:
        connection.exec_driver_sql("ALTER TABLE layer RENAME TO gone")
    assert httpx.get(f"{url}?verb=ListRecords&metadataPrefix=edm").status_code == 503


ERRORS = {
    "": "badVerb", "verb=Nope": "badVerb", "verb=Identify&verb=Identify": "badVerb", "verb=Identify&x=1": "badArgument",
    "verb=GetRecord&metadataPrefix=edm": "badArgument", "verb=GetRecord&identifier=oai:stook:s/1": "badArgument", "verb=ListRecords": "badArgument",
    f"{LIST}&from=junk": "badArgument", f"{LIST}&until=2020-02-30": "badArgument", f"{LIST}&from=2002-02-05&until=2002-02-06T05:35:00Z": "badArgument",
    f"{LIST}&resumptionToken=junk": "badArgument", f"{LIST}&metadataPrefix=edm": "badArgument", "verb=ListRecords&resumptionToken=junk": "badResumptionToken",
    "verb=ListSets&resumptionToken=\0": "badResumptionToken", 'verb=GetRecord&metadataPrefix=edm&identifier=invalid"id': "idDoesNotExist",
    "verb=GetRecord&metadataPrefix=edm&identifier=oai:stook:s/invalid": "idDoesNotExist", "verb=ListMetadataFormats&identifier=oai:x": "idDoesNotExist",
    "verb=ListRecords&metadataPrefix=marc": "cannotDisseminateFormat", f"{LIST}&until=2001-01-01": "noRecordsMatch", f"{LIST}&set=nope": "noRecordsMatch",
}  # fmt: skip


def test_errors(hub, lite):
    for query, code in ERRORS.items():
        page = ask(hub, query)
        assert page.find("{*}error").get("code") == code, query
        assert code not in ("badVerb", "badArgument") or not page.find("{*}request").attrib
    assert ask(lite, "verb=ListSets").find("{*}error").get("code") == "noSetHierarchy"


def test_the_official_validators_rules(hub):
    identify = ask(hub, "verb=Identify")
    assert (
        identify.prefix is None
        and "http://www.openarchives.org/OAI/2.0/ http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd"
        in identify.values()
    )
    facts = [
        identify.findtext(f"*/{{*}}{name}")
        for name in ("protocolVersion", "baseURL", "adminEmail", "deletedRecord")
    ]
    assert facts == ["2.0", BASE, "admin@example.org", "persistent"]
    assert "oai_dc" in [e.text for e in ask(hub, "verb=ListMetadataFormats").iter("{*}metadataPrefix")]
    first = ask(hub, "verb=ListIdentifiers&metadataPrefix=oai_dc")
    assert dict(first.find("*/{*}resumptionToken").attrib) == {"completeListSize": "8", "cursor": "0"}
    name, (stamp, status) = next(iter(headers(first).items()))
    times = [identify.findtext("*/{*}earliestDatestamp"), stamp, identify.findtext("{*}responseDate")]
    assert (
        status is None
        and times == sorted(times)
        and all(re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", text) for text in times)
    )
    assert name in walk(hub, f"{LIST}&from={stamp}&until={stamp}") and name in walk(
        hub, f"{LIST}&from={stamp[:10]}&until={stamp[:10]}"
    )
    save_collection(hub, "two", Change(items=["/s/1", "/s/2"]), new=True)
    assert [e.text for e in ask(hub, "verb=ListSets").iter("{*}setSpec")] == [
        "s",
        "collection",
        "collection:two",
    ]
    assert ask(hub, f"{LIST}&set=collection:two").find("*/{*}resumptionToken") is None and set(
        walk(hub, f"{LIST}&set=collection")
    ) == {"s/1", "s/2"}
    record = ask(hub, "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:stook:s/1")
    assert [e.text for e in record.iter("{*}setSpec")] == ["s", "collection:two"] and record.findtext(
        ".//{*}originDescription/{*}identifier"
    ) == "oai:1"


def test_responses_pass_the_xsds(hub, data, repo):
    class Local(etree.Resolver):
        def resolve(self, url, _public, context):
            return self.resolve_filename(str(data / "schemas/oai" / url.rpartition("/")[2]), context)

    parser, oai = etree.XMLParser(), "http://www.openarchives.org/OAI/2.0/"
    parser.resolvers.add(Local())
    imports = "".join(
        f'<import namespace="{oai}{part}" schemaLocation="{file}.xsd"/>'
        for part, file in (("", "OAI-PMH"), ("oai_dc/", "oai_dc"), ("provenance", "provenance"))
    )
    schema = etree.XMLSchema(
        etree.fromstring(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{imports}</schema>', parser)
    )
    repo.delete("0")
    hub.harvest()
    queries = [
        "verb=Identify",
        "verb=ListSets",
        "verb=ListMetadataFormats",
        LIST,
        "verb=ListRecords&metadataPrefix=oai_dc",
    ]
    for query in [*queries, "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:stook:s/0", *ERRORS]:
        schema.assertValid(ask(hub, query))


def test_a_walk_during_changes_skips_nothing(hub, repo):
    names = iter("7610")

    def change():
        if name := next(names, None):
            repo.put(name, title="Changed")
            hub.harvest()

    assert set(walk(hub, between=change)) == {f"s/{number}" for number in range(8)}


def test_a_datestamp_moves_exactly_when_delivered_content_does(hub, repo):
    before = walk(hub)
    next_second()
    hub.edit(rights=CC0)
    repo.put("1", edm("1", rights=""))  # the same statement, now from the setting
    repo.put("2", edm("2").replace("><", "> <"))
    repo.put("3", title="Changed")
    repo.delete("4")
    hub.harvest()
    reingest(hub, "s")
    after = walk(hub)
    assert {name for name in after if after[name] != before.get(name)} == {
        "s/3",
        "s/4",
        "s/invalid",
    } and after["s/4"][1] == "deleted"


def test_a_change_in_an_open_transaction_is_not_missed(hub):
    with start_run(hub, hub.source("s"), RunKind.HARVEST) as run, Writer(run).transaction() as writing:
        writing.delete(records.named(writing.connection, run.source.id, "oai:5"))
        next_second()
        page = ask(hub, "verb=GetRecord&metadataPrefix=edm&identifier=oai:stook:s/5")
        assert headers(page)["s/5"][1] is None
    assert walk(hub, f"{LIST}&from={page.findtext('{*}responseDate')}")["s/5"][1] == "deleted"
    assert (
        time.time()
        - datetime.fromisoformat(ask(hub, "verb=Identify").findtext("{*}responseDate")).timestamp()
        < 30
    )


def test_unpublished_and_removed_sources(hub):
    hub.load({"a": edm("a")}, "draft", published=False)
    assert "draft/a" not in walk(hub)
    hub.edit("draft", published=True)
    assert walk(hub)["draft/a"][1] is None
    hub.edit("draft", published=False)
    remove_source(hub, "s")
    assert {status for _, status in walk(hub).values()} == {"deleted"} and len(
        walk(hub, f"{LIST}&set=s")
    ) == 8
    hub.load({"a": edm("1")})
    assert walk(hub)["s/1"][1] is None


def test_a_collection_can_be_a_record_of_its_own(hub):
    save_collection(
        hub,
        "all",
        Change([("edm:isShownAt", "https://example.org/all")], sources=["s"], deliver=True),
        new=True,
    )
    record = etree.tostring(
        ask(hub, "verb=GetRecord&metadataPrefix=edm&identifier=oai:stook:collection/collection_all")
    )
    member = hub.exported()["s/1"]
    assert said(record, "//dcterms:extent") == ["8 items"] and not said(member, "//skos:Concept")
    assert said(member, "//dcterms:isPartOf") == said(record, "//edm:ProvidedCHO/@rdf:about")


def test_one_stook_follows_another_while_it_ingests(hub, repo, install, backend):
    follower = install(backend)
    follower.add(hub.serve().url + "/oai", prefix="edm", overlap_hours=0, set_collections=False)

    def ingest():
        for step in range(12):
            repo.put(f"new{step}")
            repo.put(str(step % 8), title=f"Step {step}")
            repo.delete(str((step + 3) % 8))
            hub.harvest()
            time.sleep(0.2)

    follower.harvest()
    (writer := threading.Thread(target=ingest)).start()
    while writer.is_alive():
        assert follower.harvest()["status"] == "ok"
    follower.harvest()
    assert follower.exported() == hub.exported() and len(hub.exported()) > 12


def test_no_page_of_a_walk_is_dated_after_a_commit_that_the_walk_has_passed(hub):
    """On PostgreSQL a run may commit late, with datestamps that lie behind the harvester's place."""
    with start_run(hub, hub.source("s"), RunKind.REINGEST):
        first = ask(hub, LIST)
    next_second()
    page = first
    while token := page.findtext("*/{*}resumptionToken"):
        page = ask(hub, f"verb=ListIdentifiers&resumptionToken={token}")
    assert page.findtext("{*}responseDate") == first.findtext("{*}responseDate")
    assert ask(hub, LIST).findtext("{*}responseDate") > first.findtext("{*}responseDate")


def test_a_token_of_the_first_release_is_still_taken(hub):
    data = msgpack.encode(["ListIdentifiers", "edm", "", None, None, [-1, 0], "", 0, 8])
    token = urlsafe_b64encode(data + crc32(data).to_bytes(4)).decode().rstrip("=")
    assert len(headers(ask(hub, f"verb=ListIdentifiers&resumptionToken={token}"))) == 3


def test_a_page_that_was_written_ahead_is_used_only_if_nothing_in_it_has_changed(hub, repo, monkeypatch):
    ahead, taken = PagesAhead(), []
    take = ahead.take
    monkeypatch.setattr(ahead, "take", lambda *place: taken.append(take(*place)) or taken[-1])

    def after_the_first_page(change):
        first = answer(hub, [("verb", "ListRecords"), ("metadataPrefix", "edm")], BASE, ahead)
        ahead.begin()
        wait(ahead._pages.values())
        change()
        pairs = [("verb", "ListRecords"), ("resumptionToken", re.search(r">([^<>]+)</resumptionT", first)[1])]
        page, plain = (answer(hub, pairs, BASE, one) for one in (ahead, None))
        assert page == plain
        ahead._pages.clear()
        return taken[-1] is not None, page

    assert after_the_first_page(lambda: None)[0]
    in_a_set = after_the_first_page(lambda: save_collection(hub, "c", Change(sources=["s"]), new=True))
    assert not in_a_set[0] and "collection:c" in in_a_set[1]
    unpublished = after_the_first_page(lambda: hub.edit(published=False))
    assert not unpublished[0] and "<metadata>" not in unpublished[1]
