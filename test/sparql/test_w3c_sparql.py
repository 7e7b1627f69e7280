"""The W3C suites for SPARQL 1.0 and 1.1: syntax, queries, updates and result formats."""

import re
from urllib.parse import urljoin

import psycopg
import pytest

from support.isomorphism import assert_isomorphic
from support.rdf import iri, parse_nquads, stored_quads
from support.results import READERS, Table
from support.w3c.answers import assert_same_table, read_expected
from support.w3c.manifest import MF, Document, read_manifest

QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
UT = "http://www.w3.org/2009/sparql/tests/test-update#"
LABEL = "http://www.w3.org/2000/01/rdf-schema#label"

SUITE_SIZES = {
    "sparql10/manifest-syntax.ttl": 199,
    "sparql10/manifest-evaluation.ttl": 283,
    "sparql11/manifest-sparql11-query.ttl": 328,
    "sparql11/manifest-sparql11-update.ttl": 157,
    "sparql11/manifest-sparql11-results.ttl": 10,
}
SUITES = {name: read_manifest("sparql/" + name) for name in SUITE_SIZES}
ENTRIES = [entry for suite in SUITES.values() for entry in suite]

# Tests whose expected result contradicts their own data. Terms keep their lexical form, so no
# engine may match them exactly; they are held to the values instead.
MISSPELLED = {
    "sparql11/cast/cast-decimal": "expects the stored 0E1 as 0.0, and cast-double expects 0E1",
    "sparql11/csv-tsv-res/tsv03": "expects the stored 1.0E6 as 1.0e6, and csv03 expects 1.0E6",
}

POSITIVE_SYNTAX = {"PositiveSyntaxTest", "PositiveSyntaxTest11", "PositiveUpdateSyntaxTest11"}
NEGATIVE_SYNTAX = {"NegativeSyntaxTest", "NegativeSyntaxTest11", "NegativeUpdateSyntaxTest11"}
QUERIES = {"QueryEvaluationTest", "CSVResultFormatTest"}
UPDATES = {"UpdateEvaluationTest"}

# Each run of these gives another result.
NEVER_CACHED = re.compile(r"\b(RAND|NOW|UUID|STRUUID|BNODE)\s*\(", re.IGNORECASE)

pytestmark = pytest.mark.usefixtures("shared_data")


def for_each(types):
    entries = [entry for entry in ENTRIES if entry.type in types]
    return pytest.mark.parametrize("entry", entries, ids=[entry.name for entry in entries])


@pytest.fixture
def store(module_db):
    module_db.execute(
        "DELETE FROM onto.triples; DELETE FROM onto.graphs; DELETE FROM onto.prefixes"
    )
    return module_db


def with_base(document):
    return f"BASE <{document.iri}>\n{document.text()}"


def load(store, document, graph=None):
    syntax = {".ttl": "turtle", ".nt": "ntriples", ".rdf": "rdfxml"}[document.path.suffix]
    (added,) = store.execute(
        "SELECT onto.load(%s, %s, %s, %s)", [document.text(), syntax, graph, document.iri]
    ).fetchone()
    if graph and not added:
        store.execute("SELECT onto.update(%s)", [f"CREATE SILENT GRAPH <{graph}>"])


def run_request(store, document):
    function = "update" if document.path.suffix == ".ru" else "sparql_text"
    store.execute(f"SELECT onto.{function}(%s)", [with_base(document)])


def test_every_entry_is_run():
    assert {name: len(suite) for name, suite in SUITES.items()} == SUITE_SIZES
    assert {e.type for e in ENTRIES} == POSITIVE_SYNTAX | NEGATIVE_SYNTAX | QUERIES | UPDATES
    assert set(MISSPELLED) <= {entry.name for entry in ENTRIES}


@for_each(POSITIVE_SYNTAX)
def test_valid_syntax(store, entry):
    document = entry.action.document
    try:
        run_request(store, document)
    except psycopg.errors.FeatureNotSupported:
        assert re.search(r"\b(LOAD|SERVICE)\b", document.text())
    except psycopg.errors.UndefinedFunction as error:
        assert "<http://example" in str(error)
    except psycopg.errors.UndefinedObject:
        # These name graphs that the empty store does not have.
        assert re.search(r"\b(DROP|CLEAR)\b", document.text())


@for_each(NEGATIVE_SYNTAX)
def test_invalid_syntax(store, entry):
    with pytest.raises(psycopg.errors.SyntaxError):
        run_request(store, entry.action.document)


def load_query_dataset(store, action, query):
    for node in action.all(QT + "data"):
        load(store, node.document)
    named = {node.document for node in action.all(QT + "graphData")}
    for reference in re.findall(r"\bFROM\s+(?:NAMED\s+)?<([^>]*)>", query.text(), re.IGNORECASE):
        named.add(Document(urljoin(query.iri, reference)))
    for document in sorted(named):
        load(store, document, document.iri)


def cache_hits(store):
    return store.execute("SELECT hits FROM onto.cache_stats WHERE kind = 'query'").fetchone()[0]


@for_each(QUERIES)
def test_query(store, entry):
    query = entry.action.one(QT + "query").document
    result_format, expected = read_expected(entry.result.document)
    lax_cardinality = entry.node.one(MF + "resultCardinality") is not None
    load_query_dataset(store, entry.action, query)

    def check(cache):
        store.execute(f"SET onto.cache = {cache}")
        (text,) = store.execute(
            "SELECT onto.sparql_text(%s, %s)", [with_base(query), result_format]
        ).fetchone()
        if isinstance(expected, Table):
            actual = READERS[result_format](text)
            assert_same_table(
                actual, expected, query.text(), lax_cardinality, entry.name in MISSPELLED
            )
        elif isinstance(expected, bool):
            assert READERS[result_format](text) is expected
        else:
            assert_isomorphic([quad[:3] for quad in parse_nquads(text)], expected)

    check("off")
    store.execute("SELECT onto.cache_reset()")
    check("on")
    assert cache_hits(store) == 0
    check("on")
    assert cache_hits(store) == (0 if NEVER_CACHED.search(query.text()) else 1)


def graph_store(node):
    """Lists the (document, graph name) pairs of an update test's state before or after."""
    return [(data.document, None) for data in node.all(UT + "data")] + [
        (data.one(UT + "graph").document, data.one(LABEL).term.value)
        for data in node.all(UT + "graphData")
    ]


def queried_quads(store):
    """Reads the store through the cache, which the update must therefore invalidate."""
    query = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
    (text,) = store.execute("SELECT onto.sparql_text(%s)", [query]).fetchone()
    return READERS["json"](text).rows("spog")


@for_each(UPDATES)
def test_update(store, entry):
    for document, graph in graph_store(entry.action):
        load(store, document, graph)
    expected = {
        (*triple, graph and iri(graph))
        for document, graph in graph_store(entry.result)
        for triple in document.triples()
    }
    store.execute("SET onto.cache = on")
    queried_quads(store)

    run_request(store, entry.action.one(UT + "request").document)

    assert_isomorphic(stored_quads(store), expected)
    assert_isomorphic(queried_quads(store), expected)
