"""Mappings: their arguments, the terms that they give, and every way to write a row."""

import json

import pytest

from support.mappings import map_table, mapped, names, problems, refusal, stored_counts, triples

XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
BY_HAND = "INSERT INTO onto.triples VALUES ('<urn:row:{}>', '<urn:name>', '\"{}\"')"


@pytest.fixture
def db(module_db):
    """One database for the module, emptied after each test."""
    yield module_db
    module_db.execute("""RESET ALL; DROP SCHEMA public CASCADE; CREATE SCHEMA public;
        DELETE FROM onto.prefixes WHERE prefix = 'ex'""")
    assert stored_counts(module_db) == 0
    module_db.execute("TRUNCATE onto.quads, onto.graphs")


def test_classes_links_and_prefixes(db):
    db.execute("""INSERT INTO onto.prefixes VALUES ('ex', 'http://e/');
        CREATE TABLE t (a text, "B c" int, boss text, label text, price numeric);
        INSERT INTO t VALUES ('é /%~', 1, 'x?y', 'Hut', 1.50), ('n', 2, NULL, NULL, NULL),
            (NULL, 3, 'z', 'no subject', 0)""")
    properties = {
        "boss": {"property": "ex:boss", "template": "ex:{boss}#{B c}"},
        "label": {"property": "<http://e/label>", "language": "de"},
        "price": {"property": "http://e/price", "datatype": "ex:euro"},
    }
    map_table(db, "t", "ex:{a}/{B c}", "ex:T", properties, "ex:g")
    subject = "<http://e/%C3%A9%20%2F%25~/1>"
    expected = {
        (subject, TYPE, "<http://e/T>"),
        (subject, "<http://e/boss>", "<http://e/x%3Fy#1>"),
        (subject, "<http://e/label>", '"Hut"@de'),
        (subject, "<http://e/price>", '"1.50"^^<http://e/euro>'),
        ("<http://e/n/2>", TYPE, "<http://e/T>"),
    }
    assert triples(db) == expected
    graphs = db.execute("SELECT DISTINCT graph::text FROM onto.triples").fetchall()
    assert graphs == [("<http://e/g>",)]

    db.execute("UPDATE onto.prefixes SET iri = 'http://other/' WHERE prefix = 'ex'")
    db.execute("""CREATE TABLE saved AS TABLE onto.mappings; SELECT onto.unmap_table('t');
        SELECT onto.map_table(source, subject, class, properties, graph) FROM saved""")
    assert triples(db) == expected
    db.execute("DELETE FROM t")
    assert triples(db) == set()


@pytest.mark.parametrize(
    ("sql_type", "value", "term"),
    [
        ("bigint", "-5", f'"-5"^^<{XSD}integer>'),
        ("boolean", "t", f'"true"^^<{XSD}boolean>'),
        ("float8", "0.30000000000000004", f'"3.0000000000000004E-1"^^<{XSD}double>'),
        ("date", "2024-02-03", f'"2024-02-03"^^<{XSD}date>'),
        ("timestamptz", "2024-02-03 04:05+01", f'"2024-02-03T03:05:00Z"^^<{XSD}dateTime>'),
        ("bytea", "\\x0aff", f'"0AFF"^^<{XSD}hexBinary>'),
        ("onto.term", "<urn:x>", "<urn:x>"),
        ("timestamptz", "infinity", '"infinity"'),
        ("interval", "P1M-1D", '"1 mon -1 days"'),
        ("float8[]", "{0.30000000000000004}", '"{0.30000000000000004}"'),
        ("daterange", "[2024-02-03,)", '"[2024-02-03,)"'),
        ("timestamptz[]", "{2024-02-03 04:05+01}", '"{\\"2024-02-03 03:05:00+00\\"}"'),
        ("bytea[]", "{a}", '"{\\"\\\\\\\\x61\\"}"'),
    ],
)
def test_terms_do_not_depend_on_settings(db, sql_type, value, term):
    db.execute(f"CREATE TABLE t (id int, name {sql_type})")
    map_table(db, "t")
    db.execute("""SET TimeZone = 'Asia/Tokyo'; SET DateStyle = 'German'; SET search_path = '';
        SET extra_float_digits = -5; SET IntervalStyle = iso_8601; SET bytea_output = escape""")
    db.execute(f"INSERT INTO public.t VALUES (1, '{value}')")
    assert triples(db) == {("<urn:row:1>", "<urn:name>", term)}
    assert db.execute("SHOW TimeZone").fetchone() == ("Asia/Tokyo",)
    db.execute("RESET ALL; DELETE FROM t")
    assert triples(db) == set()


