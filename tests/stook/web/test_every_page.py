"""Every page, filled with hostile text: it stays text, fits a phone, and axe finds nothing in either theme."""

import io
import re
from xml.sax.saxutils import escape

import pytest

from stook.accounts import users
from stook.curation.collections import Change
from stook.curation.vocabularies import add_vocabulary
from stook.jobs.refresh import import_enrichments, save_collection
from stook.sources import uploads
from stook.sources.rule_sets import save_rule_set
from stook.web.site import routes
from tests.support.records import component, ead, edm
from tests.support.visitors import PASSWORD

Axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe is not installed").Axe
EVIL = "'\"></textarea></title><svg onload=alert(1)><script>alert(2)</script>" + "x" * 60
INJECTED = "main script, [onload], [href^='javascript' i], [src^='javascript' i]"
NO_PAGES = re.compile(
    r"/(api|oai|healthz|metrics|proxy|aggregation|layer|export)\b|.*\.csv|.*/counted"
)  # the last needs a trial
PARTS = {"name": "s", "dataset": "s", "local_id": "a", "run": 1, "user": "pia", "rule_set": "r"}
QUERIES = {
    "record": "?key=a.xml",
    "rollback": "?run=1",
    "erase": "?record=a.xml",
    "records": "?run=1&outcome=new",
}
FURTHER = (
    "/sources/s/problems?code=rights.missing",
    "/sources/s/values?value=" + EVIL,
    "/sources/s/items?code=rights.missing&value=" + EVIL,
    "/search?view=list&q=x&type=" + EVIL,
    "/item/s/bad",
    "/item/collection/c",
    "/edit-collection?name=c",
    "/sources/draft",
    "/sources/draft/problems",
    "/sources/s/nowhere",
)


def fill(app):
    text = escape(EVIL, {'"': "&quot;"})
    links = (
        '<edm:isShownBy rdf:resource="javascript:alert(3)"/><edm:object rdf:resource="javascript:alert(4)"/>'
    )
    values = "".join(
        f"<dc:{name}>{text}</dc:{name}>" for name in ("subject", "date", "rights", "description")
    )
    more = f'{values}<dc:subject>{text}.</dc:subject><dc:subject rdf:resource="javascript:alert(5)"/>'
    files = {"a": edm("a", text, values.replace("dc:rights", "dc:format"), aggregation=links, holder=text)}
    files |= {"bad": edm("bad", text, more, rights=""), "odd": f"<odd>{text}</odd>"}
    app.load(files)
    aid = ead(component("Series", component("Letter"), link=False)).replace("The fonds", text)
    uploads.add_uploaded_source(app, "draft", EVIL, io.BytesIO(aid.encode()), {"published": False})
    app.harvest("draft")
    save_collection(app, "c", Change([("dc:title", EVIL), ("dc:description", EVIL)], sources=["s"]), new=True)
    import_enrichments(app, app.file("e.csv", f"item;property;value\n/s/a;dc:source;{EVIL}"))
    app.load({"bad": files["bad"], "odd": files["odd"]})  # it is held
    add_vocabulary(app, EVIL, app.file("v.csv", "label,uri\nmill,http://example.org/mill"))
    for comment in ("first", EVIL):
        save_rule_set(app, "r", f'# {comment}\n[[rule]]\non = "dc:type"\nsplit = ";"', ["draft"])
    users.add_user(app, "pia", "provider", ["s", "draft"], PASSWORD)
    users.add_user(app, "new", "operator")
    return users.new_link(app, "new", "")[0].rpartition("/")[2]


def faults_of(page, axe):
    page.set_viewport_size({"width": 390, "height": 800})
    found = ["injected"] * page.locator(INJECTED).count()
    found += ["too wide"] * page.evaluate("document.documentElement.scrollWidth > innerWidth")
    found += re.findall(r"stook (?!token)[a-z]+", page.inner_text("main"))
    page.emulate_media(color_scheme="light")
    violations = axe.run(page).response["violations"]
    page.emulate_media(color_scheme="dark")
    # Only colours differ between the themes.
    colours = "axe.run({runOnly: ['color-contrast', 'link-in-text-block']}).then(result => result.violations)"
    violations += page.evaluate(colours)
    return found + [(one["id"], one["nodes"][0]["html"][:150]) for one in violations]


def test_every_page(page, lite, repo):
    parts = PARTS | {"secret": fill(lite)}
    paths = [path for method, path in routes() if method == "GET" and not NO_PAGES.match(path)]
    paths = [path.format_map(parts) + QUERIES.get(path.rpartition("/")[2], "") for path in paths]
    axe, faults = Axe(), {}

    def look(name):
        faults[name] = faults_of(page, axe)

    for path in (*paths, *FURTHER):
        assert page.goto(path).status == 200 or path.endswith("nowhere"), path
        look(path)
    page.goto("/sources/s/values")
    page.get_by_role("checkbox").first.check()
    page.get_by_label("The new value").fill(EVIL + "y")
    page.get_by_role("button", name="Replace").click()
    page.get_by_role("button", name="Apply").wait_for()
    look("a mend")
    repo.sets = {"evil": (escape(EVIL), "")}
    page.goto("/add-source")
    page.get_by_label("base URL").fill(repo.url)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Harvest a sample").wait_for()
    look("a probe")
    repo.on_page(1, lambda _: repo.released.wait() and None, times=1)
    page.get_by_role("button", name="Harvest a sample").click()
    page.get_by_role("status").get_by_role("link").click()
    page.get_by_text("What happened").wait_for()
    look("a run under way")
    repo.released.set()
    lite.edit("draft", rights="CC0")
    page.goto("/sources/draft")
    page.get_by_role("button", name="See what would change").click()
    page.locator("pre").first.wait_for()
    look("a dry run")
    page.locator("a.figure").first.click()
    page.get_by_text("as it is stored now").wait_for()
    look("the list behind a number")
    page.goto("/login")
    page.get_by_label("Name").fill("pia")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Your objects").wait_for()
    for path in ("/", "/account", "/sources/s", FURTHER[0], "/sources/s/report", "/sources/s/try"):
        page.goto(path)
        look(f"{path} for a provider")
    page.get_by_label("A file with records").set_input_files(lite.folder / "files-s/bad.xml")
    page.get_by_role("button", name="Try it").click()
    assert "<svg onload" in page.locator(".rows").inner_text()
    look("a tried file")
    assert len(faults) > 50 and {name: found for name, found in faults.items() if found} == {}

    page.evaluate("document.querySelector('main').append(document.createElement('select'))")
    assert faults_of(page, axe)[0][0] == "select-name"
