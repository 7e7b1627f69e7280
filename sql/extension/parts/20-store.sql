--
-- Roles.  They belong to the cluster, and outlive DROP EXTENSION.
--

DO $$
BEGIN
    IF pg_catalog.to_regrole('onto_reader') IS NULL THEN
        CREATE ROLE onto_reader NOLOGIN;
        COMMENT ON ROLE onto_reader IS 'may query the ontocache store';
    END IF;
    IF pg_catalog.to_regrole('onto_writer') IS NULL THEN
        CREATE ROLE onto_writer NOLOGIN;
        COMMENT ON ROLE onto_writer IS 'may query and change the ontocache store';
    END IF;
END
$$;

--
-- The store
--

-- Each kind of term has a dense range of ids: see src/store/quad.h.
CREATE SEQUENCE onto.iri_ids AS integer MINVALUE 1 MAXVALUE 1073741823;
CREATE SEQUENCE onto.blank_ids AS integer MINVALUE 1073741824 MAXVALUE 2147483647;
CREATE SEQUENCE onto.literal_ids AS integer MINVALUE -2147483648 MAXVALUE -1073741825;
COMMENT ON SEQUENCE onto.iri_ids IS 'ids of IRIs';
COMMENT ON SEQUENCE onto.blank_ids IS 'ids of blank nodes';
COMMENT ON SEQUENCE onto.literal_ids IS 'ids of literals';

CREATE FUNCTION onto.digest(onto.term) RETURNS uuid
    AS 'MODULE_PATHNAME', 'onto_digest' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.digest IS 'the 128-bit hash on which the dictionary is unique';

-- A term can be too long for a B-tree, so the digest keeps terms unique, and
-- a hash index serves the conditions that SQL puts on onto.triples.
CREATE TABLE onto.terms (
    id integer CONSTRAINT terms_pkey PRIMARY KEY,
    term onto.term NOT NULL
);
CREATE UNIQUE INDEX terms_digest ON onto.terms (onto.digest(term));
CREATE INDEX terms_term ON onto.terms USING hash (term);
ALTER INDEX onto.terms_digest ALTER 1 SET STATISTICS 0;
COMMENT ON TABLE onto.terms IS 'the dictionary; its rows never change';

CREATE TABLE onto.quads (
    s integer NOT NULL,
    p integer NOT NULL,
    o integer NOT NULL,
    g integer NOT NULL,
    CONSTRAINT quads_spog PRIMARY KEY (s, p, o, g)
);
CREATE INDEX quads_posg ON onto.quads (p, o, s, g);
CREATE INDEX quads_ospg ON onto.quads (o, s, p, g);
CREATE INDEX quads_gpos ON onto.quads (g, p, o, s) WHERE g <> 0;
COMMENT ON TABLE onto.quads IS 'the quads, as ids of onto.terms; g is 0 for the default graph';

CREATE TABLE onto.graphs (
    id integer CONSTRAINT graphs_pkey PRIMARY KEY
);
COMMENT ON TABLE onto.graphs IS 'the named graphs, empty ones too, as ids of onto.terms';

CREATE TABLE onto.mapped_quads (
    s integer NOT NULL,
    p integer NOT NULL,
    o integer NOT NULL,
    g integer NOT NULL,
    source regclass NOT NULL,
    rows bigint NOT NULL,
    CONSTRAINT mapped_quads_pkey PRIMARY KEY (s, p, o, g, source)
);
CREATE INDEX mapped_quads_source ON onto.mapped_quads (source);
COMMENT ON TABLE onto.mapped_quads IS 'how many rows of a mapped table give a quad; source 0 marks one that was also stored by hand';

