"""One test for each way in which real repositories misbehave."""

import gzip
import re
import time
from email.utils import formatdate

import pytest

from mapping.enrichment.markup import strip_markup
from stook.views.history import original
from stook.views.items import explain
from tests.support.records import XMLNS, edm, ese
from tests.support.repository import Entry, Reply, with_body

ALL = [f"Title {number}" for number in range(8)]


@pytest.fixture
def hub(lite, repo):
    lite.add(repo)
    return lite


def assert_whole(hub, titles=ALL, **scope):
    result = hub.harvest(**scope)
    assert (result["status"], hub.titles()) == ("ok", sorted(titles)), result["message"]
    assert hub.source("s").watermark
    return result


def without_token(body):
    return re.sub(rb"(<resumptionToken[^>]*>)[^<]*", rb"\1", body)


def without_record(number):
    return lambda body: re.sub(rb"<record><header><identifier>oai:%d<.*?</record>" % number, b"", body)


HTML = Reply(b"<!DOCTYPE html><html><body><p>Just a moment<br></body></html>")
PASSING = {
    "500": lambda _: Reply(b"Oops", 500),
    "503": lambda _: Reply(b"", 503),
    "429": lambda _: Reply(b"", 429, {"Retry-After": "0"}),
    "empty body": lambda _: Reply(),
    "HTML": lambda _: HTML,
    "XHTML": lambda _: Reply(b"<html><body/></html>"),
    "cut in a record": with_body(lambda body: body[: len(body) // 2]),
    "cut between records": with_body(lambda body: body[: body.index(b"</record>") + 9]),
    "cut before the token": with_body(lambda body: body[: body.index(b"<resumptionToken")]),
    "connection dropped": lambda reply: Reply(reply.body[:99], 200, {"Content-Length": len(reply.body)}),
    "gzip cut off": with_body(lambda body: gzip.compress(body)[:-30]),
    "no list": with_body(lambda body: re.sub(rb"<ListRecords>.*</ListRecords>", b"", body)),
    "unknown error code": with_body(
        lambda body: re.sub(rb"<ListRecords>.*</ListRecords>", b'<error code="busy"/>', body)
    ),
}


@pytest.mark.parametrize("fault", PASSING)
def test_a_passing_fault_is_retried(hub, repo, fault):
    repo.on_page(1, PASSING[fault], times=2)
    assert assert_whole(hub)["records"]["seen"] == 8
    assert [asked.page for asked in repo.lists()] == [0, 1, 1, 1, 2]


@pytest.mark.parametrize("fault", [*PASSING, "403"])
def test_a_lasting_fault_fails_the_run_and_loses_nothing(hub, repo, fault):
    hub.harvest()
    watermark = hub.source("s").watermark
    repo.wait_days(3)
    repo.put("0", title="Changed")
    change = PASSING.get(fault, lambda _: Reply(b"", 403))
    repo.fault = lambda asked, reply: asked.page != 0 and change(Reply(repo._proper(repo.lists()[0]).body))
    assert hub.harvest(full=True)["status"] == "failed"
    assert (hub.titles(), hub.source("s").watermark) == (["Changed", *ALL[1:]], watermark)


def test_html_in_place_of_the_first_page_is_not_zero_records(hub, repo):
    repo.fault = lambda asked, reply: HTML
    result = hub.harvest()
    assert result["status"] == "failed" and "HTML page" in result["message"]


@pytest.mark.parametrize("form", ["seconds", "date"])
def test_retry_after_is_obeyed(hub, repo, form, caplog):
    caplog.set_level("INFO", "stook")
    repo.on_page(
        1,
        lambda _: Reply(
            b"", 503, {"Retry-After": 1 if form == "seconds" else formatdate(time.time() + 2, usegmt=True)}
        ),
        1,
    )
    assert_whole(hub)
    assert [record.wait in (1, 2) for record in caplog.records if record.msg == "request.retried"] == [True]


def test_retry_after_on_a_good_answer_is_no_error(hub, repo):
    repo.fault = lambda asked, reply: reply.headers.update({"Retry-After": 600})
    assert_whole(hub)
    assert len(repo.lists()) == 3


@pytest.mark.parametrize("manner", ["silent", "trickling"])
def test_a_slow_body_times_out(hub, repo, manner):
    def send(out):
        while not repo.released.wait(0.05):
            out.write(b" " * (manner == "trickling"))

    hub.edit(timeout=1)
    repo.on_page(1, lambda _: Reply(send=send), times=1)
    assert_whole(hub)


@pytest.mark.parametrize(("announced", "times"), [(True, 1), (False, 1), (True, 0), (True, 2)])
def test_gzip_is_known_by_its_bytes(hub, repo, announced, times):
    def compressed(asked, reply):
        for _ in range(times):
            reply.body = gzip.compress(reply.body)
        reply.headers |= {"Content-Encoding": "gzip"} if announced else {}

    repo.fault = compressed
    assert_whole(hub)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (b"\n\n", b""),
        (b"\xef\xbb\xbf\xef\xbb\xbf", b""),
        (b"<br />\n<b>Notice</b>: x in <b>a.php</b>\n", b"<p>0.2 s</p>"),
        (b"", b"\0\0"),
    ],
)
def test_junk_round_the_xml_is_cut_and_reported(hub, repo, before, after):
    repo.on_page(1, with_body(lambda body: before + body + after))
    assert_whole(hub)
    assert "xml.junk" in hub.codes()


