"""Results that are patched after a write equal those that are computed afresh."""

import random
from collections import Counter

import pytest

from support.cache import PREFIX, counter, scalar, update
from support.cluster import wait_for_replay
from support.differential.trial import Extension, Trial
from support.environment import SEED, scaled

ORDERS = 600

# Each is patched after nearly every write of `write_at_random`.
PATCHED = [
    "SELECT ?o ?c ?n { ?o :by ?c . ?c :name ?n }",
    "SELECT ?n ?p { ?o :by ?c ; :price ?p . ?c :name ?n FILTER(?p > 20) }",
    "SELECT ?o ?t { ?o :by ?c OPTIONAL { ?o :tag ?t } }",
    "SELECT ?o ?n { ?o :price ?p OPTIONAL { ?o :by ?c . ?c :name ?n FILTER(?p < 30) } }",
    "SELECT ?o ?t ?p { { ?o :tag ?t } UNION { ?o :price ?p } }",
    "SELECT ?o { ?o :by ?c FILTER NOT EXISTS { ?o :tag ?t } }",
    "SELECT ?o { ?o :by ?c FILTER EXISTS { ?c :in ?k . ?k :part :k0 } }",
    "SELECT ?o ?p { ?o :price ?p MINUS { ?o :tag ?t } }",
    "SELECT DISTINCT ?c ?t { ?o :by ?c ; :tag ?t }",
    "SELECT (?o AS ?order) (?p * 2 AS ?double) { ?o :price ?p }",
    "SELECT ?o ?v { ?o :tag|^:by ?v }",
    "SELECT ?c ?top { ?c :in ?k . ?k :part* ?top }",
    "SELECT ?g ?o ?p { GRAPH ?g { ?o :price ?p } ?o :by ?c }",
    "SELECT ?c (AVG(?p) AS ?a) { ?o :by ?c ; :price ?p } GROUP BY ?c",
    "SELECT ?c (COUNT(DISTINCT ?t) AS ?n) { ?o :by ?c ; :tag ?t } GROUP BY ?c HAVING (COUNT(*)>1)",
    "SELECT ?k (COUNT(*) AS ?n) (SUM(?p) AS ?s) { ?o :by/:in ?k ; :price ?p } GROUP BY ?k",
    "SELECT ?k (MIN(?p) AS ?a) (MAX(?p) AS ?b) { ?o :by/:in ?k ; :price ?p } GROUP BY ?k",
    "SELECT (COUNT(*) AS ?n) (COUNT(?t) AS ?m) { ?o :by ?c OPTIONAL { ?o :tag ?t } }",
    "SELECT (COUNT(*) AS ?n) { ?o :by ?c . ?c :name ?m FILTER NOT EXISTS { ?o :tag ?t } }",
    "SELECT ?odd (COUNT(*) AS ?n) { ?o :price ?p } GROUP BY (?p > 25 AS ?odd)",
    "SELECT ?m ?n { ?c :name ?m { SELECT ?c (COUNT(*) AS ?n) { ?o :by ?c } GROUP BY ?c } }",
    "SELECT ?o ?p { ?o :price ?p } ORDER BY DESC(?p)",
    "SELECT ?o ?p { ?o :price ?p } ORDER BY (?p * -1) STR(?o) LIMIT 7",
    "SELECT ?c (COUNT(*) AS ?n) { ?o :by ?c } GROUP BY ?c ORDER BY DESC(?n) ?c",
    "SELECT ?c (SUM(?p) AS ?s) { ?o :by ?c ; :price ?p } GROUP BY ?c ORDER BY ?s LIMIT 5",
]


def fill(db, orders=ORDERS):
    rng = random.Random(SEED)
    triples = [f":k{k} :part :k{k // 2} ." for k in range(1, 4)]
    triples += [f':c{c} :name "n{c % 50}" ; :in :k{c % 4} .' for c in range(60)]
    triples += [f":o{o} :by :c{rng.randrange(60)} ; :price {o % 50} ." for o in range(orders)]
    triples += [f":o{o} :tag :t{o % 7} ." for o in range(0, orders, 2)]
    triples += [f"GRAPH :g {{ :o{o} :price {o % 50} }}" for o in range(0, orders, 3)]
    update(db, f"INSERT DATA {{ {' '.join(triples)} }}")


