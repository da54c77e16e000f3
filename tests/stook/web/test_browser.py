import csv
import re

import pytest

from stook.sources.rule_sets import list_rule_sets
from stook.views.runs import list_runs
from tests.support.installation import eventually
from tests.support.records import FILLED, component, ead, edm
from tests.support.repository import Reply
from tests.support.visitors import PASSWORD

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).first.click()


def dirty(number, kind, rights="Vrij, met naamsvermelding"):
    spelling = "Wind mills" if number == 2 else "Windmills"
    return (
        f'<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Object {number}</dc:title>'
        f"<dc:type>{kind}</dc:type><dc:rights>{rights}</dc:rights><dc:subject>{spelling}; Rivers</dc:subject>"
        f"<dc:identifier>https://example.org/object/{number}</dc:identifier></dc>"
    )


def when_the_run_has_ended(page, text):
    expect(page.locator("[data-live]")).to_have_count(0)
    expect(page.locator("main")).to_contain_text(text)


def test_a_dirty_feed_goes_from_its_address_to_delivery(page, new_repository, lite):
    repo = new_repository(0, page_size=100)
    repo.sets = {"ours": ("Our objects", ""), "theirs": ("Their objects", "")}
    for number in range(203):
        repo.put(f"{number:03}", dirty(number, "wasrol" if number % 2 else "knipsel"), sets=["ours"])
    repo.put("other", dirty(999, "wasrol"), sets=["theirs"])
    press(page, "Add a source", "link")
    page.get_by_label("base URL").fill(repo.url)
    press(page, "Look at it")
    page.get_by_role("textbox", name="Name Also").fill("s")
    page.locator("[name=set]").select_option("ours")
    press(page, "Harvest a sample as a draft")
    when_the_run_has_ended(page, "0 of 200 would be delivered")

    press(page, "See the problems", "link")
    press(page, "Mend type.missing", "link")
    expect(page.get_by_role("row", name="wasrol")).to_contain_text("100")
    page.get_by_label("Type for wasrol").select_option("Sound")
    page.get_by_label("Type for knipsel").select_option("Image")
    press(page, "Show the effect")
    expect(page.get_by_role("row", name="It is not clear whether")).to_contain_text(re.compile(r"200\s*0"))
    assert list_rule_sets(lite) == []
    press(page, "Apply")
    expect(page.get_by_role("link", name="Mend type.missing")).to_have_count(0)

    press(page, "Suggestions", "link")
    card = page.locator(".card", has_text="Vrij, met naamsvermelding")
    card.get_by_role("combobox").select_option("CC BY 4.0")
    card.get_by_role("button", name="Accept").click()
    when_the_run_has_ended(page, "Which institution")
    page.get_by_label("Value for these records").fill("The {Mill} Museum")
    page.locator(".card", has_text="Which institution").get_by_role("button", name="Accept").click()
    when_the_run_has_ended(page, "200 of 200 items are valid")
    lists = page.locator(".card", has_text="holds lists")
    lists.get_by_role("button", name="Dismiss").click()
    expect(lists).to_have_count(0)
    press(page, "Show the dismissed ones again")
    lists.get_by_role("button", name="Accept").click()
    when_the_run_has_ended(page, "200 of 200 items are valid")

    press(page, "Values", "link")
    page.get_by_label("Spelling for Windmills").select_option("Windmills")
    press(page, "Show the effect of merging")
    expect(page.locator(".removed")).to_contain_text("Wind mills")
    press(page, "Apply")
    when_the_run_has_ended(page, "2 distinct values")
    page.get_by_label("Rivers").check()
    page.get_by_label("The new value").fill("Streams")
    for button in ("Replace", "Apply"):
        press(page, button)
    when_the_run_has_ended(page, "Streams")

    oai = "/oai?verb=ListRecords&metadataPrefix=edm&set=s"
    assert "<record>" not in page.request.get(oai).text()
    press(page, "Overview", "link")
    press(page, "Publish")
    expect(page.locator(".figure b").first).to_have_text("203")
    expect(page.locator(".facts")).to_contain_text(re.compile(r"http://127.0.0.1:\d+/oai"))
    delivered = page.request.get(oai).text()
    assert (
        delivered.count("<record>")
        == delivered.count("The {Mill} Museum")
        == delivered.count(">Streams<")
        == 203
    )
    assert delivered.count(">SOUND</edm:type>") == 101 and "Wind mills" not in delivered

    press(page, "Rules", "link")
    press(page, "s-mends", "link")
    merge = page.locator("ol li", has_text="For “Windmills”, “Wind mills” in Subject, write “Windmills”")
    merge.get_by_role("button", name="Undo").click()
    eventually(lambda: lite.found("wind mills") and list_runs(lite)[0]["finished"])
    assert len(lite.found("streams")) == 203
    press(page, "Put version 5 back")
    eventually(lambda: len(lite.found("rivers")) == 203 and list_runs(lite)[0]["finished"])

    page.locator("ol li", has_text="Institution").get_by_role("button", name="Undo").click()
    expect(page.locator(".notice.good")).to_contain_text("the run is held until you review it")
    eventually(lambda: list_runs(lite)[0]["status"] == "held")
    page.goto("/sources/s")
    press(page, "Review the held run", "link")
    press(page, "Approve the withdrawal")
    expect(page.locator(".figure b").first).to_have_text("0")


