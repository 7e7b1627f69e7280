"""Random data, queries and updates, over a vocabulary small enough for patterns to match."""

import random

from support.differential import paths
from support.differential.expressions import (
    DECIMAL,
    DOUBLE,
    INTEGER,
    Aggregate,
    Call,
    Exists,
    boolean,
)
from support.differential.model import Dataset, Variable
from support.differential.patterns import (
    ANONYMOUS,
    Bind,
    Filter,
    Graph,
    Group,
    Minus,
    Optional,
    Triple,
    Union,
    Values,
)
from support.differential.queries import (
    AskQuery,
    ConstructQuery,
    DescribeQuery,
    OrderKey,
    Select,
    SelectQuery,
)
from support.differential.updates import Manage, Modify, Request, Transfer
from support.rdf import blank, iri, literal

NAMESPACE = "http://example.org/"
NODES = [iri(NAMESPACE + name) for name in ("n1", "n2", "n3", "n4")]
BLANKS = [blank("x"), blank("y")]
PREDICATES = [iri(NAMESPACE + name) for name in "pqr"]
GRAPHS = [iri(NAMESPACE + "g1"), iri(NAMESPACE + "g2"), NODES[0]]
NEVER_STORED = iri(NAMESPACE + "absent")
NUMBERS = [*(literal(text, INTEGER) for text in ("0", "1", "2", "10")), literal("1.5", DECIMAL)]
OTHER_LITERALS = [
    *map(literal, ("", "a", "B")),
    literal("a", lang="en"),
    literal("a", NAMESPACE + "type"),
    boolean(True),
]
# Equal to 1 in value, but other terms, and none that arithmetic gives.
ONES = [literal("01", INTEGER), literal("1.00", DECIMAL), literal("1.00e0", DOUBLE)]
VARIABLES = [Variable(name) for name in "abcd"]
SPARE_VARIABLES = [Variable(name) for name in "efghijklmn"]


class Dice(random.Random):
    """With `slip`, that one throw comes out differently, which gives a near twin of a query."""

    def __init__(self, seed, slip=None):
        super().__init__(seed)
        self.throws = 0
        self.slip = slip

    def random(self):
        self.throws += 1
        return (super().random() + (0.5 if self.throws == self.slip else 0)) % 1

    def chance(self, probability):
        return self.random() < probability

    def pick(self, items):
        return items[int(self.random() * len(items))]

    def several(self, make, least, most):
        return tuple(make() for _ in range(self.pick(range(least, most + 1))))

    def one_of(self, *weighted_makers):
        weights, makers = zip(*weighted_makers, strict=True)
        return self.choices(makers, weights)[0]()


