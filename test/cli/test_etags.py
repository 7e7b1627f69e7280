"""A 304 comes for as long as the answer holds, and no longer."""

import random
from urllib.parse import urlencode

import pytest

from support.cache import counter, update
from support.environment import SEED, scaled
from support.program import numbers

SMALL = "SELECT ?o { :a :p ?o }"
LARGE = f"SELECT * {{ :a :p ?o {numbers('x', 100)} {numbers('y', 100)} }}"
PATHS = {
    "select": "/sparql?" + urlencode({"query": SMALL}),
    "ask": "/sparql?" + urlencode({"query": "ASK { :a :p :c }"}),
    "new nodes": "/sparql?" + urlencode({"query": "CONSTRUCT { [] :q ?o } { :a :p ?o }"}),
    "streamed": "/sparql?" + urlencode({"query": LARGE}),
    "instances": "/instances?expression=inverse+p+some+Thing",
    "graph": "/store?default",
}


def again(endpoint, path, earlier, headers=None):
    return endpoint.get(path, {"If-None-Match": earlier.headers["ETag"]} | (headers or {}))


@pytest.mark.parametrize("mode", ["on", "exact"])
@pytest.mark.parametrize("path", PATHS.values(), ids=PATHS)
def test_a_tag_holds_until_the_answer_changes(serve, store, path, mode):
    endpoint = serve(PGOPTIONS=f"-c onto.cache={mode}")
    update(store, "INSERT DATA { :a :p :b }")
    first = endpoint.get(path)
    assert (first.headers["X-Cache"], first.headers["Cache-Control"]) == ("miss", "no-cache")
    update(store, "INSERT DATA { GRAPH :elsewhere { :x :q :y } }")
    held = again(endpoint, path, first)
    assert (held.status, held.body, held.headers["X-Cache"]) == (304, b"", "hit")
    repeated = endpoint.get(path)
    assert repeated.body == first.body and repeated.headers["X-Cache"] == "hit"
    assert held.headers["ETag"] == repeated.headers["ETag"] == first.headers["ETag"]

    update(store, "INSERT DATA { :a :p :c }")
    changed = again(endpoint, path, first)
    assert (changed.status, changed.headers["X-Cache"]) == (200, "miss")
    assert changed.body != first.body
    assert again(endpoint, path, changed).status == 304


def test_an_answer_too_large_to_cache_keeps_its_tag(endpoint, store, configure):
    configure("onto.cache_size", "400kB")
    update(store, "INSERT DATA { :a :p :b }")
    path = PATHS["streamed"]
    first = endpoint.get(path)
    assert counter(store, "entries") == 0
    assert again(endpoint, path, first).status == 304
    update(store, "DELETE DATA { :a :p :b }; INSERT DATA { :a :p :c }")
    assert again(endpoint, path, first).status == 200


def test_a_small_answer_keeps_its_tag_without_the_cache(endpoint, serve, store):
    first = endpoint.get(PATHS["select"])
    held = again(serve(PGOPTIONS="-c onto.cache=off"), PATHS["select"], first)
    assert (held.status, held.headers["X-Cache"]) == (304, "miss")


@pytest.mark.parametrize("query", [SMALL, LARGE], ids=["whole", "streamed"])
def test_a_tag_depends_on_all_that_the_answer_does(endpoint, store, query):
    update(store, "INSERT DATA { :a :p 1; :q 2 . :q rdfs:subPropertyOf :p GRAPH :g { :a :p 3 } }")
    known = {"If-None-Match": f'"other", {endpoint.query(query).headers["ETag"]}'}
    assert endpoint.query(query, known).status == 304
    for change in [
        {"format": "xml"},
        {"inference": "on"},
        {"union_default_graph": "on"},
        {"default_graph_uri": "urn:x:g"},
    ]:
        assert endpoint.query(query, known, **change).status == 200
    assert endpoint.query(query.replace("?o", "?z"), known).status == 200
    update(store, "INSERT DATA { <urn:y:a> <urn:y:p> 4 }")
    with_prefix = "UPDATE onto.prefixes SET iri = %s WHERE prefix = ''"
    store.execute(with_prefix, ["urn:y:"])
    assert endpoint.query(query, known).status == 200
    store.execute(with_prefix, ["urn:x:"])


@pytest.mark.parametrize("query", [SMALL, LARGE], ids=["whole", "streamed"])
def test_a_volatile_answer_never_holds(endpoint, store, query):
    update(store, "INSERT DATA { :a :p 1 }")
    query = f"SELECT * {{ {{ {query} }} BIND(RAND() AS ?r) }}"
    assert (
        endpoint.query(query, {"If-None-Match": endpoint.query(query).headers["ETag"]}).status
        == 200
    )


def test_a_caching_client_is_never_stale(endpoint, store):
    rng = random.Random(SEED)
    update(store, "INSERT DATA { :a :p :always }")
    kept = {path: endpoint.get(path) for path in PATHS.values()}
    statuses = set()
    for _ in range(scaled(60)):
        triple = f":{rng.choice('ab')} :{rng.choice('pq')} :{rng.choice('bc')}"
        update(store, f"{rng.choice(['INSERT', 'DELETE'])} DATA {{ {triple} }}")
        path = rng.choice(list(kept))
        reply = again(endpoint, path, kept[path])
        statuses.add(reply.status)
        if reply.status != 304:
            kept[path] = reply
        assert kept[path].body == endpoint.get(path).body
    assert statuses == {200, 304}