def random_request(rng):
    order, customer = f":o{rng.randrange(ORDERS + 20)}", f":c{rng.randrange(64)}"
    subject, predicate, value = rng.choice(
        [
            (order, ":by", customer),
            (order, ":price", rng.randrange(55)),
            (order, ":price", rng.choice([rng.randrange(55), f"{rng.randrange(55)}.5"])),
            (order, ":tag", f":t{rng.randrange(8)}"),
            (customer, ":name", f'"n{rng.randrange(55)}"'),
            (customer, ":in", f":k{rng.randrange(5)}"),
        ]
    )
    around = "GRAPH :g {{ {} }}" if predicate == ":price" and rng.random() < 0.3 else "{}"
    insertion = f"INSERT DATA {{ {around.format(f'{subject} {predicate} {value}')} }}"
    removal = f"DELETE WHERE {{ {around.format(f'{subject} {predicate} ?v')} }}"
    return rng.choice(
        [
            insertion,
            removal,
            f"{removal} ; {insertion}",
            f"{insertion} ; {removal} ; {insertion}",
            f"DELETE WHERE {{ {order} ?p ?v }}",
        ]
    )


def write_at_random(db, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 6])):
        update(db, random_request(rng))


def rows(db, query):
    text = scalar(db, "SELECT onto.sparql_text(%s, 'tsv')", PREFIX + query)
    return text.splitlines() if "ORDER BY" in query else Counter(text.splitlines())


def check(db, query):
    """Returns whether the answer was patched."""
    before = counter(db, "patches")
    answer = rows(db, query)
    was_patched = counter(db, "patches") > before
    db.execute("SET onto.cache = off")
    assert answer == rows(db, query), query
    db.execute("RESET onto.cache")
    assert answer == rows(db, query), query
    return was_patched


def explain(db, query):
    return [line for (line,) in db.execute("SELECT onto.explain(%s, true)", [PREFIX + query])]


@pytest.fixture
def shop(db):
    db.execute("SET onto.cache_patch = always")
    fill(db)
    return db


def test_each_shape_is_right_at_the_default_costs(db):
    rng = random.Random(SEED)
    fill(db, orders=4000)
    queries = [query for query in PATCHED if "GROUP BY ?k" in query or "SELECT (COUNT" in query]
    for _ in range(scaled(40)):
        write_at_random(db, rng)
        for query in [*queries, rng.choice(PATCHED)]:
            check(db, query)
    assert counter(db, "patches") > scaled(40)


@pytest.mark.parametrize("union", ["off", "on"])
def test_each_shape_is_patched_and_right(shop, union):
    rng = random.Random(f"{SEED} {union}")
    shop.execute(f"SET onto.union_default_graph = {union}")
    patched = Counter()
    for _ in range(scaled(25)):
        write_at_random(shop, rng)
        patched.update(query for query in PATCHED if check(shop, query))
    assert [query for query in PATCHED if patched[query] < 2] == []


def test_a_transaction_sees_its_own_writes_patched_in(shop, connect):
    rng = random.Random(SEED)
    other = connect()
    patched = 0
    for _ in range(scaled(4)):
        queries = rng.sample(PATCHED, 8)
        committed = [rows(other, query) for query in queries]
        with shop.transaction(force_rollback=True):
            for _ in range(3):
                with shop.transaction(force_rollback=rng.random() < 0.3):
                    write_at_random(shop, rng)
                patched += sum(check(shop, query) for query in queries)
            assert [rows(other, query) for query in queries] == committed
        assert [rows(shop, query) for query in queries] == committed
    assert patched > 20


def test_an_own_write_may_follow_a_change_that_no_reader_has_seen(shop, connect):
    query = "SELECT (COUNT(*) AS ?n) { ?o :price ?p }"
    before = rows(shop, query)
    shop.execute("BEGIN")
    shop.execute(f"DECLARE old CURSOR FOR SELECT onto.sparql_text('{PREFIX}{query}', 'tsv')")
    triple = "'<urn:x:o1>', '<urn:x:price>', '1'"
    connect().execute(f"DELETE FROM onto.triples WHERE (subject, predicate, object) = ({triple})")
    shop.execute(f"INSERT INTO onto.triples VALUES ({triple})")
    assert Counter(scalar(shop, "FETCH old").splitlines()) == before
    shop.execute("COMMIT")


def test_a_quad_that_another_removed_and_we_added_is_there_once(shop, connect):
    query = "SELECT ?o ?p { ?o :price ?p }"
    before = rows(shop, query)
    shop.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    update(connect(), "DELETE DATA { :o1 :price 1 }")
    update(shop, "INSERT DATA { :o1 :price 1 }")
    check(shop, query)
    assert rows(shop, query) == before
    stored = "SELECT count(*) FROM onto.triples WHERE subject = '<urn:x:o1>' AND object = '1'"
    assert scalar(shop, stored) == 1
    shop.execute("COMMIT")


