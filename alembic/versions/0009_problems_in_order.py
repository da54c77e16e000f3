"""An index that gives a code's problems in order, so that PostgreSQL finds the first few without a scan."""

from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.drop_index("problem_code", "problem")
    op.create_index("problem_code", "problem", ["source_id", "code", "id"])
