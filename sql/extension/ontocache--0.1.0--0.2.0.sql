\echo Use "ALTER EXTENSION ontocache UPDATE" to load this file. \quit

-- The schema may have been there before, so nothing is looked up in it.
SET LOCAL search_path = pg_catalog, pg_temp;

--
-- What the program "ontocache" calls.  Documents travel as COPY's data does, and
-- src/api/call/delivery.h says what comes first.
--

CREATE PROCEDURE onto.load_stdin(url text = NULL, format text = NULL, graph text = NULL,
                                 base text = NULL, on_error text = 'stop', list_imports boolean = false)
    AS 'MODULE_PATHNAME', 'onto_load_stdin' LANGUAGE c;
COMMENT ON PROCEDURE onto.load_stdin IS 'load an RDF file that the client sends as it would for COPY';

CREATE PROCEDURE onto.send_answer(query text, base text = NULL,
        default_graphs text[] = NULL, named_graphs text[] = NULL,
        inference boolean = NULL, union_default_graph boolean = NULL,
        select_format text = 'json', ask_format text = 'json', graph_format text = 'ntriples',
        known_versions text = NULL)
    AS 'MODULE_PATHNAME', 'onto_send_answer' LANGUAGE c;
COMMENT ON PROCEDURE onto.send_answer IS 'sends the answer to a query, for the program ontocache';

CREATE PROCEDURE onto.run_update(request text, base text = NULL,
        default_graphs text[] = NULL, named_graphs text[] = NULL,
        inference boolean = NULL, union_default_graph boolean = NULL)
    AS 'MODULE_PATHNAME', 'onto_run_update' LANGUAGE c;
COMMENT ON PROCEDURE onto.run_update IS 'runs an update that came over HTTP, for the program ontocache';

CREATE PROCEDURE onto.send_instances(expression text, format text = NULL, known_versions text = NULL)
    AS 'MODULE_PATHNAME', 'onto_send_instances' LANGUAGE c;
COMMENT ON PROCEDURE onto.send_instances IS 'sends the instances of a class expression, for the program ontocache';

CREATE PROCEDURE onto.send_export(graph text = NULL, format text = NULL, known_versions text = NULL)
    AS 'MODULE_PATHNAME', 'onto_send_export' LANGUAGE c;
COMMENT ON PROCEDURE onto.send_export IS 'sends the store or one graph, for the program ontocache';

--
-- JSON-LD
--

CREATE TABLE onto.contexts (
    url text COLLATE "C" CONSTRAINT contexts_pkey PRIMARY KEY,
    document jsonb NOT NULL
);
COMMENT ON TABLE onto.contexts IS 'the JSON-LD contexts that documents name by URL, which are never fetched';
SELECT pg_extension_config_dump('onto.contexts', '');
GRANT SELECT ON onto.contexts TO onto_reader, onto_writer;
GRANT INSERT, UPDATE, DELETE ON onto.contexts TO onto_writer;

-- An argument of unknown type still goes to load(text), as the server prefers strings.
CREATE FUNCTION onto.load(content jsonb, format text = NULL, graph text = NULL,
                          base text = NULL, on_error text = 'stop') RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_load_jsonb' LANGUAGE c;
COMMENT ON FUNCTION onto.load(jsonb, text, text, text, text) IS 'load JSON-LD; returns the quads added';

CREATE FUNCTION onto.load(content json, format text = NULL, graph text = NULL,
                          base text = NULL, on_error text = 'stop') RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_load_text' LANGUAGE c;
COMMENT ON FUNCTION onto.load(json, text, text, text, text) IS 'load JSON-LD; returns the quads added';

--
-- Classification, consistency and reasons
--

CREATE FUNCTION onto.subclasses(expression text, direct boolean DEFAULT false) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_subclasses' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.subclasses IS 'the named classes strictly below a class expression';

CREATE FUNCTION onto.superclasses(expression text, direct boolean DEFAULT false) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_superclasses' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.superclasses IS 'the named classes strictly above a class expression';

