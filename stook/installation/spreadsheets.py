"""CSV as spreadsheets save it, and CSV that a spreadsheet cannot mistake for formulas."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Final, TextIO

from harvester.xml.decoding import encoding_of
from stook.installation.errors import UsageError

_SEPARATORS: Final = ",;\t|"
_FORMULA: Final = re.compile(r"'*\s*[=+@\t\r-]")
_NUMBER: Final = re.compile(r"[+-]?\d+([.,]\d+)?\Z")
# Windows-1250, 1251 and 1253 text gives these when read as Windows-1252; Western text does not.
_MISREAD: Final = re.compile(r"[À-ÿ]{4}|[^\W\d_][³¹¼¾¿¥¯][^\W\d_]|[£¥¯][a-zà-ÿ]{2}")
# Common UTF-8 letters and punctuation, which as Windows-1252 would be "Ã©" and the like.
_SOME_UTF8: Final = re.compile(rb"[\xc2-\xc5\xce-\xd1][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
csv.field_size_limit(2**24)


def _is_misread(text: str) -> bool:
    """Whether text that was read as Windows-1252 shows signs of another encoding."""
    from_a_mac = re.search(r"[a-z][ŠŽŸŒƒ†ˆ‰‹][a-z ,;]", text)
    return bool(from_a_mac or "\ufffd" in text or _MISREAD.search(text))


def read_text(path: Path, encoding: str | None = None) -> str:
    """A text file's content, with Unix line ends.

    A file that is not Unicode is read as Windows-1252, unless it shows signs of another encoding.
    """
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}; check the path") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UsageError(f"{path} is a workbook; save it as CSV")
    remedy = "save it as UTF-8, or name its encoding with --encoding"
    try:
        text = data.decode(encoding or encoding_of(data)[0])
    except LookupError as error:
        raise UsageError(f"the encoding {encoding!r} is unknown; use a name such as cp1250") from error
    except UnicodeDecodeError as error:
        text = data.decode("cp1252", "replace")
        line = data.count(b"\n", 0, error.start) + 1
        is_partly_utf8 = not data[: error.start].isascii() or _SOME_UTF8.search(data)
        if encoding or is_partly_utf8 or _is_misread(text):
            raise UsageError(f"{path}, line {line}: the encoding is unclear; {remedy}") from error
    if "\0" in text:
        raise UsageError(f"{path} is not a text file; {remedy}")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def column_name(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header.strip().strip("\"'"))
    return re.sub(r"[\s_-]+", "_", spaced).strip("_").lower()


def read_csv(
    path: Path, required: Collection[str], aliases: Mapping[str, str], encoding: str | None = None
) -> Iterator[tuple[int, dict[str, str]]]:
    """Row numbers as a spreadsheet shows them, with cells by column. The header may follow title rows."""
    text = read_text(path, encoding)
    separator, header_row, header = _find_header(text, required, aliases, path)
    if len(named := [name for name in header if name]) != len(set(named)):
        raise UsageError(
            f"{path}, row {header_row}: the column {max(named, key=named.count)!r} is there twice"
        )
    number = 0
    try:
        for number, cells in enumerate(_reader(text, separator), 1):
            cells = [_unescaped(cell.strip()) for cell in cells]
            if number <= header_row or not any(cells):
                continue
            if any(cell for index, cell in enumerate(cells) if index >= len(header) or not header[index]):
                raise UsageError(
                    f"{path}, row {number}: a cell has no column; "
                    f"put quotes round cells that hold {separator!r}"
                )
            yield (
                number,
                dict.fromkeys(named, "")
                | {name: cell for name, cell in zip(header, cells, strict=False) if name},
            )
    except csv.Error as error:
        raise UsageError(
            f"{path}, row {number + 1}: a quotation mark is misplaced or not closed ({error})"
        ) from error


def _reader(text: str, separator: str, *, strict: bool = True) -> Iterator[list[str]]:
    # A space after a closing quote is a person's padding, not a fault.
    text = re.sub(
        rf'(?<=[^"{re.escape(separator)} ]") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE
    )
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _find_header(
    text: str, required: Collection[str], aliases: Mapping[str, str], path: Path
) -> tuple[str, int, list[str]]:
    """The separator, the header's row number and its column names, found by the required columns."""
    for separator in _SEPARATORS:
        for number, cells in enumerate(_reader(text[:20_000], separator, strict=False), 1):
            header = [aliases.get(name, name) for name in map(column_name, cells)]
            if set(required) <= set(header):
                return separator, number, header
    raise UsageError(f"{path} has no header row with the columns {' and '.join(required)}; add one")


def _unescaped(cell: str) -> str:
    """A cell without the apostrophe that `_escaped` puts before what looks like a formula."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell, 1) else cell


def _escaped(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    looks_like_a_formula = isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.match(value)
    return "'" + value if looks_like_a_formula else value


def write_csv(out: TextIO, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    writer = csv.writer(out)
    writer.writerow(columns)
    writer.writerows([_escaped(row.get(column)) for column in columns] for row in rows)
