-- The cache's views, and the SQL functions for SELECT and ASK
\pset null (null)
TRUNCATE onto.quads, onto.graphs;
SELECT onto.load('@prefix c: <urn:c:> . c:ann c:age 31 ; c:knows c:bo . c:bo c:age 8 .');
SELECT onto.cache_reset();
CREATE TEMP VIEW entries AS
    SELECT kind, valid, rows, hit_count, inv_count FROM onto.cache_query_result ORDER BY qid;
CREATE TEMP VIEW counters AS
    SELECT hits, misses, invalidations, evictions, entries FROM onto.cache_stats WHERE kind = 'query';

-- One entry serves other spellings, other column orders and other functions.
SELECT * FROM onto.sparql('SELECT ?who ?age { ?who c:age ?age } ORDER BY ?age');
SELECT * FROM onto.sparql_table('select ?Years ?x where {?x <urn:c:age> ?Years} order by ?Years')
    AS t(x onto.term, years int);
TABLE entries;

-- An entry depends on the probes that it made, and on terms that do not exist yet.
SELECT * FROM onto.sparql('SELECT ?age { c:ann c:knows ?x . ?x c:age ?age }');
SELECT onto.ask('ASK { GRAPH ?g { c:cy ?p ?o } }');
SELECT dense_rank() OVER (ORDER BY qid) AS entry, graphs, graph, subject, predicate, object
FROM onto.cache_query_rt JOIN onto.cache_query_triple USING (tid) ORDER BY qid, subject;

-- This write matches the first entry alone.  Its counts outlive the change.
INSERT INTO onto.triples VALUES ('c:cy', 'c:age', '50');
TABLE entries;
SELECT * FROM onto.sparql('SELECT ?who ?age { ?who c:age ?age } ORDER BY ?age');
TABLE entries;
TABLE counters;

-- Off touches nothing; exact goes by the text; volatile results are not kept.
SELECT onto.cache_reset();
SET onto.cache = off;
SELECT onto.ask('ASK { ?x c:age 8 }');
TABLE counters;
SET onto.cache = exact;
SELECT onto.ask('ASK { ?x c:age 8 }'), onto.ask('ASK { ?x c:age 8 }'), onto.ask('ASK { ?y c:age 8 }');
SELECT key, hit_count FROM onto.cache_query_result ORDER BY qid;
RESET onto.cache;
SELECT onto.cache_reset();
SELECT count(DISTINCT id) FROM generate_series(1, 3) AS i,
    onto.sparql_table('SELECT (STRUUID() AS ?id) {}', jsonb_build_object('unused', i * 0)) AS t(id text);
TABLE counters;

-- Mistakes
SELECT * FROM onto.sparql('ASK {}');
SELECT onto.ask('SELECT * {}');
SELECT * FROM onto.construct('SELECT * {}');
SELECT * FROM onto.sparql_table('SELECT ?who { ?who c:age ?age }') AS t(age int);
SELECT * FROM onto.sparql_table('SELECT ?aB ?Ab {}') AS t(ab text);
SELECT onto.sparql_table('SELECT ?x {}');
SELECT onto.ask(NULL), (SELECT count(*) FROM onto.sparql(NULL));

TRUNCATE onto.quads, onto.graphs;
DELETE FROM onto.prefixes WHERE prefix = 'c';
