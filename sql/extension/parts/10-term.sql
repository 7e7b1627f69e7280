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

