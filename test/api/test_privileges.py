"""Who may read, write and look into the cache."""

import psycopg
import pytest
from psycopg.errors import InsufficientPrivilege, ObjectNotInPrerequisiteState

from support.cache import observe, scalar, start, stop, update

READS = [
    "SELECT * FROM onto.sparql('SELECT * { ?s ?p ?o }')",
    "SELECT * FROM onto.sparql_table('SELECT * { ?s ?p ?o }') AS t(s text)",
    "SELECT onto.sparql_text('DESCRIBE <urn:x:a>')",
    "SELECT onto.ask('ASK { ?s ?p ?o }')",
    "SELECT * FROM onto.construct('CONSTRUCT WHERE { ?s ?p ?o }')",
    "SELECT onto.explain('ASK { ?s ?p ?o }', true)",
    "SELECT onto.instances('Thing')",
    "SELECT onto.count_instances('Thing')",
    "SELECT onto.coverage('Thing', '{}')",
    "SELECT * FROM onto.sparql_entailed('SELECT * { ?s ?p ?o }') AS t(s text)",
    "SELECT onto.export()",
    "SELECT onto.cache_start('page')",
    "SELECT * FROM onto.triples",
    "SELECT * FROM onto.contexts",
    "SELECT * FROM onto.cache_query_result",
    "SELECT * FROM onto.cache_patterns()",
]
WRITES = [
    "INSERT INTO onto.triples VALUES ('<urn:x:a>', '<urn:x:p>', '2')",
    "DELETE FROM onto.triples",
    "SELECT onto.load('<urn:x:a> <urn:x:p> 3 .')",
    "SELECT onto.update('CLEAR ALL')",
    "INSERT INTO onto.prefixes VALUES ('x', 'urn:x:')",
    "INSERT INTO onto.contexts VALUES ('urn:x:c', '{}')",
]
OWNERS_ALONE = [
    "INSERT INTO onto.quads VALUES (1, 1, 1, 0)",
    "DELETE FROM onto.change_log",
    "SELECT setval('onto.change_log_serials', 1)",
    "ALTER TABLE onto.quads DISABLE TRIGGER note_truncate",
    "SELECT onto.cache_reset()",
    "SELECT onto.load_file('data.ttl')",
]


@pytest.fixture
def login(db, connect):
    """login(name, *roles) gives a connection as a new role that is a member of the others."""
    names = []

    def log_in(name, *roles):
        db.execute(f"CREATE ROLE {name}" + (f" IN ROLE {', '.join(roles)}" if roles else ""))
        names.append(name)
        connection = connect()
        connection.execute(f"SET SESSION AUTHORIZATION {name}")
        return connection

    update(db, "INSERT DATA { :a :p 1 }")
    yield log_in
    for name in names:
        db.execute(f"DROP OWNED BY {name}; DROP ROLE {name}")


def refused(connection, statements):
    def is_refused(statement):
        try:
            connection.execute(statement)
        except InsufficientPrivilege:
            return True
        return False

    return [statement for statement in statements if is_refused(statement)]


def test_each_role_has_its_rights_and_no_more(login):
    everything = READS + WRITES + OWNERS_ALONE
    assert refused(login("reader", "onto_reader"), everything) == WRITES + OWNERS_ALONE
    assert refused(login("stranger"), everything) == everything
    assert refused(login("writer", "onto_writer"), everything) == OWNERS_ALONE


def test_a_revoked_right_ends_hits(db, login):
    reader = login("reader", "onto_reader")
    assert refused(reader, READS) == []
    db.execute("REVOKE onto_reader FROM reader")
    assert refused(reader, READS) == READS


def test_row_security_is_refused_rather_than_skipped(db, login):
    reader = login("reader", "onto_reader")
    observe(reader, "SELECT * { ?s ?p ?o }")
    db.execute("ALTER TABLE onto.quads ENABLE ROW LEVEL SECURITY")
    with pytest.raises(InsufficientPrivilege, match="row-level security"):
        observe(reader, "SELECT * { ?s ?p ?o }")


def test_query_texts_are_seen_by_their_role_and_by_monitors(login):
    ann, bo = login("ann", "onto_reader"), login("bo", "onto_reader")
    monitor = login("monitor", "onto_reader", "pg_read_all_stats")
    observe(ann, "SELECT * { :secret ?p ?o }")
    mentions = """SELECT ARRAY[
        (SELECT count(*) FROM onto.cache_query_result),
        (SELECT count(*) FROM onto.cache_query_result WHERE key LIKE '%secret%'),
        (SELECT count(*) FROM onto.cache_query_triple t WHERE t::text LIKE '%secret%')]"""
    assert [scalar(role, mentions) for role in (ann, bo, monitor)] == [
        [1, 1, 1],
        [1, 0, 0],
        [1, 1, 1],
    ]


