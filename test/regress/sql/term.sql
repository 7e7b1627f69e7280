-- The type onto.term, for a user whose search_path lacks the schema onto.
\pset format unaligned
\set SHOW_CONTEXT never

-- N-Triples, and Turtle's short forms
SELECT input::onto.term AS term FROM (VALUES
    ('<http://example.org/caf\u00E9>'), ('  _:node1  '), ('"chat"@fr-CA'),
    ('"x"^^<http://www.w3.org/2001/XMLSchema#string>'), ('"+1"^^xsd:int'),
    ('rdfs:label'), ('owl:a\/b%20c'), ('xsd:'), ('a'), ('true'),
    ('-007'), ('.50'), ('1.e3'), ($$'single "quoted"'$$), ('""'),
    (E'"""two\nlines, "quoted" """'), ('"\t\u0000\U0001F600"'),
    ('<a\u0020b>'), ('"kept"@en_US'), ('"abc"^^xsd:integer')) AS t(input);

-- Mistakes
SELECT ''::onto.term;
SELECT 'Ann'::onto.term;
SELECT 'http://example.org/ann'::onto.term;
SELECT '<http://example.org/a b>'::onto.term;
SELECT '<http://example.org/ann'::onto.term;
SELECT 'nowhere:ann'::onto.term;
SELECT 'rdf:a b'::onto.term;
SELECT '"open'::onto.term;
SELECT '"a" "b"'::onto.term;
SELECT '"a"@'::onto.term;
SELECT '"\q"'::onto.term;
SELECT '"\uD800"'::onto.term;
SELECT '"\u12"'::onto.term;
SELECT '_:'::onto.term;

-- Terms are compared by spelling, but for the case of a language tag.
SELECT '1'::onto.term = '01' AS spelling, '"a"@en'::onto.term = '"a"@EN' AS tag,
       '"a"'::onto.term IN ('<a>', '"a"^^xsd:string') AS listed;

CREATE TEMP TABLE things (term onto.term);
INSERT INTO things VALUES ('"a"@en'), ('"a"@EN'), ('"a"'), ('<b>'), ('_:c'), ('10'), ('9');
SELECT onto.kind(term), onto.value(term), onto.datatype(term), lower(onto.lang(term))
FROM things ORDER BY term;

SET enable_nestloop = off;
SET enable_mergejoin = off;
EXPLAIN (COSTS OFF) SELECT count(*) FROM things a JOIN things b USING (term);
SELECT count(*) FROM things a JOIN things b USING (term);
SET enable_mergejoin = on;
SET enable_hashjoin = off;
EXPLAIN (COSTS OFF) SELECT count(*) FROM things a JOIN things b USING (term);
SELECT count(*) FROM things a JOIN things b USING (term);
RESET ALL;
DROP TABLE things;

SELECT amname, amvalidate(c.oid) FROM pg_opclass c JOIN pg_am m ON m.oid = opcmethod
WHERE opcintype = 'onto.term'::regtype ORDER BY 1;

-- Building terms: text stays text.
SELECT onto.iri('http://example.org/ann'), onto.literal('<a> "b"'), onto.lang_literal('chat', 'fr');
SELECT onto.typed_literal('01', datatype) FROM (VALUES
    ('xsd:int'), ('http://example.org/type'), ('<urn:type>'), ('urn:type')) AS t(datatype);
SELECT onto.iri('ann');
SELECT onto.iri('http://example.org/a> <b');
SELECT onto.lang_literal('chat', 'fr FR');
SELECT onto.typed_literal('chat', 'rdf:langString');
SELECT onto.literal('infinity'::date);
SELECT onto.literal('1 month -1 day'::interval);

-- Casts never round a number to a whole one.
SELECT '1.0e3'::onto.term::int, '"42"'::onto.term::bigint, '1.50'::onto.term::numeric,
       '"0.1"^^xsd:float'::onto.term::float8, '"1"^^xsd:boolean'::onto.term::boolean;
SELECT '1.5'::onto.term::int;
SELECT '32768'::onto.term::smallint;
SELECT '<http://example.org/ann>'::onto.term::date;
