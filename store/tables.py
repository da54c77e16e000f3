"""The schema. Times are seconds since 1970, UTC. Alembic makes it; a test holds the two equal.

References to runs have no foreign key: each would need an index that nothing else uses.
"""

from enum import StrEnum
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    text,
)

from store.states import Exposure, Fault, Owed, Role, RunKind, RunStatus, Staged

metadata = MetaData()
# SQLite only uses a key as its rowid if it is declared INTEGER.
Id = BigInteger().with_variant(Integer, "sqlite")
# Ordered by bytes on both databases, whatever the locale.
Path = Text().with_variant(Text(collation="C"), "postgresql")
Json = JSON(none_as_null=True)


class _Word(TypeDecorator[StrEnum]):
    """A text column that is read as a member of an enum."""

    impl = Text
    cache_ok = True

    def __init__(self, words: type[StrEnum]) -> None:
        super().__init__()
        self.words = words

    def process_result_value(self, value: str | None, dialect: Any) -> StrEnum | None:
        return None if value is None else self.words(value)


def _id() -> Column[int]:
    return Column("id", Id, primary_key=True)


def _key(name: str, kind: Any = Id) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _needed(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _refers(table: str, *, key: bool = False, optional: bool = False) -> Column[int]:
    """A foreign key. It is checked at the commit, because rewriting an item replaces its row."""
    target = ForeignKey(f"{table}.id", deferrable=True, initially="DEFERRED")
    return Column(f"{table}_id", Id, target, primary_key=key, nullable=optional, autoincrement=False)


def _partial(name: str, *columns: str, where: str, unique: bool = False) -> Index:
    """Alembic gives it the condition on both databases. Naming PostgreSQL here would slow every start."""
    return Index(name, *columns, unique=unique, sqlite_where=text(where))


source = Table(
    "source",
    metadata,
    _id(),
    _needed("name", Text),
    _needed("location", Text),
    _needed("dataset", Text),
    _needed("settings", Json),
    _needed("created", Double),
    _needed("paused", Boolean),
    _needed("removed", Boolean),  # the row stays, for the tombstones of what was delivered
    _needed("exposure", _Word(Exposure)),
    Column("next_run", Double),
    Column("handed_at", Double),  # when a scheduler last gave it out
    _needed("failures", Integer),
    Column("last_success", Double),
    Column("last_full", Double),
    Column("watermark", Text),
    Column("checkpoint", Json),
    _needed("listing", Integer),  # counts the lists begun; records note the last that showed them
    Column("hold", Json),
    Column("settled", Text),  # a mapping fingerprint that every record is known to have
    # Counts the changes to what its records are mapped with, so that a run under way notices them.
    Column("edition", BigInteger, nullable=False, server_default="0"),
    Column("languages", Json),  # what its items show, as `mapping/languages/survey.py` finds it
    Index("source_name", "name", unique=True),
    CheckConstraint("exposure IN ('never', 'on', 'off')", "source_exposure"),
)
owed = Table(
    "owed", metadata, _refers("source", key=True), _key("work", _Word(Owed)), _needed("since", Double)
)
stylesheet = Table(
    "stylesheet", metadata, _refers("source", key=True), _key("name", Text), _needed("content", LargeBinary)
)
shared_identifier = Table(
    "shared_identifier", metadata, _refers("source", key=True), _key("identifier", Text)
)
census = Table(
    "census", metadata, _refers("source", key=True), _key("what", Text), _needed("count", BigInteger)
)

run = Table(
    "run",
    metadata,
    _id(),
    _refers("source"),
    _needed("kind", _Word(RunKind)),
    _needed("status", _Word(RunStatus)),
    _needed("started", Double),
    Column("finished", Double),
    _needed("heartbeat", Double),
    _needed("holder", Json),
    _needed("cancel", Boolean),
    _needed("counts", Json),
    Column("total", BigInteger),
    Column("summary", Json),
    Column("message", Text),
    Column("started_by", Text),  # null for a run of the first release
    Column("events", Json),  # the latest that it has logged
    Index("run_source", "source_id", "id"),
    # The lease: a source has one running run at most.
    _partial("run_lease", "source_id", where="finished IS NULL", unique=True),
    CheckConstraint("(finished IS NULL) = (status = 'running')", "run_finished"),
)
run_records = Table(
    "run_records",
    metadata,
    _key("run_id"),
    _key("outcome", Text),
    _key("reach"),  # how many the run has counted so, up to the end of this row
    _needed("steps", LargeBinary),
    sqlite_with_rowid=False,
)

record = Table(
    "record",
    metadata,
    _id(),
    _refers("source"),
    _needed("key", Text),
    Column("identifier", Text),  # only where it is not the key
    _needed("version", Integer),
    _needed("digest", LargeBinary),
    _needed("datestamp", Text),
    _needed("sets", Text),
    _needed("deleted", Boolean),
    Column("fault", _Word(Fault)),
    Column("pending", _Word(Staged)),
    _needed("seen_run", Id),
    _needed("listing", Integer),
    _needed("fingerprint", Text),
    Index("record_key", "key", "source_id", unique=True),
    _partial("record_identifier", "source_id", "identifier", where="identifier IS NOT NULL"),
    _partial("record_fault", "source_id", where="fault IS NOT NULL"),
    _partial("record_pending", "source_id", where="pending IS NOT NULL"),
    Index("record_source", "source_id", "id"),
    CheckConstraint("fault IN ('fetch', 'read', 'map')", "record_fault_known"),
    CheckConstraint("pending IN ('delete', 'remap')", "record_pending_known"),
    CheckConstraint("NOT deleted OR length(digest) = 0", "record_deleted"),
)
version = Table(
    "version",
    metadata,
    _refers("record", key=True),
    _key("number", Integer),
    _needed("run_id", Id),
    _needed("datestamp", Text),
    _needed("sets", Text),
    _needed("digest", LargeBinary),  # empty for a deletion
    Column("content", LargeBinary),
    Column("received", LargeBinary),
    Column("fault", Text),
    CheckConstraint("number > 0", "version_number"),
)
attachment = Table(
    "attachment",
    metadata,
    _refers("record", key=True),
    _key("address", Text),
    _needed("content", LargeBinary),
)
# The ids that a record's objects have had, where Stook makes them. `mapping/recognition.py` has the fields.
known_id = Table(
    "known_id",
    metadata,
    _refers("record", key=True),
    _key("made", Path),
    _needed("local_id", Path),
    _needed("scheme", Text),
    _needed("clues", LargeBinary),
    _needed("latest", Boolean),
    _needed("run_id", Id),
    sqlite_with_rowid=False,
)

item = Table(
    "item",
    metadata,
    _id(),
    _refers("source"),
    _refers("record", optional=True),  # null once withdrawn
    _needed("path", Path),  # dataset/local id
    Column("twin_of", Path),  # the path that it would have, were that free
    _needed("name", BigInteger),  # the hash by which links find it
    _needed("kind", Text),
    _needed("sound", Boolean),  # it passes validation, and is not kept back
    _needed("valid", Boolean),  # sound, live, and not blocked by a twin: it is delivered
    Column("at_risk", Boolean),  # a staged change would withdraw it
    Column("stamp", BigInteger),  # the delivery datestamp; null if it was never delivered
    _needed("run_id", Id),
    _needed("digest", LargeBinary),  # empty where it must be written again, whatever its mapping gives
    _needed("naming", Text),
    _needed("title", Text),
    Column("title_hash", BigInteger),
    Column("metadata_tier", Text),
    Column("content_tier", Text),
    Column("type", Text),
    Column("rights", Text),
    Column("year", Integer),
    Column("kept_back", Boolean),  # it passes validation, but a rule or the gate keeps it back
    Index("item_path", "path", unique=True),
    Index("item_record", "record_id"),
    Index("item_name", "name"),
    Index("item_source", "source_id", "stamp", "id"),
    Index("item_stamp", "stamp", "id"),
    _partial("item_twin", "twin_of", where="twin_of IS NOT NULL"),
    _partial("item_at_risk", "source_id", where="at_risk IS NOT NULL"),
    CheckConstraint("kind = 'item' OR kind = 'context' OR kind = 'collection'", "item_kind"),
    CheckConstraint("NOT valid OR (sound AND record_id IS NOT NULL AND stamp IS NOT NULL)", "item_valid"),
)
layer = Table(
    "layer",
    metadata,
    _refers("item", key=True),
    _key("layer", Text),
    _needed("statements", Text),
    # SQLite would build a table for IN with each row.
    CheckConstraint("layer = 'provider' OR layer = 'aggregator' OR layer = 'europeana'", "layer_name"),
)
link = Table(
    "link",
    metadata,
    _refers("item", key=True),
    _key("relation", Text),
    _key("target", BigInteger),
    Column("value", Text),  # null within a finding aid, whose links are right by construction
    Index("link_target", "target"),
    sqlite_with_rowid=False,
)
period = Table(
    "period",
    metadata,
    _refers("item", key=True),
    _key("first", Integer),
    _key("last", Integer),
    sqlite_with_rowid=False,
)
# What an item has put into the search index and the tallies, so that it can be taken out again.
indexed = Table("indexed", metadata, _refers("item", key=True), _needed("entry", LargeBinary))
parent = Table("parent", metadata, _refers("item", key=True))
bond = Table("bond", metadata, _key("path", Text), _key("other", Text), _needed("joined", Boolean))
problem = Table(
    "problem",
    metadata,
    _id(),
    _refers("source"),
    _needed("run_id", Id),
    _refers("record", optional=True),
    _refers("item", optional=True),
    _needed("code", Text),
    _needed("property", Text),
    _needed("value", Text),
    _needed("detail", Text),
    Index("problem_code", "source_id", "code", "id"),
    Index("problem_place", "record_id", "item_id"),
    Index("problem_item", "item_id"),
)

collection = Table(
    "collection",
    metadata,
    _id(),
    _needed("name", Text),
    _needed("origin", Text),  # operator, set, finding-aid or record
    _needed("kind", Text),  # holdings or referential
    _refers("source", optional=True),
    _refers("record", optional=True),
    Column("path", Text),  # of the item that describes it
    _needed("title", Text),
    _needed("statements", Text),
    _needed("rules", Json),
    Column("parent", Text),
    _needed("highlights", Json),
    _needed("deliver", Boolean),
    _needed("words", Text),
    Index("collection_name", "name", unique=True),
    Index("collection_record", "record_id"),
    Index("collection_origin", "origin", "source_id"),
    Index("collection_parent", "parent"),
)
choice = Table(
    "choice",
    metadata,
    _key("path", Text),
    _refers("collection", key=True),
    Column("position", Integer),
    Index("choice_collection", "collection_id"),
)
member = Table(
    "member",
    metadata,
    _refers("collection", key=True),
    _refers("item", key=True),
    Index("member_item", "item_id"),
    sqlite_with_rowid=False,
)
tally = Table(
    "tally",
    metadata,
    _refers("collection", key=True),
    _key("property", Text),
    _key("value", Text),
    _needed("count", BigInteger),
    sqlite_with_rowid=False,
)

vocabulary = Table(
    "vocabulary",
    metadata,
    _id(),
    _needed("name", Text),
    _needed("sources", Json),
    _needed("properties", Json),
    _needed("digest", Text),
    _needed("entries", Integer),
    _needed("sieve", LargeBinary),  # a bit per label hash, so that most values need no query
    Index("vocabulary_name", "name", unique=True),
)
term = Table(
    "term", metadata, _refers("vocabulary", key=True), _key("number", Integer), _needed("node", Text)
)
label = Table(
    "label",
    metadata,
    _key("text", Text),
    _refers("vocabulary", key=True),
    _key("number", Integer),
    sqlite_with_rowid=False,
)
rule_set = Table(
    "rule_set",
    metadata,
    _key("name", Text),
    _key("version", Integer),
    _needed("text", Text),
    _needed("sources", Json),  # names; with none it holds for all
    _needed("created", Double),
    _needed("in_force", Boolean),  # it is the set's latest version, and the set has not been removed
)
enrichment = Table(
    "enrichment",
    metadata,
    _id(),
    _refers("source"),
    _needed("path", Text),
    _needed("created", Double),
    *(
        _needed(name, Text)
        for name in (
            "action",
            "predicate",
            "value",
            "form",
            "agent",
            "name",
            "confidence",
            "original",
            "seen",
        )
    ),
    Index("enrichment_path", "path"),
    Index("enrichment_source", "source_id"),
)
media = Table(
    "media",
    metadata,
    _refers("source", key=True),
    _key("address_hash", BigInteger),
    _needed("status", Integer),
    _needed("media_type", Text),
    _needed("width", Integer),
    _needed("height", Integer),
    _needed("error", Text),
    _needed("checked", Double),
)
entity = Table(
    "entity",
    metadata,
    _key("uri", Text),
    _needed("service", Text),
    _needed("content", Text),  # an `Entity`
    _needed("version", Integer),  # counts the changes of content
    _needed("changed", Double),
    Column("confirmed", Double),  # when the service last answered with an entity; null if it never has
    _needed("tried", Double),
    _needed("address", Text),  # at which it was last tried
)
# A source's items get only the entities that are listed for it here.
entity_use = Table(
    "entity_use",
    metadata,
    _refers("source", key=True),
    _key("uri", Text),
    _needed("applied", Integer),  # the latest version for which its records were marked as outdated
)
# For the rate limits. A moment in the future is one before which the service must not be asked.
service_request = Table("service_request", metadata, _key("service", Text), _key("moment", Double))
# Secrets are here only as hashes: the password by argon2, and the random ones by SHA-256.
account = Table(
    "account",
    metadata,
    _id(),
    _needed("name", Text),
    _needed("folded", Text),
    _needed("role", _Word(Role)),
    _needed("created", Double),
    Column("password", Text),
    Column("token", Text),
    Column("link", Text),  # by which a password can be set, once
    Column("link_expires", Double),
    Column("link_by", Text),  # who made it
    Index("account_name", "folded", unique=True),
)
account_source = Table("account_source", metadata, _refers("account", key=True), _refers("source", key=True))
sign_in = Table(
    "sign_in",
    metadata,
    _key("cookie", Text),
    _refers("account", optional=True),  # null for the admin token
    _needed("started", Double),
    _needed("seen", Double),
)
# It outlives the removal of its source, in case that is added again.
erasure = Table(
    "erasure",
    metadata,
    _refers("source", key=True),
    _key("key", Text),
    _needed("digests", Json),  # of the versions that were erased, which may come again under another key
    _needed("erased", Double),
)
# Triggers refuse every change but an insert.
audit = Table(
    "audit",
    metadata,
    _id(),
    _needed("moment", Double),
    *(_needed(name, Text) for name in ("who", "via", "action", "target")),
    Column("before", Json),
    Column("after", Json),
    Index("audit_target", "target", "id"),
)
setting = Table("setting", metadata, _key("name", Text), _needed("value", Text))