def test_an_object_is_private_to_its_role(login):
    ann, bo = login("ann", "onto_reader"), login("bo", "onto_reader")
    assert start(ann, "page") is None
    assert stop(ann, "page", "Ann's")
    assert start(bo, "page") is None
    assert stop(bo, "page", "Bo's")
    assert (start(ann, "page"), start(bo, "page")) == ("Ann's", "Bo's")


ARGUMENTS = {
    "integer": "1",
    "text": "'SELECT * { ?s ?p ?o }'",
    "text[]": "'{urn:x:a}'",
    "bytea": "''",
    "json": "'[]'",
    "jsonb": "'[]'",
    "boolean": "true",
    "regclass": "'pg_class'",
    "regprocedure": "'pi()'",
}
COPYING = {"load_stdin", "send_answer", "send_export", "send_instances"}
PROCEDURES = COPYING | {"run_update", "pack", "erase_terms", "publish_packs"}
# These look at nothing but their arguments, or at catalogs that anyone may read.
OPEN_TO_ALL = r"""term_.*|iri|(lang_|typed_)?literal|value|kind|datatype|lang|digest
                  |view_definition|mappings?_of|scan_support"""


def functions(db):
    """Each one's name, argument types, how many of them it needs, and whether it needs columns."""
    return db.execute(
        """SELECT proname, ARRAY(SELECT unnest(proargtypes)::regtype::text),
               pronargs - pronargdefaults, prorettype = 'record'::regtype AND proallargtypes IS NULL
           FROM pg_proc WHERE pronamespace = 'onto'::regnamespace AND proname !~ %s""",
        [f"(?x)^({OPEN_TO_ALL})$"],
    ).fetchall()


def call(name, types, has_columns, null=None):
    values = [
        f"{'NULL' if i == null else ARGUMENTS.get(kind, 'NULL')}::{kind}"
        for i, kind in enumerate(types)
    ]
    if name == "view_rows":
        values[0] = "'sparql'"
        values[2] = "''"
    source = f"onto.{name}({', '.join(values)})"
    if name in PROCEDURES:
        return f"CALL {source}"
    return f"SELECT * FROM {source} AS t(s text)" if has_columns else f"SELECT {source}"


def test_a_stranger_is_refused_by_every_function(db, login):
    calls = [call(name, types[:needed], columns) for name, types, needed, columns in functions(db)]
    assert len(calls) > 50
    observe(db, "SELECT * { ?s ?p ?o }")
    stranger = login("stranger")
    for custom_scan in "on", "off":
        stranger.execute(f"SET onto.custom_scan = {custom_scan}")
        assert refused(stranger, calls) == calls


def run_or_copy(db, name, statement):
    if name not in COPYING:
        db.execute(statement)
        return
    with db.cursor().copy(statement) as copy:
        while name != "load_stdin" and copy.read():
            pass


def test_every_function_survives_null_arguments(db):
    for name, types, _, columns in functions(db):
        for null in range(-1, len(types)):
            try:
                with db.transaction(force_rollback=True):
                    run_or_copy(db, name, call(name, types, columns, null))
            except psycopg.DatabaseError as error:
                assert error.sqlstate not in (None, "XX000"), (name, null, error)


def test_a_stranger_learns_nothing_from_relations_prefixes_or_plans(db, login):
    stranger = login("stranger")
    relations = db.execute("""
        SELECT relname FROM pg_class
        WHERE relnamespace = 'onto'::regnamespace AND relkind IN ('r', 'v', 'S')
            AND relname NOT IN ('views', 'view_owner')""")
    reads = [f"TABLE onto.{name}" for (name,) in relations]
    reads += ["SELECT 'rdf:type'::onto.term", "SELECT onto.typed_literal('1', 'secret:type')"]
    assert refused(stranger, reads) == reads

    plan = "EXPLAIN SELECT * FROM onto.sparql('SELECT * { ?s ?p ?o }')"
    before = scalar(stranger, plan)
    update(db, "INSERT DATA { :a :p 2, 3, 4 }")
    db.execute(plan.removeprefix("EXPLAIN"))
    assert "rows=4 " in scalar(db, plan)
    assert scalar(stranger, plan) == before


