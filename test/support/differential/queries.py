"""Subqueries, solution modifiers (18.2.4, 18.2.5) and the query forms (16)."""

import itertools
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from support.differential.expressions import (
    DECIMAL,
    GroupSolution,
    evaluate,
    holds,
    precedes,
    sort_key,
)
from support.differential.model import Dataset, Unspecified, Variable
from support.differential.patterns import Bind, Group, Joined
from support.isomorphism import assert_isomorphic
from support.rdf import Term, blank

_fresh_labels = (f"fresh{number}" for number in itertools.count())


def respelled(term):
    """Engines may write a computed decimal as 2.0; the evaluator writes 2."""
    if term and term.datatype == DECIMAL:
        return term._replace(value=term.value.removesuffix(".0"))
    return term


@dataclass(frozen=True)
class OrderKey:
    expression: object
    descending: bool

    def __str__(self):
        return f"{'DESC' if self.descending else 'ASC'}({self.expression})"


def _target(item):
    return item.variable if isinstance(item, Bind) else item


def _listed(items):
    return " ".join(item.assignment() if isinstance(item, Bind) else str(item) for item in items)


def _extended(solutions, items, context):
    for item in items:
        if isinstance(item, Bind):
            solutions = item.apply(solutions, context)
    return solutions


@dataclass(frozen=True)
class Select(Joined):
    where: Group
    columns: tuple = ()  # of Variable and Bind; none for *
    distinct: bool = False
    aggregated: bool = False
    group_by: tuple = ()  # of Variable and Bind
    having: tuple = ()
    order_by: tuple = ()
    offset: int = 0
    limit: int | None = None
    values: object = None

    def __str__(self):
        return f"{{ {self.text()} }}"

    def text(self, dataset=""):
        clauses = [
            f"SELECT {'DISTINCT ' * self.distinct}{_listed(self.columns) or '*'}",
            f"{dataset}WHERE {self.where}",
            self.group_by and f"GROUP BY {_listed(self.group_by)}",
            self.having and "HAVING " + " ".join(f"({condition})" for condition in self.having),
            self.order_by and f"ORDER BY {_listed(self.order_by)}",
            self.offset and f"OFFSET {self.offset}",
            self.limit is not None and f"LIMIT {self.limit}",
            self.values and str(self.values),
        ]
        return " ".join(filter(None, clauses))

    def variables(self):
        if self.columns:
            return {_target(column).name for column in self.columns}
        return self.where.variables() | (self.values.variables() if self.values else set())

    def _groups(self, solutions, context):
        names = [_target(key).name for key in self.group_by]
        groups = defaultdict(list) if names else {frozenset(): []}
        keyed = _extended(solutions, self.group_by, context)
        for solution, keys in zip(solutions, keyed, strict=True):
            groups[frozenset((n, keys[n]) for n in names if n in keys)].append(solution)
        return [GroupSolution(keys, members) for keys, members in groups.items()]

    def ranked(self, context):
        """Lists, before the slice, each row with the ORDER BY keys of the solutions behind it."""
        names = self.variables()
        context = replace(context, outer={n: t for n, t in context.outer.items() if n in names})
        solutions = self.where.solutions(context)
        if self.aggregated:
            groups = self._groups(solutions, context)
            solutions = [group for group in groups if holds(self.having, group, context)]
        if self.values:
            solutions = self.values.apply(solutions, context)

        rows = [
            (
                frozenset(item for item in solution.items() if item[0] in names),
                [[evaluate(key.expression, solution, context) for key in self.order_by]],
            )
            for solution in _extended(solutions, self.columns, context)
        ]
        for position, key in reversed(list(enumerate(self.order_by))):
            rows.sort(key=lambda row, i=position: sort_key(row[1][0][i]), reverse=key.descending)
        return list(_keys_by_row(rows).items()) if self.distinct else rows

    def must_precede(self, keys, other_keys):
        for key, a, b in zip(self.order_by, keys, other_keys, strict=True):
            if a != b:
                return precedes(b, a) if key.descending else precedes(a, b)
        return False

    def slice(self, rows):
        return rows[self.offset :][: self.limit]

    def slice_is_determined(self, rows, context):
        """Whether every order that the standard allows puts the same rows in the slice."""
        kept = self.slice(rows)
        if not kept:
            return True
        for cut in (self.offset, self.offset + len(kept)):
            context.budget.spend(cut * (len(rows) - cut))
            for (a, a_keys), (b, b_keys) in itertools.product(rows[:cut], rows[cut:]):
                if a != b and not all(self.must_precede(a_keys[0], keys) for keys in b_keys):
                    return False
        return True

    def solutions(self, context):
        rows = self.ranked(context)
        if not self.slice_is_determined(rows, context):
            raise Unspecified("which rows a slice keeps")
        return [dict(row) for row, _ in self.slice(rows)]


