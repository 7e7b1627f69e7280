"""Granting and revoking graphs, and whose grants apply."""

import threading

import pytest
from psycopg import errors
from psycopg.errors import InsufficientPrivilege

from support import packs
from support.cache import counter, scalar, solutions, start, stop, update
from support.cluster import wait_until
from support.program import TURTLE, basic, serving
from support.rights import grant, revoke

EVERYWHERE = "SELECT ?s { { ?s :p ?o } UNION { GRAPH ?g { ?s :p ?o } } }"
SUBJECTS = (
    "SELECT coalesce(string_agg(s, '' ORDER BY s), '') FROM {}, right(onto.value(subject), 1) s"
)
DENIED = "denied"


@pytest.fixture(autouse=True)
def store(db):
    """Each graph has one subject, of its own name. That of the default graph is d."""
    packs.load(db, [("d", "p", "o", None), *((name, "p", "o", name) for name in "abc")])


def seen(connection):
    """The subjects, on which SPARQL, SQL and an export must agree."""
    try:
        with connection.transaction():
            found = "".join(name for (name,) in solutions(connection, EVERYWHERE))
    except InsufficientPrivilege:
        with pytest.raises(InsufficientPrivilege), connection.transaction():
            connection.execute("TABLE onto.triples")
        return DENIED
    assert through(connection, "onto.triples") == found
    assert scalar(connection, "SELECT count(*) FROM onto.export()") == len(found)
    return found


def through(connection, view):
    return scalar(connection, SUBJECTS.format(view))


def is_refused(connection, statement):
    try:
        with connection.transaction(force_rollback=True):
            connection.execute(statement)
    except InsufficientPrivilege:
        return True
    return False


def insert(graph, into="onto.triples"):
    name = f"'<urn:x:{graph}>'" if graph else "NULL"
    return f"INSERT INTO {into} VALUES ('<urn:x:n>', '<urn:x:p>', '1', {name})"


def test_grants_add_up_over_groups_and_public(db, login):
    login("staff")
    ann, bo = login("ann", "staff"), login("bo")
    assert seen(ann) == DENIED
    grant(db, "ann", "a", "a", "absent")
    grant(db, "staff", "b")
    assert (seen(ann), seen(bo)) == ("ab", DENIED)
    grant(db, "public", None)
    assert (seen(ann), seen(bo)) == ("abd", "d")
    db.execute("ALTER ROLE ann NOINHERIT; REVOKE staff FROM ann; GRANT staff TO ann")
    assert seen(ann) == "ad"
    ann.execute("SET ROLE staff")
    assert seen(ann) == "bd"
    ann.execute("RESET ROLE")
    revoke(db, "PUBLIC", None)
    revoke(db, "ann", "a")
    assert (seen(ann), seen(bo)) == ("", DENIED)
    packs.load(db, [("e", "p", "o", "absent")])
    assert seen(ann) == "e"


@pytest.mark.parametrize(
    ("privilege", "take_back"),
    [
        ("GRANT onto_reader TO ann", "REVOKE onto_reader FROM ann"),
        ("GRANT pg_read_all_data TO ann", "REVOKE pg_read_all_data FROM ann"),
        ("GRANT SELECT ON onto.triples TO ann", "REVOKE ALL ON onto.triples FROM ann"),
        ("ALTER ROLE ann SUPERUSER", "ALTER ROLE ann NOSUPERUSER"),
    ],
)
def test_a_right_to_the_whole_store_stands_beside_grants(db, login, privilege, take_back):
    ann = login("ann")
    grant(db, "ann", "a")
    db.execute(privilege)
    assert seen(ann) == "abcd"
    revoke(db, "ann", "a")
    assert seen(ann) == "abcd"
    grant(db, "ann", "a")
    db.execute(take_back)
    assert seen(ann) == "a"


def test_privileges_on_columns_or_to_delete_alone_reach_all_graphs(db, login):
    ann = login("ann")
    columns = "(subject, predicate, object)"
    db.execute(f"GRANT SELECT (subject), INSERT {columns}, DELETE ON onto.triples TO ann")
    assert through(ann, "onto.triples") == "abcd"
    ann.execute(f"INSERT INTO onto.triples {columns} VALUES ('_:x', '<urn:x:p>', '1')")
    db.execute("REVOKE SELECT (subject) ON onto.triples FROM ann")
    assert ann.execute("DELETE FROM onto.triples").rowcount == 5


