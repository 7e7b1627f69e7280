"""Views as database objects: how they are made, listed, changed, dumped and granted."""

import psycopg
import pytest
from psycopg import errors

from support.cache import scalar, update
from support.views import column, create_view, rows, scan

PEOPLE = """INSERT DATA {
    :ann a :Person ; :name "Ann"@en ; :age 041 ; :knows :bo . :bo a :Child ; :name "Bo" .
    :Child rdfs:subClassOf :Person . :vault :code "1234" . GRAPH :g { :cy a :Person ; :name "Cy" }
}"""
NAMES = "SELECT ?who ?name { ?who :name ?name }"
BOTH_SCANS = pytest.mark.parametrize("custom_scan", ["on", "off"])


def fill(connection):
    update(connection, PEOPLE)
    connection.execute("INSERT INTO onto.prefixes VALUES ('x', 'urn:x:')")
    create_view(connection, "names", NAMES)
    connection.execute("SELECT onto.create_concept_view('people', 'Person')")
    return connection


@pytest.fixture(scope="module")
def filled(module_db):
    return fill(module_db)


@pytest.fixture
def store(filled):
    """The module's database, in a transaction that is rolled back. Roles go with it."""
    with filled.transaction(force_rollback=True):
        yield filled


def refused(connection, error, statement, *parameters):
    with pytest.raises(error) as caught, connection.transaction():
        connection.execute(statement, parameters or None)
    return caught.value


def test_columns_are_typed_and_follow_the_data(store):
    query = "SELECT * { ?who :name ?firstName OPTIONAL { ?who :age ?age } }"
    create_view(store, "typed", query, 'age int, firstname varchar(9) COLLATE "C", who onto.term')
    create_view(store, "plain", query)
    assert rows(store, "SELECT * FROM typed") == [
        (41, "Ann", "<urn:x:ann>"),
        (None, "Bo", "<urn:x:bo>"),
    ]
    update(store, "INSERT DATA { :bo :age 7 }")
    assert rows(store, 'SELECT "firstName", age FROM plain') == [("Ann", "041"), ("Bo", "7")]


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (("v", "SELECT * { ?s ?p }", None), errors.SyntaxError),
        (("v", "SELECT * { ?s nope:p ?o }", None), errors.SyntaxError),
        (("v", "ASK {}", None), errors.WrongObjectType),
        (("v", "SELECT * {}", None), errors.InvalidTableDefinition),
        (("v", "SELECT ?s { ?s ?p ?o }", "o text"), errors.UndefinedColumn),
        (("v", "SELECT ?s { ?s ?p ?o }", "s nosuchtype"), errors.UndefinedObject),
        (("v", "SELECT ?s { ?s ?p ?o }", "s text, s int"), errors.DuplicateColumn),
        (("v", "SELECT ?s { ?s ?p ?o }", "s record"), errors.InvalidTableDefinition),
        (("v", "SELECT ?s { ?s ?p ?o }", ""), errors.SyntaxError),
        (("v", "SELECT ?s { ?s ?p ?o }", "s text); SELECT (1"), errors.SyntaxError),
        (("v", "SELECT ?s { ?s ?p ?o }", "s text) --"), errors.SyntaxError),
        (("v; SELECT 1", "SELECT ?s { ?s ?p ?o }", None), errors.InvalidName),
        (("nowhere.v", "SELECT ?s { ?s ?p ?o }", None), errors.InvalidSchemaName),
        (("names", "SELECT ?s { ?s ?p ?o }", None), errors.DuplicateTable),
        ((None, "SELECT ?s { ?s ?p ?o }", None), errors.NullValueNotAllowed),
        (("v", None, None), errors.NullValueNotAllowed),
    ],
)
def test_a_view_is_checked_when_created(store, arguments, error):
    refused(store, error, "SELECT onto.create_view(%s, %s, %s)", *arguments)


def test_a_concept_view_is_checked_when_created(store):
    error = refused(store, psycopg.Error, "SELECT onto.create_concept_view('v', 'Persn')")
    assert "Person" in error.diag.message_hint


def test_text_stays_text(store):
    store.execute('CREATE SCHEMA "a b"')
    create_view(store, '"a b"."it\'s ""v"""', r"""SELECT ("'\\ $$" AS ?select) {} # end""")
    assert rows(store, 'SELECT "select" FROM "a b"."it\'s ""v"""') == [("'\\ $$",)]


