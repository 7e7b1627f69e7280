"""What the tests of mappings share: a mapping of (id, name) rows, and its triples as pairs."""

import json

import psycopg
import pytest

NAME = {"name": "urn:name"}


def map_table(db, table, subject="urn:row:{id}", cls=None, properties=NAME, graph=None, **more):
    arguments = [table, subject, cls, properties and json.dumps(properties), graph, *more.values()]
    named = "".join(f", {name} => %s" for name in more)
    db.execute(f"SELECT onto.map_table(%s, %s, %s, %s, %s{named})", arguments)


def alter_mapping(db, table, properties=None, **more):
    arguments = [table, properties and json.dumps(properties), *more.values()]
    named = "".join(f", {name} => %s" for name in more)
    db.execute(f"SELECT onto.alter_mapping(%s, %s{named})", arguments)


def mapped(db, table="t", rows=None):
    db.execute(f"CREATE TABLE {table} (id int, name text)")
    if rows:
        db.execute(f"INSERT INTO {table} VALUES {rows}")
    map_table(db, table)


def names(db):
    """The store as sorted "id=name" strings, for the default mapping."""
    rows = db.execute("SELECT onto.value(subject), onto.value(object) FROM onto.triples")
    return sorted(f"{subject.removeprefix('urn:row:')}={name}" for subject, name in rows)


def triples(db):
    return set(db.execute("SELECT subject::text, predicate::text, object::text FROM onto.triples"))


def problems(db, table="t"):
    query = "SELECT problem, onto.value(subject), onto.value(object) FROM onto.check_mapping(%s)"
    return sorted(db.execute(query, [table]))


def stored_counts(db):
    """The rows of the two tables that count mapped rows."""
    return sum(len(db.execute(f"TABLE onto.mapped_{t}").fetchall()) for t in ("quads", "blocks"))


def refusal(db, statement, parameters=None):
    """The SQLSTATE with which the statement fails."""
    with pytest.raises(psycopg.Error) as caught:
        db.execute(statement, parameters)
    return caught.value.sqlstate