@pytest.mark.parametrize(
    ("table", "subject", "properties", "sqlstate"),
    [
        (None, "urn:{id}", None, "22004"),
        ("t", None, None, "22004"),
        ("t", "urn:{id", None, "22023"),
        ("t", "urn:id}", None, "22023"),
        ("t", "urn:{}", None, "22023"),
        ("t", "{id}", None, "22023"),
        ("t", "", None, "22023"),
        ("t", "<", None, "22023"),
        ("t", "urn:a b{id}", None, "22023"),
        ("t", "urn:%{id}", None, "22023"),
        ("t", "typo:{id}", None, "22023"),
        ("t", "urn:{nope}", None, "42703"),
        ("t", "urn:{ctid}", None, "42703"),
        ("t", "urn:{r}", None, "0A000"),
        ("t", "urn:{id}", [], "22023"),
        ("t", "urn:{id}", {"nope": "urn:p"}, "42703"),
        ("t", "urn:{id}", {"id": 1}, "22023"),
        ("t", "urn:{id}", {"id": "relative"}, "22023"),
        ("t", "urn:{id}", {"id": {"template": "urn:{id}"}}, "22023"),
        ("t", "urn:{id}", {"id": {"property": "urn:p", "tempalte": "urn:x"}}, "22023"),
        ("t", "urn:{id}", {"id": {"property": "urn:p", "language": "no tag"}}, "22023"),
        ("v", "urn:{id}", None, "42809"),
        ("unlogged", "urn:{id}", None, "42809"),
        ("onto.terms", "urn:{id}", None, "42809"),
        ("4000000000", "urn:{id}", None, "42P01"),
    ],
)
def test_bad_arguments(db, table, subject, properties, sqlstate):
    db.execute("""CREATE TABLE t (id int, r regclass[]); CREATE VIEW v AS TABLE t;
        CREATE UNLOGGED TABLE unlogged (id int)""")
    arguments = [table, subject, None if properties is None else json.dumps(properties)]
    assert refusal(db, "SELECT onto.map_table(%s, %s, 'urn:C', %s)", arguments) == sqlstate


def test_calls_out_of_turn(db):
    db.execute("CREATE TABLE t (id int, name text)")
    assert refusal(db, "SELECT onto.unmap_table('t')") == "42704"
    assert refusal(db, "SELECT onto.map_table('t', 'urn:{id}')") == "22023"
    call = "onto.map_table('t', 'urn:{id}', 'urn:C')"
    assert refusal(db, f"INSERT INTO t SELECT 1, {call}::text") == "55006"
    map_table(db, "t")
    assert refusal(db, f"SELECT {call}") == "42710"


def test_triples_stored_by_hand_outlast_rows(db):
    db.execute(BY_HAND.format(1, "before"))
    mapped(db, rows="(1, 'before'), (2, 'after'), (3, 'row'), (4, 'loaded')")
    db.execute(BY_HAND.format(2, "after"))
    db.execute("SELECT onto.load('<urn:row:4> <urn:name> \"loaded\" .')")
    db.execute("SELECT onto.remap_table('t'); DELETE FROM t WHERE id < 3")
    assert names(db) == ["1=before", "2=after", "3=row", "4=loaded"]
    db.execute("SELECT onto.unmap_table('t'); INSERT INTO t VALUES (5, 'late')")
    assert names(db) == ["1=before", "2=after", "4=loaded"]