@pytest.mark.parametrize(
    ("sent", "meant", "code"),
    [
        ("a\x01b\x1f\ufffe &amp; c", "ab & c", "xml.illegal-character"),
        ("a&#1;b&#x0B;c&#xFFFF; &#233;", "ab c é", "xml.illegal-character"),
        ("&#55357;&#56832; &#xD800;!", "😀 !", "xml.illegal-character"),
        ("R&D & co &amp; x &lt; y", "R&D & co & x < y", "xml.ampersand"),
        ("& <![CDATA[a & &amp; <b]]>", "& a & &amp; <b", "xml.ampersand"),
        ("caf&eacute;&nbsp;&hellip; &madeup; &amp;eacute;", "café\xa0… &madeup; &eacute;", "xml.entity"),
        ("caf\udce9 \udc93Łódź\udc94 é", "café “Łódź” é", "xml.encoding"),
        ('a<?xml version="1.0"?>b', "ab", "xml.declaration"),
    ],
)
def test_a_repair_changes_only_the_fault_and_keeps_the_bytes(hub, repo, sent, meant, code):
    repo.put("4", title=sent)
    repo.put("5", title="Ünharmed &amp; whole")
    # Entities that are left in the text are cleaned later, in the aggregator layer.
    assert_whole(hub, [*ALL[:4], strip_markup(meant), "Ünharmed & whole", *ALL[6:]])
    assert meant in [row["value"] for row in explain(hub, "/s/4", "dc:title") if row["layer"] == "provider"]
    assert code in hub.codes()
    assert sent.encode("utf-8", "surrogateescape") in original(hub, "s", "oai:4")
    repo.put("4")
    assert hub.harvest(full=True)["records"]["changed"] == 1 and code not in hub.codes()


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("ISO-8859-1", "latin-1"), ("UTF-8", "latin-1"), ("ISO-8859-1", "utf-8"), ("UTF-16", "utf-16")],
)
def test_other_and_false_encodings(hub, repo, declared, actual):
    repo.put("4", title="Café")
    repo.on_page(1, with_body(lambda body: body.decode().replace("UTF-8", declared).encode(actual)))
    assert_whole(hub, [*ALL[:4], "Café", *ALL[5:]])


