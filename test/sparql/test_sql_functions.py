"""SQL functions as SPARQL functions."""

import psycopg
import pytest
from psycopg import errors

from support.cache import PREFIX, observe, scalar, solutions, start, stop, update
from support.program import run

DOUBLED = "SELECT ?y { ?s :n ?x BIND(:f(?x) AS ?y) }"
XSD = "http://www.w3.org/2001/XMLSchema#"


def define(db, body, name="f", traits="IMMUTABLE LANGUAGE sql"):
    head = f"CREATE OR REPLACE FUNCTION {name}(x int) RETURNS int {traits}"
    db.execute(f"{head} AS $${body}$$")


def register(db, signature, name="f"):
    db.execute("SELECT onto.register_function(%s, %s)", [f"urn:x:{name}", signature])


def value(db, expression):
    query = f"{PREFIX} SELECT ?r {{ BIND({expression} AS ?r) }}"
    return scalar(db, "SELECT r::text FROM onto.sparql_table(%s) AS t(r onto.term)", query)


def column(*numbers):
    return [(str(number),) for number in numbers]


@pytest.fixture
def doubling(db):
    update(db, "INSERT DATA { :a :n 1 . :b :n 2 }")
    define(db, "SELECT 2 * x")
    register(db, "f(int)")
    return db


@pytest.fixture
def reader(doubling, connect):
    doubling.execute("CREATE ROLE function_caller IN ROLE onto_reader")
    session = connect()
    session.execute("SET ROLE function_caller")
    yield session
    session.close()
    doubling.execute("DROP OWNED BY function_caller; DROP ROLE function_caller")


@pytest.fixture(scope="module")
def library(module_db):
    module_db.execute("""
        CREATE DOMAIN positive AS int CHECK (VALUE > 0);
        CREATE FUNCTION same(onto.term) RETURNS onto.term IMMUTABLE RETURN $1;
        CREATE FUNCTION checked(positive) RETURNS int IMMUTABLE RETURN $1;
        CREATE FUNCTION padded(a text, b text = '.') RETURNS text IMMUTABLE RETURN a || b;
        CREATE FUNCTION joined(a text, VARIADIC b int[]) RETURNS text IMMUTABLE
            RETURN array_to_string(b, a);
        CREATE FUNCTION instant(timestamptz) RETURNS timestamptz IMMUTABLE RETURN $1;
        CREATE DOMAIN moment AS timestamptz;
        CREATE FUNCTION stamp(moment) RETURNS moment IMMUTABLE RETURN $1;
        CREATE FUNCTION nothing(int) RETURNS int IMMUTABLE RETURN NULL::int;
        CREATE FUNCTION angry(int) RETURNS int IMMUTABLE LANGUAGE plpgsql
            AS $$BEGIN RAISE 'not %', $1; END$$;
        CREATE FUNCTION asks(text) RETURNS bool STABLE RETURN onto.ask($1);
        SET TimeZone = 'Asia/Tokyo'""")
    signatures = (
        "same(onto.term); checked(positive); padded(text, text); joined(text, int[]); "
        "instant(timestamptz); nothing(int); angry(int); asks(text); initcap(text); pi(); "
        "int4div(int, int); sqrt(float8); date_mii(date, int); starts_with(text, text); "
        "stamp(moment)"
    )
    for signature in signatures.split("; "):
        register(module_db, signature, signature.partition("(")[0])
    return module_db


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (':initcap("ann lee"@en)', '"Ann Lee"'),
        (":int4div(7, 2)", f'"3"^^<{XSD}integer>'),
        (":sqrt(2.25)", f'"1.5E0"^^<{XSD}double>'),
        (":pi() > 3.14", f'"true"^^<{XSD}boolean>'),
        (':starts_with(:a, "urn")', f'"true"^^<{XSD}boolean>'),
        (":same(:a)", "<urn:x:a>"),
        (':same("a"@de)', '"a"@de'),
        (':padded("a")', '"a."'),
        (':padded(:padded("a"), "!")', '"a.!"'),
        (':joined("+", 1, 2, 3)', '"1+2+3"'),
        (':date_mii("2024-03-01"^^xsd:date, 1)', f'"2024-02-29"^^<{XSD}date>'),
        (
            ':instant("2024-03-01T09:00:00"^^xsd:dateTime)',
            f'"2024-03-01T09:00:00Z"^^<{XSD}dateTime>',
        ),
        (':stamp("2024-03-01T09:00:00"^^xsd:dateTime)', f'"2024-03-01T09:00:00Z"^^<{XSD}dateTime>'),
        (':stamp("today")', None),
        (':asks("ASK {}")', f'"true"^^<{XSD}boolean>'),
        ('COALESCE(:int4div(1, 0), "error")', '"error"'),
        (":int4div(1.5, 1)", None),
        (':int4div("x", 1)', None),
        (":int4div(10000000000, 1)", None),
        (":int4div(?unbound, 1)", None),
        (":sqrt(-1)", None),
        (":checked(0)", None),
        (":nothing(1)", None),
        (':date_mii("today", 1)', None),
    ],
)
def test_values(library, expression, expected):
    assert value(library, expression) == expected