@pytest.mark.parametrize("clear", ["TRUNCATE onto.quads", "SELECT onto.update('CLEAR ALL')"])
def test_counts_outlast_clearing(db, clear):
    db.execute(BY_HAND.format(1, "a"))
    mapped(db, rows="(1, 'a'), (2, 'b'), (3, 'c')")
    db.execute(clear)
    db.execute("DELETE FROM t WHERE id = 3; INSERT INTO t VALUES (1, 'a')")
    db.execute("DELETE FROM t WHERE ctid = '(0,1)'")
    assert names(db) == ["1=a"]
    db.execute("SELECT onto.remap_table('t')")
    assert names(db) == ["1=a", "2=b"]
    assert refusal(db, "TRUNCATE onto.quads, onto.graphs, onto.terms") == "55006"
    db.execute("DELETE FROM t")
    assert names(db) == []


def test_upsert_merge_and_cascades(db):
    db.execute("""CREATE TABLE parent (id int PRIMARY KEY); INSERT INTO parent VALUES (1), (2), (3);
        CREATE TABLE t (id int UNIQUE REFERENCES parent ON UPDATE CASCADE ON DELETE CASCADE,
                        name text)""")
    map_table(db, "t")
    db.execute("INSERT INTO t VALUES (1, 'a')")
    db.execute("INSERT INTO t VALUES (1, 'b'), (2, 'c') ON CONFLICT (id) DO UPDATE SET name = 'u'")
    assert names(db) == ["1=u", "2=c"]
    db.execute("""MERGE INTO t USING parent p ON t.id = p.id WHEN MATCHED AND t.id = 1 THEN DELETE
        WHEN MATCHED THEN UPDATE SET name = 'm' WHEN NOT MATCHED THEN INSERT VALUES (p.id, 'n')""")
    assert names(db) == ["2=m", "3=n"]
    with db.transaction():
        db.execute("UPDATE parent SET id = 4 WHERE id = 2; DELETE FROM parent WHERE id = 3")
        assert names(db) == ["4=m"]
    db.execute("TRUNCATE parent CASCADE")
    assert names(db) == []


@pytest.mark.parametrize("trigger", ["a_fires_first", "z_fires_last"])
def test_the_applications_own_triggers(db, trigger):
    mapped(db)
    db.execute(f"""CREATE FUNCTION meddle() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF NEW.name = 'vanish' THEN
                DELETE FROM t WHERE id = NEW.id;
            ELSIF NEW.name = 'fail' THEN
                BEGIN
                    INSERT INTO t VALUES (0, 'undone');
                    RAISE division_by_zero;
                EXCEPTION WHEN division_by_zero THEN NULL;
                END;
            END IF;
            RETURN NULL;
        END $$;
        CREATE TRIGGER {trigger} AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION meddle()""")
    db.execute("INSERT INTO t VALUES (1, 'a'), (2, 'fail'), (3, 'vanish'), (4, 'b')")
    assert names(db) == ["1=a", "2=fail", "4=b"]


def test_copy_of_several_batches(db):
    mapped(db)
    with db.cursor().copy("COPY t FROM STDIN") as copy:
        copy.write("".join(f"{i % 700}\tsame\n" for i in range(70_000)))
    assert len(names(db)) == 700
    assert problems(db) == []
    db.execute("DELETE FROM t WHERE ctid NOT IN (SELECT min(ctid) FROM t GROUP BY id)")
    assert len(names(db)) == 700
    db.execute("DELETE FROM t")
    assert names(db) == []


def test_index_added_to_the_store_between_writes(db):
    mapped(db, rows="(1, 'a')")
    db.execute("CREATE INDEX by_value ON onto.terms (onto.value(term))")
    db.execute("INSERT INTO t VALUES (2, 'indexed'); SET enable_seqscan = off")
    found = "SELECT term::text FROM onto.terms WHERE onto.value(term) = 'indexed'"
    assert db.execute(found).fetchall() == [('"indexed"',)]
    db.execute("DROP INDEX onto.by_value; INSERT INTO t VALUES (3, 'c')")
    assert names(db) == ["1=a", "2=indexed", "3=c"]


def test_cached_answers_follow(db):
    mapped(db)
    ask = "SELECT onto.ask('ASK { <urn:row:1> <urn:name> \"fresh\" }')"
    for statement, expected in [("INSERT INTO t VALUES (1, 'fresh')", True), ("TRUNCATE t", False)]:
        assert db.execute(ask).fetchone() == (not expected,)
        db.execute(statement)
        assert db.execute(ask).fetchone() == (expected,)
