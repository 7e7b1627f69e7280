"""Text searches inside and beside a SERVICE."""

import pytest

from support.cache import solutions, update
from support.remote import allow, answering_from, remote_endpoint
from support.search import create_index

DATA = """INSERT DATA {
    :a :label "red fox" ; a :Animal . :b :label "grey wolf" ; a :Animal . :c :label "red wine" .
    :q :wants "red" }"""


@pytest.fixture(scope="module")
def far(module_db, module_far_db):
    """An endpoint with the same data as `module_db`."""
    for each in module_db, module_far_db:
        create_index(each)
        update(each, DATA)
    with remote_endpoint(answering_from(module_far_db)) as server:
        allow(module_db, server.url)
        yield server


def subjects(db, far, pattern):
    query = f"SELECT ?s {{ {pattern.replace('FAR', f'SERVICE {far}')} }}"
    return " ".join(subject for (subject,) in solutions(db, query))


@pytest.mark.parametrize(
    ("pattern", "answer"),
    [
        ("FAR { (?s ?score ?text ?g) text:query (:label 'red' 5) }", "a c"),
        (":q :wants ?w FAR { ?s text:query ?w }", "a c"),
        ("FAR { ?s text:query ?w } :q :wants ?w", "a c"),
        ("(?s ?n) text:query 'red' FAR { (?s ?n) text:query 'red' }", "a c"),
        ("FAR { ?s a :Animal } ?s text:query 'red'", "a"),
        ("FAR { :q :wants ?w } ?s text:query ?w", "a c"),
        ("?s text:query ?w FAR { :q :wants ?w }", "a c"),
        ("?s text:query ?w FAR { ?s a :Animal } :q :wants ?w", "a"),
        ("?s text:query ?w FAR { ?s text:query ?w } :q :wants ?w", "a c"),
        ("FAR { ?s a :Animal } ?s text:query ?w FAR { :q :wants ?w }", "a"),
        ("?s text:query ?w OPTIONAL { FAR { ?s a ?c } } VALUES ?w { 'red' }", "a c"),
        ("FAR { ?s a ?c . :q :wants ?w } { ?s a [] ; text:query ?w MINUS { ?s :p 1 } }", "a"),
        ("?s text:query ?t . (?x [] ?t) text:query ?w FAR { :q :wants ?w . ?x a [] }", "a c"),
    ],
)
def test_words_bound_on_either_side(module_db, far, pattern, answer):
    assert subjects(module_db, far, pattern) == answer


def test_hits_are_sent_though_their_words_are_written_last(module_db, far):
    pattern = "?s text:query ?w FAR { ?s a :Animal } VALUES ?w { 'wolf' }"
    assert subjects(module_db, far, pattern) == "b"
    assert "<urn:x:b>" in far.queries[-1]
