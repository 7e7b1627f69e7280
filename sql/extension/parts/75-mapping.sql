--
-- Mappings.  Each is a set of triggers: see src/api/mapping/triggers.c.
--

CREATE FUNCTION onto.map_table(source regclass, subject text, class text DEFAULT NULL,
                               properties jsonb DEFAULT NULL, graph text DEFAULT NULL)
    RETURNS void AS 'MODULE_PATHNAME', 'onto_map_table' LANGUAGE c;
COMMENT ON FUNCTION onto.map_table IS 'keeps triples in step with the rows of a table';

CREATE FUNCTION onto.unmap_table(source regclass) RETURNS void
    AS 'MODULE_PATHNAME', 'onto_unmap_table' LANGUAGE c;
COMMENT ON FUNCTION onto.unmap_table IS 'ends a mapping, and removes the triples that only it gave';

CREATE FUNCTION onto.remap_table(source regclass) RETURNS void
    AS 'MODULE_PATHNAME', 'onto_remap_table' LANGUAGE c;
COMMENT ON FUNCTION onto.remap_table IS 'derives the triples of a mapped table anew, such as after a CLEAR';

CREATE FUNCTION onto.mapping_of(source regclass, OUT subject text, OUT class text,
                                OUT properties jsonb, OUT graph text)
    AS 'MODULE_PATHNAME', 'onto_mapping_of' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.mapping_of IS 'the definition of a table''s mapping';

CREATE VIEW onto.mappings AS
    SELECT t.tgrelid::regclass AS source, m.subject, m.class, m.properties, m.graph
    FROM pg_catalog.pg_trigger t, onto.mapping_of(t.tgrelid) m
    WHERE t.tgname = 'onto_mapping' AND m.subject IS NOT NULL;
COMMENT ON VIEW onto.mappings IS 'the mapped tables, with the arguments that would map them again';

CREATE FUNCTION onto.follow_rows() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_follow_rows' LANGUAGE c;
COMMENT ON FUNCTION onto.follow_rows IS 'carries the changes of a mapped table into the store';

CREATE FUNCTION onto.follow_ddl() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'onto_follow_ddl' LANGUAGE c;
COMMENT ON FUNCTION onto.follow_ddl IS 'keeps mappings right when tables are created or altered';

CREATE FUNCTION onto.follow_drops() RETURNS event_trigger
    AS 'MODULE_PATHNAME', 'onto_follow_drops' LANGUAGE c;
COMMENT ON FUNCTION onto.follow_drops IS 'removes the triples of dropped tables';

CREATE EVENT TRIGGER onto_mapping_guard ON ddl_command_start
    WHEN TAG IN ('CREATE TRIGGER', 'ALTER TRIGGER')
    EXECUTE FUNCTION onto.follow_ddl();
COMMENT ON EVENT TRIGGER onto_mapping_guard IS 'keeps the triggers of mappings from being renamed or replaced';

CREATE EVENT TRIGGER onto_mapping_ddl ON ddl_command_end
    WHEN TAG IN ('CREATE TABLE', 'CREATE FOREIGN TABLE', 'CREATE SCHEMA',
                 'ALTER TABLE', 'ALTER FOREIGN TABLE', 'ALTER TYPE')
    EXECUTE FUNCTION onto.follow_ddl();
COMMENT ON EVENT TRIGGER onto_mapping_ddl IS 'lets mappings follow partitions, inheritance and enum labels';

CREATE EVENT TRIGGER onto_mapping_drops ON sql_drop
    EXECUTE FUNCTION onto.follow_drops();
COMMENT ON EVENT TRIGGER onto_mapping_drops IS 'lets mappings follow dropped tables and columns';

ALTER EVENT TRIGGER onto_mapping_guard ENABLE ALWAYS;
ALTER EVENT TRIGGER onto_mapping_ddl ENABLE ALWAYS;
ALTER EVENT TRIGGER onto_mapping_drops ENABLE ALWAYS;

REVOKE ALL ON FUNCTION onto.follow_rows, onto.follow_ddl, onto.follow_drops FROM PUBLIC;
GRANT SELECT ON onto.mappings TO onto_reader, onto_writer;

