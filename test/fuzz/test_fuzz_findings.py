"""Inputs that `make fuzz` found, cut down."""

import pytest

from support.sparql import failure


@pytest.mark.parametrize("axiom", ["⊤ SubClassOf _:", "_: SubClassOf ⊤", "<x:a> SameAs _: "])
def test_blank_node_needs_a_label(module_db, axiom):
    """Stored, it would be dumped as a term that no restore could read."""
    error = failure(module_db.execute, "SELECT onto.add_axiom(%s)", [axiom])
    assert error.sqlstate == "42601"
    assert error.message_hint == "The blank node has no label."