def test_a_type_error_spoils_only_its_row(library):
    query = 'SELECT ?y { VALUES ?x { 4 0 "x" :a 2 } BIND(:int4div(8, ?x) AS ?y) FILTER(BOUND(?y)) }'
    assert solutions(library, query) == column(2, 4)


@pytest.mark.parametrize(
    ("expression", "error", "message"),
    [
        (":angry(1)", errors.RaiseException, "not 1"),
        (":pi(1)", errors.UndefinedFunction, "does not take 1 argument"),
        (":padded()", errors.UndefinedFunction, "does not take 0 arguments"),
        (":unknown(1)", errors.UndefinedFunction, "register_function"),
    ],
)
def test_errors(library, expression, error, message):
    with pytest.raises(error, match=message):
        value(library, expression)


@pytest.mark.parametrize(
    ("name", "signature", "message"),
    [
        ("urn:x:g", "sum(int)", "aggregate"),
        ("urn:x:g", "generate_series(int, int)", "returns a set"),
        ("urn:x:g", "array_length(anyarray, int)", "pseudo-type anyarray"),
        ("urn:x:g", "int4recv(internal)", "pseudo-type internal"),
        ("urn:x:g", "0", "does not exist"),
        ("xsd:integer", "length(text)", "built in"),
        ("http://www.w3.org/2005/xpath-functions#upper-case", "lower(text)", "built in"),
        ("relative", "pi()", "IRI"),
        (None, "pi()", "must not be null"),
    ],
)
def test_what_cannot_be_registered(library, name, signature, message):
    with pytest.raises(psycopg.Error, match=message):
        library.execute("SELECT onto.register_function(%s, %s)", [name, signature])


def test_immutable_is_cached_for_all_sessions_and_follows_the_data(doubling, connect):
    assert observe(doubling, DOUBLED) == (column(2, 4), False)
    assert observe(connect(), DOUBLED.replace("?x", "?other")) == (column(2, 4), True)
    update(doubling, "INSERT DATA { :c :n 3 }")
    assert observe(doubling, DOUBLED)[0] == column(2, 4, 6)


