"""Foreign keys and checks, work that is owed, and the ids that items have had.

Rows that break the new constraints are kept, for `stook db check` to find.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ID = sa.BigInteger().with_variant(sa.Integer, "sqlite")
PATH = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
AT_COMMIT = {"deferrable": True, "initially": "DEFERRED"}

# Each table, with those that it refers to. The column is named for the other table, as in source_id.
REFERENCES = {
    "source": (),
    "stylesheet": ("source",),
    "shared_identifier": ("source",),
    "census": ("source",),
    "run": ("source",),
    "enrichment": ("source",),
    "media": ("source",),
    "record": ("source",),
    "version": ("record",),
    "attachment": ("record",),
    "item": ("source", "record"),
    "layer": ("item",),
    "link": ("item",),
    "period": ("item",),
    "indexed": ("item",),
    "parent": ("item",),
    "problem": ("source", "record", "item"),
    "collection": ("source", "record"),
    "choice": ("collection",),
    "member": ("collection", "item"),
    "tally": ("collection",),
    "term": ("vocabulary",),
    "label": ("vocabulary",),
}
WITHOUT_ROWID = ("link", "period", "member", "tally", "label")
CHECKS = {
    "source": {"source_exposure": "exposure IN ('never', 'on', 'off')"},
    "run": {"run_finished": "(finished IS NULL) = (status = 'running')"},
    "record": {
        "record_fault_known": "fault IN ('fetch', 'read', 'map')",
        "record_pending_known": "pending IN ('delete', 'remap')",
        "record_deleted": "NOT deleted OR length(digest) = 0",
    },
    "version": {"version_number": "number > 0"},
    "item": {
        "item_kind": "kind = 'item' OR kind = 'context' OR kind = 'collection'",
        "item_valid": "NOT valid OR (sound AND record_id IS NOT NULL AND stamp IS NOT NULL)",
    },
    "layer": {"layer_name": "layer = 'provider' OR layer = 'aggregator' OR layer = 'europeana'"},
}
# What a source's last run has left undone, if that did not end well.
OWED = """
INSERT INTO owed (source_id, work, since)
SELECT source.id, CASE kind WHEN 'remove' THEN 'removal' ELSE 'conclusion' END, started
FROM source JOIN run ON run.id = (SELECT max(id) FROM run WHERE source_id = source.id)
WHERE status <> 'ok' AND NOT removed
"""


def upgrade() -> None:
    op.add_column("source", sa.Column("edition", sa.BigInteger, nullable=False, server_default="0"))
    if op.get_bind().dialect.name == "sqlite":
        _constrain_sqlite()
    else:
        _constrain_postgresql()
    op.create_index("problem_item", "problem", ["item_id"])
    op.create_table(
        "owed",
        sa.Column("source_id", ID, sa.ForeignKey("source.id", **AT_COMMIT), primary_key=True),
        sa.Column("work", sa.Text, primary_key=True),
        sa.Column("since", sa.Double, nullable=False),
    )
    op.create_table(
        "known_id",
        sa.Column("record_id", ID, sa.ForeignKey("record.id", **AT_COMMIT), primary_key=True),
        sa.Column("made", PATH, primary_key=True),
        sa.Column("local_id", PATH, nullable=False),
        sa.Column("scheme", sa.Text, nullable=False),
        sa.Column("clues", sa.LargeBinary, nullable=False),
        sa.Column("latest", sa.Boolean, nullable=False),
        sa.Column("run_id", ID, nullable=False),
        sqlite_with_rowid=False,
    )
    op.execute(OWED)


def _constrain_sqlite() -> None:
    """SQLite takes a constraint only with a new table, so each table is copied into one."""
    connection = op.get_bind()
    # Otherwise a table cannot be replaced while a view names it: ours, or one that the operator has made.
    op.execute("PRAGMA legacy_alter_table = ON")
    for table, others in REFERENCES.items():
        # Indexes and triggers go with the old table, and Alembic does not bring back every kind.
        query = sa.text(
            "SELECT type, name, sql FROM sqlite_master "
            "WHERE tbl_name = :table AND type IN ('index', 'trigger') AND sql IS NOT NULL"
        )
        attached = connection.execute(query, {"table": table}).all()
        for kind, name, _ in attached:
            connection.exec_driver_sql(f'DROP {kind} "{name}"')
        options = {"sqlite_with_rowid": table not in WITHOUT_ROWID}
        with op.batch_alter_table(table, recreate="always", table_kwargs=options) as batch:
            for other in others:
                batch.create_foreign_key(
                    f"{table}_{other}_id_fkey", other, [f"{other}_id"], ["id"], **AT_COMMIT
                )
            for name, condition in CHECKS.get(table, {}).items():
                batch.create_check_constraint(name, condition)
        for _, _, definition in attached:
            connection.exec_driver_sql(definition)
    op.execute("PRAGMA legacy_alter_table = OFF")


def _constrain_postgresql() -> None:
    """A constraint that is NOT VALID holds for every row that is written from now on."""
    for table, others in REFERENCES.items():
        constraints = {name: f"CHECK ({condition})" for name, condition in CHECKS.get(table, {}).items()}
        for other in others:
            constraints[f"{table}_{other}_id_fkey"] = (
                f"FOREIGN KEY ({other}_id) REFERENCES {other} (id) DEFERRABLE INITIALLY DEFERRED"
            )
        for name, definition in constraints.items():
            op.execute(f'ALTER TABLE "{table}" ADD CONSTRAINT {name} {definition} NOT VALID')
            try:
                with op.get_bind().begin_nested():
                    op.execute(f'ALTER TABLE "{table}" VALIDATE CONSTRAINT {name}')
            except sa.exc.IntegrityError:
                continue  # the store is damaged there
