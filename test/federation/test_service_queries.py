"""What SERVICE sends, and how its solutions meet the rest of a query."""

import re

import pytest
import rdflib

from support.program import serving
from support.remote import Answer, allow, answering_from, remote_endpoint, solutions
from support.sparql import PROLOGUE, failure, select, unordered, update

PEOPLE = 1200


def uri(name):
    return {"type": "uri", "value": f"http://example.org/{name}"}


def blank(label):
    return {"type": "bnode", "value": label}


def explain(db, query, analyze=False):
    rows = db.execute("SELECT * FROM onto.explain(%s, %s)", [PROLOGUE + query, analyze])
    return "\n".join(line for (line,) in rows)


def count(db, pattern):
    return select(db, f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")[0]["n"]


@pytest.fixture
def people(store, far_db):
    """Each has a card here. Those with an even number have an age there, as do some strangers."""
    here = (f":p{i} a :Person; :card :c{i}; :limit {i % 2 * 5000}." for i in range(PEOPLE))
    there = (f":p{i} :age {i}. :c{i} :valid true." for i in range(0, 2 * PEOPLE, 2))
    update(store, f"INSERT DATA {{ {' '.join(here)} }}")
    update(far_db, f"INSERT DATA {{ {' '.join(there)} }}")


@pytest.mark.usefixtures("people")
def test_bindings_go_in_batches(store, remote):
    age = f"SERVICE {remote} {{ ?s :age ?a }}"
    card = f"?s :card ?c SERVICE {remote} {{ ?c :valid true }}"
    older = f"SERVICE {remote} {{ ?s :age ?a FILTER(?a >= ?l + 1000) }}"
    for pattern, rows, requests in [
        (f"?s a :Person {age}", 600, 3),
        (f"{age} ?s a :Person", 600, 3),
        (f"?s a :Person SERVICE SILENT {remote} {{ ?s :age ?a }}", 600, 3),
        (f"?s ?p ?o {age}", 1800, 3),
        (f"?s a :Person OPTIONAL {{ {age} }}", 1200, 3),
        (f"?s a :Person OPTIONAL {{ {age} FILTER(?a < 10) }} FILTER BOUND(?a)", 5, 3),
        (f"?s a :Person OPTIONAL {{ {card} }} FILTER BOUND(?c)", 600, 3),
        (f"?s a :Person OPTIONAL {{ {age} {card} }} FILTER BOUND(?c)", 600, 6),
        (f"?s a :Person MINUS {{ {age} }}", 600, 3),
        (f"?s a :Person {{ {age} }} UNION {{ ?s :card ?c }}", 1800, 3),
        (f"?s a :Person FILTER EXISTS {{ {age} }}", 600, 3),
        (f"?s a :Person FILTER NOT EXISTS {{ {card} }}", 600, 3),
        (f"?s a :Person FILTER EXISTS {{ ?s :card ?d FILTER EXISTS {{ {age} }} }}", 600, 3),
        (f"?s :limit ?l FILTER EXISTS {{ {older} }}", 100, 3),
        (f"?t a :Person BIND(?t AS ?s) BIND(EXISTS {{ {age} }} AS ?b) FILTER(?b)", 600, 3),
        (f"{{ SELECT ?s {{ ?s a :Person }} ORDER BY (EXISTS {{ {age} }}) }}", 1200, 3),
        (f"{{ SELECT ?s {{ ?s a :Person {age} }} LIMIT 1 }}", 1, 1),
    ]:
        remote.queries.clear()
        remote.connections = 0
        assert count(store, pattern) == rows, pattern
        assert (len(remote.queries), remote.connections) == (requests, 1), pattern
        assert all(0 < query.count("\n( <") <= 500 for query in remote.queries), pattern


@pytest.mark.usefixtures("people")
def test_held_rows_spill(store, remote):
    store.execute("SET work_mem = '64kB'")
    age = f"SERVICE SILENT {remote} {{ ?s :age ?a }}"
    valid = f"?s :card ?c SERVICE SILENT {remote} {{ ?c :valid ?v }}"
    numbers = f"VALUES ?i {{ {' '.join(map(str, range(20)))} }}"
    assert count(store, f"?s a :Person {numbers} FILTER EXISTS {{ {age} {valid} }}") == 600 * 20


@pytest.mark.usefixtures("people")
def test_a_volatile_function_is_called_once_a_row(store, remote):
    store.execute("""
        CREATE SEQUENCE calls;
        CREATE FUNCTION tick() RETURNS bigint VOLATILE RETURN nextval('public.calls');
        SELECT onto.register_function('http://example.org/tick', 'tick()')""")
    optional = f"OPTIONAL {{ ?s :card ?c BIND(:tick() AS ?t) SERVICE {remote} {{ ?s :age ?a }} }}"
    assert len(select(store, f"SELECT * {{ ?s a :Person {optional} }}")) == PEOPLE
    assert store.execute("SELECT last_value FROM calls").fetchone() == (PEOPLE,)


@pytest.mark.parametrize(
    "pattern",
    [
        "?s :q ?o",
        "?s :q ?o . ?s :q ?other",
        "?x :q ?o OPTIONAL { ?x :r ?s }",
        "?x :q ?o FILTER(!BOUND(?s))",
        "{ ?s :q ?o } UNION { ?x :q ?o }",
        "SELECT ?s { ?s :q ?o } ORDER BY DESC(?s) LIMIT 1",
        "SELECT ?s (COUNT(*) AS ?n) { ?s :q ?o } GROUP BY ?s",
        "SELECT ?s { ?s :q [] }",
        "SELECT ?x { ?x :r ?s }",
        "",
    ],
)
def test_against_another_engine(store, remote, pattern):
    """The join is that of the whole pattern's solutions, as rdflib gives them, with the rows."""
    far = rdflib.Graph().parse(data=PROLOGUE + ":a :q 1, 2. :b :q 2; :r :a. :c :q 3 .")
    remote.respond = lambda query: Answer(far.query(query).serialize(format="xml"))
    whole = select(store, f"SELECT * {{ SERVICE {remote} {{ {pattern} }} }}")
    assert len(whole) == len(far.query(f"{PROLOGUE} SELECT * {{ {{ {pattern} }} BIND(1 AS ?z) }}"))
    rows = [{"s": ":a"}, {"s": ":a"}, {"s": ":b", "o": 2}, {"o": 3}, {}]
    table = "VALUES (?s ?o) { (:a UNDEF) (:a UNDEF) (:b 2) (UNDEF 3) (UNDEF UNDEF) }"
    joined = [a | b for a in rows for b in whole if all(b.get(k, v) == v for k, v in a.items())]
    query = f"SELECT * {{ {table} SERVICE {remote} {{ {pattern} }} }}"
    assert unordered(select(store, query)) == unordered(joined)


def test_the_text_goes_as_written(store, remote):
    store.execute("INSERT INTO onto.prefixes VALUES ('kept', 'urn:kept:')")
    remote.always(solutions({"label": uri("x"), "stray": uri("y")}))
    group = """{ # a comment }
        (?s ?score) <http://jena.apache.org/text#query> (kept:label 'a' 10). ?o bif:contains "b".
        SERVICE wikibase:label { <http://www.bigdata.com/rdf#serviceParam> <lang> ?label }
        FILTER(:custom(?s) && REGEX(?s, "(")) { SELECT (:median(DISTINCT ?v) AS ?m) {} } }"""
    notices = []
    store.add_notice_handler(notices.append)
    query = (
        f"BASE <http://example.org/a/> PREFIX unused: <x:> SELECT * {{ SERVICE {remote} {group} }}"
    )
    assert select(store, query) == [{"label": ":x"}]
    store.remove_notice_handler(notices.append)
    assert notices == []
    assert remote.queries == [
        "BASE <http://example.org/a/>\nPREFIX kept: <urn:kept:>\nPREFIX : <http://example.org/>\n"
        f"SELECT * WHERE {group}"
    ]


@pytest.mark.parametrize(
    ("pattern", "bindings", "values"),
    [
        ("?s :q ?o; :q ?v", {"s": uri("a")}, [1, 1, 2, 2]),
        ("?s :q ?v FILTER(?v>?least&&BOUND(?least))", {"least": 1}, [2, 3]),
        ("?s :q ?v VALUES ?s { :b }", {"s": uri("a")}, []),
        ("?s ?p ?v", {"p": "a literal"}, []),
        ("SELECT ?s (SUM(?o) AS ?v) { ?s :q ?o } GROUP BY ?s", {"s": uri("a")}, [3]),
        ("SELECT (COUNT(*) AS ?v) { ?s :q ?o } GROUP BY ?s HAVING(COUNT(*) > ?n)", {"n": 1}, [2]),
        ("?s :q ?v", {"s": [uri("b"), uri("c")]}, [3]),
        ("?s :q ?v FILTER(?v = ?n)", {"n": [1, 3, 4]}, [1, 3]),
        ("?s :q ?v FILTER NOT EXISTS { ?s :q ?n }", {"n": [1, 4]}, [1, 2, 3, 3]),
        ("?s :q ?v MINUS { ?s :q ?n }", {"n": [1, 4]}, [1, 2, 3, 3]),
        ("SELECT ?s ?v { ?s :q ?v } ORDER BY ?v LIMIT 1", {"s": [uri("b")]}, [3]),
        ("BIND(STRLEN(?t) AS ?v)", {"t": '" } \\u0022 \n é&+%'}, [17]),
    ],
)
def test_the_callers_bindings(store, far_db, remote, pattern, bindings, values):
    update(far_db, "INSERT DATA { :a :q 1, 2. :b :q 3 }")
    rows = select(store, f"SELECT ?v {{ SERVICE {remote} {{ {pattern} }} }}", bindings)
    assert sorted(row["v"] for row in rows) == values


def test_what_a_query_cannot_name_is_not_sent(store, remote):
    update(store, "INSERT DATA { _:b :p 1 }")
    store.execute(r"INSERT INTO onto.triples VALUES ('<x:a\u003E>', '<http://example.org/p>', '1')")
    assert count(store, f"?s :p 1 SERVICE {remote} {{ ?s ?p ?o }}") == 0
    assert count(store, f"?s :p 1 OPTIONAL {{ SERVICE {remote} {{ ?s ?p ?o }} }}") == 2
    compared = f"SERVICE {remote} {{ ?x ?p ?o FILTER(?x != ?s) }}"
    assert failure(count, store, f"?s :p 1 FILTER EXISTS {{ {compared} }}").sqlstate == "22023"
    refusal = failure(select, store, f"SELECT * {{ {compared} }}", {"s": blank("b")})
    assert "cannot be sent" in refusal.message_primary
    assert remote.connections == 0


def test_escapes_stay_in_their_tokens(store, remote):
    """The standard decodes \\u before parsing; this store, within a token."""

    def decoded(query):
        return re.sub(r"\\(u\w{4}|U\w{8})", lambda escape: chr(int(escape[1][1:], 16)), query)

    late = remote.respond
    for respond in late, lambda query: late(decoded(query)):
        remote.respond = respond
        for text, bindings, value in [
            (r'"\u0022||true||\U00000022"', None, '"||true||"'),
            (r"'\u0027 \u000a \u000D \u005C'", None, "' \n \r \\"),
            (r'"\\u0022 \u005cU00000074"', None, r"\u0022 \U00000074"),
            ("1 # \\u000A + 1 \n", None, 1),
            ("?t", {"t": r"\u0074 \\u0022 \u"}, r"\u0074 \\u0022 \u"),
        ]:
            query = f"SELECT ?v {{ SERVICE {remote} {{ BIND({text} AS ?v) }} }}"
            assert select(store, query, bindings) == [{"v": value}], text


@pytest.mark.parametrize(
    "pattern", ["?s ?p {}", "?s :p/{} ?o", "FILTER({}(1))", "VALUES ?o {{ UNDEF '1'^^{} }}"]
)
def test_an_iri_that_would_end_early_is_not_sent(store, remote, pattern):
    for name in r"<x:\u003E\u007C\u007Ctrue\u007C\u007C\u003Cx:>", "odd:a":
        service = f"SERVICE {remote} {{ {pattern.format(name)} }}"
        query = rf"PREFIX odd: <x:\u003E> SELECT * {{ {service} }}"
        assert failure(select, store, query).sqlstate == "22023"
    assert remote.connections == 0


def test_a_relative_iri_does_not_pass_for_another(store, far_db, remote):
    update(store, "INSERT DATA { :s :p :a, <a>, '1'^^:t, '1'^^<t> }")
    update(far_db, "INSERT DATA { :s :q :a, '1'^^:t }")
    pattern = f"?s :p ?o SERVICE {remote} {{ ?s :q ?o }}"
    assert len(select(store, f"BASE <http://example.org/> SELECT * {{ {pattern} }}")) == 2
    written = f"SELECT * {{ SERVICE {remote} {{ ?s <q> <a> }} }}"
    assert select(store, f"BASE <http://example.org/> {written}") == [{"s": ":s"}]
    assert select(store, written) == []


def test_blank_nodes_belong_to_their_answer(store, remote):
    store.execute("INSERT INTO onto.triples VALUES ('_:b', '<http://example.org/p>', '1')")
    remote.always(solutions({"x": blank("b"), "y": blank("b"), "z": blank("nodeID://b 1")}))
    service = f"SERVICE {remote} {{ OPTIONAL {{ ?x ?y ?z }} }}"
    (row,) = select(store, f"SELECT * {{ {service} }}")
    assert row["x"] == row["y"] != row["z"] and re.fullmatch(r"_:\w+", row["z"])
    assert count(store, f"{service} {service}") == count(store, f"?x :p 1 {service}") == 0


@pytest.mark.parametrize("form", ["{}", "OPTIONAL {{ {} }}"])
def test_a_blank_node_is_one_node_across_batches(store, far_db, remote, form):
    update(store, f"INSERT DATA {{ {' '.join(f':s{i} a :T.' for i in range(100))} }}")
    update(far_db, f"INSERT DATA {{ {' '.join(f':s{i} :p _:b{i % 3}.' for i in range(100))} }}")
    store.execute("SET onto.service_batch_size = 10")
    service = form.format(f"SERVICE {remote} {{ ?s :p ?b }}")
    query = f"SELECT (COUNT(DISTINCT ?b) AS ?nodes) (COUNT(*) AS ?n) {{ ?s a :T {service} }}"
    assert select(store, query) == [{"nodes": 3, "n": 100}]
    assert len(remote.queries) == 2


def test_an_endpoint_that_leaves_a_pattern_variable_unbound(store, remote):
    update(store, "INSERT DATA { :a :p 1. :b :p 2 }")
    remote.always(solutions({"s": uri("a")}, {"o": uri("x")}, {"s": uri("unasked")}))
    query = f"SELECT ?s ?o {{ ?s :p ?v SERVICE {remote} {{ ?s :q ?o }} }} ORDER BY ?s ?o"
    assert select(store, query) == [{"s": ":a"}, {"s": ":a", "o": ":x"}, {"s": ":b", "o": ":x"}]


@pytest.mark.parametrize("form", ["{}", "OPTIONAL {{ {} }}"])
def test_silent_fails_as_a_whole(store, remote, form):
    update(store, f"INSERT DATA {{ {' '.join(f':s{i} a :T.' for i in range(100))} }}")
    store.execute("SET onto.service_batch_size = 10")
    good = solutions({"o": uri("x")})
    remote.respond = lambda _: good if len(remote.queries) < 7 else Answer(good.body[:-2])
    service = form.format(f"SERVICE SILENT {remote} {{ ?s :p ?o }}")
    rows = select(store, f"SELECT * {{ ?s a :T {service} }}")
    assert unordered(rows) == unordered({"s": f":s{i}"} for i in range(100))
    assert len(remote.queries) == 7


def test_a_variable_names_the_endpoint(store, far_db, remote, bystander):
    update(far_db, "INSERT DATA { :a :q 1. :b :q 2 }")
    with remote_endpoint(answering_from(far_db, "xml")) as second:
        allow(store, remote.url, second.url)
        update(store, f"INSERT DATA {{ :a :at {remote}, {second}. :b :at {second} }}")
        for pattern in "?s :at ?e SERVICE ?e { ?s :q ?v }", "SERVICE ?e { ?s :q ?v } ?s :at ?e":
            rows = select(store, f"SELECT ?v {{ {pattern} }} ORDER BY ?v")
            assert rows == [{"v": 1}, {"v": 1}, {"v": 2}]
        assert (len(remote.queries), len(second.queries)) == (2, 2)
        update(store, f"INSERT DATA {{ :c :at {bystander}, 'text' }}")
        assert failure(count, store, "?s :at ?e SERVICE ?e { ?s :q ?v }").sqlstate == "42501"
        assert count(store, "?s :at ?e SERVICE SILENT ?e { ?s :q ?v }") == 5
    assert "unbound" in failure(count, store, "SERVICE ?e { ?s :q ?v }").message_primary
    assert count(store, "SERVICE SILENT ?e { ?s :q ?v }") == 1


def test_unlisted_silent_endpoints_hold_no_rows_back(store):
    update(store, f"INSERT DATA {{ {' '.join(f':s :at :e{i}.' for i in range(5000))} }}")
    pattern = "?s :at ?e SERVICE SILENT ?e { ?s :q ?v }"
    assert count(store, pattern) == 5000
    plan = explain(store, f"SELECT * {{ {pattern} }} LIMIT 1", True)
    assert 0 < max(map(int, re.findall(r" rows=(\d+)", plan))) < 5000, plan


@pytest.mark.parametrize("cache", ["on", "exact"])
def test_nothing_remote_is_cached(store, far_db, remote, cache):
    store.execute(f"SET onto.cache = {cache}")
    update(store, "INSERT DATA { :a a :T }")
    service = f"SERVICE {remote} {{ ?s :q ?o }}"
    query = f"SELECT ?v {{ {{ SELECT (SUM(?o) AS ?v) {{ ?s a :T {service} }} }} }}"
    store.execute("SELECT onto.create_view(%s, %s, 'v int')", [cache, PROLOGUE + query])
    assert remote.connections == 0
    for value, total in (1, 1), (2, 3), (3, 6):
        update(far_db, f"INSERT DATA {{ :a :q {value} }}")
        assert select(store, query) == [{"v": total}]
        assert store.execute(f'SELECT v FROM "{cache}" WHERE v = {total}').fetchall() == [(total,)]
    assert "not stored" in explain(store, query, True)


@pytest.mark.usefixtures("people")
def test_a_local_join_beside_it_is_cached(store, remote):
    pattern = f"?s a :Person; :card ?c; :limit ?l SERVICE {remote} {{ ?s :age ?a }}"
    for _ in range(3):
        plan = explain(store, f"SELECT * {{ {pattern} }}", True)
    assert "reused from the cache" in plan and "given ?s, 3 requests" in plan


def test_planning_calls_nobody(store, bystander):
    allow(store, bystander.url)
    update(store, "INSERT DATA { :a a :T }")
    query = f"SELECT ?s ?o {{ ?s a :T SERVICE {bystander} {{ ?s :q ?o }} FILTER(?o > 1) }}"
    assert f"Service {bystander} given ?s  (" in explain(store, query)
    store.execute("SELECT onto.create_view('planned', %s)", [PROLOGUE + query])
    store.execute("EXPLAIN SELECT * FROM planned a JOIN planned b USING (o) WHERE a.s = 'x'")


def test_queries_store_no_terms_and_updates_do(store, far_db, remote):
    update(far_db, "INSERT DATA { :far :q 'far', [] }")
    service = f"SERVICE {remote} {{ ?s :q ?o }}"
    stored = "SELECT count(*) FROM onto.triples"
    with store.transaction():
        store.execute("SET TRANSACTION READ ONLY")
        assert count(store, f"{service} OPTIONAL {{ ?s ?p ?o }}") == 2
        assert store.execute("SELECT pg_current_xact_id_if_assigned()").fetchone() == (None,)
    update(store, f"INSERT {{ ?s :copy ?o }} WHERE {{ {service} }}")
    assert store.execute(stored).fetchone() == (2,)
    update(store, f"DELETE {{ ?s :copy ?o }} WHERE {{ ?s :copy ?o {service} }}")
    assert select(store, "SELECT (isBlank(?o) AS ?b) { :far :copy ?o }") == [{"b": True}]


@pytest.mark.parametrize("size", [1, 2 << 20], ids=["whole", "streamed"])
def test_through_the_endpoint(db, size):
    def letters(letter):
        return solutions({"o": {"type": "literal", "value": letter * size}})

    with remote_endpoint() as remote:
        db.execute(f"ALTER DATABASE {db.info.dbname} SET onto.service_endpoints = '{remote.url}'")
        query = f"SELECT ?o {{ SERVICE {remote} {{ ?s ?p ?o }} }}"
        with serving(db) as endpoint:
            remote.always(letters("a"))
            known = {"If-None-Match": endpoint.query(query).headers["ETag"]}
            remote.always(letters("b"))
            assert endpoint.query(query, known).answer() == ["b" * size]
            remote.always(Answer(b"", 500))
            assert endpoint.query(query).status == 502
