"""Under onto.union_default_graph, a notice tells of the copies that a deletion leaves."""

import pytest

from support.documents import collect_notices
from support.sparql import select, update

DATA = (
    "INSERT DATA { :a :both 1; :own 2 GRAPH :g { :a :both 1; :named 3 } GRAPH :h { :a :both 1 } }"
)


def notices_of(db, request, union="on"):
    update(db, DATA)
    db.execute(f"SET onto.union_default_graph = {union}")
    notices = collect_notices(db)
    update(db, request)
    return notices


@pytest.mark.parametrize(
    ("request_", "left"),
    [
        ("DELETE WHERE { ?s :both ?o }", "both"),
        ("DELETE WHERE { ?s :named ?o }", "named"),
        ("DELETE DATA { :a :both 1 }; DELETE DATA { :a :both 1 }", "both"),
        ("DELETE { :a :named ?x } WHERE { :a :own ?o BIND(?o + 1 AS ?x) }", "named"),
        ("DELETE { ?s :named ?o } INSERT { ?s :named 4 } WHERE { ?s :named ?o }", "named"),
        ("DELETE { ?s :both ?o GRAPH :g { ?s :both ?o } } WHERE { ?s :both ?o }", "both"),
    ],
)
def test_copies_remain(db, request_, left):
    ((severity, message, detail),) = notices_of(db, request_)
    assert (severity, message) == ("NOTICE", "deleted triples remain in named graphs")
    assert f"<http://example.org/{left}>" in detail
    assert select(db, f"SELECT * {{ GRAPH ?g {{ :a :{left} ?o }} }}") != []


@pytest.mark.parametrize(
    "request_",
    [
        "DELETE WHERE { ?s :own ?o }",
        "DELETE WHERE { ?s :absent ?o }",
        "DELETE { :a :both ?unbound. :a :both 9 } WHERE {}",
        "DELETE WHERE { GRAPH :g { ?s ?p ?o } }",
        "WITH :g DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }",
        "DELETE { ?s ?p ?o } USING :g WHERE { ?s ?p ?o }",
        "DELETE { ?s ?p ?o GRAPH ?g { ?s ?p ?o } } WHERE { GRAPH ?g { ?s ?p ?o } }",
        "DELETE WHERE { ?s ?p ?o }; DELETE WHERE { GRAPH ?g { ?s ?p ?o } }",
        "DELETE WHERE { ?s ?p ?o }; DROP NAMED",
        "CLEAR DEFAULT",
        "DELETE { ?s :own ?o } INSERT { GRAPH :g { ?s :own ?o } } WHERE { ?s :own ?o }",
    ],
)
def test_no_notice(db, request_):
    assert notices_of(db, request_) == []


def test_without_the_union(db):
    assert notices_of(db, "DELETE WHERE { ?s ?p ?o }", union="off") == []


def test_more_copies_than_fit_in_memory(db):
    numbers = " ".join(map(str, range(20_000)))
    update(db, f"INSERT {{ GRAPH :g {{ :b :n ?n }} }} WHERE {{ VALUES ?n {{ {numbers} }} }}")
    db.execute("SET work_mem = '64kB'")
    request = """DELETE WHERE { :b :n ?n };
                 DELETE { GRAPH :g { :b :n ?n } } WHERE { :b :n ?n FILTER(?n != 19999) }"""
    ((_, _, detail),) = notices_of(db, request)
    assert '"19999"' in detail
