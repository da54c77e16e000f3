"""The operator's collections, and joining or parting descriptions of one object."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mapping.indexing.propagation import ON_AGGREGATION, ON_COLLECTION
from mapping.languages.codes import mend_language_tag
from mapping.model import Statement, first
from mapping.rights.licences import mend_rights
from mapping.rights.statements import is_accepted
from stook.curation.membership import choose_members, outdate_records
from stook.curation.properties import form_of, property_named, xml_safe
from stook.installation.app import App
from stook.installation.errors import NotFound, UsageError
from stook.installation.lookup import collection_row, item_path, live_item
from store import collections, records, related, sources
from store.codec import decode_statements
from store.database import Connection, Row

_KINDS = ("holdings", "referential")


@dataclass(frozen=True)
class Change:
    """None leaves a part as it is. A list replaces the old one, and [""] empties it."""

    properties: Sequence[tuple[str, str]] = ()
    kind: str | None = None
    parent: str | None = None
    sources: Sequence[str] | None = None
    sets: Sequence[str] | None = None
    search: str | None = None
    items: Sequence[str] | None = None
    highlights: Sequence[str] | None = None
    deliver: bool | None = None


def _statements(old: list[Statement], properties: Sequence[tuple[str, str]]) -> list[Statement]:
    new, named = [], set()
    for key, value in properties:
        name, _, language = key.partition("@")
        predicate, value = property_named(name, [*ON_COLLECTION, *ON_AGGREGATION]), xml_safe(value.strip())
        named.add(predicate)
        # The paper's rule: a statement on Europeana's list is edm:rights, any other keeps its property.
        if predicate in ("edm:rights", "dc:rights", "dcterms:accessRights") and is_accepted(
            mend_rights(value)
        ):
            predicate, value = "edm:rights", mend_rights(value)
            named.add(predicate)
        elif predicate == "edm:rights" and value:
            raise UsageError(
                f"Europeana does not accept the rights {value!r}; give such a statement as dc:rights"
            )
        if value:
            new.append(
                Statement(
                    predicate, value, form_of(predicate, value, mend_language_tag(language)), "operator"
                )
            )
    return [s for s in old if s.predicate not in named] + new


def _rules(connection: Connection, old: dict[str, Any], change: Change) -> dict[str, Any]:
    rules = dict(old)
    if change.sources is not None:
        rules["sources"] = [name for name in change.sources if name]
    if change.sets is not None:
        rules["sets"] = [spec.split(":", 1) for spec in change.sets if spec]
        if any(len(pair) != 2 for pair in rules["sets"]):
            raise UsageError("write a set as SOURCE:SET")
    for name in (*(change.sources or ()), *(spec.partition(":")[0] for spec in change.sets or ())):
        if name and not sources.find(connection, name):
            raise NotFound(f"there is no source {name!r}; `stook source list` shows them")
    if change.search is not None:
        rules["search"] = change.search
    if change.items is not None:
        rules["items"] = list(
            dict.fromkeys(live_item(connection, name).path for name in change.items if name)
        )
    return {key: value for key, value in rules.items() if value}


def _checked_parent(connection: Connection, name: str, parent: str) -> str | None:
    above: str | None = parent or None
    while above:
        if above == name:
            raise UsageError(f"{parent} cannot be the parent of {name}: it lies within it")
        above = collection_row(connection, above).parent
    return parent or None


def _outdate_members(connection: Connection, row: Row) -> set[int]:
    """Those that it has, and those that its rules take."""
    concerned = outdate_records(connection, collections.member_records(connection, row.id))
    for name, spec in (*row.rules.get("sets", ()), *((name, "") for name in row.rules.get("sources", ()))):
        source = sources.find(connection, name)
        if source and records.outdate(connection, source.id, *([records.in_set(spec)] if spec else [])):
            concerned.add(source.id)
    return concerned


def store_collection(app: App, name: str, change: Change, *, new: bool) -> set[int]:
    """Returns the ids of the sources in which this has outdated records."""
    with app.db.write() as connection:
        old = collections.find(connection, name) if new else collection_row(connection, name)
        if new and old:
            raise UsageError(
                f"there is a collection {name} already; change it with `stook collection edit {name}`"
            )
        if new and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", name):
            raise UsageError(f"{name!r} cannot name a collection; use up to 64 letters, digits, '_' or '-'")
        if (
            old
            and old.origin != "operator"
            and (
                change.properties
                or any(x is not None for x in (change.sources, change.sets, change.search, change.items))
            )
        ):
            raise UsageError(
                f"{name} is described by its source; only its kind, parent, "
                "highlights and delivery can be set"
            )
        statements = _statements(decode_statements(old.statements) if old else [], change.properties)
        statements += [Statement("dc:title", name, origin="operator")] * (
            first(statements, "dc:title") is None
        )
        values: dict[str, Any] = {"rules": _rules(connection, old.rules if old else {}, change)}
        if change.kind not in (None, *_KINDS):
            raise UsageError(f"the kind is holdings or referential, not {change.kind!r}")
        if new:
            gathers = "search" in values["rules"] or "items" in values["rules"]
            values |= {"origin": "operator", "kind": _KINDS[gathers]}
        values |= {key: value for key in ("kind", "deliver") if (value := getattr(change, key)) is not None}
        if change.parent is not None:
            values["parent"] = _checked_parent(connection, name, change.parent)
        if change.highlights is not None:
            values["highlights"] = [live_item(connection, item).path for item in change.highlights if item]
        collections.save(connection, name, statements, **values)
        row = collection_row(connection, name)
        concerned = choose_members(connection, row) | _outdate_members(connection, row)
    return concerned


def drop_collection(app: App, name: str) -> set[int]:
    """Returns the ids of the sources in which this has outdated records."""
    with app.db.write() as connection:
        row = collection_row(connection, name)
        if row.origin != "operator":
            remedy = "; `-o set_collections=false` stops those of sets" * (row.origin == "set")
            raise UsageError(f"{name} is described by its source, and would come back{remedy}")
        concerned = outdate_records(connection, collections.member_records(connection, row.id))
        collections.remove(connection, [row])
    return concerned


def bond(app: App, one: str, other: str, joined: bool) -> None:
    if item_path(one) == item_path(other):
        raise UsageError("name two different items")
    with app.db.write() as connection:
        related.set_bond(
            connection, live_item(connection, one).path, live_item(connection, other).path, joined
        )
