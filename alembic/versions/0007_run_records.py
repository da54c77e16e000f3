"""Which records a run has counted, so that its numbers lead to their lists."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    number = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    op.create_table(
        "run_records",
        sa.Column("run_id", number, primary_key=True, autoincrement=False),
        sa.Column("outcome", sa.Text, primary_key=True),
        sa.Column("reach", number, primary_key=True, autoincrement=False),
        sa.Column("steps", sa.LargeBinary, nullable=False),
        sqlite_with_rowid=False,
    )