@BOTH_SCANS
def test_a_view_keeps_its_prefixes_and_names(store, custom_scan):
    store.execute(f"SET onto.custom_scan = {custom_scan}")
    store.execute("SELECT onto.create_view('ages', 'SELECT ?age { x:ann x:age ?age }')")
    store.execute("SELECT onto.create_concept_view('young', 'x:Child')")
    update(store, "INSERT DATA { :dan a <urn:y:Person> }")
    for change in ("UPDATE onto.prefixes SET iri = 'urn:y:'", "DELETE FROM onto.prefixes"):
        store.execute(change + " WHERE prefix = 'x'")
        assert column(store, "SELECT * FROM ages") == ["041"]
        assert column(store, "SELECT * FROM young") == ["urn:x:bo"]
        assert column(store, "SELECT * FROM people") == ["urn:x:ann", "urn:x:bo"]


@BOTH_SCANS
def test_a_view_keeps_its_default_graph(store, custom_scan):
    store.execute(f"SET onto.custom_scan = {custom_scan}; SET onto.union_default_graph = on")
    create_view(store, "all_names", NAMES)
    store.execute("SELECT onto.create_concept_view('all_people', 'Person')")
    counts = "SELECT " + ", ".join(
        f"(SELECT count(*) FROM {view})" for view in ("names", "all_names", "people", "all_people")
    )
    for setting in ("on", "off"):
        store.execute(f"SET onto.union_default_graph = {setting}")
        assert rows(store, counts) == [(2, 3, 2, 3)]


@BOTH_SCANS
def test_a_view_keeps_its_inference(store, custom_scan):
    store.execute(f"SET onto.custom_scan = {custom_scan}")
    create_view(store, "stated", "SELECT ?who { ?who a :Person }")
    store.execute("SET onto.inference = on")
    create_view(store, "entailed", "SELECT ?who { ?who a :Person }")
    for setting in ("on", "off"):
        store.execute(f"SET onto.inference = {setting}")
        assert column(store, "SELECT * FROM stated") == ["urn:x:ann"]
        assert column(store, "SELECT * FROM entailed WHERE who = 'urn:x:bo'") == ["urn:x:bo"]
        assert column(store, "SELECT * FROM entailed") == ["urn:x:ann", "urn:x:bo"]


@BOTH_SCANS
@pytest.mark.parametrize("implied", ["on", "off"])
def test_a_concept_view_keeps_infer_hierarchy(store, custom_scan, implied):
    update(store, "INSERT DATA { :is rdfs:subPropertyOf rdf:type . :di :is :Child }")
    store.execute(f"""SET onto.inference = on; SET onto.infer_hierarchy = on;
                      SET onto.implied_successors = {implied};
                      SELECT onto.create_concept_view('children', 'Child');
                      RESET ALL; SET onto.custom_scan = {custom_scan}""")
    assert column(store, "TABLE children") == ["urn:x:bo", "urn:x:di"]
    store.execute("SET onto.inference = on; SET onto.infer_hierarchy = on")
    assert column(store, "TABLE people") == ["urn:x:ann", "urn:x:bo"]


def test_views_are_listed_renamed_replaced_and_dropped(store):
    listing = "SELECT schema, name, kind, definition, obj_description(view) FROM onto.views"
    store.execute("""
        CREATE SCHEMA other;
        CREATE VIEW wrapper AS SELECT * FROM people;
        ALTER VIEW people RENAME TO folk;
        ALTER VIEW folk RENAME iri TO id;
        ALTER VIEW folk SET SCHEMA other;
        COMMENT ON VIEW other.folk IS 'everybody';
        ALTER VIEW names RENAME name TO called""")
    assert column(store, "SELECT called FROM names WHERE called = 'Bo'") == ["Bo"]
    store.execute("DROP VIEW names")
    assert rows(store, listing) == [("other", "folk", "concept", "Person", "everybody")]
    store.execute("ALTER VIEW other.folk RENAME id TO iri")
    store.execute("SELECT onto.create_concept_view('other.folk', 'Child', replace => true)")
    assert column(store, "SELECT * FROM wrapper") == ["urn:x:bo"]
    refused(store, errors.DependentObjectsStillExist, "DROP EXTENSION ontocache")


def test_views_are_dumped_and_restored(cluster, db):
    fill(db).execute("""
        SET onto.union_default_graph = on;
        SELECT onto.create_view('ages', 'SELECT ?age { ?s x:age ?age }', 'age int');
        COMMENT ON VIEW ages IS 'in years';
        CREATE MATERIALIZED VIEW joined AS SELECT name FROM names JOIN people ON who = iri;
        DELETE FROM onto.prefixes WHERE prefix = 'x'""")
    dump = cluster.home / "views.dump"
    cluster.run("pg_dump", "-Fc", "-f", dump, cluster.conninfo(db.info.dbname))
    with cluster.database() as copy:
        copy.execute("DROP EXTENSION ontocache; DROP SCHEMA onto")
        cluster.run("pg_restore", "-e", "-d", cluster.conninfo(copy.info.dbname), dump)
        for statement in ("TABLE ages", "TABLE joined", "TABLE people", "TABLE onto.views"):
            assert rows(copy, statement) == rows(db, statement) != []
        assert scalar(copy, "SELECT obj_description('ages'::regclass)") == "in years"


