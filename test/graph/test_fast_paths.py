"""Each shortcut is taken, and gives the answer that is worked out here."""

import json
import random

import pytest

from support.cache import PREFIX, counter, observe, scalar, solutions, update
from support.environment import SEED, scaled

QUAD_INDEXES = ("quads_spog", "quads_posg")


def insert(connection, triples):
    update(connection, "INSERT DATA {" + " . ".join(triples) + "}")


def with_descents(connection, indexes, query):
    """The solutions, and how often those indexes were searched for them."""
    descents = "SELECT sum(pg_stat_get_xact_numscans(('onto.' || unnest)::regclass))"
    descents += " FROM unnest(%s::text[])"
    with connection.transaction():
        before = scalar(connection, descents, list(indexes))
        rows = solutions(connection, query)
        return rows, scalar(connection, descents, list(indexes)) - before


def in_order(connection, query):
    rows = connection.execute("SELECT * FROM onto.sparql(%s)", [PREFIX + query])
    return [row["s"].removeprefix("urn:x:") for (row,) in rows]


def build_column(connection):
    """Probes :p until it has a column."""
    built = counter(connection, "misses", "column")
    subjects = " ".join(f":s{i}" for i in range(400))
    for _ in range(100):
        solutions(
            connection, f"SELECT * {{ VALUES ?s {{ {subjects} }} ?s :p ?o FILTER(RAND() < 0) }}"
        )
        if counter(connection, "misses", "column") > built:
            return
    pytest.fail("no column was built")


def probe(subject="?s", object_="?o"):
    """RAND keeps the answer out of the result cache."""
    return f"SELECT * {{ {subject} :p {object_} FILTER(RAND() < 2) }}"


@pytest.fixture
def column(db):
    insert(db, (f":s{i} :p :o{i % 40}" for i in range(400)))
    insert(db, (f":s{i} :other :o{i}" for i in range(400)))
    build_column(db)


def test_a_column_finds_keys_of_every_kind(db):
    objects = [f":s{i * i}" for i in range(20)] + [str(i) for i in range(20)]
    insert(db, [f":s{i} :other [] ; :p {objects[i % 40]}" for i in range(0, 400, 3)])
    insert(db, ["[] :p :s0", ":s1 :p []"])
    build_column(db)
    for number, object_ in enumerate(objects):
        found = {s for (s,) in solutions(db, probe(object_=object_)) if s.startswith("s")}
        assert found == {f"s{i}" for i in range(0, 400, 3) if i % 40 == number}
    for i in range(2, 400, 7):
        expected = [] if i % 3 else [(objects[i % 40].removeprefix(":"),)]
        assert solutions(db, probe(f":s{i}")) == expected


@pytest.mark.rows_only
def test_an_outdated_column_serves_the_probes_that_no_write_touched(db, connect, column):
    update(connect(), "DELETE DATA { :s1 :p :o1 } ; INSERT DATA { :s2 :p :o3 }")
    assert with_descents(db, QUAD_INDEXES, probe(":s3")) == ([("o3",)], 0)
    assert with_descents(db, QUAD_INDEXES, probe(":s1")) == ([], 1)
    assert with_descents(db, QUAD_INDEXES, probe(":s2")) == ([("o2",), ("o3",)], 1)
    assert len(solutions(db, probe(object_=":o3"))) == 11
    assert ("o3", "s2") in solutions(db, probe())

    # What it served depends on the probe, as ever.
    query = "SELECT * { :s4 :p ?o }"
    assert observe(db, query) == ([("o4",)], False)
    update(connect(), "INSERT DATA { :s5 :p :o6 }")
    assert observe(db, query) == ([("o4",)], True)
    update(connect(), "DELETE DATA { :s4 :p :o4 }")
    assert observe(db, query) == ([], False)


@pytest.mark.parametrize("batches, size", [(1, 1100), (3, 400)], ids=["coarse", "forgotten"])
def test_a_column_is_given_up_when_its_changes_are_not_known(db, column, batches, size):
    with db.transaction():
        update(db, "INSERT DATA { :s3 :p :new }")
        assert solutions(db, probe(":s3")) == [("new",), ("o3",)]
        insert(db, (f":t{i} :other :o1" for i in range(size)))
    for batch in range(1, batches):
        insert(db, (f":t{i} :other {batch}" for i in range(size)))
    assert solutions(db, probe(":s3")) == [("new",), ("o3",)]


def test_a_column_serves_a_snapshot_that_is_older_than_itself(db, connect, column):
    old = connect()
    old.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
    assert solutions(old, probe(":s1")) == [("o1",)]
    update(db, "DELETE DATA { :s1 :p :o1 }")
    for _ in range(20):
        solutions(db, probe())
    assert counter(db, "misses", "column") == 2
    assert with_descents(old, QUAD_INDEXES, probe(":s2")) == ([("o2",)], 0)
    assert solutions(old, probe(":s1")) == [("o1",)]


