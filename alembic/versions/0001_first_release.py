"""The first released schema."""

import re

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer, "sqlite")
PATH = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

# Both give one row per stored statement, and one for the class of each node.
SQLITE_STATEMENTS = """
    SELECT item_id, layer, n.value ->> 0 AS class, n.value ->> 1 AS about, s.value ->> 0 AS predicate,
        s.value ->> 1 AS value, s.value ->> 2 AS form, s.value ->> 3 AS origin, s.value ->> 4 AS basis
    FROM layer, json_each(statements) n, json_each(n.value, '$[2]') s
    UNION ALL
    SELECT item_id, layer, n.value ->> 0, n.value ->> 1, 'rdf:type', n.value ->> 0, '>', 'profile', ''
    FROM layer, json_each(statements) n
"""
POSTGRESQL_STATEMENTS = """
    SELECT item_id, layer, n.value ->> 0 AS class, n.value ->> 1 AS about, s.value ->> 0 AS predicate,
        s.value ->> 1 AS value, s.value ->> 2 AS form, s.value ->> 3 AS origin, s.value ->> 4 AS basis
    FROM layer, json_array_elements(CAST(statements AS json)) n, json_array_elements(n.value -> 2) s
    UNION ALL
    SELECT item_id, layer, n.value ->> 0, n.value ->> 1, 'rdf:type', n.value ->> 0, '>', 'profile', ''
    FROM layer, json_array_elements(CAST(statements AS json)) n
"""
VIEW = """
CREATE VIEW statement AS SELECT
    '/' || item.path AS item,
    layer,
    CASE WHEN class = 'dqv:QualityAnnotation' THEN '/item/' || item.path || substr(about, 6)
        WHEN about <> '' THEN about
        WHEN class = 'ore:Proxy' THEN '/proxy/' || layer || '/' || item.path
        ELSE '/aggregation/' || layer || '/' || item.path END AS subject,
    predicate,
    CASE WHEN form = '~' AND substr(value, 1, 6) = '/item#' THEN '/item/' || item.path || substr(value, 6)
        WHEN form = '~' THEN value || '/' || item.path
        ELSE value END AS object,
    coalesce(form, '') IN ('>', '~') AS is_reference,
    CASE WHEN substr(form, 1, 1) = '@' THEN substr(form, 2) END AS language,
    CASE WHEN substr(form, 1, 1) = '^' THEN substr(form, 3) END AS datatype,
    coalesce(origin, 'record') AS origin,
    nullif(basis, '') AS derived_from,
    source.name AS source
FROM ({statements}) said JOIN item ON item.id = item_id JOIN source ON source.id = item.source_id
WHERE class <> 'stook:Suppressed' AND item.kind <> 'context'
"""


def _partial_index(name: str, table: str, columns: list[str], where: str, unique: bool = False) -> None:
    op.create_index(
        name, table, columns, unique=unique, sqlite_where=sa.text(where), postgresql_where=sa.text(where)
    )


