"""A user's database, in the SQL of the first release, and the questions that it is asked.

It extends support/sample.py. Under the release, the answers are checked against those stated
here; later builds must give all that the release gave.
"""

from support import sample

SETTINGS = {"onto.cache_size": "24MB", "onto.cache_policy": "lru", "onto.prefetch": "off"}

ROLES = """
CREATE ROLE inspector IN ROLE onto_reader;
CREATE ROLE registrar IN ROLE onto_writer;
CREATE ROLE parent;
CREATE ROLE clerk;
ALTER ROLE inspector SET onto.inference = on;
"""

DOCUMENT = """
@prefix s: <http://school.example/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

s:Teacher rdfs:subClassOf s:Person ; rdfs:label "teacher"@en .
s:Pupil rdfs:subClassOf s:Person ; owl:disjointWith s:Teacher .
s:teaches rdfs:domain s:Teacher ; rdfs:range s:Pupil ; owl:inverseOf s:taughtBy .
s:partOf a owl:TransitiveProperty .
s:Coach owl:equivalentClass [ owl:intersectionOf (s:Teacher
    [ a owl:Restriction ; owl:onProperty s:teaches ; owl:someValuesFrom s:Athlete ]) ] .

s:ada s:teaches s:bo, s:cy ; s:years 41 ; rdfs:label "Ada", "Ада"@ru ;
    s:address [ s:town "Leeds" ; s:lines ("1 High St" "Flat 2") ] .
s:dan s:teaches s:cy ; s:years 58 .
s:bo a s:Athlete ; s:years 12 .
s:cy s:years 9 .
s:lab s:partOf s:wing . s:wing s:partOf s:campus .
s:kinds s:value 7, -0.50, 1.5e3, true, "1.5"^^xsd:float, "+7"^^xsd:byte, "NaN"^^xsd:double,
    123456789012345678901234567890, "2024-02-29"^^xsd:date, "24:00:00"^^xsd:time,
    "2024-02-29T12:00:00.5+02:00"^^xsd:dateTime, "2024"^^xsd:gYear, "PT36H"^^xsd:duration,
    "0FB7"^^xsd:hexBinary, "D7c="^^xsd:base64Binary, "http://a.example/"^^xsd:anyURI .

s:spring { s:bo s:mark 71 . s:cy s:mark 64 . _:essay s:by s:bo }
s:autumn { s:bo s:mark 80 . _:essay s:words 900 }
"""

