\echo Use "ALTER EXTENSION ontocache UPDATE" to load this file. \quit

-- The schema may have been there before, so nothing is looked up in it.
SET LOCAL search_path = pg_catalog, pg_temp;

--
-- What the program "ontocache" calls.  Documents travel as COPY's data does, and
-- src/api/call/delivery.h says what comes first.
--

CREATE PROCEDURE onto.load_stdin(url text = NULL, format text = NULL, graph text = NULL,
                                 base text = NULL, on_error text = 'stop')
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