def test_an_old_snapshot_has_a_newer_entry_patched_back(shop, connect):
    rng = random.Random(SEED)
    writer = connect()
    shop.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
    then = [rows(shop, query) for query in PATCHED]
    for _ in range(5):
        write_at_random(writer, rng)
    assert [rows(writer, query) for query in PATCHED] != then
    before = counter(shop, "patches")
    assert [rows(shop, query) for query in PATCHED] == then
    assert counter(shop, "patches") > before + 5
    shop.execute("COMMIT")


@pytest.mark.parametrize(("quads", "rounds"), [(25, 60), (70, 60)])
def test_random_queries_against_the_evaluator(db, quads, rounds):
    db.execute("SET onto.cache_patch = always")
    trial = Trial(Extension(db), f"patches {quads} {SEED}")
    for _ in range(scaled(rounds)):
        trial.write_at_random(quads)
        trial.check_recent_queries(12)
        trial.check_new_queries()
    assert counter(db, "patches") > scaled(rounds)


@pytest.mark.parametrize(
    ("query", "request_"),
    [
        ("SELECT ?a ?b { ?a :part+ ?b }", "INSERT DATA { :k0 :part :k9 }"),
        ("SELECT ?o { ?o :price ?p } ORDER BY ?p ?o", "INSERT DATA { :new :price 3 }"),
        ("SELECT ?o ?p { ?o :price ?p } ORDER BY ?p LIMIT 3", "DELETE WHERE { ?o :price 0 }"),
        ("SELECT ?o ?p { ?o :price ?p } ORDER BY ?p OFFSET 3", "INSERT DATA { :new :price -1 }"),
        ("SELECT (MAX(?p) AS ?m) { ?o :price ?p }", "DELETE WHERE { ?o :price 49 }"),
        ("SELECT (SUM(?p) AS ?s) { ?o :price ?p }", "INSERT DATA { :new :price 1e0 }"),
        ("SELECT (SUM(?p) AS ?s) { ?o :price ?p }", 'INSERT DATA { :new :price "none" }'),
        ("SELECT ?x { ?x :none* ?x }", "INSERT DATA { :new :price 3 }"),
        ("SELECT ?x { :new (:by?/:in?)+ ?x }", "INSERT DATA { :new :price 3 }"),
        ("ASK { ?o :price 77 }", "INSERT DATA { :new :price 77 }"),
        ("DESCRIBE :o1", "INSERT DATA { :o1 :price 77 }"),
    ],
)
def test_what_has_no_key_is_computed_again(shop, query, request_):
    def answer():
        return sorted(scalar(shop, "SELECT onto.sparql_text(%s)", PREFIX + query).splitlines())

    before = answer()
    update(shop, request_)
    after = answer()
    shop.execute("SET onto.cache = off")
    assert before != after == answer()
    assert counter(shop, "patches") == 0


def test_a_sum_loses_its_datatype_with_its_last_decimal(shop):
    query = "SELECT (SUM(?v) AS ?s) { ?x :amount ?v }"
    update(shop, "INSERT DATA { :a :amount 1 . :b :amount 0.5 . :c :amount 2.25 }")
    check(shop, query)
    update(shop, "DELETE DATA { :c :amount 2.25 }")
    assert check(shop, query)
    update(shop, "DELETE DATA { :b :amount 0.5 }")
    assert not check(shop, query)


def test_an_empty_path_from_a_node_that_is_gone(shop):
    query = "SELECT ?x ?top { ?x :in ?k . ?k :part* ?top }"
    update(shop, "INSERT DATA { :x :in :lonely }")
    check(shop, query)
    update(shop, "DELETE DATA { :x :in :lonely }")
    assert check(shop, query)


@pytest.mark.rows_only
def test_a_write_that_a_trigger_saw_may_have_done_nothing(shop):
    query = "SELECT (COUNT(*) AS ?n) { ?o :price ?p }"
    check(shop, query)
    shop.execute(
        """INSERT INTO onto.quads SELECT q.* FROM onto.quads q JOIN onto.terms t ON t.id = q.p
           WHERE t.term = '<urn:x:price>' AND g = 0 LIMIT 1 ON CONFLICT DO NOTHING"""
    )
    check(shop, query)


