"""For random grants, a role is answered as by a store that holds only its graphs."""

import random
import re

import psycopg
import pytest
from psycopg.errors import InsufficientPrivilege

from support import owl, packs
from support.differential.generator import GRAPHS
from support.differential.trial import Extension, Trial
from support.environment import SEED, scaled
from support.owl.generate import Generator
from support.owl.render import RDFS, Triples, manchester, term
from support.rights import grant

PACK_AFTER = {"rows": -1, "packs": 0}
MANY_GRAPHS = [f"empty{number}" for number in range(70)]
SPARE_ROUNDS = 20  # for as long as chance has left out an outcome


def configure_all(connections, **settings):
    for connection in connections:
        for name, value in settings.items():
            connection.execute(f"SET onto.{name} = {value}")


class Refused(Exception):
    pass


class Tenant(Extension):
    """Others ask each query first. The owner writes, to hidden graphs too."""

    def __init__(self, connection, owner, neighbour):
        super().__init__(connection)
        self.owner = Extension(owner)
        self.others = [self.owner, Extension(neighbour)]

    def write(self, deleted, inserted):
        self.owner.write(deleted, inserted)

    def answers(self, case):
        for other in self.others:
            list(other.answers(case))
        return super().answers(case)

    def update(self, request):
        try:
            return super().update(request)
        except InsufficientPrivilege as error:
            raise Refused(error.diag.message_primary) from None


class GrantTrial(Trial):
    """Its model has only the granted graphs."""

    def regrant(self):
        owner = self.engine.owner
        owner.connection.execute("DELETE FROM onto.graph_grants")
        every = [None, *GRAPHS]
        self.granted = self.dice.sample(every, self.dice.pick([1, 2, 3, 3]))
        iris = [graph and graph.value for graph in self.granted]
        grant(owner.connection, "tenant", *iris, privilege="write")
        grant(owner.connection, "neighbour", *(g and g.value for g in self.dice.sample(every, 2)))
        grant(owner.connection, "tenant", *self.dice.pick([[], [], MANY_GRAPHS]))
        quads, names = owner.contents()
        self.graphs = {None: frozenset()} | {
            graph: frozenset(quad[:3] for quad in quads if quad[3] == graph)
            for graph in [None, *names]
            if graph in self.granted
        }

    def write(self, deleted, inserted):
        self.engine.write([], [quad for quad in inserted if quad[3] not in self.granted])
        super().write(deleted, [quad for quad in inserted if quad[3] in self.granted])

    def hidden(self):
        quads, names = self.engine.owner.contents()
        return {q for q in quads if q[3] not in self.granted}, set(names) - set(self.granted)

    def check_update(self):
        before = self.hidden()
        try:
            super().check_update()
        except Refused as refusal:
            named = re.fullmatch("permission denied to change (?:graph (.*)|the .*)", str(refusal))
            assert named[1] not in [graph and str(graph) for graph in self.granted]
            self.tally["refused"] += 1
        assert self.hidden() == before


@pytest.mark.parametrize("storage", PACK_AFTER)
def test_sparql_agrees_with_an_evaluator_that_has_only_those_graphs(db, login, storage):
    tenant, neighbour = login("tenant"), login("neighbour")
    configure_all([db, tenant], pack_after=PACK_AFTER[storage], cache_patch="always")
    trial = GrantTrial(Tenant(tenant, db, neighbour), f"{SEED} {storage}")
    outcomes = {"answered", "changed", "refused"}
    for number in range(scaled(8) + SPARE_ROUNDS):
        if number >= scaled(8) and outcomes <= set(+trial.tally):
            break
        trial.regrant()
        for _ in range(4):
            trial.write_at_random(30)
            trial.check_recent_queries(2)
            trial.check_new_queries()
            for _ in range(5):  # most name a graph that is not granted
                trial.check_update()
    assert outcomes <= set(+trial.tally)


PLACES = [None, "urn:x:g0", "urn:x:g1", "urn:x:g2"]
CHOOSING = re.compile("why|learn|turtle")  # by the order of ids, which later writes set apart
PROLOGUE = f"PREFIX : <{owl.EX}> "


def secret(number):
    """Names that occur in one graph alone."""
    return f"Secret{number}", f"agent{number}", f"knows{number}"


def load(db, triples, graph):
    """Blank nodes keep their labels."""
    rows = [(*triple, graph and f"<{graph}>") for triple in triples]
    db.execute(
        "INSERT INTO onto.triples SELECT * FROM"
        " unnest(%s::onto.term[], %s::onto.term[], %s::onto.term[], %s::onto.term[])",
        [list(column) for column in zip(*rows, strict=True)],
    )


