"""Has the server's amcheck examine the store's tables and B-trees."""

from support.cache import scalar

TABLES = "SELECT oid FROM pg_class WHERE relnamespace = 'onto'::regnamespace AND relkind = 'r'"


def has_contrib(connection):
    return scalar(connection, "SELECT 'amcheck' IN (SELECT name FROM pg_available_extensions)")


def check_pages(connection):
    """No page is damaged, and every valid B-tree has every row."""
    if not has_contrib(connection):
        return
    connection.execute("CREATE EXTENSION IF NOT EXISTS amcheck")
    faults = f"SELECT t.oid::regclass, msg FROM ({TABLES}) AS t, verify_heapam(t.oid)"
    assert connection.execute(faults).fetchall() == []
    checked = connection.execute(f"""
        SELECT bt_index_parent_check(indexrelid, heapallindexed => true)
        FROM pg_index JOIN pg_class ON oid = indexrelid
        WHERE indrelid IN ({TABLES}) AND indisvalid
          AND relam = (SELECT oid FROM pg_am WHERE amname = 'btree')""")
    assert checked.rowcount > 10