@pytest.mark.parametrize(
    "broken",
    ["a <b> c", "a </dc:x> c", "1 < 2", "<![CDATA[open", "<!-- open", "<u:v/>", "<i>" * 3000 + "</i>" * 3000],
    ids=lambda text: text[:12],
)
@pytest.mark.parametrize("number", [3, 5])
def test_one_broken_record_is_quarantined_and_its_neighbours_arrive(hub, repo, broken, number):
    repo.put(str(number), title=broken)
    repo.put("4", title="<![CDATA[Title 4]]><!-- fine -->")
    assert assert_whole(hub, ALL[:number] + ALL[number + 1 :])["records"]["quarantined"] == 1
    assert broken.encode() in original(hub, "s", f"oai:{number}")


def test_a_very_long_text_arrives(hub, repo):
    repo.put("4", edm("4", more=f"<dc:description>{'long ' * 2_300_000}</dc:description>"))
    assert_whole(hub)


def test_a_page_that_always_fails_is_got_round(hub, repo):
    repo.fault = lambda asked, reply: b"Title 4" in reply.body and Reply(b"", 500)
    assert assert_whole(hub, ALL[:4] + ALL[5:])["records"]["quarantined"] == 1
    assert {"list.swept", "record.unreadable"} <= hub.codes()
    repo.fault = lambda asked, reply: None
    assert_whole(hub)
    assert "record.unreadable" not in hub.codes()


def test_prefixes_declared_on_the_envelope_are_carried_into_the_record(hub, repo):
    repo.on_page(
        1,
        with_body(
            lambda b: b.replace(XMLNS.encode(), b"").replace(b"<OAI-PMH ", f"<OAI-PMH {XMLNS} ".encode())
        ),
    )
    assert_whole(hub)
    assert b'xmlns:dc="http://purl.org/dc/elements/1.1/"' in original(hub, "s", "oai:4")


@pytest.mark.parametrize(
    "change",
    [
        lambda body: body.replace(b"http://www.openarchives.org/OAI", b"https://www.openarchives.org/OAI"),
        lambda body: re.sub(rb"<(/?)(\w[\w-]*[ >])", rb"<\1o:\2", body).replace(b" xmlns=", b" xmlns:o="),
    ],
)
def test_an_odd_envelope_round_payloads_that_are_also_called_record(hub, repo, change):
    repo.put("4", ese("4"))
    repo.fault = lambda asked, reply: with_body(change)(reply)
    hub.edit(prefix="")
    assert_whole(hub)


def test_odd_headers(hub, repo):
    hub.harvest()
    repo.put("1", " ")
    repo.put("3", sets=("not a spec%C3",))
    repo.put("2")
    repo.fault = lambda asked, reply: with_body(
        lambda b: b.replace(b"<header><identifier>oai:2<", b'<header status="deleted"><identifier>oai:2<')
    )(reply)
    assert assert_whole(hub, ALL[:2] + ALL[3:])["records"]["quarantined"] == 1
    assert {"record.unreadable", "record.deleted-with-metadata"} <= hub.codes()


@pytest.mark.parametrize(
    "stamp",
    [
        "2020-05-24T04:11:52.185Z",
        "2020-05-24T04:11:52+05:45",
        "2020-05-24T04:11:52",
        "20200524",
        "",
        "2020-05\n-24",
    ],
)
def test_odd_dates_keep_the_record(hub, repo, stamp):
    repo.entry("4").datestamp = stamp
    assert_whole(hub)


def test_a_response_date_with_an_offset_is_read_as_utc(hub, repo):
    repo.on_page(0, with_body(lambda body: body.replace(b"06-06T00:00:00Z", b"06-06T02:00:00+02:00")))
    assert_whole(hub)
    assert hub.source("s").watermark == "2020-06-06T00:00:00Z"


def test_datestamps_in_local_time_are_caught_by_the_overlap(hub, repo):
    hub.harvest()
    repo.entries.append(Entry("oai:late", edm("late"), "2020-06-05T13:00:00Z"))
    assert_whole(hub, [*ALL, "Title late"])


