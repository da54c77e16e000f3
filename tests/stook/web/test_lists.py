"""A number on a page leads to a list of just so many records or items."""

import re

import pytest
from lxml import html

from stook.installation.errors import NotFound
from stook.jobs.reingest import reingest
from stook.views.runs import list_runs
from stook.web.kept_lists import KeptLists
from store import run_records
from tests.support.installation import eventually
from tests.support.records import edm
from tests.support.visitors import signed_in

LEADS_TO_A_LIST = re.compile(r"/(items|records|counted)\b")
SUBJECTS = "<dc:subject>mills; bridges; canals</dc:subject><dcterms:created>1900</dcterms:created>"


def listed(client, address):
    page = html.fromstring(client.get(address).text)
    return {
        row.xpath("string(.//a)") for row in page.xpath("//main//ul[@class='grid' or @class='rows']/li[.//a]")
    }


def followed(client, answer):
    """The list behind each number on the page, by the number's words."""
    page = html.fromstring(answer.text)
    assert answer.status_code == 200 and not page.xpath(
        "//div[@class='figure'][b[. != '0']][not(contains(., 'in all') or contains(., 'a second'))]"
    )
    found = {}
    for link in page.xpath("//main//a"):
        words = " ".join(" ".join(link.itertext()).split())
        count = re.match(r"(?:\w+: )?(\d+)(?![\d%])", words)
        if count and LEADS_TO_A_LIST.search(link.get("href")):
            names = listed(client, link.get("href"))
            assert len(names) == int(count[1]), (words, link.get("href"))
            found.setdefault(words, []).append(names)
    return found


def test_each_number_of_a_run_leads_to_its_records_whatever_came_after(app):
    app.load({"a": edm("a"), "b": edm("b", rights=""), "c": edm("c"), "odd": "<odd/>"})
    app.load({"a": edm("a", "Another"), "b": edm("b", rights=""), "d": edm("d"), "odd": "<odd/>"})
    for rights in ("CC0", "PDM"):
        app.edit("s", rights=rights)
        reingest(app, "s")
    olaf = signed_in(app, app.serve().url, "olaf", "operator")
    second, third = (followed(olaf, olaf.get(f"/sources/s/runs/{run}")) for run in (2, 3))
    assert second == {
        "1 new": [{"d.xml"}],
        "1 changed": [{"a.xml"}],
        "1 unchanged": [{"b.xml"}],
        "1 deleted": [{"c.xml"}],
        "1 quarantined": [{"odd.xml"}],
    }
    assert (third["1 changed"], third["2 unchanged"]) == ([{"b.xml"}], [{"a.xml", "d.xml"}])


def test_the_numbers_of_reports_suggestions_and_trials_lead_to_their_items(lite):
    files = {name: edm(name, name.upper(), SUBJECTS) for name in "abc"}
    lite.load(files | {name: edm(name, name.upper(), rights="") for name in "de"})
    url = lite.serve().url
    olaf, pia = signed_in(lite, url, "olaf", "operator"), signed_in(lite, url, "pia", "provider", "s")
    report = followed(olaf, olaf.get("/sources/s/report"))
    assert len(report["5 records"]) == 1 and set("ABCDE") in report["5 items"]
    cards = followed(olaf, olaf.get("/sources/s/suggestions"))
    assert (cards["2 with an error"], cards["3 items"]) == ([set("DE")], [set("ABC")])
    rule = '[[rule]]\non = "dc:title"\nequals = "A"\nexclude = "private"'
    effect = followed(olaf, olaf.send_form("/sources/s/mend", text=rule))
    assert (effect["1 item"], effect["2"], effect["3"]) == ([{"A"}, {"A"}], [set("BC")], [set("ABC")])
    home = followed(pia, pia.get("/"))
    assert (home["3"], home["2"], home["0: 5"]) == ([set("ABC")], [set("DE")], [set("ABCDE")])
    assert any(re.fullmatch(r"\d objects", words) for words in home)

    lite.edit("s", rights="CC0")
    olaf.send_form("/sources/s/dry-run")
    eventually(lambda: "become valid" in olaf.get("/sources/s/dry-run").text)
    assert followed(olaf, olaf.get("/sources/s/dry-run"))["2 become valid"] == [set("DE")]
    assert len(list_runs(lite)) == 1


def test_a_long_list_of_records_is_read_from_any_place(lite):
    batches = [list(range(1, 12_001)), [40_000, 20_000], [15_000]]
    with lite.db.write() as connection:
        for ids in batches:
            run_records.add(connection, 1, {"new": ids, "changed": [7]})
        whole = [one for ids in batches for one in sorted(ids)]
        for offset in (0, 4_990, 5_000, 11_990, 12_002, 12_003):
            assert run_records.listed(connection, 1, "new", 50, offset) == whole[offset : offset + 50]


def test_the_oldest_lists_make_room_and_none_is_shown_under_another_source():
    lists = KeptLists(most_ids=3)
    old, new = (lists.address("s", title, ["/s/a", "/s/b"], 2).partition("=")[2] for title in ("old", "new"))
    assert lists.get("s", new).title == "new"
    for source, key in (("s", old), ("other", new)):
        with pytest.raises(NotFound, match="load that page again"):
            lists.get(source, key)