def fill(db, generator):
    rng = generator.rng
    db.execute("INSERT INTO onto.prefixes VALUES ('', %s)", [owl.EX])
    for number, graph in enumerate(PLACES):
        kind, agent, link = secret(number)
        axioms = [generator.axiom(existential=True, regular=True) for _ in range(3)]
        axioms += [generator.fact() for _ in range(12)]
        axioms += [(owl.SUBCLASS, kind, generator.named()), (owl.TYPE, kind, agent)]
        axioms += [(owl.LINK, link, agent, generator.individual())]
        axioms += [(owl.DISJOINT, generator.named(), generator.named())]
        triples = Triples(axioms).triples + rng.sample(generator.declarations(), 9)
        triples += [(term(agent), f"<{RDFS}label>", f'"spy"@x-{number}')]
        triples += [(f"<rdfs:{agent}>", term(link), term(agent))]
        load(db, triples, graph)


def queries(generator):
    kind, agent, link = secret(generator.rng.randrange(len(PLACES)))
    graph = generator.rng.choice(PLACES[1:])
    role, other = generator.property(), generator.property()
    return [
        PROLOGUE + query
        for query in [
            f"SELECT * {{ ?s a :{generator.named()} ; :{role} ?o }}",
            f"SELECT * {{ ?s (:{role}|^:{other})* ?o }}",
            f"SELECT * {{ :{agent} ?p ?o }}",
            f"SELECT * {{ :{agent} :{link}* ?o . ?o a :{kind} }}",
            f"SELECT * {{ :{generator.individual()} ?p :{kind} }}",
            f"SELECT * {{ ?s :{link} ?o OPTIONAL {{ ?o a ?c }} }}",
            "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
            f"SELECT (COUNT(*) AS ?n) {{ ?s :{role} ?o }}",
            "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
            "SELECT ?c (COUNT(?s) AS ?n) { ?s a ?c } GROUP BY ?c",
            "SELECT DISTINCT ?p { ?s ?p ?o }",
            "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g",
            "SELECT ?o { ?s :age ?o FILTER(?o > 3) } ORDER BY DESC(?o) LIMIT 3",
            "SELECT (MAX(?o) AS ?most) { ?s :age ?o }",
            "SELECT ?g { GRAPH ?g {} }",
            f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}",
            f"SELECT * FROM <{graph}> FROM <{PLACES[1]}> {{ ?s a ?c }}",
            f"SELECT * FROM NAMED <{graph}> {{ GRAPH ?g {{ ?s rdfs:label ?o }} }}",
            f"DESCRIBE :{agent} :{generator.individual()}",
        ]
    ]


def questions(generator):
    """Statements with their parameters."""
    number = generator.rng.randrange(len(PLACES))
    kind, agent, link = secret(number)
    named, individual = f":{generator.named()}", f":{generator.individual()}"
    examples = [[owl.iri(name) for name in generator.individuals[i::2]] for i in (0, 1)]
    examples[0].append(owl.iri(agent))
    texts = [named, f"not {named}", kind, f":{kind}", "Secret", f"{{:{agent}}} or not :{kind}"]
    texts += [f":{link} value :{agent}", f'rdfs:label value "spy"@x-{number} or :{link} max 0']
    for text in [manchester(generator.expression(True)), *texts]:
        for function in "instances", "count_instances", "subclasses", "superclasses":
            yield f"SELECT onto.{function}(%s)", text
        yield "SELECT onto.equivalent_classes(%s)", text
        yield "SELECT onto.is_subclass(%s, %s)", text, named
        for name in individual, f":{agent}":
            yield "SELECT onto.is_instance(%s, %s)", name, text
            yield "SELECT onto.why(%s)", f"{name} Type {text}"
        yield "SELECT * FROM onto.coverage(%s, %s)", text, examples[0]
        yield "SELECT * FROM onto.score(%s, %s, %s)", text, *examples
    for name in [individual, agent, f":{agent}", f"rdfs:{agent}", "agent", "'spy'"]:
        for function in "classes_of", "entity", "entity_term":
            yield f"SELECT onto.{function}(%s)", name
        yield "SELECT hierarchy, property, label FROM onto.similarity(%s, %s)", name, individual
    for axiom in (
        f":{agent} SameAs :{agent}",
        f":{agent} :{link} {individual}",
        f":{kind} Type {named}",
    ):
        yield "SELECT onto.why(%s)", axiom
    yield "SELECT expression, f1 FROM onto.learn(%s, %s, 60, 1, 3)", *examples
    for view in "concepts", "ignored_axioms", "unsatisfiable_classes", "inconsistencies", "triples":
        yield (f"TABLE onto.{view}",)
    yield "SELECT * FROM onto.triples WHERE subject = %s", f":{agent}"
    for graph in PLACES:
        yield "SELECT count(*) FROM onto.triples WHERE graph = onto.iri(%s)", graph
        yield "SELECT onto.export('nquads', %s)", graph
        yield "SELECT onto.export('turtle', %s)", graph
        yield "CALL onto.send_export(%s)", graph
    yield "CALL onto.send_instances(%s)", named
    for query in queries(generator):
        yield "SELECT onto.sparql_text(%s, %s)", query, None if "DESCRIBE" in query else "tsv"
    yield "CALL onto.send_answer(%s, select_format => 'tsv')", "SELECT * { ?s a ?o }"
    yield ("SELECT * FROM labels WHERE o = 'spy'",)
    yield ("TABLE things",)