WRITES = [
    insert("{}"),
    "DELETE FROM onto.triples WHERE graph = '<urn:x:{}>'",
    "UPDATE onto.triples SET object = '2' WHERE graph = '<urn:x:{}>'",
    "UPDATE onto.triples SET graph = '<urn:x:{}>' WHERE graph = '<urn:x:a>'",
    "UPDATE onto.triples SET graph = '<urn:x:a>' WHERE graph = '<urn:x:{}>'",
    "SELECT onto.load('<urn:x:n> <urn:x:p> 1 .', graph => 'urn:x:{}', on_error => 'skip')",
    "SELECT onto.load('<urn:x:{}> {{ }}', 'trig')",
    "SELECT onto.update('DELETE WHERE {{ GRAPH <urn:x:{}> {{ ?s ?p 404 }} }}')",
    "SELECT onto.update('INSERT {{ GRAPH ?g {{ ?g ?g 1 }} }} WHERE {{ BIND(<urn:x:{}> AS ?g) }}')",
    "SELECT onto.update('DROP SILENT GRAPH <urn:x:{}>')",
    "SELECT onto.update('CREATE SILENT GRAPH <urn:x:{}>')",
    "SELECT onto.update('MOVE <urn:x:{}> TO <urn:x:a>')",
    "SELECT onto.update('ADD <urn:x:b> TO <urn:x:{}>')",
]


@pytest.mark.parametrize("groups", [[], ["onto_reader"]])
def test_only_writable_graphs_change(db, login, groups):
    ann = login("ann", *groups)
    grant(db, "ann", "a", privilege="write")
    grant(db, "ann", "b")
    assert [write for write in WRITES if is_refused(ann, write.format("a"))] == []
    assert [write for write in WRITES if not is_refused(ann, write.format("b"))] == []
    for statement in [
        insert(None),
        "DELETE FROM onto.triples",
        "SELECT onto.update('CLEAR ALL')",
        "SELECT onto.add_axiom('<urn:x:A> SubClassOf <urn:x:B>')",
        "INSERT INTO onto.prefixes VALUES ('x', 'urn:x:')",
        "TRUNCATE onto.quads",
        "CALL onto.erase_terms()",
    ]:
        assert is_refused(ann, statement), statement
    with (
        pytest.raises(InsufficientPrivilege),
        ann.cursor().copy("COPY onto.triples FROM STDIN") as c,
    ):
        for number in range(1500):
            c.write_row(["<urn:x:n>", "<urn:x:p>", number, f"<urn:x:{'ac'[number // 1499]}>"])
    assert seen(db) == "abcd"


@pytest.mark.parametrize(
    "statement", ["DELETE FROM onto.triples", "SELECT onto.update('DROP ALL')"]
)
def test_everything_means_the_roles_graphs(db, login, statement):
    ann = login("ann")
    grant(db, "ann", "a", "c", privilege="write")
    ann.execute(statement)
    assert through(db, "onto.triples") == "bd"


def test_axioms_are_edited_in_the_default_graph(db, login):
    ann = login("ann")
    grant(db, "ann", None, privilege="write")
    for function in "add_axiom", "drop_axiom":
        assert scalar(ann, f"SELECT onto.{function}('<urn:x:A> SubClassOf <urn:x:B>')") > 0


def test_writing_includes_reading(db, login):
    ann = login("ann")
    grant(db, "ann", "a", "b", "c", privilege="write")
    grant(db, "ann", "a")
    revoke(db, "ann", "a", "b", privilege="write")
    assert seen(ann) == "ac" and is_refused(ann, insert("a"))
    may = """SELECT array_agg(onto.has_graph_privilege('ann', 'urn:x:' || g, p) ORDER BY g, p)
             FROM unnest('{a,b,c}'::text[]) g, unnest('{read,write}'::text[]) p"""
    assert scalar(ann, may) == scalar(db, may) == [True, False, False, False, True, True]
    assert is_refused(ann, "SELECT onto.has_graph_privilege('postgres', NULL)")
    revoke(db, "ann", "c")
    assert seen(ann) == "a"
    assert not scalar(db, "SELECT has_table_privilege('ann', 'onto.triples', 'DELETE')")


