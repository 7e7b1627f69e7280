"""The tests of W3C's SPARQL entailment suite for the RDFS and the OWL RL regimes."""

import pytest

from support.results import READERS, Table
from support.w3c.answers import assert_same_table, read_expected
from support.w3c.manifest import read_manifest

QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
SD = "http://www.w3.org/ns/sparql-service-description#"
WANTED = {"http://www.w3.org/ns/entailment/RDFS", "http://www.w3.org/ns/owl-profile/RL"}


def regimes(entry):
    for field in SD + "entailmentRegime", SD + "EntailmentProfile":
        node = entry.action.one(field)
        if node:
            is_list = node.term.kind != "iri"
            yield from (
                each.term.value for each in (entry.action.members(field) if is_list else [node])
            )


ENTRIES = {
    entry.name.rpartition("/")[2]: entry
    for entry in read_manifest("sparql/sparql11/entailment/manifest.ttl")
    if WANTED & set(regimes(entry))
}

EXCLUDED = {"simple1": "asks about a class expression that the query spells, not a stored name"}

pytestmark = pytest.mark.usefixtures("shared_data")


def test_every_entry_is_run_or_excluded():
    assert (len(ENTRIES), len(EXCLUDED)) == (40, 1)
    assert set(EXCLUDED) <= set(ENTRIES)


@pytest.mark.parametrize("name", [name for name in ENTRIES if name not in EXCLUDED])
def test_query(module_db, name):
    entry = ENTRIES[name]
    query = entry.action.one(QT + "query").document
    result_format, expected = read_expected(entry.result.document)
    module_db.execute("DELETE FROM onto.triples; DELETE FROM onto.prefixes")
    module_db.execute("SET onto.inference = on; SET onto.infer_hierarchy = on")
    for node in entry.action.all(QT + "data"):
        data = node.document
        module_db.execute("SELECT onto.load(%s, base => %s)", [data.text(), data.iri])
    (text,) = module_db.execute(
        "SELECT onto.sparql_text(%s, %s)", [f"BASE <{query.iri}> {query.text()}", result_format]
    ).fetchone()
    if isinstance(expected, Table):
        assert_same_table(READERS[result_format](text), expected, query.text(), False, False)
    else:
        assert READERS[result_format](text) is expected
