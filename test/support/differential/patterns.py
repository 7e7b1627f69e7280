"""Graph patterns: their translation (18.2.2) and evaluation (18.5, 18.6) in one.

apply() combines an element of a group with the solutions of the elements before it, and
variables() gives the names that it brings into scope (18.2.1).
"""

from copy import copy
from dataclasses import dataclass, replace

from support.differential.expressions import evaluate, holds
from support.differential.model import Unspecified, Variable

ANONYMOUS = "[]"


def _compatible(a, b):
    return all(b.get(name, term) == term for name, term in a.items())


def _join(left, right, context):
    context.budget.spend(len(left) * len(right))
    return [{**a, **b} for a in left for b in right if _compatible(a, b)]


def _matches(items, rows, context):
    """The solutions that make terms and variables equal to a row, where None matches anything."""
    fixed = [None if item == ANONYMOUS else context.resolve(item, {}) for item in items]
    context.budget.spend(len(rows) // 4)
    for row in rows:
        solution = {}
        for item, wanted, term in zip(items, fixed, row, strict=True):
            if term is None or item == ANONYMOUS:
                continue
            if term != (wanted or solution.setdefault(item.name, term)):
                break
        else:
            yield solution


def _names(items):
    return {item.name for item in items if isinstance(item, Variable)}


class Joined:
    """An element that has solutions of its own."""

    def apply(self, before, context):
        return _join(before, self.solutions(context), context)


@dataclass(frozen=True)
class Triple(Joined):
    subject: object
    predicate: object  # or a path
    object: object

    def __str__(self):
        return f"{self.subject} {self.predicate} {self.object} ."

    def variables(self):
        return _names((self.subject, self.predicate, self.object))

    def solutions(self, context):
        ends = (self.subject, self.object)
        if not hasattr(self.predicate, "pairs"):
            return list(_matches((ends[0], self.predicate, ends[1]), context.graph, context))
        start, end = (None if item == ANONYMOUS else context.resolve(item, {}) for item in ends)
        return list(_matches(ends, self.predicate.pairs(context, start, end), context))


@dataclass(frozen=True)
class Values(Joined):
    columns: tuple
    rows: tuple

    def __str__(self):
        rows = (f"({' '.join(str(term or 'UNDEF') for term in row)})" for row in self.rows)
        return f"VALUES ({' '.join(map(str, self.columns))}) {{ {' '.join(rows)} }}"

    def variables(self):
        return _names(self.columns)

    def solutions(self, context):
        return list(_matches(self.columns, self.rows, context))


@dataclass(frozen=True)
class Group(Joined):
    elements: tuple

    def __str__(self):
        return f"{{ {' '.join(map(str, self.elements))} }}"

    def variables(self):
        return set().union(*(element.variables() for element in self.elements))

    def conditions(self):
        return [element.condition for element in self.elements if isinstance(element, Filter)]

    def unfiltered(self, context):
        solutions = [{}]
        for element in self.elements:
            solutions = element.apply(solutions, context)
        return solutions

    def solutions(self, context):
        return [s for s in self.unfiltered(context) if holds(self.conditions(), s, context)]


@dataclass(frozen=True)
class Union(Joined):
    branches: tuple

    def __str__(self):
        return " UNION ".join(map(str, self.branches))

    def variables(self):
        return Group(self.branches).variables()

    def solutions(self, context):
        return [solution for branch in self.branches for solution in branch.solutions(context)]


@dataclass(frozen=True)
class Graph(Joined):
    name: object
    pattern: Group

    def __str__(self):
        return f"GRAPH {self.name} {self.pattern}"

    def variables(self):
        return _names([self.name]) | self.pattern.variables()

    def solutions(self, context):
        solutions = []
        for name, graph in context.named.items():
            if naming := list(_matches([self.name], [[name]], context)):
                inside = self.pattern.solutions(replace(context, graph=graph or frozenset()))
                if inside and graph is None:
                    raise Unspecified("whether FROM NAMED of a missing graph gives an empty one")
                solutions += _join(inside, naming, context)
        return solutions


@dataclass(frozen=True)
class Optional:
    pattern: Group

    def __str__(self):
        return f"OPTIONAL {self.pattern}"

    def variables(self):
        return self.pattern.variables()

    def apply(self, before, context):
        """The group's own filters are the condition of the left join, and see both sides."""
        right, conditions = self.pattern.unfiltered(context), self.pattern.conditions()
        solutions = []
        for left in before:
            merged = _join([left], right, context)
            solutions += [s for s in merged if holds(conditions, s, context)] or [left]
        return solutions


@dataclass(frozen=True)
class Minus:
    pattern: Group

    def __str__(self):
        return f"MINUS {self.pattern}"

    def variables(self):
        return set()

    def apply(self, before, context):
        right = self.pattern.solutions(context)
        context.budget.spend(len(before) * len(right))
        return [a for a in before if not any(a.keys() & b and _compatible(a, b) for b in right)]


@dataclass(frozen=True)
class Filter:
    condition: object

    def __str__(self):
        return f"FILTER({self.condition})"

    def variables(self):
        return set()

    def apply(self, before, context):
        """Nothing yet: a filter applies to its whole group."""
        return before


@dataclass(frozen=True)
class Bind:
    expression: object
    variable: Variable

    def __str__(self):
        return f"BIND{self.assignment()}"

    def assignment(self):
        return f"({self.expression} AS {self.variable})"

    def variables(self):
        return {self.variable.name}

    def apply(self, before, context):
        if context.substituted(self.variable.name):
            raise Unspecified("an assignment to a variable that has been substituted")
        solutions = []
        for solution in before:
            extended = copy(solution)
            if term := evaluate(self.expression, solution, context):
                extended[self.variable.name] = term
            solutions.append(extended)
        return solutions
