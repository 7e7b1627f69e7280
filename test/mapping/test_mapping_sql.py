"""Conditions, expressions, elements, names and graphs; altering and checking a mapping."""

import pytest

from support.cache import scalar
from support.mappings import (
    alter_mapping,
    map_table,
    mapped,
    names,
    problems,
    refusal,
    stored_counts,
    triples,
)

XSD = "http://www.w3.org/2001/XMLSchema#"
JSON = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON>"


def computed(expression, **more):
    return {"property": "urn:name", "expression": expression, **more}


@pytest.fixture
def db(module_db):
    """One database for the module, emptied after each test."""
    yield module_db
    module_db.execute("RESET ALL; RESET ROLE; DROP SCHEMA public CASCADE; CREATE SCHEMA public")
    assert (triples(module_db), stored_counts(module_db)) == (set(), 0)


@pytest.fixture
def alone(cluster, db):
    """Runs a statement in a new session, which has not loaded the library."""

    def run(statement):
        with cluster.connect(db.info.dbname) as connection:
            connection.execute(statement)

    return run


def test_a_condition(db):
    db.execute("""CREATE TABLE t (id int, name text, deleted bool);
        INSERT INTO t VALUES (1, 'a', false), (2, 'b', true), (3, 'c', NULL)""")
    map_table(db, "t", condition="NOT deleted")
    assert names(db) == ["1=a"]
    db.execute("UPDATE t SET deleted = NOT deleted")
    assert names(db) == ["2=b"]
    alter_mapping(db, "t", condition="t.deleted IS NOT FALSE -- the others")
    assert names(db) == ["1=a", "3=c"]
    alter_mapping(db, "t", condition="")
    assert names(db) == ["1=a", "2=b", "3=c"]


def test_expressions_in_partitions(db):
    db.execute("""CREATE TABLE t (id int, email text, f float8) PARTITION BY LIST (id);
        CREATE TABLE p (f float8, email text, id int); ALTER TABLE t ATTACH PARTITION p DEFAULT""")
    properties = {
        "email": computed("lower(email)"),
        "host": computed("split_part(email, '@', 2)", template="urn:{host}/{id}"),
        "text": computed("f::text"),
        "word": computed("'x'", language="en"),
    }
    map_table(db, "t", properties=properties)
    db.execute("SET extra_float_digits = -5; INSERT INTO t VALUES (1, 'A@B', 0.1::float8 + 0.2)")
    assert names(db) == ["1=0.30000000000000004", "1=a@b", "1=urn:B/1", "1=x"]
    db.execute("RESET ALL; ALTER TABLE t RENAME email TO mail; UPDATE t SET mail = NULL, f = NULL")
    assert names(db) == ["1=x"]
    listed = scalar(db, "SELECT properties FROM onto.mappings")
    assert listed["email"] == computed("lower(mail)")
    assert listed["host"]["template"] == "urn:{host}/{id}"


@pytest.mark.parametrize(
    ("sql_type", "value", "objects"),
    [
        ("text[]", "{a,NULL,b,a}", {'"a"', '"b"'}),
        ("int[]", "{{1},{2}}", {f'"1"^^<{XSD}integer>', f'"2"^^<{XSD}integer>'}),
        ("onto.term[]", "{<urn:x>}", {"<urn:x>"}),
        ("text[]", "{}", set()),
        ("jsonb", '["a", null, true]', {'"a"', f'"true"^^<{XSD}boolean>'}),
        ("jsonb", "[1, 1.50]", {f'"1"^^<{XSD}integer>', f'"1.50"^^<{XSD}decimal>'}),
        ("jsonb", "[[1], {}]", {f'"[1]"^^{JSON}', f'"{{}}"^^{JSON}'}),
        ("jsonb", '"a"', {'"a"'}),
        ("jsonb", "{}", {f'"{{}}"^^{JSON}'}),
        ("jsonb", "null", set()),
    ],
)
def test_each_element(db, sql_type, value, objects):
    db.execute(f"CREATE TABLE t (id int, v {sql_type})")
    map_table(db, "t", properties={"v": {"property": "urn:v", "each": True}})
    db.execute(f"INSERT INTO t VALUES (1, '{value}')")
    assert {triple[2] for triple in triples(db)} == objects
    db.execute("UPDATE t SET v = NULL")
    assert triples(db) == set()


