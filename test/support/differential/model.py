"""What a pattern is evaluated against."""

from dataclasses import dataclass

WORK_LIMIT = 60_000


class Unspecified(Exception):
    """The standard allows more than one answer."""


class TooMuchWork(Exception):
    """The naive evaluation would take too long."""


@dataclass(frozen=True)
class Variable:
    name: str

    def __str__(self):
        return "?" + self.name


@dataclass
class Budget:
    """Counts the work of one evaluation."""

    work: int = 0

    def spend(self, work):
        self.work += work
        if self.work > WORK_LIMIT:
            raise TooMuchWork


@dataclass(frozen=True)
class Context:
    """A solution is a dict by variable name. It never holds a name that has been substituted."""

    graph: frozenset  # the active one
    named: dict  # graphs by name; None for one that FROM NAMED lists and the store lacks
    bindings: dict  # substituted by the caller, everywhere
    outer: dict  # substituted by EXISTS, as far as subqueries project them
    budget: Budget

    def substituted(self, name):
        return self.bindings.get(name) or self.outer.get(name)

    def resolve(self, item, solution):
        """The term that a term or variable stands for, or None."""
        if isinstance(item, Variable):
            return solution.get(item.name) or self.substituted(item.name)
        return item


@dataclass(frozen=True)
class Dataset:
    """The FROM or USING clauses (13.2)."""

    keyword: str
    default: tuple
    named: tuple

    def __str__(self):
        clauses = [*map(str, self.default), *(f"NAMED {name}" for name in self.named)]
        return "".join(f"{self.keyword} {clause} " for clause in clauses)

    def context(self, graphs, default_names, bindings, budget):
        """`graphs` is the store: sets of triples by name, with None for the default graph."""
        named = {name: graph for name, graph in graphs.items() if name}
        if self.default or self.named:
            default_names = self.default
            named = {name: graphs.get(name) for name in self.named}
        merged = frozenset().union(*(graphs.get(name, ()) for name in default_names))
        return Context(merged, named, bindings, {}, budget)