def _keys_by_row(rows):
    keys_by_row = defaultdict(list)
    for row, keys in rows:
        keys_by_row[row] += keys
    return keys_by_row


def instantiate(templates, solutions, context):
    """Fills in (subject, predicate, object[, graph]), leaving out what is not RDF (16.2)."""
    statements = set()
    for solution in solutions:
        fresh = defaultdict(lambda: blank(next(_fresh_labels)))
        for template in templates:
            terms = [
                fresh[item]
                if isinstance(item, Term) and item.kind == "blank"
                else context.resolve(item, solution)
                for item in template
            ]
            if not all(terms):
                continue
            subject, predicate, _, *graph = terms
            if graph and graph[0].kind == "blank":
                raise Unspecified("a blank node as the name of a graph")
            if subject.kind != "literal" and all(t.kind == "iri" for t in (predicate, *graph)):
                statements.add(tuple(terms))
    return statements


def template_text(templates):
    def statement(template):
        triple = " ".join(map(str, template[:3]))
        return f"GRAPH {template[3]} {{ {triple} }}" if template[3:] else f"{triple} ."

    return f"{{ {' '.join(map(statement, templates))} }}"


# A form's checker() evaluates it, and returns a function that asserts that an answer is right.


@dataclass(frozen=True)
class SelectQuery:
    dataset: Dataset
    select: Select

    def __str__(self):
        return self.select.text(self.dataset)

    def checker(self, context):
        select = self.select
        rows = select.ranked(context)
        kept = select.slice(rows)
        allowed = kept if select.slice_is_determined(rows, context) else rows
        keys_by_row = _keys_by_row(rows)
        given = {item for item in context.bindings.items() if item[0] in select.variables()}

        def check(table):
            assert set(table.variables) == select.variables()
            actual = [frozenset((n, respelled(t)) for n, t in s.items()) for s in table.solutions]
            assert all(given <= row for row in actual), "a projected binding is missing"
            actual = [row - given for row in actual]
            got, wanted = Counter(actual), Counter(row for row, _ in allowed)
            assert len(actual) == len(kept) and got <= wanted, (
                f"{len(actual)} rows, {len(kept)} expected\n"
                f"missing: {[dict(row) for row in wanted - got][:5]}\n"
                f"unexpected: {[dict(row) for row in got - wanted][:5]}"
            )
            for a, b in itertools.pairwise(actual):
                pairs = itertools.product(keys_by_row[b], keys_by_row[a])
                assert not all(select.must_precede(*p) for p in pairs), f"{a} comes before {b}"

        check.is_trivial = not kept
        return check


@dataclass(frozen=True)
class AskQuery:
    dataset: Dataset
    where: Group

    def __str__(self):
        return f"ASK {self.dataset}{self.where}"

    def checker(self, context):
        expected = bool(self.where.solutions(context))

        def check(answer):
            assert answer is expected, f"{expected} expected"

        check.is_trivial = not expected
        return check


def _graph_checker(expected):
    def check(triples):
        assert_isomorphic({tuple(map(respelled, triple)) for triple in triples}, expected)

    check.is_trivial = not expected
    return check


@dataclass(frozen=True)
class ConstructQuery:
    dataset: Dataset
    templates: tuple
    where: Group

    def __str__(self):
        return f"CONSTRUCT {template_text(self.templates)} {self.dataset}WHERE {self.where}"

    def checker(self, context):
        solutions = self.where.solutions(context)
        context.budget.spend(10 * len(solutions) ** 2)  # for the comparison
        return _graph_checker(instantiate(self.templates, solutions, context))


@dataclass(frozen=True)
class DescribeQuery:
    """The standard leaves the description open; the extension's is the concise bounded one."""

    dataset: Dataset
    resource: Variable | Term
    where: Group

    def __str__(self):
        return f"DESCRIBE {self.resource} {self.dataset}WHERE {self.where}"

    def checker(self, context):
        solutions = [{}, *self.where.solutions(context)]
        subjects = {context.resolve(self.resource, solution) for solution in solutions}
        while True:
            triples = {triple for triple in context.graph if triple[0] in subjects}
            blanks = {value for _, _, value in triples if value.kind == "blank"}
            if blanks <= subjects:
                return _graph_checker(triples)
            subjects |= blanks
