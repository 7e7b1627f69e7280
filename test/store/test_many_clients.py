"""Eight writers at once, and clients that share connections through pgbouncer."""

import random
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from support.cache import counter, scalar, solutions, start, stop, update
from support.environment import SCALE, SEED
from support.pooler import pooling

WRITERS = 8
ROUNDS = int(4 * SCALE)


def write(connection, way, triples):
    """Returns how many triples were new."""
    document = "".join(f"{' '.join(triple)} .\n" for triple in triples)
    if way == 0:
        return scalar(connection, "SELECT onto.load(%s, 'ntriples')", document)
    if way == 1:
        return update(connection, f"INSERT DATA {{ {document} }}")
    insert = "INSERT INTO onto.triples VALUES (%s, %s, %s)"
    return sum(connection.execute(insert, triple).rowcount for triple in triples)


@pytest.mark.rows_only
def test_eight_writers_with_much_in_common(db, connect):
    rng = random.Random(SEED)
    connections = [connect() for _ in range(WRITERS)]
    expected, added = set(), 0
    with ThreadPoolExecutor(WRITERS) as pool:
        for turn in range(ROUNDS):
            common = [
                (f"<urn:x:s{turn}.{i % 40}>", f"<urn:x:p{turn}.{i % 3}>", f'"{turn}.{i % 101}"')
                for i in range(2000)
            ]
            ways = [(turn + i) % 3 for i in range(WRITERS)]
            shares = [rng.sample(common, (1200, 150, 10)[way]) for way in ways]
            added += sum(pool.map(write, connections, ways, shares))
            expected.update(*shares)
            assert solutions(db, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }") == [(str(len(expected)),)]

    rows = db.execute("SELECT subject::text, predicate::text, object::text FROM onto.triples")
    assert sorted(rows) == sorted(expected)
    assert added == len(expected)
    terms = db.execute("SELECT term::text FROM onto.terms")
    assert sorted(term for (term,) in terms) == sorted(set().union(*expected))


@pytest.fixture
def pooled(cluster, db):
    """pooled() connects through a pool of two connections, which take turns."""
    with pooling(cluster, db) as conninfo:
        yield lambda: psycopg.connect(conninfo, autocommit=True, prepare_threshold=None)


def test_a_pooler_in_transaction_mode(pooled):
    query = "SELECT ?o { :a :p ?o }"
    with pooled() as one, pooled() as other:
        with one.transaction(), other.transaction():
            update(one, "INSERT DATA { :a :p 0 . :a a :C }")
            assert solutions(other, query) == []
        assert len({scalar(one, "SELECT pg_backend_pid()") for _ in range(4)}) == 2

        one.execute("SELECT onto.create_concept_view('members', 'C')")
        for n in range(1, 4):
            update(other, f"INSERT DATA {{ :a :p {n} . :b{n} a :C }}")
            assert scalar(one, "SELECT count(*) FROM members") == n + 1
            hits = counter(one, "hits")
            for _ in range(3):
                assert solutions(one, query) == [(str(i),) for i in range(n + 1)]
            assert counter(one, "hits") == hits + 2

        with one.transaction():
            assert start(one, "page") is None
            assert stop(one, "page", str(len(solutions(one, query))))
        assert [start(other, "page") for _ in range(2)] == ["4", "4"]
        update(one, "DELETE DATA { :a :p 0 }")
        assert start(other, "page") is None