-- The standard prefixes are fixed, since a restore finds them already there.
CREATE TABLE onto.prefixes (
    prefix text COLLATE "C" CONSTRAINT prefixes_pkey PRIMARY KEY,
    iri text NOT NULL,
    CONSTRAINT prefix_has_no_colon_or_space CHECK (prefix !~ '[:[:space:]]'),
    CONSTRAINT standard_prefix_keeps_its_iri CHECK (iri = CASE prefix
        WHEN 'rdf' THEN 'http://www.w3.org/1999/02/22-rdf-syntax-ns#'
        WHEN 'rdfs' THEN 'http://www.w3.org/2000/01/rdf-schema#'
        WHEN 'owl' THEN 'http://www.w3.org/2002/07/owl#'
        WHEN 'xsd' THEN 'http://www.w3.org/2001/XMLSchema#'
    END)
);
INSERT INTO onto.prefixes VALUES
    ('rdf', 'http://www.w3.org/1999/02/22-rdf-syntax-ns#'),
    ('rdfs', 'http://www.w3.org/2000/01/rdf-schema#'),
    ('owl', 'http://www.w3.org/2002/07/owl#'),
    ('xsd', 'http://www.w3.org/2001/XMLSchema#');
COMMENT ON TABLE onto.prefixes IS 'prefixes known to SPARQL, class expressions and term input';

SELECT pg_catalog.pg_extension_config_dump('onto.terms', '');
SELECT pg_catalog.pg_extension_config_dump('onto.quads', '');
SELECT pg_catalog.pg_extension_config_dump('onto.graphs', '');
SELECT pg_catalog.pg_extension_config_dump('onto.mapped_quads', '');
SELECT pg_catalog.pg_extension_config_dump('onto.iri_ids', '');
SELECT pg_catalog.pg_extension_config_dump('onto.blank_ids', '');
SELECT pg_catalog.pg_extension_config_dump('onto.literal_ids', '');
SELECT pg_catalog.pg_extension_config_dump('onto.prefixes',
    $$WHERE prefix NOT IN ('rdf', 'rdfs', 'owl', 'xsd')$$);

-- Outer joins, so that the planner drops those whose column is not used.
CREATE VIEW onto.triples AS
    SELECT s.term AS subject, p.term AS predicate, o.term AS object, g.term AS graph
    FROM onto.quads q
        LEFT JOIN onto.terms s ON s.id = q.s
        LEFT JOIN onto.terms p ON p.id = q.p
        LEFT JOIN onto.terms o ON o.id = q.o
        LEFT JOIN onto.terms g ON g.id = q.g AND q.g <> 0;
COMMENT ON VIEW onto.triples IS 'the store as terms, writable; graph is NULL for the default graph';

CREATE FUNCTION onto.write_triple() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_write_triple' LANGUAGE c;
COMMENT ON FUNCTION onto.write_triple IS 'carries out a write to onto.triples';

CREATE TRIGGER write_triple INSTEAD OF INSERT OR UPDATE OR DELETE ON onto.triples
    FOR EACH ROW EXECUTE FUNCTION onto.write_triple();

CREATE FUNCTION onto.add_replica_trigger() RETURNS void
    AS 'MODULE_PATHNAME', 'onto_add_replica_trigger' LANGUAGE c;
COMMENT ON FUNCTION onto.add_replica_trigger IS 'makes onto.triples writable under session_replication_role = replica; call it after pg_upgrade';

--
-- The change log.  It is not dumped: its transaction ids are this cluster's.
--

CREATE SEQUENCE onto.change_log_serials;
COMMENT ON SEQUENCE onto.change_log_serials IS 'orders the change log for pruning';

CREATE TABLE onto.change_log (
    xid xid8 NOT NULL,
    serial bigint NOT NULL,
    changes bytea NOT NULL,
    pruned bytea NOT NULL,
    CONSTRAINT change_log_pkey PRIMARY KEY (xid, serial)
);
COMMENT ON TABLE onto.change_log IS 'what recent transactions changed; drives the invalidation of the cache';

CREATE FUNCTION onto.note_change() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_note_change' LANGUAGE c;
COMMENT ON FUNCTION onto.note_change IS 'enters a direct write to a table of the store in the change log';

CREATE FUNCTION onto.guard_terms() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_guard_terms' LANGUAGE c;
COMMENT ON FUNCTION onto.guard_terms IS 'keeps the rows of the dictionary from changing';

CREATE FUNCTION onto.skip_row() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_skip_row' LANGUAGE c;
COMMENT ON FUNCTION onto.skip_row IS 'keeps a publisher''s rows out of the change log';

CREATE TRIGGER note_row BEFORE INSERT OR UPDATE OR DELETE ON onto.quads
    FOR EACH ROW EXECUTE FUNCTION onto.note_change();