class Generator:
    def __init__(self, dice, ones=ONES):
        self.dice = dice
        self.numbers = NUMBERS + ones[:2]
        self.literals = NUMBERS * 2 + OTHER_LITERALS + ones

    def constant(self):
        return self.dice.pick(self.dice.pick([NODES * 3 + [NEVER_STORED], self.literals]))

    def quad(self):
        """The last predicate has numbers for values, so that sums and orders come about."""
        pick = self.dice.pick
        resources = NODES * 3 + BLANKS + PREDICATES[:1]
        predicate = pick(PREDICATES)
        values = pick([resources] * 3 + [self.literals])
        if predicate == PREDICATES[-1]:
            values = pick([self.numbers] * 4 + [self.literals])
        return pick(resources), predicate, pick(values), pick([None] * 3 + GRAPHS)

    def variable(self, scope=()):
        """Mostly one of those in scope, if any are."""
        if scope and self.dice.chance(0.85):
            return Variable(self.dice.pick(sorted(scope)))
        return self.dice.pick(VARIABLES)

    def new_variable(self, scope):
        unused = [v for v in VARIABLES + SPARE_VARIABLES if v.name not in scope]
        return self.dice.pick(unused[:3])

    def operand(self, scope, depth):
        def inner():
            return self.operand(scope, depth - 1)

        pick, deeper = self.dice.pick, depth > 0
        return self.dice.one_of(
            (10, lambda: self.variable(scope)),
            (3, self.constant),
            (2 * deeper, lambda: Call(pick("+-*"), (inner(), pick([inner(), *NUMBERS])))),
            (
                2 * deeper,
                lambda: Call(pick(["STR", "LANG", "DATATYPE", "STRLEN", "UCASE"]), (inner(),)),
            ),
            (deeper, lambda: Call("COALESCE", self.dice.several(inner, 1, 3))),
            (deeper, lambda: Call("IF", (self.condition(scope, depth - 1), inner(), inner()))),
            (deeper, lambda: self.condition(scope, depth - 1)),
        )

    def condition(self, scope, depth):
        def inner():
            return self.condition(scope, depth - 1)

        def operand():
            return self.operand(scope, depth - 1)

        def compared(*functions):
            return Call(
                pick(functions), (operand(), pick([operand(), self.constant(), NUMBERS[1]]))
            )

        pick, deeper = self.dice.pick, depth > 0
        return self.dice.one_of(
            (6, lambda: compared("=", "=", "!=", "!=", "sameTerm")),
            (
                2,
                lambda: Call(
                    pick(["<", "<=", ">", ">="]), (operand(), pick([operand(), *NUMBERS]))
                ),
            ),
            (3, lambda: Call("BOUND", (self.variable(scope),))),
            (2, lambda: Call(pick(["isIRI", "isBlank", "isLiteral", "isNumeric"]), (operand(),))),
            (1, lambda: Call(pick(["IN", "NOT IN"]), self.dice.several(operand, 1, 4))),
            (0.3, operand),
            (3 * deeper, lambda: Call("!", (inner(),))),
            (3 * deeper, lambda: Call(pick(["&&", "||"]), (inner(), inner()))),
            (7 * deeper, lambda: self.exists(scope, depth)),
        )

    def exists(self, scope, depth):
        def subquery():
            where = self.group(depth - 1, scope)
            return Group((Select(where, (self.variable(where.variables()),)),))

        pattern = self.dice.one_of(
            (3, lambda: self.group(depth - self.dice.chance(0.7), scope)), (1, subquery)
        )
        return Exists(self.dice.chance(0.5), pattern)

    def path(self, depth):
        def inner():
            return self.path(depth - 1)

        def predicates(least):
            return self.dice.several(lambda: self.dice.pick(PREDICATES), least, 2)

        deeper = depth > 0
        return self.dice.one_of(
            (6, lambda: paths.Link(self.dice.pick(PREDICATES * 4 + [NEVER_STORED]))),
            (0.5, lambda: paths.NegatedSet(predicates(1), predicates(0))),
            (0.2, lambda: paths.NegatedSet((), predicates(1))),
            (2 * deeper, lambda: paths.Inverse(inner())),
            (3 * deeper, lambda: paths.Sequence(inner(), inner())),
            (3 * deeper, lambda: paths.Alternative(inner(), inner())),
            (6 * deeper, lambda: paths.Repetition(inner(), self.dice.pick("?*+"))),
        )

    def triple(self):
        pick = self.dice.pick
        subject = pick(VARIABLES * 8 + NODES + [ANONYMOUS, NEVER_STORED])
        predicate = self.dice.one_of(
            (14, lambda: pick(PREDICATES)),
            (1, self.variable),
            (1, lambda: pick(SPARE_VARIABLES[:2])),
            (4, lambda: self.path(pick([1, 2, 3]))),
        )
        others = [variable for variable in VARIABLES if variable != subject]
        return Triple(
            subject, predicate, pick(others * 6 + [subject, ANONYMOUS] + [self.constant()] * 2)
        )

    def repetition(self):
        """From a term that the graph may lack, which a path of length zero matches all the same."""
        path = paths.Repetition(self.path(1), self.dice.pick("?*"))
        ends = self.dice.sample([self.variable(), self.dice.pick([NEVER_STORED, *NODES[:2]])], 2)
        return Triple(ends[0], path, ends[1])

    def values(self):
        def row():
            return tuple(None if self.dice.chance(0.3) else self.constant() for _ in columns)

        columns = tuple(dict.fromkeys(self.dice.several(self.variable, 1, 2)))
        return Values(columns, self.dice.several(row, 0 if self.dice.chance(0.1) else 2, 5))

    def element(self, scope, outer, depth):
        """Expressions also get the variables of the enclosing groups, which few of them can see."""

        def group():
            return self.group(depth - 1, mentioned)

        def filtered():
            inner = group()
            condition = self.condition(self.dice.pick([scope, mentioned | inner.variables()]), 0)
            return Group((*inner.elements, Filter(condition)))

        mentioned, deeper, later = scope | outer, depth > 0, 1 if scope else 0.15
        return self.dice.one_of(
            (12, self.triple),
            (0.5, self.repetition),
            (1.5, self.values),
            (4 * later, lambda: Filter(self.condition(mentioned, depth))),
            (3 * deeper * later, lambda: Filter(self.exists(mentioned, depth))),
            (2 * later, lambda: Bind(self.operand(mentioned, depth), self.new_variable(scope))),
            (4 * deeper * later, lambda: Optional(group())),
            (3 * deeper * later, lambda: Optional(filtered())),
            (0.7 * deeper * later, lambda: Optional(Group((filtered(),)))),
            (deeper * later, filtered),
            (4 * deeper * later, lambda: Minus(group())),
            (3 * deeper, lambda: Union(self.dice.several(group, 2, 3))),
            (
                2 * deeper,
                lambda: Graph(self.dice.pick(GRAPHS + VARIABLES + SPARE_VARIABLES[:3]), group()),
            ),
            (2 * deeper, lambda: self.select(depth - 1)),
            (deeper, group),
        )

    def group(self, depth, outer=frozenset()):
        group = Group(())
        for _ in range(
            0 if self.dice.chance(0.02) else self.dice.pick([2, 2, 3, 4] if depth else [1, 1, 2, 3])
        ):
            group = Group((*group.elements, self.element(group.variables(), outer, depth)))
        return group

    def aggregate(self, scope):
        function = self.dice.pick(
            ["COUNT"] * 4 + ["SUM", "AVG", "MIN", "MAX"] * 2 + ["SAMPLE", "GROUP_CONCAT"]
        )
        distinct, argument = self.dice.chance(0.3), self.operand(scope, self.dice.pick([0, 0, 1]))
        if function == "GROUP_CONCAT":
            text = Call("COALESCE", (Call("STR", (argument,)), literal("none")))
            return Call("STRLEN", (Aggregate(function, distinct, text),))
        if function == "COUNT" and self.dice.chance(0.4):
            argument = None
        return Aggregate(function, distinct, argument)

    def _assignments(self, make, taken, least, most):
        """Makes (expression AS ?variable) items, and adds their variables to those taken."""

        def assignment():
            item = Bind(make(), self.new_variable(taken))
            taken.add(item.variable.name)
            return item

        return self.dice.several(assignment, least, most)

    def _aggregation(self, scope):
        def aggregate():
            return self.aggregate(scope)

        def condition():
            return Call(self.dice.pick([">", "<=", "!="]), (aggregate(), self.dice.pick(NUMBERS)))

        # Whether aggregates see the variable of a computed key is unclear, so it is a spare one.
        taken = scope | {variable.name for variable in VARIABLES}
        keys = tuple(dict.fromkeys(self.dice.several(lambda: self.variable(scope), 0, 2)))
        computed = self._assignments(
            lambda: self.operand(scope, 1), taken, 0, self.dice.chance(0.3)
        )
        shown = [key for key in (*keys, *(c.variable for c in computed)) if self.dice.chance(0.85)]
        results = self._assignments(aggregate, taken, 1, 2)
        clauses = {
            "aggregated": True,
            "columns": (*shown, *results),
            "group_by": keys + computed,
            "having": self.dice.several(condition, 0, self.dice.chance(0.4)),
        }
        return clauses, [*keys, *(result.variable for result in results), aggregate()]

    def _projection(self, scope):
        values = self.values() if self.dice.chance(0.05) else None
        taken = scope | (values.variables() if values else set())
        columns = ()
        if self.dice.chance(0.65):
            columns = tuple(dict.fromkeys(self.dice.several(lambda: self.variable(scope), 1, 3)))
            taken |= {column.name for column in columns}
            columns += self._assignments(
                lambda: self.operand(scope, 1), taken, 0, self.dice.chance(0.4)
            )
        keys = [*map(Variable, sorted(taken)), self.operand(taken, 1)]
        return {"columns": columns, "values": values}, keys

    def select(self, depth):
        def order_key():
            return OrderKey(self.dice.pick(keys), self.dice.chance(0.4))

        where = self.group(depth)
        make_clauses = self._aggregation if self.dice.chance(0.25) else self._projection
        clauses, keys = make_clauses(where.variables())
        ordered = self.dice.chance(0.35)
        if ordered:
            clauses["order_by"] = self.dice.several(order_key, 1, 4)
        if self.dice.chance(0.5 if ordered else 0.05):
            clauses["offset"] = self.dice.pick([0, 0, 0, 1, 3])
            clauses["limit"] = self.dice.pick([None, 0, 1, 1, 2, 3, 5, 20])
        return Select(where, distinct=self.dice.chance(0.25), **clauses)

    def dataset(self, keyword):
        def names():
            return tuple(name for name in GRAPHS if self.dice.chance(0.5))

        return Dataset(keyword, *((names(), names()) if self.dice.chance(0.12) else ((), ())))

    def templates(self, scope, blanks, graphs):
        def slot(constants):
            return self.variable(scope) if self.dice.chance(0.7) else self.dice.pick(constants)

        def template():
            predicate = self.dice.pick(PREDICATES * 3 + [self.variable(scope)])
            triple = (slot(NODES + blanks), predicate, slot([self.constant(), *blanks]))
            if graphs and self.dice.chance(0.3):
                return (*triple, self.dice.pick([*graphs, self.variable(scope)]))
            return triple

        return self.dice.several(template, 1, 3)

    def query(self):
        dataset, depth = self.dataset("FROM"), self.dice.pick([0, 1, 1, 1, 1, 2, 2, 3])
        if self.dice.chance(0.35):
            return SelectQuery(dataset, Select(self.group(depth)))
        if self.dice.chance(0.8):
            return SelectQuery(dataset, self.select(depth))
        where = self.group(depth)
        scope = where.variables()
        return self.dice.one_of(
            (2, lambda: AskQuery(dataset, where)),
            (2, lambda: ConstructQuery(dataset, self.templates(scope, BLANKS, []), where)),
            (
                1,
                lambda: DescribeQuery(
                    dataset, self.dice.pick([self.variable(scope), *NODES[:1]]), where
                ),
            ),
        )

    def bindings(self, query):
        """It is an error to bind a variable that the query assigns."""
        variable = self.variable()
        if self.dice.chance(0.8) or f"AS {variable})" in str(query):
            return {}
        return {variable.name: self.dice.pick([self.constant(), *NODES[:2]])}

    def _ground_templates(self):
        def template():
            *triple, graph = self.quad()
            triple = [NODES[0] if term in BLANKS else term for term in triple]
            return (*triple, graph) if graph else tuple(triple)

        return self.dice.several(template, 1, 8)

    def _delete_where(self):
        templates = self.templates((), [], GRAPHS)
        elements = (
            Graph(t[3], Group((Triple(*t[:3]),))) if t[3:] else Triple(*t) for t in templates
        )
        return Modify("DELETE WHERE", templates, (), Group(tuple(elements)))

    def _modify(self):
        where = self.group(self.dice.pick([0, 1, 2]))
        deletions, insertions = (
            self.templates(where.variables(), blanks, GRAPHS) if self.dice.chance(0.7) else ()
            for blanks in ([], BLANKS[:1])
        )
        with_graph = self.dice.pick([None] * 6 + GRAPHS)
        return Modify("", deletions, insertions, where, self.dataset("USING"), with_graph)

    def operation(self):
        pick, silent, graphs = self.dice.pick, self.dice.chance(0.5), [None, *GRAPHS]
        targets = [*GRAPHS * 2, "DEFAULT", "NAMED", "ALL"]
        return self.dice.one_of(
            (12, self._modify),
            (2, self._delete_where),
            (2, lambda: Modify("INSERT DATA", (), self._ground_templates())),
            (2, lambda: Modify("DELETE DATA", self._ground_templates(), ())),
            (1, lambda: Manage("CREATE", silent, pick(GRAPHS))),
            (2, lambda: Manage(pick(["CLEAR", "DROP"]), silent, pick(targets))),
            (
                3,
                lambda: Transfer(pick(["ADD", "COPY", "MOVE"]), silent, pick(graphs), pick(graphs)),
            ),
        )

    def request(self):
        return Request(self.dice.several(self.operation, 1, 3))
