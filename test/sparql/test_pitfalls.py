"""Notices for what is valid, and yet loses rows: magic predicates and malformed patterns."""

import pytest

from support.documents import collect_notices
from support.sparql import PROLOGUE, failure, select, update

HINT = "<http://www.bigdata.com/queryHints#optimizer>"
HINTED = f"SELECT ?x {{ VALUES ?x {{ 1 2 3 }} OPTIONAL {{ [] {HINT} 'None' }} }}"
MALFORMED = "SELECT ?x { VALUES ?x { 1 2 3 } FILTER(COALESCE(REGEX(STR(?x), '('), true)) }"


@pytest.fixture
def notices(module_db):
    """Gains the message, detail and hint of each notice, as one string."""
    seen = []

    def keep(notice):
        seen.append(f"{notice.message_primary}\n{notice.message_detail}\n{notice.message_hint}")

    module_db.add_notice_handler(keep)
    with module_db.transaction(force_rollback=True):
        yield seen
    module_db.remove_notice_handler(keep)


@pytest.mark.parametrize(
    ("pattern", "store", "advice"),
    [
        (f"[] {HINT} 'None'; <http://www.bigdata.com/queryHints#runFirst> 1", "Blaze", "Remove"),
        ("?o <http://www.bigdata.com/rdf/search#search> 'a'", "Blazegraph", "CONTAINS"),
        ("<http://www.bigdata.com/rdf#serviceParam> :l 1", "Blaze", "label"),
        ("?o <bif:contains> 'a'", "Virtuoso", "CONTAINS"),
        ("?s <http://jena.apache.org/text#search> (:p 'a' 10)", "Jena", "text:query"),
        ("?s :p/^(:q|<http://jena.apache.org/ARQ/list#member>)+ ?o", "Jena", "rdf:rest*"),
        ("FILTER EXISTS { ?s <http://jena.apache.org/ARQ/property#strSplit> ?o }", "Jena", "BIND"),
        ("{ SELECT ?s { ?s <http://www.ontotext.com/owlim/lucene#i> 'a' } }", "GraphDB", "REGEX"),
        ("MINUS { ?o <tag:stardog:api:property:textMatch> 'a' }", "Stardog", "CONTAINS"),
        ("?s <http://www.openrdf.org/contrib/lucenesail#matches> []", "RDF4J", "CONTAINS"),
        ("?s <http://franz.com/ns/allegrograph/2.2/textindex/match> 'a'", "Allegro", "CONTAINS"),
        ("?s <http://qlever.cs.uni-freiburg.de/builtin-functions/has-predicate> ?p", "QLever", ""),
        ("GRAPH <urn:x-arq:UnionGraph> { ?s ?p ?o }", "Jena", "union_default_graph"),
    ],
)
def test_magic(module_db, notices, pattern, store, advice):
    select(module_db, f"SELECT * {{ {pattern} }}")
    (notice,) = notices
    assert "no special meaning" in notice and store in notice and advice in notice


def test_magic_in_dataset_and_bindings(module_db, notices):
    select(module_db, "SELECT * FROM <http://www.ontotext.com/explicit> { ?s ?p ?o }")
    select(module_db, "SELECT * { ?s ?p ?o }", {"p": {"type": "uri", "value": "bif:contains"}})
    assert ["GraphDB" in notices[0], "Virtuoso" in notices[1]] == [True, True]


@pytest.mark.parametrize(
    "request_",
    [
        "WITH <urn:x-arq:DefaultGraph> DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }",
        "INSERT { ?s :p ?o } USING <urn:x-arq:UnionGraph> WHERE { ?s ?p ?o }",
        "DELETE WHERE { GRAPH <urn:x-arq:UnionGraph> { ?s ?p ?o } }",
        "CLEAR DEFAULT; DELETE WHERE { ?s <http://jena.apache.org/text#search> 'a' }",
    ],
)
def test_magic_in_updates(module_db, notices, request_):
    update(module_db, request_)
    (notice,) = notices
    assert "Jena" in notice


def test_stored_triples_still_match(module_db, notices):
    update(module_db, f"INSERT DATA {{ :a {HINT} 1 }}")
    assert notices == []
    assert select(module_db, f"SELECT * {{ ?s {HINT} ?o }}") == [{"s": ":a", "o": 1}]


