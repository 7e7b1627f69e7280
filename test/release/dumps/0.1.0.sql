-- A dump of test/support/sample.py by ontocache 0.1.0. Every later version must restore it.

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE SCHEMA onto;

CREATE EXTENSION IF NOT EXISTS ontocache WITH SCHEMA onto;

COMMENT ON EXTENSION ontocache IS 'cached ontology and SPARQL views';

CREATE VIEW public.ages AS
 SELECT ages.who,
    ages.age
   FROM onto.view_rows('sparql'::text, 'SELECT ?who ?age { ?who x:age ?age }'::text, 'PREFIX x: <urn:x:> '::text, false, false, (EXISTS ( SELECT
           FROM onto.view_owner))) ages(who text, age integer);

CREATE VIEW public.pets AS
 SELECT pets.iri
   FROM onto.view_rows('concept'::text, 'Pet'::text, '<urn:x:Pet>'::text, false, false, (EXISTS ( SELECT
           FROM onto.view_owner))) pets(iri text);

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE MATERIALIZED VIEW public.census AS
 SELECT count(*) AS count
   FROM public.pets
  WITH NO DATA;

CREATE TABLE public.owners (
    id integer NOT NULL,
    name text
);

COPY onto.cache_labels (concept, keep) FROM stdin;
urn:x:Cat	f
urn:x:Pet	t
\.

COPY onto.graphs (id) FROM stdin;
15
16
\.

COPY onto.mapped_quads (s, p, o, g, source, rows) FROM stdin;
18	17	-2147483634	0	public.owners	1
\.

COPY onto.prefetch_model (hierarchy, property, label, access, threshold, fitness, generations, examples) FROM stdin;
0.5	0.25	0.125	0.125	0.75	\N	\N	\N
\.

COPY onto.prefetch_verdicts (a, b, useful) FROM stdin;
<urn:x:rex>	<urn:x:tom>	t
\.

COPY onto.prefixes (prefix, iri) FROM stdin;
	urn:x:
x	urn:x:
\.

COPY onto.quads (s, p, o, g) FROM stdin;
1	2	-2147483648	0
1	2	-2147483647	0
1	2	-2147483646	0
1	2	-2147483645	0
1	2	-2147483644	0
1	2	-2147483643	0
1	2	-2147483642	0
1	2	-2147483641	0
1	2	-2147483640	0
1	2	-2147483639	0
1	2	-2147483638	0
1	2	-2147483637	0
1	2	-2147483636	0
1	2	3	0
1	2	4	0
1	2	5	0
1	2	6	0
1	2	1073741824	0
7	8	9	0
10	11	7	0
10	12	-2147483635	0
13	11	9	0
10	14	13	15
18	17	-2147483634	0
\.

COPY onto.terms (id, term) FROM stdin;
-2147483647	"\\\\N"
-2147483648	""
-2147483644	"nul\\u0000"
5	<relative>
-2147483639	"01"^^<http://www.w3.org/2001/XMLSchema#integer>
-2147483636	"long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long long "
-2147483637	"t"^^<urn:x:a\\u0020type>
-2147483642	"rdf:type"
-2147483646	"\\\\."
-2147483640	"ill-formed"@abcdefghijk
-2147483641	"colour"@en-GB
-2147483645	"a\\tb\\nc\\rd\\"e\\\\f'"
-2147483638	"one"^^<http://www.w3.org/2001/XMLSchema#integer>
-2147483643	"😀"
1073741824	_:b68b46832aada5a5f0d63c870_1
2	<urn:x:is>
1	<urn:x:odd>
6	<>
4	<urn:x:%zz>
3	<urn:x:a\\u0020b\\u003E>
10	<urn:x:tom>
15	<urn:x:g>
7	<urn:x:Cat>
14	<urn:x:chases>
8	<http://www.w3.org/2000/01/rdf-schema#subClassOf>
12	<urn:x:age>
11	<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>
13	<urn:x:rex>
-2147483635	"3"^^<http://www.w3.org/2001/XMLSchema#integer>
9	<urn:x:Pet>
16	<urn:x:empty>
17	<urn:x:name>
18	<urn:x:owner1>
-2147483634	"Ann"
\.

COPY public.owners (id, name) FROM stdin;
1	Ann
\.

SELECT pg_catalog.setval('onto.blank_ids', 1073741824, true);

SELECT pg_catalog.setval('onto.iri_ids', 18, true);

SELECT pg_catalog.setval('onto.literal_ids', -2147483634, true);

ALTER TABLE ONLY public.owners
    ADD CONSTRAINT owners_pkey PRIMARY KEY (id);

CREATE TRIGGER onto_mapping AFTER UPDATE OF id, name ON public.owners FOR EACH STATEMENT EXECUTE FUNCTION onto.follow_rows('urn:x:owner{1}', '', '', '2', 'urn:x:name', '', '', '');

ALTER TABLE public.owners ENABLE ALWAYS TRIGGER onto_mapping;

CREATE TRIGGER onto_mapping_rows AFTER INSERT OR DELETE OR UPDATE ON public.owners FOR EACH ROW EXECUTE FUNCTION onto.follow_rows();

ALTER TABLE public.owners ENABLE ALWAYS TRIGGER onto_mapping_rows;

CREATE TRIGGER onto_mapping_statements AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON public.owners FOR EACH STATEMENT EXECUTE FUNCTION onto.follow_rows();

ALTER TABLE public.owners ENABLE ALWAYS TRIGGER onto_mapping_statements;

REVOKE SELECT,TRUNCATE ON TABLE onto.quads FROM onto_writer;
GRANT SELECT ON TABLE onto.quads TO onto_writer;

GRANT SELECT ON TABLE onto.triples TO pg_signal_backend;

GRANT SELECT ON TABLE public.ages TO pg_checkpoint;

REFRESH MATERIALIZED VIEW public.census;

