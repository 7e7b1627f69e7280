-- The demo on a user's own ontology, which psql's variable "file" names.
\set ECHO queries
\pset footer off
\set classes 'SELECT * FROM onto.sparql_table(\n    ''SELECT ?class (COUNT(*) AS ?members) { ?x a ?class }\n     GROUP BY ?class ORDER BY DESC(?members) ?class LIMIT 10'') AS t(class text, members bigint);'

\echo '\n== Load the file. Faults in it are reported as warnings, and all its graphs are read as one.\n'
CREATE EXTENSION ontocache;
SELECT onto.load_file(:'file', on_error => 'keep') AS triples;
ALTER DATABASE postgres SET onto.union_default_graph = on;
SET onto.union_default_graph = on;
SELECT onto.count_instances('owl:Thing') AS individuals;

\echo '== Its largest classes, twice: a miss, then a hit.\n'
\timing on
:classes
:classes
\timing off
SELECT valid, rows, hit_count, inv_count FROM onto.cache_query_result WHERE kind = 'query';
