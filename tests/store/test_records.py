from sqlalchemy import text

from store import records, tables
from store.database import new_ids

FILL = """INSERT INTO record (source_id, key, version, digest, datestamp, sets, deleted, seen_run, listing, fingerprint)
SELECT :source, 'k' || n, 1, '', '', '', false, 0, 0, '' FROM generate_series(1, :count) AS n"""
READ = "SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = 'record'"


def test_postgresql_finds_a_page_of_a_new_source_without_reading_all_of_it(install):
    app = install("postgresql")
    app.stays_sound = False  # its records are bare rows
    for name in ("one", "two"):
        app.add(app.folder, name)
    with app.db.write() as connection:
        connection.execute(text(FILL), {"source": 1, "count": 9_990})
        new_ids(connection, tables.record, 100)
        connection.execute(text(FILL), {"source": 2, "count": 30_000})
        keys = [f"k{n}" for n in range(1, 21)]
        assert set(records.digests(connection, 2, keys)) == set(keys)
        assert records.digests(connection, 3, keys) == {}
        assert connection.execute(text(READ)).scalar_one() < 1000
