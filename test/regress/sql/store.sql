-- The view onto.triples and the table onto.prefixes
\pset null (null)
TRUNCATE onto.quads, onto.graphs;
INSERT INTO onto.prefixes VALUES ('st', 'urn:st:');
CREATE TEMP VIEW stored AS
    SELECT onto.value(subject) AS s, onto.value(predicate) AS p,
           onto.value(object) AS o, onto.value(graph) AS g
    FROM onto.triples ORDER BY 4 NULLS FIRST, 1, 2, 3;

-- A duplicate is ignored, and is not among the rows returned.
INSERT INTO onto.triples VALUES ('st:a', 'st:n', '1'), ('st:a', 'st:n', '2'), ('st:a', 'st:n', '1')
    RETURNING onto.value(object);
INSERT INTO onto.triples VALUES ('st:a', 'st:n', '1') RETURNING subject;

-- The same triple in a named graph is another quad.
COPY onto.triples FROM STDIN;
st:a	st:n	1	st:g
_:x	st:name	"Ann"@en-GB	\N
\.
TABLE stored;

-- A row's new value may be another row's old one.
UPDATE onto.triples SET object = onto.literal(object::int + 1)
    WHERE predicate = 'st:n' AND graph IS NULL;
TABLE stored;

-- Rows that become equal merge.
UPDATE onto.triples SET object = '3' WHERE predicate = 'st:n' AND graph IS NULL;
UPDATE onto.triples SET graph = 'st:h' WHERE graph = 'st:g';
TABLE stored;

-- A graph outlives its last quad.
DELETE FROM onto.triples WHERE graph = 'st:h' RETURNING onto.value(object);
SELECT g FROM onto.sparql_table('SELECT ?g { GRAPH ?g {} } ORDER BY ?g') AS t(g text);

-- Only RDF is accepted, and a refused statement leaves nothing behind.
INSERT INTO onto.triples VALUES ('st:b', 'st:n', '1'), ('"text"', 'st:n', '1');
INSERT INTO onto.triples VALUES ('st:b', '_:p', '1');
INSERT INTO onto.triples VALUES ('st:b', 'st:n', '1', '7');
INSERT INTO onto.triples VALUES ('st:b', 'st:n', NULL);
UPDATE onto.triples SET subject = NULL;
TABLE stored;

-- A term may be far longer than a B-tree key.
INSERT INTO onto.triples
    SELECT 'st:long', 'st:text', onto.literal(string_agg(md5(i::text), ''))
    FROM generate_series(1, 10000) AS i;
SELECT subject, length(onto.value(object)) FROM onto.triples
WHERE object = (SELECT onto.literal(string_agg(md5(i::text), '')) FROM generate_series(1, 10000) AS i);

-- A lookup by a constant reads no table in full, with or without ANALYZE.
INSERT INTO onto.triples
    SELECT onto.iri('urn:st:s' || i), onto.iri('urn:st:p' || i % 500), onto.literal(i),
           onto.iri('urn:st:g' || i % 500)
    FROM generate_series(1, 4000) AS i;
CREATE FUNCTION pg_temp.scans_a_table(condition text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) SELECT * FROM onto.triples WHERE ' || condition INTO plan;
    RETURN plan LIKE '%Seq Scan%';
END
$$;
CREATE TEMP VIEW lookups AS
    SELECT condition, pg_temp.scans_a_table(condition)
    FROM unnest(ARRAY[$$subject = 'st:s7'$$, $$predicate = 'st:p7'$$, $$object = '7'$$,
                      $$graph = 'st:g7'$$, $$subject IN ('st:s7', 'st:s8')$$]) AS condition;
TABLE lookups;
ANALYZE onto.quads, onto.terms;
TABLE lookups;

-- The dictionary's rows never change, and go only with all quads.
DELETE FROM onto.terms;
TRUNCATE onto.terms;
TRUNCATE onto.quads, onto.graphs, onto.terms;
INSERT INTO onto.triples VALUES ('st:a', 'st:n', '1');
TABLE stored;

\set VERBOSITY terse
INSERT INTO onto.prefixes VALUES ('bad:', 'urn:bad:');
UPDATE onto.prefixes SET iri = 'urn:other:' WHERE prefix = 'rdf';

TRUNCATE onto.quads, onto.graphs;
DELETE FROM onto.prefixes WHERE prefix = 'st';
