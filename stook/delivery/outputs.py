"""Write documents to a folder, a file, a ZIP or a stream. A file gets its name only once it is whole."""

import os
import pickle
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from mapping.writers.edm import DECLARATION
from mapping.writers.formats import FORMATS
from stook.delivery.whole_files import whole_file
from stook.installation.errors import UsageError

Document = tuple[str, str]  # "dataset/local" and the text
_FILE_SUFFIXES = {".xml", ".rdf", ".ttl", ".jsonld", ".json", ".nq", ".nquads", ".turtle", ".txt"}


def write_documents(
    documents: Iterable[Document], format_name: str, out: str, *, one_dataset: bool = True
) -> int:
    """Write documents to `out`, and return their number.

    Unless they are of `one_dataset`, each dataset gets a subfolder in a folder or ZIP.
    """
    path = Path(out)
    extension = FORMATS[format_name].extension
    if out == "-":
        return _write_stream(documents, extension, sys.stdout.buffer)
    named = (
        (f"{name.partition('/')[2] if one_dataset else name}.{extension}", text) for name, text in documents
    )
    if path.suffix.lower() == ".zip":
        with whole_file(path) as file:
            return _write_zip(named, file)
    if not _means_folder(out):
        with whole_file(path) as file:
            return _write_stream(documents, extension, file)
    count = 0
    folders: set[Path] = set()
    for name, text in named:
        target = path / name
        with whole_file(target, sweep=target.parent not in folders) as file:
            file.write(text.encode())
        folders.add(target.parent)
        count += 1
    if not count and not path.exists():
        path.mkdir(parents=True)
    return count


def _means_folder(out: str) -> bool:
    """Whether the target is a folder. A name that does not exist yet is one unless it has a file's suffix."""
    path = Path(out)
    if path.is_dir() or out.endswith(("/", os.sep)):
        return True
    return path.suffix.lower() not in _FILE_SUFFIXES and not path.is_file()


def _write_stream(documents: Iterable[Document], extension: str, out: IO[bytes]) -> int:
    """Several XML records go inside <records>, and several JSON-LD documents into an array."""
    remaining = iter(documents)
    head = list(islice(remaining, 2))
    opening, between, closing = ("", "", "") if len(head) == 1 else _WRAPPING.get(extension, ("", "", ""))
    out.write(opening.encode())
    count = 0
    for count, (_, text) in enumerate(chain(head, remaining), 1):
        separator = between if count > 1 else ""
        body = text.removeprefix(DECLARATION) if opening else text
        out.write((separator + body).encode())
    out.write(closing.encode())
    out.flush()
    return count


_WRAPPING = {"xml": (DECLARATION + "<records>\n", "", "</records>\n"), "jsonld": ("[\n", ",", "]\n")}


class _SpilledEntries:
    """Stands in for ZipFile's list and index of entries, which would otherwise grow with the archive."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._count = 0

    def append(self, entry: zipfile.ZipInfo) -> None:
        pickle.dump(entry, self._file)
        self._count += 1

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[zipfile.ZipInfo]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._count))


def _write_zip(named: Iterable[Document], out: IO[bytes]) -> int:
    with tempfile.TemporaryFile() as spill, zipfile.ZipFile(out, "w") as archive:
        entries: Any = _SpilledEntries(spill)
        archive.filelist = entries
        for name, text in named:
            entry = zipfile.ZipInfo(name)  # dated 1980, so the same data gives the same bytes
            entry.create_system = 3
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
            archive.NameToInfo.clear()
        return len(entries)


def checked_format(name: str) -> str:
    name = {"json-ld": "jsonld", "ttl": "turtle", "oai-dc": "oai_dc", "edm_internal": "edm-internal"}.get(
        name.lower(), name.lower()
    )
    if name not in FORMATS:
        raise UsageError(f"there is no format {name!r}; use one of {', '.join(FORMATS)}")
    return name