CREATE TRIGGER note_truncate BEFORE TRUNCATE ON onto.quads
    EXECUTE FUNCTION onto.note_change();
CREATE TRIGGER note_row BEFORE INSERT OR UPDATE OR DELETE ON onto.graphs
    FOR EACH ROW EXECUTE FUNCTION onto.note_change();
CREATE TRIGGER note_truncate BEFORE TRUNCATE ON onto.graphs
    EXECUTE FUNCTION onto.note_change();
CREATE TRIGGER note_row BEFORE INSERT OR UPDATE OR DELETE ON onto.prefixes
    FOR EACH ROW EXECUTE FUNCTION onto.note_change();
CREATE TRIGGER note_truncate BEFORE TRUNCATE ON onto.prefixes
    EXECUTE FUNCTION onto.note_change();
CREATE TRIGGER guard_row BEFORE INSERT OR UPDATE OR DELETE ON onto.terms
    FOR EACH ROW EXECUTE FUNCTION onto.guard_terms();
CREATE TRIGGER guard_truncate AFTER TRUNCATE ON onto.terms
    EXECUTE FUNCTION onto.guard_terms();
CREATE TRIGGER skip_row BEFORE INSERT OR UPDATE OR DELETE ON onto.change_log
    FOR EACH ROW EXECUTE FUNCTION onto.skip_row();
CREATE TRIGGER guard_truncate BEFORE TRUNCATE ON onto.change_log
    EXECUTE FUNCTION onto.skip_row();

-- ALWAYS: also for logical replication and session_replication_role = replica.
ALTER TABLE onto.quads ENABLE ALWAYS TRIGGER note_row, ENABLE ALWAYS TRIGGER note_truncate;
ALTER TABLE onto.graphs ENABLE ALWAYS TRIGGER note_row, ENABLE ALWAYS TRIGGER note_truncate;
ALTER TABLE onto.prefixes ENABLE ALWAYS TRIGGER note_row, ENABLE ALWAYS TRIGGER note_truncate;
ALTER TABLE onto.terms ENABLE ALWAYS TRIGGER guard_row, ENABLE ALWAYS TRIGGER guard_truncate;
ALTER TABLE onto.change_log ENABLE ALWAYS TRIGGER skip_row, ENABLE ALWAYS TRIGGER guard_truncate;

-- pg_restore --disable-triggers would hide its rows from the cache, and lose the ALWAYS.
CREATE FUNCTION onto.keep_triggers() RETURNS event_trigger
    LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    altered regclass;
    repair text;
BEGIN
    FOR altered, repair IN
        SELECT tgrelid, string_agg(format('ENABLE ALWAYS TRIGGER %I', tgname), ', ')
        FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid
        WHERE tgrelid IN (SELECT objid FROM pg_event_trigger_ddl_commands()
                          WHERE schema_name = 'onto' AND object_type = 'table')
            AND pronamespace = 'onto'::regnamespace AND tgenabled <> 'A'
        GROUP BY tgrelid
    LOOP
        EXECUTE format('ALTER TABLE %s %s', altered, repair);
        RAISE NOTICE 'the triggers of ontocache on % stay enabled', altered;
    END LOOP;
END
$$;
COMMENT ON FUNCTION onto.keep_triggers IS 'enables the store''s triggers again';
CREATE EVENT TRIGGER onto_store_triggers ON ddl_command_end WHEN TAG IN ('ALTER TABLE')
    EXECUTE FUNCTION onto.keep_triggers();
ALTER EVENT TRIGGER onto_store_triggers ENABLE ALWAYS;
COMMENT ON EVENT TRIGGER onto_store_triggers IS 'keeps the store''s triggers enabled';
SELECT onto.add_replica_trigger();

REVOKE ALL ON FUNCTION onto.write_triple, onto.add_replica_trigger, onto.note_change,
    onto.guard_terms, onto.skip_row, onto.keep_triggers FROM PUBLIC;
GRANT SELECT ON onto.triples, onto.prefixes, onto.terms, onto.quads, onto.graphs,
    onto.mapped_quads TO onto_reader, onto_writer;
GRANT INSERT, UPDATE, DELETE ON onto.triples, onto.prefixes TO onto_writer;
GRANT TRUNCATE ON onto.quads TO onto_writer;

