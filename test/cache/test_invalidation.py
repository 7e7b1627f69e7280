"""A matching write from another connection invalidates; any other leaves the entry a hit."""

import pytest

from support.cache import counter, observe, scalar, solutions, update

DATA = """INSERT DATA { :a :p :b . :b :q 1 . :c :q 2 . :b :p :c .
                        GRAPH :g { :a :p :d } GRAPH :h { :e :r :f } }"""

# A query, a write that must not concern it, and one that changes its answer.
CASES = {
    "predicate": ("SELECT * { ?s :q ?o }", "INSERT DATA { :a :r 1 }", "INSERT DATA { :a :q 1 }"),
    "delete": ("SELECT * { ?s :q ?o }", "DELETE DATA { :a :p :b }", "DELETE DATA { :b :q 1 }"),
    "subject": ("SELECT * { :a ?p ?o }", "INSERT DATA { :b :p :a }", "INSERT DATA { :a :z 1 }"),
    "object": ("SELECT * { ?s :q 1 }", "INSERT DATA { :a :q 2 }", "INSERT DATA { :a :q 1 }"),
    "duplicate": ("SELECT * { ?s :q 1 }", "INSERT DATA { :b :q 1 }", "DELETE DATA { :b :q 1 }"),
    "probe": (
        "SELECT * { :a :p ?x . ?x :q ?o }",
        "INSERT DATA { :c :q 3 }",
        "INSERT DATA { :b :q 3 }",
    ),
    "unknown term": (
        "SELECT * { :new :q ?o }",
        "INSERT DATA { :new :p 1 }",
        "INSERT DATA { :new :q 1 }",
    ),
    "unknown literal": (
        "SELECT * { ?s :q 'x'@en }",
        "INSERT DATA { :a :q 'x'@de }",
        "INSERT DATA { :a :q 'x'@EN }",
    ),
    "computed term": (
        "SELECT * { BIND(40 + 2 AS ?n) ?s :q ?n }",
        "INSERT DATA { :a :q 41 }",
        "INSERT DATA { :a :q 42 }",
    ),
    "default graph": (
        "SELECT * { ?s :p ?o }",
        "INSERT DATA { GRAPH :g { :x :p :y } }",
        "INSERT DATA { :x :p :y }",
    ),
    "named graph": (
        "SELECT * { GRAPH :g { ?s :p ?o } }",
        "INSERT DATA { GRAPH :h { :x :p :y } }",
        "CLEAR GRAPH :g",
    ),
    "any named graph": (
        "SELECT * { GRAPH ?g { ?s :p ?o } }",
        "INSERT DATA { :x :p :y }",
        "INSERT DATA { GRAPH :new { :x :p :y } }",
    ),
    "dataset": (
        "SELECT * FROM :g FROM :new { ?s :p ?o }",
        "INSERT DATA { GRAPH :h { :x :p :y } }",
        "INSERT DATA { GRAPH :new { :x :p :y } }",
    ),
    "list of graphs": (
        "SELECT * { GRAPH ?g {} }",
        "INSERT DATA { GRAPH :g { :x :p :y } }",
        "CREATE GRAPH :new",
    ),
    "dropped graph": ("SELECT * { GRAPH :g {} }", "DROP GRAPH :h", "DROP GRAPH :g"),
    "optional": (
        "SELECT * { :a :p ?x OPTIONAL { ?x :r ?y } }",
        "INSERT DATA { :a :z 1 }",
        "INSERT DATA { :b :r 1 }",
    ),
    "minus": (
        "SELECT * { ?s :q ?o MINUS { ?s :r ?y } }",
        "INSERT DATA { :a :z 1 }",
        "INSERT DATA { :b :r 1 }",
    ),
    "exists": (
        "SELECT * { ?s :q ?o FILTER NOT EXISTS { ?s :r ?y } }",
        "INSERT DATA { :a :z 1 }",
        "INSERT DATA { :b :r 1 }",
    ),
    "path": ("SELECT * { :a :p+ ?x }", "INSERT DATA { :x :p :y }", "INSERT DATA { :c :p :y }"),
    "negated path": (
        "SELECT * { :a !:p ?x }",
        "INSERT DATA { :b :z 1 }",
        "INSERT DATA { :a :z 1 }",
    ),
    "empty path": (
        "SELECT * { ?x :p* ?x }",
        "INSERT DATA { GRAPH :g { :x :z :y } }",
        "INSERT DATA { :x :z :y }",
    ),
}


@pytest.mark.parametrize(("query", "unrelated", "matching"), CASES.values(), ids=CASES)
def test_only_a_matching_write_invalidates(db, connect, query, unrelated, matching):
    writer = connect()
    update(writer, DATA)
    before, _ = observe(db, query)
    update(writer, unrelated)
    assert observe(db, query) == (before, True)
    update(writer, matching)
    after, was_hit = observe(db, query)
    assert after != before
    assert not was_hit
    assert counter(db, "invalidations") == 1
    assert observe(db, query) == (after, True)


