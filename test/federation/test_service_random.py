"""Random queries with SERVICE, against the evaluator that is written from the standard."""

from dataclasses import dataclass, replace

import pytest

from support.differential.generator import BLANKS, Generator
from support.differential.model import Unspecified
from support.differential.paths import Repetition
from support.differential.patterns import Group, Joined, Triple
from support.differential.queries import Select
from support.differential.shrinking import within
from support.differential.trial import Extension, Trial
from support.differential.updates import change
from support.environment import SEED, scaled


class FarSide:
    """An endpoint, and a model of its store."""

    def __init__(self, server):
        self.server = server
        self.graphs = {None: frozenset()}


@dataclass(frozen=True)
class Service(Joined):
    far: FarSide
    keyword: str
    pattern: Group

    def __str__(self):
        return f"{self.keyword} {self.far.server} {self.pattern}"

    def variables(self):
        return self.pattern.variables()

    def solutions(self, context):
        if any(select.variables() & set(context.outer) for select in within(self, Select)):
            raise Unspecified("EXISTS joins its values with a remote subquery")
        for triple in within(self, Triple):
            if any(within(triple, Repetition)) and triple.variables() & set(context.outer):
                raise Unspecified("EXISTS joins its values with a remote path of length zero")
        named = {name: graph for name, graph in self.far.graphs.items() if name}
        return self.pattern.solutions(replace(context, graph=self.far.graphs[None], named=named))


class ServiceGenerator(Generator):
    def __init__(self, dice, far):
        super().__init__(dice)
        self.far = far

    def quad(self):
        while set(quad := super().quad()) & set(BLANKS):
            pass
        return quad

    def element(self, scope, outer, depth):
        if not self.dice.chance(0.25):
            return super().element(scope, outer, depth)
        pattern = Generator(self.dice).group(self.dice.pick([0, 0, 1]), scope | outer)
        return Service(self.far, self.dice.pick(["SERVICE", "SERVICE SILENT"]), pattern)


class ServiceTrial(Trial):
    def __init__(self, engine, seed, far):
        self.far = far
        super().__init__(engine, seed)

    def generator_for(self, dice):
        return ServiceGenerator(dice, self.far)

    def is_comparable(self, node):
        return any(within(node, Service))


@pytest.mark.parametrize("batch_size", [2, 500])
def test_queries(store, far_db, remote, batch_size):
    far = FarSide(remote)
    trial = ServiceTrial(Extension(store), f"service {batch_size} {SEED}", far)
    quads = [trial.generator.quad() for _ in range(40)]
    Extension(far_db).write([], quads)
    change(far.graphs, [], quads)
    store.execute(f"SET onto.service_batch_size = {batch_size}")
    for _ in range(scaled(25)):
        trial.write_at_random(40)
        trial.check_new_queries()
        trial.check_new_queries()
    assert trial.tally["answered"] > scaled(25) / 2, trial.tally
