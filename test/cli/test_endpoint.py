"""What `ontocache serve` answers, beyond the W3C tests."""

import gzip
import http.client
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore
from SPARQLWrapper import CSV, JSON, POST, POSTDIRECTLY, SPARQLWrapper

from support.cache import update
from support.cluster import wait_until
from support.program import ENDLESS, FORM, TURTLE, backends, numbers
from support.rdf import iri, literal, parse_graph, parse_nquads, stored_quads
from support.results import read_csv, read_json

SELECT, ASK, CONSTRUCT = "SELECT (1 AS ?x) {}", "ASK {}", "CONSTRUCT { :a :p :b } {}"
JSON_TYPE, XML_TYPE = (f"application/sparql-results+{name}" for name in ("json", "xml"))
JSONLD = "application/ld+json"
SD = "http://www.w3.org/ns/sparql-service-description#"


def objects(db):
    return sorted((quad[2].value, quad[3] and quad[3].value) for quad in stored_quads(db))


@pytest.mark.parametrize(
    ("query", "accept", "expected"),
    [
        (SELECT, None, JSON_TYPE),
        (SELECT, "*/*", JSON_TYPE),
        (SELECT, "application/json", "application/json"),
        (SELECT, "TEXT/CSV; charset=utf-8", "text/csv"),
        (SELECT, f"text/csv;q=0.5, {XML_TYPE} ; q=0.8", XML_TYPE),
        (SELECT, "*/*, text/csv", "text/csv"),
        (SELECT, f"*/*;q=0.1, {JSON_TYPE};q=0", XML_TYPE),
        (SELECT, "text/*", "text/tab-separated-values"),
        (SELECT, "text/html, image/gif, *; q=.2", JSON_TYPE),
        (SELECT, "text/turtle", 406),
        (ASK, f"text/csv, {XML_TYPE};q=0.1", XML_TYPE),
        (ASK, "text/csv", 406),
        (CONSTRUCT, None, "text/turtle"),
        (CONSTRUCT, f"{XML_TYPE}, application/rdf+xml", "application/rdf+xml"),
        (CONSTRUCT, "application/n-triples", "application/n-triples"),
        (CONSTRUCT, JSON_TYPE, 406),
    ],
)
def test_negotiation(endpoint, query, accept, expected):
    reply = endpoint.query(query, accept and {"Accept": accept})
    assert (reply.type if reply.status == 200 else reply.status) == expected


def test_the_format_as_a_parameter(endpoint):
    assert endpoint.query(SELECT, {"Accept": JSON_TYPE}, format="csv").text == "x\r\n1\r\n"


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("/sparql?query=SELECT+*%0A{+?s+?p+}", 400, "line 2, column 9"),
        ("/sparql?query=ASK{?s+no:p+1}", 400, "HINT:  Declare it"),
        ("/sparql?query=ASK{}%00x", 400, "zero byte"),
        ("/sparql?query=ASK{}%23%FF", 400, "invalid byte sequence"),
        ("/sparql?query=ASK{}&inference=perhaps", 400, "perhaps"),
        ("/sparql?query=ASK{}&default-graph-uri=a%22,%5C", 400, 'graph "<a",\\>" is not'),
        ("/sparql?update=CLEAR+ALL", 405, "POST"),
        ("/instances", 400, '"expression"'),
        ("/instances?expression=Thing+and+Femal", 400, "At character 11"),
        ("/store?graph=urn:x:g", 404, "does not exist"),
        ("/store?graph=urn:x:g>{}}", 400, "not an absolute IRI"),
        ("/store?graph=urn:x:g&default", 400, "more than one"),
        ("/sparqlx", 404, "/sparql"),
    ],
)
def test_errors(endpoint, path, status, message):
    reply = endpoint.get(path)
    assert (reply.status, reply.type) == (status, "text/plain") and message in reply.text