def test_probes_follow_random_writes(db, connect, column):
    rng = random.Random(SEED)
    pairs = {(f"s{i}", f"o{i % 40}") for i in range(400)}
    writer = connect()
    for _ in range(scaled(150)):
        s, o = f"s{rng.randrange(12)}", f"o{rng.randrange(12)}"
        update(writer, f"{'DELETE' if (s, o) in pairs else 'INSERT'} DATA {{ :{s} :p :{o} }}")
        pairs ^= {(s, o)}
        s, o = f"s{rng.randrange(20)}", f"o{rng.randrange(20)}"
        assert solutions(db, probe(f":{s}")) == sorted((b,) for a, b in pairs if a == s)
        assert solutions(db, probe("?s", f":{o}")) == sorted((a,) for a, b in pairs if b == o)
        assert len(solutions(db, probe(f":{s}", f":{o}"))) == ((s, o) in pairs)


def test_patterns_are_found_after_others_have_come_and_gone(db):
    """Each query has 31 patterns of its own, and gets as many others when :in changes."""
    groups = range(60)

    def query(group):
        return f"SELECT ?o {{ ?s :in :g{group} . ?s :p ?o }}"

    insert(db, (f":unrelated{i} :p 0" for i in range(5000)))
    for generation in "ab":
        update(db, "DELETE WHERE { ?s :in ?g }")
        insert(db, (f":{generation}{g}_{i} :in :g{g}" for g in groups for i in range(30)))
        assert not any(solutions(db, query(group)) for group in groups)
    probes = "SELECT count(*) FROM onto.cache_query_triple WHERE num_nulls(subject, object) = 1"
    assert scalar(db, probes) == 31 * len(groups)
    insert(db, (f":{'ab'[g % 2]}{g}_{g % 30} :p {g}" for g in groups))
    for g in groups:
        assert observe(db, query(g)) == (([(str(g),)], False) if g % 2 else ([], True))


def test_neighbouring_terms_are_read_together(db, connect):
    texts = [f"{i}" + "x" * (i % 50 == 0) * 20 * i for i in range(1000)]
    insert(db, (f':s :p "{text}"' for text in texts))
    rows, descents = with_descents(connect(), ["terms_pkey"], "SELECT * { :s :p ?o }")
    assert rows == sorted((text,) for text in texts)
    assert descents < 200


@pytest.mark.rows_only
def test_a_full_term_cache_keeps_the_terms_in_use(db):
    db.execute("SET onto.cache = off")
    db.execute(
        """INSERT INTO onto.triples
           SELECT onto.iri('urn:x:s' || i / 1000), '<urn:x:p>', onto.literal(i || repeat('x', 1000))
           FROM generate_series(0, 9999) i"""
    )
    insert(db, [':hot :p "hot"'])
    solutions(db, probe(":hot"))
    for part in [*range(10), 0]:
        query = f"SELECT (SUM(xsd:integer(STRBEFORE(?o, 'x'))) AS ?n) {{ :s{part} :p ?o }}"
        assert solutions(db, query) == [(str(sum(range(1000 * part, 1000 * (part + 1)))),)]
        assert with_descents(db, ["terms_pkey", "terms_digest"], probe(":hot")) == ([("hot",)], 0)
    memory = (
        "SELECT sum(total_bytes) FROM pg_backend_memory_contexts WHERE name = 'ontocache terms'"
    )
    assert scalar(db, memory) < 9 * 2**20


def test_values_are_forgotten_with_their_ids(db):
    query = "SELECT ?s { ?s :p ?o FILTER(?o > 5) }"
    for small, large in [("a", "b"), ("b", "a")]:
        values = {small: 1, large: 10**30 if large == "b" else 9}
        insert(db, (f":{name} :p {values[name]}" for name in "ab"))
        assert observe(db, query)[0] == [(large,)]
        db.execute("DROP EXTENSION ontocache; CREATE EXTENSION ontocache")


@pytest.mark.parametrize("shared_start", [0, 61, 100])
def test_a_bounded_sort_keeps_the_first_rows(db, shared_start):
    rng = random.Random(SEED)
    keys = {f"s{i}": "k" * shared_start + "ab" * rng.randrange(8) for i in range(300)}
    insert(db, (f':{name} :p "{key}"' for name, key in keys.items()))
    for direction in ["ASC", "DESC"]:
        expected = sorted(sorted(keys), key=keys.get, reverse=direction == "DESC")
        for offset, limit in [(0, 1), (0, 7), (45, 10), (0, 299)]:
            query = f"SELECT ?s {{ ?s :p ?k }} ORDER BY {direction}(?k) ?s"
            query += f" OFFSET {offset} LIMIT {limit}"
            assert in_order(db, query) == expected[offset : offset + limit]


def test_a_character_is_escaped_wherever_it_stands(db):
    texts = {
        "é" * (length % 2) + "x" * place + '"\\\n\x7f'[place % 4] + "x" * (length - place)
        for length in range(50)
        for place in range(length + 1)
    }
    query = f"SELECT ?o {{ VALUES ?o {{ {' '.join(map(json.dumps, texts))} }} }}"
    document = scalar(db, "SELECT onto.sparql_text(%s)", query)
    assert "\x7f" not in document
    assert {row["o"]["value"] for row in json.loads(document)["results"]["bindings"]} == texts