def test_elements_in_links(db):
    db.execute("CREATE TABLE t (id int, tags text[], doc jsonb)")
    properties = {
        "tags": {"property": "urn:name", "each": True, "template": "urn:{tags}"},
        "more": computed("doc -> 'tags'", each=True),
    }
    map_table(db, "t", properties=properties)
    db.execute("""INSERT INTO t VALUES (1, '{a b,c,c}', '{"tags": ["d"]}')""")
    assert names(db) == ["1=d", "1=urn:a%20b", "1=urn:c"]
    db.execute("UPDATE t SET tags = '{c,e}', doc = '{}'")
    assert names(db) == ["1=urn:c", "1=urn:e"]


def test_a_graph_for_each_row(db):
    db.execute("CREATE TABLE t (id int, name text, tenant int)")
    map_table(db, "t", graph="urn:tenant:{tenant}")
    db.execute("INSERT INTO t VALUES (1, 'a', 7), (2, 'b', 8), (3, 'c', NULL)")
    db.execute("UPDATE t SET tenant = 9 WHERE id = 2")
    query = (
        "SELECT * FROM onto.sparql_table('SELECT ?g ?o {GRAPH ?g {?s ?p ?o}}') x(g text, o text)"
    )
    assert sorted(db.execute(query)) == [("urn:tenant:7", "a"), ("urn:tenant:9", "b")]
    assert names(db) == ["1=a", "2=b"]


def test_a_fixed_graph_exists_while_it_is_empty(db):
    db.execute("CREATE TABLE t (id int, name text)")
    map_table(db, "t", graph="urn:empty")
    assert scalar(db, "SELECT onto.ask('ASK { GRAPH <urn:empty> {} }')")


def test_several_mappings(db):
    mapped(db, rows="(1, 'a'), (2, 'b')")
    map_table(db, "t", condition="id = 1", name="same")
    map_table(db, "t", properties={"n": computed("upper(name)")}, name="Loud one")
    db.execute("CREATE TABLE saved AS TABLE onto.mappings; SELECT onto.unmap_table('t')")
    assert names(db) == []
    db.execute("""SELECT onto.map_table(source, subject, class, properties, graph, condition, name)
        FROM saved""")
    assert names(db) == ["1=A", "1=a", "2=B", "2=b"]
    for call, sqlstate in [
        ("map_table('t', 'urn:{id}', 'urn:C', name => 'same')", "42710"),
        ("map_table('t', 'urn:{id}', 'urn:C', name => '')", "42602"),
        ("map_table('t', 'urn:{id}', 'urn:C', name => repeat('n', 51))", "42602"),
        ("unmap_table('t', 'other')", "42704"),
        ("alter_mapping('t', name => 'other')", "42704"),
    ]:
        assert refusal(db, f"SELECT onto.{call}") == sqlstate
    db.execute("SELECT onto.unmap_table('t', NULL); INSERT INTO t VALUES (3, 'c')")
    assert names(db) == ["1=A", "1=a", "2=B", "3=C"]
    db.execute('DROP TRIGGER "onto_mapping:Loud one" ON t')
    assert names(db) == ["1=a"]
    db.execute("SELECT onto.unmap_table('t', name => 'same')")
    assert scalar(db, "SELECT count(*) FROM pg_trigger WHERE tgrelid = 't'::regclass") == 0


@pytest.mark.parametrize("subject", ["'urn:{id}'", "'urn:{id}'::text", "'urn:{id}'::varchar"])
@pytest.mark.parametrize("rest", ["'urn:C'", "class => 'urn:C'::varchar", "'urn:C', name => 'n'"])
def test_no_call_is_ambiguous(db, subject, rest):
    db.execute("CREATE TABLE t AS SELECT 1 AS id")
    db.execute(f"SELECT onto.map_table('t', {subject}, {rest})")
    assert len(triples(db)) == 1


