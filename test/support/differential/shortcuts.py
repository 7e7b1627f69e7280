"""Random queries of the shapes for which the planner has shortcuts."""

from support.differential import paths
from support.differential.expressions import Call, Exists
from support.differential.generator import NODES, NUMBERS, PREDICATES, VARIABLES, Generator
from support.differential.model import Dataset
from support.differential.patterns import Filter, Group, Optional, Triple
from support.differential.queries import AskQuery, OrderKey, Select, SelectQuery
from support.differential.trial import Trial


class ShortcutGenerator(Generator):
    def link(self):
        subject, value = self.dice.sample(VARIABLES, 2)
        return Triple(subject, self.dice.pick(PREDICATES), value)

    def closure(self):
        path = paths.Repetition(self.path(1), self.dice.pick("+*"))
        return Triple(self.dice.pick(VARIABLES + NODES[:1]), path, self.dice.pick(VARIABLES))

    def choice(self, scope):
        return Call("=", (self.variable(scope), self.dice.pick(NODES)))

    def comparison(self, scope):
        operands = self.dice.sample([self.variable(scope), self.dice.pick(NUMBERS)], 2)
        return Call(self.dice.pick(["<", "<=", "=", ">=", ">"]), tuple(operands))

    def grouping(self):
        where = Group(self.dice.several(self.link, 1, 2))
        return Select(where, **self._aggregation(where.variables())[0])

    def element(self, scope, outer, depth):
        def probe():
            pattern = self.dice.pick([self.link, self.closure])()
            return Filter(Exists(self.dice.chance(0.6), Group((pattern,))))

        usual, later = super().element, bool(scope)
        return self.dice.one_of(
            (10, self.link),
            (1.5, self.closure),
            (2 * later, probe),
            (2 * later, lambda: Filter(self.comparison(scope))),
            (later, lambda: Filter(Call("||", (self.choice(scope), self.choice(scope))))),
            (1, self.grouping),
            (0.5 * later, lambda: Optional(Group((self.grouping(),)))),
            (7, lambda: usual(scope, outer, depth)),
        )

    def first_values(self, where):
        subject, value = self.dice.sample(VARIABLES, 2)
        where = Group((Triple(subject, PREDICATES[-1], value), *where.elements[:1]))
        return Select(
            where,
            (value, subject),
            distinct=self.dice.chance(0.3),
            order_by=(OrderKey(value, self.dice.chance(0.5)),),
            limit=self.dice.pick([1, 2, 3]),
        )

    def query(self):
        dataset, where = Dataset("FROM", (), ()), self.group(self.dice.pick([1, 1, 2]))
        scope = where.variables()
        select = self.dice.one_of(
            (4, lambda: Select(where, distinct=True, **self._projection(scope)[0])),
            (4, lambda: Select(where, **self._aggregation(scope)[0])),
            (2, lambda: self.first_values(where)),
            (1, lambda: Select(where)),
        )
        return AskQuery(dataset, where) if self.dice.chance(0.1) else SelectQuery(dataset, select)

    def quad(self):
        """Mostly in the default graph, and with numbers alone for the last predicate."""
        subject, predicate, value, graph = super().quad()
        if predicate == PREDICATES[-1]:
            value = self.dice.pick(self.numbers)
        return subject, predicate, value, graph if self.dice.chance(0.3) else None


class ShortcutTrial(Trial):
    def generator_for(self, dice):
        return ShortcutGenerator(dice)
