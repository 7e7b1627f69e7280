"""The comparison that the conformance tests rest on must be able to say no."""

from support.isomorphism import isomorphic
from support.rdf import blank, iri


def rings(*names):
    return [
        (blank(node), iri("next"), blank(ring[(index + 1) % len(ring)]))
        for ring in names
        for index, node in enumerate(ring)
    ]


def test_labels_and_order_do_not_matter():
    assert isomorphic(rings("abc", "defghi"), rings("uvwxyz", "rst"))


def test_structure_matters_where_all_nodes_look_alike():
    assert not isomorphic(rings("abc", "def"), rings("abcdef"))


def test_renaming_is_one_to_one():
    assert not isomorphic([(blank("a"),), (blank("b"),)], [(blank("a"),), (blank("a"),)])


def test_duplicates_count():
    assert not isomorphic([(iri("a"),), (iri("a"),), (None,)], [(iri("a"),), (None,), (None,)])
