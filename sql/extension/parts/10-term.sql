-- The type onto.term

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

CREATE OPERATOR CLASS onto.term_ops DEFAULT FOR TYPE onto.term USING hash AS
    OPERATOR 1 =,
    FUNCTION 1 onto.term_hash(onto.term),
    FUNCTION 2 onto.term_hash_extended(onto.term, bigint);
COMMENT ON OPERATOR CLASS onto.term_ops USING hash IS 'terms by their spelling';

