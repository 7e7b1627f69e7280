\echo Use "CREATE EXTENSION ontocache" to load this file. \quit

-- The schema may have been there before, so nothing is looked up in it.
SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
BEGIN
    IF pg_catalog.getdatabaseencoding() <> 'UTF8' THEN
        RAISE EXCEPTION 'ontocache needs a database with UTF8 encoding'
            USING ERRCODE = 'feature_not_supported',
                  DETAIL = pg_catalog.format(
                      'RDF text is Unicode, and this database has encoding %s.',
                      pg_catalog.getdatabaseencoding()),
                  HINT = 'Create one with CREATE DATABASE ... ENCODING ''UTF8'' TEMPLATE template0.';
    END IF;
END
$$;

-- A role that can put a function there, such as a closer match for
-- onto.load('...'), would have it run by whoever calls ours.
DO $$
DECLARE
    outsider text;
BEGIN
    SELECT coalesce(rolname, 'PUBLIC') INTO outsider
    FROM pg_namespace n, LATERAL (
            SELECT nspowner
            UNION ALL
            SELECT grantee FROM aclexplode(nspacl) WHERE privilege_type = 'CREATE'
            UNION ALL
            SELECT s.refobjid FROM pg_depend d JOIN pg_shdepend s USING (classid, objid)
            WHERE d.refclassid = 'pg_namespace'::regclass AND d.refobjid = n.oid
                AND s.deptype = 'o'
                AND s.dbid = (SELECT oid FROM pg_database WHERE datname = current_database())
        ) AS holder (role) LEFT JOIN pg_roles r ON r.oid = holder.role
    WHERE nspname = 'onto' AND rolsuper IS NOT TRUE;
    IF FOUND THEN
        RAISE EXCEPTION 'schema "onto" must belong to superusers alone'
            USING ERRCODE = 'object_not_in_prerequisite_state',
                  DETAIL = format('Role %s owns it, owns an object in it, or may create one.', outsider),
                  HINT = 'Rename or drop the schema, or take those rights away.';
    END IF;
END
$$;

GRANT USAGE ON SCHEMA onto TO PUBLIC;

--
-- The type onto.term
--

CREATE TYPE onto.term;

-- STABLE, because prefixed names are looked up in onto.prefixes.
CREATE FUNCTION onto.term_in(cstring) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_term_in'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_in(cstring) IS 'I/O';

CREATE FUNCTION onto.term_out(onto.term) RETURNS cstring
    AS 'MODULE_PATHNAME', 'onto_term_out'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_out(onto.term) IS 'I/O';

CREATE FUNCTION onto.term_recv(internal) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_term_recv'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_recv(internal) IS 'I/O';

CREATE FUNCTION onto.term_send(onto.term) RETURNS bytea
    AS 'MODULE_PATHNAME', 'onto_term_send'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_send(onto.term) IS 'I/O';

CREATE TYPE onto.term (
    INPUT = onto.term_in,
    OUTPUT = onto.term_out,
    RECEIVE = onto.term_recv,
    SEND = onto.term_send,
    STORAGE = extended
);
COMMENT ON TYPE onto.term IS 'an RDF term: an IRI, a blank node or a literal';

CREATE FUNCTION onto.term_eq(onto.term, onto.term) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_term_eq'
    LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_eq(onto.term, onto.term) IS 'implementation of =';

CREATE FUNCTION onto.term_ne(onto.term, onto.term) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_term_ne'
    LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_ne(onto.term, onto.term) IS 'implementation of <>';

CREATE FUNCTION onto.term_lt(onto.term, onto.term) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_term_lt'
    LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_lt(onto.term, onto.term) IS 'implementation of <';

CREATE FUNCTION onto.term_le(onto.term, onto.term) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_term_le'
    LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_le(onto.term, onto.term) IS 'implementation of <=';

CREATE FUNCTION onto.term_gt(onto.term, onto.term) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_term_gt'
    LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_gt(onto.term, onto.term) IS 'implementation of >';

CREATE FUNCTION onto.term_ge(onto.term, onto.term) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_term_ge'
    LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_ge(onto.term, onto.term) IS 'implementation of >=';