def upgrade() -> None:
    op.create_table(
        "source",
        sa.Column("id", ID, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("location", sa.Text, nullable=False),
        sa.Column("dataset", sa.Text, nullable=False),
        sa.Column("settings", sa.JSON, nullable=False),
        sa.Column("created", sa.Double, nullable=False),
        sa.Column("paused", sa.Boolean, nullable=False),
        sa.Column("removed", sa.Boolean, nullable=False),
        sa.Column("exposure", sa.Text, nullable=False),
        sa.Column("next_run", sa.Double),
        sa.Column("handed_at", sa.Double),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("last_success", sa.Double),
        sa.Column("last_full", sa.Double),
        sa.Column("watermark", sa.Text),
        sa.Column("checkpoint", sa.JSON),
        sa.Column("listing", sa.Integer, nullable=False),
        sa.Column("hold", sa.JSON),
        sa.Column("settled", sa.Text),
    )
    op.create_index("source_name", "source", ["name"], unique=True)
    op.create_table(
        "stylesheet",
        sa.Column("source_id", ID, primary_key=True, autoincrement=False),
        sa.Column("name", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "shared_identifier",
        sa.Column("source_id", ID, primary_key=True, autoincrement=False),
        sa.Column("identifier", sa.Text, primary_key=True, autoincrement=False),
    )
    op.create_table(
        "census",
        sa.Column("source_id", ID, primary_key=True, autoincrement=False),
        sa.Column("what", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("count", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "run",
        sa.Column("id", ID, primary_key=True),
        sa.Column("source_id", ID, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("started", sa.Double, nullable=False),
        sa.Column("finished", sa.Double),
        sa.Column("heartbeat", sa.Double, nullable=False),
        sa.Column("holder", sa.JSON, nullable=False),
        sa.Column("cancel", sa.Boolean, nullable=False),
        sa.Column("counts", sa.JSON, nullable=False),
        sa.Column("total", sa.BigInteger),
        sa.Column("summary", sa.JSON),
        sa.Column("message", sa.Text),
    )
    _partial_index("run_lease", "run", ["source_id"], "finished IS NULL", unique=True)
    op.create_index("run_source", "run", ["source_id", "id"])
    op.create_table(
        "record",
        sa.Column("id", ID, primary_key=True),
        sa.Column("source_id", ID, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("identifier", sa.Text),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("digest", sa.LargeBinary, nullable=False),
        sa.Column("datestamp", sa.Text, nullable=False),
        sa.Column("sets", sa.Text, nullable=False),
        sa.Column("deleted", sa.Boolean, nullable=False),
        sa.Column("fault", sa.Text),
        sa.Column("pending", sa.Text),
        sa.Column("seen_run", ID, nullable=False),
        sa.Column("listing", sa.Integer, nullable=False),
        sa.Column("fingerprint", sa.Text, nullable=False),
    )
    _partial_index("record_fault", "record", ["source_id"], "fault IS NOT NULL")
    _partial_index("record_identifier", "record", ["source_id", "identifier"], "identifier IS NOT NULL")
    op.create_index("record_key", "record", ["key", "source_id"], unique=True)
    _partial_index("record_pending", "record", ["source_id"], "pending IS NOT NULL")
    op.create_index("record_source", "record", ["source_id", "id"])
    op.create_table(
        "version",
        sa.Column("record_id", ID, primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("run_id", ID, nullable=False),
        sa.Column("datestamp", sa.Text, nullable=False),
        sa.Column("sets", sa.Text, nullable=False),
        sa.Column("digest", sa.LargeBinary, nullable=False),
        sa.Column("content", sa.LargeBinary),
        sa.Column("received", sa.LargeBinary),
        sa.Column("fault", sa.Text),
    )
    op.create_table(
        "attachment",
        sa.Column("record_id", ID, primary_key=True, autoincrement=False),
        sa.Column("address", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "item",
        sa.Column("id", ID, primary_key=True),
        sa.Column("source_id", ID, nullable=False),
        sa.Column("record_id", ID),
        sa.Column("path", PATH, nullable=False),
        sa.Column("twin_of", PATH),
        sa.Column("name", sa.BigInteger, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("sound", sa.Boolean, nullable=False),
        sa.Column("valid", sa.Boolean, nullable=False),
        sa.Column("at_risk", sa.Boolean),
        sa.Column("stamp", sa.BigInteger),
        sa.Column("run_id", ID, nullable=False),
        sa.Column("digest", sa.LargeBinary, nullable=False),
        sa.Column("naming", sa.Text, nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("title_hash", sa.BigInteger),
        sa.Column("metadata_tier", sa.Text),
        sa.Column("content_tier", sa.Text),
        sa.Column("type", sa.Text),
        sa.Column("rights", sa.Text),
        sa.Column("year", sa.Integer),
    )
    _partial_index("item_at_risk", "item", ["source_id"], "at_risk IS NOT NULL")
    op.create_index("item_name", "item", ["name"])
    op.create_index("item_path", "item", ["path"], unique=True)
    op.create_index("item_record", "item", ["record_id"])
    op.create_index("item_source", "item", ["source_id", "stamp", "id"])
    op.create_index("item_stamp", "item", ["stamp", "id"])
    _partial_index("item_twin", "item", ["twin_of"], "twin_of IS NOT NULL")
    op.create_table(
        "layer",
        sa.Column("item_id", ID, primary_key=True, autoincrement=False),
        sa.Column("layer", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("statements", sa.Text, nullable=False),
    )
    op.create_table(
        "link",
        sa.Column("item_id", ID, primary_key=True, autoincrement=False),
        sa.Column("relation", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("target", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("value", sa.Text),
        sqlite_with_rowid=False,
    )
    op.create_index("link_target", "link", ["target"])
    op.create_table(
        "period",
        sa.Column("item_id", ID, primary_key=True, autoincrement=False),
        sa.Column("first", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("last", sa.Integer, primary_key=True, autoincrement=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "indexed",
        sa.Column("item_id", ID, primary_key=True, autoincrement=False),
        sa.Column("entry", sa.LargeBinary, nullable=False),
    )
    op.create_table("parent", sa.Column("item_id", ID, primary_key=True, autoincrement=False))
    op.create_table(
        "bond",
        sa.Column("path", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("other", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("joined", sa.Boolean, nullable=False),
    )
    op.create_table(
        "problem",
        sa.Column("id", ID, primary_key=True),
        sa.Column("source_id", ID, nullable=False),
        sa.Column("run_id", ID, nullable=False),
        sa.Column("record_id", ID),
        sa.Column("item_id", ID),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("property", sa.Text, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.Column("detail", sa.Text, nullable=False),
    )
    op.create_index("problem_code", "problem", ["source_id", "code"])
    op.create_index("problem_place", "problem", ["record_id", "item_id"])
    op.create_table(
        "collection",
        sa.Column("id", ID, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("origin", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("source_id", ID),
        sa.Column("record_id", ID),
        sa.Column("path", sa.Text),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("statements", sa.Text, nullable=False),
        sa.Column("rules", sa.JSON, nullable=False),
        sa.Column("parent", sa.Text),
        sa.Column("highlights", sa.JSON, nullable=False),
        sa.Column("deliver", sa.Boolean, nullable=False),
        sa.Column("words", sa.Text, nullable=False),
    )
    op.create_index("collection_name", "collection", ["name"], unique=True)
    op.create_index("collection_origin", "collection", ["origin", "source_id"])
    op.create_index("collection_parent", "collection", ["parent"])
    op.create_index("collection_record", "collection", ["record_id"])
    op.create_table(
        "choice",
        sa.Column("path", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("collection_id", ID, primary_key=True, autoincrement=False),
        sa.Column("position", sa.Integer),
    )
    op.create_index("choice_collection", "choice", ["collection_id"])
    op.create_table(
        "member",
        sa.Column("collection_id", ID, primary_key=True, autoincrement=False),
        sa.Column("item_id", ID, primary_key=True, autoincrement=False),
        sqlite_with_rowid=False,
    )
    op.create_index("member_item", "member", ["item_id"])
    op.create_table(
        "tally",
        sa.Column("collection_id", ID, primary_key=True, autoincrement=False),
        sa.Column("property", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("value", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("count", sa.BigInteger, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "vocabulary",
        sa.Column("id", ID, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("sources", sa.JSON, nullable=False),
        sa.Column("properties", sa.JSON, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("entries", sa.Integer, nullable=False),
        sa.Column("sieve", sa.LargeBinary, nullable=False),
    )
    op.create_index("vocabulary_name", "vocabulary", ["name"], unique=True)
    op.create_table(
        "term",
        sa.Column("vocabulary_id", ID, primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("node", sa.Text, nullable=False),
    )
    op.create_table(
        "label",
        sa.Column("text", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("vocabulary_id", ID, primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "enrichment",
        sa.Column("id", ID, primary_key=True),
        sa.Column("source_id", ID, nullable=False),
        sa.Column("path", sa.Text, nullable=False),
        sa.Column("created", sa.Double, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("predicate", sa.Text, nullable=False),
        sa.Column("value", sa.Text, nullable=False),
        sa.Column("form", sa.Text, nullable=False),
        sa.Column("agent", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("confidence", sa.Text, nullable=False),
        sa.Column("original", sa.Text, nullable=False),
        sa.Column("seen", sa.Text, nullable=False),
    )
    op.create_index("enrichment_path", "enrichment", ["path"])
    op.create_index("enrichment_source", "enrichment", ["source_id"])
    op.create_table(
        "media",
        sa.Column("source_id", ID, primary_key=True, autoincrement=False),
        sa.Column("address_hash", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("status", sa.Integer, nullable=False),
        sa.Column("media_type", sa.Text, nullable=False),
        sa.Column("width", sa.Integer, nullable=False),
        sa.Column("height", sa.Integer, nullable=False),
        sa.Column("error", sa.Text, nullable=False),
        sa.Column("checked", sa.Double, nullable=False),
    )
    op.create_table(
        "setting",
        sa.Column("name", sa.Text, primary_key=True, autoincrement=False),
        sa.Column("value", sa.Text, nullable=False),
    )
    if op.get_bind().dialect.name == "sqlite":
        op.execute(
            "CREATE VIRTUAL TABLE search USING fts5"
            """(words, content='', columnsize=0, detail=none, tokenize="ascii tokenchars '_'")"""
        )
        # Larger buffers and rarer merges halve the cost of indexing.
        for name, value in (("hashsize", 2**24), ("automerge", 16), ("crisismerge", 64), ("pgsz", 16000)):
            op.execute(f"INSERT INTO search (search, rank) VALUES ('{name}', {value})")
        # SQLite before 3.38 has no ->> operator.
        statements = re.sub(r"(\w\.value) ->> (\d)", r"json_extract(\1, '$[\2]')", SQLITE_STATEMENTS)
    else:
        op.execute("CREATE TABLE search (rowid bigint PRIMARY KEY, words tsvector NOT NULL)")
        op.execute("CREATE INDEX search_words ON search USING gin (words)")
        statements = POSTGRESQL_STATEMENTS
    op.get_bind().exec_driver_sql(VIEW.format(statements=statements))