CONTENTS = """
SELECT onto.add_axiom('Teacher and years some xsd:integer[>= 50] SubClassOf s:Senior');
SELECT onto.add_axiom('teaches only Pupil SubClassOf Person');
SELECT onto.add_axiom('taughtBy o teaches SubPropertyOf s:classmate');

-- Enough for indexes of several pages, and for the path of large loads.
SELECT onto.load(string_agg(format(
    '<http://school.example/book%s> <http://school.example/pages> %s .', i, i), ' '), 'turtle')
FROM generate_series(1, 3000) i;
SELECT onto.update('DELETE { ?b s:pages ?n } WHERE { ?b s:pages ?n FILTER (?n > 2000) }');

SELECT onto.create_view('years', 'SELECT ?who ?n { ?who s:years ?n }', 'who onto.term, n int');
SELECT onto.create_view('marks', 'SELECT ?who (SUM(?m) AS ?total)
    { GRAPH ?term { ?who s:mark ?m } } GROUP BY ?who', 'who text, total numeric');
SELECT onto.create_concept_view('coaches', 'Coach');
SELECT onto.create_concept_view('juniors', 'Pupil and not Athlete');
SET onto.inference = on;
SET onto.union_default_graph = on;
SELECT onto.create_view('marked', 'SELECT DISTINCT ?who { ?who a s:Person ; s:mark [] }');
RESET ALL;
CREATE VIEW coach_years AS SELECT iri, n FROM coaches JOIN years ON onto.value(who) = iri;
CREATE FUNCTION count_people() RETURNS bigint SET onto.inference = on
    RETURN (SELECT count(*) FROM onto.sparql('SELECT ?p { ?p a s:Person }'));

CREATE TYPE level AS ENUM ('low', 'high');
CREATE TABLE lessons (id int PRIMARY KEY, title text, ends time, zoned timetz, lasts interval,
    day date, at timestamptz, fee numeric(5,2), level level, tags text[], tutor onto.term);
INSERT INTO lessons VALUES
    (1, 'Nacht', '24:00', '24:00+02', '36 hours', '2024-05-01', '2024-05-01 12:00+02', 10.5,
     'low', '{a,b}', 's:ada'),
    (2, 'Tag', '09:30', '09:30-05', '1 mon 2 days 25:00', 'infinity', NULL, 3, 'high', NULL, NULL),
    (3, 'Tag', '24:00', NULL, '-48 hours', NULL, NULL, 3, 'high', NULL, 's:dan');
SELECT onto.map_table('lessons', 's:lesson{id}', 's:Lesson', '{
    "title": {"property": "rdfs:label", "language": "de"}, "ends": "s:ends", "zoned": "s:zoned",
    "lasts": "s:lasts", "day": "s:day", "at": "s:at", "fee": "s:fee", "tutor": "s:tutor",
    "level": {"property": "s:level", "template": "s:level/{level}"},
    "tags": {"property": "s:tags", "datatype": "s:array"}}');
SELECT onto.update('INSERT DATA { s:lesson3 a s:Lesson }');

CREATE TABLE shifts (n int, ends time, room text) PARTITION BY LIST (n);
CREATE TABLE first_shifts PARTITION OF shifts FOR VALUES IN (1);
INSERT INTO shifts VALUES (1, '24:00', 'lab'), (1, '24:00', 'lab'), (1, '12:00', 'gym');
SELECT onto.map_table('shifts', 's:shift/{ends}', NULL, '{"room": "s:room"}', 's:rota');

CREATE TABLE sorted (term onto.term PRIMARY KEY);
CREATE TABLE hashed (term onto.term) PARTITION BY HASH (term);
CREATE TABLE hashed_0 PARTITION OF hashed FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE hashed_1 PARTITION OF hashed FOR VALUES WITH (MODULUS 2, REMAINDER 1);
CREATE INDEX ON hashed USING hash (term);
CREATE INDEX ON sorted (onto.value(term)) WHERE onto.kind(term) = 'iri';
INSERT INTO sorted SELECT term FROM onto.terms WHERE length(term::text) < 200;
INSERT INTO hashed TABLE sorted;

INSERT INTO onto.cache_labels
    VALUES ('http://school.example/Person', true), ('http://school.example/Pupil', false);
SELECT onto.prefetch_feedback('s:ada', 's:dan', true);
SELECT onto.prefetch_feedback('s:ada', 's:cy', false);

GRANT SELECT ON marks TO parent;
GRANT SELECT (prefix) ON onto.prefixes TO parent;
GRANT ALL ON lessons TO clerk;
GRANT INSERT, DELETE ON onto.cache_labels TO registrar WITH GRANT OPTION;
GRANT EXECUTE ON FUNCTION onto.cache_reset TO registrar;
REVOKE EXECUTE ON FUNCTION onto.learn FROM PUBLIC;
ANALYZE;
"""

# Each role writes as it would in use. Rows that the release mapped are changed and deleted.
WRITES = """
SET ROLE registrar;
SELECT onto.load('@prefix s: <http://school.example/> .
    s:eve s:teaches s:flo ; s:years 50 . s:summer { s:flo s:mark 55 }');
SELECT onto.update('DELETE DATA { s:bo a s:Athlete } ; DROP GRAPH s:autumn ;
    DELETE { ?b s:pages ?n } WHERE { ?b s:pages ?n FILTER (?n > 1000) }');
SELECT onto.load(string_agg(format(
    '<http://school.example/leaflet%s> <http://school.example/pages> 1 .', i), ' '), 'turtle')
FROM generate_series(1, 1500) i;
INSERT INTO onto.triples VALUES ('s:cy', 'a', 's:Athlete');
SELECT onto.drop_axiom('taughtBy o teaches SubPropertyOf s:classmate');
DELETE FROM onto.cache_labels WHERE NOT keep;
SELECT onto.prefetch_feedback('s:ada', 's:cy', true);
SET ROLE clerk;
UPDATE lessons SET ends = '23:00', lasts = '50 hours', zoned = NULL WHERE id = 1;
DELETE FROM lessons WHERE id = 3;
INSERT INTO lessons (id, ends) VALUES (4, '24:00');
RESET ROLE;
ALTER TYPE level RENAME VALUE 'low' TO 'easy';
CREATE TABLE second_shifts PARTITION OF shifts FOR VALUES IN (2);
INSERT INTO shifts VALUES (2, '24:00', 'hall');
DELETE FROM shifts WHERE room = 'lab';
SELECT onto.create_concept_view('juniors', 'Pupil and years some xsd:integer[< 10]', true);
"""


def select(query):
    return f"SELECT value FROM onto.sparql($${query}$$) AS solution, jsonb_each_text(solution)"


def instances(expression):
    return f"SELECT onto.instances('{expression}')"


def found_through_index(table):
    """Whether today's order and hash find each term where the release put it."""
    return f"""SELECT every((SELECT count(*) FROM {table} b WHERE b.term = a.term) = 1)
               FROM {table} a"""