def test_notices_become_headers(endpoint):
    for _ in range(2):
        reply = endpoint.query("ASK { ?s <http://www.bigdata.com/queryHints#é> 1 }")
        assert "#??> has no special meaning here DETAIL:" in reply.headers["X-Notice"]
    assert "X-Notice" not in endpoint.query(ASK).headers
    reply = endpoint.request("PUT", "/store?default", "", TURTLE)
    assert reply.headers.get_all("X-Notice") == ["NOTICE:  document holds no triples"]


def test_parameters_last_for_one_request(endpoint, store):
    update(store, "INSERT DATA { :a a :C . :C rdfs:subClassOf :D . GRAPH :g { :b a :D } }")
    query = "SELECT ?x { ?x a :D }"
    for _ in range(2):
        assert endpoint.query(query, inference="true").answer() == ["urn:x:a"]
        assert endpoint.query(query).answer() == []
        assert endpoint.query(query, union_default_graph="true").answer() == ["urn:x:b"]
        assert endpoint.query(query, default_graph_uri="urn:x:g").answer() == ["urn:x:b"]
        assert endpoint.query(query, default_graph_uri="").answer() == []
    request = urlencode({"update": "INSERT { ?x :p 1 } WHERE { ?x a :D }", "inference": "on"})
    assert endpoint.request("POST", "/sparql", request, FORM).status == 204
    assert endpoint.query("SELECT ?x { ?x :p 1 }").answer() == ["urn:x:a"]


def test_instances(endpoint, store):
    update(store, "INSERT DATA { :a a :C . [] a :C . :b a :D . :C rdfs:subClassOf :D }")
    assert endpoint.get("/instances", expression="D").answer() == ["urn:x:a", "urn:x:b"]
    reply = endpoint.request(
        "POST", "/instances", "expression=not+C", FORM | {"Accept": "text/csv"}
    )
    assert reply.text == "instance\r\nurn:x:b\r\n"


def test_service_description(endpoint, serve, store):
    update(store, "CREATE GRAPH :g")
    for server, languages in (endpoint, {"Query", "Update"}), (serve(), {"Query"}):
        triples = parse_graph(server.get("/sparql").body, "turtle", "")
        said = {(p.value.removeprefix(SD), o.value) for _, p, o in triples}
        assert {("endpoint", f"{server.url}/sparql"), ("name", "urn:x:g")} <= said
        assert ("feature", f"{SD}BasicFederatedQuery") in said
        assert {o for p, o in said if p == "supportedLanguage"} == {
            f"{SD}SPARQL11{name}" for name in languages
        }


@pytest.mark.parametrize("count", [10, 200], ids=["whole", "streamed"])
def test_gzip(endpoint, count):
    query = f"SELECT * {{ {numbers('a', count)} {numbers('b', count)} }}"
    plain = endpoint.query(query, {"Accept-Encoding": "gzip;q=0, br"})
    packed = endpoint.query(query, {"Accept-Encoding": "deflate, gzip"})
    assert len(read_json(plain.body).solutions) == count * count
    assert (plain.headers["Content-Length"] is None) == (count == 200)
    assert packed.headers["Content-Encoding"] == "gzip"
    assert gzip.decompress(packed.body) == plain.body


def test_a_late_error_does_not_pass_for_the_end(endpoint):
    pattern = f"{{ {numbers('a', 200)} {numbers('b', 200)} }} UNION {{ BIND('\\u0001' AS ?a) }}"
    with pytest.raises(http.client.IncompleteRead):
        endpoint.query(f"SELECT * {{ {pattern} }}", format="xml")
    assert endpoint.query(ASK).answer()