def test_a_count_over_all_graphs_has_each_triple_once(shop):
    shop.execute("SET onto.union_default_graph = on")
    query = "SELECT (COUNT(*) AS ?n) { ?o :price ?p }"
    check(shop, query)
    for request in ["INSERT DATA { GRAPH :g { :o1 :price 1 } }", "DELETE DATA { :o3 :price 3 }"]:
        update(shop, request)
        assert check(shop, query)


def test_changes_that_the_log_has_blurred_or_forgotten_are_not_patched(shop):
    def insert(predicate, numbers):
        triples = " ".join(f":x{number} {predicate} :c1 ." for number in numbers)
        update(shop, f"INSERT DATA {{ {triples} }}")

    query = PATCHED[0]
    check(shop, query)
    insert(":by", range(1100))
    assert not check(shop, query)
    insert(":by", [-1])
    for start in range(0, 9000, 1000):
        insert(":other", range(start, start + 1000))
    assert not check(shop, query)


def test_truncate_empties_the_result_of_an_older_snapshot_too(shop, connect):
    check(shop, PATCHED[0])
    shop.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    connect().execute("TRUNCATE onto.quads")
    assert rows(shop, PATCHED[0]).total() == 1
    shop.execute("COMMIT")


def test_an_entry_that_is_read_outlasts_any_number_of_other_changes(shop):
    query = PATCHED[0]
    for start in range(0, 9000, 1000):
        check(shop, query)
        triples = " ".join(f":x{start} :other {number} ." for number in range(1000))
        update(shop, f"INSERT DATA {{ {triples} }}")
    update(shop, "INSERT DATA { :new :by :c1 }")
    assert check(shop, query)


def test_a_write_that_reaches_no_solution_spares_any_shape(shop):
    query = "SELECT ?o { ?o :by ?c ; :price ?p } ORDER BY ?p ?c ?o OFFSET 5 LIMIT 5"
    check(shop, query)
    update(shop, "INSERT DATA { :new :by :c1 }")
    assert check(shop, query)


def test_by_default_only_what_was_dear_is_patched(db):
    db.execute(
        """SELECT onto.load(string_agg(format('<urn:x:s%s> <urn:x:p> %s .', i, i), E'\n'))
           FROM generate_series(1, 5000) i"""
    )
    dear, cheap = "SELECT ?s ?v { ?s :p ?v }", "SELECT ?v { :s1 :p ?v }"
    assert [check(db, dear), check(db, cheap)] == [False, False]
    update(db, "INSERT DATA { :s1 :p 0 }")
    assert [check(db, dear), check(db, cheap)] == [True, False]
    update(db, "DELETE DATA { :s1 :p 0, 1 }")
    assert "Result cache: patched for 2 changed quads, stored" in explain(db, dear)
    assert "Result cache: hit" in explain(db, dear)

    update(db, "DELETE { ?s :p ?v } WHERE { ?s :p ?v FILTER(?v < 900) }")
    assert not check(db, dear)
    update(db, "INSERT DATA { :s1 :p 0 }")
    db.execute("SET onto.cache_patch = off")
    assert not check(db, dear)


def test_patches_share_their_base_and_give_it_back(shop, empty_cache):
    def size():
        return scalar(shop, "SELECT bytes FROM onto.cache_query_result WHERE kind = 'query'")

    empty_cache("16MB")
    query = PATCHED[0]
    check(shop, query)
    whole = size()
    for number in range(150):
        update(shop, f"INSERT DATA {{ :new{number} :by :c1 }}")
        assert check(shop, query)
        assert whole <= size() < 2 * whole
    shop.execute("SELECT onto.cache_reset()")
    memory = shop.execute("SELECT used_bytes, pinned_bytes FROM onto.cache_memory")
    assert memory.fetchone() == (0, 0)


def test_a_standby_patches_its_own_entries(new_cluster):
    primary = new_cluster()
    with primary.database() as writer:
        fill(writer)
        standby = new_cluster(standby_of=primary)
        rng = random.Random(SEED)
        with standby.connect(writer.info.dbname) as reader:
            reader.execute("SET onto.cache_patch = always")
            patched = 0
            for _ in range(4):
                write_at_random(writer, rng)
                wait_for_replay(writer, reader)
                patched += sum(check(reader, query) for query in PATCHED)
                assert rows(reader, PATCHED[0]) == rows(writer, PATCHED[0])
            assert patched > 10