WRITES = {
    "insert": "INSERT INTO onto.triples VALUES ('<urn:x:a>', '<urn:x:q>', '3')",
    "update": "UPDATE onto.triples SET object = '3' WHERE object = '2'",
    "delete": "DELETE FROM onto.triples WHERE object = '2'",
    "load": "SELECT onto.load('<urn:x:a> <urn:x:q> 3 .')",
    "truncate": "TRUNCATE onto.quads",
    "table insert": "INSERT INTO onto.quads SELECT p, p, o, g FROM onto.quads WHERE o < 0",
    "table update": "UPDATE onto.quads SET s = p WHERE o < 0",
    "table delete": "DELETE FROM onto.quads WHERE o < 0",
    "as a replica": "SET session_replication_role = replica; DELETE FROM onto.quads WHERE o < 0",
    "prepared": """BEGIN; DELETE FROM onto.triples WHERE object = '2';
                   PREPARE TRANSACTION 'invalidation'""",
}


@pytest.mark.parametrize("way", WRITES)
@pytest.mark.rows_only
def test_every_way_of_writing_invalidates(db, connect, way):
    update(db, DATA)
    before, _ = observe(db, "SELECT * { ?s :q ?o }")
    connect().execute(WRITES[way])
    if way == "prepared":
        assert observe(db, "SELECT * { ?s :q ?o }") == (before, True)
        connect().execute("COMMIT PREPARED 'invalidation'")
    assert observe(db, "SELECT * { ?s :q ?o }")[0] != before


def test_a_large_write_spares_other_predicates(db, connect):
    update(db, DATA)
    queries = ["SELECT * { :s7 :q ?o }", "SELECT * { ?s ?p 7 }", "SELECT * { ?s :p ?o }"]
    for query in queries:
        observe(db, query)
    update(connect(), "INSERT DATA {" + " ".join(f":s{i} :q {i} ." for i in range(5000)) + "}")
    assert [observe(db, query) for query in queries] == [
        ([("7",)], False),
        ([("q", "s7")], False),
        ([("b", "a"), ("c", "b")], True),
    ]


def test_many_probes_depend_on_their_whole_pattern(db):
    data = " ".join(f":a :p :s{i} . :s{i} :q 0 ." for i in range(200))
    update(db, "INSERT DATA {" + data + "}")
    query = "SELECT (COUNT(?o) AS ?n) { :a :p ?s OPTIONAL { ?s :q ?o } }"
    for i, subject in enumerate([0, 100, 199]):
        assert observe(db, query)[0] == [(str(200 + i),)]
        update(db, f"INSERT DATA {{ :s{subject} :q 1 }}")


def test_a_column_is_built_and_follows_writes(db):
    update(db, "INSERT DATA {" + " ".join(f":s{i} :q {i} ." for i in range(300)) + "}")
    for i in range(300):
        assert solutions(db, f"SELECT * {{ :s{i} :q ?o }}") == [(str(i),)]
    assert counter(db, "hits", "column") > 0
    update(db, "INSERT DATA { :s1 :q 299 }")
    assert observe(db, "SELECT * { ?s :q 299 }")[0] == [("s1",), ("s299",)]

    # An entry that a column served still depends only on its own probe.
    assert observe(db, "SELECT * { :s299 :q ?o }") == ([("299",)], True)


def test_prefixes_and_settings_are_part_of_the_question(db, connect):
    update(db, DATA)
    db.execute("INSERT INTO onto.prefixes VALUES ('n', 'urn:x:')")
    query = "SELECT ?o { :a n:p ?o }"
    assert observe(db, query)[0] == [("b",)]
    db.execute("SET onto.union_default_graph = on")
    assert observe(db, query) == ([("b",), ("d",)], False)
    db.execute("RESET onto.union_default_graph")
    for mode in ["on", "exact"]:
        db.execute(f"SET onto.cache = {mode}")
        assert solutions(db, query) == [("b",)]
        connect().execute("UPDATE onto.prefixes SET iri = 'urn:y:' WHERE prefix = 'n'")
        assert solutions(db, query) == []
        connect().execute("UPDATE onto.prefixes SET iri = 'urn:x:' WHERE prefix = 'n'")


def test_an_id_that_is_rolled_back_is_not_kept(db):
    update(db, DATA)
    with db.transaction(force_rollback=True):
        update(db, "INSERT DATA { :new :p 1 }")
        assert solutions(db, "SELECT * { :new :q ?o }") == []
    update(db, "INSERT DATA { :new :q 1 }")
    assert observe(db, "SELECT * { :new :q ?o }")[0] == [("1",)]