CREATE FUNCTION onto.equivalent_classes(expression text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_equivalent_classes' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.equivalent_classes IS 'the named classes equivalent to a class expression';

CREATE FUNCTION onto.is_subclass(sub text, super text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_is_subclass' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.is_subclass IS 'whether one class expression implies another';

CREATE FUNCTION onto.why(axiom text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_why' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.why IS 'a minimal set of stated axioms and facts from which an axiom follows';

CREATE FUNCTION onto.list_direct_parents() RETURNS TABLE (iri text, parent text)
    AS 'MODULE_PATHNAME', 'onto_list_direct_parents' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_direct_parents IS 'see the view onto.concepts';

CREATE FUNCTION onto.list_unsatisfiable_classes() RETURNS TABLE (iri text)
    AS 'MODULE_PATHNAME', 'onto_list_unsatisfiable_classes' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_unsatisfiable_classes IS 'see the view onto.unsatisfiable_classes';

CREATE FUNCTION onto.list_inconsistencies() RETURNS TABLE (individual text, axiom text)
    AS 'MODULE_PATHNAME', 'onto_list_inconsistencies' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_inconsistencies IS 'see the view onto.inconsistencies';

CREATE FUNCTION onto.list_axiom_gaps() RETURNS TABLE (axiom text, reason text, loses_answers boolean)
    AS 'MODULE_PATHNAME', 'onto_list_ignored_axioms' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_axiom_gaps IS 'see the view onto.ignored_axioms';

-- The planner drops the join, and with it the classification, if the last column is not read.
CREATE OR REPLACE VIEW onto.concepts AS
    SELECT c.*, coalesce(p.parents, '{}') AS direct_parents
    FROM onto.list_concepts() c LEFT JOIN (
        SELECT iri, array_agg(parent ORDER BY parent COLLATE "C") AS parents
        FROM onto.list_direct_parents() GROUP BY iri) p USING (iri);
COMMENT ON VIEW onto.concepts IS 'the named classes, their stated and entailed parents, and their sizes';

CREATE OR REPLACE VIEW onto.ignored_axioms AS SELECT * FROM onto.list_axiom_gaps();

CREATE VIEW onto.unsatisfiable_classes AS SELECT * FROM onto.list_unsatisfiable_classes();
COMMENT ON VIEW onto.unsatisfiable_classes IS 'the named classes that can have no member';

CREATE VIEW onto.inconsistencies AS SELECT * FROM onto.list_inconsistencies();
COMMENT ON VIEW onto.inconsistencies IS 'the individuals that contradict an axiom';

GRANT SELECT ON onto.unsatisfiable_classes, onto.inconsistencies TO onto_reader, onto_writer;

--
-- SQL functions in SPARQL
--

CREATE TABLE onto.functions (
    iri text COLLATE "C" PRIMARY KEY,
    function text NOT NULL
);
COMMENT ON TABLE onto.functions IS 'the SQL functions that SPARQL can call';
SELECT pg_catalog.pg_extension_config_dump('onto.functions', '');
GRANT SELECT ON onto.functions TO onto_reader, onto_writer;

CREATE FUNCTION onto.register_function(iri text, function regprocedure) RETURNS void
    AS 'MODULE_PATHNAME', 'onto_register_function' LANGUAGE c;
COMMENT ON FUNCTION onto.register_function IS 'lets SPARQL call a SQL function by an IRI';

CREATE FUNCTION onto.unregister_function(iri text) RETURNS void
    AS 'MODULE_PATHNAME', 'onto_unregister_function' LANGUAGE c;
COMMENT ON FUNCTION onto.unregister_function IS 'takes a function''s IRI back';


--
-- Patched entries
--

CREATE FUNCTION onto.cache_patches() RETURNS TABLE (kind text, patches bigint)
    AS 'MODULE_PATHNAME', 'onto_cache_patches' LANGUAGE c PARALLEL RESTRICTED ROWS 6;
COMMENT ON FUNCTION onto.cache_patches IS 'see the view onto.cache_stats';

CREATE OR REPLACE VIEW onto.cache_stats AS
    SELECT c.*, hits::float8 / NULLIF(hits + misses, 0) AS hit_ratio,
           (SELECT p.patches FROM onto.cache_patches() AS p WHERE p.kind = c.kind) AS patches
    FROM onto.cache_counters() AS c;

--
-- For learners outside the database
--

CREATE FUNCTION onto.coverage(expression text, individuals text[],
        OUT instances bigint, OUT covered varbit)
    AS 'MODULE_PATHNAME', 'onto_coverage' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 1000;
COMMENT ON FUNCTION onto.coverage IS 'how many instances a class expression has, and which of some individuals are among them';

CREATE FUNCTION onto.sparql_entailed(query text, bindings jsonb DEFAULT NULL) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'onto_sparql_table' LANGUAGE c STABLE PARALLEL RESTRICTED
    SET onto.inference = on;
COMMENT ON FUNCTION onto.sparql_entailed IS 'sparql_table over the entailed triples, whatever onto.inference is';

--
-- Mappings
--

-- Views, grants and dumps may name the function of 0.1.0, so it stays.  A call that both could
-- take would be ambiguous if their types were the same; as it is, text wins over varchar.
CREATE FUNCTION onto.map_table(source regclass, subject varchar, class text DEFAULT NULL,
        properties jsonb DEFAULT NULL, graph text DEFAULT NULL,
        condition text DEFAULT NULL, name text DEFAULT NULL)
    RETURNS void AS 'MODULE_PATHNAME', 'onto_map_table' LANGUAGE c;
COMMENT ON FUNCTION onto.map_table(regclass, varchar, text, jsonb, text, text, text)
    IS 'keeps triples in step with those rows of a table that meet a condition';

CREATE FUNCTION onto.unmap_table(source regclass, name text) RETURNS void
    AS 'MODULE_PATHNAME', 'onto_unmap_table' LANGUAGE c;
COMMENT ON FUNCTION onto.unmap_table(regclass, text) IS 'ends one of the mappings of a table';

CREATE FUNCTION onto.alter_mapping(source regclass, properties jsonb DEFAULT NULL,
        condition text DEFAULT NULL, name text DEFAULT NULL,
        class text DEFAULT NULL, subject text DEFAULT NULL, graph text DEFAULT NULL)
    RETURNS void AS 'MODULE_PATHNAME', 'onto_alter_mapping' LANGUAGE c;
COMMENT ON FUNCTION onto.alter_mapping IS 'changes parts of a mapping, and only the triples that differ';

CREATE FUNCTION onto.check_mapping(source regclass)
    RETURNS TABLE (problem text, subject onto.term, predicate onto.term, object onto.term, graph onto.term)
    AS 'MODULE_PATHNAME', 'onto_check_mapping' LANGUAGE c;
COMMENT ON FUNCTION onto.check_mapping IS 'the triples of a mapped table that are missing or left over';

CREATE FUNCTION onto.mappings_of(source regclass)
    RETURNS TABLE (subject text, class text, properties jsonb, graph text, condition text, name text)
    AS 'MODULE_PATHNAME', 'onto_mappings_of' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED ROWS 1;
COMMENT ON FUNCTION onto.mappings_of IS 'see the view onto.mappings';

CREATE OR REPLACE VIEW onto.mappings AS
    SELECT t.tgrelid::regclass AS source, m.*
    FROM (SELECT DISTINCT tgrelid FROM pg_trigger WHERE tgname ~ '^onto_mapping(:|$)') t,
        onto.mappings_of(t.tgrelid) m;

-- A command that cascades is listed only to have the library loaded.
CREATE EVENT TRIGGER onto_mapping_start ON ddl_command_start
    WHEN TAG IN ('ALTER TABLE', 'ALTER TYPE', 'DROP CAST', 'DROP COLLATION', 'DROP DOMAIN',
                 'DROP EXTENSION', 'DROP FOREIGN TABLE', 'DROP FUNCTION', 'DROP MATERIALIZED VIEW',
                 'DROP OPERATOR', 'DROP OWNED', 'DROP ROUTINE', 'DROP SCHEMA', 'DROP TABLE',
                 'DROP TEXT SEARCH CONFIGURATION', 'DROP TEXT SEARCH DICTIONARY', 'DROP TYPE', 'DROP VIEW')
    EXECUTE FUNCTION onto.follow_ddl();
COMMENT ON EVENT TRIGGER onto_mapping_start IS 'lets mappings outlast the retyping or dropping of what they use';

CREATE EVENT TRIGGER onto_mapping_functions ON ddl_command_end
    WHEN TAG IN ('CREATE FUNCTION', 'ALTER FUNCTION', 'ALTER ROUTINE')
    EXECUTE FUNCTION onto.follow_ddl();
COMMENT ON EVENT TRIGGER onto_mapping_functions IS 'lets mappings follow the functions that they call';

ALTER EVENT TRIGGER onto_mapping_start ENABLE ALWAYS;
ALTER EVENT TRIGGER onto_mapping_functions ENABLE ALWAYS;

--
-- The store
--

-- pg_dump reads them, as it does the tables.
GRANT SELECT ON onto.iri_ids, onto.blank_ids, onto.literal_ids TO onto_reader, onto_writer;

-- That has entered the user's own grants as the extension's, which pg_dump omits.
UPDATE pg_init_privs
SET initprivs = acldefault('s', relowner)
    || makeaclitem('onto_reader'::regrole, relowner, 'SELECT', false)
    || makeaclitem('onto_writer'::regrole, relowner, 'SELECT', false)
FROM pg_class c
WHERE (classoid, objoid, objsubid) = (c.tableoid, c.oid, 0)
    AND c.oid = ANY ('{onto.iri_ids,onto.blank_ids,onto.literal_ids}'::regclass[]);

CREATE FUNCTION onto.guard_graphs() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_guard_graphs' LANGUAGE c;
COMMENT ON FUNCTION onto.guard_graphs IS 'keeps a graph listed while it has quads';

CREATE TRIGGER guard_row BEFORE UPDATE OR DELETE ON onto.graphs
    FOR EACH ROW EXECUTE FUNCTION onto.guard_graphs();
CREATE TRIGGER guard_truncate AFTER TRUNCATE ON onto.graphs
    EXECUTE FUNCTION onto.guard_graphs();
ALTER TABLE onto.graphs ENABLE ALWAYS TRIGGER guard_row, ENABLE ALWAYS TRIGGER guard_truncate;

CREATE FUNCTION onto.guard_mapped_quads() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_guard_mapped_quads' LANGUAGE c;
COMMENT ON FUNCTION onto.guard_mapped_quads IS 'keeps the counts of mapped rows from being changed by hand';

CREATE TRIGGER guard_row BEFORE UPDATE OR DELETE ON onto.mapped_quads
    FOR EACH ROW EXECUTE FUNCTION onto.guard_mapped_quads();
CREATE TRIGGER guard_truncate AFTER TRUNCATE ON onto.mapped_quads
    EXECUTE FUNCTION onto.guard_mapped_quads();
ALTER TABLE onto.mapped_quads ENABLE ALWAYS TRIGGER guard_row, ENABLE ALWAYS TRIGGER guard_truncate;

CREATE FUNCTION onto.guard_store() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'onto_guard_store' LANGUAGE c;
COMMENT ON FUNCTION onto.guard_store IS 'refuses changes to the store''s tables that it could not honor';

CREATE EVENT TRIGGER onto_store_watch_start ON ddl_command_start
    WHEN TAG IN ('ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER VIEW', 'ALTER INDEX',
                 'ALTER SEQUENCE', 'ALTER SCHEMA', 'CREATE TABLE', 'CREATE FOREIGN TABLE',
                 'CREATE SCHEMA', 'CREATE RULE', 'CREATE TRIGGER', 'DROP TRIGGER')
    EXECUTE FUNCTION onto.guard_store();
COMMENT ON EVENT TRIGGER onto_store_watch_start IS 'notes the state of the store''s tables';

-- By its name it fires after onto_store_triggers, which has then made its repairs.
CREATE EVENT TRIGGER onto_store_watch_end ON ddl_command_end
    WHEN TAG IN ('ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER VIEW', 'ALTER INDEX',
                 'ALTER SEQUENCE', 'ALTER SCHEMA', 'CREATE TABLE', 'CREATE FOREIGN TABLE',
                 'CREATE SCHEMA', 'CREATE RULE', 'CREATE TRIGGER', 'DROP TRIGGER')
    EXECUTE FUNCTION onto.guard_store();
COMMENT ON EVENT TRIGGER onto_store_watch_end IS 'refuses columns, triggers, rules and children on the store''s tables';

CREATE EVENT TRIGGER onto_store_watch_rewrite ON table_rewrite
    EXECUTE FUNCTION onto.guard_store();
COMMENT ON EVENT TRIGGER onto_store_watch_rewrite IS 'keeps the rows of the store from changing unseen';

ALTER EVENT TRIGGER onto_store_watch_start ENABLE ALWAYS;
ALTER EVENT TRIGGER onto_store_watch_end ENABLE ALWAYS;
ALTER EVENT TRIGGER onto_store_watch_rewrite ENABLE ALWAYS;

REVOKE ALL ON FUNCTION onto.guard_graphs, onto.guard_mapped_quads, onto.guard_store FROM PUBLIC;

--
-- Rights for each graph: see src/store/grants.h.
--

DO $$
BEGIN
    IF to_regrole('onto_grantor') IS NULL THEN
        CREATE ROLE onto_grantor NOLOGIN;
        COMMENT ON ROLE onto_grantor IS 'gives roles with graph grants the use of ontocache''s views';
    END IF;
END
$$;

CREATE TABLE onto.graph_grants (
    role regrole NOT NULL,
    graph text COLLATE "C",
    privilege text NOT NULL CONSTRAINT privilege_is_known CHECK (privilege IN ('read', 'write'))
);
CREATE INDEX graph_grants_role ON onto.graph_grants (role, privilege);
CREATE INDEX graph_grants_graph ON onto.graph_grants USING hash (graph);
ALTER TABLE onto.graph_grants REPLICA IDENTITY FULL;
COMMENT ON TABLE onto.graph_grants IS 'who may read or write a graph; role is - for PUBLIC, and graph NULL for the default graph';
SELECT pg_catalog.pg_extension_config_dump('onto.graph_grants', '');
GRANT SELECT ON onto.graph_grants TO onto_reader, onto_writer;

CREATE FUNCTION onto.grant_graph(role text, graph text, privilege text = 'read') RETURNS void
    AS 'MODULE_PATHNAME', 'onto_grant_graph' LANGUAGE c;
COMMENT ON FUNCTION onto.grant_graph IS 'lets a role read, or read and write, one graph';

CREATE FUNCTION onto.revoke_graph(role text, graph text, privilege text = 'read') RETURNS void
    AS 'MODULE_PATHNAME', 'onto_revoke_graph' LANGUAGE c;
COMMENT ON FUNCTION onto.revoke_graph IS 'takes back the right to write a graph, or to read and write it';

CREATE FUNCTION onto.has_graph_privilege(role text, graph text, privilege text = 'read') RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_has_graph_privilege' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.has_graph_privilege IS 'whether a role may read or write a graph, by any grant or membership';

CREATE FUNCTION onto.follow_grants() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_follow_grants' LANGUAGE c;
COMMENT ON FUNCTION onto.follow_grants IS 'puts a change of onto.graph_grants into effect';

CREATE TRIGGER follow_row AFTER INSERT OR UPDATE OR DELETE ON onto.graph_grants
    FOR EACH ROW EXECUTE FUNCTION onto.follow_grants();
CREATE TRIGGER follow_truncate AFTER TRUNCATE ON onto.graph_grants
    EXECUTE FUNCTION onto.follow_grants();
ALTER TABLE onto.graph_grants ENABLE ALWAYS TRIGGER follow_row, ENABLE ALWAYS TRIGGER follow_truncate;

CREATE FUNCTION onto.follow_drop_owned() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'onto_follow_drop_owned' LANGUAGE c;
COMMENT ON FUNCTION onto.follow_drop_owned IS 'revokes the graph grants of the roles of a DROP OWNED';

CREATE EVENT TRIGGER onto_drop_owned ON ddl_command_end WHEN TAG IN ('DROP OWNED')
    EXECUTE FUNCTION onto.follow_drop_owned();
ALTER EVENT TRIGGER onto_drop_owned ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER onto_drop_owned IS 'lets DROP OWNED take graph grants too';

REVOKE ALL ON FUNCTION onto.follow_grants, onto.follow_drop_owned FROM PUBLIC;

-- A GRANT here enters the user's own grants as the extension's, which pg_dump omits.
DO $$
DECLARE
    relation regclass;
    before aclitem[];
BEGIN
    FOREACH relation IN ARRAY '{onto.triples, onto.prefixes, onto.contexts, onto.concepts, onto.ignored_axioms,
        onto.unsatisfiable_classes, onto.inconsistencies,
        onto.cache_query_result, onto.cache_query_triple, onto.cache_query_rt}'::regclass[]
    LOOP
        SELECT initprivs INTO before FROM pg_init_privs
        WHERE (classoid, objoid, objsubid) = ('pg_class'::regclass, relation, 0);
        EXECUTE format('GRANT SELECT%s ON %s TO onto_grantor WITH GRANT OPTION',
            CASE relation WHEN 'onto.triples'::regclass THEN ', INSERT, UPDATE, DELETE' END, relation);
        UPDATE pg_init_privs
        SET initprivs = before || ARRAY(SELECT item FROM unnest(initprivs) AS item
                                        WHERE starts_with(item::text, 'onto_grantor='))
        WHERE (classoid, objoid, objsubid) = ('pg_class'::regclass, relation, 0);
    END LOOP;
END
$$;

--
-- Text search: see src/store/text/README.
--

-- pg_upgrade refuses a column of type regconfig.
CREATE TABLE onto.text_definitions (
    id integer CONSTRAINT text_definitions_pkey PRIMARY KEY,
    predicate text COLLATE "C" NOT NULL,
    config text COLLATE "C" NOT NULL,
    is_copied boolean NOT NULL
);
COMMENT ON TABLE onto.text_definitions IS 'see the view onto.text_indexes';

CREATE VIEW onto.text_indexes AS
    SELECT predicate, nullif(config, '') AS config FROM onto.text_definitions;
COMMENT ON VIEW onto.text_indexes IS 'the predicates that text:query can search; config is NULL if each literal''s language chooses it';

CREATE TABLE onto.text_words (
    text_index integer NOT NULL,
    language smallint NOT NULL,
    literal integer NOT NULL,
    nonce integer NOT NULL,
    words tsvector NOT NULL,
    CONSTRAINT text_words_pkey PRIMARY KEY (text_index, language, literal, nonce)
);
COMMENT ON TABLE onto.text_words IS 'the words of the literals that indexed predicates have, or have had';

-- Every search reads the whole pending list.
CREATE INDEX text_words_words ON onto.text_words USING gin (words) WITH (gin_pending_list_limit = 512);

-- Samples of the words would outlast their erasure.
ALTER TABLE onto.text_words ALTER words SET STATISTICS 0;

SELECT pg_catalog.pg_extension_config_dump('onto.text_definitions', '');
SELECT pg_catalog.pg_extension_config_dump('onto.text_words', '');
GRANT SELECT ON onto.text_definitions, onto.text_indexes, onto.text_words TO onto_reader, onto_writer;

CREATE FUNCTION onto.create_text_index(predicate text, config regconfig = NULL) RETURNS void
    AS 'MODULE_PATHNAME', 'onto_create_text_index' LANGUAGE c;
COMMENT ON FUNCTION onto.create_text_index IS 'lets text:query search the literals of a predicate';

CREATE FUNCTION onto.drop_text_index(predicate text) RETURNS void
    AS 'MODULE_PATHNAME', 'onto_drop_text_index' LANGUAGE c;
COMMENT ON FUNCTION onto.drop_text_index IS 'removes the text index of a predicate';

CREATE FUNCTION onto.guard_text() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_guard_text' LANGUAGE c;
COMMENT ON FUNCTION onto.guard_text IS 'lets only a restore or a publisher change the tables of the text indexes';

CREATE TRIGGER guard_row BEFORE INSERT OR UPDATE OR DELETE ON onto.text_definitions
    FOR EACH ROW EXECUTE FUNCTION onto.guard_text();
CREATE TRIGGER guard_truncate BEFORE TRUNCATE ON onto.text_definitions
    EXECUTE FUNCTION onto.guard_text();
CREATE TRIGGER guard_row BEFORE INSERT OR UPDATE OR DELETE ON onto.text_words
    FOR EACH ROW EXECUTE FUNCTION onto.guard_text();
CREATE TRIGGER guard_truncate BEFORE TRUNCATE ON onto.text_words
    EXECUTE FUNCTION onto.guard_text();
ALTER TABLE onto.text_definitions ENABLE ALWAYS TRIGGER guard_row, ENABLE ALWAYS TRIGGER guard_truncate;
ALTER TABLE onto.text_words ENABLE ALWAYS TRIGGER guard_row, ENABLE ALWAYS TRIGGER guard_truncate;

CREATE FUNCTION onto.follow_text_configs() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'onto_follow_text_configs' LANGUAGE c;
COMMENT ON FUNCTION onto.follow_text_configs IS 'invalidates cached searches when a configuration changes';

CREATE EVENT TRIGGER onto_text_configs ON ddl_command_end
    WHEN TAG IN ('ALTER TEXT SEARCH CONFIGURATION', 'ALTER TEXT SEARCH DICTIONARY',
                 'CREATE TEXT SEARCH CONFIGURATION', 'DROP TEXT SEARCH CONFIGURATION',
                 'DROP TEXT SEARCH DICTIONARY', 'DROP TEXT SEARCH PARSER', 'DROP TEXT SEARCH TEMPLATE',
                 'ALTER SCHEMA', 'DROP SCHEMA', 'DROP EXTENSION', 'DROP OWNED')
    EXECUTE FUNCTION onto.follow_text_configs();
ALTER EVENT TRIGGER onto_text_configs ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER onto_text_configs IS 'lets cached searches follow their configurations';

REVOKE ALL ON FUNCTION onto.guard_text, onto.follow_text_configs FROM PUBLIC;

--
-- Packs: see src/store/pack/README.
--

CREATE TABLE onto.quad_blocks (
    part smallint NOT NULL,
    pack bigint NOT NULL,
    number integer NOT NULL,
    data bytea NOT NULL,
    CONSTRAINT quad_blocks_pkey PRIMARY KEY (part, pack, number)
) WITH (toast_tuple_target = 8160);
COMMENT ON TABLE onto.quad_blocks IS 'the packed quads, in compressed blocks that never change';

CREATE TABLE onto.term_blocks (
    LIKE onto.quad_blocks,
    CONSTRAINT term_blocks_pkey PRIMARY KEY (part, pack, number)
) WITH (toast_tuple_target = 8160);
COMMENT ON TABLE onto.term_blocks IS 'the packed terms, in compressed blocks that never change';

ALTER TABLE onto.quad_blocks ALTER data SET STORAGE EXTERNAL, ALTER data SET STATISTICS 0;
ALTER TABLE onto.term_blocks ALTER data SET STORAGE EXTERNAL, ALTER data SET STATISTICS 0;

CREATE TABLE onto.deleted_quads (
    s integer NOT NULL,
    p integer NOT NULL,
    o integer NOT NULL,
    g integer NOT NULL,
    CONSTRAINT deleted_quads_spog PRIMARY KEY (s, p, o, g)
);
CREATE INDEX deleted_quads_posg ON onto.deleted_quads (p, o, s, g);
CREATE INDEX deleted_quads_ospg ON onto.deleted_quads (o, s, p, g);
CREATE INDEX deleted_quads_gpos ON onto.deleted_quads (g, p, o, s) WHERE g <> 0;
COMMENT ON TABLE onto.deleted_quads IS 'the quads that are deleted, but still in a pack';

COMMENT ON TABLE onto.quads IS 'the quads that are not packed, as ids of terms; g is 0 for the default graph';
COMMENT ON TABLE onto.terms IS 'the terms that are not packed; its rows never change';

-- Samples of the terms would outlast their erasure.
ALTER TABLE onto.terms ALTER term SET STATISTICS 0;
DELETE FROM pg_statistic WHERE starelid = 'onto.terms'::regclass AND staattnum = 2;

SELECT pg_catalog.pg_extension_config_dump('onto.quad_blocks', '');
SELECT pg_catalog.pg_extension_config_dump('onto.term_blocks', '');
SELECT pg_catalog.pg_extension_config_dump('onto.deleted_quads', '');

CREATE TABLE onto.mapped_blocks (
    bucket integer NOT NULL,
    source regclass NOT NULL,
    id bigint NOT NULL,
    data bytea NOT NULL,
    CONSTRAINT mapped_blocks_pkey PRIMARY KEY (bucket, source, id)
);
ALTER TABLE onto.mapped_blocks ALTER data SET STORAGE PLAIN, ALTER data SET STATISTICS 0;
COMMENT ON TABLE onto.mapped_blocks IS 'how many rows of a mapped table give a quad, in compressed blocks that add up';
COMMENT ON TABLE onto.mapped_quads IS 'the counts of mapped rows that are not in blocks; source 0 marks a quad that was also stored by hand';
SELECT pg_catalog.pg_extension_config_dump('onto.mapped_blocks', '');
GRANT SELECT ON onto.mapped_blocks TO onto_reader, onto_writer;

CREATE FUNCTION onto.triples_handler() RETURNS fdw_handler
    AS 'MODULE_PATHNAME', 'onto_triples_handler' LANGUAGE c;
COMMENT ON FUNCTION onto.triples_handler IS 'gives the methods of the scan behind onto.triples';

CREATE FOREIGN DATA WRAPPER onto_store HANDLER onto.triples_handler;
COMMENT ON FOREIGN DATA WRAPPER onto_store IS 'reads the rows and packs of this database';
CREATE SERVER onto_store FOREIGN DATA WRAPPER onto_store;
COMMENT ON SERVER onto_store IS 'the store of this database';

CREATE FOREIGN TABLE onto.triple_scan (
    subject onto.term, predicate onto.term, object onto.term, graph onto.term
) SERVER onto_store;
COMMENT ON FOREIGN TABLE onto.triple_scan IS 'what onto.triples reads';

-- The condition costs nothing, and lets LOCK on the view reach the tables.
CREATE OR REPLACE VIEW onto.triples AS
    SELECT subject, predicate, object, graph FROM onto.triple_scan
    WHERE true OR EXISTS (SELECT FROM onto.quads, onto.terms);

CREATE FUNCTION onto.finish_triples() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_finish_triples' LANGUAGE c;
COMMENT ON FUNCTION onto.finish_triples IS 'writes what a large INSERT or COPY has put off';

CREATE TRIGGER finish_triples AFTER INSERT ON onto.triples
    EXECUTE FUNCTION onto.finish_triples();

CREATE FUNCTION onto.stored_term(id integer) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_stored_term' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.stored_term IS 'the term with this id, packed or not; NULL if there is none';

CREATE OR REPLACE VIEW onto.access_log AS
    SELECT a.window_id, a.step, a.role, onto.value(term) AS iri
    FROM onto.accesses() a, onto.stored_term(a.id) AS term
    WHERE term IS NOT NULL;

CREATE FUNCTION onto.count_packs(OUT quad_packs integer, OUT quads bigint,
                                 OUT term_packs integer, OUT terms bigint)
    AS 'MODULE_PATHNAME', 'onto_count_packs' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.count_packs IS 'the packs and what they hold, for onto.storage';

CREATE VIEW onto.storage AS
    SELECT (SELECT count(*) FROM onto.quads) AS row_quads,
           pg_total_relation_size('onto.quads') AS row_bytes,
           quads AS packed_quads,
           pg_total_relation_size('onto.quad_blocks') AS packed_bytes,
           (SELECT count(*) FROM onto.deleted_quads) AS deleted_quads,
           pg_total_relation_size('onto.deleted_quads') AS deleted_bytes,
           terms + (SELECT count(*) FROM onto.terms) AS terms,
           pg_total_relation_size('onto.terms')
               + pg_total_relation_size('onto.term_blocks') AS term_bytes,
           terms AS packed_terms, quad_packs, term_packs
    FROM onto.count_packs();
COMMENT ON VIEW onto.storage IS 'the quads in rows, in packs and deleted from packs, the terms, and their bytes';

CREATE PROCEDURE onto.pack()
    AS 'MODULE_PATHNAME', 'onto_pack' LANGUAGE c;
COMMENT ON PROCEDURE onto.pack IS 'moves the rows into packs and merges the packs, now';

CREATE PROCEDURE onto.erase_terms()
    AS 'MODULE_PATHNAME', 'onto_erase_terms' LANGUAGE c;
COMMENT ON PROCEDURE onto.erase_terms IS 'removes the terms that nothing uses';

CREATE FUNCTION onto.mind_packs() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_mind_packs' LANGUAGE c;
COMMENT ON FUNCTION onto.mind_packs IS 'truncates the packs with the rows, and tells of statements that would miss them';

-- The library takes this function for the sign that all of the above is there.
CREATE FUNCTION onto.guard_packs() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_guard_packs' LANGUAGE c;
COMMENT ON FUNCTION onto.guard_packs IS 'lets only a restore or a publisher change the packs';

DO $$
DECLARE
    name text;
BEGIN
    FOREACH name IN ARRAY '{quad_blocks,term_blocks,deleted_quads}'::text[] LOOP
        EXECUTE format('CREATE TRIGGER guard_row BEFORE INSERT OR UPDATE OR DELETE ON onto.%1$I
                            FOR EACH ROW EXECUTE FUNCTION onto.guard_packs();
                        CREATE TRIGGER guard_truncate BEFORE TRUNCATE ON onto.%1$I
                            EXECUTE FUNCTION onto.guard_packs();
                        ALTER TABLE onto.%1$I ENABLE ALWAYS TRIGGER guard_row,
                            ENABLE ALWAYS TRIGGER guard_truncate', name);
    END LOOP;
END
$$;

CREATE TRIGGER mind_packs BEFORE UPDATE OR DELETE OR TRUNCATE ON onto.quads
    EXECUTE FUNCTION onto.mind_packs();
CREATE TRIGGER mind_packs BEFORE UPDATE OR DELETE OR TRUNCATE ON onto.terms
    EXECUTE FUNCTION onto.mind_packs();
ALTER TABLE onto.quads ENABLE ALWAYS TRIGGER mind_packs;
ALTER TABLE onto.terms ENABLE ALWAYS TRIGGER mind_packs;

CREATE FUNCTION onto.check_restored_count() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_check_restored_count' LANGUAGE c;
COMMENT ON FUNCTION onto.check_restored_count IS 'keeps a restore from counting the rows of a mapped table twice';
REVOKE ALL ON FUNCTION onto.check_restored_count FROM PUBLIC;

CREATE TRIGGER check_row BEFORE INSERT ON onto.mapped_quads
    FOR EACH ROW EXECUTE FUNCTION onto.check_restored_count();
CREATE TRIGGER mind_packs AFTER TRUNCATE ON onto.mapped_quads
    EXECUTE FUNCTION onto.mind_packs();
ALTER TABLE onto.mapped_quads ENABLE ALWAYS TRIGGER check_row, ENABLE ALWAYS TRIGGER mind_packs;

CREATE TRIGGER check_row BEFORE INSERT ON onto.mapped_blocks
    FOR EACH ROW EXECUTE FUNCTION onto.check_restored_count();
CREATE TRIGGER guard_row BEFORE UPDATE OR DELETE ON onto.mapped_blocks
    FOR EACH ROW EXECUTE FUNCTION onto.guard_mapped_quads();
CREATE TRIGGER guard_truncate AFTER TRUNCATE ON onto.mapped_blocks
    EXECUTE FUNCTION onto.guard_mapped_quads();
ALTER TABLE onto.mapped_blocks ENABLE ALWAYS TRIGGER check_row, ENABLE ALWAYS TRIGGER guard_row,
    ENABLE ALWAYS TRIGGER guard_truncate;

CREATE PROCEDURE onto.publish_packs()
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    command text;
BEGIN
    -- One at a time, as each command fires the event trigger again.
    LOOP
        SELECT format('ALTER PUBLICATION %I %s TABLE %s', pubname,
                      CASE WHEN whole @> ARRAY[rows] THEN 'ADD' ELSE 'DROP' END, packs::regclass)
        INTO command
        FROM pg_publication p,
            -- Packs cannot be filtered, and packing takes both inserts and deletes.
            LATERAL (SELECT ARRAY(SELECT prrelid FROM pg_publication_rel WHERE prpubid = p.oid),
                            ARRAY(SELECT prrelid FROM pg_publication_rel WHERE prpubid = p.oid
                                  AND prqual IS NULL AND prattrs IS NULL AND pubinsert AND pubdelete)
                    ) l (listed, whole),
            (VALUES ('onto.quads'::regclass::oid, 'onto.quad_blocks'::regclass::oid),
                    ('onto.quads'::regclass, 'onto.deleted_quads'::regclass),
                    ('onto.quads'::regclass, 'onto.text_definitions'::regclass),
                    ('onto.quads'::regclass, 'onto.text_words'::regclass),
                    ('onto.terms'::regclass, 'onto.term_blocks'::regclass)) v (rows, packs)
        WHERE (whole @> ARRAY[rows]) <> (listed @> ARRAY[packs]);
        EXIT WHEN NOT FOUND;
        EXECUTE command;
    END LOOP;
END
$$;
COMMENT ON PROCEDURE onto.publish_packs IS 'lists the packs and text indexes in just those publications that have all their rows';

CREATE FUNCTION onto.follow_publications() RETURNS event_trigger
    LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    CALL onto.publish_packs();
END
$$;
COMMENT ON FUNCTION onto.follow_publications IS 'calls onto.publish_packs()';

CALL onto.publish_packs();
CREATE EVENT TRIGGER onto_publications ON ddl_command_end
    WHEN TAG IN ('CREATE PUBLICATION', 'ALTER PUBLICATION')
    EXECUTE FUNCTION onto.follow_publications();
ALTER EVENT TRIGGER onto_publications ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER onto_publications IS 'publishes the packs along with the rows';

-- A subscriber ignores a new table until it is refreshed, and would lose what is packed.
DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_publication_tables WHERE (schemaname, tablename) = ('onto', 'quads'))
        AND EXISTS (SELECT FROM pg_replication_slots WHERE database = current_database())
    THEN
        ALTER TABLE onto.term_blocks ADD CONSTRAINT awaits_subscribers CHECK (false);
        RAISE WARNING 'the store will not be packed until its subscribers are ready'
            USING HINT = 'On each, update the extension and run ALTER SUBSCRIPTION ... REFRESH PUBLICATION. '
                'Then run ALTER TABLE onto.term_blocks DROP CONSTRAINT awaits_subscribers here.';
    END IF;
END
$$;

REVOKE ALL ON FUNCTION onto.triples_handler, onto.finish_triples, onto.mind_packs, onto.guard_packs,
    onto.follow_publications FROM PUBLIC;
REVOKE ALL ON PROCEDURE onto.publish_packs FROM PUBLIC;
GRANT SELECT ON onto.quad_blocks, onto.term_blocks, onto.deleted_quads, onto.storage
    TO onto_reader, onto_writer;

-- As for the tables of 0.1.0, default privileges must not let a role replace the triggers.
DO $$
DECLARE
    holder text;
BEGIN
    FOR holder IN
        SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class c, aclexplode(relacl)
        WHERE c.oid = 'onto.quad_blocks'::regclass AND privilege_type = 'TRIGGER' AND grantee <> relowner
    LOOP
        EXECUTE format('REVOKE TRIGGER ON onto.quad_blocks, onto.term_blocks, onto.deleted_quads,
                            onto.mapped_blocks, onto.triple_scan, onto.storage, onto.graph_grants,
                            onto.text_definitions, onto.text_words
                            FROM %s', holder);
    END LOOP;
END
$$;
