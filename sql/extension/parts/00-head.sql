\echo Use "CREATE EXTENSION ontocache" to load this file. \quit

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

GRANT USAGE ON SCHEMA onto TO PUBLIC;