def test_a_failed_put_keeps_the_graph(endpoint, store):
    path = "/store?graph=urn:x:g"
    assert endpoint.request("PUT", path, "<urn:x:a> <urn:x:p> 1 .", TURTLE).status == 201
    trig = "<urn:x:other> { <urn:x:a> <urn:x:p> 2 }"
    for status, target, body, headers in [
        (400, path, "<urn:x:a> <urn:x:p> 2 . oops", TURTLE),
        (400, path, trig, TURTLE),
        (415, path, trig, {"Content-Type": "application/trig"}),
        (415, path, "<urn:x:a> <urn:x:p> 2 .", FORM),
        (400, path, "--b\r\noops", {"Content-Type": "multipart/form-data; boundary=b"}),
        (412, path, "", TURTLE | {"If-None-Match": "*"}),
        (412, path, "", TURTLE | {"If-Match": '"other"'}),
        (400, "/store?grahp=urn:x:g", "", TURTLE),
    ]:
        assert endpoint.request("PUT", target, body, headers).status == status
    assert endpoint.request("DELETE", "/store").status == 400
    assert objects(store) == [("1", "urn:x:g")]


def test_jsonld(endpoint, store):
    sent, wanted = {"Content-Type": JSONLD}, {"Accept": f'{JSONLD};profile="x", */*;q=0.1'}
    node = {"@id": "urn:x:a", "urn:x:p": [{"@value": "v"}]}
    graph = {"@id": "urn:x:g", "@graph": [node]}
    path = "/store?graph=urn:x:g"
    assert endpoint.request("PUT", path, json.dumps(node), sent).status == 201
    assert endpoint.request("PUT", path, json.dumps(graph), sent).status == 204
    for target in "/store?graph=urn:x:h", "/store?default":
        refusal = endpoint.request("PUT", target, json.dumps(graph), sent)
        assert (refusal.status, "is for one graph" in refusal.text) == (400, True)
    assert endpoint.request("PUT", path, '{"plain": "JSON"}', sent).status >= 400
    assert endpoint.request("PUT", path, '{"@context": "urn:x:absent"}', sent).status == 400
    assert json.loads(endpoint.get("/store", wanted, graph="urn:x:g").body) == [node]
    assert json.loads(endpoint.get("/store", wanted).body) == [graph]

    store.execute("INSERT INTO onto.contexts VALUES ('urn:x:c', %s)", ['{"@context": {}}'])
    whole = {"@context": "urn:x:c", "@graph": [node, graph | {"@id": "urn:x:h"}]}
    assert endpoint.request("PUT", "/store", json.dumps(whole), sent).status == 204
    assert {quad[3] and quad[3].value for quad in stored_quads(store)} == {None, "urn:x:h"}
    reply = endpoint.query("DESCRIBE :a", wanted)
    assert (reply.type, json.loads(reply.body)) == (JSONLD, [node])
    assert "http://www.w3.org/ns/formats/JSON-LD" in endpoint.get("/sparql", wanted).text


@pytest.mark.parametrize(
    ("media", "document"),
    [("text/obo", "[Term]\nid: urn:x:a"), ("text/owl-functional", "Ontology(<urn:x:a>)")],
)
def test_put_an_ontology(endpoint, media, document):
    reply = endpoint.request("PUT", "/store?graph=urn:x:g", document, {"Content-Type": media})
    assert reply.status == 201
    assert endpoint.query("ASK { GRAPH <urn:x:g> { <urn:x:a> a ?type } }").answer()


def test_a_failed_upload_does_not_spoil_the_next(endpoint):
    for padding in 40_000, 70_000, 4_000_000:
        assert (
            endpoint.request("PUT", "/store?default", "oops .".ljust(padding), TURTLE).status == 400
        )
        assert endpoint.request("PUT", "/store?default", "<a> <b> 1 .", TURTLE).status == 204


def test_head_of_an_endless_answer(endpoint, store):
    reply = endpoint.request("HEAD", "/sparql?" + urlencode({"query": ENDLESS}))
    assert (reply.status, reply.type, reply.body) == (200, JSON_TYPE, b"")
    wait_until(lambda: not backends(store))


def test_puts_at_once_do_not_mix(endpoint, store):
    def put(number):
        body = f"<urn:x:a> <urn:x:p> {number} ."
        return endpoint.request("PUT", "/store?graph=urn:x:g", body, TURTLE).status

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(put, range(16))) == [201] + [204] * 15
    assert len(objects(store)) == 1


