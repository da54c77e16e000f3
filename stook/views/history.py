"""A record's versions, and what changed between two."""

import difflib
from contextlib import closing

from lxml import etree

from harvester.errors import Refused, Unreadable
from harvester.xml.decoding import decode, encoding_of, mend_strays
from harvester.xml.parse import parse_document
from mapping.differences import differences
from mapping.model import Layer
from stook.ingest.map.full_recipe import read_recipe
from stook.ingest.map.mapper import Mapper
from stook.ingest.map.tasks import Task
from stook.installation.app import App, Data
from stook.installation.errors import NotFound, UsageError
from stook.installation.lookup import named_records
from stook.installation.times import iso
from stook.views.items import summary
from store import items, known_ids, records, runs
from store.codec import decompress
from store.database import Connection
from store.records import StoredRecord, Version


def _versions(app: App, connection: Connection, name: str, key: str) -> tuple[StoredRecord, list[Version]]:
    record, *others = named_records(connection, app.source(name), key)
    if others:
        raise UsageError(
            f"{len(others) + 1} records share the identifier {key!r}; name one by its key, "
            f"such as {record.key!r}"
        )
    return record, records.versions(connection, record.id)


def history(app: App, name: str, key: str) -> list[Data]:
    """A record's versions, oldest first."""
    with app.db.read() as connection:
        record, versions = _versions(app, connection, name, key)
        made_by = {v.run_id: runs.get(connection, v.run_id) for v in versions}
    return [
        {
            "record": record.key,
            "version": version.number,
            "run": version.run_id,
            "kind": run.kind.value if (run := made_by[version.run_id]) else None,
            "stored": run and iso(run.started),
            "datestamp": version.datestamp,
            "deleted": not version.digest,
            "fault": version.fault,
            "digest": version.digest.hex(),
            "current": version.number == record.version,
        }
        for version in versions
    ]


def _numbered(versions: list[Version], number: int) -> Version:
    for version in versions:
        if version.number == number:
            return version
    raise NotFound(f"there is no version {number}; `stook history` lists them")


def original(app: App, name: str, key: str, number: int | None = None) -> bytes:
    """A version's bytes as they were received. Without a number, the newest that is not a deletion."""
    with app.db.read() as connection:
        _, versions = _versions(app, connection, name, key)
    kept = [version for version in ([_numbered(versions, number)] if number else versions) if version.digest]
    if not kept:
        raise NotFound(
            f"nothing was received for {key!r}" + (f" as version {number}, a deletion" if number else "")
        )
    return kept[-1].as_received


def original_text(app: App, name: str, key: str, number: int) -> str:
    data = original(app, name, key, number)
    return mend_strays(decode(data, encoding_of(data)[0]))


def record_items(app: App, name: str, key: str, limit: int) -> list[Data]:
    with app.db.read() as connection:
        ids = [record.id for record in named_records(connection, app.source(name), key)]
        return [summary(row) for row in items.of_records(connection, ids, limit)]


def _pair(versions: list[Version], old: int | None, new: int | None) -> tuple[Version, Version]:
    """The two versions to compare. By default they are the newest and the one before it."""
    if len(versions) < 2 and not (old and new):
        raise UsageError("the record has only one version, so there is nothing to compare")
    after = _numbered(versions, new) if new else versions[-1]
    return _numbered(versions, old or after.number - 1), after


def _lines(version: Version) -> list[str]:
    data = version.as_received
    try:
        root = parse_document(decompress(version.content) if version.content else data)[0]
        etree.indent(root)
        return etree.tostring(root, encoding="unicode").splitlines()
    except (Unreadable, Refused):
        return data.decode(errors="replace").splitlines()


def xml_diff(app: App, name: str, key: str, old: int | None = None, new: int | None = None) -> str:
    with app.db.read() as connection:
        before, after = _pair(_versions(app, connection, name, key)[1], old, new)
    lines = difflib.unified_diff(
        _lines(before), _lines(after), f"version {before.number}", f"version {after.number}", lineterm=""
    )
    return "".join(line + "\n" for line in lines)


def _layers_by_item(
    mapper: Mapper, key: str, version: Version, ids: dict[str, str]
) -> dict[str, tuple[Layer, ...]]:
    """The layers of each item in a version. A deletion has none, nor has a version that cannot be mapped."""
    if not version.content:
        return {}
    mapped = mapper.mapped(Task(key, decompress(version.content), tuple(version.sets.split()), ids=ids))
    if isinstance(mapped, str):
        return {}
    return {item.local_id: item.layers for _, item, _ in mapped.items}


def statement_diff(
    app: App, name: str, key: str, old: int | None = None, new: int | None = None
) -> list[Data]:
    """The statements that differ between two versions of a record.

    Both are mapped with today's settings, so that only the record's own changes show.
    """
    with app.db.read() as connection:
        record, versions = _versions(app, connection, name, key)
        recipe = read_recipe(connection, app.source(name), app.settings)
        ids = known_ids.unlike_made(connection, [record.id])[record.id]
    with closing(Mapper(recipe, app.db)) as mapper:
        before, after = (
            _layers_by_item(mapper, record.key, version, ids) for version in _pair(versions, old, new)
        )
    empty = (Layer(), Layer(), Layer())
    return [
        {"item": f"/{mapper.dataset}/{local}"} | change
        for local in before | after
        for change in differences(before.get(local, empty), after.get(local, empty))
    ]