@pytest.mark.parametrize(
    "statement",
    [
        """INSERT INTO onto.triples
           SELECT '<urn:x:a>', '<urn:x:q>', onto.literal(10 + seen()) FROM generate_series(1, 3)""",
        """INSERT INTO onto.quads SELECT q.p + 0 * seen(), q.p, t.id, 0
           FROM (SELECT p FROM onto.quads WHERE o < 0 LIMIT 1) q, onto.terms t LIMIT 3""",
    ],
    ids=["view", "table"],
)
@pytest.mark.rows_only
def test_a_function_in_a_writing_statement_sees_its_rows(db, statement):
    update(db, DATA)
    db.execute("""
        CREATE TABLE counts (n bigint);
        CREATE FUNCTION seen() RETURNS bigint VOLATILE LANGUAGE sql AS $$
            INSERT INTO counts SELECT count(*) FROM onto.sparql('SELECT * { ?s <urn:x:q> ?o }')
            RETURNING n $$""")
    observe(db, "SELECT * { ?s :q ?o }")
    db.execute(statement)
    assert scalar(db, "SELECT array_agg(n ORDER BY n) FROM counts") == [2, 3, 4]


def test_truncate_reaches_an_old_snapshot_as_it_does_uncached(db, connect):
    update(db, DATA)
    observe(db, "SELECT * { ?s :q ?o }")
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    connect().execute("TRUNCATE onto.quads")
    assert observe(db, "SELECT * { ?s :q ?o }")[0] == []
    db.execute("COMMIT")


def test_a_snapshot_older_than_the_ring_goes_uncached(db, connect):
    other = connect()
    update(db, DATA)
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    for i in range(100):
        update(other, f"INSERT DATA {{ :a :q {i + 10} }}")
        solutions(other, "SELECT * { ?s :q ?o }")
    assert observe(db, "SELECT * { ?s :q ?o }") == ([("1", "b"), ("2", "c")], False)
    db.execute("COMMIT")


def write_many(connection, count, read_every=None):
    connection.execute(f"""DO $$ BEGIN FOR i IN 1..{count} LOOP
        INSERT INTO onto.triples VALUES ('<urn:x:a>', '<urn:x:noise>', onto.literal(random()));
        COMMIT;
        PERFORM onto.ask('ASK {{}}') WHERE i % {read_every or count + 1} = 0;
    END LOOP; END $$""")


def test_the_log_stays_bounded_and_pruning_loses_nothing(db, connect):
    update(db, DATA)
    query = "SELECT * { ?s :q ?o }"
    before, _ = observe(db, query)
    write_many(connect(), 2500, read_every=500)
    assert observe(db, query) == (before, True)

    # This row is pruned before any reader has applied it.
    update(db, "INSERT DATA { :a :q 3 }")
    write_many(connect(), 1500)
    assert scalar(db, "SELECT count(*) FROM onto.change_log") < 1200
    assert len(observe(db, query)[0]) == len(before) + 1


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
def test_pruning_makes_no_writer_wait_or_fail(db, connect, level):
    write_many(db, 1100)
    writers = [connect(), connect()]
    for number, writer in enumerate(writers):
        writer.execute(f"SET lock_timeout = '5s'; BEGIN ISOLATION LEVEL {level}")
        update(writer, f"INSERT DATA {{ :s{number} :p{number} :o{number} }}")

    # Both prune the same rows, and the first stays prepared meanwhile.
    db.execute("SELECT setval('onto.change_log_serials', 64 * 20 - 1)")
    writers[0].execute("PREPARE TRANSACTION 'pruner'")
    db.execute("SELECT setval('onto.change_log_serials', 64 * 21 - 1)")
    try:
        writers[1].execute("COMMIT")
    finally:
        db.execute("COMMIT PREPARED 'pruner'")
    assert scalar(db, "SELECT count(*) FROM onto.change_log WHERE length(pruned) > 0") == 3


def test_a_snapshot_that_sees_part_of_a_batch(db, connect):
    """Two commits are applied under one tick, and the reader sees only the first."""
    query = "SELECT ?o { :a :p ?o }"
    assert solutions(db, query) == []
    update(db, "INSERT DATA { :a :p :b }")
    between = connect()
    between.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    db.execute("INSERT INTO onto.triples VALUES ('<urn:x:c>', '<urn:x:q>', '<urn:x:d>')")
    solutions(db, "SELECT ?o { :c :q ?o }")
    assert solutions(between, query) == [("b",)]


@pytest.mark.parametrize("mode", ["on", "exact"])
def test_a_construct_is_a_hit_with_new_blank_nodes(db, mode):
    def construct():
        query = "CONSTRUCT { _:new <urn:x:of> ?s ; <urn:x:self> _:new } { ?s <urn:x:p> ?o }"
        rows = db.execute("SELECT subject::text, object::text FROM onto.construct(%s)", [query])
        pairs = rows.fetchall()
        made = {node for node, other in pairs if node == other}
        assert {node for node, _ in pairs} == made
        assert len(pairs) == 2 * len(made)
        return made, {other for node, other in pairs if node != other}

    db.execute(f"SET onto.cache = {mode}")
    update(db, "INSERT DATA { :a :p 1, 2 . [] :p 3 }")
    (first, stored), (second, again), (third, _) = construct(), construct(), construct()
    assert counter(db, "hits") == 2
    assert len(first | second | third) == 9
    assert len(stored) == 2
    assert again == stored
    update(db, "INSERT DATA { :b :p 1 }")
    assert len(construct()[0]) == 4