@pytest.mark.parametrize(
    ("call", "message", "detail"),
    [
        ("REGEX(?x, '(a')", 'regular expression "(a" in REGEX', "missing closing parenthesis"),
        ("REGEX('a', '[a')", "regular expression", 'lacks its "]"'),
        ("REGEX(?x, '*a')", "regular expression", "quantifier"),
        ("REGEX(?x, 'a{')", "regular expression", "count"),
        (r"REGEX(?x, '\\y\u0000')", "regular expression", r"escape \y"),
        (r"REGEX(?x, '\\p{Nope}')", "regular expression", "unknown property"),
        ("REGEX(?x, 'a'@en)", "regular expression", "language tag"),
        ("REGEX(?x, ?given)", 'regular expression "a)"', "parenthesis"),
        ("REGEX(?x, CONCAT('^', LCASE(?given)))", 'regular expression "^a)"', "parenthesis"),
        ("<http://www.w3.org/2005/xpath-functions#matches>(?x, '(')", "in REGEX", "parenthesis"),
        ("REGEX(?x, ?x, 'g')", 'flags "g"', "s, m, i, x and q"),
        ("REPLACE(?x, 'a', 'b', 1)", "flags", "must be a string"),
        ("REPLACE(?x, 'b*', '')", "in REPLACE", "empty string"),
        ("REPLACE(?x, ?x, '$')", 'replacement "$"', "$1"),
        (r"REPLACE(?x, '(a)', '\\1')", "replacement", "$1"),
    ],
)
def test_malformed(module_db, notices, call, message, detail):
    query = (
        f"SELECT ?r {{ VALUES ?x {{ 'a' 'b' }} BIND({call} AS ?r) FILTER(!BOUND(?r) || {call}) }}"
    )
    assert select(module_db, query, {"given": "a)"}) == [{}, {}]
    (notice,) = notices
    assert message in notice and detail in notice


@pytest.mark.parametrize(
    "pattern",
    [
        f"{HINT} ?p {HINT}",
        f"?s !{HINT} ?o",
        "?s <http://www.ontotext.com/proton/protontop#partOf> <bif>; <bif> 'bif:contains'",
        "FILTER REGEX(?x, '(', 'q')",
        "FILTER REGEX(?x, '(', ?flags)",
        "FILTER REGEX(?x, CONCAT('(', ?y))",
        "FILTER REGEX(?x, 'b*')",
        "FILTER(REPLACE(?x, '(', '$', 'q'))",
        "?s :p ?x FILTER REGEX(?x, 'a{99999}')",
    ],
)
def test_no_notice(module_db, notices, pattern):
    select(module_db, f"SELECT * {{ {pattern} }}")
    assert notices == []


def test_limit_is_still_an_error(module_db):
    query = "SELECT * { VALUES ?x { 'a' } FILTER REGEX(?x, 'a{99999}') }"
    assert failure(select, module_db, query).sqlstate == "54001"


def test_notices_are_bounded(module_db, notices):
    filters = " ".join(f"FILTER REGEX(?x, '({i}')" for i in range(100))
    select(module_db, f"SELECT * {{ {filters} }}")
    assert len(notices) == 10


@pytest.mark.parametrize("query", [HINTED, MALFORMED])
@pytest.mark.parametrize("mode", ["on", "exact", "off"])
def test_once_for_each_call(db, mode, query):
    seen = collect_notices(db)
    db.execute(f"SET onto.cache = {mode}")
    text = f"$${PROLOGUE}{query}$$"
    where = query[query.index("{") :]
    statements = [f"SELECT onto.create_view('v', {text})"] + 3 * [
        f"SELECT onto.sparql({text})",
        f"SELECT * FROM onto.sparql({text})",
        f"SELECT * FROM onto.sparql_table({text}) t(x int)",
        f"SELECT onto.sparql_text({text})",
        f"SELECT onto.ask($$ASK {where}$$)",
        f"SELECT * FROM onto.construct($$CONSTRUCT {{ [] <p:p> ?x }} {where}$$)",
        f"SELECT onto.sparql_text($$CONSTRUCT {{ [] <p:p> ?x }} {where}$$, 'turtle')",
        f"SELECT onto.explain({text})",
        f"SELECT onto.explain({text}, true)",
        f"SELECT onto.update($$DELETE {{}} WHERE {where}; INSERT {{}} WHERE {where}$$)",
        "SELECT * FROM v",
        "SELECT (SELECT count(*) FROM v WHERE x = i::text) FROM generate_series(1, 50) i",
    ]
    for statement in statements:
        seen.clear()
        db.execute(statement)
        assert len(seen) == 1, statement
    if mode != "off":
        assert ("Result cache: hit",) in db.execute(f"SELECT onto.explain({text}, true)").fetchall()


def test_notices_belong_to_the_text(db):
    """Equivalent texts share a cached result, and a generic plan serves many texts."""
    seen = collect_notices(db)
    db.execute("SET plan_cache_mode = force_generic_plan")
    statement = "SELECT * FROM onto.sparql(%s)"
    other = HINTED.replace("?x", "?y")
    for query, count in 2 * [(HINTED, 1), (other, 1), ("SELECT * {}", 0), (MALFORMED, 1)]:
        seen.clear()
        db.execute(statement, [query], prepare=True)
        assert len(seen) == count, query
