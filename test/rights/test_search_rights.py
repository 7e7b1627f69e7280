"""A text search tells a role nothing of the graphs that it may not read."""

import pytest
from psycopg.errors import InsufficientPrivilege

from support.cache import observe, update
from support.rights import grant
from support.search import create_index, drop_index, found

BEST = "SELECT * { (?s ?score ?text ?g) text:query ('fox' 1) }"


def test_hidden_graphs_change_nothing(db, login):
    create_index(db)
    update(db, "INSERT DATA { GRAPH :mine { :a :label 'a very long text with a fox' } }")
    tenant = login("tenant")
    grant(db, "tenant", "mine", privilege="write")
    tenant.execute("SET onto.union_default_graph = on")

    def best():
        return tenant.execute("SELECT * FROM onto.sparql(%s)", [BEST]).fetchall()

    alone = best()
    assert [row["s"] for (row,) in alone] == ["urn:x:a"]
    update(db, "INSERT DATA { :b :label 'secret fox' . GRAPH :other { :c :label 'secret fox' } }")
    db.execute("SELECT onto.cache_reset()")
    assert best() == alone
    assert "secret" not in str(tenant.execute("TABLE onto.cache_query_triple").fetchall())
    assert "secret fox" in observe(db, BEST)[0][0]

    update(tenant, "INSERT DATA { GRAPH :mine { :d :label 'fox' } }")
    assert [row["s"] for (row,) in best()] == ["urn:x:d"]
    for table in "text_words", "text_indexes":
        with pytest.raises(InsufficientPrivilege):
            tenant.execute(f"TABLE onto.{table}")
    with pytest.raises(InsufficientPrivilege):
        create_index(tenant)


def test_writers_make_indexes_and_readers_use_them(db, login):
    reader, writer = login("reader", "onto_reader"), login("writer", "onto_writer")
    db.execute("CREATE SCHEMA private; CREATE TEXT SEARCH CONFIGURATION private.c (COPY = english)")
    create_index(db, config="private.c")
    update(writer, "INSERT DATA { :a :label 'foxes' }")
    assert found(reader, "fox") == "a"
    for change in create_index, drop_index:
        with pytest.raises(InsufficientPrivilege):
            change(reader)
        change(writer)
