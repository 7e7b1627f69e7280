"""A packed store waits and conflicts as a table with a row for each quad does."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg import errors

from support.cache import PREFIX, scalar, solutions, update
from support.cluster import wait_until
from support.environment import SEED, scaled
from support.packs import erase, load, nquads, numbered, pack, pack_after, places, storage, stored

QUAD = ("a1", "p", "a0", None)
ADD = "INSERT DATA { :a1 :p :a0 }"
REMOVE = "DELETE DATA { :a1 :p :a0 }"


@pytest.fixture
def pool():
    with ThreadPoolExecutor() as executor:
        yield executor


@pytest.fixture
def begin(db, connect, pool):
    """begin(level, limit) gives a transaction with a snapshot, that packs from so many quads."""
    pack_after(db, -1)

    def start(level="READ COMMITTED", limit=-1):
        connection = pack_after(connect(), limit)
        connection.execute(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
        return connection

    return start


def waiting(db, pool, action, connection, argument):
    """Starts the action, and returns its future once it waits for a transaction."""
    future = pool.submit(action, connection, argument)
    is_waiting = "SELECT count(*) FROM pg_locks WHERE NOT granted AND pid = %s"
    wait_until(lambda: future.done() or scalar(db, is_waiting, connection.info.backend_pid))
    assert not future.done(), future.result()
    return future


@pytest.mark.parametrize("end", ["COMMIT", "ROLLBACK"])
@pytest.mark.parametrize("terms_exist", [False, True])
@pytest.mark.parametrize("limits", [(0, -1), (-1, 0), (0, 0)])
def test_adding_what_another_is_adding(db, begin, pool, limits, terms_exist, end):
    if terms_exist:
        load(db, [(s, "p", "other", None) for s, *_ in numbered("a", 60)])
    first, second = (begin(limit=limit) for limit in limits)
    assert load(first, numbered("a", 40)) == 40
    assert load(second, [("b", "q", "c", None)]) == 1
    added = waiting(db, pool, load, second, numbered("a", 60))
    first.execute(end)
    assert added.result() == (20 if end == "COMMIT" else 60)
    second.execute("COMMIT")
    assert stored(db, "object <> '<urn:x:other>'") == {*numbered("a", 60), ("b", "q", "c", None)}
    assert sum(places(db)) == 61 + 60 * terms_exist
    assert storage(db).terms == 64 + terms_exist


@pytest.mark.parametrize("limit", [-1, 0])
@pytest.mark.parametrize("removal", [REMOVE, "CLEAR DEFAULT"])
@pytest.mark.parametrize(
    ("request_", "end", "count", "stays"),
    [
        (ADD, "COMMIT", 1, True),
        (ADD, "ROLLBACK", 0, True),
        (REMOVE, "COMMIT", 0, False),
        (REMOVE, "ROLLBACK", 1, False),
    ],
)
def test_writing_what_another_is_removing(
    db, begin, pool, limit, removal, request_, end, count, stays
):
    load(db, numbered("a", 1100) + numbered("b", 5, "g"))
    pack(db)
    first, second = begin(), begin(limit=limit)
    update(first, removal)
    assert update(second, "DELETE DATA { GRAPH :g { :b1 :p :b0 } }") == 1
    changed = waiting(db, pool, update, second, request_)
    first.execute(end)
    assert changed.result() == count
    second.execute("COMMIT")
    assert (QUAD in stored(db)) == stays and len(stored(db, "graph IS NOT NULL")) == 4
    before = stored(db)
    pack(db)
    assert stored(db) == before


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ"])
@pytest.mark.parametrize("removal", [REMOVE, "CLEAR DEFAULT"])
def test_clearing_waits_for_a_removal(db, begin, pool, level, removal):
    load(db, numbered("a", 1100))
    pack(db)
    first, second = begin(), begin(level)
    removed = update(first, removal)
    cleared = waiting(db, pool, update, second, "CLEAR DEFAULT")
    first.execute("COMMIT")
    if level == "REPEATABLE READ":
        assert isinstance(cleared.exception(), errors.SerializationFailure)
    else:
        assert cleared.result() == 1100 - removed
        assert places(second) == (0, 0, 0)


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
@pytest.mark.parametrize("was_packed", [False, True])
def test_packing_fails_no_older_writer(db, begin, level, was_packed):
    db.execute(
        "CREATE TABLE t (id int PRIMARY KEY, v text); INSERT INTO t VALUES (1, 'a'), (2, 'a')"
    )
    db.execute("""SELECT onto.map_table('t', 'urn:x:t{id}', properties => '{"v": "urn:x:v"}')""")
    load(db, numbered("a", 1100, "g") + numbered("a", 3))
    if was_packed:
        pack(db)
    old = begin(level)
    load(db, numbered("late", 3))
    pack(db)
    assert update(old, "INSERT DATA { :a2 :p :a0 }") == 0
    assert [update(old, request) for request in (REMOVE, REMOVE, ADD, REMOVE)] == [1, 0, 1, 1]
    assert update(old, "DROP GRAPH :g") == 1100
    old.execute("UPDATE t SET v = 'b' WHERE id = 1; DELETE FROM t WHERE id = 2")
    assert solutions(old, "SELECT * { ?s :v ?v }") == [("t1", "b")]
    mine = {("a0", "p", "a0", None), ("a2", "p", "a0", None)}
    assert stored(old, "predicate = '<urn:x:p>'") == mine
    old.execute("COMMIT")
    assert stored(db, "predicate = '<urn:x:p>'") == mine | set(numbered("late", 3))


@pytest.mark.parametrize("limit", [-1, 0])
@pytest.mark.parametrize("request_", [ADD, REMOVE])
def test_packing_hides_no_conflict(db, begin, request_, limit):
    load(db, [("a0", "p", "a1", None)] + [QUAD] * (request_ == REMOVE))
    old = begin("REPEATABLE READ", limit)
    assert update(db, request_) == 1
    pack(db)
    with pytest.raises(errors.SerializationFailure):
        update(old, request_)


def test_a_row_that_has_moved_stays_hidden_beside_its_successor(db, begin):
    """The successor takes a place before it in the table, and so in the indexes."""
    load(db, numbered("filler", 1000))
    load(db, [QUAD])
    update(db, "DELETE { ?s :p ?o } WHERE { ?s :p ?o FILTER(?s != :a1) }")
    db.execute("VACUUM onto.quads")
    old = begin("REPEATABLE READ")
    pack(db)
    assert update(old, f"{REMOVE}; {ADD}") == 2
    assert stored(old) == {QUAD}


def test_a_clearing_lets_a_deleter_finish(db, begin, pool):
    load(db, numbered("a", 1100))
    pack(db)
    deleter, first, second = begin(), begin(), begin()
    update(deleter, REMOVE)
    cleared = [waiting(db, pool, update, each, "CLEAR DEFAULT") for each in (first, second)]
    assert update(deleter, "DELETE DATA { :a900 :p :a128 }") == 1
    deleter.execute("COMMIT")
    assert cleared[0].result() == 1098
    first.execute("COMMIT")
    assert cleared[1].result() == 0


@pytest.mark.parametrize("order", ["read, write", "write, read", "read, commit, write"])
def test_serializable_sees_a_term_that_returns_with_another_id(db, begin, order):
    db.execute("CREATE TABLE flags (n int)")
    load(db, numbered("b", 5000))
    update(db, f"{ADD}; {REMOVE}")
    reader = begin("SERIALIZABLE")
    erase(db)
    writer = begin("SERIALIZABLE")
    writer.execute("TABLE flags")
    steps = {
        "read": lambda: solutions(reader, "SELECT * { :a1 ?p ?o }"),
        "write": lambda: update(writer, ADD),
        "commit": lambda: reader.execute("INSERT INTO flags VALUES (1); COMMIT"),
    }
    with pytest.raises(errors.SerializationFailure):
        for step in dict.fromkeys([*order.split(", "), "commit"]):
            steps[step]()
        writer.execute("COMMIT")


def test_a_writer_follows_a_row_into_its_pack(db, begin, pool):
    load(db, numbered("a", 3))
    packer, remover, adder = begin(), begin(), begin()
    pack(packer)
    removed = waiting(db, pool, update, remover, REMOVE)
    added = waiting(db, pool, update, adder, "INSERT DATA { :a2 :p :a0 }")
    packer.execute("COMMIT")
    assert (removed.result(), added.result()) == (1, 0)
    remover.execute("COMMIT")
    adder.execute("COMMIT")
    assert places(db) == (0, 3, 1) and QUAD not in stored(db)


def test_packing_waits_for_no_writer(db, begin):
    load(db, numbered("a", 3))
    writer = begin()
    update(writer, f"{REMOVE}; INSERT DATA {{ :b :p :c }}")
    pack(db)
    writer.execute("ROLLBACK")
    assert places(db) == (1, 2, 0) and stored(db) == set(numbered("a", 3))


@pytest.mark.parametrize("reader_first", [False, True])
@pytest.mark.parametrize(
    ("write", "limit"),
    [(REMOVE, -1), ("CLEAR DEFAULT", -1), ("INSERT DATA { :a1 :p :a5 }", 0)],
)
def test_serializable_sees_a_change_to_the_packs(db, begin, write, limit, reader_first):
    db.execute("CREATE TABLE flags (n int)")
    load(db, numbered("a", 1100))
    pack(db)
    reader, writer = begin("SERIALIZABLE"), begin("SERIALIZABLE", limit)
    steps = [lambda: solutions(reader, "SELECT * { :a1 :p ?o }"), lambda: update(writer, write)]
    with pytest.raises(errors.SerializationFailure):
        writer.execute("TABLE flags")
        for step in steps if reader_first else reversed(steps):
            step()
        reader.execute("INSERT INTO flags VALUES (1)")
        writer.execute("COMMIT")
        reader.execute("COMMIT")


def test_a_load_finds_a_rival_that_comes_while_it_writes(db, begin, pool):
    """It has looked once by the time that it waits to write its first block."""
    load(db, [(s, "p", "other", None) for s, *_ in numbered("a", 40)])
    brake, loader = begin(), begin(limit=0)
    brake.execute("LOCK onto.quad_blocks IN SHARE MODE")
    added = waiting(db, pool, load, loader, numbered("a", 40))
    assert update(db, ADD) == 1
    brake.execute("COMMIT")
    assert added.result() == 39
    loader.execute("COMMIT")
    assert places(db) == (41, 39, 0)


def test_a_load_finds_a_term_that_comes_while_it_writes(db, begin, pool):
    """It has looked once by the time that it waits to number its literals."""
    brake, loader = begin(), begin(limit=0)
    brake.execute("ALTER SEQUENCE onto.literal_ids NO CYCLE")
    added = waiting(db, pool, update, loader, "INSERT DATA { :a1 :p :a0, 'text' }")
    assert update(db, ADD) == 1
    brake.execute("COMMIT")
    assert added.result() == 1
    loader.execute("COMMIT")
    assert storage(db).terms == 4


def test_racing_writers_store_each_term_and_quad_once(db, connect):
    """They reach for the same new terms and quads at the same moments, by rows and by packs."""

    def write(limit):
        connection, added = pack_after(connect(), limit), 0
        for round in range(scaled(40)):
            quads = numbered(f"r{round // 2}-", 60, f"g{round % 2}")
            for part in [quads] if limit == 0 else [quads[i::6] for i in range(6)]:
                while True:
                    try:
                        added += load(connection, part)
                        break
                    except errors.DeadlockDetected:
                        pass
        return added

    db.execute(f"ALTER DATABASE {db.info.dbname} SET deadlock_timeout = '20ms'")
    with ThreadPoolExecutor() as pool:
        added = sum(pool.map(write, [0, 0, -1, -1]))
    assert added == sum(places(db)) == len(stored(db)) == scaled(40) * 60
    assert storage(db).terms == (scaled(40) + 1) // 2 * 60 + 3


def random_statement(rng):
    def quad():
        return f"n{rng.randrange(4)}", "p", f"n{rng.randrange(4)}", rng.choice([None, "g"])

    def data():
        s, p, o, g = quad()
        return f"GRAPH :g {{ :{s} :{p} :{o} }}" if g else f":{s} :{p} :{o}"

    requests = [
        f"DELETE DATA {{ {data()} }}",
        f"DELETE WHERE {{ :n{rng.randrange(4)} :p ?o }}",
        f"INSERT DATA {{ :rare{rng.randrange(3)} :p :n0 }}",
        f"DELETE DATA {{ :rare{rng.randrange(3)} :p :n0 }}",
        rng.choice(["CLEAR DEFAULT", "DROP SILENT GRAPH :g", "COPY DEFAULT TO :g"]),
    ]
    query = f"SELECT * {{ :rare{rng.randrange(3)} :p ?o }}"
    return rng.choice(
        [
            *[f"SELECT onto.load('{nquads(quad() for _ in range(3))}', 'nquads')"] * 3,
            *(f"SELECT onto.update('{PREFIX}{request}')" for request in requests),
            *["SELECT t::text FROM onto.triples t"] * 2,
            f"SELECT s::text FROM onto.sparql('{PREFIX}{query}') s",
        ]
    )


def outcome(connection, statement):
    try:
        cursor = connection.execute(statement)
        return sorted(set(cursor)) if cursor.description else None
    except (errors.LockNotAvailable, errors.SerializationFailure) as error:
        return type(error)


def test_random_transactions_go_as_on_rows(cluster, db, connect):
    """One writes at a time, as what a wait would end in is for the tests above."""
    rng = random.Random(SEED)
    conflicts = 0
    with cluster.database() as plain, ThreadPoolExecutor() as pool:
        rows = [pack_after(c, -1) for c in (plain, cluster.connect(plain.info.dbname))]
        packed = [pack_after(c, -1) for c in (db, connect())]
        maintainer = pack_after(connect(), -1)

        def both(who, statement):
            ours = pool.submit(outcome, packed[who], statement)
            return ours.result(), outcome(rows[who], statement)

        def maintain():
            with maintainer.transaction():
                rng.choice([pack, pack, erase, lambda _: None])(maintainer)

        for _ in range(scaled(150)):
            pack_after(packed[0], rng.choice([-1, 0]))
            pack_after(packed[1], rng.choice([-1, 0]))
            both(1, "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
            for _ in range(rng.randrange(3)):
                ours, theirs = both(0, statement := random_statement(rng))
                assert ours == theirs, statement
                maintain()
            for _ in range(4):
                ours, theirs = both(1, statement := random_statement(rng))
                if errors.SerializationFailure in (ours, theirs):
                    # What was removed and has come back is a conflict only for rows.
                    assert theirs is errors.SerializationFailure, statement
                    conflicts += ours is theirs
                    both(1, "ROLLBACK")
                    break
                assert ours == theirs, statement
            else:
                both(1, rng.choice(["COMMIT", "COMMIT", "ROLLBACK"]))
            maintain()
        assert stored(db) == stored(plain)
        rows[1].close()
    assert conflicts > 0