def plans(generator):
    for query in queries(generator):
        yield "SELECT onto.explain(%s)", query
        if "DESCRIBE" not in query:
            yield "EXPLAIN SELECT * FROM onto.sparql(%s)", query
    yield "EXPLAIN SELECT * FROM onto.triples WHERE predicate = %s", "rdf:type"
    yield ("SELECT * FROM labels WHERE o = 'spy'",)
    yield ("SELECT kind, key, rows FROM onto.cache_query_result WHERE kind = 'query'",)
    yield ("SELECT DISTINCT graph FROM onto.cache_query_triple",)


def run(connection, statement, parameters):
    cursor = psycopg.ClientCursor(connection)
    if not statement.startswith("CALL"):
        return "\n".join(
            "|".join(map(str, row)) for row in cursor.execute(statement, parameters or None)
        )
    with cursor.copy(statement, parameters) as copy:
        return b"".join(list(map(bytes, copy))[1:]).decode()


def outcome(connection, statement, *parameters):
    """The lines of the answer or of the error, and the notices."""
    lines = []

    def note(message):
        lines.append(f"{message.message_primary} {message.message_detail} {message.message_hint}")

    connection.add_notice_handler(note)
    try:
        lines += run(connection, statement, parameters).splitlines()
    except psycopg.Error as error:
        assert not isinstance(error, InsufficientPrivilege), statement
        note(error.diag)
    connection.remove_notice_handler(note)
    return sorted(lines)


def reduce_to(store, granted):
    for graph in set(PLACES) - set(granted):
        store.execute(
            "SELECT onto.update(%s)", [f"DROP GRAPH <{graph}>" if graph else "DROP DEFAULT"]
        )
    packs.erase(store)


@pytest.mark.parametrize("number", range(scaled(2)))
@pytest.mark.parametrize("storage", PACK_AFTER)
def test_every_function_agrees_with_a_reduced_store(cluster, db, login, storage, number):
    generator = Generator(random.Random(f"{SEED} {storage} {number}"))
    rng = generator.rng
    granted = rng.sample(PLACES[number % 2 :], rng.randint(1, 3 - number % 2))
    tenant, neighbour = login("tenant"), login("neighbour")
    fill(packs.pack_after(db, PACK_AFTER[storage]), generator)
    grant(db, "tenant", *granted, *rng.choice([[], [], MANY_GRAPHS]))
    grant(db, "neighbour", *rng.sample(PLACES, 2))
    configure_all([db], union_default_graph=True)
    db.execute("""SELECT onto.create_view('labels', 'SELECT * { ?s rdfs:label ?o }');
                  SELECT onto.create_concept_view('things', 'Thing');
                  ALTER VIEW labels OWNER TO tenant; ALTER VIEW things OWNER TO tenant""")
    db.execute("GRANT SELECT ON labels, things TO neighbour")

    # A copy keeps the order of the ids, on which a learner's or a reason's choice may depend.
    dump = cluster.dump(db.info.dbname)
    with cluster.database("template0") as reduced, cluster.connect(reduced.info.dbname) as twin:
        cluster.run_script(reduced.info.dbname, dump)
        reduce_to(packs.pack_after(reduced, PACK_AFTER[storage]), granted)
        twin.execute("SET SESSION AUTHORIZATION tenant")
        everyone = [db, neighbour, tenant, reduced, twin]

        def compare(question):
            """Returns whether the whole store answers otherwise."""
            expected = outcome(reduced, *question)
            of_whole_store = outcome(db, *question)
            outcome(neighbour, *question)
            assert outcome(tenant, *question) == expected, question
            return of_whole_store != expected

        configure_all(everyone, union_default_graph=True, cache_patch="always")
        for inference in False, True:
            configure_all(everyone, inference=inference)
            for question in plans(generator):
                assert outcome(tenant, *question) == outcome(twin, *question), question
        differing = 0
        for union, inference in (True, True), (rng.random() < 0.5, False):
            configure_all(everyone, union_default_graph=union, inference=inference)
            asked = list(questions(generator))
            differing += sum(map(compare, asked))

            # The entries are now patched, with changes to hidden graphs among those in the log.
            for graph in PLACES:
                triples = Triples(generator.fact() for _ in range(3)).triples
                for store in [db, reduced][: 1 + (graph in granted)]:
                    load(store, triples, graph)
            for question in rng.sample([q for q in asked if not CHOOSING.search(q[0])], 40):
                compare(question)
        assert differing > 20
