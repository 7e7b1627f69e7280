"""The W3C suites of JSON-LD 1.1, toRdf and fromRdf, from their manifests."""

import json
import re
from collections import Counter

import psycopg
import pytest

from support.documents import export, load_error, read
from support.environment import SHARED_DATA
from support.isomorphism import assert_isomorphic
from support.rdf import parse_nquads

FOLDER = SHARED_DATA / "jsonld"
BASE = "https://w3c.github.io/json-ld-api/tests/"

# A test is left out only if it sets one of these options, for which there is no argument.
NO_SUCH_OPTION = {
    "specVersion=json-ld-1.0": "it expects what only a processor of JSON-LD 1.0 gives",
    "processingMode=json-ld-1.0": "every document is read as JSON-LD 1.1",
    "rdfDirection=i18n-datatype": "a direction is dropped, which is the default",
    "rdfDirection=compound-literal": "a direction is dropped, which is the default",
    "useNativeTypes=True": "literals are written as strings, which is the default",
    "useRdfType=True": "rdf:type is written as @type, which is the default",
}

# The standard drops a triple with an ill-formed or relative IRI, as on_error => 'skip' does.
NEED_SKIP = {"te060", "te111", "te112", "tli12", "tli14", *(f"twf0{n}" for n in "123457")}


def entries(suite):
    manifest = FOLDER / f"{suite}-manifest.jsonld"
    return json.loads(manifest.read_text())["sequence"] if manifest.exists() else []


def exclusion(entry):
    options = (f"{name}={value}" for name, value in entry.get("option", {}).items())
    return next((option for option in options if option in NO_SUCH_OPTION), None)


def cases(suite):
    return [pytest.param(e, id=e["@id"][1:]) for e in entries(suite) if not exclusion(e)]


def text_of(path):
    return (FOLDER / path).read_bytes().decode()


@pytest.fixture(scope="module")
def store(module_db):
    """Any file of the suite can be a context."""
    for path in FOLDER.rglob("*.jsonld"):
        if "\\u0000" not in (text := text_of(path)):
            url = BASE + str(path.relative_to(FOLDER))
            module_db.execute("INSERT INTO onto.contexts VALUES (%s, %s)", [url, text])
    return module_db


@pytest.mark.usefixtures("shared_data")
def test_exclusions_are_counted():
    assert Counter(map(exclusion, entries("toRdf"))) == {
        None: 444,
        "specVersion=json-ld-1.0": 11,
        "processingMode=json-ld-1.0": 8,
        "rdfDirection=i18n-datatype": 2,
        "rdfDirection=compound-literal": 2,
    }
    assert Counter(map(exclusion, entries("fromRdf"))) == {
        None: 41,
        "specVersion=json-ld-1.0": 1,
        "useNativeTypes=True": 3,
        "useRdfType=True": 1,
        "rdfDirection=i18n-datatype": 4,
        "rdfDirection=compound-literal": 4,
    }


def input_of(entry):
    """The option expandContext is the same as a first context of the document."""
    text = text_of(entry["input"])
    if context := entry.get("option", {}).get("expandContext"):
        return json.dumps({"@context": BASE + context, "@graph": json.loads(text)})
    return text


@pytest.mark.parametrize("entry", cases("toRdf"))
def test_to_rdf(store, entry):
    content = input_of(entry)
    options = {"base": entry.get("option", {}).get("base", BASE + entry["input"])}
    if "expectErrorCode" in entry:
        message = load_error(store, content, format="jsonld", **options).message_primary
        assert re.search(rf"at line \d+, column \d+: {entry['expectErrorCode']}:", message)
        return
    if entry["@id"][1:] in NEED_SKIP:
        assert "'keep'" in load_error(store, content, **options).message_hint
        options["on_error"] = "skip"
    quads = read(store, content, format="jsonld", **options)
    if "expect" in entry:
        assert_isomorphic(quads, parse_nquads(text_of(entry["expect"])))
    else:
        assert quads
    assert_isomorphic(read(store, content, **options), quads)


def unordered(value, key=None):
    """For the suite's comparison, in which only lists and JSON literals have an order."""
    if key == "@value":
        return json.dumps(value, sort_keys=True)
    if isinstance(value, dict):
        return sorted((name, unordered(member, name)) for name, member in value.items())
    if isinstance(value, list):
        items = [repr(unordered(item)) for item in value]
        return items if key == "@list" else sorted(items)
    return value


@pytest.mark.parametrize("entry", cases("fromRdf"))
def test_from_rdf(module_db, entry):
    """The quads are inserted, since a load would give the blank nodes fresh labels."""
    rows = [
        [term and repr(term) for term in quad] for quad in parse_nquads(text_of(entry["input"]))
    ]
    with module_db.transaction(force_rollback=True):
        module_db.cursor().executemany("INSERT INTO onto.triples VALUES (%s, %s, %s, %s)", rows)
        if "expectErrorCode" in entry:
            with pytest.raises(psycopg.DatabaseError, match=entry["expectErrorCode"]):
                export(module_db, "jsonld")
            return
        document = export(module_db, "jsonld")
    assert unordered(json.loads(document)) == unordered(json.loads(text_of(entry["expect"])))