def test_any_node_tree_may_be_taken_for_a_view(db, login):
    db.execute("CREATE FUNCTION empty() RETURNS void LANGUAGE sql BEGIN ATOMIC END")
    trees = """SELECT ev_qual FROM pg_rewrite UNION ALL SELECT ev_action FROM pg_rewrite
               UNION ALL SELECT prosqlbody FROM pg_proc UNION ALL SELECT proargdefaults FROM pg_proc
               UNION ALL SELECT conbin FROM pg_constraint"""
    found = f"SELECT count(*) FROM ({trees}) t(tree), onto.view_definition(tree)"
    assert scalar(login("stranger"), found) == 0


def test_files_need_their_own_right(db, login, server_file):
    path = server_file("a.nt", "<urn:x:a> <urn:x:p> <urn:x:file> .")
    loads = [f"SELECT onto.load_file('{path}')"] + [
        f"SELECT onto.update('LOAD {silent} <{start}{path}{end}>')"
        for silent in ("", "SILENT")
        for start in ("", "file://")
        for end in ("", ".absent")
    ]
    writer = login("writer", "onto_writer")
    assert refused(writer, loads) == loads
    assert refused(login("filer", "onto_reader", "pg_read_server_files"), loads) == loads
    assert refused(writer, [f"SET onto.wordnet_path = '{path}'"])
    db.execute("GRANT pg_read_server_files TO writer")
    assert scalar(writer, f"SELECT onto.update('LOAD <file://{path}>')") == 1


def test_a_path_set_before_the_library_loads_is_ignored(login):
    reader = login("reader", "onto_reader")
    reader.execute("SET onto.wordnet_path = 'elsewhere'; SELECT onto.ask('ASK {}')")
    reader.execute("RESET SESSION AUTHORIZATION")
    assert scalar(reader, "SHOW onto.wordnet_path") != "elsewhere"


@pytest.mark.rows_only
def test_no_right_on_tables_reaches_the_change_log(db, login):
    application = login("application", "pg_write_all_data")
    db.execute("""DROP EXTENSION ontocache;
                  ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO application;
                  CREATE EXTENSION ontocache""")
    update(db, "INSERT DATA { :a :p 1 }")
    observe(db, "SELECT ?o { :a :p ?o }")
    log = db.execute("TABLE onto.change_log").fetchall()
    application.execute("""INSERT INTO onto.change_log VALUES ('1', 1, '', '');
                           UPDATE onto.change_log SET changes = '';
                           DELETE FROM onto.change_log""")
    with pytest.raises(ObjectNotInPrerequisiteState):
        application.execute("TRUNCATE onto.change_log")
    assert db.execute("TABLE onto.change_log").fetchall() == log != []

    silencers = [
        """CREATE OR REPLACE TRIGGER note_row BEFORE UPDATE ON onto.quads
           FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger()""",
        "DROP TRIGGER note_row ON onto.quads",
        "ALTER EVENT TRIGGER onto_store_triggers DISABLE",
        "CREATE RULE quiet AS ON INSERT TO onto.change_log DO INSTEAD NOTHING",
        "CREATE TEMP TABLE child () INHERITS (onto.change_log)",
        "SET session_replication_role = replica",
    ]
    assert refused(application, silencers) == silencers
    application.execute("SET onto.cache = off; SELECT setval('onto.change_log_serials', 1)")
    application.execute("DELETE FROM onto.quads")
    assert observe(db, "SELECT ?o { :a :p ?o }") == ([], False)


def test_a_schema_that_others_can_fill_is_refused(db, login):
    login("planter")
    db.execute("DROP EXTENSION ontocache")
    for opening in (
        "ALTER SCHEMA onto OWNER TO planter",
        "GRANT CREATE ON SCHEMA onto TO planter",
        "GRANT CREATE ON SCHEMA onto TO PUBLIC",
        """CREATE FUNCTION onto.load(varchar) RETURNS int RETURN 0;
           ALTER FUNCTION onto.load OWNER TO planter""",
    ):
        with pytest.raises(ObjectNotInPrerequisiteState, match="superusers"), db.transaction():
            db.execute(f"{opening}; CREATE EXTENSION ontocache")
    with db.transaction():
        path = scalar(db, "SHOW search_path")
        db.execute("CREATE EXTENSION ontocache")
        assert scalar(db, "SHOW search_path") == path