def test_a_browser_may_lay_out_the_xml_of_oai(page):
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    answer = page.goto("/oai?verb=Identify")
    expect(page.locator(".pretty-print")).to_contain_text("repositoryName")
    assert [text for text in complaints if "Content Security Policy" in text] == []
    assert "default-src 'none'" in answer.headers["content-security-policy"]
    assert "unsafe" not in page.goto("/").headers["content-security-policy"]


def test_follow_a_run_review_its_hold_and_undo_it(page, repo, lite):
    lite.add(repo)
    faults = iter([lambda: Reply(b"", 503), lambda: repo.released.wait() and None])
    repo.on_page(2, lambda _: next(faults)(), times=2)
    page.goto("/sources/s")
    press(page, "Harvest now")
    press(page, "Run 1 (harvest)", "link")
    expect(page.get_by_role("status")).to_contain_text(re.compile("6 of 8 records, about .* left"))
    expect(page.locator(".events")).to_contain_text("tried again")
    press(page, "Cancel the run")
    expect(page.locator("table .badge.interrupted")).to_be_visible()
    repo.released.set()
    press(page, "Harvest now")
    expect(page.locator(".figure b").first).to_have_text("8")

    repo.entries = []
    press(page, "Full harvest")
    press(page, "Review the held run", "link")
    expect(page.locator(".lead")).to_contain_text("8 of the 8 delivered items")
    expect(page.get_by_role("link", name="Title 7")).to_be_visible()
    press(page, "Approve the withdrawal")
    expect(page.locator(".figure b").first).to_have_text("0")
    press(page, "Roll\xa0back", "link")
    press(page, "Roll back")
    expect(page.locator(".figure b").first).to_have_text("8")
    assert lite.source("s").paused


def test_search_and_walk_a_tree(page, lite):
    series = component("Letters", component("A - E") + component("F - Z"), link=False) + component(
        "Plans", component("Mill"), link=False
    )
    lite.load({"f": ead(series)}, **FILLED)
    press(page, "Search", "link")
    page.get_by_label("Words").fill("letters z")
    page.keyboard.press("Enter")
    for link in ("F - Z", "← Previous"):
        press(page, link, "link")
    expect(page.locator("h1")).to_contain_text("A - E")
    page.get_by_label("Breadcrumb").get_by_text("The fonds").click()
    page.locator("summary", has_text="Plans").focus()
    page.keyboard.press("Enter")
    press(page, "Mill", "link")
    expect(page.get_by_label("Breadcrumb")).to_have_text("The fonds › Plans")


def test_pictures_load_lazily_and_with_no_referrer(page, lite, new_server):
    pictures = new_server(lambda asked: Reply(b"", 404))
    lite.load({"a": edm("a", aggregation=f'<edm:object rdf:resource="{pictures.url}/a.jpg"/>')})
    assert 'loading="lazy"' in page.request.get("/search").text()
    page.goto("/search")
    [asked] = eventually(lambda: pictures.asked)
    assert "referer" not in {name.lower() for name in asked.headers}
    expect(page.locator(".picture img")).to_have_count(0)


def test_from_an_invitation_to_a_downloaded_problem_list(page, lite):
    lite.load({"a": edm("a"), "bad": edm("bad", rights="")})
    press(page, "Users", "link")
    page.get_by_label("Name").fill("pia")
    page.get_by_label("s", exact=True).check()
    press(page, "Make the invitation")
    link = page.locator("pre").inner_text()
    press(page, "Sign out")

    page.goto(link)
    for label in ("New password", "The same again"):
        page.get_by_label(label).fill(PASSWORD)
    press(page, "Set the password")
    page.get_by_label("Name").fill("pia")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 of your 2 objects is delivered.")).to_be_visible()
    with page.expect_download() as download:
        press(page, "Download the full list (CSV)", "link")
    with open(download.value.path(), encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    assert (row["identifier"], row["link"]) == ("http://example.org/bad", "https://example.org/page/bad")

    press(page, "Try a file", "link")
    page.get_by_label("A file with records").set_input_files(lite.file("mended.xml", edm("bad")))
    press(page, "Try it")
    expect(page.get_by_role("status")).to_have_text("1 of 1 would be delivered.")
