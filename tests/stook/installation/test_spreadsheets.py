import pytest

from stook.installation.errors import UsageError
from stook.installation.spreadsheets import read_text


@pytest.mark.parametrize("data", [b"No\xeb\n" + "Béfâ".encode(), "Béfâ".encode() + b"\nNo\xeb"])
def test_a_stray_byte_in_utf8_is_refused_wherever_it_stands(tmp_path, data):
    (path := tmp_path / "terms.csv").write_bytes(data)
    with pytest.raises(UsageError, match="the encoding is unclear"):
        read_text(path)


def test_western_text_is_not_taken_for_broken_utf8(tmp_path):
    text = "Noë, “CAFÉ”, São João, Ångström"
    (path := tmp_path / "terms.csv").write_bytes(text.encode("cp1252"))
    assert read_text(path) == text