@pytest.fixture(params=["on", "off"])
def granted(request, store):
    """Views of a role `maker`, who may read the store, granted to `guest`, who may not."""
    store.execute(f"""
        SET onto.custom_scan = {request.param};
        CREATE ROLE maker IN ROLE onto_reader;
        CREATE ROLE guest;
        CREATE ROLE visitor;
        GRANT CREATE ON SCHEMA public TO maker, guest;
        ALTER VIEW names OWNER TO maker;
        ALTER VIEW people OWNER TO maker;
        GRANT SELECT ON names, people TO guest;
        SET ROLE guest""")
    return store


def denied(connection, statement):
    refused(connection, errors.InsufficientPrivilege, statement)


def test_a_grantee_reads_the_view_and_nothing_else(granted):
    assert column(granted, "SELECT name FROM names JOIN people ON who = iri") == ["Ann", "Bo"]
    assert column(granted, "SELECT who FROM names WHERE name = 'Ann'") == ["urn:x:ann"]
    call = "onto.view_rows('sparql', 'SELECT ?o {{ ?s ?p ?o }}', '', false, false, {}) AS t(o text)"
    as_a_view_does = call.format("EXISTS (SELECT FROM onto.view_owner)")
    granted.execute(f"CREATE VIEW own AS SELECT * FROM {as_a_view_does}")
    for source in (
        "onto.triples",
        "onto.sparql('SELECT * { ?s ?p ?o }')",
        "names, onto.instances('Thing')",
        call.format("true"),
        as_a_view_does,
        f"names, {as_a_view_does}",
        "names, " + call.format("EXISTS (SELECT FROM names)"),
        "own",
    ):
        denied(granted, f"SELECT * FROM {source}")
    denied(granted, "SELECT onto.create_view('v', 'SELECT * { ?s ?p ?o }')")
    denied(granted, "SELECT onto.create_concept_view('v', 'Thing')")


def test_access_ends_with_the_owners_right(granted):
    granted.execute("PREPARE reading AS SELECT count(*) FROM names")
    assert scalar(granted, "EXECUTE reading") == 2
    granted.execute("SET ROLE visitor")
    denied(granted, "EXECUTE reading")
    granted.execute("RESET ROLE; REVOKE onto_reader FROM maker; SET ROLE guest")
    denied(granted, "EXECUTE reading")
    denied(granted, "TABLE people")
    granted.execute("RESET ROLE; ALTER VIEW names OWNER TO CURRENT_USER; SET ROLE guest")
    assert scalar(granted, "EXECUTE reading") == 2
    granted.execute("RESET ROLE; ALTER VIEW names SET (security_invoker); SET ROLE guest")
    denied(granted, "EXECUTE reading")
    granted.execute("DEALLOCATE reading")


def test_a_barrier_view_shows_only_its_rows(granted):
    granted.execute("""
        CREATE VIEW bo WITH (security_barrier) AS SELECT * FROM names WHERE name LIKE 'B%';
        GRANT SELECT ON bo TO visitor;
        SET ROLE visitor;
        CREATE FUNCTION pg_temp.show(text) RETURNS boolean LANGUAGE plpgsql STABLE COST 0.0001
            AS 'BEGIN RAISE NOTICE ''%'', $1; RETURN true; END'""")
    shown = []

    def note(notice):
        shown.append(notice.message_primary)

    granted.add_notice_handler(note)
    statement = "SELECT name FROM bo WHERE pg_temp.show(name) AND who IN ('urn:x:ann', 'urn:x:bo')"
    assert column(granted, statement) == shown == ["Bo"]
    granted.remove_notice_handler(note)
    denied(granted, "TABLE names")


def test_the_scan_checks_the_right_to_execute(store):
    store.execute("""
        CREATE ROLE maker IN ROLE onto_reader;
        REVOKE EXECUTE ON FUNCTION onto.instances FROM PUBLIC;
        SET ROLE maker""")
    assert scan(store, "SELECT * FROM onto.sparql('SELECT * {}')")["Actual Rows"] == 1
    denied(store, "SELECT * FROM onto.instances('Person')")