CREATE FUNCTION onto.term_cmp(onto.term, onto.term) RETURNS integer
    AS 'MODULE_PATHNAME', 'onto_term_cmp'
    LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_cmp(onto.term, onto.term) IS 'B-tree support';

CREATE FUNCTION onto.term_hash(onto.term) RETURNS integer
    AS 'MODULE_PATHNAME', 'onto_term_hash'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_hash(onto.term) IS 'hash support';

CREATE FUNCTION onto.term_hash_extended(onto.term, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_term_hash_extended'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_hash_extended(onto.term, bigint) IS 'hash support';

-- The operators are in pg_catalog, so that they are found under any search_path.

CREATE OPERATOR pg_catalog.= (
    LEFTARG = onto.term, RIGHTARG = onto.term, FUNCTION = onto.term_eq,
    COMMUTATOR = OPERATOR(pg_catalog.=), NEGATOR = OPERATOR(pg_catalog.<>),
    RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR pg_catalog.= (onto.term, onto.term) IS 'same term';

CREATE OPERATOR pg_catalog.<> (
    LEFTARG = onto.term, RIGHTARG = onto.term, FUNCTION = onto.term_ne,
    COMMUTATOR = OPERATOR(pg_catalog.<>), NEGATOR = OPERATOR(pg_catalog.=),
    RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR pg_catalog.<> (onto.term, onto.term) IS 'different terms';

CREATE OPERATOR pg_catalog.< (
    LEFTARG = onto.term, RIGHTARG = onto.term, FUNCTION = onto.term_lt,
    COMMUTATOR = OPERATOR(pg_catalog.>), NEGATOR = OPERATOR(pg_catalog.>=),
    RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR pg_catalog.< (onto.term, onto.term) IS 'spelled before';

CREATE OPERATOR pg_catalog.<= (
    LEFTARG = onto.term, RIGHTARG = onto.term, FUNCTION = onto.term_le,
    COMMUTATOR = OPERATOR(pg_catalog.>=), NEGATOR = OPERATOR(pg_catalog.>),
    RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR pg_catalog.<= (onto.term, onto.term) IS 'spelled before, or the same';

CREATE OPERATOR pg_catalog.> (
    LEFTARG = onto.term, RIGHTARG = onto.term, FUNCTION = onto.term_gt,
    COMMUTATOR = OPERATOR(pg_catalog.<), NEGATOR = OPERATOR(pg_catalog.<=),
    RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR pg_catalog.> (onto.term, onto.term) IS 'spelled after';

CREATE OPERATOR pg_catalog.>= (
    LEFTARG = onto.term, RIGHTARG = onto.term, FUNCTION = onto.term_ge,
    COMMUTATOR = OPERATOR(pg_catalog.<=), NEGATOR = OPERATOR(pg_catalog.<),
    RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR pg_catalog.>= (onto.term, onto.term) IS 'spelled after, or the same';

CREATE OPERATOR CLASS onto.term_ops DEFAULT FOR TYPE onto.term USING btree AS
    OPERATOR 1 <,
    OPERATOR 2 <=,
    OPERATOR 3 =,
    OPERATOR 4 >=,
    OPERATOR 5 >,
    FUNCTION 1 onto.term_cmp(onto.term, onto.term);
COMMENT ON OPERATOR CLASS onto.term_ops USING btree IS 'terms by their spelling';
COMMENT ON OPERATOR FAMILY onto.term_ops USING btree IS 'terms by their spelling';

CREATE OPERATOR CLASS onto.term_ops DEFAULT FOR TYPE onto.term USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 onto.term_hash(onto.term),
    FUNCTION 2 onto.term_hash_extended(onto.term, bigint);
COMMENT ON OPERATOR CLASS onto.term_ops USING hash IS 'terms by their spelling';
COMMENT ON OPERATOR FAMILY onto.term_ops USING hash IS 'terms by their spelling';

-- Building terms

CREATE FUNCTION onto.iri(text) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_iri'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.iri(text)
    IS 'the IRI with this text';

CREATE FUNCTION onto.literal(anyelement) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_literal'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.literal(anyelement)
    IS 'the value as a literal of the matching XSD type';

-- An untyped string cannot be passed as anyelement.
CREATE FUNCTION onto.literal(text) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_text_literal'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.literal(text)
    IS 'the text as a string literal';

CREATE FUNCTION onto.lang_literal(text, lang text) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_lang_literal'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.lang_literal(text, lang text)
    IS 'a literal with a language tag';

CREATE FUNCTION onto.typed_literal(text, datatype text) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_typed_literal'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.typed_literal(text, datatype text)
    IS 'a literal of the datatype with this IRI or prefixed name';

-- Taking them apart

CREATE FUNCTION onto.value(onto.term) RETURNS text
    AS 'MODULE_PATHNAME', 'onto_value'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.value(onto.term)
    IS 'the IRI, the lexical form, or _:label';

CREATE FUNCTION onto.kind(onto.term) RETURNS text
    AS 'MODULE_PATHNAME', 'onto_kind'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.kind(onto.term)
    IS 'iri, blank or literal';

CREATE FUNCTION onto.datatype(onto.term) RETURNS text
    AS 'MODULE_PATHNAME', 'onto_datatype'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.datatype(onto.term)
    IS 'the IRI of a literal''s datatype, or NULL';

CREATE FUNCTION onto.lang(onto.term) RETURNS text
    AS 'MODULE_PATHNAME', 'onto_lang'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.lang(onto.term)
    IS 'a literal''s language tag, or NULL';

-- Casts.  Those to dates and times may depend on DateStyle and TimeZone.

CREATE FUNCTION onto.term_to_smallint(onto.term) RETURNS smallint
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_smallint(onto.term) IS 'cast';
CREATE CAST (onto.term AS smallint) WITH FUNCTION onto.term_to_smallint(onto.term);
COMMENT ON CAST (onto.term AS smallint) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_integer(onto.term) RETURNS integer
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_integer(onto.term) IS 'cast';
CREATE CAST (onto.term AS integer) WITH FUNCTION onto.term_to_integer(onto.term);
COMMENT ON CAST (onto.term AS integer) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_bigint(onto.term) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_bigint(onto.term) IS 'cast';
CREATE CAST (onto.term AS bigint) WITH FUNCTION onto.term_to_bigint(onto.term);
COMMENT ON CAST (onto.term AS bigint) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_real(onto.term) RETURNS real
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_real(onto.term) IS 'cast';
CREATE CAST (onto.term AS real) WITH FUNCTION onto.term_to_real(onto.term);
COMMENT ON CAST (onto.term AS real) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_float8(onto.term) RETURNS float8
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_float8(onto.term) IS 'cast';
CREATE CAST (onto.term AS float8) WITH FUNCTION onto.term_to_float8(onto.term);
COMMENT ON CAST (onto.term AS float8) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_numeric(onto.term) RETURNS numeric
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_numeric(onto.term) IS 'cast';
CREATE CAST (onto.term AS numeric) WITH FUNCTION onto.term_to_numeric(onto.term);
COMMENT ON CAST (onto.term AS numeric) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_boolean(onto.term) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_boolean(onto.term) IS 'cast';
CREATE CAST (onto.term AS boolean) WITH FUNCTION onto.term_to_boolean(onto.term);
COMMENT ON CAST (onto.term AS boolean) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_date(onto.term) RETURNS date
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_date(onto.term) IS 'cast';
CREATE CAST (onto.term AS date) WITH FUNCTION onto.term_to_date(onto.term);
COMMENT ON CAST (onto.term AS date) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_timestamp(onto.term) RETURNS timestamp
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_timestamp(onto.term) IS 'cast';
CREATE CAST (onto.term AS timestamp) WITH FUNCTION onto.term_to_timestamp(onto.term);
COMMENT ON CAST (onto.term AS timestamp) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_timestamptz(onto.term) RETURNS timestamptz
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_timestamptz(onto.term) IS 'cast';
CREATE CAST (onto.term AS timestamptz) WITH FUNCTION onto.term_to_timestamptz(onto.term);
COMMENT ON CAST (onto.term AS timestamptz) IS 'the value of a literal';

CREATE FUNCTION onto.term_to_interval(onto.term) RETURNS interval
    AS 'MODULE_PATHNAME', 'onto_term_cast'
    LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION onto.term_to_interval(onto.term) IS 'cast';
CREATE CAST (onto.term AS interval) WITH FUNCTION onto.term_to_interval(onto.term);
COMMENT ON CAST (onto.term AS interval) IS 'the value of a literal';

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

--
-- SPARQL
--

CREATE FUNCTION onto.sparql(query text, bindings jsonb DEFAULT NULL) RETURNS SETOF jsonb
    AS 'MODULE_PATHNAME', 'onto_sparql' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.sparql IS 'the solutions of a SELECT query, as JSON objects';

CREATE FUNCTION onto.sparql_table(query text, bindings jsonb DEFAULT NULL) RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'onto_sparql_table' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.sparql_table IS 'the solutions of a SELECT query, as typed columns';

CREATE FUNCTION onto.sparql_text(query text, format text DEFAULT NULL, bindings jsonb DEFAULT NULL)
    RETURNS text
    AS 'MODULE_PATHNAME', 'onto_sparql_text' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.sparql_text IS 'the answer to any query, as a document in a W3C format';

CREATE FUNCTION onto.ask(query text, bindings jsonb DEFAULT NULL) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_ask' LANGUAGE c STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION onto.ask IS 'the answer to an ASK query';

CREATE FUNCTION onto.construct(query text, bindings jsonb DEFAULT NULL)
    RETURNS TABLE (subject onto.term, predicate onto.term, object onto.term)
    AS 'MODULE_PATHNAME', 'onto_construct' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.construct IS 'the triples of a CONSTRUCT or DESCRIBE query';

CREATE FUNCTION onto.update(request text, bindings jsonb DEFAULT NULL) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_update' LANGUAGE c;
COMMENT ON FUNCTION onto.update IS 'runs a SPARQL Update request; gives the quads added plus the quads removed';

CREATE FUNCTION onto.explain(query text, run boolean DEFAULT false, bindings jsonb DEFAULT NULL)
    RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_explain' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.explain IS 'the plan of a query; with run, its rows, times and use of the cache';

CREATE FUNCTION onto.canonical(query text, bindings jsonb DEFAULT NULL) RETURNS text
    AS 'MODULE_PATHNAME', 'onto_canonical' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.canonical IS 'the key under which a query''s result is cached';

--
-- Documents
--

CREATE FUNCTION onto.load(content text, format text = NULL, graph text = NULL,
                          base text = NULL, on_error text = 'stop')
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_load_text' LANGUAGE C VOLATILE;
COMMENT ON FUNCTION onto.load(text, text, text, text, text) IS
    'load an RDF document; returns the quads added';

CREATE FUNCTION onto.load(content bytea, format text = NULL, graph text = NULL,
                          base text = NULL, on_error text = 'stop')
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_load_bytea' LANGUAGE C VOLATILE;
COMMENT ON FUNCTION onto.load(bytea, text, text, text, text) IS
    'load the bytes of an RDF file; returns the quads added';

CREATE FUNCTION onto.load_file(path text, format text = NULL, graph text = NULL,
                               base text = NULL, on_error text = 'stop')
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_load_file' LANGUAGE C VOLATILE;
COMMENT ON FUNCTION onto.load_file(text, text, text, text, text) IS
    'load an RDF file on the server; returns the quads added';

CREATE FUNCTION onto.export(format text = 'nquads', graph text = NULL)
    RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_export' LANGUAGE C STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.export(text, text) IS
    'the store, or one graph, as the lines of an RDF document';

--
-- Class expressions
--

CREATE FUNCTION onto.instances(expression text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_instances' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.instances IS 'the IRIs of the instances of a class expression';

CREATE FUNCTION onto.count_instances(expression text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_count_instances' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 500;
COMMENT ON FUNCTION onto.count_instances IS 'how many named instances a class expression has';

CREATE FUNCTION onto.is_instance(iri text, expression text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_is_instance' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 500;
COMMENT ON FUNCTION onto.is_instance IS 'whether an individual is an instance of a class expression';

CREATE FUNCTION onto.classes_of(iri text) RETURNS SETOF text
    AS 'MODULE_PATHNAME', 'onto_classes_of' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 500 ROWS 10;
COMMENT ON FUNCTION onto.classes_of IS 'the named classes that an individual is entailed to be in';

CREATE FUNCTION onto.warm() RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_warm' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.warm IS
    'caches every A, not A, r some Thing and r some A that has room; returns how many';

CREATE FUNCTION onto.add_axiom(axiom text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_add_axiom' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.add_axiom IS 'stores an axiom as OWL triples; returns the triples added';

CREATE FUNCTION onto.drop_axiom(axiom text) RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_drop_axiom' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.drop_axiom IS 'removes the triples of an axiom; returns how many';

CREATE FUNCTION onto.list_concepts()
    RETURNS TABLE (iri text, label text, parents text[], instances bigint)
    AS 'MODULE_PATHNAME', 'onto_list_concepts' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_concepts IS 'see the view onto.concepts';

CREATE FUNCTION onto.list_ignored_axioms() RETURNS TABLE (axiom text, reason text)
    AS 'MODULE_PATHNAME', 'onto_list_ignored_axioms' LANGUAGE c STABLE PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.list_ignored_axioms IS 'see the view onto.ignored_axioms';

CREATE VIEW onto.concepts AS SELECT * FROM onto.list_concepts();
COMMENT ON VIEW onto.concepts IS 'the named classes, their stated parents and their entailed sizes';

CREATE VIEW onto.ignored_axioms AS SELECT * FROM onto.list_ignored_axioms();
COMMENT ON VIEW onto.ignored_axioms IS 'the axioms that the reasoner does not use, or uses in part';

GRANT SELECT ON onto.concepts, onto.ignored_axioms TO onto_reader, onto_writer;

--
-- Learning class expressions
--

CREATE FUNCTION onto.score(expression text, positives text[], negatives text[],
        OUT tp bigint, OUT fp bigint, OUT fn bigint, OUT tn bigint,
        OUT f1 float8, OUT accuracy float8)
    AS 'MODULE_PATHNAME', 'onto_score' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED
    COST 1000;
COMMENT ON FUNCTION onto.score IS 'how well a class expression tells positive from negative examples';

-- Volatile, as what it finds depends on how far it gets in the time.
CREATE FUNCTION onto.learn(positives text[], negatives text[], max_seconds float8 DEFAULT 10,
        top int DEFAULT 5, max_length int DEFAULT 25)
    RETURNS TABLE (expression text, f1 float8, accuracy float8, length int, tested bigint)
    AS 'MODULE_PATHNAME', 'onto_learn' LANGUAGE c STRICT PARALLEL RESTRICTED ROWS 5;
COMMENT ON FUNCTION onto.learn IS 'class expressions that tell positive from negative examples, best first';

--
-- The cache
--

CREATE FUNCTION onto.cache_entries()
    RETURNS TABLE (qid bigint, kind text, key text, valid boolean, rows bigint, bytes bigint,
                   hit_count bigint, inv_count bigint, cost_ms float8, role regrole)
    AS 'MODULE_PATHNAME', 'onto_cache_entries' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.cache_entries IS 'see the view onto.cache_query_result';

CREATE FUNCTION onto.cache_patterns()
    RETURNS TABLE (qid bigint, tid bigint, graphs text, subject onto.term,
                   predicate onto.term, object onto.term, graph onto.term)
    AS 'MODULE_PATHNAME', 'onto_cache_patterns' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.cache_patterns IS 'see the views onto.cache_query_triple and onto.cache_query_rt';

CREATE FUNCTION onto.cache_counters()
    RETURNS TABLE (kind text, hits bigint, misses bigint, invalidations bigint,
                   evictions bigint, entries bigint, bytes bigint)
    AS 'MODULE_PATHNAME', 'onto_cache_counters' LANGUAGE c PARALLEL RESTRICTED ROWS 6;
COMMENT ON FUNCTION onto.cache_counters IS 'see the view onto.cache_stats';

CREATE FUNCTION onto.cache_bytes()
    RETURNS TABLE (limit_bytes bigint, used_bytes bigint, index_bytes bigint,
                   note_bytes bigint, pinned_bytes bigint)
    AS 'MODULE_PATHNAME', 'onto_cache_memory' LANGUAGE c PARALLEL RESTRICTED ROWS 1;
COMMENT ON FUNCTION onto.cache_bytes IS 'see the view onto.cache_memory';

CREATE VIEW onto.cache_query_result AS SELECT * FROM onto.cache_entries();
COMMENT ON VIEW onto.cache_query_result IS 'this database''s cache entries';

CREATE VIEW onto.cache_query_triple AS
    SELECT DISTINCT ON (tid) tid, graph, subject, predicate, object, graphs
    FROM onto.cache_patterns() ORDER BY tid;
COMMENT ON VIEW onto.cache_query_triple IS 'the patterns that entries depend on; NULL matches anything';

CREATE VIEW onto.cache_query_rt AS SELECT qid, tid FROM onto.cache_patterns();
COMMENT ON VIEW onto.cache_query_rt IS 'which entry depends on which pattern';

CREATE VIEW onto.cache_stats AS
    SELECT *, hits::float8 / NULLIF(hits + misses, 0) AS hit_ratio FROM onto.cache_counters();
COMMENT ON VIEW onto.cache_stats IS 'this database''s cache counters, a row for each kind of entry';

CREATE VIEW onto.cache_memory AS SELECT * FROM onto.cache_bytes();
COMMENT ON VIEW onto.cache_memory IS 'how much of onto.cache_size is in use, over all databases';

GRANT SELECT ON onto.cache_query_result, onto.cache_query_triple, onto.cache_query_rt,
    onto.cache_stats, onto.cache_memory TO onto_reader, onto_writer;

CREATE FUNCTION onto.cache_reset() RETURNS void
    AS 'MODULE_PATHNAME', 'onto_cache_reset' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.cache_reset IS 'empties this database''s cache entries and counters';
REVOKE ALL ON FUNCTION onto.cache_reset FROM PUBLIC;

CREATE FUNCTION onto.cache_start(key text) RETURNS text
    AS 'MODULE_PATHNAME', 'onto_cache_start' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.cache_start IS 'an application object; or NULL, and then records what is read';

CREATE FUNCTION onto.cache_stop(key text, value text) RETURNS boolean
    AS 'MODULE_PATHNAME', 'onto_cache_stop' LANGUAGE c;
COMMENT ON FUNCTION onto.cache_stop IS 'stores an application object, unless what was read for it has changed';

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

--
-- Cache labelling
--

-- An IRI can be too long for a B-tree, so a hash index keeps them unique.
CREATE TABLE onto.cache_labels (
    concept text COLLATE "C" NOT NULL,
    keep boolean NOT NULL,
    CONSTRAINT one_label_for_a_class EXCLUDE USING hash (concept WITH =)
);
ALTER TABLE onto.cache_labels REPLICA IDENTITY FULL;
COMMENT ON TABLE onto.cache_labels IS 'the classes, by IRI, that the cache must or must not keep';
SELECT pg_catalog.pg_extension_config_dump('onto.cache_labels', '');
GRANT SELECT ON onto.cache_labels TO onto_reader, onto_writer;

CREATE FUNCTION onto.note_labels() RETURNS trigger
    AS 'MODULE_PATHNAME', 'onto_note_labels' LANGUAGE c;
COMMENT ON FUNCTION onto.note_labels IS 'has every connection read onto.cache_labels again';
REVOKE ALL ON FUNCTION onto.note_labels FROM PUBLIC;

CREATE TRIGGER note_row AFTER INSERT OR UPDATE OR DELETE ON onto.cache_labels
    FOR EACH ROW EXECUTE FUNCTION onto.note_labels();
CREATE TRIGGER note_truncate AFTER TRUNCATE ON onto.cache_labels
    EXECUTE FUNCTION onto.note_labels();
ALTER TABLE onto.cache_labels ENABLE ALWAYS TRIGGER note_row, ENABLE ALWAYS TRIGGER note_truncate;

CREATE FUNCTION onto.advise(model text = 'engine', workload jsonb = NULL, costs jsonb = NULL)
    RETURNS TABLE (concept text, keep boolean, queries float8, updates float8, size float8,
                   requests float8, cost float8, cost_advised float8, cost_everywhere float8,
                   cost_nowhere float8, optimal boolean)
    AS 'MODULE_PATHNAME', 'onto_advise' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.advise IS 'which named classes are worth caching, and the expected cost';

CREATE FUNCTION onto.unit_costs()
    RETURNS TABLE (lookup float8, reduction float8, storage float8, merge float8,
                   hit float8, entry float8, watch float8)
    AS 'MODULE_PATHNAME', 'onto_unit_costs' LANGUAGE c PARALLEL RESTRICTED ROWS 1;
COMMENT ON FUNCTION onto.unit_costs IS 'the measured microseconds on which the advice rests';

CREATE FUNCTION onto.apply_advice(model text = 'engine', workload jsonb = NULL, costs jsonb = NULL)
    RETURNS bigint
    AS 'MODULE_PATHNAME', 'onto_apply_advice' LANGUAGE c;
COMMENT ON FUNCTION onto.apply_advice IS 'makes the cache follow the advice; returns the classes labelled';

CREATE FUNCTION onto.clear_advice() RETURNS bigint LANGUAGE sql
BEGIN ATOMIC
    WITH cleared AS (DELETE FROM onto.cache_labels RETURNING 1)
    SELECT pg_catalog.count(*) FROM cleared;
END;
COMMENT ON FUNCTION onto.clear_advice IS 'removes all cache labels; returns how many';

--
-- Entities, and the prefetching of similar ones
--

CREATE FUNCTION onto.entity(iri text) RETURNS jsonb
    AS 'MODULE_PATHNAME', 'onto_entity' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION onto.entity IS 'one class or individual, with its classes and properties';

CREATE FUNCTION onto.similarity(a text, b text, OUT hierarchy float8, OUT property float8,
        OUT label float8, OUT access float8, OUT total float8)
    AS 'MODULE_PATHNAME', 'onto_similarity' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 1000;
COMMENT ON FUNCTION onto.similarity IS 'how alike two entities are, by four measures and their weighted sum';

-- src/tuning/prefetch/model.c reads the first five columns by position.
CREATE TABLE onto.prefetch_model (
    hierarchy float8 NOT NULL CHECK (hierarchy BETWEEN 0 AND 1),
    property float8 NOT NULL CHECK (property BETWEEN 0 AND 1),
    label float8 NOT NULL CHECK (label BETWEEN 0 AND 1),
    access float8 NOT NULL CHECK (access BETWEEN 0 AND 1),
    threshold float8 NOT NULL CHECK (threshold BETWEEN 0 AND 1),
    fitness float8,
    generations integer,
    examples integer
);
CREATE UNIQUE INDEX prefetch_model_has_one_row ON onto.prefetch_model ((true));
COMMENT ON TABLE onto.prefetch_model IS 'the weights of the similarities, and the total above which an entity is prefetched';

CREATE TABLE onto.prefetch_verdicts (
    a onto.term NOT NULL,
    b onto.term NOT NULL,
    useful boolean NOT NULL
);
CREATE UNIQUE INDEX prefetch_verdicts_pair ON onto.prefetch_verdicts (onto.digest(a), onto.digest(b));
COMMENT ON TABLE onto.prefetch_verdicts IS 'what onto.prefetch_feedback has been told';

-- Their keys are expressions, which logical replication cannot use.
ALTER TABLE onto.prefetch_model REPLICA IDENTITY FULL;
ALTER TABLE onto.prefetch_verdicts REPLICA IDENTITY FULL;

SELECT pg_catalog.pg_extension_config_dump('onto.prefetch_model', '');
SELECT pg_catalog.pg_extension_config_dump('onto.prefetch_verdicts', '');

CREATE FUNCTION onto.entity_term(iri text) RETURNS onto.term
    AS 'MODULE_PATHNAME', 'onto_entity_term' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.entity_term IS 'the entity that a name stands for; an error if there is none';

CREATE FUNCTION onto.prefetch_feedback(a text, b text, useful boolean) RETURNS void
    LANGUAGE sql STRICT
BEGIN ATOMIC
    INSERT INTO onto.prefetch_verdicts
        SELECT LEAST(x, y), GREATEST(x, y), useful
        FROM onto.entity_term(a) AS x, onto.entity_term(b) AS y
    ON CONFLICT (onto.digest(a), onto.digest(b)) DO UPDATE SET useful = excluded.useful;
END;
COMMENT ON FUNCTION onto.prefetch_feedback IS 'tells training whether either of two entities should prefetch the other';

CREATE FUNCTION onto.fit_prefetch(seed bigint DEFAULT 0, max_generations integer DEFAULT 100,
        target_fitness float8 DEFAULT 0.99, gain float8 DEFAULT 4)
    RETURNS onto.prefetch_model
    AS 'MODULE_PATHNAME', 'onto_fit_prefetch' LANGUAGE c STRICT;
COMMENT ON FUNCTION onto.fit_prefetch IS 'the model that onto.train_prefetch would store';

CREATE FUNCTION onto.train_prefetch(seed bigint DEFAULT 0, max_generations integer DEFAULT 100,
        target_fitness float8 DEFAULT 0.99, gain float8 DEFAULT 4)
    RETURNS onto.prefetch_model LANGUAGE sql STRICT
BEGIN ATOMIC
    INSERT INTO onto.prefetch_model
        SELECT * FROM onto.fit_prefetch(seed, max_generations, target_fitness, gain)
    ON CONFLICT ((true)) DO UPDATE
        SET (hierarchy, property, label, access, threshold, fitness, generations, examples) = ROW(excluded.*)
    RETURNING *;
END;
COMMENT ON FUNCTION onto.train_prefetch IS 'fits the prefetch model to the access log and the feedback, and stores it';

CREATE FUNCTION onto.prefetch_counters(OUT prefetched bigint, OUT used bigint, OUT waiting bigint)
    AS 'MODULE_PATHNAME', 'onto_prefetch_counters' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.prefetch_counters IS 'see the view onto.prefetch_stats';

CREATE VIEW onto.prefetch_stats AS
    SELECT *, used::float8 / NULLIF(prefetched, 0) AS used_ratio FROM onto.prefetch_counters();
COMMENT ON VIEW onto.prefetch_stats IS 'how many entities were prefetched in this database, and how many of them used';

CREATE FUNCTION onto.accesses() RETURNS TABLE (window_id bigint, step integer, role regrole, id integer)
    AS 'MODULE_PATHNAME', 'onto_accesses' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.accesses IS 'see the view onto.access_log';

CREATE VIEW onto.access_log AS
    SELECT a.window_id, a.step, a.role, onto.value(t.term) AS iri
    FROM onto.accesses() a JOIN onto.terms t ON t.id = a.id;
COMMENT ON VIEW onto.access_log IS 'the latest calls of onto.entity that you may know of';

CREATE FUNCTION onto.access_log_reset() RETURNS void
    AS 'MODULE_PATHNAME', 'onto_access_log_reset' LANGUAGE c PARALLEL RESTRICTED;
COMMENT ON FUNCTION onto.access_log_reset IS 'empties this database''s access log';
REVOKE ALL ON FUNCTION onto.access_log_reset FROM PUBLIC;

GRANT SELECT ON onto.prefetch_model, onto.prefetch_stats, onto.access_log TO onto_reader, onto_writer;
GRANT SELECT, INSERT, UPDATE, DELETE ON onto.prefetch_model, onto.prefetch_verdicts TO onto_writer;

--
-- Default privileges may have given roles all rights on these tables.  TRIGGER
-- would let them replace the triggers that feed and guard the change log.
--

DO $$
DECLARE
    holder text;
BEGIN
    FOR holder IN
        SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
        FROM pg_class c, aclexplode(relacl)
        WHERE c.oid = 'onto.quads'::regclass AND privilege_type = 'TRIGGER' AND grantee <> relowner
    LOOP
        EXECUTE format('REVOKE TRIGGER ON ALL TABLES IN SCHEMA onto FROM %s', holder);
    END LOOP;
END
$$;
