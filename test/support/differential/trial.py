"""Runs random work on an engine and on the evaluator, side by side."""

from collections import Counter, deque
from contextlib import suppress
from dataclasses import dataclass, field, replace

import psycopg
from psycopg.types.json import Jsonb

from support.differential.generator import Dice, Generator
from support.differential.model import Budget, TooMuchWork, Unspecified
from support.differential.queries import AskQuery, SelectQuery
from support.differential.shrinking import shrink
from support.differential.updates import change, quads_of
from support.isomorphism import assert_isomorphic
from support.rdf import parse_nquads, stored_quads
from support.results import read_json

GRAPH_NAMES = "SELECT ?g { GRAPH ?g { } }"


@dataclass(frozen=True)
class Case:
    query: object
    bindings: dict = field(default_factory=dict)
    union_default_graph: bool = False

    def __str__(self):
        return f"{self.query}\nbindings: {self.bindings}, union: {self.union_default_graph}"

    @property
    def gives_graph(self):
        return not isinstance(self.query, SelectQuery | AskQuery)


def _json_term(term):
    if term.kind == "iri":
        return {"type": "uri", "value": term.value}
    annotation = {"xml:lang": term.lang} if term.lang else {"datatype": term.datatype}
    return {"type": "literal", "value": term.value, **annotation}


class Extension:
    """The engine under test."""

    def __init__(self, connection):
        self.connection = connection
        self.cached_shortcuts = "on"

    def _value(self, statement, *parameters):
        return self.connection.execute(statement, parameters).fetchone()[0]

    def write(self, deleted, inserted):
        def texts(quads):
            return [[term and str(term) for term in quad] for quad in quads]

        with self.connection.transaction(), self.connection.cursor() as cursor:
            cursor.executemany(
                "DELETE FROM onto.triples WHERE subject = %s AND predicate = %s AND object = %s"
                " AND graph::text IS NOT DISTINCT FROM %s",
                texts(deleted),
            )
            cursor.executemany("INSERT INTO onto.triples VALUES (%s, %s, %s, %s)", texts(inserted))

    def answers(self, case):
        """Yields (label, answer): uncached, with whatever the cache holds, and warm.

        Shortcuts seldom pay on so little data, so they are also forced, and switched off.
        """
        bindings = Jsonb({name: _json_term(term) for name, term in case.bindings.items()})
        self.connection.execute(f"SET onto.union_default_graph = {case.union_default_graph}")
        self.cached_shortcuts = "on" if self.cached_shortcuts == "always" else "always"
        for label, cache, shortcuts in (
            ("uncached", "off", "off" if self.cached_shortcuts == "on" else "on"),
            ("with all shortcuts", "off", "always"),
            ("cached", "on", self.cached_shortcuts),
            ("warm", "on", "on"),
        ):
            self.connection.execute(f"SET onto.cache = {cache}; SET onto.shortcuts = {shortcuts}")
            text = self._value("SELECT onto.sparql_text(%s, NULL, %s)", str(case.query), bindings)
            if case.gives_graph:
                yield label, [quad[:3] for quad in parse_nquads(text)]
            else:
                yield label, read_json(text)

    def update(self, request):
        """Returns whether the request succeeded."""
        self.connection.execute("SET onto.union_default_graph = off")
        try:
            self._value("SELECT onto.update(%s)", str(request))
        except (psycopg.errors.UndefinedObject, psycopg.errors.DuplicateObject):
            return False
        return True

    def contents(self):
        """Returns the quads, and the names of the graphs."""
        table = read_json(self._value("SELECT onto.sparql_text(%s)", GRAPH_NAMES))
        return stored_quads(self.connection), [solution["g"] for solution in table.solutions]