def test_datestamps_that_are_always_now_make_no_versions(hub, repo):
    hub.harvest()
    for entry in repo.entries:
        entry.datestamp = repo.now
    assert assert_whole(hub)["records"]["unchanged"] == 8
    hub.edit(incremental=False)
    hub.harvest()
    assert "from" not in repo.lists()[-3].arguments


@pytest.mark.parametrize("refused", ["seconds", "days"])
def test_a_refused_date_form_gives_way_to_the_other(hub, repo, refused):
    hub.harvest()
    repo.put("new")

    def refuse(asked, reply):
        if asked.verb == "Identify" and refused == "days":
            return Reply(b"", 404)
        return (
            "from" in asked.arguments
            and ("T" in asked.arguments["from"]) == (refused == "seconds")
            and repo.error("badArgument", 422)
        )

    repo.fault = refuse
    assert_whole(hub, [*ALL, "Title new"])


@pytest.mark.parametrize("form", ["a+b&c%20d=/{}", "\n   {}\n  ", "é ü:{}"])
def test_odd_and_padded_tokens(hub, repo, form):
    repo.token_form = form
    assert_whole(hub)
    assert [set(asked.arguments) for asked in repo.lists()[1:]] == [{"verb", "resumptionToken"}] * 2


@pytest.mark.parametrize("status", [200, 422])
def test_an_expired_token_restarts_the_list(hub, repo, status):
    repo.on_page(2, lambda _: repo.error("badResumptionToken", status), times=2)
    assert assert_whole(hub)["records"] == {
        "seen": 8,
        "new": 8,
        "changed": 0,
        "unchanged": 0,
        "deleted": 0,
        "quarantined": 0,
    }


@pytest.mark.parametrize("granularity", ["YYYY-MM-DD", "YYYY-MM-DDThh:mm:ssZ"])
def test_tokens_that_never_work_are_got_round_by_dates(hub, repo, granularity):
    repo.granularity = granularity
    for number, entry in enumerate(repo.entries):
        entry.datestamp = f"201{number}-03-04T05:06:07Z"
    repo.fault = lambda asked, reply: (
        "resumptionToken" in asked.arguments and repo.error("badResumptionToken")
    )
    assert assert_whole(hub)["records"]["seen"] == 8


def test_a_looping_list_fails(hub, repo):
    repo.on_page(1, lambda _: repo._proper(repo.lists()[0]))
    result = hub.harvest()
    assert (result["status"], hub.titles(), hub.source("s").watermark) == ("failed", ALL[:3], None)
    assert "loops" in result["message"]


def test_one_token_for_every_page_is_no_loop(hub, repo):
    pages = [
        f"<ListRecords>{repo.written(entry)}<resumptionToken>"
        f"{'next' * (entry is not repo.entries[-1])}</resumptionToken></ListRecords>"
        for entry in repo.entries
    ]
    repo.answer = lambda asked: repo.envelope(pages.pop(0))
    assert_whole(hub)


def test_empty_pages_with_a_token_are_passed(hub, repo):
    repo.on_page(
        1,
        lambda _: repo.envelope(
            f"<ListRecords><resumptionToken>{repo.asked[-1].arguments['resumptionToken']}</resumptionToken></ListRecords>"
        ),
        40,
    )
    assert_whole(hub)


@pytest.mark.parametrize("end", ["<ListRecords/>", '<error code="noRecordsMatch"/>'])
def test_a_last_token_that_leads_nowhere_ends_the_list(hub, repo, end):
    whole = (
        f"<ListRecords>{''.join(map(repo.written, repo.entries))}"
        '<resumptionToken completeListSize="8">x</resumptionToken></ListRecords>'
    )
    repo.answer = lambda asked: repo.envelope(end if "resumptionToken" in asked.arguments else whole)
    assert_whole(hub)
    assert "list.odd-end" in hub.codes()