def test_the_whole_store(endpoint, store):
    update(store, "INSERT DATA { GRAPH :old { :a :p 0 } }")
    document = b'<urn:x:a> <urn:x:p> "1" .\n<urn:x:a> <urn:x:p> "2" <urn:x:g> .\n'
    headers = {"Content-Type": "application/n-quads", "Content-Encoding": "gzip"}
    assert endpoint.request("PUT", "/store", gzip.compress(document), headers).status == 204
    assert parse_nquads(endpoint.get("/store").text) == parse_nquads(document.decode())


def test_a_graph_is_what_was_stored(serve, store):
    update(store, "INSERT DATA { :a a :C . :C rdfs:subClassOf :D . GRAPH :g { :b :p 1 } }")
    endpoint = serve(PGOPTIONS="-c onto.inference=on -c onto.union_default_graph=on")
    assert len(endpoint.query("SELECT ?s { ?s ?p ?o }").answer()) == 4
    assert len(parse_graph(endpoint.get("/store?default").body, "turtle", "")) == 2


def test_curl(endpoint, store, tmp_path):
    def curl(path, *arguments):
        line = ["curl", "-sS", "--fail", "--compressed", *arguments, endpoint.url + path]
        return subprocess.check_output(line, cwd=tmp_path)

    (tmp_path / "a.ttl").write_text("".join(f"<urn:x:a> <urn:x:p> {n} .\n" for n in range(5000)))
    (tmp_path / "b.nt").write_text('<urn:x:b> <urn:x:p> "x" .\n')
    curl("/store?default", "-T", "b.nt", "-H", "Content-Type: application/n-triples")
    curl("/store?graph=urn:x:g", "-F", "note=hello", "-F", "one=@a.ttl", "-F", "two=@b.nt")
    curl("/sparql", "--data-urlencode", "update=INSERT DATA { GRAPH :g { :c :p 'a&b' } }")
    assert len(stored_quads(store)) == 5003
    query = "query=SELECT ?o { GRAPH :g { :c :p ?o } }"
    answer = curl("/sparql", "-G", "--data-urlencode", query)
    assert read_json(answer).solutions == [{"o": literal("a&b")}]


def test_rdflib(endpoint, store):
    url = endpoint.url + "/sparql"
    graph = rdflib.Graph(SPARQLUpdateStore(url, url), identifier=rdflib.URIRef("urn:x:g"))
    a, p = rdflib.URIRef("urn:x:a"), rdflib.URIRef("urn:x:p")
    graph.add((a, p, rdflib.Literal('é "q"', lang="fr")))
    graph.add((a, p, rdflib.Literal(2)))
    assert len(graph) == 2
    graph.remove((a, p, rdflib.Literal(2)))
    assert list(graph) == [(a, p, rdflib.Literal('é "q"', lang="fr"))]
    assert graph.query("ASK { ?s ?p ?o }").askAnswer
    assert len(graph.query("CONSTRUCT WHERE { ?s ?p ?o }").graph) == 1
    assert stored_quads(store)[0][3] == iri("urn:x:g")


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_sparqlwrapper(endpoint):
    def send(text, result_format=None, method=None):
        client = SPARQLWrapper(endpoint.url + "/sparql")
        client.setQuery(text)
        if result_format:
            client.setReturnFormat(result_format)
        if method:
            client.setMethod(POST)
            client.setRequestMethod(method)
        return client.query()

    send("INSERT DATA { :a :p 'é' }", method=POSTDIRECTLY)
    query = "SELECT ?o { ?s ?p ?o }"
    assert send(query, JSON).convert()["results"]["bindings"][0]["o"]["value"] == "é"
    assert send(query).convert().getElementsByTagName("literal")[0].firstChild.data == "é"
    assert read_csv(send(query, CSV).convert().decode()).solutions == [{"o": literal("é")}]
    assert list(send("DESCRIBE :a").convert().objects()) == [rdflib.Literal("é")]
