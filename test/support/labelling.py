"""Class graphs for the advice, and the costs of their labellings, worked out from the manual."""

from dataclasses import dataclass
from functools import cache

from psycopg.rows import namedtuple_row
from psycopg.types.json import Jsonb

EX = "http://ex.org/"
PREFIXES = f"""@prefix ex: <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . """
PAPER_COSTS = {"lookup": 1, "reduction": 2, "storage": 10, "merge": 1}


def iri(number):
    return f"{EX}C{number}"


def load_turtle(connection, statements):
    connection.execute("SELECT onto.load(%s, 'turtle')", [PREFIXES + "\n".join(statements)])


def load_hierarchy(connection, parents):
    """Class n is a subclass of each of parents[n]."""
    load_turtle(
        connection,
        [f"ex:C{n} a owl:Class ." for n, above in enumerate(parents) if not above]
        + [f"ex:C{n} rdfs:subClassOf ex:C{p} ." for n, above in enumerate(parents) for p in above],
    )


def balanced_tree(branching, levels):
    count = sum(branching**level for level in range(levels))
    return [[(n - 1) // branching] if n else [] for n in range(count)]


def advise(connection, model="engine", workload=None, costs=None):
    """The rows, by the class's local name."""
    arguments = [model, *(None if given is None else Jsonb(given) for given in (workload, costs))]
    cursor = connection.cursor(row_factory=namedtuple_row)
    rows = cursor.execute("SELECT * FROM onto.advise(%s, %s, %s)", arguments)
    return {row.concept.removeprefix(EX): row for row in rows}


def label_all(connection, keep):
    connection.execute("SELECT onto.clear_advice()")
    connection.execute("INSERT INTO onto.cache_labels SELECT iri, %s FROM onto.concepts", [keep])


@dataclass
class Case:
    """Parents have lower numbers than their children."""

    model: str
    parents: list
    counts: list
    costs: dict

    def __post_init__(self):
        self.nodes = range(len(self.parents))
        self.children = [[c for c in self.nodes if n in self.parents[c]] for n in self.nodes]
        self.below = cache(lambda n: {n}.union(*map(self.below, self.children[n])))
        self.total, self.demand, self.step = map(cache, (self.total, self.demand, self.step))

    def workload(self):
        return {iri(n): counts for n, counts in enumerate(self.counts)}

    def total(self, name, n):
        return sum(self.counts[b][name] for b in self.below(n))

    def demand(self, n):
        return sum(self.counts[a]["queries"] for a in self.nodes if n in self.below(a))

    def paper(self, n, keep, requests):
        unit, own = self.costs, self.counts[n]
        work = unit["lookup"] * own["size"] + unit["reduction"] * len(self.children[n])
        if not keep:
            return work * requests, requests
        upkeep = unit["storage"] * (self.total("updates", n) - own["updates"])
        if self.demand(n) == 0:
            return upkeep, 0
        reads = (requests - 1) * unit["lookup"] * self.total("size", n)
        return work + reads + unit["storage"] * (self.total("size", n) - own["size"]) + upkeep, 1

    def engine(self, n, keep, requests):
        unit, size = self.costs, self.total("size", n)
        work = unit["reduction"] + unit["lookup"] * self.counts[n]["size"]
        work += unit["merge"] * sum(self.total("size", c) for c in self.children[n])
        if not keep:
            return work * requests, requests
        queries, updates = self.demand(n), self.total("updates", n)
        misses = queries and 1 + (queries - 1) * updates / (queries + updates)
        store = unit["entry"] + unit["storage"] * size + unit["watch"] * len(self.below(n))
        return unit["hit"] * requests + misses * (work + store), misses

    def step(self, n, keep, indirect):
        """A node's own cost, and the requests that it makes of each child."""
        return getattr(self, self.model)(n, keep, indirect + self.counts[n]["queries"])

    def cost(self, keep):
        passed, total = [], 0
        for n in self.nodes:
            own, requests = self.step(n, keep[n], sum(passed[p] for p in self.parents[n]))
            passed.append(requests)
            total += own
        return total

    def every_cost(self, n=0, indirect=0):
        """The cost of each one of a subtree's labellings."""
        found = []
        for keep in False, True:
            own, requests = self.step(n, keep, indirect)
            sums = [own]
            for child in self.children[n]:
                options = self.every_cost(child, requests)
                sums = [so_far + option for so_far in sums for option in options]
            found += sums
        return found