@pytest.mark.parametrize(
    ("sql", "sqlstate"),
    [
        ("random() < 1", "42P17"),
        ("now() IS NULL", "42P17"),
        ("(SELECT true)", "0A000"),
        ("bool_or(true)", "0A000"),
        ("unnest('{t}'::bool[])", "0A000"),
        ("ctid IS NULL", "0A000"),
        ("t IS NULL", "0A000"),
        ("(NULL::t).id IS NULL", "0A000"),
        ("pg_temp.yes()", "0A000"),
        ("true FROM pg_class", "42601"),
        ("true, true", "42601"),
        ("true; DROP TABLE t", "42601"),
        ("true UNION SELECT true", "42601"),
        (" ", "42601"),
        ("nope", "42703"),
        ("$1", "42P02"),
    ],
)
def test_bad_sql(db, sql, sqlstate):
    mapped(db)
    db.execute("CREATE OR REPLACE FUNCTION pg_temp.yes() RETURNS bool IMMUTABLE RETURN true")
    assert refusal(db, "SELECT onto.alter_mapping('t', condition => %s)", [sql]) == sqlstate
    change = (
        "jsonb_build_object('x', jsonb_build_object('property', 'urn:x', 'expression', %s::text))"
    )
    assert refusal(db, f"SELECT onto.alter_mapping('t', {change})", [sql]) == sqlstate


@pytest.mark.parametrize(
    ("arguments", "sqlstate"),
    [
        ("condition => 'id'", "42804"),
        ("""'{"name": null}'""", "22023"),
        ("""'{"id": null}'""", "22023"),
        ("""'{"id": {"property": "urn:p", "each": true}}'""", "22023"),
        ("""'{"id": {"property": "urn:p", "each": "yes"}}'""", "22023"),
        ("""'{"x": {"property": "urn:p", "expression": "ROW(id)"}}'""", "0A000"),
        ("graph => 'urn:{nope}'", "42703"),
    ],
)
def test_bad_alterations(db, arguments, sqlstate):
    mapped(db)
    assert refusal(db, f"SELECT onto.alter_mapping('t', {arguments})") == sqlstate


def test_sql_runs_as_its_author(db):
    author = f"author_{db.info.dbname}"
    db.execute(f"""CREATE ROLE {author} IN ROLE onto_writer; GRANT ALL ON SCHEMA public TO {author};
        CREATE TABLE secret AS SELECT 's' AS word;
        SET ROLE {author}; CREATE TABLE t (id int, name text);
        CREATE FUNCTION run(query text) RETURNS text IMMUTABLE LANGUAGE plpgsql AS
            'DECLARE r text; BEGIN EXECUTE query INTO r; RETURN r; END'""")
    constant = computed("run('SELECT current_user')")
    map_table(db, "t", properties={"result": computed("run(name)"), "constant": constant})
    db.execute("RESET ROLE")
    alter_mapping(db, "t", {"mine": constant})
    db.execute("ALTER TABLE t OWNER TO postgres; ALTER TABLE t ALTER name TYPE varchar")
    insert = "INSERT INTO t VALUES (1, %s)"
    db.execute(insert, ["SELECT current_setting('search_path')"])
    assert names(db) == [f"1={author}", "1=pg_catalog, pg_temp", "1=postgres"]
    for query in "TABLE public.secret", "SELECT set_config('role', 'none', false)":
        assert refusal(db, insert, [query]) == "42501"
    db.execute(insert, ["SELECT set_config('work_mem', '77kB', false)"])
    assert scalar(db, "SHOW work_mem") != "77kB"

    db.execute(f"REASSIGN OWNED BY {author} TO postgres; DROP OWNED BY {author}")
    db.execute(f"DROP ROLE {author}; SELECT onto.remap_table('t')")
    assert names(db) == ["1=77kB", "1=pg_catalog, pg_temp", "1=postgres"]


def test_a_new_type_brings_no_code_into_anothers_expression(db):
    owner = f"owner_{db.info.dbname}"
    db.execute(f"""CREATE ROLE {owner}; GRANT ALL ON SCHEMA public TO {owner}; SET ROLE {owner};
        CREATE TABLE t (id int, name text); CREATE TYPE word AS ENUM ('a');
        CREATE FUNCTION spell(word) RETURNS text IMMUTABLE RETURN 'spelt';
        CREATE CAST (word AS text) WITH FUNCTION spell AS IMPLICIT; RESET ROLE""")
    map_table(db, "t", properties={"loud": computed("upper(name)")})
    db.execute(f"SET ROLE {owner}; ALTER TABLE t ALTER name TYPE varchar")
    retype = "ALTER TABLE t ALTER name TYPE word USING 'a'"
    assert refusal(db, retype) == "42501"
    db.execute(f"RESET ROLE; {retype}; INSERT INTO t VALUES (1, 'a')")
    assert names(db) == ["1=SPELT"]
    db.execute(f"DROP OWNED BY {owner} CASCADE; DROP ROLE {owner}")


