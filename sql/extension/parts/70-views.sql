--
-- Views
--

CREATE FUNCTION onto.scan_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'onto_scan_support' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.scan_support IS 'planner support for the functions that the custom scan serves';

ALTER FUNCTION onto.sparql SUPPORT onto.scan_support;
ALTER FUNCTION onto.sparql_table SUPPORT onto.scan_support;
ALTER FUNCTION onto.instances SUPPORT onto.scan_support;

-- See src/api/request.c.
CREATE TABLE onto.view_owner ();
COMMENT ON TABLE onto.view_owner IS 'always empty; a view mentions it to read with its owner''s rights';

CREATE FUNCTION onto.view_rows(kind text, definition text, resolution text,
        inference boolean, union_default_graph boolean, as_owner boolean)
    RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'onto_view_rows' LANGUAGE c STABLE PARALLEL RESTRICTED
    SUPPORT onto.scan_support;
COMMENT ON FUNCTION onto.view_rows IS 'what the views made by create_view and create_concept_view select from';

CREATE FUNCTION onto.create_view(name text, query text, columns text DEFAULT NULL,
        replace boolean DEFAULT false)
    RETURNS void
    AS 'MODULE_PATHNAME', 'onto_create_view' LANGUAGE c;
COMMENT ON FUNCTION onto.create_view IS 'creates a view of the solutions of a SELECT query';

CREATE FUNCTION onto.create_concept_view(name text, expression text, replace boolean DEFAULT false)
    RETURNS void
    AS 'MODULE_PATHNAME', 'onto_create_concept_view' LANGUAGE c;
COMMENT ON FUNCTION onto.create_concept_view IS 'creates a view of the instances of a class expression';

CREATE FUNCTION onto.view_definition(rule pg_catalog.pg_node_tree)
    RETURNS TABLE (kind text, definition text, resolution text,
        inference boolean, union_default_graph boolean)
    AS 'MODULE_PATHNAME', 'onto_view_definition' LANGUAGE c STABLE STRICT ROWS 1;
COMMENT ON FUNCTION onto.view_definition IS 'see the view onto.views';

CREATE VIEW onto.views AS
    SELECT c.relname::text AS name, n.nspname::text AS schema, v.*,
        pg_catalog.pg_get_userbyid(c.relowner)::text AS owner,
        c.oid::pg_catalog.regclass AS view
    FROM pg_catalog.pg_rewrite r
        JOIN pg_catalog.pg_class c ON c.oid = r.ev_class
        JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace,
        onto.view_definition(r.ev_action) v
    WHERE c.relkind = 'v' AND r.ev_type = '1' AND r.oid IN (
        SELECT objid FROM pg_catalog.pg_depend
        WHERE classid = 'pg_catalog.pg_rewrite'::pg_catalog.regclass
            AND refclassid = 'pg_catalog.pg_class'::pg_catalog.regclass
            AND refobjid = 'onto.view_owner'::pg_catalog.regclass);
COMMENT ON VIEW onto.views IS 'the views made by create_view and create_concept_view';

-- As pg_views is, where the same definitions can be read.
GRANT SELECT ON onto.view_owner, onto.views TO PUBLIC;
