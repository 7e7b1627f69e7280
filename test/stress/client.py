"""One connection's random transactions."""

import itertools
import threading

import psycopg
from psycopg import errors

from stress import workload

LEVELS = ["READ COMMITTED"] * 4 + ["REPEATABLE READ"] * 4 + ["SERIALIZABLE"]

# What concurrency and the saboteur may do to a transaction. Anything else is a fault.
EXPECTED = (errors.SerializationFailure, errors.DeadlockDetected, errors.QueryCanceled)

_serial = itertools.count()


class Client(threading.Thread):
    def __init__(self, connect, random, questions, quota):
        super().__init__()
        self.connect, self.random, self.questions, self.quota = connect, random, questions, quota
        self.connection = None
        self.compared = 0
        self.fault = None

    def run(self):
        try:
            while self.compared < self.quota:
                self.attempt()
        except Exception as fault:
            self.fault = fault

    def attempt(self):
        try:
            if self.connection is None or self.connection.closed:
                self.connection = self.connect()
            self.execute("ROLLBACK; CLOSE ALL")
            self.transaction()
        except EXPECTED:
            pass
        except psycopg.OperationalError as error:
            terminated = error.sqlstate in (None, "57P01")
            if not terminated:
                raise
            self.connection = None

    def execute(self, statement, parameters=None):
        return self.connection.execute(statement, parameters)

    def some_questions(self, count=6):
        return self.random.sample(self.questions, count)

    def count(self, statement, parameters=None):
        self.compared += sum(number for (number,) in self.execute(statement, parameters))

    def transaction(self):
        mode = self.random.choice(["on"] * 5 + ["exact"])
        union = self.random.random() < 0.1
        self.execute(f"SET onto.cache = {mode}; SET onto.union_default_graph = {union}")
        self.execute(f"SET onto.inference = {self.random.random() < 0.3}")
        self.execute(f"SET onto.cache_patch = {self.random.choice(['on', 'always', 'always'])}")
        if self.random.random() < 0.3:
            for _ in range(5):
                self.random.choice([self.read, self.read, self.write, self.use_object])()
            return

        self.execute(f"BEGIN ISOLATION LEVEL {self.random.choice(LEVELS)}")
        steps = [self.read] * 5 + [self.use_object, self.read_by_cursor]
        if self.random.random() < 0.5:
            steps += [self.write] * 2 + [self.savepoint, self.exception_block, self.read_in_write]
        for _ in range(self.random.randint(2, 7)):
            self.random.choice(steps)()
        self.random.choice([self.commit] * 4 + [self.prepare, lambda: self.execute("ROLLBACK")])()

    def commit(self):
        self.execute("COMMIT")

    def prepare(self):
        """The saboteur finishes it, from another connection."""
        self.execute(f"PREPARE TRANSACTION 'stress {next(_serial)}'")

    def read(self):
        self.count("SELECT compare(%s)", [self.some_questions()])

    def write(self):
        self.execute(*workload.write(self.random))

    def savepoint(self):
        self.execute("SAVEPOINT s")
        self.write()
        self.read()
        self.execute(self.random.choice(["ROLLBACK TO s", "RELEASE s"]))
        self.read()

    def exception_block(self):
        request = workload.request(self.random)
        self.count("SELECT write_and_fail(%s, %s)", [request, self.some_questions()])

    def read_in_write(self):
        rows = [term for _ in range(3) for term in workload.triple(self.random)]
        self.count(
            """INSERT INTO onto.triples
               SELECT s::onto.term, p::onto.term, o::onto.term
               FROM (VALUES (%s, %s, %s), (%s, %s, %s), (%s, %s, %s)) AS v(s, p, o)
               WHERE compare_now(%s) > 0 RETURNING 3""",
            [*rows, self.some_questions(3)],
        )

    def read_by_cursor(self):
        """Its snapshot is older than the writes between its fetches, ours and others'."""
        name = f"c{next(_serial)}"
        self.execute(
            f"DECLARE {name} CURSOR FOR SELECT compare(ARRAY[q]) FROM unnest(%s::text[]) AS q",
            [self.some_questions()],
        )
        self.count(f"FETCH 2 FROM {name}")
        self.random.choice([self.read, self.write])()
        self.count(f"FETCH 2 FROM {name}")
        self.read()
        self.count(f"FETCH 2 FROM {name}")

    def use_object(self):
        question = self.random.choice(self.questions[:40])
        if self.execute("SELECT compare_object(%s)", [question]).fetchone() == (1,):
            self.compared += 1
            return
        (value,) = self.execute("SELECT coalesce(answer(%s), '')", [question]).fetchone()
        self.execute("SELECT onto.cache_stop(%s, %s)", [question, value])
