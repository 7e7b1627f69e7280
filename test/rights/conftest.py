"""Roles that last for one test."""

import pytest


@pytest.fixture
def login(cluster, db, connect):
    """login(name, *roles) gives a connection as a new role that is a member of the others."""
    roles = []

    def log_in(name, *groups):
        db.execute(f"CREATE ROLE {name}" + (f" IN ROLE {', '.join(groups)}" if groups else ""))
        roles.append(db.execute("SELECT %s::regrole::oid", [name]).fetchone()[0])
        connection = connect()
        connection.execute(f"SET SESSION AUTHORIZATION {name}")
        return connection

    yield log_in
    names = "SELECT oid::regrole::text FROM pg_roles WHERE oid = ANY(%s)"
    with cluster.connect(db.info.dbname) as admin:
        admin.execute(
            "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity"
            " WHERE datname = current_database() AND state ~ 'in transaction'"
        )
        for (name,) in admin.execute(names, [roles]).fetchall():
            admin.execute(f"DROP OWNED BY {name} CASCADE; DROP ROLE {name}")
