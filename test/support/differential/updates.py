"""Update operations (3.1, 3.2). perform() changes a store: a dict of graphs, by name or None."""

from dataclasses import dataclass

from support.differential.model import Dataset, Unspecified
from support.differential.patterns import Group
from support.differential.queries import instantiate, template_text


class Failure(Exception):
    """The operation must fail, and its whole request with it."""


def quads_of(graphs):
    return {(*triple, name) for name, graph in graphs.items() for triple in graph}


def change(graphs, deleted, inserted):
    """Removes quads, then adds quads. A graph that becomes empty stays."""
    for *triple, name in deleted:
        if name in graphs:
            graphs[name] -= {tuple(triple)}
    for *triple, name in inserted:
        graphs[name] = graphs.get(name, frozenset()) | {tuple(triple)}


@dataclass(frozen=True)
class Modify:
    form: str  # "INSERT DATA", "DELETE DATA", "DELETE WHERE", or "" for the general one
    deletions: tuple
    insertions: tuple
    where: Group = Group(())
    using: Dataset = Dataset("USING", (), ())
    with_graph: object = None

    def __str__(self):
        if self.form:
            return f"{self.form} {template_text(self.deletions + self.insertions)}"
        clauses = [
            self.with_graph and f"WITH {self.with_graph}",
            self.deletions and f"DELETE {template_text(self.deletions)}",
            (self.insertions or not self.deletions) and f"INSERT {template_text(self.insertions)}",
            f"{self.using}WHERE {self.where}",
        ]
        return " ".join(filter(None, clauses))

    def perform(self, graphs, budget):
        context = self.using.context(graphs, [self.with_graph], {}, budget)
        solutions = self.where.solutions(context)
        budget.spend(10 * len(solutions) ** 2)  # for the comparison
        deleted, inserted = (
            [(*terms, self.with_graph)[:4] for terms in instantiate(templates, solutions, context)]
            for templates in (self.deletions, self.insertions)
        )
        if any(
            term.datatype.endswith("decimal") and "." not in term.value
            for _, _, term, _ in inserted
        ):
            raise Unspecified('whether a computed decimal ends in ".0"')
        change(graphs, deleted, inserted)


@dataclass(frozen=True)
class Manage:
    verb: str  # CREATE, CLEAR or DROP
    silent: bool
    target: object  # a graph's name, DEFAULT, NAMED or ALL

    def __str__(self):
        target = self.target if isinstance(self.target, str) else f"GRAPH {self.target}"
        return f"{self.verb} {'SILENT ' * self.silent}{target}"

    def perform(self, graphs, budget):
        sets = {"DEFAULT": [None], "NAMED": list(filter(None, graphs)), "ALL": list(graphs)}
        for name in sets.get(self.target, [self.target]):
            if (name in graphs) == (self.verb == "CREATE"):
                if not self.silent:
                    raise Failure
            elif self.verb == "DROP" and name:
                del graphs[name]
            else:
                graphs[name] = frozenset()


@dataclass(frozen=True)
class Transfer:
    verb: str  # ADD, COPY or MOVE
    silent: bool
    source: object
    destination: object

    def __str__(self):
        source, destination = (name or "DEFAULT" for name in (self.source, self.destination))
        return f"{self.verb} {'SILENT ' * self.silent}{source} TO {destination}"

    def perform(self, graphs, budget):
        if self.source not in graphs:
            raise Unspecified("whether a missing source is a failure")
        if self.source == self.destination:
            return
        kept = graphs.get(self.destination, ()) if self.verb == "ADD" else ()
        graphs[self.destination] = graphs[self.source].union(kept)
        if self.verb == "MOVE":
            Manage("DROP", False, self.source or "DEFAULT").perform(graphs, budget)


@dataclass(frozen=True)
class Request:
    operations: tuple

    def __str__(self):
        return " ; ".join(map(str, self.operations))

    def outcome(self, graphs, budget):
        """The store afterwards, or None if the request must fail."""
        graphs = dict(graphs)
        try:
            for operation in self.operations:
                operation.perform(graphs, budget)
        except Failure:
            return None
        return graphs
