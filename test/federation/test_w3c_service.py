"""The W3C suites for federated queries, with each endpoint replaced by one on the loopback."""

import re
from contextlib import ExitStack

import pytest

from support.program import serving
from support.remote import Answer, allow, remote_endpoint
from support.results import READERS
from support.w3c.answers import assert_same_table, read_expected
from support.w3c.manifest import read_manifest

QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
EVALUATION = read_manifest("sparql/sparql11/service/manifest.ttl")
SYNTAX = read_manifest("sparql/sparql11/syntax-fed/manifest.ttl")
ENDPOINT = re.compile(r"http://[\w.]+/sparql\b")

pytestmark = pytest.mark.usefixtures("shared_data")


def for_each(entries):
    return pytest.mark.parametrize("entry", entries, ids=[entry.name for entry in entries])


def test_every_entry_is_run():
    assert [entry.type for entry in EVALUATION] == ["QueryEvaluationTest"] * 7
    assert [entry.type for entry in SYNTAX] == ["PositiveSyntaxTest11"] * 3


@for_each(SYNTAX)
def test_syntax(store, entry):
    """This only parses."""
    document = entry.action.document
    text = f"BASE <{document.iri}> {document.text()}"
    assert "service" in store.execute("SELECT onto.canonical(%s)", [text]).fetchone()[0]


@for_each(EVALUATION)
def test_evaluation(cluster, store, entry):
    """The endpoints are `ontocache serve`, as some must call others. Those without data fail."""
    result_format, expected = read_expected(entry.result.document)
    with ExitStack() as stack:
        broken = stack.enter_context(remote_endpoint(lambda _: Answer(b"", 500)))
        urls = {}
        contents = [(store, entry.action)]
        for node in entry.action.all(QT + "serviceData"):
            db = stack.enter_context(cluster.database())
            contents.append((db, node))
            urls[node.one(QT + "endpoint").term.value] = db

        # A program connects as it starts, so it must reconnect to see the list.
        for name, db in urls.items():
            urls[name] = stack.enter_context(serving(db)).url + "/sparql"
        listed = ", ".join([broken.url, *urls.values()])
        for db, _ in contents[1:]:
            db.execute(f"ALTER DATABASE {db.info.dbname} SET onto.service_endpoints = '{listed}'")
            db.execute(
                """SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
                   WHERE datname = current_database() AND application_name = 'ontocache'"""
            )
        allow(store, listed)

        def relocated(document):
            return ENDPOINT.sub(lambda found: urls.get(found[0], broken.url), document.text())

        for db, node in contents:
            for data in node.all(QT + "data"):
                db.execute("SELECT onto.load(%s, 'turtle')", [relocated(data.document)])
        query = relocated(entry.action.one(QT + "query").document)
        statement = "SELECT onto.sparql_text(%s, %s)"
        (text,) = store.execute(statement, [query, result_format]).fetchone()
    for name, url in urls.items():
        text = text.replace(url, name)
    assert_same_table(READERS[result_format](text), expected, query, False, False)