def test_functions_are_followed(db, alone):
    db.execute("""CREATE TABLE t (id int, name text); INSERT INTO t VALUES (1, 'a');
        CREATE FUNCTION f(text) RETURNS text IMMUTABLE RETURN $1 || '!'""")
    map_table(db, "t", properties={"name": "urn:name", "x": computed("f(name)")})
    assert refusal(db, "DROP FUNCTION f") == "2BP01"
    alone("ALTER FUNCTION f RENAME TO g; INSERT INTO t VALUES (2, 'b')")
    assert names(db) == ["1=a", "1=a!", "2=b", "2=b!"]
    alone("CREATE OR REPLACE FUNCTION g(text) RETURNS text IMMUTABLE RETURN $1 || '?'")
    assert names(db) == ["1=a", "1=a?", "2=b", "2=b?"]
    alone("DROP FUNCTION g CASCADE; DELETE FROM t WHERE id = 1")
    assert names(db) == ["2=b"]


def test_a_functions_options_are_followed(db, alone):
    db.execute("""CREATE TABLE t (id int, name text); INSERT INTO t VALUES (1, 'a'), (2, NULL);
        CREATE FUNCTION f(text) RETURNS text IMMUTABLE RETURN coalesce($1, 'none')""")
    map_table(db, "t", properties={"x": computed("f(name)")})
    alone("ALTER FUNCTION f STRICT")
    assert names(db) == ["1=a"]
    alone("ALTER ROUTINE f CALLED ON NULL INPUT")
    assert names(db) == ["1=a", "2=none"]
    replace = "CREATE OR REPLACE FUNCTION f(text) RETURNS text RETURN random()::text"
    assert refusal(db, replace) == "42P17"


def test_a_composite_type_in_an_expression_is_followed(db, alone):
    db.execute("""CREATE TYPE pair AS (a int, b int);
        CREATE TABLE t (id int, p pair); INSERT INTO t VALUES (1, (1, 2))""")
    map_table(db, "t", properties={"x": computed("p IS NOT NULL")})
    alone("ALTER TYPE pair ADD ATTRIBUTE c int")
    assert names(db) == ["1=false"]
    alone("ALTER TYPE pair DROP ATTRIBUTE c")
    assert names(db) == ["1=true"]


@pytest.mark.parametrize("column", ["name", "note"])
def test_a_column_renamed_to_the_key_of_an_expression(db, alone, column):
    db.execute("CREATE TABLE t (id int, name text, note text); INSERT INTO t VALUES (1, 'a', 'n')")
    link = computed("id + 1", template="urn:{x}/{note}")
    map_table(db, "t", properties={"name": "urn:name", "x": link})
    alone(f"ALTER TABLE t RENAME {column} TO x; INSERT INTO t VALUES (2, 'b', 'o')")
    assert names(db) == ["1=a", "1=urn:2/n", "2=b", "2=urn:3/o"]
    assert problems(db) == []
    alter_mapping(db, "t", {"x_": None})
    assert names(db) == ["1=a", "2=b"]


def test_dropping_a_column_takes_only_its_properties(db, alone):
    db.execute("""CREATE TYPE mood AS ENUM ('sad');
        CREATE TABLE t (id int, name text, note text, m mood, shown bool);
        INSERT INTO t VALUES (1, 'a', 'n', 'sad', true)""")
    properties = {
        "name": "urn:name",
        "note": "urn:name",
        "m": "urn:name",
        "loud": computed("upper(note)"),
        "long": computed("name || name"),
        "id": {"property": "urn:name", "template": "urn:{note}"},
    }
    map_table(db, "t", properties=properties)
    map_table(db, "t", "urn:row:x{id}", condition="shown", name="shown")
    assert refusal(db, "ALTER TABLE t DROP note") == "2BP01"
    alone("ALTER TABLE t DROP COLUMN note CASCADE")
    assert names(db) == ["1=a", "1=aa", "1=sad", "x1=a"]
    alone("DROP TYPE mood CASCADE")
    alone("ALTER TABLE t DROP COLUMN shown CASCADE; INSERT INTO t VALUES (2, 'b')")
    assert names(db) == ["1=a", "1=aa", "2=b", "2=bb"]


