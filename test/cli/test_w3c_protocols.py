"""The W3C tests of the SPARQL 1.1 Protocol and of the Graph Store Protocol."""

from http import HTTPStatus

import pytest

from support.isomorphism import assert_isomorphic
from support.program import serving
from support.rdf import parse_graph
from support.results import read_json
from support.w3c.manifest import MF, read_manifest

HT = "http://www.w3.org/2011/http#"
CNT = "http://www.w3.org/2011/content#"
UT = "http://www.w3.org/2009/sparql/tests/test-update#"
LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
ROOT = "http://www.example"

PROTOCOL = read_manifest("sparql/sparql11/protocol/manifest.ttl")
GRAPH_STORE = read_manifest("sparql/sparql11/graph-store-protocol/manifest.ttl")


@pytest.fixture(scope="module")
def module_endpoint(module_db):
    with serving(module_db, "--allow-updates", "--public-url", ROOT) as started:
        yield started


def text(node, predicate):
    value = node.one(predicate)
    return value.term.value if value else None


def headers_of(message):
    return {
        text(header, HT + "fieldName"): text(header, HT + "fieldValue")
        for header in message.members(HT + "headers")
    }


def body_of(message):
    body = message.one(HT + "body")
    return body and text(body, CNT + "chars").encode(text(body, CNT + "characterEncoding"))


def names_of(status):
    return {f"StatusCode{status // 100}xx", HTTPStatus(status).phrase.replace(" ", "")}


def check(reply, expected):
    allowed = {each.term.value.split("#")[1] for each in expected.all(MF + "expectedStatus")}
    assert names_of(reply.status) & allowed, reply.text
    for name, value in headers_of(expected).items():
        assert reply.headers[name] == value
    form = text(expected, MF + "expectedFormat")
    if form == "RDF":
        assert reply.type == "text/turtle"
        parse_graph(reply.body, "turtle", ROOT)
    elif form:
        assert reply.type == "application/sparql-results+json"
        assert isinstance(read_json(reply.body), bool) == (form == "boolean")
    if boolean := text(expected, MF + "expectedBoolean"):
        assert read_json(reply.body) is (boolean == "true")
    if graph := body_of(expected):
        assert_isomorphic(*(parse_graph(each, "turtle", ROOT) for each in (reply.body, graph)))


@pytest.mark.usefixtures("shared_data")
def test_the_manifests_are_whole():
    assert (len(PROTOCOL), len(GRAPH_STORE)) == (34, 13)


@pytest.mark.parametrize("entry", PROTOCOL + GRAPH_STORE, ids=lambda entry: entry.name)
def test_w3c(endpoint, store, entry):
    for data in entry.node.all(UT + "graphData"):
        document = data.one(UT + "graph").document.text()
        store.execute("SELECT onto.load(%s::text, graph => %s)", [document, text(data, LABEL)])
    host = {"Host": text(entry.action, HT + "connectionAuthority")}
    variables = {}
    requests = list(entry.action.members(HT + "requests"))
    assert requests
    for request in requests:
        path = text(request, HT + "absolutePath")
        path = "/store" + path.removeprefix("/gsp") if path.startswith("/gsp") else path
        for name, value in variables.items():
            path = path.replace(name, value)
        method, expected = text(request, HT + "methodName"), request.one(HT + "resp")
        reply = endpoint.request(method, path, body_of(request), host | headers_of(request))
        check(reply, expected)
        if variable := text(expected, MF + "expectedLocation"):
            variables[variable] = reply.headers["Location"]
