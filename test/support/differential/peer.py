"""The longer run of `make test-peer`: the extension, pyoxigraph and the evaluator must agree."""

import pyoxigraph as ox
import pytest

from support.differential.expressions import Aggregate, Call, Exists
from support.differential.generator import Generator
from support.differential.model import Dataset, Variable
from support.differential.paths import Alternative, Inverse, NegatedSet, Repetition, Sequence
from support.differential.patterns import (
    ANONYMOUS,
    Bind,
    Graph,
    Group,
    Minus,
    Optional,
    Triple,
    Values,
)
from support.differential.queries import DescribeQuery, Select
from support.differential.shrinking import within
from support.differential.trial import Case, Extension, Trial
from support.differential.updates import Transfer
from support.environment import SEED, scaled
from support.rdf import Term, parse_nquads, parse_term
from support.results import read_json


def _somewhere(kind, condition):
    return lambda tree: any(map(condition, within((tree,), kind)))


def _contains(node, kind):
    return any(True for _ in within(node, kind))


def _may_be_empty(node):
    return any(path.modifier != "+" for path in within(node, Repetition))


def _compares_end_of_path(tree):
    ends = {
        end
        for triple in within(tree, Triple)
        for end in (triple.subject, triple.object)
        if _may_be_empty(triple) or _contains(triple, Inverse | NegatedSet)
    }
    equalities = (call for call in within(tree, Call) if call.function.endswith(("=", "IN")))
    return any(ends.intersection(within(call, Variable)) for call in equalities)


def _counts_anonymous_nodes(select):
    return any(call.distinct and not call.argument for call in within(select, Aggregate)) and any(
        ANONYMOUS in (triple.subject, triple.object) or _contains(triple, Sequence)
        for triple in within(select, Triple)
    )


def _is_more_than_quads(graph):
    return _contains(graph, Select | Minus | Values) or graph.name in within(
        graph.pattern, Variable
    )


def _exists_names_outsiders(group):
    return any(
        variable.name not in group.variables()
        for exists in within(group, Exists)
        for variable in within(exists, Variable)
    )


# Where pyoxigraph departs from the standard, with the section that settles it. Such queries are
# left out here; test_sparql_differential.py holds the extension to the standard's answer.
DEPARTURES = {
    "13.2.1: the default graph is a merge, without duplicates": _somewhere(
        Dataset, lambda dataset: len(dataset.default) > 1
    ),
    "16.4: what DESCRIBE gives is up to the engine": _somewhere(DescribeQuery, bool),
    "17.4.1.9: IN () is false and NOT IN () true": _somewhere(
        Call, lambda call: call.function.endswith("IN") and len(call.arguments) == 1
    ),
    "18.2.2: a filter sees only the variables of its own group": _somewhere(
        Group, lambda group: any(map(_exists_names_outsiders, within(group, Group)))
    ),
    "18.2.4.1: GROUP BY (?x AS ?y) binds ?y": _somewhere(
        Select,
        lambda select: any(
            isinstance(key, Bind) and isinstance(key.expression, Variable)
            for key in select.group_by
        ),
    ),
    "18.3.1: blank nodes of a pattern are no part of its solutions": _somewhere(
        Select, _counts_anonymous_nodes
    ),
    "18.4: either end of a path may be a literal": _compares_end_of_path,
    "18.4: an alternative is a union, which keeps duplicates": _somewhere(
        Triple,
        lambda triple: (
            not isinstance(triple.predicate, Repetition)
            and _contains(triple, Alternative | NegatedSet)
        ),
    ),
    "18.4: a path of length zero matches a term that is not in the graph": _somewhere(
        Triple,
        lambda triple: (
            _may_be_empty(triple)
            and any(isinstance(end, Term) for end in (triple.subject, triple.object))
        ),
    ),
    "18.4: between variables, it matches only the nodes of the active graph": _somewhere(
        Graph, _may_be_empty
    ),
    "18.5: MINUS compares only the variables of its own two sides": _somewhere(
        Optional, lambda optional: _contains(optional, Minus)
    ),
    "18.5.1.2: COUNT leaves out errors": _somewhere(
        Aggregate, lambda call: call.function == "COUNT" and isinstance(call.argument, Call)
    ),
    "18.6: GRAPH matches in each graph, and binds its variable afterwards": _somewhere(
        Graph, _is_more_than_quads
    ),
    "18.6: EXISTS substitutes terms for variables": _somewhere(
        Exists, lambda exists: _contains(exists, Minus | Select) or _may_be_empty(exists)
    ),
    "Update 3.2.3-5: the destination is created, even if it stays empty": _somewhere(
        Transfer, bool
    ),
}


class Oxigraph:
    def __init__(self):
        self.store = ox.Store()

    @staticmethod
    def _quads(quads):
        lines = (" ".join(map(str, filter(None, quad))) + " .\n" for quad in quads)
        return ox.parse("".join(lines), ox.RdfFormat.N_QUADS)

    def write(self, deleted, inserted):
        for quad in self._quads(deleted):
            self.store.remove(quad)
        self.store.extend(self._quads(inserted))

    def answers(self, case):
        result = self.store.query(str(case.query))
        if case.gives_graph:
            text = result.serialize(format=ox.RdfFormat.N_TRIPLES).decode()
            yield "pyoxigraph", [quad[:3] for quad in parse_nquads(text)]
        else:
            yield "pyoxigraph", read_json(result.serialize(format=ox.QueryResultsFormat.JSON))

    def update(self, request):
        try:
            self.store.update(str(request))
        except RuntimeError:
            return False
        return True

    def contents(self):
        quads = parse_nquads(self.store.dump(format=ox.RdfFormat.N_QUADS).decode())
        return quads, [parse_term(str(name)) for name in self.store.named_graphs()]


class PeerTrial(Trial):
    def generator_for(self, dice):
        """pyoxigraph stores numbers by value, so 01 and 1 are one term to it."""
        return Generator(dice, ones=[])

    def new_case(self, dice):
        return Case(self.generator_for(dice).query())

    def is_comparable(self, node):
        return not any(departs(node) for departs in DEPARTURES.values())


@pytest.fixture(params=["pyoxigraph", "extension"])
def engine(request):
    """Both get the same work from the same seed."""
    return Oxigraph() if request.param == "pyoxigraph" else Extension(request.getfixturevalue("db"))


@pytest.mark.parametrize("quads", [12, 45, 100])
def test_queries(engine, quads):
    PeerTrial(engine, f"peer queries {quads} {SEED}").run_queries(quads, scaled(1000))


def test_updates(engine):
    PeerTrial(engine, f"peer updates {SEED}").run_updates(40, scaled(1000))