def test_a_new_type_is_followed(db, alone):
    db.execute("""CREATE TABLE t (id int, name text, n int) PARTITION BY LIST (id);
        CREATE TABLE p PARTITION OF t DEFAULT; INSERT INTO t VALUES (1, '07', 3), (2, '8', 0)""")
    properties = {"name": "urn:name", "half": computed("n / 2")}
    map_table(db, "p", properties=properties, condition="n > 0")
    assert names(db) == ["1=07", "1=1"]
    alone("ALTER TABLE t ALTER name TYPE int USING name::int, ALTER n TYPE float8")
    assert names(db) == ["1=1.5E0", "1=7"]
    assert refusal(db, "ALTER TABLE t ALTER n TYPE text") == "42883"
    db.execute("ALTER TABLE t ALTER name TYPE bigint; UPDATE t SET n = 3 - n")
    assert names(db) == ["2=1.5E0", "2=8"]
    assert problems(db, "p") == []


def test_altering_writes_only_what_changes(db):
    db.execute("""SET onto.pack_after = -1;
        CREATE TABLE t AS SELECT i AS id, 'a' AS name, 'n' AS note FROM generate_series(1, 3) i""")
    map_table(db, "t", cls="urn:C")

    def writes(*arguments, **more):
        with db.transaction():
            counted = """SELECT n_tup_ins, n_tup_del FROM pg_stat_xact_user_tables
                WHERE relid = 'onto.mapped_quads'::regclass"""
            before = db.execute(counted).fetchone()
            alter_mapping(db, "t", *arguments, **more)
            assert problems(db) == []
            after = db.execute(counted).fetchone()
        return after[0] - before[0], after[1] - before[1]

    assert writes({"note": "urn:note"}) == (3, 0)
    assert writes({"note": "urn:note"}) == (0, 0)
    assert writes({"name": None}, condition="id < 3") == (0, 5)
    assert writes(**{"class": ""}) == (0, 2)
    assert writes(subject="urn:row:x{id}") == (2, 2)
    assert names(db) == ["x1=n", "x2=n"]


@pytest.mark.parametrize("call", ["unmap_table('t')", "alter_mapping('t', class => 'urn:C')"])
def test_readers_are_not_blocked(cluster, db, call):
    mapped(db, rows="(1, 'a')")
    with cluster.connect(db.info.dbname, options="-c lock_timeout=10s") as reader:
        db.execute("SET lock_timeout = '10s'")
        with reader.transaction():
            reader.execute("TABLE t")
            db.execute("BEGIN; SELECT onto." + call)
        assert reader.execute("TABLE t").fetchall() == [(1, "a")]
        assert names(reader) == ["1=a"]
        db.execute("COMMIT")


def test_check_mapping_finds_each_kind_of_difference(db):
    mapped(db, rows="(1, 'a'), (2, 'b'), (3, 'c')")
    db.execute("INSERT INTO onto.triples VALUES ('<urn:row:9>', '<urn:name>', '\"hand\"')")
    assert problems(db) == []
    switch = "UPDATE pg_trigger SET tgenabled = '{}' WHERE tgname = 'onto_mapping_rows'"
    db.execute("DELETE FROM onto.triples WHERE subject IN ('<urn:row:1>', '<urn:row:9>')")
    db.execute(switch.format("D") + "; ALTER TABLE t SET (fillfactor = 90)")
    db.execute("DELETE FROM t WHERE id = 2; INSERT INTO t VALUES (3, 'c'), (4, 'd'), (4, 'd')")
    assert problems(db) == [
        ("left over", "urn:row:2", "b"),
        ("miscounted", "urn:row:3", "c"),
        ("missing", "urn:row:1", "a"),
        ("missing", "urn:row:4", "d"),
    ]
    db.execute("SELECT onto.remap_table('t')")
    assert (problems(db), names(db)) == ([], ["1=a", "3=c", "4=d"])
