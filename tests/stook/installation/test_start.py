"""What a command reads and loads before it does its work."""

import pytest

from stook.installation.errors import UsageError
from stook.installation.settings import load_settings
from tests.support.records import edm


def test_variables_outrank_the_file_in_any_case_and_empty_ones_do_not_count(tmp_path, monkeypatch):
    (tmp_path / "stook.toml").write_text('aggregator = "File"\npage_size = 7\nqueue = "file"')
    monkeypatch.chdir(tmp_path)
    for name, value in (("stook_aggregator", "Variable"), ("STOOK_PAGE_SIZE", ""), ("STOOK_QUEUE", "x")):
        monkeypatch.setenv(name, value)
    settings = load_settings(queue="argument")
    assert (settings.aggregator, settings.page_size, settings.queue) == ("Variable", 7, "argument")
    monkeypatch.setenv("STOOK_RESOLVERS", "http://example.org/")
    with pytest.raises(UsageError, match="STOOK_RESOLVERS is not JSON"):
        load_settings()


def test_status_loads_neither_the_mapper_nor_the_other_database(lite, monkeypatch):
    lite.load({"a": edm("a")})
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    loaded = {line.rpartition("|")[2].strip() for line in lite.cli("status").stderr.splitlines()}
    assert "stook.views.status" in loaded
    assert loaded.isdisjoint({"mapping.pipeline", "lxml.etree", "httpx", "sqlalchemy.dialects.postgresql"})
