-- Documents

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

