import pytest

from stook.installation.errors import UsageError
from stook.jobs.edit_source import import_sources
from stook.jobs.probe import probe_endpoint
from stook.sources.manage import set_paused
from stook.views.status import list_sources
from tests.support.repository import Entry

ROWS = [
    ["Name", "URL", "Data provider", "Schedule"],
    ["a", "http://a.invalid/oai", 'Musée "Noël"; a, b', "@daily"],
    ["b", "http://b.invalid/oai", "", ""],
]


def table(separator, title=False):
    lines = [
        separator.join('"{}"'.format(cell.replace('"', '""')) if '"' in cell else cell for cell in row)
        for row in ROWS
    ]
    return "\r\n".join(
        ["Our sources, May", separator * 3] * title + [lines[0], lines[1], "", lines[2], separator * 3]
    )


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    ("encoding", "title"), [("utf-8", False), ("utf-8-sig", True), ("utf-16", False), ("cp1252", True)]
)
def test_csv_as_spreadsheets_save_it(lite, separator, encoding, title):
    (path := lite.folder / "sources.csv").write_bytes(table(separator, title).encode(encoding))
    assert import_sources(lite, path)["added"] == ["a", "b"]
    assert lite.source("a").settings == {"data_provider": 'Musée "Noël"; a, b', "schedule": "@daily"}


def test_a_code_page_that_is_named_is_not_guessed(lite, recwarn):
    (path := lite.folder / "sources.csv").write_bytes(
        "name,url,data_provider\na,http://a.invalid/,Музей".encode("koi8-r")
    )
    with pytest.raises(UsageError, match=r"line 2: this is not utf-8.*--encoding"):
        import_sources(lite, path, "utf-8")
    import_sources(lite, path, "koi8-r")
    assert lite.source("a").settings["data_provider"] == "Музей" and not recwarn


@pytest.mark.parametrize(
    "bad",
    [
        "b,ftp://b.invalid,",
        "b,http://b.invalid,often",
        "a,http://b.invalid,",
        "b,http://b.invalid,@daily,extra",
        'b,"http://b.invalid,',
    ],
)
def test_an_import_is_all_or_nothing_and_names_the_row(app, bad):
    with pytest.raises(UsageError, match="row 3"):
        import_sources(app, app.file("sources.csv", f"name,url,schedule\na,http://a.invalid,\n{bad}\n"))
    assert list_sources(app) == []


def test_a_pasted_request_keeps_its_set(lite):
    import_sources(
        lite,
        lite.file(
            "s.csv", "name,url,set\na,http://a.invalid/?x=1&verb=ListRecords&metadataPrefix=ese&set=art,\n"
        ),
    )
    assert (lite.source("a").location, lite.source("a").settings) == (
        "http://a.invalid/?x=1",
        {"prefix": "ese", "set": "art"},
    )


@pytest.mark.parametrize("file", ["sources.toml", "sources.csv"])
def test_export_round_trips_and_starts_no_formula(install, file):
    one, other = install(), install()
    one.add(
        "http://a.invalid/oai?x=1",
        data_provider='=1+1 "Łódź" \\',
        schedule="@daily",
        retries=0,
        published=False,
        pause=0.5,
    )
    set_paused(one, "s", paused=True)
    one.cli("source", "export", file)
    import_sources(other, one.folder / file)
    assert list_sources(other) == list_sources(one)
    assert file.endswith("toml") or "'=1+1" in (one.folder / file).read_text()


def test_probe_says_what_is_offered_and_what_is_wrong(lite, repo):
    repo.sets = {"maps": ("Maps", "Old ones")}
    repo.entries[1] = Entry("oai:0", repo.entries[1].xml.replace("Title", "R&D"), "20200101")
    found = probe_endpoint(lite, repo.url, {})
    assert (found["prefix"], found["records"], found["sets"][0]["name"], found["samples"][0]["title"]) == (
        "edm",
        8,
        "Maps",
        "Title 0",
    )
    assert all(cause in " ".join(found["faults"]) for cause in ("bare &", "share one identifier", "20200101"))