@pytest.mark.parametrize("mode", ["on", "exact"])
def test_no_answer_outlives_its_function(doubling, connect, mode):
    other = connect()
    other.execute(f"SET onto.cache = {mode}")
    doubling.execute("SELECT onto.create_view('v', %s, 'y int')", [PREFIX + DOUBLED])

    def check(*expected):
        for _ in range(2):
            assert solutions(other, DOUBLED) == column(*expected)
            viewed = other.execute("SELECT y FROM v ORDER BY y", prepare=True).fetchall()
            assert viewed == [(number,) for number in expected]

    check(2, 4)
    define(doubling, "SELECT 3 * x")
    check(3, 6)
    define(doubling, "SELECT x", "g")
    define(doubling, "BEGIN RETURN g(x); END", traits="IMMUTABLE LANGUAGE plpgsql")
    check(1, 2)
    define(doubling, "SELECT 4 * x", "g")
    check(4, 8)
    register(doubling, "int4inc(int)")
    check(2, 3)
    with other.transaction(force_rollback=True):
        register(other, "f(int)")
        for factor in 1, 2:
            define(other, f"SELECT {factor} * x")
            check(factor, 2 * factor)
    check(2, 3)
    doubling.execute("SELECT onto.unregister_function('urn:x:f')")
    with pytest.raises(errors.UndefinedFunction):
        solutions(other, DOUBLED)
    register(doubling, "g(int)")
    check(4, 8)
    doubling.execute("DROP FUNCTION g")
    with pytest.raises(errors.UndefinedFunction, match="onto.functions"):
        solutions(other, DOUBLED)


@pytest.mark.parametrize(
    "change",
    [
        "ALTER SCHEMA a RENAME TO old; ALTER SCHEMA b RENAME TO a",
        "DROP OPERATOR a.# (int, int); ALTER OPERATOR b.# (int, int) SET SCHEMA a",
    ],
)
def test_nor_the_names_in_its_body(doubling, change):
    for schema, function in ("a", "int4mul"), ("b", "int4pl"):
        doubling.execute(f"""CREATE SCHEMA {schema};
            CREATE OPERATOR {schema}.# (LEFTARG = int, RIGHTARG = int, FUNCTION = {function})""")
    define(doubling, "SELECT x OPERATOR(a.#) 10")
    assert solutions(doubling, DOUBLED) == column(10, 20)
    doubling.execute(change)
    assert solutions(doubling, DOUBLED) == column(11, 12)


@pytest.mark.parametrize(
    "change",
    [
        "CREATE OR REPLACE FUNCTION g(x int) RETURNS int IMMUTABLE RETURN 0",
        "SET LOCAL search_path = mine",
    ],
)
def test_a_change_under_a_cursor_is_not_cached(doubling, change):
    more = " ".join(f":i{number} :n {number} ." for number in range(3, 500))
    update(doubling, f"INSERT DATA {{ {more} }}")
    doubling.execute("CREATE SCHEMA mine")
    define(doubling, "SELECT x", "g")
    define(doubling, "SELECT 0", "mine.g")
    define(doubling, "BEGIN RETURN g(x); END", traits="IMMUTABLE LANGUAGE plpgsql")
    doubling.execute("SELECT onto.create_view('v', %s, 'y int')", [PREFIX + DOUBLED])
    with doubling.transaction(force_rollback=True):
        doubling.execute(f"DECLARE c CURSOR FOR TABLE v; FETCH c; {change}")
        assert doubling.execute("FETCH ALL c").fetchall()[-1] == (0,)
    assert scalar(doubling, "SELECT sum(y) FROM v") == sum(range(500))


def test_application_objects_do_not_outlive_it(doubling):
    assert start(doubling, "page") is None
    solutions(doubling, DOUBLED)
    stop(doubling, "page", "2 4")
    define(doubling, "SELECT 3 * x")
    assert start(doubling, "page") is None


@pytest.mark.parametrize("volatility", ["STABLE", "VOLATILE"])
@pytest.mark.parametrize(
    "query",
    [
        DOUBLED,
        f"SELECT ?y {{ {{ {DOUBLED} LIMIT 5 }} }}",
        "SELECT ?y { VALUES ?y { 1 2 3 4 } FILTER EXISTS { ?s :n ?x FILTER(:f(?x) = ?y) } }",
    ],
)
def test_others_are_not_cached(doubling, volatility, query):
    doubling.execute("CREATE TABLE factor AS SELECT 1 AS k")
    define(doubling, "SELECT k * x FROM factor", traits=f"{volatility} LANGUAGE sql")
    for _ in range(3):
        assert observe(doubling, query) == (column(1, 2), False)
    doubling.execute("UPDATE factor SET k = 2")
    assert solutions(doubling, query) == column(2, 4)


