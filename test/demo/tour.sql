-- The demo's tour.  psql's variable "file" names the ontology.
\set ECHO queries
\pset footer off
\set cellists 'SELECT * FROM onto.sparql(\n    ''SELECT ?name { ?who orch:plays orch:cello ; orch:name ?name } ORDER BY ?name'');'
\set entry 'SELECT valid, rows, hit_count, inv_count FROM onto.cache_query_result WHERE kind = ''query'';'

\echo '\n== Load an ontology.\n'
CREATE EXTENSION ontocache;
SELECT onto.load_file(:'file') AS triples;

\echo '== Who plays the cello? The first time is a miss: the answer is computed and stored.\n'
:cellists
:entry

\echo '== The second time is a hit.\n'
:cellists
:entry

\echo '== A write that cannot change the answer leaves the entry valid.\n'
INSERT INTO onto.triples VALUES ('orch:emil', 'orch:teaches', 'orch:chen');
:entry

\echo '== Dalia takes up the cello. This INSERT invalidates the entry.\n'
INSERT INTO onto.triples VALUES ('orch:dalia', 'orch:plays', 'orch:cello');
:entry

\echo '== So the same query returns the new answer.\n'
:cellists
:entry

\echo '== Class expressions share the cache, and follow subclasses, domains and ranges.\n'
SELECT * FROM onto.instances('Musician and plays some WindInstrument and plays some StringInstrument');