@pytest.mark.parametrize("isolation", ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"])
def test_a_revoke_counts_from_the_next_statement(db, login, isolation):
    login("staff")
    ann = login("ann", "staff")
    grant(db, "ann", "a", "b", privilege="write")
    grant(db, "staff", "c")
    ann.execute(f"""PREPARE rows AS {SUBJECTS.format("onto.triples")};
        PREPARE solutions AS SELECT count(*) FROM onto.sparql('SELECT * {{ GRAPH ?g {{}} }}');
        PREPARE addition AS {insert("a")}""")

    def prepared():
        return scalar(ann, "EXECUTE rows"), scalar(ann, "EXECUTE solutions")

    ann.execute(f"BEGIN ISOLATION LEVEL {isolation}")
    assert prepared() == ("abc", 3) and not is_refused(ann, "EXECUTE addition")
    revoke(db, "ann", "a")
    assert prepared() == ("bc", 2) and is_refused(ann, "EXECUTE addition")
    db.execute("REVOKE staff FROM ann")
    assert prepared() == ("b", 1)
    revoke(db, "ann", "b")
    assert seen(ann) == DENIED
    ann.execute("ROLLBACK")


def test_grants_are_transactional(db, login, connect):
    ann = login("ann")
    grant(db, "ann", "a")
    with db.transaction(force_rollback=True):
        grant(db, "ann", "b")
        assert seen(ann) == "a"
        db.execute("SET LOCAL ROLE ann")
        assert seen(db) == "ab"
    db.execute("SET ROLE ann")
    assert seen(db) == "a"
    db.execute("RESET ROLE; BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    grant(connect(), "ann", "c")
    revoke(db, "ann", "c")
    db.execute("COMMIT")
    assert seen(ann) == "a"


def test_concurrent_grants_wait_for_each_other(db, login, connect):
    ann, bo, other = login("ann"), login("bo"), connect()
    second = threading.Thread(target=grant, args=(other, "bo", "b"))
    with db.transaction():
        grant(db, "ann", "a")
        second.start()
        wait_until(lambda: scalar(db, "SELECT pg_blocking_pids(%s)", other.info.backend_pid))
    second.join()
    assert (seen(ann), seen(bo)) == ("a", "b")


def test_roles_with_the_same_graphs_share_entries(db, login):
    login("staff")
    ann, bo, cy = login("ann"), login("bo", "staff"), login("cy")
    grant(db, "ann", "a", "b")
    grant(db, "bo", "b", privilege="write")
    grant(db, "staff", "a", "b")
    grant(db, "cy", "a")
    hits = []
    for connection in db, ann, bo, cy:
        solutions(connection, EVERYWHERE)
        hits.append(counter(db, "hits"))
    assert hits == [0, 0, 1, 1]
    entries = "SELECT array_agg(rows) FROM onto.cache_query_result WHERE kind = 'query'"
    assert [scalar(role, entries) for role in (db, bo, cy)] == [[4, 2, 1], [2], [1]]


def test_a_write_to_a_hidden_graph_invalidates_nothing(db, login):
    ann = login("ann")
    grant(db, "ann", "a", "later")
    ann.execute("SET onto.union_default_graph = on")
    for query in EVERYWHERE, "SELECT * { GRAPH :b { ?s ?p ?o } }", "SELECT * { GRAPH ?g {} }":
        solutions(ann, query)
    valid = "SELECT array_agg(valid) FROM onto.cache_query_result WHERE kind = 'query'"
    update(db, "DROP GRAPH :b; INSERT DATA { :n :p 1 GRAPH :new { :n :p 1 } }")
    assert scalar(ann, valid) == [True] * 3
    update(db, "INSERT DATA { GRAPH :later { :n :p 1 } }")
    assert scalar(ann, valid) == [False, True, False]
    assert solutions(ann, "SELECT ?s { ?s :p ?o }") == [("a",), ("n",)]


def test_many_graphs(db, login):
    ann = login("ann")
    db.execute("SELECT onto.grant_graph('ann', 'urn:x:g' || i) FROM generate_series(1, 200, 2) i")
    count = "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s :p ?o } }"
    for stem, total in ("s", "100"), ("t", "200"):
        packs.load(db, [(stem, "p", "o", f"g{i}") for i in range(200)])
        assert solutions(ann, count) == [(total,)]


def test_an_object_goes_with_the_grants_that_it_was_made_under(db, login):
    ann = login("ann")
    grant(db, "ann", "a", "b")
    assert start(ann, "page") is None and stop(ann, "page", seen(ann))
    assert start(ann, "page") == "ab"
    assert start(ann, "other") is None
    revoke(db, "ann", "b")
    assert not stop(ann, "other", "ab")
    assert start(ann, "page") is None


def test_what_describes_all_graphs_is_refused(db, login):
    ann = login("ann")
    grant(db, "ann", "a", None, privilege="write")
    relations = db.execute("""SELECT relname FROM pg_class WHERE relnamespace = 'onto'::regnamespace
                              AND relkind IN ('r', 'v', 'S', 'f')""").fetchall()
    assert {name for (name,) in relations if not is_refused(ann, f"TABLE onto.{name}")} == {
        *("triples", "prefixes", "contexts", "views", "view_owner"),
        *("concepts", "ignored_axioms", "unsatisfiable_classes", "inconsistencies"),
        *("cache_query_result", "cache_query_triple", "cache_query_rt"),
    }
    calls = """stored_term(1) count_packs() cache_counters() cache_bytes() prefetch_counters()
               accesses() advise() unit_costs() fit_prefetch() grant_graph('ann','urn:x:b')"""
    assert [call for call in calls.split() if not is_refused(ann, f"SELECT onto.{call}")] == []


def test_a_view_has_its_owners_graphs(db, login):
    ann, bo, stranger = login("ann"), login("bo"), login("stranger")
    grant(db, "ann", "a", privilege="write")
    grant(db, "bo", "b", privilege="write")
    db.execute("GRANT CREATE ON SCHEMA public TO ann")
    for owner, name in (ann, "anns"), (db, "whole"):
        owner.execute(f"""
            CREATE VIEW {name} AS TABLE onto.triples;
            CREATE VIEW {name}_invoked WITH (security_invoker) AS TABLE onto.triples;
            CREATE FUNCTION {name}_defined() RETURNS TABLE (subject onto.term) SECURITY DEFINER
                LANGUAGE sql AS 'SELECT subject FROM onto.triples';
            SELECT onto.create_view('{name}_sparql', 'SELECT * {{ GRAPH ?g {{ ?subject ?p ?o }} }}',
                                    'subject onto.term');
            GRANT ALL ON {name}, {name}_invoked, {name}_sparql TO PUBLIC""")
    for reader in db, bo, stranger:
        for view, graphs in {"anns": "a", "anns_sparql": "a", "anns_defined()": "a"}.items():
            assert through(reader, view) == graphs
        assert (through(reader, "whole"), through(reader, "whole_sparql")) == ("abcd", "abc")
        assert not is_refused(reader, insert("a", "anns"))
        assert is_refused(reader, insert("b", "anns"))
        assert not is_refused(reader, insert("c", "whole"))
    assert through(bo, "anns_invoked") == through(bo, "whole_invoked") == "b"
    apart = "WITH a AS MATERIALIZED (TABLE anns) SELECT w.* FROM whole w JOIN a USING (graph)"
    assert through(bo, f"({apart}) w") == "a"
    for query, graphs in [
        ("TABLE anns UNION ALL TABLE onto.triples UNION ALL TABLE whole", "aabbcd"),
        ("SELECT * FROM whole WHERE graph IN (SELECT graph FROM anns)", "a"),
    ]:
        try:
            assert through(bo, f"({query}) q") == graphs
        except errors.FeatureNotSupported:
            assert db.info.server_version >= 160000
    assert stranger.execute("DELETE FROM anns").rowcount == 1
    assert seen(db) == "bcd"


def test_a_first_statement_borrows_no_rights_from_a_view(db, login):
    login("ann")
    db.execute(f"""CREATE TABLE rows AS TABLE onto.triples LIMIT 0; {insert("b", "rows")};
                   CREATE VIEW anns AS TABLE onto.triples; GRANT ALL ON rows, anns TO PUBLIC""")
    assert not is_refused(login("early"), "INSERT INTO anns TABLE rows")
    grant(db, "ann", "a", privilege="write")
    db.execute("ALTER VIEW anns OWNER TO ann")
    stranger = login("stranger")
    with pytest.raises(errors.ObjectNotInPrerequisiteState, match="whose rights"):
        stranger.execute("INSERT INTO anns TABLE rows")
    assert is_refused(stranger, "INSERT INTO anns TABLE rows")


def test_a_mapping_gives_each_tenant_its_graph(db, login):
    ann = login("ann")
    grant(db, "ann", "t1")
    db.execute("""
        CREATE TABLE orders (id int PRIMARY KEY, tenant int, total int);
        SELECT onto.map_table('orders', 'urn:x:{id}', properties => '{"total": "urn:x:p"}',
                              graph => 'urn:x:t{tenant}');
        GRANT ALL ON orders TO ann""")
    with ann.transaction():
        ann.execute("INSERT INTO orders VALUES (1, 1, 10), (2, 2, 20), (3, 2, 30)")
        assert seen(ann) == "1"
    ann.execute("UPDATE orders SET tenant = 3 - tenant")
    assert (seen(ann), seen(db)) == ("23", "123abcd")
    assert is_refused(ann, "SELECT onto.check_mapping('orders')")


def test_granting_takes_the_grant_option(db, login):
    ann, admin = login("ann"), login("admin", "onto_writer", "pg_write_all_data")
    reading, writing = (f"SELECT onto.grant_graph('ann', NULL, '{p}')" for p in ("read", "write"))
    assert is_refused(admin, reading)
    assert is_refused(admin, "INSERT INTO onto.graph_grants VALUES ('ann', NULL, 'read')")
    db.execute("GRANT SELECT ON onto.triples TO admin WITH GRANT OPTION")
    assert is_refused(admin, writing)
    admin.execute(reading)
    assert seen(ann) == "d"


def test_bad_arguments(db, login):
    login('"Odd name"')
    for arguments, error in [
        ("'nobody', NULL", errors.UndefinedObject),
        ("NULL, NULL", errors.NullValueNotAllowed),
        ("'public', 'no iri'", errors.InvalidParameterValue),
        ("'public', NULL, 'own'", errors.InvalidParameterValue),
    ]:
        for function in "grant_graph", "revoke_graph", "has_graph_privilege":
            with pytest.raises(error):
                db.execute(f"SELECT onto.{function}({arguments})")
    grant(db, "Odd name", "rdf:g")
    grant(db, '"Odd name"', "<http://www.w3.org/1999/02/22-rdf-syntax-ns#g>")
    assert scalar(db, "SELECT count(*) FROM onto.graph_grants") == 1


def test_a_role_is_renamed_and_dropped_as_with_any_privilege(db, login):
    ann = login("ann")
    grant(db, "ann", "a", privilege="write")
    db.execute("ALTER ROLE ann RENAME TO anna")
    ann.execute("DROP OWNED BY CURRENT_USER")
    assert seen(ann) == "a"
    with pytest.raises(errors.DependentObjectsStillExist):
        db.execute("DROP ROLE anna")
    for emptying in ["DROP OWNED BY anna", "TRUNCATE onto.graph_grants"]:
        with db.transaction(force_rollback=True):
            db.execute(f"{emptying}; DROP ROLE anna")
            assert scalar(db, "SELECT count(*) FROM onto.graph_grants") == 0
    revoke(db, "anna", "a")
    db.execute("DROP ROLE anna")


def test_a_renamed_grantor_opens_nothing(db, login):
    login("ann")
    grant(db, "ann", "a")
    with pytest.raises(errors.ObjectNotInPrerequisiteState, match="onto_grantor"), db.transaction():
        db.execute("ALTER ROLE onto_grantor RENAME TO other; CREATE ROLE onto_grantor")
        db.execute("SET LOCAL ROLE ann; TABLE onto.triples")


@pytest.mark.parametrize(
    "change", ["SELECT onto.revoke_graph('ann', 'urn:x:a')", "TRUNCATE onto.graph_grants"]
)
def test_a_revoke_needs_the_grantor(db, login, change):
    login("ann")
    grant(db, "ann", "a")
    with (
        pytest.raises(errors.ObjectNotInPrerequisiteState, match="onto_grantor"),
        db.transaction(force_rollback=True),
    ):
        db.execute(f"ALTER ROLE onto_grantor RENAME TO other; {change}")


def test_grants_outlast_the_graph_and_its_id(db, login):
    ann = login("ann")
    grant(db, "ann", "a", privilege="write")
    assert seen(ann) == "a"
    update(ann, "DROP GRAPH :a")
    packs.erase(db)
    packs.load(db, [("x", "p", "o", "x")])
    assert seen(ann) == ""
    packs.load(ann, [("n", "p", "o", "a")])
    assert seen(ann) == "n"


@pytest.mark.parametrize(
    ("options", "graphs"), [(["-j2"], "ad"), (["--no-acl"], "ad"), (["--schema-only"], DENIED)]
)
def test_a_dump_has_the_grants(cluster, db, login, options, graphs):
    login("ann")
    grant(db, "ann", "a", privilege="write")
    grant(db, "public", None)
    dump = cluster.dump(db.info.dbname, "-Fc")
    with cluster.database("template0") as copy:
        cluster.run("pg_restore", "--exit-on-error", *options, "-d", copy.info.dbname, dump)
        copy.execute("SET ROLE ann")
        assert seen(copy) == graphs
        assert is_refused(copy, insert(None))
        copy.execute("RESET ROLE; DROP OWNED BY ann")
        assert not scalar(copy, "SELECT has_table_privilege('ann', 'onto.triples', 'INSERT')")


def test_a_script_run_by_no_superuser_grants_no_more(cluster, db, login):
    login("ann")
    login("bo")
    login("restorer", "postgres")
    grant(db, "ann", "a", privilege="write")
    grant(db, "bo", "a")
    db.execute("ALTER ROLE restorer LOGIN; GRANT SELECT ON onto.triples TO bo")
    dump = cluster.dump(db.info.dbname)
    with cluster.database() as copy:
        cluster.run("psql", "-X", "-U", "restorer", "-f", dump, copy.info.dbname)
        copy.execute("SET ROLE ann")
        assert seen(copy) == "a"
        assert is_refused(copy, insert("b"))
        copy.execute("SET ROLE bo")
        assert seen(copy) == "abcd"


def test_a_standby_follows_a_revoke(cluster, db, login, new_cluster):
    login("ann")
    grant(db, "ann", "a", "b")
    with new_cluster(standby_of=cluster).connect(db.info.dbname) as ann:
        ann.execute("SET ROLE ann; BEGIN ISOLATION LEVEL REPEATABLE READ")
        assert seen(ann) == "ab"
        revoke(db, "ann", "b")
        db.execute("SELECT pg_switch_wal()")
        wait_until(lambda: solutions(ann, EVERYWHERE) == [("a",)])
        assert seen(ann) == "a"


def test_a_subscriber_follows_published_grants(db, login, spare_cluster, configure):
    configure("wal_retrieve_retry_interval", "10ms")
    ann = login("ann")
    with spare_cluster.database() as publisher:
        publisher.execute("CREATE ROLE ann; CREATE PUBLICATION grants FOR TABLE onto.graph_grants")
        grant(publisher, "ann", "a", None)
        source = spare_cluster.conninfo(publisher.info.dbname)
        db.execute(f"CREATE SUBSCRIPTION grants CONNECTION '{source}' PUBLICATION grants")
        try:
            wait_until(lambda: scalar(db, "SELECT count(*) = 2 FROM onto.graph_grants"))
            assert seen(ann) == "ad"
            revoke(publisher, "ann", None)
            wait_until(lambda: solutions(ann, EVERYWHERE) == [("a",)])
        finally:
            db.execute("DROP SUBSCRIPTION grants")
            publisher.execute("DROP OWNED BY ann; DROP ROLE ann")


def test_the_endpoint_serves_each_login_its_graphs(cluster, db, login):
    login("ann")
    db.execute("ALTER ROLE ann LOGIN PASSWORD 'nna'")
    grant(db, "ann", "a", privilege="write")
    grant(db, "ann", "b")
    ann, query = basic("ann", "nna"), "SELECT ?g { GRAPH ?g { ?s ?p ?o } }"
    with (
        cluster.asking_passwords("ann"),
        serving(db, "--allow-updates", "--pool-size", "1") as endpoint,
    ):

        def status(method, graph):
            body = "<urn:x:n> <urn:x:p> 1 ." if method == "PUT" else None
            path = f"/store?graph=urn:x:{graph}"
            return endpoint.request(method, path, body, TURTLE | ann).status

        assert len(endpoint.query(query).answer()) == 3
        assert [status("GET", graph) for graph in "abcz"] == [200, 200, 404, 404]
        assert [status("DELETE", graph) for graph in "bcz"] == [403, 404, 404]
        assert [status("PUT", graph) for graph in "abcz"] == [204, 403, 403, 403]
        assert "urn:x:c" not in endpoint.get("/store", ann).text
        first = endpoint.query(query, ann)
        assert first.answer() == ["urn:x:a", "urn:x:b"]
        known = ann | {"If-None-Match": first.headers["ETag"]}
        assert endpoint.query(query, known).status == 304
        revoke(db, "ann", "b")
        assert endpoint.query(query, known).answer() == ["urn:x:a"]
