"""Sources to and from TOML and CSV."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from stook.installation.app import App
from stook.installation.errors import UsageError
from stook.installation.settings import read_toml
from stook.installation.spreadsheets import Columns, read_csv, write_csv
from stook.sources.manage import add_in, edit_in
from stook.sources.settings import SourceSettings
from store import sources

_ALIASES = {
    **dict.fromkeys(("location", "base_url", "endpoint", "path"), "url"),
    "source": "name",
    "metadata_prefix": "prefix",
    "metadataprefix": "prefix",
    "dataprovider": "data_provider",
    "set_spec": "set",
}
_COLUMNS = Columns(("name", "url"), {"name", "url", "paused", *SourceSettings.model_fields}, _ALIASES)
_YES = ("true", "yes", "1")


def _entries(path: Path, encoding: str | None) -> Iterator[tuple[str, dict[str, Any]]]:
    if path.suffix.lower() != ".toml":
        yield from ((f"row {n}", row) for n, row in read_csv(path, _COLUMNS, encoding))
        return
    document = read_toml(path, encoding)
    tables = document.get("source", document.get("sources"))
    if isinstance(tables, dict):
        tables = [
            {"name": name, **table} if isinstance(table, dict) else table for name, table in tables.items()
        ]
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise UsageError(f"{path} has no [[source]] tables; `stook source export` shows the form")
    for number, table in enumerate(tables, 1):
        yield f"source {number}", {_ALIASES.get(key, key): value for key, value in table.items()}


def store_sources(app: App, path: Path, encoding: str | None = None) -> dict[str, list[str]]:
    """Add or update the sources in a file, all or nothing. An update sets only the file's columns."""
    done: dict[str, list[str]] = {"added": [], "updated": []}
    entries = list(_entries(path, encoding))
    with app.db.write() as connection:
        for place, entry in entries:
            name, location = (str(entry.pop(key, "")) for key in ("name", "url"))
            paused = str(entry.pop("paused", "")).lower()
            try:
                if name in done["added"] or name in done["updated"]:
                    raise UsageError(f"the name {name} is there twice")
                if paused not in (*_YES, "", "false", "no", "0"):
                    raise UsageError(f"paused is {paused!r}; write true or false")
                beside = path.parent / location
                is_a_path = bool(location) and "://" not in location
                if is_a_path and beside.exists():
                    location = str(beside)
                if source := sources.find(connection, name):
                    edit_in(connection, name, entry, location)
                else:
                    add_in(connection, name, location, entry)
            except UsageError as error:
                raise UsageError(f"{path}, {place}: {error}. Nothing was imported") from error
            done["updated" if source else "added"].append(name)
            if paused and (stored := sources.find(connection, name)):
                sources.change(connection, stored.id, paused=paused in _YES)
    return done


def export_sources(app: App, out: TextIO, *, as_csv: bool) -> None:
    with app.db.read() as connection:
        rows = [
            {"name": s.name, "url": s.location, **s.settings, **({"paused": True} if s.paused else {})}
            for s in sources.listed(connection)
        ]
    if as_csv:
        write_csv(out, list(dict.fromkeys(["name", "url", *(key for row in rows for key in row)])), rows)
        return
    # JSON's strings, numbers and booleans are TOML's too.
    tables = ("".join(f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in row.items()) for row in rows)
    out.write("\n".join(f"[[source]]\n{table}" for table in tables) or "source = []\n")