# Derived from the data above: the rows at first, and after WRITES.
STATED = {
    instances("Teacher"): ("ada; dan", "ada; dan; eve"),
    instances("Senior"): ("dan", "dan; eve"),
    instances("teaches min 2 Pupil"): ("ada", "ada"),
    instances("partOf value campus"): ("lab; wing", "lab; wing"),
    instances("Lesson"): ("lesson1; lesson2; lesson3", "lesson1; lesson2; lesson3; lesson4"),
    "TABLE coaches": ("ada", "ada; dan"),
    "TABLE juniors": ("cy", "cy"),
    "TABLE coach_years": ("ada 41", "ada 41; dan 58"),
    "TABLE marks": ("bo 151; cy 64", "bo 71; cy 64; flo 55"),
    "TABLE marked": ("bo; cy", "bo; cy; flo"),
    "SELECT n FROM years WHERE who = 's:bo'": ("12", "12"),
    "SELECT count_people()": ("4", "6"),
    select("SELECT (SUM(?n) AS ?sum) { ?b s:pages ?n }"): ("2001000", "502000"),
    select("SELECT ?l { s:ada s:address/s:lines/rdf:rest*/rdf:first ?l }"): (
        "1 High St; Flat 2",
        "1 High St; Flat 2",
    ),
    select("SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?e s:by [] } GRAPH ?h { ?e s:words [] } }"): (
        "1",
        "0",
    ),
    select("SELECT ?r { GRAPH s:rota { ?s s:room ?r } }"): ("gym; lab", "gym; hall"),
    select("SELECT ?l { s:lesson1 s:level ?l }"): ("level/low", "level/easy"),
    select("SELECT (COUNT(*) AS ?n) { ?l s:ends|s:zoned|s:lasts ?t }"): ("8", "6"),
    "SELECT tp, fp, fn, tn FROM onto.score('Coach', '{s:ada}', '{s:dan,s:bo}')": (
        "1 0 0 2",
        "1 1 0 1",
    ),
    found_through_index("sorted"): ("True", "True"),
    found_through_index("hashed"): ("True", "True"),
    found_through_index("onto.terms"): ("True", "True"),
}

RECORDED = [
    *sample.ANSWERS,
    "TABLE onto.triples",
    "TABLE onto.prefixes",
    "TABLE onto.prefetch_verdicts",
    "TABLE census",
    "SELECT iri, label, parents, instances FROM onto.concepts",
    # The releases differ in what they use, so this is about an axiom that none does.
    "SELECT axiom FROM onto.ignored_axioms WHERE axiom LIKE '% only %'",
    "SELECT source, subject, class, properties, graph FROM onto.mappings",
    "SELECT count(*) FROM onto.mapped_quads WHERE source = 0",
    """SELECT name, owner, kind, definition, resolution, inference, union_default_graph
       FROM onto.views""",
    "SELECT onto.export('nquads')",
    "SELECT onto.classes_of('s:ada')",
    "SELECT onto.entity('s:dan')",
    "SELECT hierarchy, property FROM onto.similarity('s:ada', 's:dan')",
    "SELECT * FROM onto.construct('DESCRIBE s:ada')",
    "SELECT onto.sparql('SELECT ?v (?v + 1 AS ?next) { s:kinds s:value ?v }')",
    """SELECT onto.sparql('SELECT ?who { ?who s:years ?n }', '{"n": 41}')""",
    """SELECT onto.sparql_text('SELECT * { ?who s:years ?n } ORDER BY ?n', format)
       FROM unnest('{json,xml,csv,tsv}'::text[]) AS format""",
    """SELECT * FROM onto.sparql_table('SELECT * { ?l s:ends ?ends ; s:lasts ?lasts }')
       AS (l text, ends time, lasts interval)""",
    "SELECT row_number() OVER (ORDER BY term), term, onto.digest(term) FROM sorted",
    "SELECT tableoid::regclass, term FROM hashed",
    "SELECT term FROM sorted WHERE onto.kind(term) = 'iri' AND onto.value(term) = 'urn:x:tom'",
]


def fill(connection):
    sample.fill(connection)
    connection.execute("SELECT onto.load(%s)", [DOCUMENT])
    connection.execute(CONTENTS)


def answers(connection):
    """Each question's rows, sorted, as text."""
    with connection.transaction():
        connection.execute("SET LOCAL enable_seqscan = off; SET LOCAL jit = off")
        return {
            question: sorted(" ".join(map(str, row)) for row in connection.execute(question))
            for question in [*STATED, *RECORDED]
        }


def check_stated(at_first, after_writes):
    for question, expected in STATED.items():
        found = ("; ".join(rows[question]) for rows in (at_first, after_writes))
        assert tuple(text.replace("http://school.example/", "") for text in found) == expected, (
            question
        )
    assert [question for question, rows in at_first.items() if not rows] == []