def test_a_volatile_one_runs_for_each_row_but_cannot_write_for_the_program(db):
    db.execute("CREATE SEQUENCE s; CREATE FUNCTION f() RETURNS bigint RETURN nextval('s')")
    register(db, "f()")
    query = "SELECT ?y { VALUES ?x { 0 0 0 } BIND(:f() AS ?y) }"
    assert solutions(db, query) == column(1, 2, 3)
    assert "read-only transaction" in run(db, "query", PREFIX + query).stderr


def test_nor_can_one_that_claims_to_be_immutable(doubling):
    doubling.execute("CREATE SEQUENCE s")
    define(doubling, "SELECT nextval('s')")
    assert "read-only transaction" in run(doubling, "query", PREFIX + DOUBLED).stderr


def test_a_renamed_enum_label_is_seen(db):
    db.execute("CREATE TYPE e AS ENUM ('a'); CREATE FUNCTION f() RETURNS e IMMUTABLE RETURN 'a'::e")
    register(db, "f()")
    assert value(db, ":f()") == '"a"'
    db.execute("ALTER TYPE e RENAME VALUE 'a' TO 'b'")
    assert value(db, ":f()") == '"b"'


def test_in_an_update(doubling):
    update(
        doubling, "DELETE { ?s :n ?x } INSERT { ?s :n ?y } WHERE { ?s :n ?x BIND(:f(?x) AS ?y) }"
    )
    assert solutions(doubling, "SELECT ?x { ?s :n ?x }") == column(2, 4)


def test_the_callers_rights_count_on_a_hit_too(doubling, reader):
    register(doubling, "f(int)")
    doubling.execute("SELECT onto.create_view('v', %s)", [PREFIX + DOUBLED])
    doubling.execute("GRANT SELECT ON v TO function_caller")
    assert solutions(reader, DOUBLED) == column(2, 4)
    doubling.execute("REVOKE EXECUTE ON FUNCTION f FROM PUBLIC")
    assert solutions(doubling, DOUBLED) == column(2, 4)
    for statement in f"SELECT onto.sparql('{PREFIX}{DOUBLED}')", "TABLE v":
        with pytest.raises(errors.InsufficientPrivilege, match="function f"):
            reader.execute(statement)
    doubling.execute("CREATE TABLE secret AS SELECT 1 AS k; GRANT EXECUTE ON FUNCTION f TO PUBLIC")
    define(doubling, "SELECT k FROM secret")
    assert solutions(doubling, DOUBLED) == column(1, 1)
    with pytest.raises(errors.InsufficientPrivilege, match="secret"):
        solutions(reader, DOUBLED)


def test_a_search_path_does_not_reach_other_sessions(doubling, connect):
    doubling.execute("CREATE SCHEMA mine")
    define(doubling, "SELECT x", "g")
    define(doubling, "SELECT 0", "mine.g")
    define(doubling, "SELECT g(x)")
    other = connect()
    other.execute("SET search_path = mine")
    assert solutions(other, DOUBLED) == column(0, 0)
    assert solutions(doubling, DOUBLED) == column(1, 2)


def test_only_the_owner_registers(doubling, reader):
    doubling.execute("GRANT onto_writer TO function_caller")
    for call in "register_function('urn:x:g', 'pi()')", "unregister_function('urn:x:f')":
        with pytest.raises(errors.InsufficientPrivilege):
            reader.execute(f"SELECT onto.{call}")
    assert reader.execute("TABLE onto.functions").fetchall() == [("urn:x:f", "public.f(integer)")]


def test_dumped(doubling, cluster):
    assert "urn:x:f\tpublic.f(integer)" in cluster.dump(doubling.info.dbname).read_text()
