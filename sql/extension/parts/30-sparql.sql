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