class Trial:
    """Keeps a model of the engine's store, and a tally of the comparisons made."""

    def __init__(self, engine, seed):
        self.engine = engine
        self.dice = Dice(seed)
        self.generator = self.generator_for(self.dice)
        self.graphs = {None: frozenset()}
        self.recent = deque(maxlen=12)
        self.tally = Counter()

    def generator_for(self, dice):
        return Generator(dice)

    def new_case(self, dice):
        generator = self.generator_for(dice)
        query = generator.query()
        return Case(query, generator.bindings(query), dice.chance(0.08))

    def is_comparable(self, node):
        """Whether the engine can be held to the evaluator's answer."""
        return True

    def write(self, deleted, inserted):
        self.engine.write(deleted, inserted)
        change(self.graphs, deleted, inserted)

    def write_at_random(self, size):
        """Deletes a few quads, and inserts enough to keep the store near a size."""
        quads = sorted(quads_of(self.graphs), key=str)
        excess = len(quads) - size
        deleted = self.dice.sample(quads, min(len(quads), max(excess, self.dice.randrange(3))))
        self.write(
            deleted, [self.generator.quad() for _ in range(max(-excess, self.dice.randrange(2)))]
        )

    def _report(self, subject, fault):
        quads = sorted(
            " ".join(map(str, filter(None, quad))) + " ." for quad in quads_of(self.graphs)
        )
        return "\n".join([str(subject), fault, f"graphs: {list(self.graphs)}", *quads])

    def _checker(self, case):
        """Evaluates a query; gives None if there is no one answer to hold the engine to."""
        if not self.is_comparable(case.query):
            return None
        defaults = list(self.graphs) if case.union_default_graph else [None]
        context = case.query.dataset.context(self.graphs, defaults, case.bindings, Budget())
        with suppress(Unspecified, TooMuchWork):
            return case.query.checker(context)
        return None

    def _compare(self, case):
        """Returns an entry for the tally, and what is wrong with the answer, if anything."""
        if not (check := self._checker(case)):
            return "skipped", None
        for label, answer in self.engine.answers(case):
            try:
                check(answer)
            except AssertionError as error:
                return "wrong", f"{label}: {error}"
        return "empty" if check.is_trivial else "answered", None

    def _still_fails(self, case):
        try:
            return self._compare(case)[1] is not None
        except Exception:  # the smaller query is not valid, to the engine or to the evaluator
            return False

    def check_query(self, case):
        try:
            outcome, fault = self._compare(case)
        except psycopg.Error as error:
            raise AssertionError(self._report(case, str(error))) from None
        self.tally[outcome] += 1
        if fault:
            query = shrink(case.query, lambda query: self._still_fails(replace(case, query=query)))
            case = replace(case, query=query)
            raise AssertionError(self._report(case, self._compare(case)[1] or fault))

    def check_new_queries(self):
        """Checks a query, and a near twin that a careless cache key would take for the same."""
        for _ in range(4):  # most large random queries have no answer, which shows little
            seed = self.dice.getrandbits(64)
            dice = Dice(seed)
            case = self.new_case(dice)
            if (check := self._checker(case)) and not check.is_trivial:
                break
        self.check_query(case)
        self.recent.append(case)
        self.check_query(self.new_case(Dice(seed, slip=self.dice.randint(1, dice.throws))))

    def check_recent_queries(self, count):
        """These are in the cache, from before the latest writes."""
        for case in self.dice.sample(list(self.recent), min(count, len(self.recent))):
            self.check_query(case)

    def check_update(self):
        request = self.generator.request()
        try:
            outcome = request.outcome(self.graphs, Budget())
        except (Unspecified, TooMuchWork):
            return
        if not self.is_comparable(request):
            return
        expected = outcome or self.graphs
        try:
            assert self.engine.update(request) == bool(outcome), (
                f"success: {bool(outcome)} expected"
            )
            quads, names = self.engine.contents()
            assert_isomorphic(quads, quads_of(expected))
            assert Counter([None, *names]) == Counter(list(expected)), f"the graphs are {names}"
        except (AssertionError, psycopg.Error) as error:
            raise AssertionError(self._report(request, str(error))) from None
        self.tally["changed" if expected != self.graphs else "unchanged"] += 1

        # The engine has chosen its own labels for new blank nodes.
        self.graphs = dict.fromkeys(expected, frozenset())
        change(self.graphs, [], quads)

    def run_queries(self, size, rounds):
        for _ in range(rounds):
            self.write_at_random(size)
            self.check_recent_queries(3)
            self.check_new_queries()
            self.check_new_queries()
        assert self.tally["answered"] > self.tally.total() / 4, (
            f"too little was compared: {self.tally}"
        )

    def run_updates(self, size, rounds):
        for _ in range(rounds):
            self.write_at_random(size)
            self.check_new_queries()
            self.check_update()
            self.check_recent_queries(2)
        assert self.tally["changed"] > rounds / 8, f"too little was compared: {self.tally}"