def test_a_count_that_is_too_low_stops_nothing(hub, repo):
    repo.fault = lambda asked, reply: with_body(lambda body: body.replace(b'Size="8"', b'Size="2"'))(reply)
    assert_whole(hub)


def test_a_list_that_ends_early_is_completed_by_its_identifiers(hub, repo):
    repo.on_page(1, with_body(without_token))
    assert_whole(hub)


def test_a_short_list_says_so_and_deletes_nothing(hub, repo):
    hub.harvest()
    repo.wait_days(1)
    repo.fault = lambda asked, reply: asked.page == 1 and with_body(without_token)(reply)
    assert "6 records arrived of the 8" in assert_whole(hub, full=True)["message"]
    assert "list.short" in hub.codes() and hub.source("s").watermark == "2020-06-06T00:00:00Z"


def test_repeated_records_hint_at_skipped_ones(hub, repo):
    repo.announces_size = False
    repo.on_page(
        1,
        with_body(
            lambda body: body.replace(
                repo.written(repo.entry("4")).encode(), repo.written(repo.entry("0")).encode()
            )
        ),
    )
    assert assert_whole(hub)["records"]["seen"] == 8


def test_a_record_that_the_list_skips_is_not_deleted(hub, repo):
    hub.harvest()
    repo.announces_size = False
    repo.on_page(1, with_body(without_record(4)))
    assert_whole(hub, full=True)
    assert "record.unlisted" in hub.codes()


def test_a_vanished_record_stays_while_its_deletion_cannot_be_confirmed(hub, repo):
    hub.harvest()
    repo.vanish("4")
    repo.fault = lambda asked, reply: asked.verb == "GetRecord" and Reply(b"", 503)
    assert_whole(hub, full=True)
    assert "deletion.unconfirmed" in hub.codes()
    repo.fault = lambda asked, reply: None
    assert_whole(hub, ALL[:4] + ALL[5:], full=True)


def test_a_stray_byte_does_not_garble_a_page_with_a_false_charset(hub, repo):
    repo.put("3", title="Café Zürich")
    repo.put("4", title="caf\udce9")
    repo.on_page(1, with_body(lambda body: body.replace(b'"UTF-8"', b'"ISO-8859-1"')))
    assert_whole(hub, [*ALL[:3], "Café Zürich", "café", *ALL[5:]])


@pytest.mark.parametrize("place", [b"<record>", b"</record>"])
def test_a_notice_between_or_inside_records_costs_none(hub, repo, place):
    repo.on_page(
        1,
        with_body(
            lambda body: body.replace(
                place, place + b"<br" + b"/" * (place == b"<record>") + b"><b>Notice</b>: x & y"
            )
        ),
    )
    assert assert_whole(hub)["records"]["seen"] == 8


def test_a_comment_that_swallows_records_is_noticed(hub, repo):
    repo.put("3", title="a <!-- b")
    repo.put("5", title="c --> d")
    assert assert_whole(hub, [*ALL[:3], ALL[4], "c --> d", *ALL[6:]])["records"]["quarantined"] == 1


def test_a_sweep_that_contradicts_the_list_is_not_believed(hub, repo):
    repo.announces_size = False
    repo.fault = lambda asked, reply: (
        repo.error("noRecordsMatch")
        if asked.verb == "ListIdentifiers"
        else asked.page == 1 and Reply(b"", 500)
    )
    assert hub.harvest()["status"] == "failed" and hub.source("s").watermark is None


@pytest.mark.parametrize("answer", ['<error code="badArgument"/>', "<GetRecord/>"])
def test_only_a_clear_answer_confirms_a_deletion(hub, repo, answer):
    hub.harvest()
    repo.vanish("4")
    repo.fault = lambda asked, reply: asked.verb == "GetRecord" and repo.envelope(answer)
    assert_whole(hub, full=True)
